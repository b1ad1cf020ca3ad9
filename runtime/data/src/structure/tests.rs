//! Elements get other numbers where that pays, and nothing else changes.

use fo_check_base::EMPTY;

use super::{Structure, Tuples};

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
