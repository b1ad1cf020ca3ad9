//! The representative solutions of what hangs on hubs alone.

use fo_check_base::memory::Cap;
use fo_check_base::{Fuel, NONE, ones};
use rustc_hash::FxHashMap;

use super::atoms::{Goal, Literal, Loaded, Search, Spent, TRY};
use super::floors::{Criterion, Floor};
use crate::join::{Assignment, End, Join, Mask, has};

/// Trees of representative solutions.
pub(super) struct Solutions {
    /// The root for some open variables, and the hubs that they hang on.
    roots: FxHashMap<Box<[u32]>, u32>,
    /// By the place in `nodes` of the value that is in the way, and why it is.
    children: FxHashMap<(usize, Cause), u32>,
    /// A node is a value for each open variable. If there is no solution, it is [`NONE`].
    nodes: Vec<u32>,
    cap: Cap,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cause {
    /// These variables must avoid it.
    Taken(Mask),
    TooLow(Criterion),
}

impl Solutions {
    /// All are forgotten whenever they take more than `cap` bytes.
    pub fn new(cap: usize) -> Self {
        let (roots, children, nodes) = Default::default();
        Self { roots, children, nodes, cap: Cap::new(cap.min(u32::MAX as usize)) }
    }

    pub fn is_full(&mut self) -> bool {
        self.cap.is_passed(96 * self.roots.len() + 48 * self.children.len() + 8 * self.nodes.len())
    }

    pub fn make_room(&mut self) {
        if self.is_full() {
            (self.roots, self.children, self.nodes) = Default::default();
        }
    }
}

impl<const WORDS: usize> Goal<'_, WORDS> {
    /// The same as [`Goal::find`], from the representative solutions.
    pub(super) fn recall(
        &self,
        search: &mut Search<'_>,
        values: &mut Assignment,
    ) -> Result<bool, Spent> {
        let (open, hubs) = (self.wanted, self.hubs(values));
        let mut key = [0; 68];
        key[..4].copy_from_slice(&[
            open as u32,
            (open >> 32) as u32,
            hubs as u32,
            (hubs >> 32) as u32,
        ]);
        key[4..].iter_mut().zip(ones(hubs)).for_each(|(word, hub)| *word = values.get(hub as u8));
        let key = &key[..4 + hubs.count_ones() as usize];
        let (mut avoided, mut floors) = (Vec::new(), Vec::new());
        let mut node = match search.known.roots.get(key) {
            Some(&root) => root,
            None => {
                let root = Self { given: hubs, bans: &[], floors: &[], ..*self }
                    .add_node(search, values, false)?;
                *search.known.roots.entry(key.into()).or_insert(root)
            }
        };
        while node != NONE {
            search.spend(4 * TRY * open.count_ones() as usize)?;
            let entries = || ones(open).map(|variable| variable as u8).zip(node as usize..);
            entries().for_each(|(variable, at)| values.set(variable, search.known.nodes[at]));
            let (others, fuel) = (self.given & !hubs, &mut search.fuel);
            let (at, cause) = if let Some(criterion) = self.too_low(fuel, values, others) {
                let rank = criterion.rank(self.literals, values.get(criterion.variable));
                floors.push(Floor { criterion, rank: rank.into() });
                let before = open & ((1 << criterion.variable) - 1);
                (node as usize + before.count_ones() as usize, Cause::TooLow(criterion))
            } else {
                let unfit = self.unfit(fuel, values, others);
                // A value of large degree is in the way most often, so its child is shared most.
                let in_the_way = entries().filter(|&(variable, _)| has(unfit, variable));
                let Some((variable, at)) =
                    in_the_way.max_by_key(|&(variable, _)| self.degree(values, variable))
                else {
                    return search.spend(0).map(|()| true);
                };
                let value = values.get(variable);
                ones(open).for_each(|variable| values.set(variable as u8, value));
                let unfit = self.unfit(fuel, values, others);
                avoided.push((unfit, value));
                (at, Cause::Taken(unfit))
            };
            search.spend(0)?;
            node = match search.known.children.get(&(at, cause)) {
                Some(&child) => child,
                None => {
                    // A search for the best raises its last floor, so it gets a copy.
                    let goal = Goal::<WORDS> {
                        given: hubs,
                        bans: &avoided,
                        floors: &floors.clone(),
                        ..*self
                    };
                    let child = goal.add_node(search, values, matches!(cause, Cause::TooLow(_)))?;
                    *search.known.children.entry((at, cause)).or_insert(child)
                }
            };
        }
        Ok(false)
    }

