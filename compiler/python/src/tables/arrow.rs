//! Takes Arrow batches, and gives the cells that their Parquet file would. Only the columns that are asked for are touched.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::types::{self as t, ArrowPrimitiveType, RunEndIndexType};
use arrow_array::{Array, RecordBatch, RecordBatchReader};
use arrow_schema::{DataType, Field, IntervalUnit, SchemaRef, TimeUnit};
use fo_check_base::{Cancel, Error, Result, Stop};
use fo_check_data::Unread;
use fo_check_data::pandas::{self, Steps};
use fo_check_data::supplied::Frame;
use fo_check_data::typed::{Kind, booleans, doubles, interval, singles};
use fo_check_text::printable;
use fo_check_values::Cells;

use super::nested;

pub struct Batches {
    schema: SchemaRef,
    /// Each with the rows before it.
    batches: Vec<(u64, RecordBatch)>,
    /// The columns that could not be handed over, and so are empty.
    unread: Vec<Unread>,
    /// A last column, which only the schema's metadata has.
    index: Option<Steps>,
}

fn unreadable(cause: impl ToString) -> Error {
    Error::input(printable(&cause.to_string()))
}

impl Batches {
    pub fn read(
        stream: RecordBatchStreamReader,
        unread: Vec<Unread>,
        cancel: &Cancel,
    ) -> Result<Self> {
        let (schema, stop, mut batches, mut rows) =
            (stream.schema(), Stop::new(None, Some(cancel.clone())), Vec::new(), 0);
        for batch in stream {
            let batch = stop.check().and(batch.map_err(unreadable))?;
            let before = rows;
            rows += batch.num_rows() as u64;
            batches.push((before, batch));
        }
        // A table without rows has types too.
        batches.extend(batches.is_empty().then(|| (0, RecordBatch::new_empty(schema.clone()))));
        let index = schema.metadata().get(pandas::KEY).and_then(|it| Steps::of(it, rows));
        let index = index.filter(|it| schema.field_with_name(&it.name).is_err());
        Ok(Self { schema, batches, unread, index })
    }
}

impl Frame for Batches {
    fn arity(&self) -> Option<usize> {
        Some(self.schema.fields().len() + usize::from(self.index.is_some())).filter(|&it| it > 0)
    }

    fn names(&self) -> Option<Vec<&str>> {
        let own = self.schema.fields().iter().map(|field| field.name());
        Some(own.chain(self.index.as_ref().map(|it| &it.name)).map(String::as_str).collect())
    }

    fn unread(&self, position: usize) -> Option<String> {
        let field = self.schema.fields().get(position)?;
        let told = self.unread.iter().find(|it| it.0 == position).map(|it| it.1.clone());
        told.or_else(|| pandas::unread(field.extension_type_name()?))
    }

    fn is_nested(&self, position: usize) -> bool {
        self.schema.fields().get(position).is_some_and(|it| it.data_type().is_nested())
    }

    fn members(
        &self,
        batch: usize,
        position: usize,
        rows: Range<usize>,
        path: &str,
    ) -> Result<Cells> {
        let array = self.batches[batch].1.column(position).slice(rows.start, rows.len());
        nested::members(&array, self.schema.field(position), path)
    }

    fn spare_columns(&self) -> usize {
        let columns =
            self.schema.fields().iter().map(|it| (it.name().as_str(), it.data_type().is_integer()));
        if self.index.is_some() { 0 } else { pandas::spare_columns(columns) }
    }

    fn batches(&self) -> Vec<usize> {
        self.batches.iter().map(|batch| batch.1.num_rows()).collect()
    }

    fn cells(&self, batch: usize, position: usize, rows: Range<usize>) -> Result<Cells> {
        let (before, batch) = &self.batches[batch];
        let Some(field) = self.schema.fields().get(position) else {
            let rows = before + rows.start as u64..before + rows.end as u64;
            return Ok(self.index.as_ref().map(|it| it.cells(rows)).unwrap_or_default());
        };
        let array = batch.column(position).slice(rows.start, rows.len());
        if self.unread(position).is_some() {
            Ok(Cells::empty(rows.len()))
        } else {
            of_field(&array, field)
        }
    }
}

pub fn of_field(array: &dyn Array, field: &Field) -> Result<Cells> {
    match field.extension_type_name() {
        Some("arrow.bool8") if *array.data_type() == DataType::Int8 => {
            Ok(booleans(array.as_primitive::<t::Int8Type>().iter().map(|it| it.map(|it| it != 0))))
        }
        Some("arrow.uuid") => cells(array, Kind::Uuid),
        _ => cells(array, Kind::Bytes),
    }
}

