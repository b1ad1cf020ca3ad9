//! One thread's search for a motif, with the representative solutions that it remembers.

use fo_check_base::memory::Cap;
use fo_check_base::{Fuel, NONE, ones};
use fo_check_plan::motif::Conditions;
use rustc_hash::FxHashMap;

use super::conditions::{Bound, Probe, Tables, Way};

/// The fuel that it takes to try one value.
const TRY: usize = 3;

/// Trees of representative solutions.
pub(super) struct Solutions {
    /// The root for some open variables, and the hubs that they hang on.
    roots: FxHashMap<Box<[u32]>, u32>,
    /// By the place in `nodes` of the value to avoid, and the variables that must avoid it.
    children: FxHashMap<(usize, u64), u32>,
    /// A node is a value for each open variable. If there is no solution, it is [`NONE`].
    nodes: Vec<u32>,
    cap: Cap,
}

impl Solutions {
    /// All are forgotten whenever they take more than `cap` bytes.
    pub fn new(cap: usize) -> Self {
        let (roots, children, nodes) = Default::default();
        Self { roots, children, nodes, cap: Cap::new(cap.min(u32::MAX as usize)) }
    }

    fn is_full(&mut self) -> bool {
        self.cap.is_passed(96 * self.roots.len() + 48 * self.children.len() + 8 * self.nodes.len())
    }
}

pub(super) struct Search<'a> {
    pub probe: &'a dyn Probe,
    pub tables: &'a Tables<'a>,
    /// A longer list belongs to a hub.
    pub hub: usize,
    /// The list of a variable that no edge leads to.
    pub universe: &'a [u32],
    pub fuel: Fuel,
    pub values: [u32; 64],
    pub known: &'a mut Solutions,
}

/// Sets of variables, each with a value that none of them may take.
type Bans<'b> = &'b [(u64, u32)];

impl Search<'_> {
    /// Whether the motif occurs at `x`; nothing if the fuel runs out.
    pub fn occurs_at(&mut self, x: u32) -> Option<bool> {
        if self.known.is_full() {
            (self.known.roots, self.known.children, self.known.nodes) = Default::default();
        }
        self.values[0] = x;
        let all = u64::MAX >> (64 - self.tables.variables.len());
        let found = self.extend(1, all - 1, &[], false);
        (!self.fuel.is_gone()).then_some(found)
    }

    /// Whether `value` for variable `v` agrees with the `bound` variables and the bans.
    #[inline]
    fn fits(&self, v: usize, value: u32, bound: u64, known: u64, bans: Bans<'_>) -> bool {
        self.probe.fits(v, value, Bound { values: &self.values, mask: bound }, known)
            && bans.iter().all(|ban| ban.1 != value || ban.0 >> v & 1 == 0)
    }

    /// Finds values for the `open` variables. Only the `bound` ones constrain them.
    fn extend(&mut self, bound: u64, open: u64, bans: Bans<'_>, may_recall: bool) -> bool {
        let best = self.probe.shortest(open, Bound { values: &self.values, mask: bound });
        let anywhere = Way { list: self.universe, from: 0, to: open.trailing_zeros() as usize };
        let Way { list, from, to: v } = best.unwrap_or(anywhere);
        if (best.is_none() || list.len() > self.hub) && may_recall && !self.known.is_full() {
            return self.recall(bound, open, bans);
        }
        let only_edge =
            self.tables.variables[v].edges.iter().filter(|edge| edge.0 == from).count() == 1;
        for &value in list {
            if !self.fuel.spend(TRY) {
                break;
            }
            if self.fits(v, value, bound, u64::from(only_edge) << from, bans) {
                self.values[v] = value;
                if open == 1 << v || self.extend(bound | 1 << v, open & !(1 << v), bans, true) {
                    return true;
                }
            }
        }
        false
    }

    /// The same as [`Search::extend`], from the representative solutions.
    fn recall(&mut self, bound: u64, open: u64, bans: Bans<'_>) -> bool {
        let mut hubs = 0;
        for v in ones(open) {
            let Conditions { edges, non_edges, .. } = &self.tables.variables[v as usize];
            let non_edges = non_edges.iter().filter(|edge| bound >> edge.0 & 1 == 1);
            let of_hubs =
                non_edges.filter(|(u, edges)| edges.items(self.values[*u]).len() > self.hub);
            hubs = edges.iter().chain(of_hubs).fold(hubs, |hubs, edge| hubs | bound & 1 << edge.0);
        }
        let mut key = [0; 68];
        key[..4].copy_from_slice(&[
            open as u32,
            (open >> 32) as u32,
            hubs as u32,
            (hubs >> 32) as u32,
        ]);
        key[4..]
            .iter_mut()
            .zip(ones(hubs))
            .for_each(|(word, hub)| *word = self.values[hub as usize]);
        let key = &key[..4 + hubs.count_ones() as usize];

        let (mut avoided, root) = (Vec::new(), self.known.roots.get(key).copied());
        let Some(mut node) = root.or_else(|| self.solve(hubs, open, &avoided)) else {
            return false;
        };
        if root.is_none() {
            self.known.roots.insert(key.into(), node);
        }
        while self.fuel.spend(4 * TRY * open.count_ones() as usize) && node != NONE {
            let entries = || ones(open).map(|v| v as usize).zip(node as usize..);
            let fits =
                |v: usize, at: usize| self.fits(v, self.known.nodes[at], bound & !hubs, 0, bans);
            // A value of large degree is in the way most often, so its child is shared most.
            let degree = |&(v, at): &(usize, usize)| {
                let edges = self.tables.variables[v].edges.first();
                edges.map(|(_, edges)| edges.reversed().items(self.known.nodes[at]).len())
            };
            let Some((_, at)) = entries().filter(|&(v, at)| !fits(v, at)).max_by_key(degree) else {
                entries().for_each(|(v, at)| self.values[v] = self.known.nodes[at]);
                return true;
            };
            let unfit =
                entries().filter(|&(v, _)| !fits(v, at)).fold(0, |all, (v, _)| all | 1 << v);
            avoided.push((unfit, self.known.nodes[at]));
            let found = self.known.children.get(&(at, unfit)).copied();
            let Some(child) = found.or_else(|| self.solve(hubs, open, &avoided)) else { break };
            if found.is_none() {
                self.known.children.insert((at, unfit), child);
            }
            node = child;
        }
        false
    }

    /// A new node; nothing if the fuel runs out.
    fn solve(&mut self, hubs: u64, open: u64, avoided: Bans<'_>) -> Option<u32> {
        let (found, node) =
            (self.extend(hubs, open, avoided, false), self.known.nodes.len() as u32);
        self.known.nodes.extend(ones(open).filter(|_| found).map(|v| self.values[v as usize]));
        self.fuel.spend(16 * TRY).then_some(if found { node } else { NONE })
    }
}
