//! Loops for a pattern of edges, non-edges and inequalities, where there are hubs or several parts.
//!
//! Generated loops bind variables in a fixed order, and so may walk a hub's list once for each of
//! its neighbours. These loops always extend from the shortest list. If even that is long, what is
//! left of the pattern hangs on hubs alone, and its solutions are remembered for that tuple of
//! hubs. A part that hangs on nothing is the case of the empty tuple, and its list is every
//! element.
//!
//! The other variables can only rule solutions out, and being no hubs they rule out few values. So
//! a few solutions are *representative*. They form a tree that grows on demand: each node holds one
//! solution, and each child holds one in which some variables also avoid one of its values.

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Literal, Mark};
use crate::fuel::Fuel;
use crate::graph::NONE;
use crate::loops::Edges;
use crate::set::{Set, ones};
use crate::structure::memory::Cap;

/// What one value tried is charged, in steps of a generated loop.
const STEP: usize = 3;

/// A pattern's variables, the stage's own first.
pub(crate) struct Pattern<'a> {
    variables: Vec<Variable<'a>>,
    /// A longer list belongs to a hub.
    hub: usize,
    /// Every element, if the pattern has several parts.
    universe: Vec<u32>,
}

/// A variable's literals. Each edge leads from another variable to this one.
#[derive(Default, Clone)]
struct Variable<'a> {
    marks: Vec<(&'a Set, bool)>,
    edges: Vec<(usize, Edges<'a>)>,
    non_edges: Vec<(usize, Edges<'a>)>,
    unequal: u64,
}

impl<'a> Pattern<'a> {
    /// The automaton's formula, if it is a pattern. In a clique, generated loops already extend
    /// from the shortest list.
    pub fn of(automaton: &Automaton<'a>, elements: usize, hub: usize) -> Option<Self> {
        let parts = (automaton.parts)();
        let (bound, literals) = parts.pattern()?;
        let mut variables = vec![Variable::default(); bound + 1];
        for &literal in literals {
            match literal {
                Literal::Mark(mark, a, value) => {
                    // The other marks only keep variables off the edge of a piece.
                    if let Mark::In(set) = automaton.marks[mark] {
                        variables[usize::from(a)].marks.push((set, value));
                    }
                }
                Literal::Edge(pairs, a, b, value) => {
                    let edges = automaton.edges[pairs].forward();
                    for (from, to, edges) in [(a, b, edges), (b, a, edges.reversed())] {
                        let to = &mut variables[usize::from(to)];
                        if value { &mut to.edges } else { &mut to.non_edges }
                            .push((from.into(), edges));
                    }
                }
                Literal::Equal(_, _, true) => return None,
                Literal::Equal(a, b, false) => {
                    variables[usize::from(a)].unequal |= 1 << b;
                    variables[usize::from(b)].unequal |= 1 << a;
                }
            }
        }
        let joined = |v: usize, earlier: usize| variables[v].edges.iter().any(|e| e.0 == earlier);
        let connected = (1..=bound).all(|v| (0..v).any(|earlier| joined(v, earlier)));
        let clique = (1..=bound).all(|v| (0..v).all(|earlier| joined(v, earlier)));
        let universe = if connected { Vec::new() } else { (0..elements as u32).collect() };
        (!clique && variables[0].marks.is_empty()).then_some(Self { variables, hub, universe })
    }

    pub fn is_connected(&self) -> bool {
        self.universe.is_empty()
    }
}

/// One thread's search, with the solutions that it remembers.
pub(crate) struct Matcher<'a> {
    pattern: &'a Pattern<'a>,
    pub fuel: Fuel,
    values: [u32; 64],
    /// The root for some open variables, and the hubs that they hang on.
    roots: FxHashMap<Box<[u32]>, u32>,
    /// By the place in `nodes` of the value to avoid, and the variables that must avoid it.
    children: FxHashMap<(usize, u64), u32>,
    /// A node is a value for each open variable. If there is no solution, it is [`NONE`].
    nodes: Vec<u32>,
    cap: Cap,
}

/// Sets of variables, each with a value that none of them may take.
type Bans<'b> = &'b [(u64, u32)];

impl<'a> Matcher<'a> {
    /// A search that forgets all it knows whenever that takes more than `cap` bytes.
    pub fn new(pattern: &'a Pattern<'a>, fuel: Fuel, cap: usize) -> Self {
        Self {
            pattern,
            fuel,
            values: [0; 64],
            roots: FxHashMap::default(),
            children: FxHashMap::default(),
            nodes: Vec::new(),
            cap: Cap::new(cap.min(u32::MAX as usize)),
        }
    }

    /// Whether the pattern occurs at `x`; nothing if the fuel runs out.
    pub fn occurs_at(&mut self, x: u32) -> Option<bool> {
        if self.is_full() {
            (self.roots, self.children, self.nodes) = Default::default();
        }
        self.values[0] = x;
        let all = u64::MAX >> (64 - self.pattern.variables.len());
        let found = self.extend(1, all - 1, &[], false);
        (!self.fuel.is_gone()).then_some(found)
    }

    fn is_full(&mut self) -> bool {
        self.cap.is_passed(96 * self.roots.len() + 48 * self.children.len() + 8 * self.nodes.len())
    }

    /// Whether `value` for variable `v` agrees with the `bound` variables and the bans.
    #[inline]
    fn fits(&self, v: usize, value: u32, bound: u64, known: u64, bans: Bans<'_>) -> bool {
        let Variable { marks, edges, non_edges, unequal } = &self.pattern.variables[v];
        let has = |&(other, edges): &(usize, Edges<'_>)| edges.has(self.values[other], value);
        ones(unequal & bound).all(|other| self.values[other as usize] != value)
            && marks.iter().all(|&(set, wanted)| set.has(value) == wanted)
            && edges.iter().all(|edge| (bound & !known) >> edge.0 & 1 == 0 || has(edge))
            && non_edges.iter().all(|edge| bound >> edge.0 & 1 == 0 || !has(edge))
            && bans.iter().all(|ban| ban.1 != value || ban.0 >> v & 1 == 0)
    }

    /// Finds values for the `open` variables. Only the `bound` ones constrain them.
    fn extend(&mut self, bound: u64, open: u64, bans: Bans<'_>, may_recall: bool) -> bool {
        let (pattern, mut best) = (self.pattern, None::<(&[u32], usize, usize)>);
        for v in ones(open).map(|v| v as usize) {
            for &(from, edges) in
                pattern.variables[v].edges.iter().filter(|e| bound >> e.0 & 1 == 1)
            {
                let list = edges.items(self.values[from]);
                if best.is_none_or(|best| list.len() < best.0.len()) {
                    best = Some((list, from, v));
                }
            }
        }
        let (list, from, v) =
            best.unwrap_or((&pattern.universe, 0, open.trailing_zeros() as usize));
        if (best.is_none() || list.len() > pattern.hub) && may_recall && !self.is_full() {
            return self.recall(bound, open, bans);
        }
        let only_edge =
            pattern.variables[v].edges.iter().filter(|edge| edge.0 == from).count() == 1;
        for &value in list {
            if !self.fuel.spend(STEP) {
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

    /// The same as [`Matcher::extend`], from the representative solutions.
    fn recall(&mut self, bound: u64, open: u64, bans: Bans<'_>) -> bool {
        let mut hubs = 0;
        for v in ones(open) {
            let Variable { edges, non_edges, .. } = &self.pattern.variables[v as usize];
            let non_edges = non_edges.iter().filter(|edge| bound >> edge.0 & 1 == 1);
            let of_hubs = non_edges
                .filter(|(u, edges)| edges.items(self.values[*u]).len() > self.pattern.hub);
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

        let (mut avoided, root) = (Vec::new(), self.roots.get(key).copied());
        let Some(mut node) = root.or_else(|| self.solve(hubs, open, &avoided)) else {
            return false;
        };
        if root.is_none() {
            self.roots.insert(key.into(), node);
        }
        while self.fuel.spend(4 * STEP * open.count_ones() as usize) && node != NONE {
            let entries = || ones(open).map(|v| v as usize).zip(node as usize..);
            let fits = |v: usize, at: usize| self.fits(v, self.nodes[at], bound & !hubs, 0, bans);
            // A value of large degree is in the way most often, so its child is shared most.
            let degree = |&(v, at): &(usize, usize)| {
                let edges = self.pattern.variables[v].edges.first();
                edges.map(|(_, edges)| edges.reversed().items(self.nodes[at]).len())
            };
            let Some((_, at)) = entries().filter(|&(v, at)| !fits(v, at)).max_by_key(degree) else {
                entries().for_each(|(v, at)| self.values[v] = self.nodes[at]);
                return true;
            };
            let unfit =
                entries().filter(|&(v, _)| !fits(v, at)).fold(0, |all, (v, _)| all | 1 << v);
            avoided.push((unfit, self.nodes[at]));
            let known = self.children.get(&(at, unfit)).copied();
            let Some(child) = known.or_else(|| self.solve(hubs, open, &avoided)) else { break };
            if known.is_none() {
                self.children.insert((at, unfit), child);
            }
            node = child;
        }
        false
    }

    /// A new node; nothing if the fuel runs out.
    fn solve(&mut self, hubs: u64, open: u64, avoided: Bans<'_>) -> Option<u32> {
        let (found, node) = (self.extend(hubs, open, avoided, false), self.nodes.len() as u32);
        self.nodes.extend(ones(open).filter(|_| found).map(|v| self.values[v as usize]));
        self.fuel.spend(16 * STEP).then_some(if found { node } else { NONE })
    }
}
