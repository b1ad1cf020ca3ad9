//! Assembles a planned automaton from the generic parts, each behind a box.

use fo_check_plan::automaton::{self as planned, Alphabet, Atom};
use fo_check_sparse::automaton::{Always, Block, Both, Distance, Literal, Not, Part, Row, boxed};

pub(crate) fn part(outer: &planned::Part, alphabet: &Alphabet) -> Box<dyn Part> {
    let inner = |inner: &planned::Part| part(inner, alphabet);
    match outer {
        planned::Part::Always => boxed(Always),
        planned::Part::Not(operand) => boxed(Not(inner(operand))),
        planned::Part::Both(parts) => boxed(Both::new(inner(&parts[0]), inner(&parts[1]))),
        planned::Part::Block { count, bound, literals, rest } => {
            let bound = Vec::from_iter(bound.iter().map(|variable| variable.1));
            let literals = Vec::from_iter(literals.iter().map(|&it| literal(it, alphabet)));
            boxed(Block::new(*count, &bound, &literals, inner(rest)))
        }
        planned::Part::Row { table, variables } => {
            boxed(Row::new(alphabet.position_of_table(*table), variables))
        }
        &planned::Part::Distance { graph, ends: [a, b], radius } => {
            boxed(Distance::new(alphabet.position_of_graph(graph), a, b, radius))
        }
    }
}

fn literal((atom, holds): (Atom, bool), alphabet: &Alphabet) -> Literal {
    let literal = match atom {
        Atom::Marked { mark, variable } => {
            Literal::marked(alphabet.position_of_mark(mark), variable)
        }
        Atom::Edge { pairs, from, to } => {
            Literal::edge(alphabet.position_of_relation(pairs), from, to)
        }
        Atom::Equal(a, b) => Literal::equal(a, b),
    };
    if holds { literal } else { literal.negated() }
}
