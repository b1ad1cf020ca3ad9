//! A reader for each format: it takes a file's lines, and adds their tuples to a draft.

mod bench;
mod cells;
mod dimacs;
mod edges;
mod facts;
mod graph;
pub(super) mod graph6;
mod hypergraph;
mod matrix_market;
#[cfg(feature = "mesh")]
mod mesh;
mod metis;
#[cfg(any(feature = "csv", feature = "sqlite"))]
mod sink;
#[cfg(feature = "sqlite")]
mod sqlite;
#[cfg(feature = "csv")]
mod table;

use std::path::Path;

use fo_check_base::Result;

use super::Reader;
use super::format::Format;
use super::stream::Lines;
use crate::structure::{Draft, Search};

/// Where a file's tuples go, and what else its reader may need to know.
#[cfg_attr(not(any(feature = "csv", feature = "sqlite")), allow(dead_code))]
pub(super) struct Target<'a> {
    pub draft: &'a mut Draft,
    pub options: &'a Reader,
    pub format: Format,
    /// The name of the one relation that a table or a graph gives.
    pub relation: &'a str,
    /// The input's name, for messages.
    pub place: &'a str,
    /// The file, if it is on disk and so can be read again.
    pub file: Option<&'a Path>,
    /// The same, if it is not compressed either.
    pub plain_file: Option<&'a Path>,
}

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
        #[cfg(not(feature = "csv"))]
        Format::Csv | Format::Tsv | Format::Souffle => Err(super::feature_is_off("tables", "csv")),
        #[cfg(feature = "mesh")]
        Format::Obj | Format::Off | Format::Ply => mesh::read(lines, target),
        #[cfg(not(feature = "mesh"))]
        Format::Obj | Format::Off | Format::Ply => Err(super::feature_is_off("meshes", "mesh")),
        #[cfg(feature = "sqlite")]
        Format::Sqlite => sqlite::read(lines, target),
        #[cfg(not(feature = "sqlite"))]
        Format::Sqlite => Err(super::feature_is_off("SQLite databases", "sqlite")),
    }?;
    // Nothing else tells `12 34` at the end of a file from a cut-off `12 345`.
    let self_ending = matches!(target.format, Format::Facts | Format::Bench | Format::Metis);
    if !self_ending && !lines.was_ended() && lines.number() > TYPED_BY_HAND {
        lines.warn("the file has no final line end, so it may be cut off");
    }
    Ok(())
}

/// Looks for names among the cells of a table: the file's only one, or the one of this name.
#[cfg_attr(not(all(feature = "csv", feature = "sqlite")), allow(unused_variables))]
pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    table: Option<&str>,
    search: &mut Search<'_>,
) -> Result<()> {
    match target.format {
        #[cfg(feature = "csv")]
        format if format.is_table() => table::search(lines, target, search),
        #[cfg(feature = "sqlite")]
        Format::Sqlite => sqlite::search(lines, target, table.unwrap_or_default(), search),
        _ => Ok(()),
    }
}
