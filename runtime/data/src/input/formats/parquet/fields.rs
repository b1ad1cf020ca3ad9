//! Takes a Parquet file's footer and its place in a folder, and gives its table's columns.

use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_text::{composed, trimmed};
use parquet::basic::Type;
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::SchemaDescriptor;

use super::nested::{Node, Shape};
use super::{arrow, types};
use crate::input::formats::Target;
use crate::input::formats::cells::column_names;
use crate::input::formats::gathered::MOST_COLUMNS;
use crate::input::pandas::{self, Steps};
use crate::typed::Kind;

/// Where one column's cells come from.
#[derive(Clone)]
pub(super) enum Field<'a> {
    /// One of the file's flat columns, by its number among the leaves of the schema.
    Leaf(usize, Kind),
    /// Lists or records, or what those have at a path.
    Nested(Arc<Node>, Option<String>),
    /// With the reason.
    Unread(String),
    /// The file's path gives it.
    Constant(&'a str),
    Index(Steps),
    /// Only other parts of the table have it.
    Missing,
}

/// The file's own columns, with their names. So many of the last are members of others.
pub(super) fn own<'a>(
    file: &FileMetaData,
    target: &Target<'a>,
) -> Result<(Vec<String>, Vec<Field<'a>>, usize)> {
    let (schema, roots) = (file.schema_descr(), file.schema().get_fields());
    if roots.len() > MOST_COLUMNS {
        return Err(Error::input(format!(
            "this table has more columns than the limit of {MOST_COLUMNS}"
        )));
    }
    let told =
        |key: &str| file.key_value_metadata()?.iter().find(|it| it.key == key)?.value.as_deref();
    let extras = told(arrow::KEY).and_then(arrow::extras).unwrap_or_default();
    // Lists and records give no elements to rules that have no use for them.
    let unread = || Field::Unread("is nested, and was not read for these rules".into());
    let mut columns = Vec::from_iter(roots.iter().map(|root| (root.name().to_string(), unread())));
    let flat = schema
        .columns()
        .iter()
        .enumerate()
        .filter(|it| it.1.path().parts().len() == 1 && it.1.max_rep_level() == 0);
    for (leaf, column) in flat {
        let (extra, kind) = (extras.get(column.name()), types::kind(column));
        let duration =
            extra.and_then(|it| it.duration).filter(|_| column.physical_type() == Type::INT64);
        let why = extra.and_then(|it| pandas::unread(it.extension.as_ref()?));
        columns[schema.get_column_root_idx(leaf)].1 =
            why.map_or(Field::Leaf(leaf, duration.map_or(kind, Kind::Duration)), Field::Unread);
    }
    let (mut leaf, mut members) = (0, Vec::new());
    for (at, root) in roots.iter().enumerate() {
        let (node, name) = (Node::of(root, (0, 0), &mut leaf), trimmed(root.name()));
        let why = extras.get(root.name()).and_then(|it| pandas::unread(it.extension.as_ref()?));
        if !matches!(node.shape, Shape::Leaf)
            && why.is_none()
            && target.options.names_nested(target.relation, (at, name))
        {
            add_members(&node, name, schema, &mut members);
            columns[at].1 = Field::Nested(Arc::new(node), None);
        }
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
    let (mut names, own) = (column_names(columns.iter().map(|it| trimmed(&it.0))), columns.len());
    names.extend(members.iter().map(|it| composed(&it.0).into()));
    let mut fields = Vec::from_iter(columns.into_iter().chain(members).map(|it| it.1));
    // Only the data tell the keys of a map.
    let map = |at: usize| match &fields[at] {
        Field::Nested(node, _) if matches!(node.shape, Shape::List(.., true)) => {
            Some(Arc::clone(node))
        }
        _ => None,
    };
    let assumed = target.options.assumed_members(target.relation, &names, |at| map(at).is_some());
    for (name, node, path) in
        Vec::from_iter(assumed.into_iter().filter_map(|it| Some((it.0, map(it.1)?, it.2))))
    {
        names.push(name);
        fields.push(Field::Nested(node, Some(path)));
    }
    let members = names.len() - own;
    Ok((names, fields, members))
}

/// Adds a column for each member of a record, at any depth.
fn add_members(
    node: &Node,
    name: &str,
    schema: &SchemaDescriptor,
    all: &mut Vec<(String, Field<'_>)>,
) {
    let Shape::Record(members) = &node.shape else { return };
    for (own, member) in members {
        let (name, leaf) = (format!("{name}.{own}"), member.leaves.start);
        let field = match member.shape {
            _ if all.len() >= MOST_COLUMNS => return,
            Shape::Leaf => Field::Leaf(leaf, types::kind(&schema.column(leaf))),
            _ => Field::Nested(Arc::clone(member), None),
        };
        all.push((name.clone(), field));
        add_members(member, &name, schema, all);
    }
}
