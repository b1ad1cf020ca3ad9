//! Takes relations whose elements are numbered as the data named them, and gives a breadth-first
//! numbering if theirs is poor.
//!
//! Rules walk from elements to their neighbours. Where neighbours have unrelated numbers, each step
//! misses the processor's cache, and a rule runs several times slower. A small model of that cache
//! judges both orders on a sample, so well-ordered data cost next to nothing here.

use fo_check_base::{Lists, memory};

use super::{Relation, Tuples};

/// Fewer elements than this fit the cache in any order.
const FEWEST: usize = 1 << 15;

/// An order is poor if more than this share of the steps miss the model's cache.
const POOR: f64 = 0.4;

/// The search does not go on through an element with more neighbours. It would list them in their
/// old order, and so lose the order that they have among themselves.
const HUB: usize = 256;

const UNPLACED: u32 = u32::MAX;

/// A permutation of the elements, both ways round.
pub(super) struct Renumbering {
    /// Each element's number in the data's own order.
    pub rank: Vec<u32>,
    /// The element of each rank.
    pub element: Vec<u32>,
}

/// Renumbers the relations, if that pays and there is memory for it.
pub(super) fn improve(elements: usize, relations: &mut [Relation]) -> Option<Renumbering> {
    if elements < FEWEST {
        return None;
    }
    let mut arcs: Vec<&Lists> = Vec::new();
    for relation in &*relations {
        if let Tuples::Pairs(pairs) = &relation.tuples {
            arcs.push(&pairs.forward);
            arcs.extend((!pairs.is_symmetric()).then_some(&*pairs.backward));
        }
    }
    // Wide tables of which only some columns were read take longer to renumber than few pairs gain.
    let is_wide = |it: &&Relation| it.stored.is_some() && !matches!(it.tuples, Tuples::Pairs(_));
    let rows: usize = relations.iter().filter(is_wide).map(|it| it.tuples.len()).sum();
    if rows > 2 * arcs.iter().map(|lists| lists.total()).sum::<usize>() {
        return None;
    }
    let before = miss_rate(elements, &arcs, |element| element, |rank| rank);
    if before <= POOR {
        return None;
    }
    let largest = relations.iter().map(Relation::bytes).max().unwrap_or(0);
    memory::afford(8 * elements as u64 + 2 * largest, "renumbered relations").ok()?;
    let new = breadth_first(elements, &arcs);
    let after = miss_rate(elements, &arcs, |e| new.rank[e as usize], |r| new.element[r as usize]);
    if 2.0 * after > before {
        return None;
    }
    relations.iter_mut().for_each(|relation| relation.tuples.renumber(&new.rank, &new.element));
    Some(new)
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

#[cfg(test)]
mod tests {
    use super::*;
    use fo_check_base::EMPTY;

    use crate::structure::Structure;

    const SIDE: u32 = 200;

    /// A grid with a hub, whose vertex `v` is declared as the `place(v)`-th.
    fn grid(place: impl Fn(u32) -> u32) -> (Structure, Vec<u32>, Vec<(u32, u32)>) {
        let mut declared: Vec<u32> = (0..SIDE * SIDE).collect();
        declared.sort_by_key(|&v| place(v));
        let across = (0..SIDE * SIDE).filter(|v| (v + 1) % SIDE > 0).map(|v| (v, v + 1));
        let edges: Vec<_> = across.chain((SIDE..SIDE * SIDE).map(|v| (v - SIDE, v))).collect();
        let structure = Structure::builder()
            .elements(&declared)
            .symmetric("E", edges.iter().copied())
            .relation("Spoke", (0..SIDE * SIDE).step_by(9).map(|v| (0, v)))
            .table("Row", ["a", "b", "c"], [[Some(7), None, Some(39_999)]]);
        (structure.build().unwrap(), declared, edges)
    }

    fn scramble(v: u32) -> u32 {
        let mixed = v.wrapping_mul(0x9e37_79b1);
        (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b)
    }

    #[test]
    fn a_good_order_is_kept() {
        assert!(grid(|v| v).0.renumbering.is_none());
    }

    #[test]
    fn a_shuffled_grid_gets_near_neighbours_and_keeps_its_names_ranks_and_tuples() {
        let (grid, declared, edges) = grid(scramble);
        let element = |v: u32| grid.element(&v.to_string()).unwrap();
        for (rank, &v) in declared.iter().enumerate() {
            assert_eq!(grid.name(element(v)), v.to_string());
            assert_eq!(grid.rank(element(v)) as usize, rank);
        }
        let pairs = |name| match &grid.relation(name).unwrap().tuples {
            Tuples::Pairs(pairs) => pairs,
            Tuples::Rows(_) => panic!("`{name}` is binary"),
        };
        assert!(pairs("E").is_symmetric());
        assert_eq!(pairs("E").forward.total(), 2 * edges.len());
        for (a, b) in edges.into_iter().map(|(a, b)| (element(a), element(b))) {
            assert!(pairs("E").forward.of(a).binary_search(&b).is_ok());
            assert!(a.abs_diff(b) < 8 * SIDE);
        }
        assert!(pairs("Spoke").forward.of(element(0)).binary_search(&element(18)).is_ok());
        assert_eq!(pairs("Spoke").backward.of(element(18)), [element(0)]);
        let mut rows = Vec::new();
        grid.relation("Row").unwrap().tuples.for_each(|row| rows.push(row.to_vec()));
        assert_eq!(rows, [[element(7), EMPTY, element(39_999)]]);
    }

    #[test]
    fn a_graph_with_no_good_order_is_left_alone() {
        let count = SIDE * SIDE;
        let edges = (0..8 * count).map(|edge| (edge % count, (scramble(edge) >> 8) % count));
        assert!(Structure::builder().symmetric("E", edges).build().unwrap().renumbering.is_none());
    }
}
