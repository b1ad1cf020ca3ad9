//! Tables that are easy to misread: each is read as it was meant, or a message names the flag for that.

use super::{Reader, format, reads, refuses, warns};

#[test]
fn lines_inside_cells_do_not_choose_the_delimiter() {
    let people = "id;addr\na;\"Lee, Ann\nMain St, 5\nOslo, NO\"\n";
    let cell = "Lee, Ann\nMain St, 5\nOslo, NO";
    reads(&format("csv"), people, &format!("a {cell}; Table(id,addr): a,{cell}"));
}

#[test]
fn a_header_stays_one_above_missing_values_and_empty_columns() {
    reads(
        &format("csv"),
        "name,age\n,\nann,NA\nbob,3\n",
        "ann NA bob 3; Table(name,age): ann,NA bob,3",
    );
    reads(
        &format("csv"),
        "name,\nann,\nbob,x\ncy,\n",
        "ann bob x cy; Table(name,_2): ann,_ bob,x cy,_",
    );
}

#[test]
fn a_header_that_looks_like_data() {
    let pairs = "ann\tbob\nbob\tcy\n";
    warns(&format("csv"), pairs, "bob cy; Table(ann,bob): bob,cy", "--no-header");
    reads(&format("csv").header(false), pairs, "ann bob cy; Table: ann,bob bob,cy");
    warns(&format("csv"), "n1,a\nn2,b\n", "n2 b; Table(n1,a): n2,b", "--no-header");
    warns(
        &format("csv"),
        "k,v\na,b\nk,v\n",
        "a b k v; Table(k,v): a,b k,v",
        ":3: this line repeats the header",
    );
}

#[test]
fn a_header_with_one_cell_too_few() {
    let table = "\"x\"\t\"y\"\n\"r1\"\t1\t2\n\"r2\"\t3\t4\n";
    let rows = "r1,1,2 r2,3,4";
    warns(&format("tsv"), table, &format!("r1 1 2 r2 3 4; Table(_1,x,y): {rows}"), "--pad");
    reads(&format("tsv").header(true), table, &format!("r1 1 2 r2 3 4; Table(_1,x,y): {rows}"));
    reads(&format("tsv").pad(true), table, &format!("r1 1 2 r2 3 4; Table(x,y,_3): {rows}"));
}

#[test]
fn short_rows() {
    let stops = "id,name,parent\ns1,Ford,s2\ns2,Brill\ns3\n";
    refuses(&format("csv"), stops, ":3: this row has 2 cells, but the first has 3 (--pad");
    refuses(&format("csv"), &stops[..34], ":3: this row has 2 cells...is the file cut off?");
    let padded = "s1 Ford s2 Brill s3; Table(id,name,parent): s1,Ford,s2 s2,Brill,_ s3,_,_";
    reads(&format("csv").pad(true), stops, padded);
    let mostly = "id;note\na\nb\nc\nd;x\n";
    warns(&format("csv"), mostly, "a b c d;x; Table(id;note): a b c d;x", "--pad");
    reads(&format("csv").pad(true), mostly, "a b c d x; Table(id,note): a,_ b,_ c,_ d,x");
}

#[test]
fn quotes_that_swallow_rows() {
    let albums = "id\ttitle\n1\t\"Low\n2\tSingle 12\"\n";
    let joined = "Low\n2\tSingle 12";
    warns(
        &format("tsv"),
        albums,
        &format!("1 {joined}; Table(id,title): 1,{joined}"),
        ":2: a quote joins",
    );
    let apart = "1 \"Low 2 Single 12\"; Table(id,title): 1,\"Low 2,Single 12\"";
    reads(&format("tsv").quotes(false), albums, apart);
}

#[test]
fn database_exports() {
    let staff = "name\tboss\nann\t\\N\ncy\tAD\\\\ann\n";
    let as_text = "ann \\N cy AD\\\\ann; Table(name,boss): ann,\\N cy,AD\\\\ann";
    warns(&format("tsv"), staff, as_text, "--escapes");
    reads(
        &format("tsv").escapes(true),
        staff,
        "ann cy AD\\ann; Table(name,boss): ann,_ cy,AD\\ann",
    );

    let notes = "1\ta\\\tb\\\nc\\n\"\n2\t\\\\N\n\\.\n";
    refuses(&format("tsv").header(false), "1\tx\n2\ta\\\tb\n", "--escapes");
    let read = "1 a\tb\nc\n\" 2 \\N; Table: 1,a\tb\nc\n\" 2,\\N";
    assert_eq!(super::shown(&format("tsv").header(false).escapes(true).read(notes).unwrap()), read);
    reads(&format("csv").escapes(true), "a,b\n\"x\\\",y\",\\N\n", "x\",y; Table(a,b): x\",y,_");
    reads(&format("tsv"), "a\tb\nx\tC:\\Users\n", "x C:\\Users; Table(a,b): x,C:\\Users");
}

#[test]
fn texts_that_stand_for_an_empty_cell() {
    let reader = format("csv").null("NULL").null("-999");
    reads(&reader, "k,v\nNULL,-999\nx,1\ny,\"NULL\"\n", "x 1 y; Table(k,v): x,1 y,_ _,_");
}

#[test]
fn a_last_row_of_totals() {
    let (sales, all) =
        ("item,sum\nrope,3\nTotal:,3\n,\n", "rope 3 Total:; Table(item,sum): rope,3 Total:,3");
    warns(&format("csv"), sales, all, ":3: this last row looks like totals");
    reads(&format("csv").totals(false), sales, all);
    reads(&format("csv").totals(true), sales, "rope 3; Table(item,sum): rope,3");
    reads(
        &format("csv").totals(true),
        "firm,n\nTotal,3\nShell,4\n",
        "Total 3 Shell 4; Table(firm,n): Total,3 Shell,4",
    );
}

#[test]
fn names_that_are_likely_meant_as_one() {
    // Only a rule shows which columns are keys.
    reads(&format("csv"), "id,boss\n1,\n2,1.0\n", "1 2 1.0; Table(id,boss): 1,_ 2,1.0");
    reads(
        &format("csv"),
        "id,kg\n1,\n2,1.0\n3,1.5\n",
        "1 2 1.0 3 1.5; Table(id,kg): 1,_ 2,1.0 3,1.5",
    );
    let (both, names) = ("P(\"a\u{a0}b\"). P(\"a b\").", "a\u{a0}b a b; P: a\u{a0}b a b");
    warns(&Reader::new(), both, names, "`a\\u{a0}b` and `a b` differ only by a no-break");
    reads(&Reader::new(), "P(\"a\u{a0}b\").", "a\u{a0}b; P: a\u{a0}b");
}

#[test]
fn what_may_be_no_edge_list() {
    warns(&Reader::new(), "a b likes\nb c knows\n", "a b c; E: a,b b,c", "--format");
    reads(&format("edges"), "a b likes\nb c knows\n", "a b c; E: a,b b,c");
    reads(&Reader::new(), "a b 0.5\nb c 2\n", "a b c; E: a,b b,c");
    warns(
        &format("edges"),
        "a b {}\nb New Cove {}\n",
        "a b New; E: a,b b,New",
        ":2: only the first two cells",
    );
}
