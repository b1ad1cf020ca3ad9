use std::collections::BTreeSet;
use std::io::{self, Write};

use clap::ValueEnum;
use fo_check_base::{ErrorKind, Result};
use fo_check_data::Structure;
use fo_check_sparse::cover::Cover;
use fo_check_sparse::cover::layers::layers;
use fo_check_sparse::decompose::planar::is_planar;
use fo_check_sparse::decompose::samples::{self, Edges};
use fo_check_sparse::graph::Graph;

use super::{Family, Method, cover, decompose, generate, inspect};

fn printed(print: impl FnOnce(&mut dyn Write) -> Result<()>) -> String {
    let mut out = Vec::new();
    print(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn numbers(line: &str) -> Vec<u32> {
    line.split(' ').filter_map(|word| word.parse().ok()).collect()
}

/// The graph with vertices called 1 to n, named in falling order.
fn structure(graph: &Graph) -> Structure {
    let edges = samples::edges(graph).into_iter().map(|(a, b)| (a + 1, b + 1));
    Structure::builder().elements((1..=graph.len()).rev()).symmetric("E", edges).build().unwrap()
}

fn generated(family: Family, n: u64, percent: u32) -> Graph {
    let text = printed(|out| generate(family, n, percent, out));
    let lines: Vec<_> = text.lines().map(numbers).collect();
    let edges: Edges = lines[1..].iter().map(|ends| (ends[0] - 1, ends[1] - 1)).collect();
    let graph = samples::graph(lines[0][0] as usize, &edges);
    assert_eq!([edges.len(), graph.lists().total() / 2], [lines[0][1] as usize; 2]);
    graph
}

#[test]
fn the_families_never_change() {
    let text = |family, n, percent| printed(|out| generate(family, n, percent, out));
    let short = |family, n, percent| text(family, n, percent).replace('\n', ",");
    assert_eq!(short(Family::Grid, 5, 0), "p tw 4 4,1 2,3 4,1 3,2 4,");
    assert_eq!(short(Family::Wheel, 5, 30), "p tw 5 6,1 2,2 3,1 3,1 4,4 5,5 2,");
    assert_eq!(short(Family::Book, 4, 0), "p tw 4 4,1 3,2 3,1 4,2 4,");
    assert_eq!(short(Family::Stacked, 6, 15), "p tw 6 10,1 2,2 3,1 3,2 4,3 4,1 5,2 5,4 5,3 6,4 6,");
    let hash = |hash: u64, byte| hash.wrapping_mul(31).wrapping_add(u64::from(byte));
    assert_eq!(text(Family::Quilt, 1000, 22).bytes().fold(0, hash), 9574599229377260006);
}

#[test]
fn the_families_are_simple_and_planar() {
    for &family in Family::value_variants() {
        for (n, percent) in [(4, 0), (50, 100), (700, 0), (3000, 20)] {
            assert!(is_planar(&generated(family, n, percent)), "{family:?} {n}");
        }
    }
}

#[test]
fn sizes_out_of_range_are_refused() {
    let message =
        |family, n, percent| generate(family, n, percent, &mut io::sink()).unwrap_err().to_string();
    assert_eq!(message(Family::Wheel, 3, 0), "N must be from 4 to 4000000000 for wheel, not 3");
    assert!(message(Family::Stacked, u64::MAX, 0).starts_with("N must be from 3 to 100000000 for"));
    assert_eq!(message(Family::Grid, 9, 101), "PERCENT must be from 0 to 100, not 101");
}

#[test]
fn a_cover_is_lines_of_json() {
    let roads = [("a", "b\""), ("b\"", "ø"), ("ø", "\u{202e}\"🚲")];
    let map = Structure::builder().relation("Road", roads).build().unwrap();
    let text = printed(|out| cover(&map, Cover::Layers, 1, out));
    let expected = [
        r#"{"elements": ["a", "b\"", "ø"], "kernel": ["a", "b\""]}"#,
        r#"{"elements": ["b\"", "ø", "\u202e\"🚲"], "kernel": ["ø", "\u202e\"🚲"]}"#,
    ];
    assert!(text.lines().eq(expected), "{text}");
    let read: serde_json::Value = serde_json::from_str(expected[1]).unwrap();
    assert_eq!(read["kernel"][1], roads[2].1);
}

/// Asserts that the text is a tree decomposition of the graph, as PACE defines one.
fn assert_decomposes(text: &str, graph: &Graph) {
    let lines: Vec<_> = text.lines().map(numbers).collect();
    let (bags, edges) = lines[1..].split_at(lines[0][0] as usize);
    assert!(bags.iter().map(|bag| bag[0]).eq(1..=lines[0][0]));
    let bags: Vec<BTreeSet<u32>> =
        bags.iter().map(|bag| bag[1..].iter().map(|v| v - 1).collect()).collect();
    let largest = bags.iter().map(BTreeSet::len).max().unwrap_or(0);
    assert!(text.starts_with(&format!("s td {} {largest} {}\n", bags.len(), graph.len())));

    let edges: Edges = edges.iter().map(|ends| (ends[0] - 1, ends[1] - 1)).collect();
    let tree = samples::graph(bags.len(), &edges);
    let components = |graph: &Graph| layers(graph).iter().filter(|&&layer| layer == 0).count();
    assert!(components(&tree) <= 1 && edges.len() == bags.len().saturating_sub(1));
    assert!(tree.lists().pairs().all(|(a, b)| !bags[a as usize].is_subset(&bags[b as usize])));
    for v in 0..graph.len() as u32 {
        let holding = (0..bags.len() as u32).filter(|&bag| bags[bag as usize].contains(&v));
        let holding: Vec<u32> = holding.collect();
        assert_eq!(components(&samples::induced(&tree, &holding)), 1);
        assert!(
            graph.of(v).iter().all(|u| holding.iter().any(|&bag| bags[bag as usize].contains(u)))
        );
    }
}

#[test]
fn decompositions_are_valid_pace_files() {
    let methods = Method::value_variants().iter().copied().map(Some).chain([None]);
    for graph in samples::all().iter().step_by(3).chain([&samples::graph(3, &[])]) {
        for method in methods.clone() {
            let mut out = Vec::new();
            match decompose(&structure(graph), method, &mut out) {
                Ok(()) => assert_decomposes(&String::from_utf8(out).unwrap(), graph),
                Err(error) => {
                    assert!(method == Some(Method::Planar) && !is_planar(graph) && out.is_empty());
                    assert!(error.to_string().contains("not planar"));
                }
            }
        }
    }
}

#[test]
fn other_names_are_numbered_in_comments() {
    let text = |names: (&str, &str)| {
        let pair = Structure::builder().relation("E", [names]).build().unwrap();
        printed(|out| decompose(&pair, None, out))
    };
    assert_eq!(text(("Oslo", "a\nb")), "c 1 Oslo\nc 2 a\\nb\ns td 1 2 2\nb 1 1 2\n");
    for other in ["0", "02", "+2", "3"] {
        assert!(text(("1", other)).starts_with(&format!("c 1 1\nc 2 {other}\ns td")));
    }
}

#[test]
fn inspect_reports_on_a_small_map() {
    let map = Structure::builder()
        .relation("Road", [("a", "b\x1b"), ("b\x1b", "c"), ("c", "a"), ("b\x1b", "d")])
        .relation("Depot", ["e"])
        .build()
        .unwrap();
    let expected = "\
elements: 5
relations: 2
  Road/2: 4 tuples
  Depot/1: 1 tuple

Gaifman graph
  edges: 4
  components: 2
  mean degree: 1.6
  greatest degree: 3, at b\\u{1b}
  planar: yes
  tree-width: at most 2
";
    let text = printed(|out| inspect(&map, out));
    assert!(text.starts_with(expected), "{text}");
    assert!(text.contains("\n       1             4               2               2\n"), "{text}");
}

#[test]
fn inspect_promises_linear_time_only_with_a_reason() {
    let report = |graph: &Graph| printed(|out| inspect(&structure(graph), out));
    let dense = samples::random(80, 4000, &mut fo_check_sparse::decompose::noise::Noise(1));
    assert!(report(&dense).contains("Linear time is not promised"));
    assert!(report(&samples::grid(30, 30, true)).contains("like this: its degrees are small.\n"));
    let quilt = report(&generated(Family::Quilt, 20_000, 0));
    assert!(quilt.contains("like this: the graph is planar.\n"), "{quilt}");
    assert!(report(&samples::graph(0, &[])).contains("There are no elements"));
}

#[test]
fn a_full_output_is_a_system_error() {
    let (map, mut full) = (structure(&samples::grid(3, 3, false)), &mut [0u8; 4][..]);
    let results = [
        generate(Family::Grid, 9, 0, &mut full),
        cover(&map, Cover::Balls, 1, &mut full),
        decompose(&map, None, &mut full),
        inspect(&map, &mut full),
    ];
    for error in results.map(Result::unwrap_err) {
        assert_eq!(error.kind(), ErrorKind::System);
        assert!(error.to_string().starts_with("cannot write the output: "));
    }
}
