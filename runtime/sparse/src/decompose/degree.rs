//! Decomposition by least degree, with a cap on the width.
//!
//! Takes a graph; gives an elimination forest, or nothing if every remaining element has more
//! neighbours than the cap. Eliminating an element joins its neighbours pairwise, so each edge lies
//! in a bag and each bag's remainder lies in its parent's. The time is linear for a fixed cap, even
//! at hubs.

use fo_check_base::memory::Headroom;
use fo_check_base::{Lists, NONE};

use super::Forest;
use super::filled::Filled;
use super::forest::MOST_ENTRIES;
use crate::graph::Graph;

/// An elimination forest of width at most `cap`, if this heuristic finds one. Either way the
/// steps taken are added to `work`.
pub fn by_least_degree(graph: &Graph, cap: usize, work: &mut u64) -> Option<Forest> {
    may_fit(graph, cap).then(|| until_stuck(graph, cap, work).ok())?
}

/// A forest of width `cap` has at most so many edges for each element.
pub(super) fn may_fit(graph: &Graph, cap: usize) -> bool {
    graph.lists().total() / 2 <= cap.saturating_mul(graph.len())
}

/// The same, but a failure gives the elements that remained.
pub(super) fn until_stuck(graph: &Graph, cap: usize, work: &mut u64) -> Result<Forest, Vec<u32>> {
    let (mut order, bags) = eliminate(graph, cap, work).ok_or_else(Vec::new)?;
    match bags.len() {
        all if all == graph.len() => Ok(Forest::new(order, &bags)),
        some => Err(order.split_off(some)),
    }
}

/// The forest as far as it has width at most `cap`, if there is memory for that.
pub fn fringe(graph: &Graph, cap: usize, work: &mut u64) -> Option<Forest> {
    eliminate(graph, cap, work).map(|(order, bags)| Forest::in_postorder(&order, &bags))
}

/// All elements, with those that were eliminated first, and the bags of those.
fn eliminate(graph: &Graph, cap: usize, work: &mut u64) -> Option<(Vec<u32>, Lists)> {
    let mut filled = Filled::new(graph)?;
    let mut queue = Queue { buckets: vec![Vec::new(); cap.min(graph.len()) + 1], least: 0 };
    (0..graph.len() as u32).rev().for_each(|v| queue.offer(v, graph.of(v).len() as u32));
    *work += graph.size() as u64;

    let (mut order, mut bags) = (Vec::with_capacity(graph.len()), Lists::new());
    let mut headroom = Headroom::default();
    while order.len() < graph.len() {
        // Each entry of a bag may also wait in the queue.
        let fits = bags.total() < MOST_ENTRIES
            && filled.fits()
            && headroom.allows(filled.words() + 2 * bags.total());
        let Some(v) = queue.take(&filled).filter(|_| fits) else {
            order.extend((0..graph.len() as u32).filter(|&v| filled.degree(v) != NONE));
            break;
        };
        *work += filled.eliminate(v);
        filled.bag().iter().for_each(|&u| queue.offer(u, filled.degree(u)));
        order.push(v);
        bags.push(filled.bag().iter().copied());
    }
    Some((order, bags))
}

/// Elements by degree. An entry is stale once its element's degree has changed.
struct Queue {
    buckets: Vec<Vec<u32>>,
    least: usize,
}

impl Queue {
    fn offer(&mut self, v: u32, degree: u32) {
        if let Some(bucket) = self.buckets.get_mut(degree as usize) {
            bucket.push(v);
            self.least = self.least.min(degree as usize);
        }
    }

    fn take(&mut self, filled: &Filled) -> Option<u32> {
        loop {
            match self.buckets.get_mut(self.least)?.pop() {
                Some(v) if filled.degree(v) as usize == self.least => return Some(v),
                Some(_) => {}
                None => self.least += 1,
            }
        }
    }
}
