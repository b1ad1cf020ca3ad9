//! The letter that the automaton reads at a bag: all that it may know of the element forgotten.
//!
//! Slot 0 is that element, and the other slots follow in order of elimination. The parent's bag is
//! ordered likewise, so one mask tells where all slots move.

use fo_check_base::{NONE, ones};

use super::Reading;

/// The words of a letter are:
/// - the mask of the parent's slots that this bag fills, and the size of the parent's bag if the
///   automaton measures distances
/// - a mask for each mark, of slot 0 and its neighbours
/// - for each binary relation, two masks for each of the slots that it tells of
/// - for each graph, the distances to the slots after 0: from slot 0, and then from each slot that
///   is new in the parent's bag
/// - for each table, a length and that many slots
pub struct Letter<'a> {
    pub(super) number: u32,
    pub(super) words: &'a [u32],
    pub(super) reading: &'a Reading,
}

/// The words before the marks.
const HEAD: usize = 2;

/// The slots whose neighbours a letter tells, in a bag with so many after slot 0. Small bags have few
/// states anyway, so there it is slot 0 alone.
pub(super) fn told(later: usize) -> usize {
    if later < 3 { 1 } else { 1 + later }
}

/// What a part reads of a letter. Marks and relations whose numbers differ by 32 share a bit.
#[derive(Clone, Copy, Default)]
pub struct Reads {
    pub(super) marks: u32,
    pub(super) relations: u32,
    /// Whether it reads those relations among all slots, and not only from slot 0.
    pub(super) bag: bool,
    pub(super) distances: bool,
    pub(super) tables: bool,
}

impl Reads {
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            marks: self.marks | other.marks,
            relations: self.relations | other.relations,
            bag: self.bag | other.bag,
            distances: self.distances | other.distances,
            tables: self.tables | other.tables,
        }
    }
}

impl Letter<'_> {
    pub(super) fn kept(&self) -> u32 {
        self.words[0]
    }

    /// The size of the parent's bag, if the automaton measures distances, and otherwise 0.
    pub(super) fn above(&self) -> usize {
        self.words[1] as usize
    }

    /// Where a slot other than 0 goes in the parent's bag.
    pub(super) fn moved(&self, slot: u32) -> u32 {
        ones(u64::from(self.kept())).nth(slot as usize - 1).unwrap_or(NONE)
    }

    /// The slots that have the mark, among slot 0 and those that a relation joins to it.
    pub(super) fn marked(&self, mark: usize) -> u32 {
        self.words[HEAD + mark]
    }

    /// The slots that a slot leads to in relation `mask / 2`, backwards if `mask` is odd.
    pub(super) fn neighbours(&self, mask: usize, slot: u32) -> Option<u32> {
        let (slot, told) = (slot as usize, self.told());
        (slot < told).then(|| self.words[self.after_marks() + mask * told + slot])
    }

    fn told(&self) -> usize {
        told(self.kept().count_ones() as usize)
    }

    /// The distances in one graph, in rows that each have one for every slot after 0.
    pub(super) fn distances(&self, graph: usize) -> &[u32] {
        &self.words[self.after_edges() + graph * self.matrix()..][..self.matrix()]
    }

    /// The table's tuples that hold slot 0 and lie in the bag, one after another.
    pub(super) fn rows(&self, table: usize) -> &[u32] {
        let mut words = &self.words[self.after_distances()..];
        for _ in 0..table {
            words = &words[1 + words[0] as usize..];
        }
        &words[1..][..words[0] as usize]
    }

    /// The words that tell two letters apart for a part that reads only so much.
    pub(super) fn cut(&self, reads: Reads) -> Vec<u32> {
        let (marks, edges, distances) =
            (self.after_marks(), self.after_edges(), self.after_distances());
        let read = |(at, &word): (usize, &u32)| match at {
            0 => word,
            _ if (HEAD..marks).contains(&at) => word * (reads.marks >> ((at - HEAD) % 32) & 1),
            _ if (marks..edges).contains(&at) => {
                let (mask, slot) = ((at - marks) / self.told(), (at - marks) % self.told());
                word * (reads.relations >> (mask / 2 % 32) & u32::from(reads.bag || slot == 0))
            }
            _ => word,
        };
        let is_read = |&(at, _): &(usize, &u32)| match at {
            _ if at == 1 || (edges..distances).contains(&at) => reads.distances,
            _ => at < edges || reads.tables,
        };
        self.words.iter().enumerate().filter(is_read).map(read).collect()
    }

    fn after_marks(&self) -> usize {
        HEAD + self.reading.marks.len()
    }

    fn after_edges(&self) -> usize {
        self.after_marks() + 2 * self.told() * self.reading.edges.len()
    }

    fn after_distances(&self) -> usize {
        self.after_edges() + self.reading.distances.len() * self.matrix()
    }

    fn matrix(&self) -> usize {
        let kept = self.kept().count_ones() as usize;
        kept * (1 + self.above().saturating_sub(kept))
    }
}
