//! The list of formats: takes a format's name or a file's name, and gives the format meant.

use std::path::Path;

use fo_check_base::{Error, Result};

use super::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Facts,
    Dimacs,
    Edges,
    Metis,
    Graph6,
    MatrixMarket,
    Hypergraph,
    Obj,
    Off,
    Ply,
    Bench,
    Csv,
    Tsv,
    Souffle,
    Sqlite,
    Parquet,
    Json,
    Workbook,
    Stl,
    GraphMl,
    Osm,
    Pbf,
    Zip,
}

/// Each format with its name and its file extensions.
const FORMATS: &[(Format, &str, &[&str])] = &[
    (Format::Facts, "facts", &["lp", "asp"]),
    (Format::Dimacs, "dimacs", &["gr", "col", "clq", "dimacs", "pace"]),
    (Format::Edges, "edges", &["txt", "edges", "edgelist", "el"]),
    (Format::Metis, "metis", &["graph", "metis", "mgraph"]),
    (Format::Graph6, "graph6", &["g6", "s6", "graph6", "sparse6"]),
    (Format::MatrixMarket, "mtx", &["mtx", "mm"]),
    (Format::Hypergraph, "hgr", &["hgr", "hmetis"]),
    (Format::Obj, "obj", &["obj"]),
    (Format::Off, "off", &["off"]),
    (Format::Ply, "ply", &["ply"]),
    (Format::Bench, "bench", &["bench"]),
    (Format::Csv, "csv", &["csv"]),
    (Format::Tsv, "tsv", &["tsv", "tab"]),
    (Format::Souffle, "souffle", &["facts"]),
    (Format::Sqlite, "sqlite", &["sqlite", "sqlite3", "db"]),
    (Format::Parquet, "parquet", &["parquet", "parq", "pq"]),
    (Format::Json, "json", &["json", "jsonl", "ndjson"]),
    (Format::Workbook, "workbook", &["xlsx", "xlsm", "ods"]),
    (Format::Stl, "stl", &["stl"]),
    (Format::GraphMl, "graphml", &["graphml"]),
    (Format::Osm, "osm", &["osm"]),
    (Format::Pbf, "pbf", &["pbf"]),
];

/// What a file's name tells.
pub(super) struct FileName {
    pub format: Option<Format>,
    /// Whether its extension is `.txt`, which many formats share.
    pub is_text: bool,
    /// The name without its extensions.
    pub stem: String,
    /// If it has one of the less usual extensions for compression, the name without just that.
    pub other_stem: Option<String>,
}

impl FileName {
    pub fn of(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let without = |ends: &[&str]| {
            name.rsplit_once('.').filter(|it| ends.contains(&&*it.1.to_lowercase())).map(|it| it.0)
        };
        let other_stem = without(&["bgz", "bgzf", "gzip", "bz2", "bzip2"]);
        let name = without(&["gz", "xz", "zst", "zstd"]).or(other_stem).unwrap_or(&name);
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let (format, is_text) =
            (Format::with_extension(extension), extension.eq_ignore_ascii_case("txt"));
        Self { format, is_text, stem: stem.into(), other_stem: other_stem.map(String::from) }
    }
}

impl Format {
    /// The format that `--format` names.
    pub fn named(name: &str) -> Result<Self> {
        let by_name = FORMATS.iter().find(|format| format.1.eq_ignore_ascii_case(name));
        by_name.map(|format| format.0).or_else(|| Self::with_extension(name)).ok_or_else(|| {
            Error::input(format!("{} is not a format; there are {}", quoted(name), Self::names()))
        })
    }

    fn with_extension(extension: &str) -> Option<Self> {
        let extension = extension.to_lowercase();
        FORMATS.iter().find(|format| format.2.contains(&&*extension)).map(|format| format.0)
    }

    pub fn name(self) -> &'static str {
        FORMATS.iter().find(|format| format.0 == self).map_or("zip", |format| format.1)
    }

    pub fn names() -> String {
        FORMATS.iter().map(|format| format.1).collect::<Vec<_>>().join(", ")
    }

    /// Whether a file of this format is one table, named after the file.
    pub fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Tsv | Self::Souffle | Self::Parquet | Self::Json)
    }

    /// Whether the parts of such a table may differ in their columns.
    pub fn names_each_cell(self) -> bool {
        matches!(self, Self::Parquet | Self::Json)
    }

    /// Whether a file of this format gives just the edge relation.
    pub fn is_graph(self) -> bool {
        matches!(self, Self::Dimacs | Self::Edges | Self::Metis | Self::Graph6 | Self::MatrixMarket)
    }
}
