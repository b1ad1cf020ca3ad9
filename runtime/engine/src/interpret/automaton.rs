//! Assembles a planned automaton from the generic parts, each behind a box.

use fo_check_plan::automaton::{Alphabet, Assembler, Mark};
use fo_check_plan::{Atom, Formula, Id, Variable, kind};
use fo_check_sparse::automaton::{Always, Block, Both, Distance, Literal, Not, Part, Row};

/// The automaton of a formula. `dress` gets each of its parts, and gives what stands for it.
pub fn assembled(alphabet: &Alphabet, formula: &Formula, dress: Dress<'_>) -> Box<dyn Part> {
    Boxes(alphabet, dress).part(formula)
}

type Dress<'a> = &'a dyn Fn(Box<dyn Part>) -> Box<dyn Part>;

struct Boxes<'a>(&'a Alphabet, Dress<'a>);

fn depths(variables: &[Variable]) -> Vec<u8> {
    variables.iter().map(|&variable| variable as u8).collect()
}

impl Boxes<'_> {
    fn boxed(&self, part: impl Part + 'static) -> Box<dyn Part> {
        self.1(Box::new(part))
    }

    fn literal(&self, &(atom, holds): &(&Atom, bool)) -> Literal {
        let literal = match (atom, Mark::of(atom)) {
            (_, Some((mark, variable))) => {
                Literal::marked(self.0.position_of_mark(mark), variable as u8)
            }
            (&Atom::Pair(pairs, from, to), _) => {
                Literal::edge(self.0.position_of_relation(pairs), from as u8, to as u8)
            }
            (&Atom::Equal(a, b), _) => Literal::equal(a as u8, b as u8),
            _ => unreachable!("the automaton's atoms are local"),
        };
        if holds { literal } else { literal.negated() }
    }
}

impl Assembler for Boxes<'_> {
    type Part = Box<dyn Part>;

    fn always(&mut self) -> Self::Part {
        self.boxed(Always)
    }

    fn not(&mut self, operand: Self::Part) -> Self::Part {
        self.boxed(Not(operand))
    }

    fn both(&mut self, left: Self::Part, right: Self::Part) -> Self::Part {
        self.boxed(Both::new(left, right))
    }

    fn block(
        &mut self,
        block: &fo_check_plan::Block,
        literals: &[(&Atom, bool)],
        rest: &[&Formula],
    ) -> Self::Part {
        let literals = Vec::from_iter(literals.iter().map(|literal| self.literal(literal)));
        let rest = self.all(rest);
        self.boxed(Block::new(block.count, &depths(&block.variables), &literals, rest))
    }

    fn row(&mut self, table: Id<kind::Table>, variables: &[Variable]) -> Self::Part {
        self.boxed(Row::new(self.0.position_of_table(table), &depths(variables)))
    }

    fn distance(
        &mut self,
        graph: Id<kind::Graph>,
        [a, b]: [Variable; 2],
        radius: u32,
    ) -> Self::Part {
        self.boxed(Distance::new(self.0.position_of_graph(graph), a as u8, b as u8, radius))
    }
}
