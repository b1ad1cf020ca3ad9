//! Takes a folder or the files of an archive, and gives the tables among them.

use std::path::Path;

use fo_check_base::{Error, Result};
use fo_check_text::identifier;

use super::format::{FileName, Format};
use super::origin::Input;
use super::stream::unreadable;

/// The most levels of folders such as `year=2024` inside a table's own.
const MOST_LEVELS: usize = 16;

/// A file, with the folders that lead to it and its own name.
pub(super) type Entry = (Vec<String>, Input<'static>);

/// A folder's tables, in the order of their names.
#[derive(Default)]
pub(super) struct Tables {
    /// The usual ones, which are all read.
    pub usual: Vec<Input<'static>>,
    /// The others, each with its relation. Beside usual ones, they are read only if a rule names them.
    pub added: Vec<Input<'static>>,
}

/// The files in a folder, and those in the folders within it that could be parts of a table.
pub(super) fn entries(folder: &Path) -> Result<Vec<Entry>> {
    let mut found = Vec::new();
    add_entries(folder, &[], &mut found).map_err(unreadable)?;
    Ok(found)
}

fn add_entries(folder: &Path, above: &[String], found: &mut Vec<Entry>) -> std::io::Result<()> {
    let mut paths =
        folder.read_dir()?.map(|it| Ok(it?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let leads_on = above.is_empty()
            || name.contains('=') && above.len() <= MOST_LEVELS && !path.is_symlink();
        let names = [above, &[name]].concat();
        match path.is_dir() {
            false => found.push((names, Input::path(&path))),
            // A folder that cannot be listed at all may have nothing to do with the data.
            true if leads_on && (!above.is_empty() || path.read_dir().is_ok()) => {
                add_entries(&path, &names, found)?
            }
            true => {}
        }
    }
    Ok(())
}

/// The files of an archive, without a top folder that they all share.
#[cfg(feature = "zip")]
pub(super) fn members(members: Vec<super::zip::Member>) -> Vec<Entry> {
    let entry = |member: super::zip::Member| {
        let names = member.name.split('/').filter(|it| !["", "."].contains(it)).map(String::from);
        (Vec::from_iter(names), Input::new(super::origin::Origin::Member(member)))
    };
    let mut entries = Vec::from_iter(members.into_iter().map(entry).filter(|it| is_shown(&it.0)));
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    let is_shared = |depth: &usize| {
        entries.iter().all(|it| {
            it.0.len() > depth + 1
                && it.0[*depth] == entries[0].0[*depth]
                && !it.0[*depth].contains('=')
        })
    };
    let depth = (0..entries.first().map_or(0, |it| it.0.len())).take_while(is_shared).count();
    entries.iter_mut().for_each(|it| _ = it.0.drain(..depth));
    entries
}

/// Editors, file managers and archivers leave hidden copies and lock files beside the real ones.
fn is_shown(names: &[String]) -> bool {
    !names.is_empty()
        && names.iter().all(|name| !name.starts_with(['.', '~']) && name != "__MACOSX")
}

/// The file as a table, if its name allows that. Here a `.txt` file is one.
fn table(name: &FileName, input: Input<'static>) -> Option<Input<'static>> {
    let format = if name.is_text { Some(Format::Csv) } else { input.format };
    (name.is_text || name.format?.is_table()).then_some(Input { format, ..input })
}

/// The file as a part of a table, if only folders such as `year=2024` lead to it.
fn part(names: &[String], input: Input<'static>, relation: &str) -> Option<Input<'static>> {
    let (name, folders) = names.split_last().filter(|it| !it.0.starts_with('_'))?;
    let column = |folder: &String| {
        let (column, text) = folder.split_once('=')?;
        let is_null = ["__HIVE_DEFAULT_PARTITION__", "NULL"].contains(&text);
        Some((unescaped(column), if is_null { String::new() } else { unescaped(text) }))
    };
    let (partition, relation) =
        (folders.iter().map(column).collect::<Option<_>>()?, Some(relation.into()));
    table(&FileName::of(name.as_ref()), Input { relation, partition, ..input })
}

/// The text with each `%2F` as the byte that it stands for.
fn unescaped(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Tables {
    /// With a `relation`, all files are parts of that one table.
    pub fn among(entries: Vec<Entry>, relation: Option<&str>) -> Result<Self> {
        let mut tables = Self::default();
        for (names, input) in entries.into_iter().filter(|it| is_shown(&it.0)) {
            let name = FileName::of(names[names.len() - 1].as_ref());
            let is_parquet = name.format == Some(Format::Parquet);
            let is_usual =
                name.format.is_some_and(|it| it.is_table() || it == Format::Facts) && !is_parquet;
            match (relation, &names[..]) {
                (Some(relation), _) => tables.usual.extend(part(&names, input, relation)),
                (None, [_]) if is_usual && name.other_stem.is_none() => tables.usual.push(input),
                (None, [_]) => tables.added.extend(table(&name, input)),
                (None, [folder, within @ ..]) if is_parquet => {
                    let folder = folder.strip_suffix(".parquet").unwrap_or(folder);
                    tables.added.extend(part(within, input, &identifier(folder)));
                }
                _ => {}
            }
        }
        if tables.usual.is_empty() {
            tables.usual = std::mem::take(&mut tables.added);
        }
        if let Some(other) = tables.usual.iter().find(|it| {
            !it.partition.is_empty()
                && it.name().map(FileName::of).and_then(|it| it.format) != Some(Format::Parquet)
        }) {
            return Err(Error::input(format!(
                "{} is no Parquet file, so its folder cannot give it a column",
                other.place()
            )));
        }
        match (tables.usual.is_empty(), relation) {
            (true, None) => Err(Error::input(
                "this folder has no .csv, .tsv, .txt, .parquet, .facts or .lp file",
            )),
            (true, _) => Err(Error::input(
                "NAME=FOLDER takes the parts of one table, and this folder has none",
            )),
            _ => Ok(tables),
        }
    }
}