fn digits(unit: &TimeUnit) -> u32 {
    match unit {
        TimeUnit::Second => 0,
        TimeUnit::Millisecond => 3,
        TimeUnit::Microsecond => 6,
        TimeUnit::Nanosecond => 9,
    }
}

/// `bytes` is what binary values stand for.
fn cells(array: &dyn Array, bytes: Kind) -> Result<Cells> {
    use DataType as D;
    use TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
    let decimal = |scale: i8| {
        u32::try_from(scale)
            .map(Kind::Decimal)
            .map_err(|_| Error::input("a decimal has a negative scale"))
    };
    Ok(match array.data_type() {
        D::Null => Cells::empty(array.len()),
        D::Struct(members) => nested::records(array.as_struct(), members)?,
        D::List(item) => nested::lists(array.as_list::<i32>().iter(), item)?,
        D::LargeList(item) => nested::lists(array.as_list::<i64>().iter(), item)?,
        D::ListView(item) => nested::lists(array.as_list_view::<i32>().iter(), item)?,
        D::LargeListView(item) => nested::lists(array.as_list_view::<i64>().iter(), item)?,
        D::FixedSizeList(item, _) => nested::lists(array.as_fixed_size_list().iter(), item)?,
        D::Map(..) => nested::maps(array.as_map())?,
        D::Boolean => booleans(array.as_boolean().iter()),
        D::Int8 => whole::<t::Int8Type>(array, Kind::Plain),
        D::Int16 => whole::<t::Int16Type>(array, Kind::Plain),
        D::Int32 => whole::<t::Int32Type>(array, Kind::Plain),
        D::Int64 => whole::<t::Int64Type>(array, Kind::Plain),
        D::UInt8 => whole::<t::UInt8Type>(array, Kind::Plain),
        D::UInt16 => whole::<t::UInt16Type>(array, Kind::Plain),
        D::UInt32 => whole::<t::UInt32Type>(array, Kind::Plain),
        D::UInt64 => numbers::<t::UInt64Type>(array, Kind::Unsigned, |it| it as i64),
        D::Float16 => singles(
            array.as_primitive::<t::Float16Type>().iter().map(|it| it.map(|it| it.to_f32())),
        ),
        D::Float32 => singles(array.as_primitive::<t::Float32Type>().iter()),
        D::Float64 => doubles(array.as_primitive::<t::Float64Type>().iter()),
        D::Decimal32(_, scale) => whole::<t::Decimal32Type>(array, decimal(*scale)?),
        D::Decimal64(_, scale) => whole::<t::Decimal64Type>(array, decimal(*scale)?),
        D::Decimal128(_, scale) => {
            let values = array.as_primitive::<t::Decimal128Type>();
            let mut lost = 0;
            let narrow = Vec::from_iter(values.values().iter().map(|&it| {
                lost |= it ^ i128::from(it as i32);
                it as i32
            }));
            match lost == 0 || values.values().iter().all(|&it| i64::try_from(it).is_ok()) {
                true if lost == 0 && values.null_count() == 0 => decimal(*scale)?.narrow(narrow),
                true => numbers::<t::Decimal128Type>(array, decimal(*scale)?, |it| it as i64),
                false => {
                    decimal(*scale)?.of_bytes(values.iter().map(|it| it.map(i128::to_be_bytes)))?
                }
            }
        }
        D::Decimal256(_, scale) => decimal(*scale)?.of_bytes(
            array
                .as_primitive::<t::Decimal256Type>()
                .iter()
                .map(|it| it.map(|it| it.to_be_bytes())),
        )?,
        D::Date32 => whole::<t::Date32Type>(array, Kind::Day),
        D::Date64 => numbers::<t::Date64Type>(array, Kind::Day, |it| it.div_euclid(86_400_000)),
        D::Time32(Second) => whole::<t::Time32SecondType>(array, Kind::Time(0, false)),
        D::Time32(_) => whole::<t::Time32MillisecondType>(array, Kind::Time(3, false)),
        D::Time64(Microsecond) => whole::<t::Time64MicrosecondType>(array, Kind::Time(6, false)),
        D::Time64(_) => whole::<t::Time64NanosecondType>(array, Kind::Time(9, false)),
        D::Timestamp(unit, zone) => (match unit {
            Second => whole::<t::TimestampSecondType>,
            Millisecond => whole::<t::TimestampMillisecondType>,
            Microsecond => whole::<t::TimestampMicrosecondType>,
            Nanosecond => whole::<t::TimestampNanosecondType>,
        })(array, Kind::Instant(digits(unit), zone.is_some())),
        D::Duration(unit) => (match unit {
            Second => whole::<t::DurationSecondType>,
            Millisecond => whole::<t::DurationMillisecondType>,
            Microsecond => whole::<t::DurationMicrosecondType>,
            Nanosecond => whole::<t::DurationNanosecondType>,
        })(array, Kind::Duration(digits(unit))),
        D::Interval(IntervalUnit::YearMonth) => Kind::Interval
            .written(array.as_primitive::<t::IntervalYearMonthType>().iter(), |it, text| {
                interval([it.into(), 0, 0], 0, text)
            }),
        D::Interval(IntervalUnit::DayTime) => Kind::Interval.written(
            array.as_primitive::<t::IntervalDayTimeType>().iter(),
            |it, text| {
                interval([0, it.days.into(), it.milliseconds.into()], 3, text);
            },
        ),
        D::Interval(IntervalUnit::MonthDayNano) => Kind::Interval.written(
            array.as_primitive::<t::IntervalMonthDayNanoType>().iter(),
            |it, text| {
                interval([it.months.into(), it.days.into(), it.nanoseconds], 9, text);
            },
        ),
        // Nothing has made sure that a foreign string is UTF-8, so it is taken as bytes.
        D::Utf8 => Kind::Text
            .of_bytes(arrow_array::BinaryArray::from(array.as_string::<i32>().clone()).iter())?,
        D::LargeUtf8 => Kind::Text.of_bytes(
            arrow_array::LargeBinaryArray::from(array.as_string::<i64>().clone()).iter(),
        )?,
        D::Utf8View => {
            Kind::Text.of_bytes(array.as_string_view().clone().to_binary_view().iter())?
        }
        D::Binary => bytes.of_bytes(array.as_binary::<i32>().iter())?,
        D::LargeBinary => bytes.of_bytes(array.as_binary::<i64>().iter())?,
        D::BinaryView => bytes.of_bytes(array.as_binary_view().iter())?,
        D::FixedSizeBinary(_) => bytes.of_bytes(array.as_fixed_size_binary().iter())?,
        D::Dictionary(..) => {
            let coded = array.as_any_dictionary();
            let keys = if coded.values().is_empty() {
                vec![0; array.len()]
            } else {
                coded.normalized_keys()
            };
            let key = |(row, key): (usize, usize)| coded.keys().is_valid(row).then_some(key);
            decoded(coded.values(), keys.into_iter().enumerate().map(key), bytes)?
        }
        D::RunEndEncoded(ends, _) => match ends.data_type() {
            D::Int16 => runs::<t::Int16Type>(array, bytes)?,
            D::Int32 => runs::<t::Int32Type>(array, bytes)?,
            _ => runs::<t::Int64Type>(array, bytes)?,
        },
        other => return Err(unreadable(format!("the type {other} is not read"))),
    })
}

