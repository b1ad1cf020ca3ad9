use super::{format, reads, refuses, warns};

const TOWNS: &str = "Oslo 1 Bø 2; Table(town,zone): Oslo,1 Bø,2";

#[test]
fn every_layout_gives_the_same_table() {
    for comma in [",", ";", "\t", "|"] {
        for text in [
            "town,zone\nOslo,1\nBø,2",
            "sep=,\ntown,zone\nOslo,1\nBø,2\n",
            "\ntown,zone\n\nOslo,1\n,\n \nBø,2\nOslo,1\n\n",
            " town , zone \n\"Oslo\" , \"1\"\n\" Bø\",\u{a0}2\n",
            "town,zone,\nOslo,1,\nBø,2,\n",
            "town,zone\nOslo,1,\nBø,2,\n",
            "Towns of Norway\n\ntown,zone\nOslo,1\nBø,2\n",
            "Towns of Norway,\n,\ntown,zone\nOslo,1\nBø,2\n",
            "# exported\ntown,zone\nOslo,1\nBø,2\n",
        ] {
            for name in ["csv", "tsv"] {
                reads(&format(name), text.replace(',', comma), TOWNS);
            }
        }
    }
}

#[test]
fn a_title_right_above_the_header_gets_a_warning_and_a_flag() {
    let text = "Towns\ntown;zone\nOslo;1\nBø;2\n";
    warns(&format("csv"), text, TOWNS, ":1: this line was read as a title; --skip-lines");
    reads(&format("csv").skip_lines(1), text, TOWNS);
    warns(&format("csv"), "Towns, by zone\n\ntown,zone\nOslo,1\nBø,2\n", TOWNS, "title");
}

#[test]
fn cells_keep_their_text() {
    let csv = format("csv");
    reads(
        &csv,
        "a,b\n\"x,\"\"y\"\"\r\n\r\nz\",#1\n",
        "x,\"y\"\n\nz #1; Table(a,b): x,\"y\"\n\nz,#1",
    );
    reads(&csv, "a,b\n#1,5\" nail\n,NULL\n", "#1 5\" nail NULL; Table(a,b): #1,5\" nail _,NULL");
    reads(&csv, "a;b\n1,5;2,5\n", "1,5 2,5; Table(a,b): 1,5,2,5");
    reads(&format("tsv"), "tags\nx;y\nz;w\n", "x;y z;w; Table(tags): x;y z;w");
    reads(&csv, ",a,a\n0,x,y\n", "0 x y; Table(_1,a,a_3): 0,x,y");
    reads(&csv, "a,b\n", "; Table(a,b):");
    reads(&csv, "a,b\nx,\ny,\n", "x y; Table(a,b): x,_ y,_");
    reads(
        &format("tsv"),
        "a\tb\n\"Big\" Al\tx, y\n",
        "\"Big\" Al x, y; Table(a,b): \"Big\" Al,x, y",
    );
    reads(&format("tsv").quotes(false), "a\n\"x\n", "\"x; Table(a): \"x");
}

#[test]
fn souffle_has_no_header_and_no_quotes() {
    reads(&format("souffle"), "a,b\t\"c\n1\t2\n", "a,b \"c 1 2; Table: a,b,\"c 1,2");
    assert_eq!(format("souffle").read("").unwrap().relations()[0].arity, None);
}

#[test]
fn an_ambiguous_table_names_the_flag_that_settles_it() {
    let (csv, text) = (format("csv"), "x,1\ny,2\n");
    refuses(&csv, text, ":1: ...holds the number `1`; give --no-header...--header");
    reads(&csv.clone().header(false), text, "x 1 y 2; Table: x,1 y,2");
    reads(&csv.clone().header(true), text, "y 2; Table(x,1): y,2");
    refuses(&csv, "a;b,c\nx;1,5\n", "choose with --delimiter");
    reads(&csv.delimiter(';'), "a;b,c\nx;1,5\n", "x 1,5; Table(a,b,c): x,1,5");
}

#[test]
fn a_damaged_table_is_refused() {
    for (text, message) in [
        (
            "a,b,c\n1,2,3\n4,5",
            ":3: this row has 2 cells, but the first has 3; is the file cut off?",
        ),
        ("a,b\n1,2\n1,2\n3,4,5\n", ":4: this row has 3 cells, but the first has 2"),
        ("a,b\n1,2,3\n4,5,6\n", ":2: this row has 3 cells, but the first has 2"),
        ("a,b\n1,2\n3,\"x\ny", ":3: a quote is never closed"),
        ("a,b\n\"x\"y,2\n", ":2: `y` follows a closing quote"),
        ("", "this table has no header"),
    ] {
        refuses(&format("csv"), text, message);
    }
}

#[test]
fn any_run_of_line_ends_may_follow_a_title() {
    for returns in 0..6 {
        let ends = "\r".repeat(returns) + "\n\n";
        let text = format!("Towns{ends}# of Norway{ends}town,zone,,\nOslo,1,,\nBø,2,,\n");
        reads(&format("csv"), text, TOWNS);
    }
}

#[test]
fn a_flag_ends_the_search_for_a_title() {
    let (text, whole) = ("id,\na,b\nc,d\n", "a b c d; Table(id,_2): a,b c,d");
    warns(&format("csv"), text, whole, "--skip-lines");
    reads(&format("csv"), "id,\n1,2\n", "1 2; Table(id,_2): 1,2");
    reads(&format("csv").header(true), text, whole);
    reads(&format("csv").skip_lines(0), text, whole);
    warns(&format("csv"), "name\n\nLee, Ann\nRoy, Bo\n", "Roy Bo; Table(Lee,Ann): Roy,Bo", "title");
}

#[test]
fn a_header_above_another_gets_a_warning() {
    let (text, read) =
        ("Staff,internal\nid,name\n1,a\n", "id name 1 a; Table(Staff,internal): id,name 1,a");
    warns(&format("csv"), text, read, ":1: this line was read as the header, but the next");
    reads(&format("csv").header(true), text, read);
    reads(&format("csv").skip_lines(1), text, "1 a; Table(id,name): 1,a");
}

#[test]
fn no_two_columns_have_one_name() {
    reads(&format("csv"), "id,id_3,id\n", "; Table(id,id_3,id_3_3):");
    reads(&format("csv"), "id,id,id_2\n", "; Table(id,id_2,id_2_3):");
}

#[test]
fn a_table_with_tabs_is_told_by_content() {
    reads(&super::Reader::new(), "town\tzone\nOslo\t1\nBø\t2\n", TOWNS);
    reads(
        &super::Reader::new(),
        "id\tkind\n1\tHeavy Metal\n",
        "1 Heavy Metal; Table(id,kind): 1,Heavy Metal",
    );
}
