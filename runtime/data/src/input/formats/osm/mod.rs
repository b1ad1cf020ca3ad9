//! Takes an OpenStreetMap extract, as XML or PBF, and gives six tables. Both give the same texts.

mod pbf;
mod text;

use std::fmt::Write;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use fo_check_base::{Error, Result};
use fo_check_text::trimmed;
use fo_check_values::Form;
use hashbrown::DefaultHashBuilder;

use super::Target;
use super::sink::{PART_ROWS, Sink};
use crate::input::format::Format;
use crate::input::stream::Lines;
use crate::structure::{Search, Seen};

#[derive(Clone, Copy, PartialEq)]
enum Table {
    Node,
    Way,
    WayNode,
    Step,
    Member,
    Tag,
}

const TABLES: [(&str, &[&str]); 6] = [
    ("Node", &["id", "lat", "lon"]),
    ("Way", &["id"]),
    ("WayNode", &["way", "position", "node"]),
    ("Step", &["from", "to", "way"]),
    ("Member", &["relation", "position", "member", "role"]),
    ("Tag", &["object", "key", "value"]),
];

/// Takes a row with its line, and tells whether to go on.
type Receive<'a> = &'a mut dyn FnMut(Table, u64, &[&str]) -> Result<bool>;

/// Makes rows of the objects that a reader finds.
struct Rows<'a> {
    receive: Receive<'a>,
    goes_on: bool,
    /// The present object, the number of its parts so far, and the last of them.
    object: String,
    parts: u64,
    last: String,
    seen: &'a mut [Seen; 3],
    /// The present object's kind and number, and the digests of its parts and its tags: as given before, and now.
    key: (usize, i64),
    had: [u32; 2],
    has: [u32; 2],
    /// The first object that came twice, and its line.
    repeat: Option<(u64, String)>,
}

/// What an object may be given: its place or its members, and its tags.
const PARTS: usize = 0;
const TAGS: usize = 1;

static DIGESTS: LazyLock<DefaultHashBuilder> = LazyLock::new(Default::default);

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let (mut tables, hints) = (Vec::new(), target.draft.hints.clone());
    target.draft.hints.is_varied = true;
    for (name, columns) in TABLES {
        let mut table = None;
        if !target.spares(name) {
            let id = target.draft.table(name, Some(columns.len()))?;
            target.draft.columns(id, columns.iter().map(|&it| it.into()).collect())?;
            let sink = target.sink(id, name)?;
            table = Some((sink.start(), Vec::new(), sink));
        }
        tables.push(table);
    }
    target.draft.hints = hints;
    parse(lines, target.format, &mut target.draft.objects, &mut |table, line, cells| {
        let Some((part, parts, sink)) = &mut tables[table as usize] else { return Ok(true) };
        sink.row(part, line, cells.iter().copied());
        if part.len == PART_ROWS {
            sink.finish(part)?;
            parts.push(std::mem::replace(part, sink.start()));
        }
        Ok(true)
    })?;
    for (table, (name, _)) in tables.into_iter().zip(TABLES) {
        let Some((mut last, parts, sink)) = table else {
            target.passes_over(name, Some(name));
            continue;
        };
        sink.finish(&mut last)?;
        let again = target.again(Some(name));
        sink.take_in((target.draft, target.input.place()), again, |_, deliver| {
            parts.into_iter().chain([last]).try_for_each(|part| deliver(part, 0).map(drop))
        })?;
    }
    Ok(())
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    name: &str,
    search: &mut Search<'_>,
) -> Result<()> {
    parse(lines, target.format, &mut Default::default(), &mut |table, _, cells| {
        let cells = if TABLES[table as usize].0 == name { cells } else { &[] };
        let cells =
            cells.iter().map(|&cell| if target.options.is_exact { cell } else { trimmed(cell) });
        Ok(cells.filter_map(search.wanted).all(&mut *search.found))
    })
}

fn parse(
    lines: &mut Lines<'_>,
    format: Format,
    seen: &mut [Seen; 3],
    receive: Receive<'_>,
) -> Result<()> {
    let (object, last, key, had, has, repeat) = Default::default();
    let rows =
        &mut Rows { receive, goes_on: true, object, parts: 0, last, seen, key, had, has, repeat };
    if format == Format::Pbf { pbf::read(lines, rows) } else { text::read(lines, rows) }?;
    if rows.goes_on {
        rows.end()?;
    }
    if let Some((line, object)) = &rows.repeat {
        lines.warn_at(
            *line,
            format!("`{object}` comes twice; each object that comes again was read once"),
        );
    }
    Ok(())
}

