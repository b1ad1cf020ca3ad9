//! Takes one file, tells its format, and runs a reader on it.
//!
//! Every error and warning gets its file and line here, so the readers need not know them.

use std::path::Path;
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_text::identifier;

use super::format::{FileName, Format};
use super::formats::{self, CUT_LINE, Target};
use super::origin::Input;
use super::sniff::{binary_format, declared_encoding, sniff};
use super::stamp::Stamp;
use super::stream::{Bytes, Doubt, Lines, is_packed, unpack};
use super::{Reader, foreign, quoted};
use crate::structure::{Draft, Replay, Search};

/// A file whose format is known.
pub(super) struct Opened<'a> {
    input: &'a Input<'a>,
    /// Its path, if it lies on disk and is not compressed.
    pub plain_file: Option<&'a Path>,
    relation: String,
    pub format: Format,
    /// Whether nothing but its content told the format.
    is_guessed: bool,
    pub lines: Lines<'a>,
    doubt: Doubt,
    /// From before it was first opened. A database keeps its versions apart by itself.
    pub stamp: Option<Stamp>,
}

impl<'a> Opened<'a> {
    pub fn new(input: &'a Input<'a>, options: &Reader) -> Result<Self> {
        let given = options.format.as_deref().map(Format::named).transpose()?;
        Self::open(input, input.format.or(given), options).map_err(|error| error.at(input.place()))
    }

    fn open(input: &'a Input<'a>, given: Option<Format>, options: &Reader) -> Result<Self> {
        input.refusal.iter().try_for_each(|why| Err(Error::input(why)))?;
        let stamp = input.on_disk().and_then(Stamp::of);
        let name = FileName::of(input.name().unwrap_or("Table".as_ref()));
        let (stated, doubt) = (given.or(name.format), Doubt::default());
        let mut plain_file = input.on_disk().filter(|path| path.is_file());
        let (format, lines) = if plain_file.is_some_and(|path| formats::is_database(path, stated)) {
            (Format::Sqlite, Lines::binary(Bytes::new(Box::new(std::io::empty()))?))
        } else {
            let bytes = input.bytes()?;
            plain_file.take_if(|_| is_packed(&bytes));
            let bytes = unpack(bytes, &doubt)?;
            match binary_format(bytes.start(), stated) {
                Some(format) => (format, Lines::binary(bytes)),
                None => {
                    foreign::check_signature(bytes.start())?;
                    let label =
                        options.encoding.clone().or_else(|| declared_encoding(bytes.start()));
                    let mut lines = Lines::text(bytes, label.as_deref())?;
                    lines.skip(options.skip_lines.unwrap_or(0))?;
                    (
                        given.map_or_else(
                            || sniff(input.name(), name.format, &lines.preview()?),
                            Ok,
                        )?,
                        lines,
                    )
                }
            }
        };
        let takes_a_name = format.is_table()
            || format.is_graph()
            || matches!(format, Format::Zip | Format::Workbook);
        if let Some(name) = input.relation.as_ref().filter(|_| !takes_a_name) {
            return Err(Error::input(format!(
                "this file names its own relations, so it cannot be called {}",
                quoted(name)
            )));
        }
        let default = if format.is_table() { identifier(&name.stem) } else { "E".into() };
        let relation = input.relation.clone().unwrap_or(default);
        let stamp = stamp.filter(|_| format != Format::Sqlite);
        Ok(Self {
            input,
            plain_file,
            relation,
            format,
            is_guessed: stated.is_none(),
            lines,
            doubt,
            stamp,
        })
    }

    pub fn read<T>(
        &mut self,
        draft: &mut Draft,
        options: &Reader,
        read: impl FnOnce(&mut Lines<'_>, &mut Target<'_>) -> Result<T>,
    ) -> Result<T> {
        let &mut Self {
            input, plain_file, ref relation, format, is_guessed, ref mut lines, ..
        } = self;
        let mut target =
            Target { draft, options, format, is_guessed, relation, input, plain_file, tap: None };
        let place = |line| {
            if line == 0 { input.place().into() } else { format!("{}:{line}", input.place()) }
        };
        let value = read(lines, &mut target);
        for (stamp, path) in self.stamp.iter().zip(input.on_disk()) {
            stamp.check(path).map_err(|error| error.at(input.place()))?;
        }
        let value = value.map_err(|error| {
            let hint = if lines.was_ended() { "" } else { CUT_LINE };
            Error::new(error.kind(), error.to_string().replace(CUT_LINE, hint))
                .at(place(lines.number()))
        })?;
        self.doubt.take().into_iter().for_each(|doubt| lines.warn_at(0, doubt));
        for (line, warning) in lines.take_warnings() {
            draft.warn(format!("{}: {warning}", place(line)));
        }
        Ok(value)
    }
}

impl Input<'_> {
    /// Makes it an added table, which is read if a rule names it and no other input has that name.
    pub fn offer(&self, relation: &str, draft: &mut Draft, options: &Reader) {
        let Some(input) = self.lasting() else { return };
        let (input, options) =
            (Input { relation: Some(relation.into()), ..input }, options.clone());
        draft.offer(relation, move |draft| {
            Opened::new(&input, &options)?.read(draft, &options, formats::read)
        });
    }
}

/// Searches a table of a file: its only one, or the one of this name.
pub(super) fn replay(input: Input<'static>, options: &Reader, table: Option<&str>) -> Replay {
    let (options, table) = (Reader { needs: None, ..options.clone() }, table.map(String::from));
    Arc::new(move |search: &mut Search<'_>| {
        let _ = Opened::new(&input, &options).and_then(|mut file| {
            file.read(&mut Draft::default(), &options, |lines, target| {
                formats::search(lines, target, table.as_deref(), search)
            })
        });
    })
}
