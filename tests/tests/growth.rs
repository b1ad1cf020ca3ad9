//! Ten times the data takes at most 15 times the fuel, for every example and for rules that have a slow way.

use std::collections::BTreeMap;

use fo_check_tests::growth::Sizes;

const SIZE: usize = 10_000;

/// The data for each file in `generated-examples/src`.
const EXAMPLES: [(&str, &[&str]); 10] = [
    (
        "grid",
        &["dominating_set", "extension", "homomorphism", "independent_set", "subgraph", "textbook"],
    ),
    ("sets", &["hyperedges", "set_cover"]),
    ("circuit", &["circuit_sat", "netlists"]),
    ("shop-broken", &["foreign_keys"]),
    ("feed", &["gtfs"]),
    ("solid", &["meshes", "solids"]),
    ("orders-broken", &["orders"]),
    ("town", &["osm"]),
    ("roads", &["roads"]),
    ("subway", &["subway"]),
];

#[test]
fn every_example_is_near_linear() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../generated-examples/src");
    let (mut misses, mut tried) = (Vec::new(), 0);
    for (data, files) in EXAMPLES {
        let sizes = Sizes::new(data, SIZE);
        for file in files {
            misses.extend(
                sizes.misses(&std::fs::read_to_string(folder.join(format!("{file}.fo"))).unwrap()),
            );
            tried += 1;
        }
    }
    assert_eq!(misses, [""; 0]);
    let all = folder
        .read_dir()
        .unwrap()
        .filter(|it| it.as_ref().unwrap().path().extension().unwrap() == "fo");
    assert_eq!(all.count(), tried, "an example has no data here");
}

#[test]
fn rules_with_a_slow_way_are_near_linear() {
    let list =
        Vec::from_iter((0..1000).map(|it| format!("r.mail = \"m{}\"", 1499 * it))).join(" | ");
    let text =
        format!("{}people: query q(r in Person): {list};", include_str!("../fixtures/cliffs.txt"));
    let mut by_data = BTreeMap::<_, Vec<_>>::new();
    for (data, rule) in
        text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(": "))
    {
        by_data.entry(data).or_default().push(rule);
    }
    let mut misses = Vec::new();
    for (data, rules) in by_data {
        let sizes = Sizes::new(data, SIZE);
        for rule in rules {
            misses.extend(sizes.misses(rule).iter().map(|miss| format!("{data}: {rule} {miss}")));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

/// Each does its work in another place. The automaton would make the one for loops linear.
#[test]
fn quadratic_work_is_counted() {
    let mut sizes = Sizes::new("wheel", 300);
    sizes.plan = fo_check::Plan::Loops;
    for rule in [
        "query q(x): sum{y for y: dist(x,y) <= 2} > x",
        "query q(x): count{z: exists y. E(x,y) & E(y,z)} > x",
        "query q(x): exists y. P(y) & x * y = 7",
        "query q(x): exists y. E(x,y) & exists>=5000 z. E(y,z) & !E(x,z)",
        "query q(x,z): exists y. E(x,y) & E(y,z)",
        "def on(a,b) := a + 1 = b; query q(x): sum{y for y: reach[on](x,y)} > 0",
        "def below(t,a,b) := E(a,b) & a < t; query q(t): connected[below(t)](1,t)",
    ] {
        assert_eq!(sizes.misses(rule).len(), 1, "{rule}");
    }
}
