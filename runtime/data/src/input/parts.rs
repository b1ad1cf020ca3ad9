//! Lists the files of some inputs, and reads one part of a file by itself, for data that no one process holds.
//!
//! A part of a plain text file is some of its lines. They are read after the file's first lines, so that each
//! part finds the same header and layout. A cut inside quotes makes the part before it fail.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::SystemTime;

use fo_check_base::{Error, Result, memory};
use fo_check_text::{identifier, printable_path};
use fo_check_values::Piece;

use super::folder::{self, Tables};
use super::format::{FileName, Format};
pub use super::load::{MENDED, PADDED};
use super::load::{NO_GRAPH, named, not_read};
use super::opened::Opened;
use super::origin::{Input, Origin};
use super::siblings::{Siblings, union};
use super::stamp::Stamp;
use super::stream::unreadable;
use super::tap::{Found, Taker, Tap};
use super::{Reader, formats};
use crate::structure::{Draft, Unread};

/// The lines that start in so many bytes settle a text's layout.
pub const HEAD: u64 = 80 << 10;

/// One file, and what its start tells.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Source {
    pub path: PathBuf,
    /// Its name for messages.
    pub place: String,
    pub relation: String,
    /// Whether it is read only for the rules that name its table.
    pub is_added: bool,
    pub bytes: u64,
    format: Option<String>,
    partition: Vec<(String, String)>,
    refusal: Option<String>,
    /// The file as it was listed, and when that was.
    stamp: Option<(Stamp, SystemTime)>,
    /// What there is to say of its folder.
    pub warning: Option<String>,
    /// Whether its columns are those of all its table's parts.
    is_aligned: bool,
    /// The rest is known after [`Reader::survey`].
    pub is_graph: bool,
    /// Whether a part of it can be a range of bytes.
    pub is_plain_text: bool,
    pub arity: Option<usize>,
    pub columns: Option<Vec<String>>,
    pub unread: Vec<Unread>,
    /// The rows of each row group, if it is a Parquet file.
    pub groups: Option<Vec<u64>>,
    /// The vertices that its header declares, numbered from 1.
    pub vertices: Option<u64>,
    /// Whether each pair stands for its mirror image too.
    pub is_symmetric: bool,
}

/// One part of a file.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Share {
    /// The lines that start in these bytes.
    Bytes(Range<u64>),
    Rows(Range<u64>),
}

/// What came of reading a part.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Reading {
    /// The rows from the part's start to where reading ended.
    pub rows: u64,
    /// For a range of bytes: its lines, those that were read before them, and the edges that the file declares.
    pub lines: u64,
    pub head_lines: u64,
    pub declared: Option<u64>,
    pub warnings: Vec<String>,
}

impl Reader {
    /// The files of some inputs, in the order in which they are read. Paths start at `base`.
    #[doc(hidden)]
    pub fn sources(&self, inputs: &[OsString], base: &Path) -> Result<Vec<Source>> {
        let mut found = Vec::new();
        for input in named(inputs.iter().map(|it| Input::parse(it)).collect(), self) {
            let given = input.on_disk().ok_or_else(|| {
                Error::input("a cluster reads only files, and so no database or standard input")
            })?;
            let whole = base.join(given);
            if !whole.is_dir() {
                found.push(source(&input, whole, input.place().into(), false)?);
                continue;
            }
            let tables = folder::entries(&whole, input.relation.is_some(), self)
                .and_then(|it| Tables::among(it, input.relation.as_deref(), self));
            let Tables { usual, added, mut warning, .. } =
                tables.map_err(|error| error.at(input.place()))?;
            let within = Self { format: None, ..self.clone() };
            for (tables, is_added) in [(usual, false), (added, true)] {
                for mut table in named(tables, &within) {
                    let path = table.on_disk().unwrap_or(&whole).to_path_buf();
                    let place =
                        printable_path(&given.join(path.strip_prefix(&whole).unwrap_or(&path)));
                    table.format =
                        table.format.or(self.format.as_ref().and(FileName::of(&path).format));
                    found.push(Source {
                        warning: warning.take(),
                        ..source(&table, path, place, is_added)?
                    });
                }
            }
        }
        Ok(found)
    }

