//! Disjoint paths and least separators (Menger's theorem).
//!
//! Takes a graph, sources and sinks; gives as many paths between them as can share no element, and
//! as many elements that meet every such path. Those may be sources or sinks themselves. Each
//! element is split into a way in and a way out, joined by an arc of capacity 1, and paths are
//! added by breadth-first search. Changes are logged, so that they can be taken back.

use fo_check_base::NONE;

use crate::graph::Graph;

/// Comes before the first element of a path, and before the first node of a search.
const START: u32 = NONE - 1;

pub(super) struct Flow<'a> {
    graph: &'a Graph,
    /// The sources and the sinks.
    ends: [Vec<u32>; 2],
    is_sink: Vec<bool>,
    /// For each element on a path, the one before it.
    before: Vec<u32>,
    /// The overwritten entries of `before`.
    log: Vec<(u32, u32)>,
    paths: usize,
    /// The nodes of the last search. Element `v` is entered at `2v` and left at `2v + 1`.
    reached: Vec<u32>,
    reached_from: Vec<u32>,
    pub steps: u64,
}

/// A state that a [`Flow`] can return to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    ends: [usize; 2],
    log: usize,
    paths: usize,
}

impl<'a> Flow<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            ends: [Vec::new(), Vec::new()],
            is_sink: vec![false; graph.len()],
            before: vec![NONE; graph.len()],
            log: Vec::new(),
            paths: 0,
            reached: Vec::new(),
            reached_from: vec![NONE; 2 * graph.len()],
            steps: 0,
        }
    }

    pub fn paths(&self) -> usize {
        self.paths
    }

    /// The numbers of sources and of sinks.
    pub fn ends(&self) -> [usize; 2] {
        [self.ends[0].len(), self.ends[1].len()]
    }

    /// Makes `v` a source (side 0) or a sink (side 1).
    pub fn add(&mut self, side: usize, v: u32) {
        self.ends[side].push(v);
        self.is_sink[v as usize] = side == 1;
    }

    pub fn mark(&self) -> Mark {
        Mark { ends: self.ends(), log: self.log.len(), paths: self.paths }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.ends[0].truncate(mark.ends[0]);
        self.ends[1].drain(mark.ends[1]..).for_each(|v| self.is_sink[v as usize] = false);
        self.log.drain(mark.log..).rev().for_each(|(v, old)| self.before[v as usize] = old);
        self.paths = mark.paths;
    }

    /// Adds a path, rerouting the others, if that is possible.
    pub fn augment(&mut self) -> bool {
        if self.ends().contains(&self.paths) {
            return false;
        }
        let Some(mut node) = self.search() else { return false };
        while node != START {
            let (v, from) = (node / 2, self.reached_from[node as usize]);
            if node == 2 * v {
                self.log.push((v, self.before[v as usize]));
                self.before[v as usize] = match from {
                    START => START,
                    _ if from / 2 == v => NONE,
                    _ => from / 2,
                };
            }
            node = from;
        }
        self.paths += 1;
        true
    }

    /// One element of each path, which together separate the sources from the sinks. No further
    /// path may be possible.
    pub fn separator(&mut self) -> Vec<u32> {
        self.search();
        let is_blocked = |&&node: &&u32| self.reached_from[node as usize | 1] == NONE;
        self.reached.iter().filter(is_blocked).map(|node| node / 2).collect()
    }

    /// Follows the arcs with capacity left, until it leaves a sink.
    fn search(&mut self) -> Option<u32> {
        self.reached.drain(..).for_each(|node| self.reached_from[node as usize] = NONE);
        (0..self.ends[0].len()).for_each(|at| self.reach(2 * self.ends[0][at], START));
        let (graph, mut next) = (self.graph, 0);
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            let v = node / 2;
            match (node == 2 * v, self.before[v as usize]) {
                (true, NONE) => self.reach(node + 1, node),
                (true, START) => {}
                (true, before) => self.reach(2 * before + 1, node),
                (false, _) if self.is_sink[v as usize] => return Some(node),
                // An element on no path was entered just now, so going back adds nothing.
                (false, _) => {
                    self.reach(node - 1, node);
                    graph.of(v).iter().for_each(|&u| self.reach(2 * u, node));
                }
            }
        }
        None
    }

    fn reach(&mut self, node: u32, from: u32) {
        self.steps += 1;
        if self.reached_from[node as usize] == NONE {
            self.reached_from[node as usize] = from;
            self.reached.push(node);
        }
    }
}
