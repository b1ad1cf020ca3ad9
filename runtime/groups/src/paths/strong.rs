//! Strong components, with labels that settle most questions of reachability without a search.
//!
//! Tarjan's method numbers components so that every arc leads to a lower number. Those that it
//! finishes while it is inside a component are all reached from there.

use std::sync::OnceLock;

use fo_check_base::{Lists, NONE, Result};
use hashbrown::HashSet;

use super::Meter;

pub(super) struct Strong {
    pub component: Vec<u32>,
    /// For each component: whether it has a cycle, the number from which on it reaches all below
    /// itself, and the lowest that it reaches.
    cyclic: Vec<bool>,
    surely: Vec<u32>,
    lowest: Vec<u32>,
    arcs: Lists,
    reversed: OnceLock<Lists>,
}

impl Strong {
    /// A component has a cycle if it has a loop, or two nodes that `count`.
    pub fn new(steps: &Lists, counts: impl Fn(u32) -> bool) -> Self {
        let (component, surely) = components(steps);
        let of = |node: u32| component[node as usize];
        let (mut cyclic, mut has_one) = (vec![false; surely.len()], vec![false; surely.len()]);
        for node in (0..steps.len() as u32).filter(|&node| counts(node)) {
            let is_second = std::mem::replace(&mut has_one[of(node) as usize], true);
            cyclic[of(node) as usize] |= is_second || steps.of(node).contains(&node);
        }
        let between = || steps.pairs().map(|(a, b)| (of(a), of(b))).filter(|(a, b)| a != b);
        let (arcs, mut lowest) = (Lists::group(surely.len(), between), Vec::<u32>::new());
        for from in 0..surely.len() as u32 {
            lowest.push(arcs.of(from).iter().fold(from, |low, &to| low.min(lowest[to as usize])));
        }
        Self { component, cyclic, surely, lowest, arcs, reversed: OnceLock::new() }
    }

    pub fn is_on_cycle(&self, node: u32) -> bool {
        self.cyclic[self.component[node as usize] as usize]
    }

    /// The arcs between components.
    pub fn arcs(&self, backward: bool) -> &Lists {
        let reverse = || Lists::group(self.arcs.len(), || self.arcs.pairs().map(|(a, b)| (b, a)));
        if backward { self.reversed.get_or_init(reverse) } else { &self.arcs }
    }

    /// Whether a path of one step or more leads from one component to another, if labels tell.
    pub fn settled(&self, from: u32, to: u32) -> Option<bool> {
        let (at, low) = (from as usize, self.lowest[to as usize]);
        if from == to {
            return Some(self.cyclic[at]);
        }
        if to > from || low < self.lowest[at] {
            return Some(false);
        }
        (to >= self.surely[at]).then_some(true)
    }

    /// Whether a path leads from one component to each of some others, by one pruned search.
    pub fn search(&self, from: u32, targets: &[u32], meter: Meter<'_>) -> Result<Vec<bool>> {
        let least = targets.iter().copied().min().unwrap_or(0);
        let (mut seen, mut waiting, mut work) = (HashSet::new(), vec![from], 0);
        while let Some(from) = waiting.pop() {
            for &next in self.arcs.of(from).iter().filter(|&&next| next >= least) {
                work += 1;
                let known = if let &[only] = targets { self.settled(next, only) } else { None };
                if known == Some(true) || targets == [next] {
                    return meter(work).map(|()| vec![true]);
                }
                waiting.extend((known.is_none() && seen.insert(next)).then_some(next));
            }
        }
        meter(work).map(|()| targets.iter().map(|target| seen.contains(target)).collect())
    }
}

/// Each node's component, and for each component the number of those finished before it began.
fn components(steps: &Lists) -> (Vec<u32>, Vec<u32>) {
    let (mut component, mut low) = (vec![NONE; steps.len()], vec![NONE; steps.len()]);
    let (mut open, mut surely) = (Vec::new(), Vec::new());
    // A node, its place among the open ones, the arcs tried, and the components finished before it.
    let mut path: Vec<(u32, u32, u32, u32)> = Vec::new();
    for root in 0..steps.len() as u32 {
        let mut entering = (low[root as usize] == NONE).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low[node as usize] = open.len() as u32;
                path.push((node, open.len() as u32, 0, surely.len() as u32));
                open.push(node);
            }
            let Some((node, place, tried, before)) = path.last_mut() else { break };
            match steps.of(*node).get(*tried as usize) {
                Some(&next) if low[next as usize] == NONE => entering = Some(next),
                Some(&next) => {
                    if component[next as usize] == NONE {
                        low[*node as usize] = low[*node as usize].min(low[next as usize]);
                    }
                    *tried += 1;
                }
                None => {
                    if low[*node as usize] == *place {
                        let members = open.drain(*place as usize..);
                        members.for_each(|it| component[it as usize] = surely.len() as u32);
                        surely.push(*before);
                    }
                    path.pop();
                }
            }
        }
    }
    (component, surely)
}
