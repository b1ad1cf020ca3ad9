//! Each test gives the readers a small file, and pins the whole structure or the error's text.

mod archives;
#[cfg(feature = "csv")]
mod doubts;
mod edge_lists;
mod facts;
#[cfg(all(feature = "csv", feature = "zip"))]
mod folders;
#[cfg(feature = "graphml")]
mod graphml;
mod graphs;
mod inputs;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "mesh")]
mod meshes;
mod netlists;
mod noise;
#[cfg(feature = "osm")]
mod osm;
#[cfg(feature = "parquet")]
mod parquet;
mod saved;
#[cfg(feature = "sqlite")]
mod sqlite;
#[cfg(feature = "csv")]
mod tables;

use fo_check_base::{EMPTY, Result};

use super::Reader;
use crate::structure::Structure;

/// The elements in the data's order, then each relation with its columns and tuples.
pub(crate) fn shown(structure: &Structure) -> String {
    let name = |&cell: &u32| if cell == EMPTY { "_".into() } else { structure.name(cell) };
    let names = |cells: &[u32], between| cells.iter().map(name).collect::<Vec<_>>().join(between);
    let mut text = names(&(0..structure.len() as u32).collect::<Vec<_>>(), " ");
    for relation in structure.relations() {
        let columns = relation.columns.as_ref().map(|names| format!("({})", names.join(",")));
        text += &format!("; {}{}:", relation.name, columns.unwrap_or_default());
        relation.tuples.for_each(|tuple| text += &format!(" {}", names(tuple, ",")));
    }
    text
}

/// The same for the structure that has this added table too.
fn with_added(structure: &Structure, table: &str) -> String {
    shown(structure.for_mentions(&[fo_check_plan::Mention::rows(1, 1, table, false)]).unwrap())
}

fn format(name: &str) -> Reader {
    Reader::new().format(name)
}

/// Checks what a file gives, with no warning.
#[track_caller]
fn reads(reader: &Reader, content: impl AsRef<[u8]>, expected: &str) {
    let structure = reader.read(content).unwrap();
    assert_eq!(shown(&structure), expected);
    assert_eq!(structure.warnings(), [""; 0]);
}

/// Checks what a file gives, with one warning.
#[track_caller]
fn warns(reader: &Reader, content: impl AsRef<[u8]>, expected: &str, warning: &str) {
    let structure = reader.read(content).unwrap();
    assert_eq!(shown(&structure), expected);
    assert!(
        matches!(structure.warnings(), [it] if it.contains(warning)),
        "{:?}",
        structure.warnings()
    );
}

/// Checks that a file is refused. `...` in the expected message stands for any text.
#[track_caller]
fn refuses(reader: &Reader, content: impl AsRef<[u8]>, expected: &str) {
    fails(reader.read(content), expected);
}

#[track_caller]
fn fails(result: Result<Structure>, expected: &str) {
    let message = result.map(|structure| shown(&structure)).unwrap_err().to_string();
    let found =
        expected.split("...").try_fold(&*message, |rest, part| Some(rest.split_once(part)?.1));
    assert!(found.is_some(), "expected `{expected}`, got `{message}`");
}

/// Checks that every proper start of a file is refused, but for cuts in its last `slack` bytes.
#[track_caller]
fn refuses_every_cut(reader: &Reader, content: impl AsRef<[u8]>, slack: usize) {
    let content = content.as_ref();
    reader.read(content).unwrap();
    for length in 1..content.len() - slack {
        assert!(reader.read(&content[..length]).is_err(), "a cut after {length} bytes was read");
    }
}

/// A new folder with these files.
fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}
