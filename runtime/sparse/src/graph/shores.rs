//! The balls around many centres, without walking a hub's surroundings again for each.
//!
//! A ball is its *shore*, which a search finds without going on from any hub, and what lies behind the
//! hubs on that shore. Centres with the same hubs at the same distances have the same behind them.

use fo_check_base::{Result, Set, memory};

use super::Graph;

/// Hubs, each after its distance from a centre, in order.
type Hubs = Vec<(u32, u32)>;

pub struct Shores<'a> {
    graph: &'a Graph,
    radius: u32,
    /// A larger degree makes a hub.
    hub: usize,
    seen: Set,
}

impl<'a> Shores<'a> {
    pub fn new(graph: &'a Graph, radius: u32, hub: usize) -> Result<Self> {
        memory::afford(48 * graph.len() as u64, "the searches for distances")?;
        Ok(Self { graph, radius, hub, seen: Set::none(graph.len()) })
    }

    /// Visits sets that tell apart just the elements that the centres' balls do: each is a ball, or what
    /// is in one of two balls only. Some sets are empty, so that `visit` can end a long search.
    pub fn differences(
        &mut self,
        centres: &Set,
        visit: &mut dyn FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        let (mut waiting, mut shore) = (Vec::new(), Vec::new());
        for centre in centres.iter() {
            let hubs = self.search(&[(0, centre)], self.hub, &mut shore);
            visit(if hubs.is_empty() { &shore } else { &[] })?;
            memory::reserve(&mut waiting, 1)?;
            waiting.extend((!hubs.is_empty()).then_some((hubs, centre)));
        }
        waiting.sort_unstable();
        let (mut behind, mut is_behind) = (Vec::new(), Set::none(self.graph.len()));
        for same in waiting.chunk_by(|a, b| a.0 == b.0) {
            self.search(&same[0].0, usize::MAX, &mut behind);
            behind.iter().for_each(|&v| _ = is_behind.insert(v));
            let mut last = behind.clone();
            for &(_, centre) in same {
                self.search(&[(0, centre)], self.hub, &mut shore);
                shore.retain(|&v| !is_behind.has(v));
                shore.iter().for_each(|&v| _ = self.seen.insert(v));
                let both = Vec::from_iter(last.extract_if(.., |v| self.seen.has(*v)));
                both.into_iter().for_each(|v| self.seen.remove(v));
                last.extend(shore.iter().filter(|&&v| self.seen.has(v)));
                shore.iter().for_each(|&v| self.seen.remove(v));
                visit(&last)?;
                std::mem::swap(&mut last, &mut shore);
            }
            behind.iter().for_each(|&v| is_behind.remove(v));
        }
        Ok(())
    }

    /// Fills `reached` with the elements within the radius, where each of `starts` is reached at its
    /// distance. Gives the elements of more than `degree` that it did not go on from.
    fn search(&mut self, starts: &[(u32, u32)], degree: usize, reached: &mut Vec<u32>) -> Hubs {
        let (mut starts, mut hubs, mut done) = (starts.iter().peekable(), Hubs::new(), 0);
        reached.clear();
        for distance in 0..self.radius {
            while let Some(&(_, start)) = starts.next_if(|start| start.0 == distance) {
                reached.extend(self.seen.insert(start).then_some(start));
            }
            if done == reached.len() && starts.peek().is_none() {
                break;
            }
            for at in std::mem::replace(&mut done, reached.len())..reached.len() {
                match self.graph.of(reached[at]) {
                    around if around.len() > degree => hubs.push((distance, reached[at])),
                    around => reached.extend(around.iter().filter(|&&v| self.seen.insert(v))),
                }
            }
        }
        reached.iter().for_each(|&v| self.seen.remove(v));
        hubs.sort_unstable();
        hubs
    }
}
