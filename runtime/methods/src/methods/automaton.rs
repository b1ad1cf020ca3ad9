//! The paper's method: the tree automaton, on the decomposed pieces of a cover.

use fo_check_plan::automaton::{Alphabet, Parts};
#[cfg(feature = "run")]
use fo_check_sparse::automaton::{Engine, Mark, Part, Reading, Settings};

use super::prelude::*;

record! {
    pub struct Automaton {
        pub alphabet: Alphabet,
        /// The formula's Gaifman graph.
        pub graph: Id<kind::Graph>,
        /// The formula looks no further than `radius` from its variable and from these cores.
        pub cores: Vec<Id<kind::Core>>,
        pub radius: u32,
        pub code: Body<Parts>,
    }
}

impl Method for Automaton {
    type Gives = kind::Stage;

    fn turns(&self, plan: Plan) -> Turns {
        match plan {
            Plan::Auto => Turns::Later,
            Plan::Loops => Turns::Never,
            _ => Turns::First,
        }
    }

    fn report(&self, decided: usize, trace: &Trace) -> Option<String> {
        let [pieces, width, states] = ["pieces", "width", "states"].map(|name| trace.figure(name));
        let pieces = format!("{pieces} piece{}", if pieces == 1 { "" } else { "s" });
        (decided > 0).then(|| {
            format!(
                "{decided} by automaton, on {pieces} of width up to {width}, with {states} states"
            )
        })
    }

    fn explain(&self) -> String {
        format!("automaton, radius {} in {}", self.radius, self.graph)
    }

    fn bound(&self) -> &'static str {
        "linear on bounded local tree-width"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.with_kept(run, |run| self.start(run), Self::take_turn)
    }
}

language!(Parts, fn(&Alphabet) -> Box<dyn Part>);

#[cfg(feature = "run")]
impl Automaton {
    fn start(&self, run: &mut Executor<'_>) -> Result<Engine<'static>> {
        let alphabet = self.alphabet.clone();
        let parts: Box<dyn Fn() -> Box<dyn Part>> = match self.code.clone() {
            Body::Compiled(code) => Box::new(move || code(&alphabet)),
            #[cfg(feature = "interpret")]
            Body::Planned(parts) => {
                Box::new(move || crate::interpret::part(&parts.root, &alphabet))
            }
            other => return Err(other.not_compiled()),
        };
        let reading = self.reading(run)?;
        Ok(Engine::new(parts, reading, Self::settings(run), run.stop()))
    }

    fn reading(&self, run: &mut Executor<'_>) -> Result<Reading> {
        let Alphabet { marks, relations, tables, distances } = &self.alphabet;
        let mark = |mark: &_| match *mark {
            fo_check_plan::automaton::Mark::In(stage) => run.members(stage).map(Mark::In),
            fo_check_plan::automaton::Mark::Within(distance) => Ok(Mark::Within(distance)),
        };
        let marks = marks.iter().map(mark).collect::<Result<_>>()?;
        let cores = self.cores.iter().map(|&id| run.get(id)).collect::<Result<Vec<_>>>()?;
        let distance = |&(graph, longest): &(_, u32)| Ok((run.get(graph)?, longest));
        Ok(Reading {
            marks,
            distances: distances.iter().map(distance).collect::<Result<_>>()?,
            edges: relations.iter().map(|&id| run.get(id)).collect::<Result<_>>()?,
            tables: tables.iter().map(|&id| run.get(id)).collect::<Result<_>>()?,
            graph: run.get(self.graph)?,
            cores: cores.iter().flat_map(|core| core.elements()).copied().collect(),
            radius: self.radius,
        })
    }

    /// What the run's options mean to an engine.
    pub fn settings(run: &Executor<'_>) -> Settings {
        let &fo_check_exec::Settings { plan, cover, table_bytes, tuning, .. } = run.settings();
        let fo_check_exec::Tuning { element_cost, single_width, widest, .. } = tuning;
        let textbook = plan == Plan::Textbook;
        let threads = run.threads().count();
        Settings { cover, textbook, table_bytes, element_cost, single_width, widest, threads }
    }

    /// A turn in the first round has no limit. Later, the automaton is half a round ahead, as it
    /// gets more for its fuel.
    pub fn take_turn(
        run: &mut Executor<'_>,
        turn: &mut Turn,
        engine: &mut Engine<'_>,
    ) -> Result<Set> {
        let allowance =
            if turn.round == 0 { u64::MAX } else { turn.allowance.max(1).saturating_mul(2) };
        let mut found = run.nothing();
        engine.answer(&mut turn.todo, &mut found, allowance, &|lanes, work| {
            run.threads().each(Vec::from_iter(0..lanes), work).map(drop)
        })?;
        let (done, trace) = (engine.report(), run.tracing());
        turn.shares_work |= done.pieces > 0;
        trace.note("pieces", |pieces| pieces + done.pieces);
        trace.note("width", |width| width.max(done.width));
        trace.note("states", |states| states.max(done.states));
        Ok(found)
    }
}
