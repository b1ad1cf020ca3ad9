//! What remains of a graph during elimination.
//!
//! Takes elements to eliminate; gives each one's neighbours, and keeps every degree exact. A step
//! costs the square of its bag, even at hubs: to find the bag's missing edges, only lists not much
//! longer than the bag are read. An element with a longer one becomes a hub. An edge with one end
//! that is no hub is found from that end, and the edges between hubs are in a hash set.

use std::mem::take;

use fo_check_base::{NONE, memory};
use rustc_hash::FxHashSet;

use crate::graph::Graph;

/// The slot of an eliminated element.
const GONE: u32 = NONE - 1;
/// Up to this size, a bag is joined pair by pair.
const SMALL_BAG: usize = 5;
/// A list up to this length is searched; two longer ones ask the hash set.
const SHORT_LIST: u32 = 64;
/// The flag of a hub, in [`Node::room`].
const HUB: u32 = 1 << 31;
/// Below this, one more step cannot overflow a [`Node`].
const MOST_ITEMS: usize = 1 << 29;

/// An element's list, `items[start..][..len]`: the remaining neighbours, and some eliminated ones.
#[derive(Clone, Copy)]
struct Node {
    start: u32,
    len: u32,
    room: u32,
    /// The number of remaining neighbours, or [`NONE`] after elimination.
    degree: u32,
}

impl Node {
    fn list(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }

    fn is_hub(self) -> bool {
        self.room >= HUB
    }
}

pub(super) struct Filled {
    nodes: Vec<Node>,
    items: Vec<u32>,
    between_hubs: FxHashSet<(u32, u32)>,
    bag: Vec<u32>,
    /// Each element's place in `bag` unless that is small, or [`NONE`], or [`GONE`].
    slot: Vec<u32>,
    /// For each place in `bag`, whether the list being read has it. All false in between.
    listed: Vec<bool>,
}

impl Filled {
    /// The whole graph, unless it is too large.
    pub fn new(graph: &Graph) -> Option<Self> {
        if graph.lists().total() >= MOST_ITEMS
            || !memory::has(4 * graph.size() as u64 + 64 * graph.len() as u64)
        {
            return None;
        }
        let mut items = Vec::with_capacity(graph.size());
        let nodes = (0..graph.len() as u32).map(|v| {
            let (start, len) = (items.len() as u32, graph.of(v).len() as u32);
            items.extend_from_slice(graph.of(v));
            Node { start, len, room: len, degree: len }
        });
        let (nodes, slot) = (nodes.collect(), vec![NONE; graph.len()]);
        let between_hubs = FxHashSet::default();
        Some(Self { nodes, items, between_hubs, bag: Vec::new(), slot, listed: Vec::new() })
    }

    /// Whether there is room to eliminate another element.
    pub fn fits(&self) -> bool {
        self.items.len() < MOST_ITEMS
    }

    /// The size, in `u32`, of what grows during elimination.
    pub fn words(&self) -> usize {
        self.items.len() + 3 * self.between_hubs.len()
    }

    /// The number of remaining neighbours, or [`NONE`] after elimination.
    pub fn degree(&self, v: u32) -> u32 {
        self.nodes[v as usize].degree
    }

    /// The neighbours that the element eliminated last had then.
    pub fn bag(&self) -> &[u32] {
        &self.bag
    }

    /// Removes `v` and joins its neighbours pairwise. Gives the steps taken.
    pub fn eliminate(&mut self, v: u32) -> u64 {
        let (mut bag, node) = (take(&mut self.bag), self.nodes[v as usize]);
        let mut in_last_bag = false;
        if bag.len() > SMALL_BAG {
            in_last_bag = self.slot[v as usize] != NONE && node.degree as usize + 1 == bag.len();
            bag.iter().for_each(|&u| self.slot[u as usize] = NONE);
        }
        bag.clear();
        let remains = |&&u: &&u32| node.len == node.degree || self.slot[u as usize] != GONE;
        bag.extend(self.items[node.list()].iter().filter(remains));
        (self.nodes[v as usize].degree, self.slot[v as usize]) = (NONE, GONE);
        bag.iter().for_each(|&u| self.nodes[u as usize].degree -= 1);
        if bag.len() > SMALL_BAG {
            (0..).zip(&bag).for_each(|(place, &u)| self.slot[u as usize] = place);
        }
        // The last bag is a clique. If `v` has no neighbour outside it, no edge is missing.
        let is_clique = in_last_bag || bag.len() < 2;
        match bag.len() {
            _ if is_clique => {}
            ..=SMALL_BAG => self.join_pairs(&bag),
            _ => self.join_lists(&bag),
        }
        self.bag = bag;
        let size = self.bag.len() as u64;
        size * if is_clique { 2 } else { size + 1 }
    }

