//! A tree decomposition with one bag for each element.

use std::mem::replace;

use fo_check_base::memory::Headroom;
use fo_check_base::{Lists, NONE};

use crate::graph::Graph;

/// The most entries that the lists of a forest may have together: 2 GiB of them.
pub const MOST_ENTRIES: usize = 1 << 29;

/// An elimination forest. Node `i` is the `i`-th element eliminated; its bag is that element and
/// its neighbours at that moment, which all come later. The earliest of them is its parent, so
/// the nodes in increasing order are a bottom-up walk.
///
/// A *fringe* stops where the bags would grow too large. The elements that remain are its last
/// nodes, and have no bags. Its trees hang on them.
pub struct Forest {
    /// The element of each node.
    pub order: Vec<u32>,
    /// For each node, the other nodes of its bag, in increasing order.
    pub later: Lists,
}

impl Forest {
    /// Takes the elements in order of elimination, and for the `i`-th its neighbours then.
    pub fn new(order: Vec<u32>, neighbours: &Lists) -> Self {
        let (node, mut later) = (nodes(&order), Lists::new());
        for index in 0..neighbours.len() as u32 {
            later.push(neighbours.of(index).iter().map(|&u| node[u as usize]));
        }
        Self { order, later }
    }

    /// The same forest with each subtree in one stretch, so that a walk has few of them waiting.
    pub fn in_postorder(order: &[u32], neighbours: &Lists) -> Self {
        let (mut node, bags) = (nodes(order), neighbours.len() as u32);
        // The last place stands for the parent of all roots.
        let (mut parents, mut sizes) =
            (Vec::with_capacity(bags as usize), vec![1; bags as usize + 1]);
        for index in 0..bags {
            let parent = neighbours.of(index).iter().fold(bags, |it, &u| it.min(node[u as usize]));
            sizes[parent as usize] += sizes[index as usize];
            parents.push(parent);
        }
        // A size now gives way to the end of the stretch that is left for the node's children.
        sizes[bags as usize] = bags;
        let (mut new, mut old) = (order.to_vec(), vec![0; bags as usize]);
        for (index, parent) in parents.into_iter().enumerate().rev() {
            let (end, size) = (sizes[parent as usize], sizes[index]);
            (sizes[parent as usize], sizes[index]) = (end - size, end - 1);
            (node[order[index] as usize], new[end as usize - 1]) = (end - 1, order[index]);
            old[end as usize - 1] = index as u32;
        }
        let mut later = Lists::new();
        for index in old {
            later.push(neighbours.of(index).iter().map(|&u| node[u as usize]));
        }
        Self { order: new, later }
    }

    /// Eliminates the elements in this order, unless the width exceeds `cap`. A node's later
    /// neighbours are its own and its children's, so the time is linear in the graph and the bags.
    pub fn eliminate(graph: &Graph, order: Vec<u32>, cap: usize, work: &mut u64) -> Option<Self> {
        let (node, mut later, mut bag) = (nodes(&order), Lists::new(), Vec::new());
        let [mut last_child, mut sibling, mut seen_at] = [(); 3].map(|()| vec![NONE; order.len()]);
        let mut headroom = Headroom::default();
        for (index, &element) in (0..).zip(&order) {
            let mut add = |other: u32| {
                if other > index && replace(&mut seen_at[other as usize], index) != index {
                    bag.push(other);
                }
            };
            let mut child = last_child[index as usize];
            while child != NONE {
                later.of(child).iter().copied().for_each(&mut add);
                child = sibling[child as usize];
            }
            graph.of(element).iter().for_each(|&u| add(node[u as usize]));
            *work += (1 + graph.of(element).len() + 2 * bag.len()) as u64;
            let entries = later.total() + bag.len();
            if bag.len() > cap || entries > MOST_ENTRIES || !headroom.allows(entries) {
                return None;
            }
            // The stable sort merges the children's runs.
            bag.sort();
            if let Some(&parent) = bag.first() {
                sibling[index as usize] = replace(&mut last_child[parent as usize], index);
            }
            later.push(bag.drain(..));
        }
        Some(Self { order, later })
    }

    /// The size of the largest bag, less one.
    pub fn width(&self) -> usize {
        self.later.widest()
    }

    /// The number of nodes that have bags.
    #[inline]
    pub fn bags(&self) -> u32 {
        self.later.len() as u32
    }

    /// Whether all have.
    pub fn is_whole(&self) -> bool {
        self.later.len() == self.order.len()
    }

    #[inline]
    pub fn parent(&self, node: u32) -> Option<u32> {
        self.later.of(node).first().copied().filter(|&parent| parent < self.bags())
    }
}

/// The node of each element.
fn nodes(order: &[u32]) -> Vec<u32> {
    let mut node = vec![NONE; order.len()];
    (0..).zip(order).for_each(|(index, &element)| node[element as usize] = index);
    node
}
