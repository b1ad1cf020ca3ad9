//! The `r`-neighbourhood of a growing set.
//!
//! Takes centres, in batches; gives the elements within `r` of any of them. A later search passes an element only if
//! it is nearer to it than the earlier ones were, so a batch pays for what it changes.

use fo_check_base::Set;
use fo_check_base::ball::{Ball, Stamps};

use super::Graph;

pub struct Neighbourhood<'a> {
    graph: &'a Graph,
    radius: u32,
    ball: Ball<Stamps>,
    members: Vec<u32>,
    is_member: Set,
}

impl<'a> Neighbourhood<'a> {
    /// The neighbourhood of no centre.
    pub fn new(graph: &'a Graph, radius: u32) -> Self {
        let (ball, is_member) = (Ball::new(Stamps::new(graph.len())), Set::none(graph.len()));
        Self { graph, radius, ball, members: Vec::new(), is_member }
    }

    /// The elements, in the order in which they were reached.
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    pub fn contains(&self, v: u32) -> bool {
        self.is_member.has(v)
    }

    /// Adds centres, and gives the members that are new.
    pub fn grow(&mut self, centres: impl IntoIterator<Item = u32>) -> &[u32] {
        let before = self.members.len();
        self.ball.go_on(centres);
        let reached = self.ball.fill(self.graph.lists(), self.radius, |_| true);
        self.members.extend(reached.iter().filter(|&&v| self.is_member.insert(v)));
        &self.members[before..]
    }

    /// Forgets every centre.
    pub fn clear(&mut self) {
        self.ball.start([]);
        self.members.drain(..).for_each(|v| self.is_member.remove(v));
    }
}
