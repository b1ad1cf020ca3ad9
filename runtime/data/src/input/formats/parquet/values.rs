//! Takes the pages of any column, in any encoding, and gives its cells with their levels. The library decodes them.

use fo_check_base::{Result, memory};
use fo_check_values::Cells;
use parquet::basic::LogicalType;
use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{DataType, Int96};
use parquet::schema::types::ColumnDescPtr;

use super::damaged;
use crate::typed::{Kind, booleans, doubles, instant, singles};

pub(super) struct Values {
    reader: ColumnReader,
    kind: Kind,
    is_half: bool,
    pub levels: Levels,
}

/// For each cell of the present batch, how many of the fields around it are there, and which of those it repeats.
/// Either is empty if it must be 0.
#[derive(Default)]
pub(super) struct Levels {
    pub defined: Vec<i16>,
    pub repeated: Vec<i16>,
    /// The first of those for a cell that is not null.
    full: i16,
}

impl Levels {
    /// Each cell's value in the next rows, if it has one.
    fn read<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        rows: usize,
    ) -> Result<impl Iterator<Item = Option<T::T>>> {
        let (mut values, Self { defined, repeated, full }) = (Vec::with_capacity(rows), self);
        defined.clear();
        repeated.clear();
        let (found, _, len) = reader
            .read_records(rows, Some(defined), Some(repeated), &mut values)
            .map_err(damaged)?;
        if found != rows {
            return Err(damaged("it has fewer cells than rows"));
        }
        memory::afford(48 * len as u64, "its cells")?;
        let mut values = values.into_iter();
        Ok((0..len).map(move |at| {
            if defined.get(at).is_some_and(|it| it != full) { None } else { values.next() }
        }))
    }
}

impl Values {
    pub fn new(column: ColumnDescPtr, kind: Kind, pages: Box<dyn PageReader>) -> Self {
        let is_half = column.logical_type_ref() == Some(&LogicalType::Float16);
        let levels = Levels { full: column.max_def_level(), ..Levels::default() };
        Self { kind, is_half, reader: get_column_reader(column, pages), levels }
    }

    /// The cells of so many rows.
    pub fn next(&mut self, rows: usize) -> Result<Cells> {
        let &mut Self { ref mut reader, kind, is_half, ref mut levels } = self;
        let whole = |all: Vec<Option<i64>>| {
            kind.cells(
                all.iter().map(|it| it.unwrap_or(0)),
                all.contains(&None).then_some(&|at| all[at].is_none()),
            )
        };
        Ok(match reader {
            ColumnReader::Int32ColumnReader(reader) => {
                let wide =
                    |it: i32| if kind == Kind::Unsigned { (it as u32).into() } else { it.into() };
                whole(levels.read(reader, rows)?.map(|it| it.map(wide)).collect())
            }
            ColumnReader::Int64ColumnReader(reader) => whole(levels.read(reader, rows)?.collect()),
            ColumnReader::BoolColumnReader(reader) => booleans(levels.read(reader, rows)?),
            ColumnReader::FloatColumnReader(reader) => singles(levels.read(reader, rows)?),
            ColumnReader::DoubleColumnReader(reader) => doubles(levels.read(reader, rows)?),
            ColumnReader::Int96ColumnReader(reader) => {
                kind.written(levels.read(reader, rows)?, julian)
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                kind.of_bytes(levels.read(reader, rows)?)?
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) if is_half => singles(
                levels
                    .read(reader, rows)?
                    .map(|it| Some(half::f16::from_le_bytes(*it?.data().first_chunk()?).to_f32())),
            ),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                kind.of_bytes(levels.read(reader, rows)?)?
            }
        })
    }
}

/// An old timestamp has the nanoseconds of its day, and then the Julian day.
fn julian(time: Int96, text: &mut String) {
    const DAY: i64 = 86_400_000_000_000;
    const EPOCH: i64 = 2_440_588;
    if let &[low, high, day] = time.data() {
        let time = i64::from(high as i32) << 32 | i64::from(low);
        instant(
            i64::from(day as i32) - EPOCH + time.div_euclid(DAY),
            (time.rem_euclid(DAY), 9),
            false,
            text,
        );
    }
}