    /// The given variables that the wanted ones are joined to, or are kept from a long list of, or share
    /// a question with that has no extremes.
    fn hubs(&self, values: &Assignment) -> Mask {
        let ties = self.literals.iter().filter(|literal| literal.variables & self.wanted != 0);
        let binding = ties.filter(|literal| {
            matches!(literal.atom, Loaded::Ask(..)) && !literal.is_monotone
                || literal
                    .list(values, self.given)
                    .is_some_and(|(_, list)| literal.holds || list.len() > self.hub)
        });
        binding.fold(0, |hubs, literal| hubs | literal.variables & self.given)
    }

    /// By what a wanted variable ranks too low, for a floor or for one of the `others`.
    fn too_low(&self, fuel: &mut Fuel, values: &Assignment, others: Mask) -> Option<Criterion> {
        let is_below = |floor: &&Floor| {
            let variable = floor.criterion.variable;
            has(self.wanted, variable)
                && !floor.allows(self.literals, variable, values.get(variable))
        };
        self.floors.iter().find(is_below).map(|floor| floor.criterion).or_else(|| {
            let (at, failed) =
                self.ties(others).find(|(_, it)| it.is_monotone && !it.passes(fuel, values))?;
            Some(Criterion::new(
                self.literals,
                at,
                (failed.variables & self.wanted).trailing_zeros() as u8,
                values,
            ))
        })
    }

    /// The wanted variables whose values are banned, or disagree with one of the `others` but by an order.
    fn unfit(&self, fuel: &mut Fuel, values: &Assignment, others: Mask) -> Mask {
        let unranked = Self { floors: &[], ..*self };
        let banned = ones(self.wanted)
            .filter(|&variable| !unranked.allows(variable as u8, values.get(variable as u8)));
        let failed =
            self.ties(others).filter(|(_, it)| !it.is_monotone && !it.passes(fuel, values));
        let failed = failed.map(|(_, literal)| literal.variables & self.wanted);
        banned.map(|variable| 1 << variable).chain(failed).fold(0, |all, variable| all | variable)
    }

    fn ties(&self, others: Mask) -> impl Iterator<Item = (usize, &Literal<'_>)> {
        let all = self.literals.iter().enumerate();
        all.filter(move |(_, it)| it.variables & others != 0 && it.variables & self.wanted != 0)
    }

    /// The length of one of the variable's own lists.
    fn degree(&self, values: &Assignment, variable: u8) -> Option<usize> {
        let mut holding = self.literals.iter().filter(|literal| literal.holds);
        holding.find_map(|literal| literal.list(values, 1 << variable)).map(|(_, list)| list.len())
    }

    /// Keeps some solution, or the `best` by the last floor.
    fn add_node(
        &self,
        search: &mut Search<'_>,
        values: &mut Assignment,
        best: bool,
    ) -> Result<u32, Spent> {
        let mut kept = None;
        self.solve(search, values, self.start(), &mut |_, values, _| {
            let Some(Floor { criterion, rank }) = self.floors.last().filter(|_| best) else {
                kept = Some(values.of(self.wanted));
                return Ok(End::Enough);
            };
            let own = criterion.rank(self.literals, values.get(criterion.variable));
            if own > rank.get() {
                kept = Some(values.of(self.wanted));
                rank.set(own);
            }
            Ok(End::Done)
        })?;
        let found = kept.is_some();
        let node = search.known.nodes.len() as u32;
        search.known.nodes.extend(kept.into_iter().flatten());
        search.spend(16 * TRY).map(|()| if found { node } else { NONE })
    }
}
