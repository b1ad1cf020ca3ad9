//! Takes a list of inputs, hands each file to its format's reader, and gives the structure.
//!
//! Every error and warning gets its file and line here, so the readers need not know them.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fo_check_base::{Error, Result};
use fo_check_text::{identifier, printable_path};

use super::format::Format;
use super::formats::{self, Target, graph6};
use super::sniff::{binary_format, sniff};
use super::stream::{Bytes, Lines, is_packed, unpack};
use super::{Reader, quoted};
use crate::structure::{Draft, Replay, Search, Structure};

pub(super) struct Input<'a> {
    origin: Origin<'a>,
    /// The `NAME` of `NAME=FILE`.
    relation: Option<String>,
}

enum Origin<'a> {
    Path(PathBuf),
    StandardInput,
    Memory(&'a [u8]),
}

/// The one structure that the inputs make together.
pub(super) fn one(options: &Reader, inputs: &[Input<'_>]) -> Result<Structure> {
    let (options, mut draft) = start(options);
    let (options, mut has_graph) = (&options, false);
    for input in inputs {
        has_graph |= input.add_to(&mut draft, options)?;
    }
    finish(draft, options, has_graph)
}

/// Like [`one`], but a lone file of many graphs gives a structure for each.
pub(super) fn each(
    options: &Reader,
    inputs: &[Input<'_>],
    visit: &mut dyn FnMut(Structure) -> Result<()>,
) -> Result<()> {
    let input = match inputs {
        [input] if input.folder().is_none() && input.as_table(options).is_none() => input,
        _ => return visit(one(options, inputs)?),
    };
    let (options, mut draft) = start(options);
    let (options, mut file) = (&options, input.open(&options)?);
    if file.format != Format::Graph6 {
        file.read(&mut draft, options, formats::read)?;
        return visit(finish(draft, options, file.format.is_graph())?);
    }
    file.read(&mut draft, options, graph6::read_first)?;
    loop {
        visit(std::mem::take(&mut draft).finish()?)?;
        if !file.read(&mut draft, options, graph6::read_next)? {
            return Ok(());
        }
    }
}

/// The options as they hold, and an empty draft.
fn start(options: &Reader) -> (Reader, Draft) {
    let (mut options, mut draft) = (options.clone(), Draft::default());
    options.needs.iter_mut().filter(|_| options.undirected).for_each(|needs| needs.add_whole("E"));
    (draft.hints, draft.threads) = (options.hints.clone(), options.threads);
    (options, draft)
}

/// Searches a table of a file: its only one, or the one of this name.
pub(super) fn replay(path: &Path, options: &Reader, table: Option<&str>) -> Replay {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let (options, table) = (Reader { needs: None, ..options.clone() }, table.map(String::from));
    Box::new(move |search: &mut Search<'_>| {
        let input = Input::path(&path);
        let _ = input.open(&options).and_then(|mut file| {
            file.read(&mut Draft::default(), &options, |lines, target| {
                formats::search(lines, target, table.as_deref(), search)
            })
        });
    })
}

/// The readers of graph files have seen to `--undirected` themselves.
fn finish(mut draft: Draft, options: &Reader, has_graph: bool) -> Result<Structure> {
    match draft.binary("E") {
        Some(edges) if options.undirected => draft.mirror(edges),
        None if options.undirected && !has_graph => {
            return Err(Error::input(
                "--undirected applies to graph files and to a binary relation `E`, and there is \
                 none; for a table's first two columns, add --format edges",
            ));
        }
        _ => {}
    }
    draft.finish()
}

impl<'a> Input<'a> {
    pub fn path(path: &Path) -> Self {
        Self { origin: Origin::Path(path.into()), relation: None }
    }

    pub fn memory(content: &'a [u8]) -> Self {
        Self { origin: Origin::Memory(content), relation: None }
    }

    /// Reads `-` and `NAME=FILE`, unless a file has that very name.
    pub fn parse(argument: &OsStr) -> Self {
        let named = argument.to_str().and_then(|text| text.split_once('='));
        let named = named.filter(|(name, _)| *name == identifier(name));
        let (relation, file) = match named {
            Some((name, file)) if !Path::new(argument).exists() => {
                (Some(name.into()), file.as_ref())
            }
            _ => (None, argument),
        };
        let origin = if file == "-" { Origin::StandardInput } else { Origin::Path(file.into()) };
        Self { origin, relation }
    }

    fn place(&self) -> String {
        match &self.origin {
            Origin::Path(path) => printable_path(path),
            Origin::StandardInput => "<stdin>".into(),
            Origin::Memory(_) => "<text>".into(),
        }
    }

    fn file(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.origin { Some(path) } else { None }
    }

    fn folder(&self) -> Option<&Path> {
        self.file().filter(|path| path.is_dir())
    }

    /// The file and its relation, if its name or `--format` says that it is one table.
    fn as_table(&self, options: &Reader) -> Option<(&Path, String)> {
        let path = self.file().filter(|path| path.is_file())?;
        let (by_name, stem) = Format::of_file(path);
        let format = options.format.as_deref().map_or(by_name, |name| Format::named(name).ok())?;
        let relation = || self.relation.clone().unwrap_or_else(|| identifier(&stem));
        (matches!(format, Format::Csv | Format::Tsv)).then(|| (path, relation()))
    }

    /// Adds the input's tuples, and tells whether it is a graph file.
    fn add_to(&self, draft: &mut Draft, options: &Reader) -> Result<bool> {
        if let (Some(needs), Some((path, relation))) = (&options.needs, self.as_table(options))
            && needs.of(&relation).is_none()
        {
            draft.leave_unopened(&relation, replay(path, options, None));
            return Ok(false);
        }
        let Some(folder) = self.folder() else {
            let mut file = self.open(options)?;
            return file.read(draft, options, formats::read).map(|()| file.format.is_graph());
        };
        if self.relation.is_some() {
            return Err(Error::input("NAME=FILE takes one file, not a folder").at(self.place()));
        }
        let options = Reader { format: None, ..options.clone() };
        let tables = tables_in(folder).map_err(|error| error.at(self.place()))?;
        for path in tables {
            Input::path(&path).add_to(draft, &options)?;
        }
        Ok(false)
    }

    fn open(&self, options: &Reader) -> Result<Opened<'_>> {
        let given = options.format.as_deref().map(Format::named).transpose()?;
        self.open_as(given, options).map_err(|error| error.at(self.place()))
    }

    fn open_as(&self, given: Option<Format>, options: &Reader) -> Result<Opened<'_>> {
        let source: Box<dyn Read> = match &self.origin {
            Origin::Path(path) => Box::new(File::open(path).map_err(unreadable)?),
            Origin::StandardInput => Box::new(io::stdin()),
            Origin::Memory(content) => Box::new(*content),
        };
        let (by_name, stem) = self.file().map_or((None, "Table".into()), Format::of_file);
        let bytes = Bytes::new(source)?;
        let plain_file = self.file().filter(|path| path.is_file() && !is_packed(&bytes));
        let bytes = unpack(bytes)?;
        let (format, lines) = if let Some(format) = binary_format(bytes.start()) {
            (format, Lines::binary(bytes))
        } else {
            let mut lines = Lines::text(bytes, options.encoding.as_deref())?;
            lines.skip(options.skip_lines.unwrap_or(0))?;
            (given.map_or_else(|| sniff(by_name, &lines.preview()?), Ok)?, lines)
        };
        if let Some(name) =
            self.relation.as_ref().filter(|_| !format.is_table() && !format.is_graph())
        {
            return Err(Error::input(format!(
                "this file names its own relations, so it cannot be called {}",
                quoted(name)
            )));
        }
        let default = if format.is_table() { identifier(&stem) } else { "E".into() };
        let relation = self.relation.clone().unwrap_or(default);
        let file = self.file().filter(|path| path.is_file());
        Ok(Opened { place: self.place(), file, plain_file, relation, format, lines })
    }
}

