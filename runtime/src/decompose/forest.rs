//! A tree decomposition with one bag for each element.

use crate::graph::NONE;
use crate::lists::Lists;

/// An elimination forest. Node `i` is the `i`-th element eliminated; its bag is that element and
/// its neighbours at that moment, which all come later. The earliest of them is its parent, so
/// the nodes in increasing order are a bottom-up walk.
pub(crate) struct Forest {
    /// The element of each node.
    pub order: Vec<u32>,
    /// For each node, the other nodes of its bag, in increasing order.
    pub later: Lists,
}

impl Forest {
    /// Takes the elements in order of elimination, and for the `i`-th its neighbours then.
    pub fn new(order: Vec<u32>, neighbours: &Lists) -> Self {
        let mut node = vec![NONE; order.len()];
        for (index, &element) in order.iter().enumerate() {
            node[element as usize] = index as u32;
        }
        let mut later = Lists::new();
        for index in 0..order.len() as u32 {
            later.push(neighbours.of(index).iter().map(|&u| node[u as usize]));
        }
        Self { order, later }
    }

    /// The size of the largest bag, less one.
    pub fn width(&self) -> usize {
        self.later.widest()
    }

    pub fn parent(&self, node: u32) -> Option<u32> {
        self.later.of(node).first().copied()
    }
}
