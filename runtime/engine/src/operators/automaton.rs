//! Decides a stage by the tree automaton.

use fo_check_sparse::automaton::{Answers, Engine, Machine, Mark, Part, Reading, Settings};

use fo_check_plan::automaton::{Alphabet, Learnt};

use super::prelude::*;

pub type AutomatonCode = fn(&Alphabet) -> Box<dyn Part>;

impl Run for Automaton {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let start = |run: &mut Executor<'_>| Ok(AtWork(start(self, run)?, self.learnt.clone()));
        // Interpreting slows loops down far more than the automaton. This evens out their time in a round.
        let share = if matches!(self.code, Body::Planned(_)) { 2 } else { 1 };
        turn.with_kept(run, start, |run, turn, at_work| take_turn(run, turn, &mut at_work.0, share))
    }
}

/// An engine that leaves its tables to the next run.
struct AtWork(Engine<'static>, Learnt);

impl Drop for AtWork {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.1.machines().extend(self.0.machines().map(|machine| Box::new(machine) as _));
        }
    }
}

fn start(automaton: &Automaton, run: &mut Executor<'_>) -> Result<Engine<'static>> {
    let alphabet = automaton.alphabet.clone();
    let parts: Box<dyn Fn() -> Box<dyn Part>> = match automaton.code.clone() {
        #[cfg(feature = "interpret")]
        Body::Planned(planned) => {
            Box::new(move || crate::assembled(&alphabet, &planned.formula, &|part| part))
        }
        code => {
            let code = code.compiled::<AutomatonCode>().ok_or_else(not_compiled)?;
            Box::new(move || code(&alphabet))
        }
    };
    let (reading, learnt) = (reading(automaton, run)?, automaton.learnt.clone());
    let machines = move || {
        let left = learnt.machines().pop().and_then(|machine| machine.downcast().ok());
        left.map_or_else(|| Machine::new(parts()), |machine| *machine)
    };
    Ok(engine(run, Box::new(machines), reading))
}

fn reading(automaton: &Automaton, run: &mut Executor<'_>) -> Result<Reading> {
    let Alphabet { marks, relations, tables, distances } = &automaton.alphabet;
    let mark = |mark: &_| match *mark {
        fo_check_plan::automaton::Mark::In(stage) => run.members(stage).map(Mark::In),
        fo_check_plan::automaton::Mark::Within(distance) => Ok(Mark::Within(distance)),
    };
    let marks = marks.iter().map(mark).collect::<Result<_>>()?;
    let cores = automaton.cores.iter().map(|&id| run.get(id)).collect::<Result<Vec<_>>>()?;
    let distance = |&(graph, longest): &(_, u32)| Ok((run.get(graph)?, longest));
    Ok(Reading {
        marks,
        distances: distances.iter().map(distance).collect::<Result<_>>()?,
        edges: relations.iter().map(|&id| run.get(id)).collect::<Result<_>>()?,
        tables: tables.iter().map(|&id| run.get(id)).collect::<Result<_>>()?,
        graph: run.get(automaton.graph)?,
        cores: cores.iter().flat_map(|core| core.elements()).copied().collect(),
        radius: automaton.radius,
    })
}

/// An engine with the run's options.
pub fn engine<'a>(
    run: &mut Executor<'_>,
    machines: Box<dyn Fn() -> Machine + 'a>,
    reading: Reading,
) -> Engine<'a> {
    let &crate::exec::Settings { plan, cover, table_bytes, tuning, .. } = run.settings();
    let settings = Settings {
        cover,
        textbook: plan == Plan::Textbook,
        table_bytes,
        working_bytes: tuning.working_bytes,
        element_cost: tuning.element_cost,
        single_width: tuning.single_width,
        widest: tuning.widest,
        threads: run.threads().count(),
    };
    Engine::new(machines, reading, settings, (run.shared(), run.stop()))
}

/// A turn with `share` times the round's allowance. One in the first round has no limit.
pub fn take_turn(
    run: &mut Executor<'_>,
    turn: &mut Turn,
    engine: &mut Engine<'_>,
    share: u64,
) -> Result<Set> {
    let allowance =
        if turn.round == 0 { u64::MAX } else { turn.allowance.max(2).saturating_mul(share) };
    let mut found = run.nothing();
    let mut answers = Answers { todo: &mut turn.todo, found: &mut found, alike: &mut turn.alike };
    engine.answer(&mut answers, allowance, &|workers, work| {
        run.threads().each(Vec::from_iter(0..workers), work).map(drop)
    })?;
    let (done, trace) = (engine.report(), run.tracing());
    turn.shares_work |= done.pieces > 0;
    trace.note("pieces", |pieces| pieces + done.pieces);
    trace.note("width", |width| width.max(done.width));
    trace.note("states", |states| states.max(done.states));
    trace.note("alike", |_| turn.alike.len());
    trace.note("misses", |misses| misses + done.misses);
    Ok(found)
}
