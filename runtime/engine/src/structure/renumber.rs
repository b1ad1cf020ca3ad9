//! Takes relations whose elements are numbered as the data named them, and gives a breadth-first
//! numbering if theirs is poor.
//!
//! Rules walk from elements to their neighbours. Where neighbours have unrelated numbers, each step
//! misses the processor's cache, and a rule runs several times slower. A small model of that cache
//! judges both orders on a sample, so well-ordered data cost next to nothing here.

use fo_check_base::{Lists, memory};

use super::Tuples;

/// Fewer elements than this fit the cache in any order.
const FEWEST: usize = 1 << 15;

/// An order is poor if more than this share of the steps miss the model's cache.
const POOR: f64 = 0.4;

/// The search does not go on through an element with more neighbours. It would list them in their
/// old order, and so lose the order that they have among themselves.
const HUB: usize = 256;

const UNPLACED: u32 = u32::MAX;

/// A permutation of the elements, both ways round.
pub struct Renumbering {
    /// Each element's number in the data's own order.
    pub rank: Vec<u32>,
    /// The element of each rank.
    pub element: Vec<u32>,
}

/// The share of steps to a neighbour that miss a small direct-mapped cache, when runs of elements
/// are visited in order.
fn miss_rate(
    elements: usize,
    arcs: &[&Lists],
    rank: impl Fn(u32) -> u32,
    element: impl Fn(u32) -> u32,
) -> f64 {
    const RUNS: usize = 32;
    const RUN: usize = FEWEST / RUNS;
    const ELEMENTS_PER_LINE: u32 = 16;
    let (mut cache, mut steps, mut misses) = ([UNPLACED; 256], 0u64, 0u64);
    for from in (0..RUNS).flat_map(|run| (run * (elements / RUNS)..).take(RUN)) {
        let from = rank(from as u32);
        for &to in arcs.iter().flat_map(|lists| lists.of(from).iter().take(HUB)) {
            let line = element(to) / ELEMENTS_PER_LINE;
            steps += 1;
            misses += u64::from(std::mem::replace(&mut cache[line as usize % 256], line) != line);
        }
    }
    misses as f64 / steps.max(1) as f64
}

fn breadth_first(elements: usize, arcs: &[&Lists]) -> Renumbering {
    let mut new =
        Renumbering { rank: Vec::with_capacity(elements), element: vec![UNPLACED; elements] };
    let mut searched = 0;
    for root in 0..elements as u32 {
        new.place(root);
        while let Some(&from) = new.rank.get(searched) {
            searched += 1;
            let lists = arcs.iter().map(|lists| lists.of(from));
            lists.filter(|list| list.len() <= HUB).flatten().for_each(|&to| new.place(to));
        }
    }
    new
}

impl Renumbering {
    /// Renumbers the relations, if that pays and there is memory for it. Of their tuples, `wide` are rows of tables
    /// of which only some columns were read. Those take longer to renumber than few pairs gain.
    pub fn improve(elements: usize, relations: &mut [&mut Tuples], wide: usize) -> Option<Self> {
        let mut arcs: Vec<&Lists> = Vec::new();
        for relation in &*relations {
            if let Tuples::Pairs(pairs) = &**relation {
                arcs.push(&pairs.forward);
                arcs.extend((!pairs.is_symmetric()).then_some(&*pairs.backward));
            }
        }
        if elements < FEWEST || wide > 2 * arcs.iter().map(|lists| lists.total()).sum::<usize>() {
            return None;
        }
        let before = miss_rate(elements, &arcs, |element| element, |rank| rank);
        if before <= POOR {
            return None;
        }
        let largest = relations.iter().map(|tuples| tuples.bytes()).max().unwrap_or(0);
        memory::afford(8 * elements as u64 + 2 * largest, "renumbered relations").ok()?;
        let new = breadth_first(elements, &arcs);
        let after =
            miss_rate(elements, &arcs, |e| new.rank[e as usize], |r| new.element[r as usize]);
        if 2.0 * after > before {
            return None;
        }
        relations.iter_mut().for_each(|relation| relation.renumber(&new.rank, &new.element));
        Some(new)
    }

    /// The same for more elements, of which the new ones keep their numbers.
    pub fn lengthened(&self, elements: usize) -> Self {
        let longer =
            |old: &[u32]| old.iter().copied().chain(old.len() as u32..elements as u32).collect();
        Self { rank: longer(&self.rank), element: longer(&self.element) }
    }

    /// Makes this rank the next element, unless it has one.
    fn place(&mut self, rank: u32) {
        if self.element[rank as usize] == UNPLACED {
            self.element[rank as usize] = self.rank.len() as u32;
            self.rank.push(rank);
        }
    }
}
