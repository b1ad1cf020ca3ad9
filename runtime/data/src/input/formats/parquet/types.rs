//! Takes a column of a Parquet schema, and gives what its values stand for.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

use crate::typed::Kind;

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
