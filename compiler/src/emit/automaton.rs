//! An automaton as one expression, whose type nests the runtime's generic parts.

use fo_check_runtime::support::Literal;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, number};
use crate::plan::{Automaton, Inputs, Mark, Part};

/// Types are boxed at every multiple of this depth, well within rustc's recursion limit.
const TYPE_DEPTH: usize = 24;

impl Emitter<'_> {
    pub(super) fn automaton(&mut self, automaton: &Automaton, inputs: &Inputs) -> TokenStream {
        let marks = automaton.marks.iter().map(|mark| match *mark {
            Mark::In(set) => {
                let set = inputs.set(set);
                quote!(Mark::In(&#set))
            }
            Mark::Within(depth) => {
                let depth = number(depth);
                quote!(Mark::Within(#depth))
            }
        });
        let edges = automaton.edges.iter().map(|&pairs| inputs.relation(pairs));
        let tables = automaton.tables.iter().map(|&table| inputs.table(table));
        let graphs = automaton.distances.keys().map(|&graph| inputs.graph(graph));
        let longest = automaton.distances.values().map(|&longest| number(longest));
        let cores = (0..inputs.cores.len()).map(|core| inputs.core(core));
        let (parts, links, radius) = (
            part(&automaton.parts, 0),
            self.views.links(&automaton.links),
            number(automaton.radius),
        );
        quote! {
            Automaton {
                parts: &|| #parts,
                marks: &[#(#marks),*],
                edges: &[#(&#edges),*],
                tables: &[#(&#tables),*],
                distances: &[#((&#graphs, #longest)),*],
                links: #links,
                cores: &[#(&#cores),*],
                radius: #radius,
            }
        }
    }
}

fn part(outer: &Part, depth: usize) -> TokenStream {
    let inner = |inner: &Part| part(inner, depth + 1);
    let numbers =
        |variables: &[u8]| Vec::from_iter(variables.iter().map(|&variable| number(variable)));
    let code = match outer {
        Part::Always => quote!(Always),
        Part::Not(operand) => {
            let operand = inner(operand);
            quote!(Not(#operand))
        }
        Part::Both(operands) => {
            let operands = operands.iter().map(inner);
            quote!(Both::new(#(#operands),*))
        }
        Part::Block { count, bound, literals, rest } => {
            let (count, bound, literals, rest) =
                (number(*count), numbers(bound), literals.iter().map(literal), inner(rest));
            quote!(Block::new(#count, &[#(#bound),*], &[#(#literals),*], #rest))
        }
        Part::Row { table, variables } => {
            let (table, variables) = (number(*table), numbers(variables));
            quote!(Row::new(#table, &[#(#variables),*]))
        }
        Part::Distance { graph, ends, radius } => {
            let (graph, ends, radius) = (number(*graph), numbers(ends), number(*radius));
            quote!(Distance::new(#graph, #(#ends,)* #radius))
        }
    };
    if depth.is_multiple_of(TYPE_DEPTH) { quote!(boxed(#code)) } else { code }
}

fn literal(literal: &Literal) -> TokenStream {
    let (kind, numbers, value) = match *literal {
        Literal::Mark(mark, a, value) => (quote!(Mark), vec![number(mark), number(a)], value),
        Literal::Edge(edges, a, b, value) => {
            (quote!(Edge), vec![number(edges), number(a), number(b)], value)
        }
        Literal::Equal(a, b, value) => (quote!(Equal), vec![number(a), number(b)], value),
    };
    quote!(Literal::#kind(#(#numbers,)* #value))
}
