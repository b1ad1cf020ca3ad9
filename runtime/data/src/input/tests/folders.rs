use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use super::{Reader, fails, folder, reads, refuses, refuses_every_cut, shown, with_added};
use crate::structure::Structure;

const FEED: [(&str, &str); 2] = [("stops.txt", "id\ns1\n"), ("trips.txt", "id,stop\nt1,s1\n")];
const READ: &str = "s1 t1; stops(id): s1; trips(id,stop): t1,s1";

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(*name, stored).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_feed_is_a_folder_or_a_zip_of_text_files() {
    assert_eq!(shown(&Structure::open(folder(&FEED).path()).unwrap()), READ);
    reads(&Reader::new(), zipped(&FEED), READ);
    let wrapped = [
        ("a/b/trips.txt", FEED[1].1),
        ("__MACOSX/a/b/._trips.txt", "\0"),
        ("a/b/stops.txt", FEED[0].1),
        ("a/.DS_Store", "\0"),
    ];
    reads(&Reader::new(), zipped(&wrapped), READ);
    reads(&Reader::new(), zipped(&[("map.lp", "P(a).")]), "a; P: a");
}

#[test]
fn a_damaged_or_nested_archive_is_refused() {
    let whole = zipped(&FEED);
    refuses_every_cut(&Reader::new(), &whole, 0);
    let mut changed = whole.clone();
    changed[memchr::memmem::find(&whole, b"t1").unwrap()] = b'u';
    refuses(&Reader::new(), changed, "<text>/trips.txt...wrong size or checksum");
    refuses(&Reader::new(), zipped(&[("in.zip", "PK\x03\x04")]), "an archive within an archive");
    refuses(&Reader::new(), zipped(&[("[Content_Types].xml", "")]), "workbook");
    refuses(&Reader::new(), zipped(&[("a.txt", "x,y\n1\n"), FEED[0]]), "<text>/a.txt:2: ");
}

#[test]
fn beside_usual_tables_others_are_read_only_by_name() {
    let files = [
        ("Town.csv", "name\nOslo\n"),
        ("Town.txt", "name\nBergen\n"),
        ("notes.txt", "\0\0\0\0"),
        FEED[0],
    ];
    let folder = folder(&files);
    let data = Structure::open(folder.path()).unwrap();
    assert_eq!([shown(&data), with_added(&data, "Town")], ["Oslo; Town(name): Oslo"; 2]);
    assert_eq!(with_added(&data, "stops"), "Oslo s1; Town(name): Oslo; stops(id): s1");
    let notes = data.for_mentions(&[fo_check_plan::Mention::rows(1, 1, "notes", false)]);
    assert!(notes.unwrap_err().to_string().contains("notes.txt: this is binary data"));
}

#[test]
fn a_named_folder_is_the_parts_of_one_table() {
    let parts = folder(&[("a.csv", "k\nx\n"), ("b.csv", "k\ny\n"), ("_SUCCESS", "")]);
    let named =
        |folder: &std::path::Path| Reader::new().open_all([format!("T={}", folder.display())]);
    assert_eq!(shown(&named(parts.path()).unwrap()), "x y; T(k): x y");
    fails(
        named(folder(&[("a.csv", "k\nx\n"), ("b.csv", "j\ny\n")]).path()),
        "b.csv...other columns",
    );
}

#[test]
fn tables_whose_names_differ_in_punctuation_stay_apart() {
    let groups = folder(&[("A+.csv", "k\nx\n"), ("A-.csv", "k\ny\n"), ("B+.csv", "k\nz\n")]);
    assert_eq!(
        shown(&Structure::open(groups.path()).unwrap()),
        "x y z; A+(k): x; A-(k): y; B_(k): z"
    );
}

#[test]
fn a_less_usual_extension_for_compression_gives_both_names() {
    let folder = folder(&[("T.csv.bgz", "k,v\nx,y\n")]);
    let data = Structure::open(folder.path().join("T.csv.bgz")).unwrap();
    assert_eq!(with_added(&data, "T_csv"), "x y; T(k,v): x,y; T_csv(k,v): x,y");
}
