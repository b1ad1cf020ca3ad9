//! The problems that Frick and Grohe give as examples.

use fo_check_examples::{
    circuit_sat, dominating_set, extension, homomorphism, hyperedges, independent_set, set_cover,
    subgraph, subway, textbook,
};
use fo_check_runtime::{Cover, Options, Plan, Structure};

use crate::{data, decides, selects};

#[test]
fn dominating_set() {
    decides(dominating_set::BY_ONE, &data("tetrahedron.gr"), "true: a = 1");
    decides(dominating_set::BY_ONE, &data("house.gr"), "false");
    decides(dominating_set::BY_TWO, &data("house.gr"), "true: a = 1, b = 3");
    decides(dominating_set::BY_TWO, &data("path.gr"), "false");
}

#[test]
fn independent_set() {
    decides(independent_set::OF_THREE, &data("path.gr"), "true: a = 1, b = 3, c = 5");
    decides(independent_set::OF_THREE, &data("house.gr"), "false");
}

#[test]
fn subgraph_isomorphism() {
    decides(subgraph::PENTAGON, &data("house.gr"), "true: a = 1, b = 2, c = 3, d = 5, e = 4");
    decides(subgraph::PENTAGON, &data("tetrahedron.gr"), "false");
}

#[test]
fn homomorphism() {
    let rule = homomorphism::FROM_PENTAGON;
    decides(rule, &data("tetrahedron.gr"), "true: a = 1, b = 2, c = 1, d = 2, e = 3");
    decides(rule, &data("path.gr"), "false");
}

#[test]
fn extension() {
    decides(extension::TRIANGLES_EXTEND, &data("tetrahedron.gr"), "true");
    decides(extension::TRIANGLES_EXTEND, &data("house.gr"), "false: a = 3, b = 4, c = 5");
}

#[test]
fn set_cover() {
    decides(set_cover::BY_TWO, &data("sets.hgr"), "true: s = e1, t = e4");
    decides(set_cover::BY_TWO, &data("chain.hgr"), "false");
}

#[test]
fn vertices_in_at_most_one_hyperedge() {
    selects(hyperedges::IN_AT_MOST_ONE, &data("sets.hgr"), &["1", "6"]);
    selects(hyperedges::IN_AT_MOST_ONE, &data("chain.hgr"), &["1", "3", "5"]);
}

#[test]
fn circuit_satisfiability() {
    let rule = circuit_sat::SATISFIABLE;
    decides(rule, &data("interlock.bench"), "true: a = left, b = right, g = run");
    decides(rule, &data("three_keys.bench"), "false");
}

#[test]
fn database_queries() {
    let map = data("Track.csv");
    decides(subway::LINES_MEET, &map, "true");
    selects(subway::INTERCHANGE, &map, &["Clock Tower", "Observatory", "Orchard"]);
    selects(subway::NEAR_HARBOUR, &map, &["Harbour", "Fish Market", "Clock Tower"]);

    let rows = [["Harbour", "Gasworks", "Blue"], ["Orchard", "Old Mint", "Red"]];
    let apart =
        Structure::builder().table("Track", ["From", "To", "Line"], rows.map(|r| r.map(Some)));
    let apart = apart.build().unwrap();
    decides(subway::LINES_MEET, &apart, "false: l = Blue, m = Red");
    selects(subway::INTERCHANGE, &apart, &[]);
}

#[test]
fn the_textbook_plan_under_each_cover() {
    for cover in ["layers", "peleg", "balls"] {
        let options = Options::new().plan(Plan::Textbook).cover(cover.parse::<Cover>().unwrap());
        let verdict = |name| textbook::FAR_PAIR.check_with(&data(name), &options).unwrap();
        assert_eq!(verdict("house.gr").to_string(), "true: a = 1, b = 3");
        assert_eq!(verdict("path.gr").to_string(), "true: a = 1, b = 3");
        assert_eq!(verdict("tetrahedron.gr").to_string(), "false");
    }
}
