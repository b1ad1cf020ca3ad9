//! The letter that the automaton reads at a bag: all that it may know of the element forgotten.
//!
//! Slot 0 is that element, and the other slots follow in order of elimination. The parent's bag is
//! ordered likewise, so one mask tells where all slots move.

use fo_check_base::{Lists, NONE, ones};

use super::{Mark, Reading};
use crate::decompose::Forest;

/// The words of a letter are: the mask of the parent's slots that this bag fills; a word for each
/// 32 marks; two masks for each binary relation; for each graph a matrix of distances from this
/// bag to the parent's, after the size of the latter; for each table a length and that many slots.
pub struct Letter<'a> {
    pub(super) number: u32,
    pub(super) words: &'a [u32],
    pub(super) reading: &'a Reading,
}

impl Letter<'_> {
    pub(super) fn number(&self) -> u32 {
        self.number
    }

    pub(super) fn kept(&self) -> u32 {
        self.words[0]
    }

    /// Where a slot other than 0 goes in the parent's bag.
    pub(super) fn moved(&self, slot: u32) -> u32 {
        ones(u64::from(self.kept())).nth(slot as usize - 1).unwrap_or(NONE)
    }

    pub(super) fn mark(&self, mark: usize) -> bool {
        self.words[1 + mark / 32] >> (mark % 32) & 1 == 1
    }

    /// The slots that slot 0 leads to in relation `mask / 2`, backwards if `mask` is odd.
    pub(super) fn neighbours(&self, mask: usize) -> u32 {
        self.words[1 + self.reading.marks.len().div_ceil(32) + mask]
    }

    fn after_edges(&self) -> &[u32] {
        &self.words[1 + self.reading.marks.len().div_ceil(32) + 2 * self.reading.edges.len()..]
    }

    /// The size of the parent's bag, if the automaton measures distances, and otherwise 0.
    pub(super) fn above(&self) -> usize {
        self.after_edges()[0] as usize
    }

    fn slots(&self) -> usize {
        1 + self.kept().count_ones() as usize
    }

    /// The distances from a slot to those of the parent's bag.
    pub(super) fn distances(&self, graph: usize, slot: usize) -> &[u32] {
        &self.after_edges()[1 + (graph * self.slots() + slot) * self.above()..][..self.above()]
    }

    /// The table's tuples that hold slot 0 and lie in the bag, one after another.
    pub(super) fn rows(&self, table: usize) -> &[u32] {
        let matrices = self.reading.distances.len() * self.slots() * self.above();
        let mut words = &self.after_edges()[1 + matrices..];
        for _ in 0..table {
            words = &words[1 + words[0] as usize..];
        }
        &words[1..][..words[0] as usize]
    }
}

/// A decomposed piece, from which letters are read.
pub(super) struct LetterBuilder<'a> {
    pub reading: &'a Reading,
    pub forest: &'a Forest,
    /// The structure's element at each node.
    pub elements: &'a [u32],
    /// Each node's distance from the elements that the piece was grown around.
    pub depths: &'a [u32],
    /// For each table, the rows that each element is in.
    pub incidence: &'a [Lists],
    pub distances: &'a [super::spans::Spans],
}

impl LetterBuilder<'_> {
    /// Writes the node's letter, and gives the steps taken.
    pub fn spell(&self, node: u32, words: &mut Vec<u32>) -> usize {
        let (later, element) = (self.forest.later.of(node), self.elements[node as usize]);
        let bag = || std::iter::once(node).chain(later.iter().copied());
        let above = || {
            later
                .first()
                .into_iter()
                .flat_map(|&p| std::iter::once(p).chain(self.forest.later.of(p).iter().copied()))
        };
        let mut shared = later.iter().peekable();
        words.clear();
        words.push(mask(above().map(|other| shared.next_if_eq(&&other).is_some())));
        for marks in self.reading.marks.chunks(32) {
            words.push(mask(marks.iter().map(|mark| match *mark {
                Mark::In(ref set) => set.has(element),
                Mark::Within(depth) => self.depths[node as usize] <= depth,
            })));
        }
        for pairs in &self.reading.edges {
            let related = |edges: fo_check_base::Edges<'_>| {
                mask(bag().map(|other| edges.has(element, self.elements[other as usize])))
            };
            let forward = related(pairs.forward());
            words.extend([
                forward,
                if pairs.is_symmetric() { forward } else { related(pairs.backward()) },
            ]);
        }
        words.push(if self.distances.is_empty() { 0 } else { above().count() as u32 });
        for spans in self.distances {
            let between = |a: u32, b: u32| spans.between(self.forest, a, b);
            words.extend(above().map(|to| {
                let through = |&slot: &u32| between(node, slot).saturating_add(between(slot, to));
                later.iter().map(through).fold(spans.beyond, u32::min)
            }));
            for &from in later {
                words.extend(above().map(|to| between(from, to)));
            }
        }
        let mut steps = 2 * words.len() + 4 * later.len();
        for (table, incidence) in self.reading.tables.iter().zip(self.incidence) {
            let slot = |&cell: &u32| bag().position(|other| self.elements[other as usize] == cell);
            let in_bag = |&row: &u32| -> Option<Vec<u32>> {
                table.rows.row(row as usize).iter().map(|cell| Some(slot(cell)? as u32)).collect()
            };
            let mut rows: Vec<Vec<u32>> = incidence.of(element).iter().filter_map(in_bag).collect();
            rows.sort_unstable();
            words.push(rows.iter().map(Vec::len).sum::<usize>() as u32);
            words.extend(rows.into_iter().flatten());
            steps += incidence.of(element).len() * (8 + later.len());
        }
        steps
    }
}

fn mask(bits: impl Iterator<Item = bool>) -> u32 {
    bits.enumerate().fold(0, |mask, (index, bit)| mask | u32::from(bit) << index)
}
