//! What a text file's reader tidies away is told, or kept on request.

use crate::{Done, Folder};

fn query(table: &str, condition: &str, flags: &str) -> Done {
    let folder = Folder::new().with("t.csv", table);
    folder.foc(&format!("query -e 'query q(r in t): {condition}' t.csv {flags}")).exits(0)
}

impl Done {
    #[track_caller]
    fn finds(self, rows: &[u32]) -> Self {
        assert!(self.out.lines().skip(1).eq(rows.iter().map(|it| format!("t#{it}"))), "{self:#?}");
        self
    }

    #[track_caller]
    fn quietly(self) {
        assert_eq!(self.err, "");
    }
}

#[test]
fn a_flag_wins_over_a_stray_cell() {
    let table = "id;x\n1;1.250\n2;2.500\n3;4,5\n";
    query(table, "r.x < 5", "--decimal-point").finds(&[1, 2]).says("`4,5`");
    query(table, "r.x < 5", "").finds(&[3]).says("`4,5`").says("--decimal-point");
    query(table, "r.x < 5", "--decimal-comma").finds(&[3]).quietly();
    let days = "day\n03/04/2024\n04/13/2024\n2024-04-03\n";
    query(days, r#"r.day > "2024-04-01""#, "--date-format %d/%m/%Y").finds(&[1, 3]).says("04/13");
}

#[test]
fn spaces_that_only_some_cells_lose_are_told_and_exact_keeps_them() {
    let (uneven, even, test) = ("id,c\n1,US \n2,US\n", "id, c\n1, US\n2, US\n", r#"r.c = "US""#);
    query(uneven, test, "").finds(&[1, 2]).says("t.csv:2").says("--exact");
    query(uneven, test, "--exact").finds(&[2]).quietly();
    query(uneven, "r.id > 1", "").finds(&[2]).quietly();
    query(even, test, "").finds(&[1, 2]).quietly();
}

#[test]
fn an_empty_row_between_others_is_told_and_exact_keeps_it() {
    for table in ["c,d\n1,2\n,\n3,4\n", "c\n1\n\n3\n"] {
        query(table, r#"r.c = """#, "").finds(&[]).says("t.csv:3").says("--exact");
        query(table, r#"r.c = """#, "--exact").finds(&[2]).quietly();
    }
    query("c,d\n1,2\n\n3,4\n,\n", r#"r.c = """#, "").finds(&[]).quietly();
    query("c\n1\n\"\"\n3\n", r#"r.c = """#, "").finds(&[2]).quietly();
}

#[test]
fn times_zones_and_infinities_have_values() {
    query("c\n9:05 PM\n9:05 AM\n", r#"r.c > "21:00""#, "").finds(&[1]).quietly();
    query("c\n2024-02-29 10:00:00 UTC\n", r#"r.c > "2024-02-29""#, "").finds(&[1]).quietly();
    query("c\n1\ninf\n-inf\nInfinity\n", "r.c > 1000", "").finds(&[2, 4]).quietly();
    query("c\nash\ninf\n", "r.c > 1000", "").finds(&[]).says("never");
}

#[test]
fn a_format_without_a_reader_is_refused_by_name() {
    for (file, text, name) in [
        ("a.nt", "<http://a> <http://b> <http://c> .\n", "RDF"),
        ("a.txt", "@prefix a: <http://a> .\n", "RDF"),
        ("a.geojson", "{\"type\": \"FeatureCollection\"}\n", "GeoJSON"),
        ("a", "digraph {\n a -> b\n}\n", "DOT"),
    ] {
        let folder = Folder::new().with(file, text);
        folder.foc(&format!("check -e 'E(_,_)' {file}")).refuses(&format!("this is {name}"));
    }
}
