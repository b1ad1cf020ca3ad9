//! Whatever can be iterated is a table or a relation.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::hash::Hash;
use std::rc::Rc;

use fo_check::{fo_assert, fo_find};

use crate::{Order, ids, shop};

#[test]
fn tables() {
    macro_rules! dear {
        ($orders:expr) => {
            assert_eq!(ids(fo_find!("query q(o in T): o.total >= 500", T = $orders)), [2, 3])
        };
    }
    let (orders, queue) = (shop().0, VecDeque::from(shop().0));
    let (slice, shared, cell): (&[Order], _, _) =
        (&orders, Rc::new(shop().0), RefCell::new(shop().0));
    let map = BTreeMap::from_iter(shop().0.into_iter().map(|it| (it.id, it)));
    let borrowed = cell.borrow();
    dear!(slice);
    dear!(&slice);
    dear!(&orders[1..]);
    dear!(&queue);
    dear!(&shared);
    dear!(&borrowed);
    dear!(map.values());
    dear!(orders.iter().filter(|it| it.id > 1));

    let places =
        fo_find!(r#"query q(e in T): e."1.total" >= 500"#, T = orders.iter().enumerate()).unwrap();
    assert_eq!(places, [(1, &orders[1]), (2, &orders[2])]);
    fo_assert!("count{o in T} = 4", T = shop().0);
}

#[test]
fn relations() {
    macro_rules! sinks {
        ($edges:expr) => {
            assert_eq!(fo_find!("E(_,x) & !E(x,_)", E = $edges).unwrap(), [3usize])
        };
    }
    let (pairs, next) = (vec![(1, 2), (2, 3), (1, 2)], [1, 2, 3]);
    sinks!(&pairs);
    sinks!(pairs.clone());
    sinks!(&Vec::from_iter(&pairs));
    sinks!(&[[1, 2], [2, 3]]);
    sinks!(&BTreeSet::from([(1, 2), (2, 3)]));
    sinks!(&HashMap::from([(1, 2), (2, 3)]));
    sinks!(next.iter().enumerate());
    assert_eq!(fo_find!("All(x) & !E(_,x)", All = 0..5usize, E = &pairs).unwrap(), [0, 1, 4]);
    assert_eq!(fo_find!("query q(e in E): !E(e.1, _)", E = &pairs).unwrap(), [&(2, 3)]);
}

#[test]
fn answers_come_as_the_arguments_first_name_them() {
    let edges = [(900_000_000_000i64, -4), (7, 2), (-4, 300), (300, 2)];
    assert_eq!(fo_find!("E(x,_) | E(_,x)", E = &edges).unwrap(), [900_000_000_000, -4, 7, 2, 300]);
    // 300 is too large for the array at first, and then no longer.
    let late = fo_find!("A(x) & B(x)", A = [300, 5], B = (0..400).rev());
    assert_eq!(late.unwrap(), [300, 5]);
}

#[test]
fn a_distance_takes_relations_that_no_atom_names() {
    let (roads, faces) = ([(1, 2)], [[2, 3, 4]]);
    assert_eq!(fo_find!("dist(1,x) = 2", R = &roads, F = &faces).unwrap(), [3, 4]);
    assert_eq!(fo_find!("dist[F](2,x) = 1", R = &roads, F = &faces).unwrap(), [3, 4]);
    assert_eq!(fo_find!("dist[R](1,x) > 5", R = &roads, P = [9]).unwrap(), [9]);
}

#[test]
fn generic_code_and_empty_data() {
    fn loops<K: Hash + Eq + Clone>(edges: &[(K, K)]) -> Vec<K> {
        fo_assert!("forall x y. E(x,y) -> E(x,_)", E = edges);
        fo_find!("reach[E](x,x)", E = edges).unwrap()
    }
    assert_eq!(loops(&[('a', 'b'), ('b', 'a'), ('b', 'c')]), ['a', 'b']);
    assert_eq!(loops::<String>(&[]), [""; 0]);
    fo_assert!("sum{o.total for o in T: o.id > 0 & o.client = o.id} = 0", T = &shop().0[..0]);
}

#[test]
fn each_argument_is_evaluated_once_and_in_order() {
    let mut order = Vec::new();
    let mut next = |name: char| {
        order.push(name);
        order.len()
    };
    fo_assert!("B($p) | A(1)", A = [next('A')], p = next('p'), B = [next('B')]);
    assert_eq!(order, ['A', 'p', 'B']);
}

#[test]
fn large_data_takes_several_batches_and_threads() {
    let len = 60_000u32;
    let rows = Vec::from_iter((0..len).map(|at| (at, format!("k{at}"), format!("k{}", at + 3))));
    let lost = fo_find!("query q(a in T): !exists b in T. b.1 = a.2", T = &rows).unwrap();
    assert_eq!(Vec::from_iter(lost.iter().map(|it| it.0)), [len - 3, len - 2, len - 1]);
    let edges = (0..len).map(|at| (at * 7919, (at + 1) * 7919));
    assert_eq!(fo_find!("exists y. E(x,y) & !E(y,_)", E = edges).unwrap(), [(len - 1) * 7919]);
}
