//! A closure is a test, and is asked only where the rest of the rule leaves its value open.

use std::cell::Cell;

use fo_check::{fo_assert, fo_find};

use crate::{Order, ids, shop};

const EDGES: [(u32, u32); 4] = [(1, 3), (3, 4), (3, 5), (5, 1)];

#[test]
fn parameters_are_written_as_in_any_closure() {
    let least = 3;
    for found in [
        fo_find!("E(x,y) & Odd(x) & Odd(y)", E = &EDGES, Odd = |v: &u32| v % 2 == 1),
        fo_find!("E(x,y) & Odd(x) & Odd(y)", E = &EDGES, Odd = |v| v.trailing_zeros() == 0),
        fo_find!("E(x,y) & Odd(x) & Odd(y)", E = &EDGES, Odd = move |&v| v != least + 1),
        fo_find!("E(x,y) & Odd(x) & Odd(y)", E = &EDGES, Odd = |v: u32| -> bool { v & 1 == 1 }),
        fo_find!(
            "E(x,y) & Both(x,y)",
            E = &EDGES,
            Both = |a, b: std::primitive::u32| {
                if a % 2 == 0 {
                    return false;
                }
                b % 2 == 1
            }
        ),
    ] {
        assert_eq!(found.unwrap(), [(1, 3), (3, 5), (5, 1)]);
    }
}

#[test]
fn a_name_may_be_a_function_or_a_collection() {
    fn is_long(text: &str) -> bool {
        text.len() > 1
    }
    let (edges, odd) = (&EDGES[..], &[1, 3, 5]);
    let rises = |a: &u32, b: &u32| a < b;
    assert_eq!(
        fo_find!("E(x,y) & !Up(x,y) | E(x,y) & !Odd(y)", Up = rises, E = edges, Odd = odd).unwrap(),
        [(3, 4), (5, 1)]
    );
    assert_eq!(
        fo_find!("P(x) & Long(x)", P = ["a", "bc"].map(String::from), Long = is_long).unwrap(),
        ["bc"]
    );
    assert!(rises(&0, &1));
}

#[test]
fn it_is_asked_once_about_each_tuple_that_matters() {
    let mut asked = Vec::new();
    let found = fo_find!(
        "Ask(x,y) & E(x,y) & x != 5",
        E = &EDGES,
        Ask = |&x, &y| {
            asked.push((x, y));
            y > 3
        }
    );
    assert_eq!((found.unwrap(), asked), (vec![(3, 4), (3, 5)], EDGES[..3].into()));

    // Neither would bear being asked about 4 or 5.
    let (live, deep) = ([false, true, false, true], [false, true]);
    fo_assert!(
        "forall x. Block(x) -> Live(x) | x = 0 | x = 2",
        Block = 0..4,
        E = &EDGES,
        Live = |&b| live[b as usize]
    );
    fo_assert!(
        "exists x. E(x,_) & Low(x) & Deep(x)",
        E = &EDGES,
        Low = |&b| b < 2,
        Deep = |&b| deep[b as usize]
    );
}

#[test]
fn a_pair_that_a_relation_guards_costs_no_square() {
    let (calls, len) = (Cell::new(0), 50_000u32);
    let path = Vec::from_iter((0..len).map(|at| (at, at + 1)));
    let is_step = |a: &u32, b: &u32| {
        calls.set(calls.get() + 1);
        a + 1 == *b
    };
    fo_assert!("forall x y. E(x,y) -> Step(x,y)", E = &path, Step = is_step);
    assert_eq!(calls.get(), len);
}

#[test]
fn it_takes_rows_and_cells() {
    fn is_dear(order: &Order) -> bool {
        order.total > 100.0
    }
    let (orders, clients) = shop();
    assert_eq!(ids(fo_find!("query q(o in T): Dear(o)", T = &orders, Dear = is_dear)), [2, 3]);
    assert_eq!(
        ids(fo_find!("query q(o in T): Round(o.total)", T = &orders, Round = |t| t.fract() == 0.0)),
        [2]
    );
    assert_eq!(ids(fo_find!("query q(o in T): !Any(o.client)", T = &orders, Any = |_| true)), [3]);
    let fitting = fo_find!(
        "query q(o in T): exists c in C. c.id = o.client & Fits(c, o)",
        T = &orders,
        C = &clients,
        Fits = |c, o| c.name.len() < o.id as usize,
    );
    assert_eq!(ids(fitting), [4]);
}

#[test]
fn it_works_in_definitions_paths_and_aggregates() {
    let reached = fo_find!(
        "def open(a,b) := E(a,b) & Open(b); reach[open](1,x)",
        E = &EDGES,
        Open = |&v| v != 5
    );
    assert_eq!(reached.unwrap(), [3, 4]);
    let forks = fo_find!("count{y: E(x,y) & Large(y)} = 2", E = &EDGES, Large = |&v| v > 3);
    assert_eq!(forks.unwrap(), [3]);
    let rows = [(None, 1), (Some(1), 2)];
    let odd = fo_find!(
        "def to(a,b) := R(a,b) & Odd(b) | R(a,b) & !Odd(b) & b = 9; to(_,x)",
        R = &rows,
        Odd = |v| v % 2 == 1
    );
    assert_eq!(odd.unwrap(), [1]);
}

#[test]
fn it_joins_nothing_in_a_distance() {
    let far = fo_find!("dist(1,x) > 1 & Any(x,y) & y = 1", E = &EDGES, Any = |_, _| true);
    assert_eq!(far.unwrap(), [(4, 1)]);
}
