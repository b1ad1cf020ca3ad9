//! `foc check --draw`.

use std::process::Command;

use crate::{Done, Folder};

#[test]
fn a_counterexample_is_marked_among_its_neighbours() {
    let folder =
        Folder::new().with("map.lp", &format!("{} Road(ash,far). Road(cove,bay).", crate::MAP));
    let done = folder.foc("check rules.fo map.lp --rule served --draw out.dot");
    done.prints(1, "served: false\n  x = cove\n");
    let panel = r#"  subgraph cluster_0 {
    label="served: false";
    n0_0 [label="x = cove\nTown", style="rounded,filled,bold", fillcolor=lightsalmon];
    n0_1 [label="bay\nTown"];
    n0_2 [label="ash\nDepot\n+1 more"];
    n0_3 [label="dun"];
    n0_1 -> n0_0 [label="Road", dir=none];
    n0_2 -> n0_1 [label="Road"];
    n0_1 -> n0_3 [label="Road"];
  }
}
"#;
    let dot = folder.read("out.dot");
    assert!(dot.starts_with("digraph ") && dot.ends_with(panel), "{dot}");
}

#[test]
fn each_result_has_a_panel_with_only_the_answers_shown() {
    let folder = Folder::new();
    assert_eq!(folder.foc("check rules.fo map.lp --limit 1 --json --draw out.dot").json().len(), 1);
    let dot = folder.read("out.dot");
    for title in ["served: false", "stocked: true", "dead_end: 2 answers"] {
        assert!(dot.contains(&format!("label=\"{title}\";")), "{dot}");
    }
    assert_eq!(dot.matches("lightblue").count(), 1, "{dot}");
}

#[test]
fn a_row_is_a_node_with_a_line_for_each_filled_cell() {
    let folder = Folder::new().with("Item.csv", "Id,Name,Shelf\ni1,,s1\n");
    folder.foc("check -e 'Item(Id: i)' Item.csv --draw out.dot").exits(0);
    let dot = folder.read("out.dot");
    for part in ["t0_0 [label=\"Item\"", "t0_0 -> n0_0 [label=\"Id\"", "-> n0_1 [label=\"Shelf\""] {
        assert!(dot.contains(part), "no {part} in {dot}");
    }
    assert!(!dot.contains("\"Name\""), "{dot}");
}

#[test]
fn the_picture_is_bounded_at_hubs_and_in_dense_graphs() {
    let folder =
        Folder::new().with_graph("wheel.gr", "wheel 5000").with("all.lp", "E(1..99,1..99).");
    for (data, most_nodes) in [("wheel.gr --limit 1", 1 + 40), ("all.lp --limit 999", 64 + 40)] {
        folder.foc(&format!("check -e 'exists>=99 y. E(x,y)' {data} --draw out.dot")).exits(0);
        let dot = folder.read("out.dot");
        let edges = dot.matches(" -> ").count();
        let nodes = dot.matches("\n    n0_").count() - edges;
        assert!((9..=most_nodes).contains(&nodes) && (8..=200).contains(&edges), "{dot}");
        assert!(dot.contains(" more\""), "{dot}");
    }
}

#[test]
fn of_many_graphs_only_the_first_are_drawn() {
    let folder = Folder::new().with("many.g6", &"Bw\n".repeat(25));
    let done = folder.foc("check -e 'exists x. E(x,_)' many.g6 --draw out.dot");
    done.exits(0).says("warning: only the first 20 of 25 results are drawn");
    let dot = folder.read("out.dot");
    assert!(dot.contains("graph 20, main: true") && dot.matches("subgraph").count() == 20, "{dot}");
}

#[test]
fn an_old_picture_is_replaced_by_an_empty_one_but_survives_an_error() {
    let folder = Folder::new().with("out.dot", "old").with("cut.g6", "Bw\nG??\n");
    let files = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = files();
    folder.foc("check -e 'exists x. E(x,_)' cut.g6 --draw out.dot").exits(2);
    assert_eq!(folder.read("out.dot"), "old");
    folder.foc("check -e true map.lp --draw out.dot").exits(0).says("warning: there is no witness");
    assert!(folder.read("out.dot").contains("there is no witness"));
    assert_eq!(files(), before);
}

#[test]
fn a_file_that_cannot_be_made_is_refused_before_any_rule_runs() {
    let folder = Folder::new();
    folder.foc("check rules.fo map.lp --draw out.png").refuses("ends in .dot or .svg");
    folder
        .foc("check rules.fo map.lp --draw absent/out.dot")
        .refuses("cannot write absent/out.dot");
    let mut command = folder.command("check rules.fo map.lp --draw out.svg");
    Done::of(command.env("PATH", folder.path("absent"))).refuses("needs Graphviz");
    assert!(!folder.path("out.svg").exists());
}

#[test]
fn svg_is_drawn_exactly_where_graphviz_is_installed() {
    let folder = Folder::new().with("P.lp", "P(\"<b>&lt;\\\\N\\\"\").");
    let done = folder.foc("check -e P(x) P.lp --draw out.svg");
    if Command::new("dot").arg("-V").output().is_err() {
        done.refuses("needs Graphviz");
        return;
    }
    done.exits(0);
    let svg = folder.read("out.svg");
    assert!(svg.contains(r"x = &lt;b&gt;&amp;lt;\N&quot;</text>"), "{svg}");
}
