//! Well-known formats that have no reader here. They are refused by name, as a guess would misread them.

use std::path::Path;

use fo_check_base::{Error, Result};

const AS_TABLE: &str = "save it as Parquet or CSV";
const AS_GRAPH: &str = "save it as GraphML or as an edge list";
const AS_MESH: &str = "save it as OBJ, PLY or STL";

/// Each format's name, what to do with it, and its extensions.
const FORMATS: [(&str, &str, &[&str]); 18] = [
    ("RDF", "save its triples as CSV", &["ttl", "nt", "nq", "n3", "trig", "rdf", "owl", "jsonld"]),
    ("GeoJSON", AS_TABLE, &["geojson"]),
    (
        "an old or encrypted workbook or document",
        "save it as .xlsx, with no password",
        &["xls", "xlsb"],
    ),
    ("YAML", AS_TABLE, &["yaml", "yml"]),
    ("HTML", AS_TABLE, &["html", "htm"]),
    ("XML other than GraphML and OpenStreetMap", AS_TABLE, &["xml", "gpx", "kml"]),
    ("SQL", "load it into SQLite", &["sql"]),
    ("Arrow IPC", AS_TABLE, &["arrow", "arrows", "feather"]),
    ("ORC", AS_TABLE, &["orc"]),
    ("Avro", AS_TABLE, &["avro"]),
    ("HDF5", AS_TABLE, &["h5", "hdf5"]),
    ("NumPy", AS_TABLE, &["npy"]),
    ("DuckDB", AS_TABLE, &["duckdb"]),
    ("GML", AS_GRAPH, &["gml"]),
    ("DOT", AS_GRAPH, &["dot", "gv"]),
    ("GEXF", AS_GRAPH, &["gexf"]),
    ("Pajek", AS_GRAPH, &["paj"]),
    ("glTF", AS_MESH, &["gltf", "glb"]),
];

fn refused(extension: Option<&str>) -> Result<()> {
    let format =
        extension.and_then(|extension| FORMATS.iter().find(|it| it.2.contains(&extension)));
    format.map_or(Ok(()), |(name, advice, _)| {
        Err(Error::input(format!("this is {name}, which is not read; {advice}")))
    })
}

/// Fails if the first bytes are the signature of one.
pub(super) fn check_signature(start: &[u8]) -> Result<()> {
    refused(match start {
        [b'O', b'b', b'j', 1, ..] => Some("avro"),
        [0x89, b'H', b'D', b'F', ..] => Some("h5"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("xls"),
        _ if !start.contains(&0) => None,
        _ if start.starts_with(b"ARROW1") || start.starts_with(&[0xff; 4]) => Some("arrow"),
        _ if start.starts_with(b"ORC") && !start.starts_with(b"ORCI") => Some("orc"),
        _ if start.starts_with(b"\x93NUMPY") => Some("npy"),
        _ if start.starts_with(b"glTF") => Some("glb"),
        _ => (start.get(8..12) == Some(b"DUCK")).then_some("duckdb"),
    })
}

/// Fails if a text that is in no format of ours has the extension or the syntax of one.
pub(super) fn check_text(name: Option<&Path>, start: &str) -> Result<()> {
    let name = name.and_then(Path::file_name).unwrap_or_default().to_string_lossy().to_lowercase();
    let is_packing = |it: &&str| ["gz", "xz", "zst", "bz2"].contains(it);
    let mut lines =
        start.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with(['#', '%']));
    let first = lines.next().unwrap_or("").to_lowercase();
    let words = Vec::from_iter(first.split_whitespace().take(4));
    refused(match words[..] {
        ["@prefix" | "@base", ..] => Some("ttl"),
        ["prefix", _, address, ..] if address.starts_with('<') => Some("ttl"),
        [a, b, _, ..]
            if a.starts_with(['<', '_'])
                && b.starts_with('<')
                && b.contains(':')
                && first.ends_with('.') =>
        {
            Some("nt")
        }
        _ if first.starts_with('<') && start.contains("<rdf:RDF") => Some("rdf"),
        _ if first.starts_with('<') && start.contains("<gexf") => Some("gexf"),
        ["<!doctype", kind, ..] if kind.starts_with("html") => Some("html"),
        ["<?xml", ..] => Some("xml"),
        ["graph", "[", ..] => Some("gml"),
        ["digraph" | "graph" | "strict", ..] if first.ends_with('{') => Some("dot"),
        ["*vertices" | "*network", ..] => Some("paj"),
        _ => None,
    })?;
    // Programs give the name of an old workbook to tables of text.
    refused(name.split('.').skip(1).filter(|it| !is_packing(it)).last().filter(|&it| it != "xls"))
}