    /// The source with what the start of its file tells. `tables` are those that the rules name.
    #[doc(hidden)]
    pub fn survey(&self, mut source: Source, tables: &[String]) -> Result<Source> {
        let input = source.input(Origin::Path(source.path.clone(), source.place.clone()))?;
        let (file, name) = (Opened::new(&input, self)?, FileName::of(&source.path));
        let (format, is_plain, stem) =
            (file.format, file.plain_file.is_some(), identifier(&name.stem));
        let is_named = |table: &str| tables.iter().any(|it| identifier(it) == table);
        let is_open = source.relation.is_empty() && self.format.is_none() && name.is_text;
        if format == Format::Edges && is_open && is_named(&stem) && !is_named("E") {
            return self
                .survey(Source { format: Some(Format::Csv.name().into()), ..source }, tables);
        }
        if format == Format::Json
            || !format.is_table() && !matches!(format, Format::Edges | Format::Dimacs)
        {
            let what = if format == Format::Zip {
                "a zip archive".into()
            } else {
                format!("in the format `{}`", format.name())
            };
            let message = format!(
                "a cluster reads CSV, TSV and Parquet tables, edge lists and DIMACS graphs, but this is {what}"
            );
            return Err(Error::input(message).at(&source.place));
        }
        let is_ascii_like = || file.lines.is_utf8() && self.totals != Some(true);
        source.is_plain_text = is_plain && format != Format::Parquet && is_ascii_like();
        drop(file);
        let (found, draft, _) =
            self.tapped(&input, Tap::new(&[], 0..0, false, Box::new(|_| Ok(false))))?;
        (source.arity, source.columns, source.unread) = draft.first_schema();
        source.is_graph = format.is_graph();
        if source.relation.is_empty() {
            source.relation = if source.is_graph { "E".into() } else { stem };
        }
        let takes_flag = source.is_graph
            || source.relation == "E" && source.arity == Some(2) && !source.is_added;
        source.is_symmetric = found.is_symmetric || self.undirected && takes_flag;
        source.groups = (format == Format::Parquet).then_some(found.groups);
        Ok(Source { vertices: found.vertices, ..source })
    }

    /// Gives each surveyed Parquet file the columns of all its table's parts.
    #[doc(hidden)]
    pub fn align(&self, sources: &mut [Source]) {
        let mut tables = HashMap::<_, Vec<_>>::new();
        for source in sources.iter_mut().filter(|it| it.groups.is_some()) {
            tables.entry((source.relation.clone(), source.is_added)).or_default().push(source);
        }
        for parts in tables.into_values() {
            let columns = union(parts.iter().filter_map(|it| it.columns.clone()));
            for part in parts.into_iter().filter(|it| it.columns.as_ref() != Some(&columns)) {
                let own = part.columns.replace(columns.clone()).unwrap_or_default();
                for (position, _) in &mut part.unread {
                    let name = own[*position].to_lowercase();
                    *position = columns
                        .iter()
                        .position(|it| it.to_lowercase() == name)
                        .unwrap_or(*position);
                }
                (part.arity, part.is_aligned) = (Some(columns.len()), true);
            }
        }
    }

    /// A warning for each surveyed file that was named by itself, and that no rule reads.
    #[doc(hidden)]
    pub fn not_read(&self, inputs: &[OsString], sources: &[Source]) -> Vec<String> {
        let places = Vec::from_iter(inputs.iter().map(|it| Input::parse(it).place().to_string()));
        let is_idle = |it: &&Source| {
            places.contains(&it.place)
                && self.named.as_ref().is_some_and(|named| !named.may_read(&it.relation))
        };
        sources
            .iter()
            .filter(is_idle)
            .map(|it| not_read(&it.place, std::slice::from_ref(&it.relation)))
            .collect()
    }

    /// Fails if a flag has nothing to apply to among all the surveyed sources.
    #[doc(hidden)]
    pub fn suits(&self, sources: &[Source]) -> Result<()> {
        let suits = !self.undirected || sources.iter().any(|source| source.is_symmetric);
        if suits { Ok(()) } else { Err(Error::input(NO_GRAPH)) }
    }

