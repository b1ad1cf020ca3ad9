//! Looks over the content of an OpenDocument workbook before the library spreads it out. A few bytes there can
//! repeat a cell billions of times. The library does not tell which cells are merged either.

use std::collections::HashMap;

use calamine::Dimensions;
use fo_check_base::{Error, Result, memory};

use crate::input::formats::xml::{self, Item, Tag};
use crate::input::stream::{Bytes, Lines};
use crate::input::zip::Member;

const MOST_ROWS: u64 = 1 << 20;
const MOST_COLUMNS: u64 = 1 << 14;

/// The most cells in the rectangles that sheets use, and the most bytes of text that repeats may add.
const MOST_CELLS: u64 = 1 << 26;
const MOST_REPEATED: u64 = 256 << 20;

/// What the library needs for a cell.
const CELL_BYTES: u64 = 128;

#[derive(Default)]
struct Survey {
    merged: HashMap<String, Vec<Dimensions>>,
    sheet: String,
    /// The present row and column, how often each repeats, and how far the sheet's filled cells reach.
    place: [u64; 2],
    repeats: [u64; 2],
    extent: [u64; 2],
    /// The bytes of the present cell, if it is filled.
    own: Option<u64>,
    /// The cells of the earlier sheets, and the bytes of all cells, without and with their repeats.
    cells: u64,
    written: u64,
    spread: u64,
}

fn count(tag: &Tag<'_>, name: &str) -> u64 {
    tag.local(name).map_or(1, |it| it.parse().unwrap_or(u32::MAX).into())
}

impl Survey {
    fn start(&mut self, tag: &Tag<'_>) {
        match tag.name {
            "table" if tag.depth == 3 => {
                self.cells += self.extent[0] * self.extent[1];
                (self.sheet, self.place, self.extent) =
                    (tag.local("name").unwrap_or("").into(), [0; 2], [0; 2]);
            }
            "table-row" => {
                (self.place[1], self.repeats[0]) = (0, count(tag, "number-rows-repeated"))
            }
            "table-cell" | "covered-table-cell" => {
                self.repeats[1] = count(tag, "number-columns-repeated");
                let values = [
                    "value-type",
                    "value",
                    "string-value",
                    "date-value",
                    "time-value",
                    "boolean-value",
                    "formula",
                ];
                self.own = values
                    .iter()
                    .filter_map(|it| tag.local(it))
                    .map(|it| it.len() as u64)
                    .reduce(|a, b| a + b);
                let spans = ["number-rows-spanned", "number-columns-spanned"]
                    .map(|it| count(tag, it).max(1));
                if spans != [1; 2] {
                    let corner = |by: [u64; 2]| {
                        [0, 1].map(|at| (self.place[at] + by[at] - 1).min(MOST_ROWS) as u32).into()
                    };
                    let range = Dimensions { start: corner([1; 2]), end: corner(spans) };
                    self.merged.entry(self.sheet.clone()).or_default().push(range);
                }
            }
            "s" => self.own.iter_mut().for_each(|it| *it += count(tag, "c")),
            _ => {}
        }
    }

    fn end_cell(&mut self) -> Result<()> {
        self.place[1] += self.repeats[1];
        let Some(own) = self.own.take() else { return Ok(()) };
        self.extent = [self.place[0] + self.repeats[0], self.extent[1].max(self.place[1])];
        self.written += own.min(1 << 15);
        self.spread = self
            .spread
            .saturating_add(own.saturating_mul(self.repeats[0].saturating_mul(self.repeats[1])));
        let is_within = self.extent[0] <= MOST_ROWS
            && self.extent[1] <= MOST_COLUMNS
            && self.cells + self.extent[0] * self.extent[1] <= MOST_CELLS
            && self.spread <= self.written + MOST_REPEATED;
        if is_within {
            return Ok(());
        }
        Err(Error::input(format!(
            "this workbook expands past the limit of {MOST_ROWS} rows, {MOST_COLUMNS} columns, {MOST_CELLS} cells or {} MiB of repeated text",
            MOST_REPEATED >> 20
        )))
    }
}

/// Fails if it is past a limit, and otherwise gives the merged cells of each sheet.
pub(super) fn survey(content: &Member) -> Result<HashMap<String, Vec<Dimensions>>> {
    let (mut survey, mut lines) =
        (Survey::default(), Lines::text(Bytes::new(content.open()?)?, None)?);
    xml::read(&mut lines, "document-content", &mut |item| {
        match item {
            Item::Start(tag)
                if tag.depth == 2 && matches!(tag.name, "text" | "presentation" | "drawing") =>
            {
                return Err(Error::input("this file is a document, and no workbook"));
            }
            Item::Start(tag) => survey.start(&tag),
            Item::Text(text) => survey.own.iter_mut().for_each(|it| *it += text.len() as u64),
            Item::End("table-cell" | "covered-table-cell") => survey.end_cell()?,
            Item::End("table-row") => survey.place[0] += survey.repeats[0],
            Item::End(_) => {}
        }
        Ok(true)
    })?;
    let cells = survey.cells + survey.extent[0] * survey.extent[1];
    memory::afford(CELL_BYTES * cells + 3 * survey.spread, "the cells of the workbook")
        .map(|()| survey.merged)
}
