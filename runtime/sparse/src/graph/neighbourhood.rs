//! The `r`-neighbourhood of a growing set.
//!
//! Takes centres, in batches; gives the elements within `r` of any of them. Each element remembers
//! how much radius was left when it was reached, and a later search passes it only with more. So
//! a batch pays for what it changes, and nothing is ever cleared but the members.

use super::Graph;

pub struct Neighbourhood<'a> {
    graph: &'a Graph,
    /// The radius, plus one.
    reach: u32,
    /// That less the distance to the nearest centre, or 0 outside. Zeroed memory costs nothing
    /// until it is touched.
    left: Vec<u32>,
    members: Vec<u32>,
    queue: Vec<u32>,
}

impl<'a> Neighbourhood<'a> {
    /// The neighbourhood of no centre.
    pub fn new(graph: &'a Graph, radius: u32) -> Self {
        let (reach, left) = (radius.saturating_add(1), vec![0; graph.len()]);
        Self { graph, reach, left, members: Vec::new(), queue: Vec::new() }
    }

    /// The elements, in the order in which they were reached.
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    pub fn contains(&self, v: u32) -> bool {
        self.left[v as usize] > 0
    }

    /// Adds centres, and gives the members that are new.
    pub fn grow(&mut self, centres: impl IntoIterator<Item = u32>) -> &[u32] {
        let (graph, before) = (self.graph, self.members.len());
        self.queue.clear();
        centres.into_iter().for_each(|v| self.offer(v, self.reach));
        let mut next = 0;
        while let Some(&v) = self.queue.get(next) {
            next += 1;
            if let left @ 1.. = self.left[v as usize] - 1 {
                graph.of(v).iter().for_each(|&u| self.offer(u, left));
            }
        }
        &self.members[before..]
    }

    /// Forgets every centre.
    pub fn clear(&mut self) {
        self.members.drain(..).for_each(|v| self.left[v as usize] = 0);
    }

    fn offer(&mut self, v: u32, left: u32) {
        match self.left[v as usize] {
            0 => self.members.push(v),
            before if before >= left => return,
            _ => {}
        }
        self.left[v as usize] = left;
        self.queue.push(v);
    }
}