/// A file whose format is known.
struct Opened<'a> {
    place: String,
    file: Option<&'a Path>,
    plain_file: Option<&'a Path>,
    relation: String,
    format: Format,
    lines: Lines<'a>,
}

impl Opened<'_> {
    fn read<T>(
        &mut self,
        draft: &mut Draft,
        options: &Reader,
        read: impl FnOnce(&mut Lines<'_>, &mut Target<'_>) -> Result<T>,
    ) -> Result<T> {
        let &mut Self { ref place, file, plain_file, ref relation, format, ref mut lines } = self;
        let mut target = Target { draft, options, format, relation, place, file, plain_file };
        let place = |line| if line == 0 { place.clone() } else { format!("{place}:{line}") };
        let value = read(lines, &mut target).map_err(|error| error.at(place(lines.number())))?;
        for (line, warning) in lines.take_warnings() {
            draft.warn(format!("{}: {warning}", place(line)));
        }
        Ok(value)
    }
}

/// The folder's tables and facts files, in the order of their names.
fn tables_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut tables = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        let (format, stem) = Format::of_file(&path);
        let wanted = format.is_some_and(|format| format.is_table() || format == Format::Facts);
        // Editors and file managers leave hidden copies and lock files beside the real ones.
        if wanted && !stem.starts_with(['.', '~']) && !path.is_dir() {
            tables.push(path);
        }
    }
    if tables.is_empty() {
        return Err(Error::input("this folder has no .csv, .tsv, .facts or .lp file"));
    }
    tables.sort();
    Ok(tables)
}

fn unreadable(error: io::Error) -> Error {
    Error::input(format!("cannot be read: {error}"))
}