fn whole<T: ArrowPrimitiveType<Native: Into<i64>>>(array: &dyn Array, kind: Kind) -> Cells {
    numbers::<T>(array, kind, Into::into)
}

fn numbers<T: ArrowPrimitiveType>(
    array: &dyn Array,
    kind: Kind,
    number: impl Fn(T::Native) -> i64,
) -> Cells {
    let values = array.as_primitive::<T>().values().iter().map(|&it| number(it));
    match array.nulls().filter(|nulls| nulls.null_count() > 0) {
        None => kind.cells(values, None),
        Some(nulls) => kind.cells(values, Some(&|row| nulls.is_null(row))),
    }
}

/// The cells for some places among the values. Of many values, only those are read.
fn decoded(
    values: &dyn Array,
    places: impl ExactSizeIterator<Item = Option<usize>>,
    bytes: Kind,
) -> Result<Cells> {
    if values.len() > 4 * places.len() {
        let one = |place: Option<usize>| {
            place.map_or(Ok(Cells::empty(1)), |it| cells(&values.slice(it, 1), bytes))
        };
        return Cells::joined(places.map(one).collect::<Result<_>>()?);
    }
    let all = Cells::joined(vec![cells(values, bytes)?, Cells::empty(1)])?;
    Ok(all.pick(&Vec::from_iter(places.map(|place| place.unwrap_or(values.len()) as u32))))
}

fn runs<T: RunEndIndexType>(array: &dyn Array, bytes: Kind) -> Result<Cells> {
    let runs = array.as_run::<T>();
    decoded(runs.values(), (0..array.len()).map(|row| Some(runs.get_physical_index(row))), bytes)
}
