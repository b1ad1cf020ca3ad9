//! Chooses elements: one, a scattered set, or a core.

use fo_check_sparse::core::{Core, Question, Recipe};
use fo_check_sparse::scattered::{self as search, Balls, Finding, Keeper};
use std::sync::{Mutex, PoisonError};

use super::prelude::*;

impl Run for Nth {
    type Value = Option<u32>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Option<u32>> {
        let Some(stage) = self.of.of::<kind::Stage>() else {
            return Ok(run.members(self.of)?.iter().nth(self.count as usize - 1));
        };
        let (len, plan) = (run.data().len(), run.settings().plan);
        find_nth(self, len, plan, &mut |stretch| {
            let struggles = run.struggles();
            Ok((run.among(stage, stretch)?, run.struggles() > struggles))
        })
    }
}

/// Searches `len` elements. `ask` gives those of a stretch that satisfy the stage, and whether
/// that took heavy work which would be done again for each stretch.
pub fn find_nth(
    nth: &Nth,
    len: usize,
    plan: Plan,
    ask: &mut dyn FnMut(Set) -> Result<(Set, bool)>,
) -> Result<Option<u32>> {
    let mut wanted = nth.count as usize;
    // The automaton takes as long for one element of a piece as for all.
    let (mut from, mut to) = (0, if plan.starts_with_loops() { wanted.min(len) } else { len });
    while from < len {
        let (found, struggled) = ask(Set::range(len, from..to))?;
        if let Some(element) = found.iter().nth(wanted - 1) {
            return Ok(Some(element));
        }
        wanted -= found.len();
        // Some operators are faster, but only when they are asked about most elements.
        let next = to.saturating_mul(6);
        (from, to) = (to, if struggled || next > len / 3 { len } else { next });
    }
    Ok(None)
}

impl Run for Scattered {
    type Value = Option<u32>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Option<u32>> {
        let colours = self.colours.iter().map(|&colour| run.among(colour, run.everything()));
        let colours = colours.collect::<Result<Vec<_>>>()?;
        let read = |apart: &Apart| {
            let pairs = apart.unrelated_in.map(|pairs| run.get(pairs)).transpose()?;
            Ok((pairs, apart.graph.map(|graph| run.get(graph)).transpose()?))
        };
        let read = self.apart.iter().map(read).collect::<Result<Vec<_>>>()?;
        let apart = self.apart.iter().zip(&read).map(|(apart, read)| {
            let how = match read {
                (Some(pairs), _) => search::Apart::Unrelated(pairs),
                (_, Some(graph)) => search::Apart::Beyond(graph, apart.beyond.unwrap_or(0)),
                _ => search::Apart::Unequal,
            };
            (apart.variables.0, apart.variables.1, how)
        });
        let block = search::Scattered::new(&colours, &Vec::from_iter(apart));
        match scatter(self, run, &block, &mut |run| run.get(self.graph))? {
            Finding::Settled(first) => Ok(first),
            Finding::Open => run.get(self.otherwise),
        }
    }
}

/// Searches greedily, and then by branching. Only that needs the `graph`.
pub fn scatter(
    scattered: &Scattered,
    run: &mut Executor<'_>,
    block: &search::Scattered<'_>,
    graph: &mut dyn FnMut(&mut Executor<'_>) -> Result<Graph>,
) -> Result<Finding> {
    let (balls, stop) = (run.shared::<Mutex<Balls>>(), &run.stop().clone());
    let balls = || balls.lock().unwrap_or_else(PoisonError::into_inner);
    if let found @ Finding::Settled(_) =
        block.greedily(&mut Keeper { balls: &mut balls(), stop })?
    {
        return Ok(found);
    }
    let (graph, few) = (graph(run)?, run.settings().tuning.few_candidates);
    block.exactly(&mut Keeper { balls: &mut balls(), stop }, &graph, scattered.longest, few)
}

impl Run for Pick {
    type Value = Arc<Core>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Core>> {
        let inner = self.around.iter().map(|&(inner, radius)| Ok((run.get(inner)?, radius)));
        let inner = inner.collect::<Result<Vec<_>>>()?;
        let (&Self { need, gap, complete, .. }, graph) = (self, &run.get(self.graph)?);
        let around = &Vec::from_iter(inner.iter().map(|(inner, radius)| (&**inner, *radius)));
        let recipe = Recipe { graph, around, signature: self.signature.len(), need, gap, complete };
        let core = Core::pick(&recipe, &run.stop().clone(), &mut |question, within| {
            let stage = match question {
                Question::Allowed => self.allowed,
                Question::Possible => self.possible,
                Question::Certain => self.certain,
                Question::Signature(at) => self.signature[at],
            };
            run.among(stage, within)
        })?;
        run.tracing().note("kept", |_| core.elements().len());
        Ok(Arc::new(core))
    }
}
