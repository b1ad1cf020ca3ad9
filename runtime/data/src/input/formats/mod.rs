//! A reader for each format: it takes a file's lines, and adds their tuples to a draft.

mod bench;
pub(super) mod cells;
mod dimacs;
mod edges;
mod escapes;
mod facts;
#[cfg(any(feature = "json", feature = "parquet", feature = "workbook"))]
mod gathered;
mod graph;
pub(super) mod graph6;
#[cfg(feature = "graphml")]
mod graphml;
pub(super) mod held;
mod hypergraph;
#[cfg(feature = "json")]
mod json;
mod matrix_market;
#[cfg(feature = "mesh")]
mod mesh;
mod metis;
#[cfg(feature = "osm")]
mod osm;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "postgres")]
pub(super) mod postgres;
pub(super) mod sink;
#[cfg(feature = "sqlite")]
mod sqlite;
#[cfg(feature = "csv")]
mod table;
#[cfg(feature = "workbook")]
pub(super) mod workbook;
#[cfg(any(feature = "graphml", feature = "osm", feature = "workbook"))]
mod xml;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use fo_check_base::Result;
use fo_check_text::{composed, identifier};

use super::Reader;
use super::format::Format;
use super::origin::Input;
use super::stream::Lines;
use super::tap::Tap;
use crate::structure::{Draft, Search};

/// Where a file's tuples go, and what else its reader may need to know.
pub(super) struct Target<'a> {
    pub draft: &'a mut Draft,
    pub options: &'a Reader,
    pub format: Format,
    /// Whether nothing but the content told the format.
    pub is_guessed: bool,
    /// The name of the one relation that a table or a graph gives.
    pub relation: &'a str,
    pub input: &'a Input<'a>,
    /// Its path, if it lies on disk and is not compressed.
    pub plain_file: Option<&'a Path>,
    /// Takes the rows in place of the draft, where one part of a file is read by itself.
    pub tap: Option<Tap>,
}

/// Ends a message about a line that stops short. It is left out if the line has its line end.
pub(super) const CUT_LINE: &str = "; is the file cut off?";

/// Files of more lines come from programs, which rarely leave out the last line end.
const TYPED_BY_HAND: u64 = 200;

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    match target.format {
        Format::Facts => facts::read(lines, target),
        Format::Dimacs => dimacs::read(lines, target),
        Format::Edges => edges::read(lines, target),
        Format::Metis => metis::read(lines, target),
        Format::Graph6 => graph6::read(lines, target),
        Format::MatrixMarket => matrix_market::read(lines, target),
        Format::Hypergraph => hypergraph::read(lines, target),
        Format::Bench => bench::read(lines, target),
        #[cfg(feature = "csv")]
        Format::Csv | Format::Tsv | Format::Souffle => table::read(lines, target),
        #[cfg(feature = "mesh")]
        Format::Obj | Format::Off | Format::Ply | Format::Stl => mesh::read(lines, target),
        #[cfg(feature = "sqlite")]
        Format::Sqlite => sqlite::read(lines, target),
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::read(lines, target),
        #[cfg(feature = "graphml")]
        Format::GraphMl => graphml::read(lines, target),
        #[cfg(feature = "osm")]
        Format::Osm | Format::Pbf => osm::read(lines, target),
        #[cfg(feature = "json")]
        Format::Json => json::read(lines, target),
        #[cfg(feature = "workbook")]
        Format::Workbook => workbook::read(lines, target),
        format => Err(is_off(format)),
    }?;
    // Nothing else tells `12 34` at the end of a file from a cut-off `12 345`.
    let self_ending =
        matches!(target.format, Format::Facts | Format::Bench | Format::Metis | Format::Stl);
    if !self_ending && !lines.was_ended() && lines.number() > TYPED_BY_HAND {
        lines.warn("the file has no final line end, so it may be cut off");
    }
    Ok(())
}

/// The names of the columns that one part of a table has.
pub(super) fn columns(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<Vec<String>> {
    match target.format {
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::columns(lines, target),
        #[cfg(feature = "json")]
        Format::Json => json::columns(lines, target),
        format => Err(is_off(format)),
    }
}

/// The error for a format that this build has no reader for.
fn is_off(format: Format) -> fo_check_base::Error {
    let (what, feature) = match format {
        Format::Obj | Format::Off | Format::Ply | Format::Stl => ("meshes", "mesh"),
        Format::Sqlite => ("SQLite databases", "sqlite"),
        Format::Parquet => ("Parquet files", "parquet"),
        Format::Json => ("JSON", "json"),
        Format::Workbook => ("workbooks", "workbook"),
        Format::GraphMl => ("GraphML", "graphml"),
        Format::Osm | Format::Pbf => ("OpenStreetMap files", "osm"),
        Format::Zip => {
            return fo_check_base::Error::input(
                "this is a zip archive, where one table was expected",
            );
        }
        _ => ("tables", "csv"),
    };
    super::feature_is_off(what, feature)
}

/// Whether a file that may be an SQLite database is one. If so, only SQLite may open it.
pub(super) fn is_database(path: &Path, stated: Option<Format>) -> bool {
    #[cfg(feature = "sqlite")]
    if matches!(stated, None | Some(Format::Sqlite)) {
        return sqlite::is_database(path);
    }
    false
}

/// The relation of each table or file. Those that differ only in punctuation keep their exact names.
pub(super) fn relation_names(names: &[String]) -> Vec<String> {
    let mut sharing = HashMap::<_, HashSet<_>>::new();
    names
        .iter()
        .for_each(|name| _ = sharing.entry(identifier(name)).or_default().insert(composed(name)));
    let relation = |name: &String| match identifier(name) {
        plain if sharing[&plain].len() == 1 => plain,
        _ => composed(name).into(),
    };
    names.iter().map(relation).collect()
}

/// Looks for names among the cells of a table: the file's only one, or the one of this name.
pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    table: Option<&str>,
    search: &mut Search<'_>,
) -> Result<()> {
    match target.format {
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::search(lines, target, search),
        #[cfg(feature = "osm")]
        Format::Osm | Format::Pbf => osm::search(lines, target, table.unwrap_or_default(), search),
        #[cfg(feature = "json")]
        Format::Json => json::search(lines, target, search),
        #[cfg(feature = "workbook")]
        Format::Workbook => workbook::search(lines, target, table.unwrap_or_default(), search),
        #[cfg(feature = "csv")]
        format if format.is_table() => table::search(lines, target, search),
        #[cfg(feature = "sqlite")]
        Format::Sqlite => sqlite::search(lines, target, table.unwrap_or_default(), search),
        _ => Ok(()),
    }
}