    /// Joins a small bag pair by pair, searching the shorter of the two lists.
    fn join_pairs(&mut self, bag: &[u32]) {
        for (place, &a) in bag.iter().enumerate() {
            for &b in &bag[..place] {
                let (of_a, of_b) = (self.nodes[a as usize], self.nodes[b as usize]);
                let (shorter, other) = if of_a.len <= of_b.len { (of_a, b) } else { (of_b, a) };
                if shorter.len > SHORT_LIST || of_a.is_hub() && of_b.is_hub() {
                    self.make_hub(a);
                    self.make_hub(b);
                    self.join_hubs(a, b);
                } else if !self.items[shorter.list()].contains(&other) {
                    self.append(a, b);
                    self.append(b, a);
                }
            }
        }
    }

    /// Joins a large bag, reading each list once.
    fn join_lists(&mut self, bag: &[u32]) {
        self.listed.resize(self.listed.len().max(bag.len()), false);
        for &a in bag {
            if self.degree(a) as usize > SHORT_LIST as usize + 8 * bag.len() {
                self.make_hub(a);
            }
        }
        for (place, &a) in bag.iter().enumerate() {
            if self.nodes[a as usize].is_hub() {
                for &b in &bag[..place] {
                    if self.nodes[b as usize].is_hub() {
                        self.join_hubs(a, b);
                    }
                }
                continue;
            }
            self.read_list(a);
            for (place, &b) in bag.iter().enumerate() {
                if !take(&mut self.listed[place]) && b != a {
                    self.append(a, b);
                    // Unless `b` is a hub, it finds the edge missing itself.
                    if self.nodes[b as usize].is_hub() {
                        self.append(b, a);
                    }
                }
            }
        }
    }

    fn join_hubs(&mut self, a: u32, b: u32) {
        if self.between_hubs.insert(pair(a, b)) {
            self.append(a, b);
            self.append(b, a);
        }
    }

    /// Drops the eliminated elements from the list of `v`, and marks the others' slots in `listed`.
    fn read_list(&mut self, v: u32) {
        let node = &mut self.nodes[v as usize];
        let (list, mut kept) = (&mut self.items[node.list()], 0);
        for at in 0..list.len() {
            let slot = self.slot[list[at] as usize];
            list[kept] = list[at];
            kept += usize::from(slot != GONE);
            if let Some(listed) = self.listed.get_mut(slot as usize) {
                *listed = true;
            }
        }
        node.len = kept as u32;
    }

    fn make_hub(&mut self, v: u32) {
        if self.nodes[v as usize].is_hub() {
            return;
        }
        self.nodes[v as usize].room |= HUB;
        let list = &self.items[self.nodes[v as usize].list()];
        let hubs = list.iter().filter(|&&u| self.nodes[u as usize].is_hub());
        self.between_hubs.extend(hubs.map(|&u| pair(u, v)));
    }

    #[inline]
    fn append(&mut self, v: u32, u: u32) {
        if self.nodes[v as usize].len == self.nodes[v as usize].room & !HUB {
            self.make_room(v);
        }
        let node = &mut self.nodes[v as usize];
        self.items[node.list().end] = u;
        node.len += 1;
        node.degree += 1;
    }

    /// Drops the eliminated elements from a full list, and moves it if it is still nearly full.
    fn make_room(&mut self, v: u32) {
        let node = &mut self.nodes[v as usize];
        let (list, mut kept) = (&mut self.items[node.list()], 0);
        for at in 0..list.len() {
            list[kept] = list[at];
            kept += usize::from(self.slot[list[at] as usize] != GONE);
        }
        let is_tight = kept + kept / 4 >= list.len();
        node.len = kept as u32;
        if is_tight {
            let (start, room) = (self.items.len(), 2 * node.len + 4);
            self.items.extend_from_within(node.list());
            self.items.resize(start + room as usize, NONE);
            (node.start, node.room) = (start as u32, room | node.room & HUB);
        }
    }
}

fn pair(a: u32, b: u32) -> (u32, u32) {
    (a.min(b), a.max(b))
}
