//! Decides stages with one quantifier by a pass over all the data.

use fo_check_sparse::graph::{crowded, spread};

use super::prelude::*;

/// The elements of `within` whose lists have at least `count` items.
pub fn with_degree(within: Set, count: u32, edges: Edges<'_>) -> Set {
    within.keep_words(|first| edges.long_from(first, count))
}

impl Run for Neighbours {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let (pairs, within) = (run.get(self.pairs)?, turn.take());
        let edges = pairs.read(self.backward);
        let Some(stage) = self.ends else { return Ok(with_degree(within, self.count, edges)) };
        let ends = run.among(stage, ends_of(run, &within, edges))?;
        leading_to(self.count, run, within, edges, &ends)
    }
}

/// The elements about which the stage of the ends is asked.
pub fn ends_of(run: &Executor<'_>, within: &Set, edges: Edges<'_>) -> Set {
    let len = run.data().len();
    if within.len() < len / 4 { image(within, edges, len) } else { run.everything() }
}

/// The elements of `within` that lead to enough of `ends`.
pub fn leading_to(
    count: u32,
    run: &mut Executor<'_>,
    mut within: Set,
    edges: Edges<'_>,
    ends: &Set,
) -> Result<Set> {
    if ends.len() < within.len() / 4 {
        within = within.and(&image(ends, edges.reversed(), run.data().len()));
    }
    let skip = count as usize - 1;
    filter(run, within, |x| edges.items(x).iter().filter(|&&y| ends.has(y)).nth(skip).is_some())
}

fn image(set: &Set, edges: Edges<'_>, len: usize) -> Set {
    Set::of(len, set.iter().flat_map(|v| edges.items(v)).copied())
}

impl Run for Around {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        let (graph, centres) = (run.get(self.graph)?, run.members(self.centres)?);
        around(self, &graph, &centres)
    }
}

/// All the elements that are near enough of these centres.
pub fn around(&Around { count, radius, .. }: &Around, graph: &Graph, centres: &Set) -> Result<Set> {
    match count {
        1 => Ok(spread(graph, centres.clone(), radius)),
        count => crowded(graph, centres, radius, count as u8),
    }
}
