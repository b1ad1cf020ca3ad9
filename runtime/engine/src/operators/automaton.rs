//! Decides a stage by the tree automaton.

use fo_check_sparse::automaton::{Engine, Mark, Part, Reading, Settings};

use fo_check_plan::automaton::Alphabet;
#[cfg(feature = "interpret")]
use fo_check_plan::automaton::Assembler;

use super::prelude::*;

pub type AutomatonCode = fn(&Alphabet) -> Box<dyn Part>;

impl Run for Automaton {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.with_kept(run, |run| start(self, run), take_turn)
    }
}

fn start(automaton: &Automaton, run: &mut Executor<'_>) -> Result<Engine<'static>> {
    let alphabet = automaton.alphabet.clone();
    let parts: Box<dyn Fn() -> Box<dyn Part>> = match automaton.code.clone() {
        #[cfg(feature = "interpret")]
        Body::Planned(planned) => {
            Box::new(move || crate::interpret::Boxes(&alphabet).part(&planned.formula))
        }
        code => {
            let code = code.compiled::<AutomatonCode>().ok_or_else(not_compiled)?;
            Box::new(move || code(&alphabet))
        }
    };
    let reading = reading(automaton, run)?;
    Ok(Engine::new(parts, reading, settings(run), run.stop()))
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

/// What the run's options mean to an engine.
pub fn settings(run: &Executor<'_>) -> Settings {
    let &crate::exec::Settings { plan, cover, table_bytes, tuning, .. } = run.settings();
    let crate::exec::Tuning { element_cost, single_width, widest, .. } = tuning;
    let textbook = plan == Plan::Textbook;
    let threads = run.threads().count();
    Settings { cover, textbook, table_bytes, element_cost, single_width, widest, threads }
}

/// A turn in the first round has no limit. Later, the automaton is half a round ahead, as it
/// gets more for its fuel.
pub fn take_turn(run: &mut Executor<'_>, turn: &mut Turn, engine: &mut Engine<'_>) -> Result<Set> {
    let allowance =
        if turn.round == 0 { u64::MAX } else { turn.allowance.max(1).saturating_mul(2) };
    let mut found = run.nothing();
    engine.answer(&mut turn.todo, &mut found, allowance, &|workers, work| {
        run.threads().each(Vec::from_iter(0..workers), work).map(drop)
    })?;
    let (done, trace) = (engine.report(), run.tracing());
    turn.shares_work |= done.pieces > 0;
    trace.note("pieces", |pieces| pieces + done.pieces);
    trace.note("width", |width| width.max(done.width));
    trace.note("states", |states| states.max(done.states));
    Ok(found)
}
