use super::{format, reads, refuses, warns};

const NUMBERS: &str = "5 0 7; E: 5,0 0,7 7,7";

#[test]
fn the_first_two_cells_are_an_edge() {
    for text in [
        "5 0\n0 7\n7 7\n5 0",
        "5 0 red\n\n0 7\n7 7\n",
        "# from to\n% more\n5\t0\t1.5\n0\t7\t2\n7\t7\t3\n",
        "  5   0 \n\n\t0 \t7\n7\u{a0}7\n",
        "5,0\n0, 7\n,\n\"7\",\"7\"\n",
        "sep=;\n5;0;1,5\n0;7;2,5\n7;7;1\n",
        "5 0 0,5\n0 7 1,5\n7 7 2,5\n",
        "5 0\t1\n0 7\t1\n7 7\t1\n",
        "5 0 {'a': 1, 'b': 2}\n0 7 {'a': 1, 'b': 2}\n7 7 {'a': 1, 'b': 2}\n",
        "Source,Target\n5,0\n0,7\n7,7\n",
        "Roads of 1999\n\nFromNodeId ToNodeId\n5 0\n0 7\n7 7\n",
    ] {
        reads(&format("edges"), text, NUMBERS);
    }
    reads(&format("edges").undirected(true), "a b\nb b\n", "a b; E: a,b b,a b,b");
}

#[test]
fn names_are_kept_whole() {
    let edges = format("edges");
    reads(&edges, "C# F#\nF# #1 # a remark\n", "C# F# #1; E: C#,F# F#,#1");
    reads(&edges, "New York\tSan José\n", "New York San José; E: New York,San José");
    reads(&edges, "\"New York\" \"a,b\"\n", "New York a,b; E: New York,a,b");
    reads(&edges, "(0,1) (0,2)\n", "(0,1) (0,2); E: (0,1),(0,2)");
    reads(&edges, "7 07\n7 99999999999\n", "7 07 99999999999; E: 7,07 7,99999999999");
}

#[test]
fn a_number_is_one_element_however_many_names_came_between() {
    let text: String = (0..9000).map(|v| format!("2200000 {v}\n")).collect();
    let graph = format("edges").read(text).unwrap();
    assert_eq!((graph.len(), graph.element("2200000")), (9001, Some(0)));
}

#[test]
fn names_of_any_length_are_told_apart() {
    let names = Vec::from_iter((1..20).flat_map(|len| ["a".repeat(len), "a".repeat(len) + "b"]));
    let text: String = names.iter().chain(&names).map(|name| format!("{name} a\n")).collect();
    let graph = format("edges").read(text).unwrap();
    assert!(names.iter().map(|name| graph.element(name)).eq((0..38).map(Some)));
}

#[test]
fn a_doubtful_heading_gets_a_warning_and_a_flag() {
    let (edges, text) = (format("edges"), "u v\n5 0\n0 7\n7 7\n");
    warns(&edges, text, NUMBERS, ":1: this line was read as a heading; --no-header");
    reads(&edges.clone().header(true), text, NUMBERS);
    reads(&edges.clone().header(false), text, "u v 5 0 7; E: u,v 5,0 0,7 7,7");
    warns(&edges, "Who knows whom\na b\nb c\n", "a b c; E: a,b b,c", "heading");
    reads(&edges.skip_lines(1), "Our friends\na b\nb c\n", "a b c; E: a,b b,c");
}

#[test]
fn a_cut_off_list_is_refused() {
    refuses(&format("edges"), "1 2\n2 3\n3", ":3: an edge needs two names...cut off");
    refuses(&format("edges"), "# Nodes: 3 Edges: 3\n1 2\n2 3\n", "declares 3 edges...cut off");
    warns(
        &format("edges"),
        "1 1\n".repeat(300) + "1 1",
        "1; E: 1,1",
        ":301: the file has no final",
    );
    warns(&format("edges"), "", "; E:", "this file has no edge");
}

#[test]
fn words_above_one_column_of_numbers_are_a_heading() {
    let text = "id\tname\tcity\n1\tAnn\tOslo\n2\tBob\tBø\n";
    warns(
        &format("edges"),
        text,
        "1 Ann 2 Bob; E: 1,Ann 2,Bob",
        ":1: this line was read as a heading",
    );
    warns(&format("edges"), "u v\n1 2\n", "1 2; E: 1,2", "heading");
}

#[test]
fn a_list_whose_first_cells_are_no_edge_is_refused() {
    for (text, message) in [
        ("gi|1 gi|2\ngi|2 gi|3\n", "both `|` and spaces could separate the names"),
        ("0,0 0,1\n", "choose with --delimiter"),
        ("(0, 0) (0, 1) {}\n", ":1: ...has spaces inside a name"),
        ("# roads\nfrom,weight,to\na,5,b\n", ":2: ...names other columns"),
        ("target source\n1 2\n", "names other columns"),
        ("a -> b\n", "has an arrow"),
        ("*Vertices 2\n*Edges\n1 2\n", "Pajek"),
    ] {
        refuses(&format("edges"), text, message);
    }
    reads(&format("edges").delimiter(' '), "gi|1 gi|2\n", "gi|1 gi|2; E: gi|1,gi|2");
    reads(
        &format("edges"),
        "a, b, 3\nNew York,San José,4\n",
        "a b New York San José; E: a,b New York,San José",
    );
}
