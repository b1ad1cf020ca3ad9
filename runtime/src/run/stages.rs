//! The stages that take linear time on every structure: Boolean operations, one step along a
//! relation, one breadth-first search, and counting the members of a set.

use super::threads::{UNLIMITED, by_word};
use super::{Run, Stage};
use crate::error::Result;
use crate::graph::{Graph, crowded, spread};
use crate::loops::Edges;
use crate::options::Plan;
use crate::set::Set;

impl Run<'_> {
    /// The elements of `within` that do not satisfy the stage.
    pub fn unless(&mut self, within: Set, stage: Stage<'_>) -> Result<Set> {
        Ok(within.clone().without(&stage(self, within)?))
    }

    /// The elements of `within` that satisfy every stage. Each sees only what is left.
    pub fn all_of(&mut self, within: Set, stages: &[Stage<'_>]) -> Result<Set> {
        stages.iter().try_fold(within, |left, stage| stage(self, left))
    }

    /// The elements of `within` that satisfy some stage. Each sees only what is left.
    pub fn any_of(&mut self, within: Set, stages: &[Stage<'_>]) -> Result<Set> {
        let failed = stages.iter().try_fold(within.clone(), |left, stage| self.unless(left, stage));
        Ok(within.without(&failed?))
    }

    /// All of `within` if the sentence holds, and otherwise nothing.
    pub fn provided(&self, within: Set, sentence: bool) -> Set {
        if sentence { within } else { self.nothing() }
    }

    /// The elements that satisfy a stage.
    pub fn members(&mut self, stage: Stage<'_>) -> Result<Set> {
        stage(self, self.everything())
    }

    /// The `count`-th element that satisfies the stage. Ever longer stretches of the universe are
    /// tried, so that an early witness ends the search early.
    pub fn nth(&mut self, count: u32, stage: Stage<'_>) -> Result<Option<u32>> {
        let (len, mut wanted) = (self.data.len(), count as usize);
        // The automaton takes as long for one element of a piece as for all.
        let by_loops = matches!(self.options.plan, Plan::Auto | Plan::Loops);
        let (mut from, mut to) = (0, if by_loops { wanted.min(len) } else { len });
        while from < len {
            let struggles = self.struggles;
            let found = stage(self, Set::range(len, from..to))?;
            if let Some(element) = found.iter().nth(wanted - 1) {
                return Ok(Some(element));
            }
            wanted -= found.len();
            // Such work would be done again for each stretch.
            (from, to) =
                (to, if self.struggles > struggles { len } else { to.saturating_mul(6).min(len) });
        }
        Ok(None)
    }

    /// The elements of `within` that lead to at least `count` elements.
    pub fn with_degree(&mut self, mut within: Set, count: u32, edges: Edges<'_>) -> Result<Set> {
        let test = by_word(|_, v| edges.items(v).len() >= count as usize);
        self.sweep(&mut within, UNLIMITED, None, &test)
    }

    /// The elements of `within` that lead to at least `count` elements that satisfy the stage.
    /// Whichever side is much smaller proposes the other.
    pub fn leading_to(
        &mut self,
        mut within: Set,
        count: u32,
        edges: Edges<'_>,
        stage: Stage<'_>,
    ) -> Result<Set> {
        let len = self.data.len();
        let image = |set: &Set, edges: Edges<'_>| {
            Set::of(len, set.iter().flat_map(|v| edges.items(v)).copied())
        };
        let asked = within.len();
        let ends = if asked < len / 4 { image(&within, edges) } else { self.everything() };
        let ends = stage(self, ends)?;
        if ends.len() < asked / 4 {
            within = within.and(&image(&ends, edges.reversed()));
        }
        let skip = count as usize - 1;
        let test =
            by_word(|_, v| edges.items(v).iter().filter(|&&u| ends.has(u)).nth(skip).is_some());
        self.sweep(&mut within, UNLIMITED, None, &test)
    }

    /// The elements within `radius` of at least `count` that satisfy the stage, where `count` is
    /// from 1 to 255. One search answers for all elements, and the running stage remembers that.
    pub fn around(
        &mut self,
        count: u32,
        graph: &Graph,
        radius: u32,
        stage: Stage<'_>,
    ) -> Result<Set> {
        let centres = self.members(stage)?;
        let found = match count {
            1 => spread(graph, centres, radius),
            _ => crowded(graph, &centres, radius, count as u8)?,
        };
        self.learn(self.current.0, &self.everything(), &found)?;
        Ok(found)
    }
}
