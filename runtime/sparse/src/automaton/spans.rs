//! True distances between the elements of each bag, in two passes over the forest.
//!
//! Going up, forgetting an element offers its neighbours a path through it, so a pair learns its
//! shortest path through earlier elements. Going down, the bag's other elements already know their
//! true distances, and a shortest path from slot 0 first meets the bag in one of them. Between the
//! two, the pairs that a fringe hangs on are measured by a search.

use fo_check_base::Fuel;
use fo_check_base::ball::{Ball, Stamps, are_near};
use rustc_hash::FxHashMap;

use crate::decompose::Forest;
use crate::graph::Graph;

pub(super) struct Spans {
    /// Where each node's distances to its later nodes begin.
    start: Vec<u32>,
    /// Where the distance of two nodes without bags stands.
    others: FxHashMap<u64, u32>,
    distances: Vec<u32>,
}

impl Spans {
    /// Distances in the piece's share of `graph`, whose edges the forest must cover. Any beyond
    /// `longest` count as `longest + 1`.
    pub fn new(
        forest: &Forest,
        elements: &[u32],
        graph: &Graph,
        longest: u32,
        fuel: &mut Fuel,
    ) -> Self {
        let (nodes, beyond) = (0..forest.bags(), longest.saturating_add(1));
        let ends = |a: u32, b: u32| [elements[a as usize], elements[b as usize]];
        let direct = |[a, b]: [u32; 2]| if graph.adjacent(a, b) { 1 } else { beyond };
        let (start, others, distances) = (vec![0], FxHashMap::default(), Vec::new());
        let mut spans = Self { start, others, distances };
        for node in nodes.clone() {
            spans.distances.extend(forest.later.of(node).iter().map(|&it| direct(ends(node, it))));
            spans.start.push(spans.distances.len() as u32);
        }
        let (own, mut unsure) = (spans.distances.len(), Vec::new());
        for node in nodes.clone() {
            let later = forest.later.of(node);
            let bagless = &later[later.partition_point(|&other| other < forest.bags())..];
            for (at, &b) in bagless.iter().enumerate() {
                for &a in &bagless[..at] {
                    spans.others.entry(key(a, b)).or_insert_with(|| {
                        unsure.push(ends(a, b));
                        spans.distances.push(direct(ends(a, b)));
                        spans.distances.len() as u32 - 1
                    });
                }
            }
            spans.each_pair(forest, node, |all, i, j, across| shorten(all, across, i, j));
        }
        if !unsure.is_empty() {
            let mut balls = [(); 2].map(|()| Ball::new(Stamps::new(graph.len())));
            for (distance, ends) in spans.distances[own..].iter_mut().zip(unsure) {
                // The elements are not neighbours, unless that is known.
                let mut too_short = 1;
                while too_short + 1 < *distance {
                    let radius = too_short + (*distance - too_short) / 2;
                    match are_near(&mut balls, graph.lists(), (ends, radius), |it| fuel.spend(it)) {
                        true => *distance = radius,
                        false => too_short = radius,
                    }
                }
            }
        }
        for node in nodes.rev() {
            spans.each_pair(forest, node, |all, i, j, across| {
                shorten(all, i, j, across);
                shorten(all, j, i, across);
            });
        }
        fuel.spend(4 * spans.distances.len());
        spans
    }

    /// Gives the places of the distances from a node to two later ones, and between those.
    #[inline]
    fn each_pair(
        &mut self,
        forest: &Forest,
        node: u32,
        visit: impl Fn(&mut [u32], usize, usize, usize),
    ) {
        let (later, own) = (forest.later.of(node), self.start[node as usize] as usize);
        for j in 1..later.len() {
            for i in 0..j {
                let across = self.index(forest, later[i], later[j]);
                visit(&mut self.distances, own + i, own + j, across);
            }
        }
    }

    #[inline]
    fn index(&self, forest: &Forest, earlier: u32, later: u32) -> usize {
        if earlier >= forest.bags() {
            return self.others[&key(earlier, later)] as usize;
        }
        let before = forest.later.of(earlier).iter().filter(|&&other| other < later).count();
        self.start[earlier as usize] as usize + before
    }

    /// The distances from a node to its later nodes.
    pub fn of(&self, node: u32) -> &[u32] {
        &self.distances[self.start[node as usize] as usize..self.start[node as usize + 1] as usize]
    }

    /// The distance between two different nodes of one bag.
    pub fn between(&self, forest: &Forest, a: u32, b: u32) -> u32 {
        self.distances[self.index(forest, a.min(b), a.max(b))]
    }
}

fn key(earlier: u32, later: u32) -> u64 {
    fo_check_base::sort::packed((earlier, later))
}

#[inline]
fn shorten(distances: &mut [u32], direct: usize, first: usize, second: usize) {
    distances[direct] = distances[direct].min(distances[first].saturating_add(distances[second]));
}
