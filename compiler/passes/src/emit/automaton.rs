//! An automaton as one expression, whose type nests the runtime's generic parts.

use fo_check_plan::automaton::{Assembler, Automatic, Mark};
use fo_check_plan::{Atom, Block, Formula, Id, StepId, Variable, kind};
use indexmap::{IndexMap, IndexSet};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{names, number};
use crate::plan::Rules;

/// Types are boxed at this depth, well within rustc's recursion limit.
const TYPE_DEPTH: usize = 24;

pub(super) fn function(plan: &Rules, name: &Ident, planned: &Automatic) -> TokenStream {
    let mut variables = IndexSet::from([(planned.variable.clone(), 0)]);
    bound(&planned.formula, &mut variables);
    let constants = names::constants(variables.iter().map(|variable| &variable.0));
    let (used, letters) = Default::default();
    let mut writer = Writer { plan, variables, constants, scope: vec![0], used, letters };
    let (code, depth) = writer.part(&planned.formula);
    let code = if depth == 0 { code } else { quote!(boxed(#code)) };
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

fn own(block: &Block) -> impl Iterator<Item = (String, Variable)> {
    block.names.iter().cloned().zip(block.variables.iter().copied())
}

fn bound(formula: &Formula, found: &mut IndexSet<(String, Variable)>) {
    match formula {
        Formula::Not(inner) => bound(inner, found),
        Formula::All(all) | Formula::Any(all) => all.iter().for_each(|part| bound(part, found)),
        Formula::Exists(block) => {
            found.extend(own(block));
            bound(&block.body, found);
        }
        _ => {}
    }
}

struct Writer<'a> {
    plan: &'a Rules,
    /// Each name with each depth that it is bound at, and a constant for each of those.
    variables: IndexSet<(String, Variable)>,
    constants: Vec<Ident>,
    /// Places in `variables`: those in scope by depth, and those written so far.
    scope: Vec<usize>,
    used: IndexSet<usize>,
    /// The locals that hold positions in the alphabet, each with the call that finds it.
    letters: IndexMap<Ident, TokenStream>,
}

/// An expression, and the depth of its type.
type Nested = (TokenStream, usize);

fn around(code: TokenStream, inner: usize) -> Nested {
    if inner + 1 == TYPE_DEPTH { (quote!(boxed(#code)), 0) } else { (code, inner + 1) }
}

impl Assembler for Writer<'_> {
    type Part = Nested;

    fn always(&mut self) -> Nested {
        (quote!(Always), 1)
    }

    fn not(&mut self, (operand, depth): Nested) -> Nested {
        around(quote!(Not(#operand)), depth)
    }

    fn both(&mut self, (left, first): Nested, (right, second): Nested) -> Nested {
        around(quote!(Both::new(#left, #right)), first.max(second))
    }

    fn block(&mut self, block: &Block, literals: &[(&Atom, bool)], rest: &[&Formula]) -> Nested {
        let outer = self.scope.len();
        self.scope.extend(own(block).filter_map(|variable| self.variables.get_index_of(&variable)));
        let bound = Vec::from_iter(block.variables.iter().map(|&variable| self.variable(variable)));
        let literals = Vec::from_iter(literals.iter().map(|&literal| self.literal(literal)));
        let (least, (rest, depth)) = (number(block.count), self.all(rest));
        self.scope.truncate(outer);
        match block.count {
            1 => around(quote!(Block::exists(&[#(#bound),*], &[#(#literals),*], #rest)), depth),
            _ => {
                around(quote!(Block::at_least(#least, #(#bound,)* &[#(#literals),*], #rest)), depth)
            }
        }
    }

    fn row(&mut self, table: Id<kind::Table>, variables: &[Variable]) -> Nested {
        let table = self.view(table.id(), quote!(position_of_table));
        let variables = variables.iter().map(|&variable| self.variable(variable));
        (quote!(Row::new(#table, &[#(#variables),*])), 1)
    }

    fn distance(&mut self, graph: Id<kind::Graph>, ends: [Variable; 2], radius: u32) -> Nested {
        let (id, ends, radius) =
            (names::step(graph.id()), ends.map(|end| self.variable(end)), number(radius));
        let graph =
            self.letter(format_ident!("{}", graph.to_string()), quote!(position_of_graph(#id)));
        (quote!(Distance::new(#graph, #(#ends,)* #radius)), 1)
    }
}

impl Writer<'_> {
    fn variable(&mut self, depth: Variable) -> Ident {
        let at = self.scope[depth as usize];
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

    fn literal(&mut self, (atom, holds): (&Atom, bool)) -> TokenStream {
        let negated = (!holds).then(|| quote!(.negated()));
        match (atom, Mark::of(atom)) {
            (_, Some((mark, variable))) => {
                let (mark, variable) = (self.mark(mark), self.variable(variable));
                quote!(Literal::marked(#mark, #variable) #negated)
            }
            (&Atom::Pair(pairs, from, to), _) => {
                let relation = self.view(pairs.id(), quote!(position_of_relation));
                let (from, to) = (self.variable(from), self.variable(to));
                quote!(Literal::edge(#relation, #from, #to) #negated)
            }
            (&Atom::Equal(a, b), _) => {
                let (a, b) = (self.variable(a), self.variable(b));
                quote!(Literal::equal(#a, #b) #negated)
            }
            _ => unreachable!("the automaton's atoms are local"),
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
