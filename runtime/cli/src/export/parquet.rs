//! A table as Parquet. A column keeps the type that its source gave it, where Parquet has one that holds all its
//! values. Any other is text, as are all the columns of a text file.

use std::collections::HashSet;
use std::io::Write;
use std::sync::Arc;

use bytes::Bytes;
use fo_check_base::parallel;
use fo_check_values::{Column, Fixed, Form, NULL, Types, Vector};
use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::column::writer::{ColumnWriter, get_column_writer};
use parquet::data_type::ByteArray;
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnPath, Type};

use super::Table;

/// The rows of a row group.
const GROUP: usize = 1 << 17;

/// What a column is written as.
enum Stored {
    Text,
    Boolean,
    Float(Form),
    Day,
    /// A number for each row that is written, or [`NULL`].
    Whole(Vec<i64>, Option<LogicalType>),
}

impl Stored {
    fn of(column: &Column, rows: &[u32]) -> Self {
        match (column.cells.types(), column.cells.form()) {
            (Types::BOOLEAN, _) => Self::Boolean,
            (Types::NUMBER, Some(form @ (Form::Short(_) | Form::Double | Form::Single))) => {
                Self::Float(form)
            }
            (Types::DATE, Some(Form::Day)) => Self::Day,
            (types @ (Types::NUMBER | Types::DATE | Types::TIME), _) => match column.values(rows) {
                Ok(Vector::Fixed(values)) => {
                    Self::whole(values, types, column, rows).unwrap_or(Self::Text)
                }
                _ => Self::Text,
            },
            _ => Self::Text,
        }
    }

    fn whole(
        Fixed { scale, numbers, .. }: Fixed,
        types: Types,
        column: &Column,
        rows: &[u32],
    ) -> Option<Self> {
        let spare = &mut String::new();
        // A filled cell without a value, such as an interval with months, would be lost.
        if rows.iter().zip(&numbers).any(|(&row, &it)| it == NULL && column.cells.has_text(row)) {
            return None;
        }
        let first = column.cells.filled().next().map_or("", |row| column.cells.text(row, spare));
        let (digits, unit) = if scale <= 6 { (6, TimeUnit::MICROS) } else { (9, TimeUnit::NANOS) };
        let (factor, most, logical) = match types {
            Types::NUMBER if scale == 0 => (1, i64::MAX, None),
            Types::NUMBER => (1, 10i64.pow(18), Some(LogicalType::decimal(scale as i32, 18))),
            Types::DATE => (
                10i64.pow(u32::checked_sub(digits, scale)?),
                i64::MAX,
                Some(LogicalType::timestamp(first.ends_with("+00"), unit)),
            ),
            _ if first.as_bytes().get(2) == Some(&b':') && !first.contains('+') => (
                10i64.pow(u32::checked_sub(digits, scale)?),
                86_400 * 10i64.pow(digits),
                Some(LogicalType::time(false, unit)),
            ),
            _ => return None,
        };
        let least = if types == Types::TIME { 0 } else { -most + 1 };
        let scaled = |it: i64| {
            if it == NULL {
                Some(it)
            } else {
                it.checked_mul(factor).filter(|it| (least..most).contains(it))
            }
        };
        Some(Self::Whole(numbers.into_iter().map(scaled).collect::<Option<_>>()?, logical))
    }

    fn field(&self, name: &str) -> Result<Arc<Type>> {
        let (physical, logical) = match self {
            Self::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            Self::Boolean => (Physical::BOOLEAN, None),
            Self::Float(Form::Single) => (Physical::FLOAT, None),
            Self::Float(_) => (Physical::DOUBLE, None),
            Self::Day => (Physical::INT32, Some(LogicalType::Date)),
            Self::Whole(_, logical) => (Physical::INT64, logical.clone()),
        };
        let mut field =
            Type::primitive_type_builder(name, physical).with_repetition(Repetition::OPTIONAL);
        if let Some(LogicalType::Decimal(decimal)) = &logical {
            field = field.with_precision(decimal.precision).with_scale(decimal.scale);
        }
        field.with_logical_type(logical).build().map(Arc::new)
    }

