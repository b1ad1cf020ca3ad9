//! A decomposed piece of the structure, from which the letters are read.

use std::sync::Arc;

use fo_check_base::{Edges, Fuel, Lists, Pairs, ones};

use super::letter::told;
use super::spans::Spans;
use super::{Mark, Reading};
use crate::decompose::Forest;

pub(super) struct Piece {
    pub forest: Arc<Forest>,
    /// The structure's element at each node.
    pub elements: Vec<u32>,
    /// Each node's distance from the elements that the piece was grown around. Empty if the piece
    /// is the whole structure.
    depths: Vec<u32>,
    distances: Vec<Spans>,
    /// For each relation and direction, the slots that each node's element leads to. The second is
    /// empty if the relation is symmetric.
    neighbours: Vec<[Vec<u32>; 2]>,
}

impl Piece {
    /// It is meaningless if the fuel runs out.
    pub fn new(
        reading: &Reading,
        forest: Arc<Forest>,
        (elements, depths): (Vec<u32>, Vec<u32>),
        fuel: &mut Fuel,
    ) -> Self {
        let each = reading.distances.iter();
        let distances =
            each.map(|(graph, most)| Spans::new(&forest, &elements, graph, *most, fuel));
        let related = |edges: Edges<'_>, is_looped: bool| {
            Vec::from_iter((0..forest.bags()).zip(&elements).map(|(node, &element)| {
                let mut slots = u32::from(is_looped && edges.has(element, element));
                for (slot, &other) in (1..).zip(forest.later.of(node)) {
                    slots |= u32::from(edges.has(element, elements[other as usize])) << slot;
                }
                slots
            }))
        };
        let neighbours = reading.edges.iter().map(|pairs| {
            let backward = (!pairs.is_symmetric()).then(|| related(pairs.backward(), pairs.looped));
            [related(pairs.forward(), pairs.looped), backward.unwrap_or_default()]
        });
        Self {
            distances: distances.collect(),
            neighbours: neighbours.collect(),
            forest,
            elements,
            depths,
        }
    }

    /// Whether a relation leads from a node to itself or to a later one of its bag, and whether back.
    fn related(&self, pairs: &Pairs, relation: usize, earlier: u32, later: u32) -> [bool; 2] {
        if earlier >= self.forest.bags() {
            let [a, b] = [earlier, later].map(|node| self.elements[node as usize]);
            return [pairs.forward().has(a, b), pairs.forward().has(b, a)];
        }
        let slot = self.forest.later.of(earlier).iter().filter(|&&other| other <= later).count();
        self.own(relation, earlier).map(|slots| slots >> slot & 1 == 1)
    }

    /// The slots that a node's element leads to, and those that lead to it.
    #[inline]
    fn own(&self, relation: usize, node: u32) -> [u32; 2] {
        let [forward, backward] = &self.neighbours[relation];
        [forward[node as usize], *backward.get(node as usize).unwrap_or(&forward[node as usize])]
    }

    /// Writes a node's letter, and gives the steps taken. `incidence` has, for each table, the rows
    /// that each element is in. A node without a parent keeps its slots as they are.
    pub fn spell(
        &self,
        reading: &Reading,
        incidence: &[Lists],
        node: u32,
        words: &mut Vec<u32>,
    ) -> usize {
        let (forest, element) = (&*self.forest, self.elements[node as usize]);
        let later = forest.later.of(node);
        let (kept, above) = match forest.parent(node) {
            Some(parent) => {
                let (above, mut next) = (forest.later.of(parent), 1);
                let shared = above.iter().map(|other| {
                    let is_shared = later.get(next) == Some(other);
                    next += usize::from(is_shared);
                    is_shared
                });
                (mask(shared) << 1 | 1, 1 + above.len())
            }
            None => ((1 << later.len()) - 1, later.len()),
        };
        words.clear();
        words.extend([kept, if self.distances.is_empty() { 0 } else { above as u32 }]);
        words.resize(2 + reading.marks.len(), 0);
        let mut joined = 1;
        for (relation, pairs) in reading.edges.iter().enumerate() {
            let ([forward, backward], told) = (self.own(relation, node), told(later.len()));
            joined |= forward | backward;
            if told == 1 {
                words.extend([forward, backward]);
                continue;
            }
            let (from, back) = (words.len(), words.len() + told);
            words.resize(back + told, 0);
            (words[from], words[back]) = (forward, backward);
            for (j, &b) in (1..).zip(later) {
                for (i, &a) in (1..j + usize::from(pairs.looped)).zip(later) {
                    let [onward, again] = self.related(pairs, relation, a, b).map(u32::from);
                    words[from + i] |= onward << j;
                    words[back + j] |= onward << i;
                    words[from + j] |= again << i;
                    words[back + i] |= again << j;
                }
            }
        }
        for (mark, word) in reading.marks.iter().zip(&mut words[2..]) {
            for slot in ones(joined.into()) {
                let node = if slot == 0 { node } else { later[slot as usize - 1] } as usize;
                let has = match *mark {
                    Mark::In(ref set) => set.has(self.elements[node]),
                    Mark::Within(most) => self.depths.get(node).is_none_or(|&it| it <= most),
                };
                *word |= u32::from(has) << slot;
            }
        }
        for spans in &self.distances {
            words.extend_from_slice(spans.of(node));
            for slot in ones(u64::from(!kept & ((1 << above) - 1))) {
                let new = forest.later.of(later[0])[slot as usize - 1];
                words.extend(later.iter().map(|&old| spans.between(forest, old, new)));
            }
        }
        let mut steps = 2 * words.len() + 4 * later.len();
        for (table, incidence) in reading.tables.iter().zip(incidence) {
            let bag = || std::iter::once(&node).chain(later).map(|&it| self.elements[it as usize]);
            let in_bag = |&row: &u32| -> Option<Vec<u32>> {
                let slot = |&cell: &u32| Some(bag().position(|other| other == cell)? as u32);
                table.rows.row(row as usize).iter().map(slot).collect()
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
