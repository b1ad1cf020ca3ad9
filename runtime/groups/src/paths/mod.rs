//! The paths along some steps, which may have parameters.

mod arcs;
mod avoiding;
mod blocks;
mod dominators;
mod strong;

use std::collections::VecDeque;
use std::sync::OnceLock;

use fo_check_base::{Frame, Lists, Result, Set};
use hashbrown::HashSet;

use crate::Recent;
use arcs::Arcs;
pub use arcs::Route;
pub use avoiding::Avoiding;
use strong::Strong;

/// Is told the work of each search, and may end them.
pub type Meter<'a> = &'a dyn Fn(usize) -> Result<()>;

/// All that a strong component leads to, or comes from, is kept once a batch asks so often about it.
const POPULAR: usize = 32;

pub struct Paths {
    arcs: Arcs,
    /// Each is made when it is first needed.
    components: OnceLock<Vec<u32>>,
    members: OnceLock<Lists>,
    lists: [OnceLock<Lists>; 2],
    /// Boxed, as `malloc` is slower from a kilobyte on, and a small check notices that.
    strong: OnceLock<Box<Strong>>,
    /// By a strong component, and whether the search from it went backward.
    closures: Recent<(u32, bool), HashSet<u32>>,
}

impl Paths {
    pub fn new(routes: &[Route], elements: usize) -> Result<Self> {
        let (arcs, (components, members, lists, strong)) =
            (Arcs::new(routes, elements)?, Default::default());
        Ok(Self { closures: Recent::new(16 * arcs.len), arcs, components, members, lists, strong })
    }

    /// Its nodes and arcs.
    pub fn size(&self) -> usize {
        self.arcs.len + self.arcs.ends[0].len()
    }

    fn lists(&self, backward: bool) -> &Lists {
        let group = || Lists::group(self.arcs.len, || self.arcs.pairs(backward));
        self.lists[usize::from(backward)].get_or_init(group)
    }

    fn strong(&self) -> &Strong {
        self.strong.get_or_init(|| {
            Box::new(Strong::new(self.lists(false), |node| self.arcs.closes_cycles(node)))
        })
    }

    /// The least node that each is connected to, by union-find.
    fn components(&self) -> &[u32] {
        self.components.get_or_init(|| {
            let mut above = Vec::from_iter(0..self.arcs.len as u32);
            for (a, b) in self.arcs.pairs(false) {
                let [a, b] = [a, b].map(|mut node| {
                    while above[node as usize] != node {
                        above[node as usize] = above[above[node as usize] as usize];
                        node = above[node as usize];
                    }
                    node
                });
                above[a.max(b) as usize] = a.min(b);
            }
            (0..above.len()).for_each(|node| above[node] = above[above[node] as usize]);
            above
        })
    }

    /// A number that two elements share just if they are connected.
    #[inline]
    pub fn component(&self, parameters: &[u32], element: u32) -> i64 {
        let alone = self.arcs.len as i64 + i64::from(element);
        self.arcs
            .node(parameters, element)
            .map_or(alone, |node| self.components()[node as usize].into())
    }

    /// A number that two different elements share just if each reaches the other. There are no parameters.
    pub fn strong_component(&self, element: u32) -> i64 {
        self.strong().component[element as usize].into()
    }

    /// The first `most` elements that are connected to one.
    pub fn connected(&self, parameters: &[u32], element: u32, most: usize) -> Vec<u32> {
        let Some(node) = self.arcs.node(parameters, element) else { return vec![element] };
        let pairs = || self.components().iter().copied().zip(0..);
        let members = self.members.get_or_init(|| Lists::group(self.arcs.len, pairs));
        let members = members.of(self.components()[node as usize]).iter();
        members.map_while(|&it| self.arcs.element(it)).take(most).collect()
    }

    /// The first `most` elements that paths lead to from one, or lead from to it.
    pub fn reached(
        &self,
        parameters: &[u32],
        element: u32,
        backward: bool,
        most: usize,
    ) -> Vec<u32> {
        let Some(start) = self.arcs.node(parameters, element) else { return Vec::new() };
        let returns = !self.arcs.has_false_loops() || self.strong().is_on_cycle(start);
        let nodes =
            search(self.lists(backward), start, |_| true).filter(|&it| returns || it != start);
        nodes.filter_map(|it| self.arcs.element(it)).take(most).collect()
    }

