//! The representative solutions of what hangs on hubs alone.

use fo_check_base::memory::Cap;
use fo_check_base::{NONE, ones};
use rustc_hash::FxHashMap;

use super::atoms::{Goal, Search, Spent, TRY};
use crate::join::{Assignment, Mask, has};

/// Trees of representative solutions.
pub(super) struct Solutions {
    /// The root for some open variables, and the hubs that they hang on.
    roots: FxHashMap<Box<[u32]>, u32>,
    /// By the place in `nodes` of the value to avoid, and the variables that must avoid it.
    children: FxHashMap<(usize, Mask), u32>,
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
        let mut avoided = Vec::new();
        let mut node = match search.known.roots.get(key) {
            Some(&root) => root,
            None => {
                let root = Self { given: hubs, bans: &[], ..*self }.add_node(search, values)?;
                *search.known.roots.entry(key.into()).or_insert(root)
            }
        };
        while node != NONE {
            search.spend(4 * TRY * open.count_ones() as usize)?;
            let (nodes, others) = (&search.known.nodes, self.given & !hubs);
            let entries = || ones(open).map(|variable| variable as u8).zip(node as usize..);
            entries().for_each(|(variable, at)| values.set(variable, nodes[at]));
            let unfit = self.unfit(values, others, open);
            // A value of large degree is in the way most often, so its child is shared most.
            let in_the_way = entries().filter(|&(variable, _)| has(unfit, variable));
            let Some((_, at)) =
                in_the_way.max_by_key(|&(variable, _)| self.degree(values, variable))
            else {
                return Ok(true);
            };
            let value = nodes[at];
            ones(open).for_each(|variable| values.set(variable as u8, value));
            let unfit = self.unfit(values, others, open);
            avoided.push((unfit, value));
            node = match search.known.children.get(&(at, unfit)) {
                Some(&child) => child,
                None => {
                    let child = Goal::<WORDS> { given: hubs, bans: &avoided, ..*self }
                        .add_node(search, values)?;
                    *search.known.children.entry((at, unfit)).or_insert(child)
                }
            };
        }
        Ok(false)
    }

    /// The given variables that the wanted ones are joined to, or are kept from a long list of.
    fn hubs(&self, values: &Assignment) -> Mask {
        let ties = self.literals.iter().filter(|literal| literal.variables & self.wanted != 0);
        let binding = ties.filter(|literal| {
            literal
                .list(values, self.given)
                .is_some_and(|(_, list)| literal.holds || list.len() > self.hub)
        });
        binding.fold(0, |hubs, literal| hubs | literal.variables & self.given)
    }

    /// Those of the `open` variables whose values are banned, or disagree with one of the `others`.
    fn unfit(&self, values: &Assignment, others: Mask, open: Mask) -> Mask {
        let banned =
            ones(open).filter(|&variable| !self.allows(variable as u8, values.get(variable as u8)));
        let ties = self
            .literals
            .iter()
            .filter(|literal| literal.variables & others != 0 && literal.variables & open != 0);
        let failed =
            ties.filter(|literal| !literal.passes(values)).map(|literal| literal.variables & open);
        banned.map(|variable| 1 << variable).chain(failed).fold(0, |all, variable| all | variable)
    }

    /// The length of one of the variable's own lists.
    fn degree(&self, values: &Assignment, variable: u8) -> Option<usize> {
        let mut holding = self.literals.iter().filter(|literal| literal.holds);
        holding.find_map(|literal| literal.list(values, 1 << variable)).map(|(_, list)| list.len())
    }

    fn add_node(&self, search: &mut Search<'_>, values: &mut Assignment) -> Result<u32, Spent> {
        let found = self.find(search, values, self.start())?;
        let node = search.known.nodes.len() as u32;
        search
            .known
            .nodes
            .extend(ones(self.wanted).filter(|_| found).map(|variable| values.get(variable as u8)));
        search.spend(16 * TRY).map(|()| if found { node } else { NONE })
    }
}
