//! Looks for a [motif](fo_check_plan::motif) at each element, always from the shortest list, and
//! remembers what it finds around hubs.

use fo_check_plan::automaton::{Atom, Mark, Part, Parts};
use fo_check_plan::loops::Side;
use fo_check_plan::motif::{Literal, Motif};

use super::prelude::*;
#[cfg(feature = "run")]
use crate::motif::{Matching, Memory};

record! {
    pub struct Matcher {
        pub reads: Reads,
        pub code: Body<Motif>,
    }
}

impl Method for Matcher {
    type Gives = kind::Stage;

    fn turns(&self, _: Plan) -> Turns {
        Turns::Later
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} by matcher"))
    }

    fn explain(&self) -> String {
        "matcher, which takes the shortest of these lists next".into()
    }

    fn bound(&self) -> &'static str {
        "linear on bounded degree"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let start =
            |run: &mut Executor<'_>| Ok((Inputs::load(run, &self.reads)?, Memory::default()));
        turn.with_kept(run, start, |run, turn, (inputs, memory)| {
            let matching = Matching { run, turn, memory };
            match &self.code {
                Body::Compiled(code) => code(inputs, matching),
                #[cfg(feature = "interpret")]
                Body::Planned(motif) => matching.of(&crate::interpret::motif(motif, inputs)),
                other => Err(other.not_compiled()),
            }
        })
    }
}

language!(Motif, fn(&Inputs, Matching<'_>) -> Result<Set>);

impl Matcher {
    /// The automaton's formula, if it is a motif for the matcher.
    pub fn motif(Parts { variable, root }: &Parts) -> Option<Motif> {
        let Part::Block { count: 1, bound, literals, rest } = root else { return None };
        let Part::Always = **rest else { return None };
        let literals = literals.iter().filter_map(|&(atom, holds)| match atom {
            Atom::Marked { mark: Mark::In(set), variable } => {
                Some(Literal::Marked { set, variable: variable.into(), holds })
            }
            // These only keep variables off the edge of a piece.
            Atom::Marked { mark: Mark::Within(_), .. } => None,
            Atom::Edge { pairs, from, to } => {
                let [forward, backward] = [false, true].map(|backward| Side { pairs, backward });
                Some(Literal::Edge { from: from.into(), to: to.into(), forward, backward, holds })
            }
            Atom::Equal(a, b) => Some(Literal::Equal { a: a.into(), b: b.into(), holds }),
        });
        let names = std::iter::once(variable).chain(bound.iter().map(|bound| &bound.0));
        Motif::of(names.cloned().collect(), literals)
    }

    /// The method for a motif.
    pub fn of(motif: Motif) -> Self {
        let variables = || motif.variables.iter();
        let marks = variables().flat_map(|v| &v.marks).map(|mark| mark.0);
        let edges = variables().flat_map(|v| v.edges.iter().chain(&v.non_edges));
        let (stages, pairs) = (in_order(marks), in_order(edges.map(|edge| edge.1.pairs)));
        Self { reads: Reads { stages, pairs, ..Reads::new() }, code: Body::planned(motif) }
    }
}

fn in_order<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    std::collections::BTreeSet::from_iter(items).into_iter().collect()
}
