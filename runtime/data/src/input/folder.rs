//! Takes a folder or the files of an archive, and gives the tables among them.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use fo_check_base::{Error, Result};
use fo_check_text::identifier;

use super::Reader;
use super::format::{FileName, Format};
use super::origin::Input;
use super::sniff::binary_format;
use super::stream::unreadable;

/// The most levels of folders inside a table's own.
const MOST_LEVELS: usize = 64;

/// A file, with the folders that lead to it and its own name.
pub(super) type Entry = (Vec<String>, Input<'static>);

/// A folder's tables, in the order of their names.
#[derive(Default)]
pub(super) struct Tables {
    /// The usual ones, which are all read.
    pub usual: Vec<Input<'static>>,
    /// The others, each with its relation. Beside usual ones, they are read only if a rule names them.
    pub added: Vec<Input<'static>>,
    /// JSON files and workbooks beside any of those. They give way to any other table of the same name.
    pub later: Vec<Input<'static>>,
    pub warning: Option<String>,
}

/// The table whose parts a folder of this name would have.
fn table_in(folder: &str) -> String {
    identifier(folder.strip_suffix(".parquet").unwrap_or(folder))
}

/// The files in a folder, and those in the folders within it that could be parts of a table. With `is_one`, the
/// folder is itself one table.
pub(super) fn entries(folder: &Path, is_one: bool, options: &Reader) -> Result<Vec<Entry>> {
    let (mut found, root) = (Vec::new(), folder.canonicalize().ok());
    for path in listed(folder).map_err(unreadable)? {
        let (name, before) =
            (path.file_name().unwrap_or_default().to_string_lossy().into_owned(), found.len());
        let is_wanted =
            is_one || options.named.as_ref().is_none_or(|it| it.may_read(&table_in(&name)));
        let mut walk =
            Walk { found: &mut found, seen: HashSet::from_iter(root.clone()), is_wanted };
        let walked = walk.add(&path, vec![name]);
        // A folder that cannot be listed, and shows no part, may have nothing to do with the data.
        if is_one || found[before..].iter().any(|it| is_named_parquet(&it.0)) {
            walked.map_err(unreadable)?;
        }
    }
    Ok(found)
}

fn listed(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = folder.read_dir()?.map(|it| Ok(it?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

struct Walk<'a> {
    found: &'a mut Vec<Entry>,
    /// The folders so far, which links may lead back to.
    seen: HashSet<PathBuf>,
    /// If no rule reads this table, its first level tells enough.
    is_wanted: bool,
}

impl Walk<'_> {
    fn add(&mut self, path: &Path, names: Vec<String>) -> io::Result<()> {
        let name = &names[names.len() - 1];
        if !path.is_dir() || is_aside(name) && names.len() > 1 || name.starts_with('.') {
            self.found.push((names, Input::path(path)));
        } else if names.len() > MOST_LEVELS {
            return Err(io::Error::other(format!(
                "its folders are nested past the limit of {MOST_LEVELS}"
            )));
        } else if (self.is_wanted || names.len() == 1 || name.contains('='))
            && self.seen.insert(path.canonicalize()?)
        {
            let mut outcome = Ok(());
            for inner in listed(path)? {
                let name = inner.file_name().unwrap_or_default().to_string_lossy().into_owned();
                outcome = outcome.and(self.add(&inner, [&names[..], &[name]].concat()));
            }
            return outcome;
        }
        Ok(())
    }
}

/// Writers keep their logs and their unfinished work under such names.
fn is_aside(name: &str) -> bool {
    name.starts_with('_') && !name.contains('=')
}

fn is_named_parquet(names: &[String]) -> bool {
    names.last().is_some_and(|name| FileName::of(name.as_ref()).format == Some(Format::Parquet))
}

/// Why a table is not read, if it has this file or folder. Such a table keeps old parts beside its present ones.
fn refusal(within: &[String]) -> Option<String> {
    let (kind, log) = match within {
        [log, ..] if log == "_delta_log" => ("a Delta", log),
        [log, ..] if log == ".hoodie" => ("a Hudi", log),
        [log, file] if log == "metadata" && file.ends_with(".metadata.json") => ("an Iceberg", log),
        _ => return None,
    };
    Some(format!(
        "this is {kind} table, in which only `{log}` tells which parts are current, and that is not read; export the table to plain Parquet"
    ))
}

/// The files of an archive, without a top folder that they all share.
#[cfg(feature = "zip")]
pub(super) fn members(members: Vec<super::zip::Member>) -> Vec<Entry> {
    let entry = |member: super::zip::Member| {
        let names = member.name.split('/').filter(|it| !["", "."].contains(it)).map(String::from);
        (Vec::from_iter(names), Input::new(super::origin::Origin::Member(member)))
    };
    let mut entries = Vec::from_iter(
        members
            .into_iter()
            .map(entry)
            .filter(|it| is_shown(&it.0) || it.0.iter().any(|it| it == ".hoodie")),
    );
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

/// The file as a part of a table, with a column for each folder such as `year=2024` that leads to it.
fn part(
    names: &[String],
    mut input: Input<'static>,
    relation: &str,
    is_wanted: bool,
) -> Option<Input<'static>> {
    let (name, folders) = names.split_last().filter(|_| !names.iter().any(|it| is_aside(it)))?;
    let column = |folder: &String| {
        let (column, text) = folder.split_once('=')?;
        Some((
            unescaped(column),
            if text == "__HIVE_DEFAULT_PARTITION__" { String::new() } else { unescaped(text) },
        ))
    };
    (input.partition, input.relation) =
        (folders.iter().filter_map(column).collect(), Some(relation.into()));
    let name = FileName::of(name.as_ref());
    let has_signature = || {
        input.lasting().is_some()
            && input
                .bytes()
                .is_ok_and(|it| binary_format(it.start(), None) == Some(Format::Parquet))
    };
    if name.format == Some(Format::Parquet) || name.format.is_none() && is_wanted && has_signature()
    {
        return Some(Input { format: Some(Format::Parquet), ..input });
    }
    table(&name, input)
}

/// The text with each `%2F` as the byte that it stands for.
pub(super) fn unescaped(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part
            .get(..2)
            .filter(|it| !it.starts_with('+'))
            .and_then(|digits| u8::from_str_radix(digits, 16).ok())
        {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Tables {
    /// With a `relation`, all files are parts of that one table.
    pub fn among(entries: Vec<Entry>, relation: Option<&str>, options: &Reader) -> Result<Self> {
        if let Some(why) = entries.iter().find_map(|it| refusal(&it.0)) {
            return Err(Error::input(why));
        }
        let refused =
            entries.iter().filter_map(|it| Some((it.0.first()?.clone(), refusal(&it.0[1..])?)));
        let (mut tables, refused) = (Self::default(), HashMap::<_, _>::from_iter(refused));
        let is_part = |it: &Input<'_>| it.format == Some(Format::Parquet);
        for (names, mut input) in entries.into_iter().filter(|it| is_shown(&it.0)) {
            input.refusal = refused.get(&names[0]).cloned();
            let name = FileName::of(names[names.len() - 1].as_ref());
            let is_parquet = name.format == Some(Format::Parquet);
            let is_usual =
                name.format.is_some_and(|it| it.is_table() || it == Format::Facts) && !is_parquet;
            match (relation, &names[..]) {
                (_, [_]) if name.format == Some(Format::Workbook) && relation.is_some() => {}
                (_, [_]) if matches!(name.format, Some(Format::Json | Format::Workbook)) => {
                    let is_part = relation.is_none() || !is_aside(&names[0]);
                    tables.later.extend(
                        is_part.then(|| Input { relation: relation.map(String::from), ..input }),
                    );
                }
                _ if name.format == Some(Format::Json) => {}
                (Some(relation), [folders @ .., _]) => match part(&names, input, relation, true) {
                    Some(other) if !is_part(&other) && other.partition.len() < folders.len() => {
                        let told = || {
                            format!(
                                "{} is not read, as only Parquet parts are looked for in further folders",
                                other.place()
                            )
                        };
                        tables.warning.get_or_insert_with(told);
                    }
                    part => tables.usual.extend(part),
                },
                (None, [_]) if is_usual && name.other_stem.is_none() => tables.usual.push(input),
                (None, [_]) => tables.added.extend(table(&name, input)),
                (None, [folder, within @ ..])
                    if !is_aside(folder) || is_parquet && within.len() == 1 =>
                {
                    let table = table_in(folder);
                    let is_wanted = options.named.as_ref().is_none_or(|it| it.may_read(&table));
                    tables.added.extend(part(within, input, &table, is_wanted).filter(is_part));
                }
                _ => {}
            }
        }
        if tables.usual.is_empty() {
            tables.usual = std::mem::take(&mut tables.added);
        }
        if tables.usual.is_empty() {
            tables.usual = std::mem::take(&mut tables.later);
        }
        tables.later.retain(|_| relation.is_none());
        if let Some(other) = tables.usual.iter().find(|it| !it.partition.is_empty() && !is_part(it))
        {
            return Err(Error::input(format!(
                "{} is no Parquet file, so its folder cannot give it a column",
                other.place()
            )));
        }
        match (tables.usual.is_empty(), relation) {
            (true, None) => Err(Error::input(
                "this folder has no .csv, .tsv, .txt, .parquet, .json, .jsonl, .xlsx, .ods, .facts or .lp file",
            )),
            (true, _) => Err(Error::input(
                "NAME=FOLDER takes the parts of one table, and this folder has none",
            )),
            _ => Ok(tables),
        }
    }
}
