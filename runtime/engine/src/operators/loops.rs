//! Decides a stage by a join: loops in a fixed order, or the matcher.

use crate::loops::{Crew, REPORT, Sweep};
use crate::matcher::{Literal, Loaded, Matching, Memory};
use fo_check_plan::loops::{Nest, Reads};
use fo_check_plan::{Atom, Field, Formula};

use super::prelude::*;

impl Run for Loops {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let start = |run: &mut Executor<'_>| Ok((Inputs::load(run, &self.reads)?, Crew::new(run)));
        turn.with_kept(run, start, |run, turn, (inputs, crew)| {
            if turn.round > 0 && !self.reads.radii.is_empty() && turn.is_worth_an_index(run) {
                inputs.label(run, &self.reads, turn.fuel());
                turn.shares_work = true;
            }
            let first = self.sorted_by.map(|pairs| &*inputs.pairs(pairs).forward);
            let sweep = Sweep::of_turn(run, crew, turn, first, self.local.then(|| inputs.lists()));
            run_loops(&self.code, inputs, sweep)
        })
    }
}

pub type LoopsCode = fn(&Inputs, Sweep<'_>) -> Result<Set>;

fn run_loops(code: &Body<Nest>, inputs: &Inputs, sweep: Sweep<'_>) -> Result<Set> {
    match code {
        #[cfg(feature = "interpret")]
        Body::Planned(nest) => {
            let test = crate::interpret::test(nest, inputs, sweep.data());
            sweep.each(test)
        }
        code => code.compiled::<LoopsCode>().ok_or_else(not_compiled)?(inputs, sweep),
    }
}

impl Run for Matcher {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let (literals, mut reads) =
            (self.body.conjuncts().iter().filter_map(Formula::literal), Reads::default());
        for step in self.body.steps() {
            reads.stages.extend(step.of());
            reads.pairs.extend(step.of());
            reads.subqueries.extend(step.of());
        }
        let start = |run: &mut Executor<'_>| Ok((Inputs::load(run, &reads)?, Memory::default()));
        turn.with_kept(run, start, |run, turn, (inputs, memory)| {
            let mut loaded = Vec::new();
            for (atom, holds) in literals {
                let atom = match *atom {
                    Atom::In(stage, only) => Loaded::In(inputs.set(stage), only as u8),
                    Atom::Pair(pairs, from, to) => {
                        Loaded::Pair(inputs.pairs(pairs).forward(), from as u8, to as u8)
                    }
                    Atom::Equal(a, b) => Loaded::Equal(a as u8, b as u8),
                    Atom::Subquery(subquery, ref arguments) => {
                        Loaded::Ask(inputs.question(subquery, run.data()), arguments)
                    }
                    _ => unreachable!("other atoms have no representative solutions"),
                };
                loaded.push(Literal::new(atom, holds));
            }
            Matching { run, turn, memory }.search(self.names.len(), &loaded)
        })
    }
}

impl Run for Orbits {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        if 2 * turn.todo.len() < run.data().len() {
            return Ok(run.nothing());
        }
        let (inputs, crew) = (Inputs::load(run, &self.reads)?, Crew::new(run));
        if inputs.lists().any(|lists| lists.widest() > run.settings().tuning.small_degree)
            || self.symmetric.iter().any(|&pairs| !inputs.pairs(pairs).is_symmetric())
        {
            return Ok(run.nothing());
        }
        let first = self.sorted_by.map(|pairs| &*inputs.pairs(pairs).forward);
        let sweep = |todo: &mut Set, reports: u64| {
            run_loops(&self.code, &inputs, Sweep::pooled(run, &crew, todo, reports * REPORT, first))
        };
        let mut sample = run.everything();
        let words = sample.words_mut().iter_mut().enumerate();
        words.filter(|(at, _)| at % STRIDE != STRIDE / 2).for_each(|(_, word)| *word = 0);
        let (mut left, size) = (run.everything().without(&sample), sample.len());
        let mut found = sweep(&mut sample, RARE)?;
        if 4 * sample.len() <= size {
            left.add(&sample);
            found.add(&sweep(&mut left, BEARABLE)?);
        }
        if left.is_empty() {
            turn.take_everything();
            return Ok(found);
        }
        let found = found.and(&turn.todo);
        turn.todo.take_out(&found);
        Ok(found)
    }
}

/// The sample has one of so many words of elements.
const STRIDE: usize = 64;

/// The reports for each element that most of the sample may make, and that any batch may.
const RARE: u64 = 2;

const BEARABLE: u64 = 32;
