//! Which nodes lie on every path from a root, by the simple method of Lengauer and Tarjan.
//!
//! The search starts from a node of its own, number 0, which has the root's arcs. So paths have one step or more,
//! and the root itself is reached only round a cycle. Time and memory follow what is reached.

use fo_check_base::{Lists, NONE};
use hashbrown::HashMap;

pub(super) struct Dominators {
    number: HashMap<u32, u32>,
    /// By number, where its subtree of the dominator tree starts in preorder, and its size.
    subtree: Vec<(u32, u32)>,
}

impl Dominators {
    /// Nothing if more than `most` arcs are reached.
    pub fn new(graph: &Lists, root: u32, most: usize) -> Option<Self> {
        let (mut number, mut parent, mut arcs) = (HashMap::new(), vec![0], Vec::new());
        let mut path = vec![(0, graph.of(root))];
        while let Some(&mut (own, ref mut left)) = path.last_mut() {
            let Some(&node) = left.split_off_first() else {
                path.pop();
                continue;
            };
            let next = *number.entry(node).or_insert_with(|| {
                path.push((parent.len() as u32, graph.of(node)));
                parent.push(own);
                parent.len() as u32 - 1
            });
            arcs.push((next, own));
            if arcs.len() > most {
                return None;
            }
        }
        let above = immediate(&parent, &Lists::group(parent.len(), || arcs.iter().copied()));
        // A dominator has a lower number than what it dominates.
        let mut subtree = vec![(0, 1); above.len()];
        (1..above.len()).rev().for_each(|node| subtree[above[node] as usize].1 += subtree[node].1);
        let mut free = vec![1; above.len()];
        for node in 1..above.len() {
            subtree[node].0 = free[above[node] as usize];
            free[above[node] as usize] += subtree[node].1;
            free[node] = subtree[node].0 + 1;
        }
        Some(Self { number, subtree })
    }

    pub fn len(&self) -> usize {
        self.subtree.len()
    }

    /// Whether some path to `goal` has no `gone` between its ends.
    pub fn reaches(&self, goal: u32, gone: u32) -> bool {
        let subtree = |node| self.number.get(&node).map(|&number| self.subtree[number as usize]);
        subtree(goal).is_some_and(|(place, _)| {
            subtree(gone).is_none_or(|(first, size)| !(first + 1..first + size).contains(&place))
        })
    }
}

/// The immediate dominator of each node, given its parent in a depth-first search and its predecessors.
fn immediate(parent: &[u32], before: &Lists) -> Vec<u32> {
    let len = parent.len();
    let all = Vec::from_iter(0..len as u32);
    let mut forest =
        Forest { semi: all.clone(), best: all, ancestor: vec![NONE; len], way: Vec::new() };
    // The nodes that wait for their semidominator, as a chain from each.
    let (mut above, mut first, mut next) = (vec![0; len], vec![NONE; len], vec![NONE; len]);
    for node in (1..len).rev() {
        for &other in before.of(node as u32) {
            let best = forest.best_above(other);
            forest.semi[node] = forest.semi[node].min(forest.semi[best as usize]);
        }
        next[node] = std::mem::replace(&mut first[forest.semi[node] as usize], node as u32);
        forest.ancestor[node] = parent[node];
        let mut waiting = std::mem::replace(&mut first[parent[node] as usize], NONE);
        while waiting != NONE {
            let (best, at) = (forest.best_above(waiting), waiting as usize);
            above[at] =
                if forest.semi[best as usize] < forest.semi[at] { best } else { parent[node] };
            waiting = next[at];
        }
    }
    for node in 1..len {
        if above[node] != forest.semi[node] {
            above[node] = above[above[node] as usize];
        }
    }
    above
}

/// The nodes that are done, each linked to an ancestor.
struct Forest {
    semi: Vec<u32>,
    /// The node with the least semidominator on the way to that ancestor.
    best: Vec<u32>,
    ancestor: Vec<u32>,
    way: Vec<usize>,
}

impl Forest {
    /// The best node on the way to the top, which it shortens.
    fn best_above(&mut self, node: u32) -> u32 {
        let mut at = node as usize;
        while self.ancestor.get(self.ancestor[at] as usize).is_some_and(|&further| further != NONE)
        {
            self.way.push(at);
            at = self.ancestor[at] as usize;
        }
        while let Some(at) = self.way.pop() {
            let up = self.ancestor[at] as usize;
            if self.semi[self.best[up] as usize] < self.semi[self.best[at] as usize] {
                self.best[at] = self.best[up];
            }
            self.ancestor[at] = self.ancestor[up];
        }
        self.best[node as usize]
    }
}
