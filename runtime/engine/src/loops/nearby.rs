//! The members of a set within a distance of an element: by a search, or by labels once there are any.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fo_check_base::{NONE, Set};
use fo_check_sparse::graph::{Cursor, Graph, Members};

use super::worker::Worker;

/// A set, and the graph in which distances to its members are measured.
pub struct Nearby {
    graph: Graph,
    set: Arc<Set>,
    members: Option<Members>,
}

impl Nearby {
    /// It uses the graph's labels if those reach as far as `radius`.
    pub(crate) fn new(graph: &Graph, set: &Arc<Set>, radius: u32) -> Self {
        let members = graph.labels(radius).and_then(|labels| labels.members(set));
        Self { graph: graph.clone(), set: Arc::clone(set), members }
    }
}

impl Worker {
    /// [`Worker::any_near`], for the members of a set. It may leave out those inside the ring.
    /// With labels, the last value that passed in the
    /// loop with this `number` comes first, as elements that follow each other tend to be near.
    #[inline]
    pub fn any_nearby(
        &mut self,
        nearby: &Nearby,
        number: usize,
        ball: usize,
        centre: u32,
        ring: RangeInclusive<u32>,
        mut visit: impl FnMut(&mut Self, u32) -> bool,
    ) -> bool {
        let Nearby { graph, set, members } = nearby;
        let (least, radius) = ring.into_inner();
        let mut walk = Walk { number, ball, centre, least, radius, ..Walk::default() };
        if members.is_none() && !self.centre(graph, ball, centre) {
            return false;
        }
        while let Some(element) = walk.next(self, graph, set, members.as_ref()) {
            if visit(self, element) {
                self.lucky[number % LUCKY] = element;
                return true;
            }
        }
        false
    }
}

/// The number of last values that a worker keeps.
pub(super) const LUCKY: usize = 32;

#[derive(Default)]
struct Walk {
    number: usize,
    ball: usize,
    centre: u32,
    least: u32,
    radius: u32,
    /// How far it has come in the ball, or among the members.
    index: usize,
    cursor: Cursor,
    /// The value that was given out of turn, once that has been tried.
    first: Option<u32>,
}

impl Walk {
    #[inline]
    fn next(
        &mut self,
        worker: &mut Worker,
        graph: &Graph,
        set: &Set,
        members: Option<&Members>,
    ) -> Option<u32> {
        if let Some(members) = members {
            return self.next_by_labels(worker, graph, set, members);
        }
        while worker.fuel.spend(1) {
            let element =
                worker.balls[self.ball].nth(graph, self.index, self.radius, &mut worker.fuel)?;
            self.index += 1;
            if set.has(element) {
                return Some(element);
            }
        }
        None
    }

    fn next_by_labels(
        &mut self,
        worker: &mut Worker,
        graph: &Graph,
        set: &Set,
        members: &Members,
    ) -> Option<u32> {
        let (labels, fuel) = (graph.labels(self.radius)?, &mut worker.fuel);
        if self.first.is_none() {
            let lucky = *self.first.insert(worker.lucky[self.number % LUCKY]);
            if lucky != NONE
                && set.has(lucky)
                && labels.within(self.centre, lucky, self.radius, fuel)
            {
                return Some(lucky);
            }
        }
        let ring = self.least..=self.radius;
        let next = || members.next(labels, self.centre, &ring, &mut self.cursor, fuel);
        std::iter::from_fn(next).find(|&member| Some(member) != self.first)
    }
}