    /// Hands the rows of one part to `take`, with the columns at these positions, for as long as it says so.
    #[doc(hidden)]
    pub fn part<T: 'static>(
        &self,
        (source, share): (&Source, &Share),
        columns: &[usize],
        state: T,
        take: fn(&mut T, Piece) -> Result<bool>,
    ) -> Result<(T, Reading)> {
        let state = Rc::new(RefCell::new(state));
        let shared = Rc::clone(&state);
        let take: Taker = Box::new(move |piece| take(&mut shared.borrow_mut(), piece));
        let reading = match share {
            Share::Bytes(bytes) => self.excerpt(source, bytes, columns, take),
            Share::Rows(rows) => {
                let input =
                    source.input(Origin::Path(source.path.clone(), source.place.clone()))?;
                self.tapped(&input, Tap::new(columns, rows.clone(), false, take)).map(
                    |(found, _, warnings)| {
                        let rows = found.rows.min(rows.end).saturating_sub(rows.start);
                        Reading { rows, warnings, ..Reading::default() }
                    },
                )
            }
        };
        if let Some((stamp, taken)) = &source.stamp {
            stamp.check_elsewhere(&source.path, *taken).map_err(|error| error.at(&source.place))?;
        }
        let reading = reading?;
        let state = Rc::into_inner(state).expect("the tap has been dropped");
        Ok((state.into_inner(), reading))
    }

    fn excerpt(
        &self,
        source: &Source,
        bytes: &Range<u64>,
        columns: &[usize],
        take: Taker,
    ) -> Result<Reading> {
        let lines = |bytes: Range<u64>, text: &mut Vec<u8>| {
            memory::reserve(text, (bytes.end - bytes.start) as usize + HEAD as usize)?;
            add_lines(&source.path, bytes, text)
                .map_err(|error| unreadable(error).at(&source.place))
        };
        let read = |text: &[u8], tap| {
            self.tapped(&source.input(Origin::Excerpt(text, &source.path, &source.place))?, tap)
        };
        let (mut text, mut head_lines, mut head_rows) = (Vec::new(), 0, 0);
        if bytes.start > 0 {
            head_lines = lines(0..HEAD, &mut text)?;
            head_rows =
                read(&text, Tap::new(&[], 0..u64::MAX, true, Box::new(|_| Ok(true))))?.0.rows;
        }
        let lines = lines(bytes.clone(), &mut text)?;
        let (found, _, warnings) = read(&text, Tap::new(columns, head_rows..u64::MAX, true, take))?;
        let rows = found.rows.saturating_sub(head_rows);
        Ok(Reading { rows, lines, head_lines, declared: found.declared, warnings })
    }

    fn tapped(&self, input: &Input<'_>, tap: Tap) -> Result<(Found, Draft, Vec<String>)> {
        let (options, mut draft) =
            (Self { needs: None, threads: 1, ..self.clone() }, Draft::default());
        let found = Opened::new(input, &options)?.read(&mut draft, &options, |lines, target| {
            target.tap = Some(tap);
            let read = formats::read(lines, target);
            let mut tap = target.tap.take().expect("no reader takes the tap away");
            read.or_else(|error| if tap.is_done { Ok(()) } else { Err(error) })?;
            tap.flush().map(|()| tap.found)
        })?;
        let warnings = draft.take_warnings();
        Ok((found, draft, warnings))
    }
}

fn source(input: &Input<'_>, path: PathBuf, place: String, is_added: bool) -> Result<Source> {
    let bytes = path.metadata().map_err(|error| unreadable(error).at(&place))?.len();
    let stem = || identifier(&FileName::of(&path).stem);
    let relation = input.relation.clone().or_else(|| is_added.then(stem)).unwrap_or_default();
    let (format, partition) = (input.format.map(|it| it.name().into()), input.partition.clone());
    let (refusal, stamp) =
        (input.refusal.clone(), Stamp::of(&path).map(|it| (it, SystemTime::now())));
    Ok(Source {
        path,
        place,
        relation,
        is_added,
        bytes,
        format,
        partition,
        refusal,
        stamp,
        ..Source::default()
    })
}

impl Source {
    /// Whether its name says that it is a table, and another than these.
    pub fn is_table_but_none_of(&self, tables: &[String]) -> bool {
        let name = FileName::of(&self.path);
        let own = identifier(if self.relation.is_empty() { &name.stem } else { &self.relation });
        (self.is_added || name.format.is_some_and(Format::is_table))
            && tables.iter().all(|it| identifier(it) != own)
    }

    fn input<'a>(&self, origin: Origin<'a>) -> Result<Input<'a>> {
        let format = self.format.as_deref().map(Format::named).transpose()?;
        let relation = Some(self.relation.clone()).filter(|it| !it.is_empty());
        let siblings = self
            .columns
            .clone()
            .filter(|_| self.is_aligned)
            .map(|it| Arc::new(Siblings::with_columns(it)));
        Ok(Input {
            origin,
            sheet: None,
            relation,
            format,
            partition: self.partition.clone(),
            siblings,
            refusal: self.refusal.clone(),
        })
    }
}

/// Adds the lines that start in these bytes of a file, and counts them.
fn add_lines(path: &Path, bytes: Range<u64>, text: &mut Vec<u8>) -> io::Result<u64> {
    let (mut file, mut from, before) = (BufReader::new(File::open(path)?), bytes.start, text.len());
    if from > 0 {
        file.seek(SeekFrom::Start(from - 1))?;
        from += file.skip_until(b'\n')? as u64 - 1;
    }
    if from < bytes.end {
        file.by_ref().take(bytes.end - from - 1).read_to_end(text)?;
        file.read_until(b'\n', text)?;
    }
    let added = &text[before..];
    if memchr::memchr_iter(b'\r', added).any(|at| added.get(at + 1) != Some(&b'\n')) {
        return Err(io::Error::other("its lines end in several ways"));
    }
    Ok(memchr::memchr_iter(b'\n', added).count() as u64)
}
