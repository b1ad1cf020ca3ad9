//! Takes the pages of one flat column, and gives its cells, some rows at a time.

use fo_check_base::{Error, Result, memory};
use fo_check_values::{Cells, NULL};
use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescPtr;

use super::damaged;
use super::texts::{Kind, real};

pub(super) struct Decoder {
    reader: ColumnReader,
    kind: Kind,
    /// For each row of the present batch, 0 if it is null. It is empty if none can be.
    levels: Vec<i16>,
}

/// The values of the next rows that are not null.
fn values<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    len: usize,
    levels: &mut Vec<i16>,
) -> Result<Vec<T::T>> {
    let mut values = Vec::with_capacity(len);
    levels.clear();
    let (rows, ..) = reader.read_records(len, Some(levels), None, &mut values).map_err(damaged)?;
    if rows == len { Ok(values) } else { Err(damaged("it has fewer cells than rows")) }
}

/// Each row's value, if it has one.
fn spread<T>(values: Vec<T>, len: usize, levels: &[i16]) -> impl Iterator<Item = Option<T>> {
    let mut values = values.into_iter();
    (0..len).map(move |row| if levels.get(row) == Some(&0) { None } else { values.next() })
}

impl Decoder {
    pub fn new(column: ColumnDescPtr, pages: Box<dyn PageReader>) -> Self {
        Self {
            kind: Kind::of(&column),
            reader: get_column_reader(column, pages),
            levels: Vec::new(),
        }
    }

    pub fn next(&mut self, len: usize) -> Result<Cells> {
        let Self { reader, kind, levels } = self;
        macro_rules! written {
            ($reader:ident, |$value:pat_param, $text:ident| $write:expr) => {
                written(spread(values($reader, len, levels)?, len, levels), |$value, $text| $write)
            };
        }
        match reader {
            ColumnReader::Int32ColumnReader(reader) => {
                let values = values(reader, len, levels)?.into_iter();
                let wide =
                    |it: i32| if *kind == Kind::Unsigned { (it as u32).into() } else { it.into() };
                whole(values.map(wide).collect(), len, levels, *kind)
            }
            ColumnReader::Int64ColumnReader(reader) => {
                whole(values(reader, len, levels)?, len, levels, *kind)
            }
            ColumnReader::BoolColumnReader(it) => {
                written!(it, |value, text| Ok(text.push_str(if value { "true" } else { "false" })))
            }
            ColumnReader::FloatColumnReader(it) => {
                written!(it, |value, text| Ok(real(value, text)))
            }
            ColumnReader::DoubleColumnReader(it) => {
                written!(it, |value, text| Ok(real(value, text)))
            }
            ColumnReader::Int96ColumnReader(it) => written!(it, |value, text| Ok(Kind::Instant(
                6, false
            )
            .whole(value.to_micros(), text))),
            ColumnReader::ByteArrayColumnReader(it) => {
                written!(it, |value, text| kind.bytes(value.data(), text))
            }
            ColumnReader::FixedLenByteArrayColumnReader(it) => {
                written!(it, |value, text| kind.bytes(value.data(), text))
            }
        }
    }
}

/// Numbers, decimals and days stay numbers, wherever a column can keep them so.
fn whole(mut values: Vec<i64>, len: usize, levels: &[i16], kind: Kind) -> Result<Cells> {
    let Some(form) = kind.form(&values) else {
        return written(spread(values, len, levels), |value, text| Ok(kind.whole(value, text)));
    };
    if values.len() < len {
        values = spread(values, len, levels).map(|value| value.unwrap_or(NULL)).collect();
    }
    Ok(Cells::of_numbers(form, values))
}

fn written<T>(
    values: impl Iterator<Item = Option<T>>,
    write: impl Fn(T, &mut String) -> Result<()>,
) -> Result<Cells> {
    let (mut cells, text, mut asked) = (Cells::default(), &mut String::new(), 0);
    for value in values {
        text.clear();
        value.into_iter().try_for_each(|value| write(value, text))?;
        cells.push(text);
        // A long text of a dictionary can stand in any number of rows.
        if text.len() > 256 && cells.bytes() > 2 * asked {
            asked = cells.bytes();
            memory::afford(4 * asked as u64, "its cells")?;
        }
    }
    Ok::<_, Error>(cells)
}
