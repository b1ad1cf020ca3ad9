use super::{Reader, folder, format, reads, refuses, refuses_every_cut, shown, warns};

const PATH: &str = "1 2 3 4; E: 1,2 2,1 2,3 3,2";

#[test]
fn dimacs_keeps_isolated_vertices_loops_and_directions() {
    let any = Reader::new();
    reads(&any, "c a path\np tw 4 2\n1 2\nc on\n\n 3\t2 \n", PATH);
    reads(&any, "p edge 4 3\nn 1 5\ne 1 2\ne 2 1\ne 2 3 9", PATH);
    reads(&any, "p ocr 2 2 2 1\n1\n2\n3\n4\n1 2\n2 3\n", PATH);
    reads(&any, "p sp 3 3\na 1 2 7\na 1 2 8\na 3 3 0\n", "1 2 3; E: 1,2 3,3");
    reads(&any.clone().undirected(true), "p sp 4 2\na 1 2 7\na 3 2 1\n", PATH);
    reads(&any, "p tw 0 0\n", "; E:");
    reads(&any, b"c J\xf6rg \xcf\xf0\xe8\xe2\xe5\xf2\np tw 4 2\n1 2\n2 3\n", PATH);
}

#[test]
fn a_doubled_edge_count_passes_only_if_the_list_reaches_the_last_vertex() {
    warns(&format("col"), "p edge 2 2\ne 2 1\n", "1 2; E: 1,2 2,1", "declares 2 edges");
    refuses(&format("col"), "p edge 3 2\ne 2 1\n", "declares 2 edges, but the file has 1");
}

#[test]
fn metis_passes_over_weights() {
    for text in [
        "% a path\n4 2\n2\n% the middle\n1 3\n2\n\n\n",
        "4 2\n2\n1 3\n2",
        "4 2 1\n2 9\n1 9 3 8\n2 8\n\n",
        "4 2 010 2\n7 7 2\n7 7 1 3\n7 7 2\n7 7\n",
        "4 2 111\n5 7 2 9\n5 7 1 9 3 8\n5 7 2 8\n5 7\n",
    ] {
        reads(&format("metis"), text, PATH);
    }
    reads(&format("metis"), "3 2\n\n2 3\n2\n", "1 2 3; E: 2,2 2,3 3,2");
}

#[test]
fn matrices_are_mirrored_unless_general() {
    let matrix =
        |kind| format!("%%MatrixMarket matrix coordinate {kind}\n% c\n\n4 4 2\n2 1 1\n3 2 0\n");
    for kind in ["real symmetric", "Integer Skew-Symmetric", "complex hermitian"] {
        reads(&Reader::new(), matrix(kind), PATH);
    }
    reads(&Reader::new(), matrix("pattern general"), "1 2 3 4; E: 2,1 3,2");
}

#[test]
fn hypergraphs_give_incidences() {
    for text in [
        "2 4\n1 2\n3 2\n",
        "% weighted\n2 4 11\n9 1 2\n9 2 3\n5\n5\n5\n5\n",
        "c sets\np hs 4 2\n1 2\n2 3 \n",
        "p htd 4 2\n1 1 2\n2 2 3\n",
    ] {
        let expected = "1 2 3 4 e1 e2; Vertex: 1 2 3 4; Hyperedge: e1 e2; In: 1,e1 2,e1 2,e2 3,e2";
        reads(&format("hgr"), text, expected);
    }
}

#[test]
fn graph6_and_sparse6_are_unpacked() {
    reads(&Reader::new(), ">>graph6<<Cg\n", "0 1 2 3; E: 0,1 1,0 1,2 2,1");
    reads(&Reader::new(), ":Fa@x^\n", "0 1 2 3 4 5 6; E: 0,1 0,2 1,0 1,2 2,0 2,1 5,6 6,5");
    assert_eq!(Reader::new().read(format!("~??~{}\n", "?".repeat(326))).unwrap().len(), 63);
}

#[test]
fn each_graph_of_a_file_is_visited() {
    let folder = folder(&[("all.g6", "A_\n\nA?\n:An\n")]);
    let (path, mut graphs) = (folder.path().join("all.g6"), Vec::new());
    let visit = |graph| {
        graphs.push(shown(&graph));
        Ok(())
    };
    Reader::new().each([&path], visit).unwrap();
    assert_eq!(graphs, ["0 1; E: 0,1 1,0", "0 1; E:", "0 1; E: 0,1 1,0"]);
    super::fails(Reader::new().open(path), "all.g6:3: this file holds several graphs");
}

#[test]
fn a_cut_off_file_is_never_a_smaller_graph() {
    refuses_every_cut(&format("gr"), "p tw 4 3\n1 2\n2 3\n3 4\n", 1);
    refuses_every_cut(&format("col"), "p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n", 1);
    refuses_every_cut(&format("metis"), "3 2\n2\n1 3\n2\n", 1);
    refuses_every_cut(
        &format("mtx"),
        "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n2 1 1\n",
        1,
    );
    refuses_every_cut(&format("hgr"), "2 3 10\n1 2\n2 3\n1\n1\n1\n", 1);
    refuses_every_cut(&format("g6"), "G??CFw\n", 1);
}

#[test]
fn mistakes_name_their_cause() {
    let matrix = "%%MatrixMarket matrix coordinate pattern general\n";
    for (name, text, message) in [
        ("gr", "p tw 2 1\n1 3\n", "<text>:2: vertex 3 is out of range: there are 2 vertices"),
        ("gr", "p tw 2 1\n0 1\n", ":2: vertex 0 is out of range...numbered from 1"),
        ("gr", "p tw 2 1\n1 2\n2 1\n", "declares 1 edges, but the file has 2"),
        ("gr", "p tw 2 1\n1 2x\n", ":2: expected a second vertex, found `2x`"),
        ("gr", "p tw 5000000000 0\n", ":1: there are more elements than the limit"),
        ("gr", "p tw 2 99999999999999999999999\n", "too large for the number of edges"),
        ("gr", "p tw 2 999999999999\n1 2\n", "is it cut off?"),
        ("gr", "1 2\n", "--format edges"),
        ("metis", "3 1\n2\n3\n\n", "only one of its ends"),
        ("metis", "2 1\n2\n1\n1\n", ":4: the header declares 2 vertices, but more lines follow"),
        ("mtx", &format!("{matrix}2 3 1\n3 1\n"), ":3: entry (3, 1) is out of range"),
        ("mtx", "%%MatrixMarket matrix array real general\n", "only `coordinate`"),
        ("hgr", "1 2\n1 3\n", ":2: vertex 3 is out of range"),
        ("g6", "C g\n", "` ` is not a letter of graph6"),
        ("g6", "~~~~~~~~\n", "more elements than the limit"),
    ] {
        refuses(&format(name), text, message);
    }
}

#[test]
fn no_count_is_trusted_with_memory_that_the_machine_lacks() {
    let error = fo_check_base::memory::afford(1 << 60, "these").unwrap_err();
    assert!(error.to_string().ends_with("MiB of memory, which is more than is free"));
}