    /// Writes some `rows`, which start at this place among all that are written.
    fn write(
        &self,
        column: &Column,
        (from, rows): (usize, &[u32]),
        writer: &mut ColumnWriter<'_>,
    ) -> Result<usize> {
        let (cells, spare) = (&column.cells, &mut String::new());
        let levels = Vec::from_iter(rows.iter().map(|&row| i16::from(cells.has_text(row))));
        let filled = rows.iter().zip(&levels).filter(|it| *it.1 == 1).map(|it| *it.0);
        macro_rules! write {
            ($writer:ident, $values:expr) => {
                $writer.write_batch(&Vec::from_iter($values), Some(&levels), None)
            };
        }
        match (writer, self) {
            (ColumnWriter::BoolColumnWriter(own), _) => {
                write!(own, filled.map(|row| cells.text(row, spare) == "true"))
            }
            (ColumnWriter::Int32ColumnWriter(own), _) => {
                write!(own, filled.map(|row| cells.raw(row) as i32))
            }
            (ColumnWriter::FloatColumnWriter(own), _) => {
                write!(own, filled.map(|row| cells.float(row, spare) as f32))
            }
            (ColumnWriter::DoubleColumnWriter(own), _) => {
                write!(own, filled.map(|row| cells.float(row, spare)))
            }
            (ColumnWriter::Int64ColumnWriter(own), Self::Whole(numbers, _)) => {
                write!(
                    own,
                    numbers[from..from + rows.len()].iter().copied().filter(|&it| it != NULL)
                )
            }
            (ColumnWriter::ByteArrayColumnWriter(own), _) => {
                let (mut all, mut ends) = (String::new(), vec![0]);
                for row in filled {
                    all += cells.text(row, spare);
                    ends.push(all.len());
                }
                let all = Bytes::from(all);
                write!(own, ends.windows(2).map(|it| ByteArray::from(all.slice(it[0]..it[1]))))
            }
            _ => unreachable!("a column is written as its field says"),
        }
    }
}

/// Whether a dictionary would save little, by a sample. Nor would the least and the greatest of such texts tell much.
fn is_varied(column: &Column, rows: &[u32]) -> bool {
    let sample = &rows[..rows.len().min(GROUP / 16)];
    let different = HashSet::<i64>::from_iter(sample.iter().map(|&row| column.cells.raw(row)));
    10 * different.len() > 9 * sample.len()
}

pub(super) fn write(table: &Table, out: &mut (dyn Write + Send), threads: usize) -> Result<()> {
    let stored = parallel::each(threads, table.columns.clone(), |(): &mut (), it| {
        Stored::of(&it, &table.rows)
    });
    let name = |at: usize| {
        table.names.as_ref().map_or_else(|| format!("column{at}"), |all| all[at].clone())
    };
    let fields =
        stored.iter().enumerate().map(|(at, it)| it.field(&name(at))).collect::<Result<_>>()?;
    let schema = Arc::new(Type::group_type_builder("schema").with_fields(fields).build()?);
    let mut properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
    for at in (0..stored.len()).filter(|&at| is_varied(&table.columns[at], &table.rows)) {
        let path = ColumnPath::from(name(at));
        properties = properties.set_column_dictionary_enabled(path.clone(), false);
        if matches!(stored[at], Stored::Text) {
            properties = properties.set_column_statistics_enabled(path, EnabledStatistics::None);
        }
    }
    let properties = Arc::new(properties.build());
    let mut file = SerializedFileWriter::new(out, schema, Arc::clone(&properties))?;
    let descriptions = file.schema_descr().columns().to_vec();

    // Each row group is encoded by itself, and then copied into the file.
    let encode = |group: (usize, &[u32])| {
        let chunk = |at: usize| {
            let mut bytes = TrackedWrite::new(Vec::new());
            let pages = Box::new(SerializedPageWriter::new(&mut bytes));
            let mut writer =
                get_column_writer(Arc::clone(&descriptions[at]), Arc::clone(&properties), pages);
            stored[at].write(&table.columns[at], group, &mut writer)?;
            let closed = writer.close()?;
            Ok((Bytes::from(bytes.into_inner()?), closed))
        };
        (0..stored.len()).map(chunk).collect::<Result<Vec<_>>>()
    };
    let groups = Vec::from_iter((0..).step_by(GROUP).zip(table.rows.chunks(GROUP)));
    parallel::in_waves((threads, 2 * threads), &groups, encode, |chunks| {
        let mut group = file.next_row_group()?;
        chunks.into_iter().try_for_each(|(bytes, closed)| group.append_column(&bytes, closed))?;
        group.close().map(drop)
    })?;
    file.close().map(drop)
}
