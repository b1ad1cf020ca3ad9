//! Takes a Parquet file's footer and its place in a folder, and gives its table's columns.

use std::collections::HashMap;

use fo_check_base::{Error, Result};
use fo_check_text::trimmed;
use parquet::basic::Type;
use parquet::file::metadata::FileMetaData;

use super::{MOST_COLUMNS, arrow, column};
use crate::input::formats::Target;
use crate::input::formats::cells::column_names;
use crate::input::pandas::{self, Steps};
use crate::typed::{Kind, NESTED};

/// Where one column's cells come from.
#[derive(Clone)]
pub(super) enum Field<'a> {
    /// One of the file's flat columns, by its number among the leaves of the schema.
    Leaf(usize, Kind),
    /// With the reason.
    Unread(String),
    /// The file's path gives it.
    Constant(&'a str),
    Index(Steps),
    /// Only other parts of the table have it.
    Missing,
}

/// The file's own columns, with their names.
pub(super) fn own<'a>(
    file: &FileMetaData,
    target: &Target<'a>,
) -> Result<(Vec<String>, Vec<Field<'a>>)> {
    let (schema, roots) = (file.schema_descr(), file.schema().get_fields());
    if roots.len() > MOST_COLUMNS {
        return Err(Error::input(format!(
            "this table has more columns than the limit of {MOST_COLUMNS}"
        )));
    }
    let told =
        |key: &str| file.key_value_metadata()?.iter().find(|it| it.key == key)?.value.as_deref();
    let extras = told(arrow::KEY).and_then(arrow::extras).unwrap_or_default();
    let mut columns = Vec::from_iter(
        roots.iter().map(|root| (root.name().to_string(), Field::Unread(NESTED.into()))),
    );
    let flat = schema
        .columns()
        .iter()
        .enumerate()
        .filter(|it| it.1.path().parts().len() == 1 && it.1.max_rep_level() == 0);
    for (leaf, column) in flat {
        let (extra, kind) = (extras.get(column.name()), column::kind(column));
        let duration =
            extra.and_then(|it| it.duration).filter(|_| column.physical_type() == Type::INT64);
        let why = extra.and_then(|it| pandas::unread(it.extension.as_ref()?));
        columns[schema.get_column_root_idx(leaf)].1 =
            why.map_or(Field::Leaf(leaf, duration.map_or(kind, Kind::Duration)), Field::Unread);
    }
    let is_whole = |field: &Field<'_>| match *field {
        Field::Leaf(leaf, Kind::Plain | Kind::Unsigned) => {
            matches!(schema.column(leaf).physical_type(), Type::INT32 | Type::INT64)
        }
        _ => false,
    };
    let spare = pandas::spare_columns(columns.iter().map(|it| (&*it.0, is_whole(&it.1))));
    let steps = told(pandas::KEY).and_then(|it| Steps::of(it, file.num_rows() as u64));
    let further = steps.map(|it| (it.name.clone(), Field::Index(it))).into_iter();
    for (name, field) in further
        .chain(target.input.partition.iter().map(|it| (it.0.clone(), Field::Constant(&it.1))))
    {
        columns.extend(columns.iter().all(|it| it.0 != name).then_some((name, field)));
    }
    let index = roots.len() - spare..roots.len();
    let names = Vec::from_iter(columns[index.clone()].iter().map(|it| &it.0));
    if !target.options.names_index(target.relation, &names, columns.len()) {
        columns.drain(index);
    }
    let names = column_names(columns.iter().map(|it| trimmed(&it.0)));
    Ok((names, columns.into_iter().map(|it| it.1).collect()))
}

/// The field for each of the whole table's columns.
pub(super) fn aligned<'a>(
    all: &[String],
    names: &[String],
    fields: &[Field<'a>],
) -> Vec<Field<'a>> {
    let exact = HashMap::<_, _>::from_iter(names.iter().zip(fields));
    let folded = HashMap::<_, _>::from_iter(names.iter().map(|it| it.to_lowercase()).zip(fields));
    let field = |name: &String| {
        exact
            .get(name)
            .or_else(|| folded.get(&name.to_lowercase()))
            .map_or(Field::Missing, |&it| it.clone())
    };
    all.iter().map(field).collect()
}