    /// All that paths lead to from some of so many elements, or lead from to them. There are no parameters.
    pub fn spread(&self, from: &Set, backward: bool, elements: usize) -> Set {
        let (lists, mut found) = (self.lists(backward), Set::none(self.arcs.len));
        let mut waiting = from.to_vec();
        if self.arcs.has_false_loops() {
            // A start that is on no cycle counts only if an arc leads into its strong component.
            let (strong, mut seen) = (self.strong(), Set::of(self.arcs.len, from.iter()));
            let (of, mut entered) =
                (|node: u32| strong.component[node as usize], Set::none(self.arcs.len));
            while let Some(node) = waiting.pop() {
                for &next in lists.of(node) {
                    if of(next) != of(node) || strong.is_on_cycle(next) {
                        entered.insert(of(next));
                    }
                    waiting.extend(seen.insert(next).then_some(next));
                }
            }
            return Set::of(elements, (0..elements as u32).filter(|&it| entered.has(of(it))));
        }
        waiting.reserve(self.arcs.len.min(64));
        while let Some(node) = waiting.pop() {
            waiting.extend(lists.of(node).iter().filter(|&&next| found.insert(next)));
        }
        Set::of(elements, found.iter().filter_map(|node| self.arcs.element(node)))
    }

    /// For each assignment, whether a path leads from one variable's value to the other's.
    pub fn reaches(
        &self,
        frame: &Frame,
        parameters: &[u32],
        ends: [u32; 2],
        meter: Meter<'_>,
    ) -> Result<Vec<bool>> {
        let (strong, mut open, values) = (self.strong(), Vec::new(), &mut Vec::new());
        let mut settle = |at: usize| {
            let parameters = frame.read(at, parameters, values);
            let [from, to] = ends.map(|end| self.arcs.node(parameters, frame.column(end)[at]));
            let ends = [from?, to?].map(|node| strong.component[node as usize]);
            let known = strong.settled(ends[0], ends[1]);
            open.extend(known.is_none().then_some((ends, at)));
            known
        };
        let mut found = Vec::from_iter((0..frame.len).map(|at| settle(at) == Some(true)));
        let backward = from_fewer(&mut open);
        for same in open.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let (key, mut closure) = ((same[0].0[0], backward), None);
            if same.len() >= POPULAR || backward {
                closure = self.closures.get(&key);
                if closure.is_none() {
                    let all = HashSet::from_iter(search(strong.arcs(backward), key.0, |_| true));
                    let size = all.len();
                    meter(size)?;
                    closure = Some(self.closures.add(key, all, size + 16));
                }
            }
            let targets = Vec::from_iter(same.iter().map(|it| it.0[1]));
            let answers = match closure {
                Some(closure) => targets.iter().map(|it| closure.contains(it)).collect(),
                None => strong.search(key.0, &targets, meter)?,
            };
            same.iter().zip(answers).for_each(|(question, answer)| found[question.1] = answer);
        }
        Ok(found)
    }
}

/// Sorts questions by their starts. If they have far fewer goals than starts, it first turns each round, and says so.
fn from_fewer(questions: &mut [([u32; 2], usize)]) -> bool {
    let [starts, goals] =
        [0, 1].map(|side| HashSet::<u32>::from_iter(questions.iter().map(|it| it.0[side])).len());
    let backward = POPULAR * goals <= starts;
    questions.iter_mut().filter(|_| backward).for_each(|question| question.0.reverse());
    questions.sort_unstable();
    backward
}

/// The nodes that one arc or more lead to from `start`, nearest first. It goes on only from those that are `open`.
fn search(lists: &Lists, start: u32, is_open: impl Fn(u32) -> bool) -> impl Iterator<Item = u32> {
    let (mut waiting, mut seen) = (VecDeque::from([lists.of(start)]), HashSet::new());
    std::iter::from_fn(move || {
        loop {
            let Some(&node) = waiting.front_mut()?.split_off_first() else {
                waiting.pop_front();
                continue;
            };
            if seen.insert(node) {
                waiting.extend(is_open(node).then(|| lists.of(node)));
                return Some(node);
            }
        }
    })
}
