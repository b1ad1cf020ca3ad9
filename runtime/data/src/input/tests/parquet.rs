use std::sync::Arc;

use fo_check_plan::{Mention, Pattern};
use parquet::basic::Compression;
use parquet::column::writer::ColumnWriter;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::{Reader, folder, format, reads, refuses_every_cut, shown};
use crate::structure::Structure;

/// A file with one row group for each list of rows. Each column has the same cells, as far as its type
/// can read them, and is null elsewhere.
fn written(fields: &str, groups: &[&[&str]], codec: Compression) -> Vec<u8> {
    let schema = Arc::new(parse_message_type(&format!("message m {{ {fields} }}")).unwrap());
    let properties = Arc::new(WriterProperties::builder().set_compression(codec).build());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, properties).unwrap();
    for cells in groups {
        let mut group = file.next_row_group().unwrap();
        while let Some(mut column) = group.next_column().unwrap() {
            macro_rules! write {
                ($writer:ident, $read:expr) => {{
                    let values = Vec::from_iter(cells.iter().copied().map($read));
                    let levels =
                        Vec::from_iter(values.iter().map(|it: &Option<_>| i16::from(it.is_some())));
                    let values = Vec::from_iter(values.into_iter().flatten());
                    $writer
                        .write_batch(&values, Some(&levels), Some(&vec![0; cells.len()]))
                        .unwrap()
                }};
            }
            match column.untyped() {
                ColumnWriter::BoolColumnWriter(it) => write!(it, |it| it.parse().ok()),
                ColumnWriter::Int32ColumnWriter(it) => write!(it, |it| it.parse().ok()),
                ColumnWriter::Int64ColumnWriter(it) => write!(it, |it| it.parse().ok()),
                ColumnWriter::FloatColumnWriter(it) => write!(it, |it| it.parse().ok()),
                ColumnWriter::DoubleColumnWriter(it) => write!(it, |it| it.parse().ok()),
                ColumnWriter::ByteArrayColumnWriter(it) => write!(it, |it| Some(it.into())),
                ColumnWriter::FixedLenByteArrayColumnWriter(it) => {
                    write!(it, |it| it
                        .parse::<i128>()
                        .ok()
                        .map(|it| it.to_be_bytes().to_vec().into()))
                }
                ColumnWriter::Int96ColumnWriter(_) => unreachable!("no test has this type"),
            };
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

#[test]
fn each_type_has_the_text_of_a_csv_export() {
    for (field, cells, texts) in [
        ("boolean c", "true|x|false", "true||false"),
        ("int32 c (UINT_32)", "-1|7", "4294967295|7"),
        ("int64 c", "-9223372036854775808|x|0", "-9223372036854775808||0"),
        ("int64 c (UINT_64)", "-1", "18446744073709551615"),
        ("int32 c (DECIMAL(9,2))", "-5|1250", "-0.05|12.50"),
        (
            "fixed_len_byte_array(16) c (DECIMAL(38,3))",
            "-5|100000000000000000000",
            "-0.005|100000000000000000.000",
        ),
        ("fixed_len_byte_array(16) c (UUID)", "255", "00000000-0000-0000-0000-0000000000ff"),
        ("int32 c (DATE)", "19782|-1", "2024-02-29|1969-12-31"),
        ("int32 c (DATE)", "-719163|2147483647", "0001-12-31 (BC)|infinity"),
        (
            "int64 c (TIMESTAMP(MICROS,false))",
            "-500000|0",
            "1969-12-31 23:59:59.5|1970-01-01 00:00:00",
        ),
        ("int64 c (TIMESTAMP(MILLIS,true))", "1", "1970-01-01 00:00:00.001+00"),
        ("int64 c (TIME(NANOS,false))", "3600000000001", "01:00:00.000000001"),
        (
            "double c",
            "1|0.1|-0.00012|1e15|1e16|1.5e-7|NaN|-inf",
            "1.0|0.1|-0.00012|1000000000000000.0|1e+16|1.5e-07||-inf",
        ),
        ("float c", "0.1|-250", "0.1|-250.0"),
        ("binary c (STRING)", " a |e\u{301}|", " a |é|"),
        ("binary c", "a'é", "a\\x27\\xC3\\xA9"),
    ] {
        let cells = Vec::from_iter(cells.split('|'));
        let data = Reader::new()
            .read(written(&format!("optional {field};"), &[&cells], Compression::SNAPPY))
            .unwrap();
        let column = data.relations()[0].sheet.column(0).unwrap();
        let read = (0..cells.len() as u32)
            .map(|row| column.cells.text(row, &mut String::new()).to_string());
        assert_eq!(Vec::from_iter(read).join("|"), texts, "{field}");
    }
}

const FIELDS: &str = "optional int32 n; required binary t (STRING);";

#[test]
fn each_usual_codec_is_read() {
    use Compression::*;
    let levelled = [GZIP(Default::default()), ZSTD(Default::default()), BROTLI(Default::default())];
    for codec in [UNCOMPRESSED, SNAPPY, LZ4, LZ4_RAW].into_iter().chain(levelled) {
        reads(
            &Reader::new(),
            written(FIELDS, &[&["1", "x"], &[], &["2"]], codec),
            "1 x 2; Table(n,t): 1,1 2,2 _,x",
        );
    }
}

#[test]
fn damage_gives_an_error_and_no_panic() {
    let whole = written(FIELDS, &[&["1", "x", "1"]], Compression::UNCOMPRESSED);
    refuses_every_cut(&format("parquet"), &whole, 0);
    let changed =
        (0..whole.len()).flat_map(|at| [1, 0x10, 0x7f].map(|bits| (at, bits))).map(|(at, bits)| {
            let mut changed = whole.clone();
            changed[at] ^= bits;
            format("parquet").read(changed)
        });
    assert!(changed.filter(Result::is_err).count() > whole.len());
}

#[test]
fn a_nested_column_is_left_empty_for_rules_that_do_not_name_it() {
    let file = written(
        "optional int32 n; repeated int32 list; required group s { optional int32 a; }",
        &[&["1"]],
        Compression::SNAPPY,
    );
    let data = Reader::new().options_of(&[]).read(file).unwrap();
    assert_eq!(shown(&data), "1; Table(n,list,s): 1,_,_");
    let fit = |column| {
        crate::fit(&Mention::texts(1, 1, Pattern::column("Table", column)), None, true, &data)
    };
    assert_eq!(fit("n"), Ok(None));
    for column in ["list", "s"] {
        assert!(
            fit(column)
                .unwrap_err()
                .to_string()
                .starts_with(&format!("`Table.{column}` is nested"))
        );
    }
}

#[test]
fn a_folder_of_parts_is_one_table_with_the_columns_of_its_paths() {
    let parts = ["Sale/shop=a%2Fb/0.parquet", "Sale/shop=__HIVE_DEFAULT_PARTITION__/0.parquet"];
    let folder = folder(&[(parts[0], ""), (parts[1], ""), ("Sale/_SUCCESS", "")]);
    for (part, cell) in parts.into_iter().zip(["1", "2"]) {
        std::fs::write(
            folder.path().join(part),
            written("optional int32 n;", &[&[cell]], Compression::SNAPPY),
        )
        .unwrap();
    }
    let named = Reader::new().open_all([format!("Sale={}", folder.path().join("Sale").display())]);
    for data in [Structure::open(folder.path()), named] {
        assert_eq!(shown(&data.unwrap()), "2 1 a/b; Sale(n,shop): 2,_ 1,a/b");
    }
}

#[test]
fn a_schema_may_be_nested_only_so_deeply() {
    let nested = |depth| {
        let fields = format!(
            "{} optional int32 n; {}",
            "required group g {".repeat(depth),
            "}".repeat(depth)
        );
        written(&fields, &[], Compression::SNAPPY)
    };
    assert_eq!(shown(&Reader::new().options_of(&[]).read(nested(98)).unwrap()), "; Table(g):");
    super::refuses(&Reader::new(), nested(99), "nested past the limit of 100");
}
