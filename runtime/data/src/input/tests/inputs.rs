//! Files, folders and names.

use super::{Reader, fails, folder, format, reads, refuses, shown};
use crate::structure::Structure;

#[test]
fn a_format_is_told_by_name_and_then_by_content() {
    for (name, text, expected) in [
        ("a.TXT", "2 1\n", "2 1; E: 2,1"),
        ("a.graph", "2 1\n2\n1\n", "1 2; E: 1,2 2,1"),
        ("a.txt", "c on\np edge 2 1\ne 1 2\n", "1 2; E: 1,2 2,1"),
        ("a.txt", "c d\np q 1\n", "c d p q; E: c,d p,q"),
        ("a.txt", "% c\nP(a).\n", "a; P: a"),
        ("a.facts", "P(a).\n", "a; P: a"),
        ("a.gr", "p hs 1 1\n1\n", "1 e1; Vertex: 1; Hyperedge: e1; In: 1,e1"),
        ("a", "x y\n", "x y; E: x,y"),
    ] {
        let structure = Structure::open(folder(&[(name, text)]).path().join(name)).unwrap();
        assert_eq!(shown(&structure), expected, "{name}");
    }
    refuses(&Reader::new(), "3 2\n2\n1 3\n2\n", "cannot tell the format...--format");
    refuses(&format("xml"), "", "`xml` is not a format; there are facts, dimacs");
}

#[test]
fn inputs_share_their_elements_and_keep_their_directions() {
    let folder = folder(&[("a.el", "3 x\n"), ("b.gr", "p tw 3 1\n1 3\n"), ("c.lp", "E(x,1).")]);
    let file = |name: &str| folder.path().join(name).display().to_string();
    let open = |inputs: &[String]| Reader::new().open_all(inputs);
    let all = open(&[file("a.el"), file("b.gr"), file("c.lp")]).unwrap();
    assert_eq!(shown(&all), "3 x 1 2; E: 3,x 3,1 x,1 1,3");
    let named = open(&[format!("Road={}", file("b.gr")), file("a.el")]).unwrap();
    assert_eq!(shown(&named), "1 2 3 x; Road: 1,3 3,1; E: 3,x");
    fails(open(&[format!("R={}", file("c.lp"))]), "c.lp: this file names its own relations");
    fails(open(&[file("d.lp")]), "d.lp: cannot be read");
    fails(Structure::open(super::folder(&[]).path()), "this folder has no .csv");
}

#[test]
fn undirected_is_never_ignored() {
    let undirected = Reader::new().undirected(true);
    reads(&undirected, "E(1,2). R(1,2).", "1 2; E: 1,2 2,1; R: 1,2");
    refuses(&undirected, "R(1,2). S(1,1).", "--undirected applies to graph files");
}

#[test]
#[cfg(feature = "csv")]
fn a_folder_gives_a_relation_for_each_table() {
    let folder = folder(&[
        ("order items.csv", "Id\n1\n"),
        ("order items.tsv", "ID\n2\n"),
        ("Link.facts", "1\t2\n"),
        ("README.txt", "Not a table."),
        ("._Link.facts", "\0"),
    ]);
    let tables = Structure::open(folder.path()).unwrap();
    assert_eq!(shown(&tables), "1 2; Link: 1,2; order_items(Id): 1 2");
}

#[test]
fn two_files_that_number_their_own_hyperedges_get_a_warning() {
    let folder = super::folder(&[("a.hgr", "1 2\n1 2\n"), ("b.hgr", "1 3\n2 3\n")]);
    let both = Reader::new().open_all(["a.hgr", "b.hgr"].map(|name| folder.path().join(name)));
    assert!(both.unwrap().warnings()[0].contains("an earlier file has `Hyperedge` too"));
}
