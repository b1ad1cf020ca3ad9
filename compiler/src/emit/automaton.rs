//! An automaton as one expression, whose type nests the runtime's generic parts.

use fo_check_plan::StepId;
use fo_check_plan::automaton::{Atom, Depth, Mark, Part, Parts};
use indexmap::{IndexMap, IndexSet};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{names, number};
use crate::plan::Rules;

/// Types are boxed at every multiple of this depth, well within rustc's recursion limit.
const TYPE_DEPTH: usize = 24;

pub(super) fn function(plan: &Rules, name: &Ident, parts: &Parts) -> TokenStream {
    let mut variables = IndexSet::from([(parts.variable.as_str(), 0)]);
    bound(&parts.root, &mut variables);
    let constants = names::constants(variables.iter().map(|variable| variable.0));
    let (used, letters) = Default::default();
    let mut writer = Writer { plan, variables, constants, scope: vec![0], used, letters };
    let code = writer.part(&parts.root, 0);
    writer.used.sort();
    let constants = writer.used.iter().map(|&at| &writer.constants[at]);
    let depths = writer.used.iter().map(|&at| number(writer.variables[at].1));
    let (letters, positions) = (writer.letters.keys(), writer.letters.values());
    quote! {
        fn #name(alphabet: &Alphabet) -> Box<dyn Part> {
            #(const #constants: u8 = #depths;)*
            #(let #letters = alphabet.#positions;)*
            #code
        }
    }
}

fn bound<'a>(part: &'a Part, found: &mut IndexSet<(&'a str, Depth)>) {
    match part {
        Part::Not(inner) => bound(inner, found),
        Part::Both(parts) => parts.iter().for_each(|part| bound(part, found)),
        Part::Block { bound: own, rest, .. } => {
            found.extend(own.iter().map(|(name, depth)| (name.as_str(), *depth)));
            bound(rest, found);
        }
        _ => {}
    }
}

struct Writer<'a> {
    plan: &'a Rules,
    /// Each name with each depth that it is bound at, and a constant for each of those.
    variables: IndexSet<(&'a str, Depth)>,
    constants: Vec<Ident>,
    /// Places in `variables`: those in scope by depth, and those written so far.
    scope: Vec<usize>,
    used: IndexSet<usize>,
    /// The locals that hold positions in the alphabet, each with the call that finds it.
    letters: IndexMap<Ident, TokenStream>,
}

impl<'a> Writer<'a> {
    fn variable(&mut self, depth: Depth) -> Ident {
        let at = self.scope[usize::from(depth)];
        self.used.insert(at);
        self.constants[at].clone()
    }

    fn letter(&mut self, name: Ident, position: TokenStream) -> Ident {
        self.letters.insert(name.clone(), position);
        name
    }

    fn view(&mut self, id: StepId, find: TokenStream) -> Ident {
        let (name, step) = (
            format_ident!("{}_{}", names::relation(self.plan, id), id.to_string()),
            names::step(id),
        );
        self.letter(name, quote!(#find(#step)))
    }

    fn part(&mut self, outer: &'a Part, depth: usize) -> TokenStream {
        let code = match outer {
            Part::Always => quote!(Always),
            Part::Not(operand) => {
                let operand = self.part(operand, depth + 1);
                quote!(Not(#operand))
            }
            Part::Both(operands) => {
                let operands = operands.iter().map(|operand| self.part(operand, depth + 1));
                quote!(Both::new(#(#operands),*))
            }
            Part::Block { count, bound, literals, rest } => {
                let around = self.scope.len();
                let places = bound.iter().map(|(name, depth)| (name.as_str(), *depth));
                self.scope
                    .extend(places.filter_map(|variable| self.variables.get_index_of(&variable)));
                let bound = Vec::from_iter(bound.iter().map(|variable| self.variable(variable.1)));
                let literals =
                    Vec::from_iter(literals.iter().map(|&literal| self.literal(literal)));
                let (least, rest) = (number(*count), self.part(rest, depth + 1));
                self.scope.truncate(around);
                match count {
                    1 => quote!(Block::exists(&[#(#bound),*], &[#(#literals),*], #rest)),
                    _ => quote!(Block::at_least(#least, #(#bound,)* &[#(#literals),*], #rest)),
                }
            }
            Part::Row { table, variables } => {
                let table = self.view(table.id(), quote!(position_of_table));
                let variables = variables.iter().map(|&variable| self.variable(variable));
                quote!(Row::new(#table, &[#(#variables),*]))
            }
            Part::Distance { graph, ends, radius } => {
                let (id, ends) = (names::step(graph.id()), ends.map(|end| self.variable(end)));
                let graph = self
                    .letter(format_ident!("{}", graph.to_string()), quote!(position_of_graph(#id)));
                let radius = number(*radius);
                quote!(Distance::new(#graph, #(#ends,)* #radius))
            }
        };
        if depth.is_multiple_of(TYPE_DEPTH) { quote!(boxed(#code)) } else { code }
    }

    fn literal(&mut self, (atom, holds): (Atom, bool)) -> TokenStream {
        let negated = (!holds).then(|| quote!(.negated()));
        match atom {
            Atom::Marked { mark, variable } => {
                let (mark, variable) = (self.mark(mark), self.variable(variable));
                quote!(Literal::marked(#mark, #variable) #negated)
            }
            Atom::Edge { pairs, from, to } => {
                let relation = self.view(pairs.id(), quote!(position_of_relation));
                let (from, to) = (self.variable(from), self.variable(to));
                quote!(Literal::edge(#relation, #from, #to) #negated)
            }
            Atom::Equal(a, b) => {
                let (a, b) = (self.variable(a), self.variable(b));
                quote!(Literal::equal(#a, #b) #negated)
            }
        }
    }

    fn mark(&mut self, mark: Mark) -> Ident {
        let (name, mark) = match mark {
            Mark::In(stage) => {
                let id = names::step(stage.id());
                (format_ident!("in_{}", stage.to_string()), quote!(Mark::In(#id)))
            }
            Mark::Within(distance) => {
                let within = number(distance);
                (format_ident!("within_{distance}"), quote!(Mark::Within(#within)))
            }
        };
        self.letter(name, quote!(position_of_mark(#mark)))
    }
}
