//! Takes the pages of one flat column, and gives its cells, some rows at a time.

use fo_check_base::{Result, memory};
use fo_check_values::Cells;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType, Int96};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::damaged;
use crate::typed::{Kind, booleans, doubles, instant, singles};

pub(super) struct Decoder {
    reader: ColumnReader,
    kind: Kind,
    is_half: bool,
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
fn spread<T>(
    values: impl IntoIterator<Item = T>,
    len: usize,
    levels: &[i16],
) -> impl Iterator<Item = Option<T>> {
    let mut values = values.into_iter();
    (0..len).map(move |row| if levels.get(row) == Some(&0) { None } else { values.next() })
}

impl Decoder {
    pub fn new(column: ColumnDescPtr, kind: Kind, pages: Box<dyn PageReader>) -> Self {
        let is_half = column.logical_type_ref() == Some(&LogicalType::Float16);
        Self { kind, is_half, reader: get_column_reader(column, pages), levels: Vec::new() }
    }

    pub fn next(&mut self, len: usize) -> Result<Cells> {
        let &mut Self { ref mut reader, kind, is_half, ref mut levels } = self;
        macro_rules! each {
            ($reader:ident) => {
                spread(values($reader, len, levels)?, len, levels)
            };
        }
        Ok(match reader {
            ColumnReader::Int32ColumnReader(reader) => match values(reader, len, levels)? {
                values if values.len() == len => kind.narrow(values),
                values => {
                    let wide = |it: i32| {
                        if kind == Kind::Unsigned { (it as u32).into() } else { it.into() }
                    };
                    whole(values.into_iter().map(wide).collect(), len, levels, kind)
                }
            },
            ColumnReader::Int64ColumnReader(reader) => {
                whole(values(reader, len, levels)?, len, levels, kind)
            }
            ColumnReader::BoolColumnReader(reader) => booleans(each!(reader)),
            ColumnReader::FloatColumnReader(reader) => singles(each!(reader)),
            ColumnReader::DoubleColumnReader(reader) => doubles(each!(reader)),
            ColumnReader::Int96ColumnReader(reader) => kind.written(each!(reader), julian),
            ColumnReader::ByteArrayColumnReader(reader) => {
                of_bytes(spread(&values(reader, len, levels)?, len, levels), kind)?
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) if is_half => singles(
                each!(reader)
                    .map(|it| Some(half::f16::from_le_bytes(*it?.data().first_chunk()?).to_f32())),
            ),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => of_bytes(
                spread(values(reader, len, levels)?.iter().map(|it| &**it), len, levels),
                kind,
            )?,
        })
    }
}

fn whole(values: Vec<i64>, len: usize, levels: &[i16], kind: Kind) -> Cells {
    if values.len() == len {
        return kind.cells(values.iter().copied(), None);
    }
    let values = Vec::from_iter(spread(values, len, levels).map(Option::unwrap_or_default));
    kind.cells(values.iter().copied(), Some(&|row| levels[row] == 0))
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

/// The values of a dictionary come again and again, at the same address. Each is read only once.
fn of_bytes<'a>(values: impl Iterator<Item = Option<&'a ByteArray>>, kind: Kind) -> Result<Cells> {
    let (mut cells, text, mut recent) = (Cells::default(), &mut String::new(), [((0, 0), 0); 1024]);
    for (row, value) in (0..).zip(values) {
        let Some(bytes) = value.map(ByteArray::data).filter(|bytes| !bytes.is_empty()) else {
            cells.push("");
            continue;
        };
        let address = (bytes.as_ptr().addr(), bytes.len());
        match &mut recent[address.0 / 4 % 1024] {
            (known, earlier) if *known == address => cells.push_again(*earlier),
            place => {
                // A long text can stand in any number of rows.
                memory::afford(
                    if bytes.len() > 1 << 12 { 8 * cells.bytes() as u64 } else { 0 },
                    "its cells",
                )?;
                text.clear();
                kind.bytes(bytes, text)?;
                cells.push(text);
                *place = (address, row);
            }
        }
    }
    Ok(cells.typed(kind.types()))
}

/// What a column's values stand for.
pub(super) fn kind(column: &ColumnDescriptor) -> Kind {
    use ConvertedType as Old;
    let digits = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 3,
        TimeUnit::MICROS => 6,
        TimeUnit::NANOS => 9,
    };
    match (column.logical_type_ref(), column.converted_type()) {
        (Some(LogicalType::Timestamp(it)), _) => {
            Kind::Instant(digits(&it.unit), it.is_adjusted_to_u_t_c)
        }
        (Some(LogicalType::Time(it)), _) => Kind::Time(digits(&it.unit), it.is_adjusted_to_u_t_c),
        (Some(LogicalType::Uuid), _) => Kind::Uuid,
        (Some(LogicalType::Float16), _) => Kind::Plain,
        (_, Old::DECIMAL) => Kind::Decimal(column.type_scale().clamp(0, 4000) as u32),
        (_, Old::UTF8 | Old::ENUM | Old::JSON) => Kind::Text,
        (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64) => Kind::Unsigned,
        (_, Old::DATE) => Kind::Day,
        (_, Old::TIME_MILLIS) => Kind::Time(3, false),
        (_, Old::TIME_MICROS) => Kind::Time(6, false),
        (_, Old::TIMESTAMP_MILLIS) => Kind::Instant(3, false),
        (_, Old::TIMESTAMP_MICROS) => Kind::Instant(6, false),
        (_, Old::INTERVAL) => Kind::Interval,
        _ => match column.physical_type() {
            Type::INT96 => Kind::Instant(9, false),
            Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY => Kind::Bytes,
            _ => Kind::Plain,
        },
    }
}
