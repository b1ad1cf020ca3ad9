//! The rules files that are ready for use, each on sound data and on faulty data.

use fo_check_examples::{foreign_keys, meshes, netlists, orders, roads};

use crate::{data, decides, selects};

#[test]
fn road_networks() {
    let (island, moor) = (data("island.lp"), data("moor.lp"));
    for (rule, fault) in [
        (roads::NO_LOOP, "false: x = ford"),
        (roads::NO_TRAP, "false: x = quarry"),
        (roads::SERVED, "false: x = quarry"),
    ] {
        decides(rule, &island, "true");
        decides(rule, &moor, fault);
    }
    selects(roads::DEAD_END, &island, &["ashby", "fenwick"]);
    selects(roads::ONE_WAY, &island, &["dunmere,brill"]);
}

#[test]
fn meshes() {
    let (solid, torn) = (data("solid.off"), data("torn.obj"));
    for (rule, fault) in [
        (meshes::CLOSED, "false: u = 1, v = 2"),
        (meshes::ORIENTED, "false: u = 1, v = 2, f = f1, g = f2"),
        (meshes::TRIANGLES, "false: f = f1"),
    ] {
        decides(rule, &solid, "true");
        decides(rule, &torn, fault);
    }
    selects(meshes::UNUSED, &solid, &[]);
    selects(meshes::UNUSED, &torn, &["6"]);
}

#[test]
fn netlists() {
    let (sound, faulty) = (data("interlock.bench"), data("faulty.bench"));
    for (rule, fault) in
        [(netlists::NO_SELF_FEED, "false: g = latch"), (netlists::FAN_OUT, "false: g = a")]
    {
        decides(rule, &sound, "true");
        decides(rule, &faulty, fault);
    }
    selects(netlists::DANGLING, &sound, &[]);
    selects(netlists::DANGLING, &faulty, &["spare", "high"]);
    selects(netlists::DOUBLE_NEGATION, &sound, &[]);
    selects(netlists::DOUBLE_NEGATION, &faulty, &["low,high"]);
}

#[test]
fn orders() {
    let (sound, broken) = (data("orders"), data("orders-broken"));
    for (rule, fault) in [
        (orders::REPEATED_ID, "orders#2,orders#3"),
        (orders::NO_ORDER, "lines#4"),
        (orders::WRONG_TOTAL, "orders#3"),
    ] {
        selects(rule, &sound, &[]);
        selects(rule, &broken, &[fault]);
    }
    selects(orders::SLOW, &sound, &["lines#2"]);
}

#[test]
fn foreign_keys() {
    let (sound, broken) = (data("shop"), data("shop-broken"));
    for (rule, fault) in [
        (foreign_keys::SHELVES_EXIST, "false: s = s9"),
        (foreign_keys::ID_IS_KEY, "false: i = i1"),
        (foreign_keys::SHELVED, "false: i = i4"),
    ] {
        decides(rule, &sound, "true");
        decides(rule, &broken, fault);
    }
    selects(foreign_keys::EMPTY_SHELF, &sound, &["s2"]);
}