fn has_history() -> Error {
    Error::input(
        "this file has the history of its objects, or another version of one that was read before; only one version of each can be read",
    )
}

impl Rows<'_> {
    fn add(&mut self, table: Table, line: u64, cells: &[&str]) -> Result<()> {
        let what = if table == Table::Tag { TAGS } else { PARTS };
        if !matches!(table, Table::Way | Table::Step) {
            let digest = DIGESTS.hash_one(cells) as u32;
            self.has[what] = self.has[what].wrapping_add(digest);
        }
        if self.had[what] != 0 {
            return Ok(());
        }
        let mut all = [&*self.object; 4];
        all[1..=cells.len()].copy_from_slice(cells);
        // A step names its way last.
        all[..3].rotate_left(usize::from(table == Table::Step));
        self.goes_on = self.goes_on && (self.receive)(table, line, &all[..=cells.len()])?;
        Ok(())
    }

    /// Ends the present object. What it has been given twice must be the same.
    fn end(&mut self) -> Result<()> {
        for (what, has) in std::mem::take(&mut self.has).into_iter().enumerate() {
            match (self.had[what], has) {
                (_, 0) => {}
                (0, _) => self.seen[self.key.0].meet(self.key.1)?.0.has[what] = has,
                (had, _) if had != has => return Err(has_history()),
                _ => {}
            }
        }
        Ok(())
    }

    /// Notes an object by its letter and its number, and tells whether it is new. Another version of it is history.
    fn meet(&mut self, (kind, id): (char, i64), version: Option<i32>) -> Result<bool> {
        self.end()?;
        self.key = ("nwr".find(kind).unwrap_or(0), id);
        let (met, is_new) = self.seen[self.key.0].meet(id)?;
        if met.version.zip(version).is_some_and(|(before, now)| before != now) {
            return Err(has_history());
        }
        (met.version, self.had) = (met.version.or(version), met.has);
        Ok(is_new)
    }

    /// Starts a node, a way or a relation. If it has come before, it adds only what it then lacked.
    fn start(&mut self, line: u64, (kind, id): (char, i64), version: Option<i32>) -> Result<()> {
        self.object.clear();
        self.parts = 0;
        let _ = write!(self.object, "{kind}{id}");
        match (self.meet((kind, id), version)?, kind) {
            (true, 'w') => return self.add(Table::Way, line, &[]),
            (true, _) => {}
            (false, _) => _ = self.repeat.get_or_insert_with(|| (line, self.object.clone())),
        }
        Ok(())
    }

    /// Gives the node its place, in billionths of a degree. It is written with the usual seven decimals.
    fn place(&mut self, line: u64, place: [Option<i64>; 2]) -> Result<()> {
        let [lat, lon] = place.map(|degrees| {
            let mut text = String::new();
            match degrees {
                Some(it) if it % 100 == 0 => Form::Decimal(7).write(it / 100, &mut text),
                Some(it) => Form::Decimal(9).write(it, &mut text),
                None => {}
            }
            text
        });
        self.add(Table::Node, line, &[&lat, &lon])
    }

    fn way_node(&mut self, line: u64, id: i64) -> Result<()> {
        self.parts += 1;
        let (node, before) = (format!("n{id}"), std::mem::take(&mut self.last));
        self.add(Table::WayNode, line, &[itoa::Buffer::new().format(self.parts), &node])?;
        if self.parts > 1 {
            self.add(Table::Step, line, &[&before, &node])?;
        }
        self.last = node;
        Ok(())
    }

    fn member(&mut self, line: u64, (kind, id): (char, i64), role: &str) -> Result<()> {
        self.parts += 1;
        let member = format!("{kind}{id}");
        self.add(Table::Member, line, &[itoa::Buffer::new().format(self.parts), &member, role])
    }

    fn tag(&mut self, line: u64, key: &str, value: &str) -> Result<()> {
        self.add(Table::Tag, line, &[key, value])
    }
}
