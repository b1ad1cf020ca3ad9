//! What is taken in from one table: which columns are read, which of them give elements, and which
//! rows are kept.

use std::sync::Arc;

use fo_check_base::{EMPTY, Result};
use fo_check_values::{Cells, Column, Form, Hints, NULL, Piece, Sheet, Spelling};

use super::draft::Draft;
use super::needs::{Need, Pushdown, Use};

/// A column with no more texts than this keeps a row of each, to suggest in a warning.
const FEW_TEXTS: usize = 16;

/// Each pushdown is a run of its rule, and few rows pass none of many. So a table with more keeps all its rows.
const MOST_SIEVES: usize = 64;

pub(crate) struct Intake {
    pub name: String,
    pub arity: usize,
    pub names: Option<Vec<String>>,
    /// The position of each column that is read, with its uses.
    pub read: Vec<(usize, Vec<Use>)>,
    pub pushdowns: Vec<Pushdown>,
    pub hints: Hints,
    /// The spellings that are settled already, by position.
    spellings: Vec<(usize, Spelling)>,
}

impl Intake {
    /// With no `need`, all is read and kept.
    pub fn new(
        name: &str,
        arity: usize,
        names: Option<&[String]>,
        need: Option<&Need>,
        hints: &Hints,
    ) -> Self {
        let uses = |at: usize| match need {
            Some(need) => (at, need.uses(at, names.map(|names| &*names[at]))),
            None => (at, vec![Use::Elements, Use::Texts]),
        };
        let read = (0..arity).map(uses).filter(|column| !column.1.is_empty()).collect();
        let (names, pushdowns) = (
            names.map(Vec::from),
            need.map(Need::pushdowns).filter(|it| it.len() <= MOST_SIEVES).unwrap_or_default(),
        );
        Self {
            name: name.into(),
            arity,
            names,
            read,
            pushdowns,
            hints: hints.clone(),
            spellings: need.map(|it| it.spellings.clone()).unwrap_or_default(),
        }
    }

    /// The places, among the columns that are read, of those with a use that passes the test.
    pub fn places(&self, test: fn(&Use) -> bool) -> Vec<usize> {
        (0..self.read.len()).filter(|&at| self.read[at].1.iter().any(test)).collect()
    }

    /// The positions of the columns that give elements, unless all do.
    pub fn stored(&self) -> Option<Vec<usize>> {
        let places = self.places(|it| *it == Use::Elements);
        (places.len() < self.arity).then(|| places.iter().map(|&at| self.read[at].0).collect())
    }

    /// Its header's name for it, or else its number.
    pub fn column_name(&self, position: usize) -> String {
        self.names.as_ref().map_or_else(|| (position + 1).to_string(), |it| it[position].clone())
    }

    /// Joins pieces from which the columns that only give elements have been dropped.
    pub fn sheet(&self, pieces: Vec<Piece>, threads: usize) -> Result<Sheet> {
        let named = |at: usize| (self.read[at].0, self.column_name(self.read[at].0));
        let kept = Vec::from_iter(self.places(|it| *it != Use::Elements).into_iter().map(named));
        let hints = |position: usize| {
            let own = self.spellings.iter().find(|it| it.0 == position);
            let settled =
                own.map(|it| Box::new(it.1.clone())).or_else(|| self.hints.settled.clone());
            Hints { settled, ..self.hints.clone() }
        };
        Sheet::joined(&self.name, &kept, pieces, &hints, threads)
    }

    /// Drops the rows that matter to no rule, where that is certain from the piece alone.
    pub fn filter(&self, piece: &mut Piece) {
        if let Some(rows) = (!self.pushdowns.is_empty()).then(|| self.wanted(piece)).flatten()
            && rows.len() < piece.len / 2
        {
            piece.keep(&rows);
        }
    }

    fn wanted(&self, piece: &Piece) -> Option<Vec<u32>> {
        let sheet = Arc::new(self.sheet(vec![piece.clone()], 1).ok()?);
        let mut rows = Vec::new();
        for (position, uses) in &self.read {
            for used in uses {
                rows.extend(samples(sheet.column(*position)?, used)?);
            }
        }
        let alone = Draft::of_sheet(self, sheet).ok()?;
        for pushdown in &self.pushdowns {
            rows.extend(pushdown.filter.0(&alone)?);
        }
        rows.sort_unstable();
        rows.dedup();
        Some(rows)
    }
}

/// The rows that keep a column's warnings and its spelling as they would be with all rows.
fn samples(column: &Column, used: &Use) -> Option<Vec<u32>> {
    let texts = || column.cells.texts().into_iter().flatten();
    Some(match used {
        Use::Values => {
            let firsts = &column.meaning().ok().filter(|_| column.stands_alone())?.firsts;
            let pointed =
                texts().find(|text| text.contains('.')).and_then(|text| column.row_of(text));
            firsts.iter().map(|first| first.1).chain(pointed).collect()
        }
        Use::Matched(text) => match column.row_of(text) {
            Some(row) => vec![row],
            None => texts().take(FEW_TEXTS).filter_map(|it| column.row_of(it)).chain([0]).collect(),
        },
        Use::Dated(form) => {
            Vec::from_iter(column.cells.first_dated(form).or_else(|| column.cells.filled().next()))
        }
        Use::Elements | Use::Texts => Vec::new(),
    })
}

/// A small whole number in its usual spelling, or any other text.
pub(super) type CellName<'a> = std::result::Result<u32, &'a str>;

/// Finds the elements of a column's cells, each text once.
pub(super) struct CellFinder<'a> {
    cells: &'a Cells,
    by_code: Vec<Option<u32>>,
    spare: String,
}

impl<'a> CellFinder<'a> {
    pub fn new(cells: &'a Cells) -> Self {
        Self { cells, by_code: Vec::new(), spare: String::new() }
    }

    /// What `find` gives for a cell, or [`EMPTY`] for an empty one.
    #[inline(always)]
    pub fn element(
        &mut self,
        row: u32,
        find: &mut impl FnMut(CellName<'_>) -> Result<u32>,
    ) -> Result<u32> {
        let raw = self.cells.raw(row);
        match (self.cells.form(), u32::try_from(raw)) {
            (Some(Form::Decimal(0)), Ok(number)) => find(Ok(number)),
            _ if raw == NULL => Ok(EMPTY),
            (Some(_), _) => find(Err(self.cells.text(row, &mut self.spare))),
            (None, _) => {
                let code = raw as usize;
                self.by_code.resize(self.by_code.len().max(code + 1), None);
                if self.by_code[code].is_none() {
                    let text = self.cells.text(row, &mut self.spare);
                    self.by_code[code] =
                        Some(if text.is_empty() { EMPTY } else { find(Err(text))? });
                }
                Ok(self.by_code[code].unwrap_or(EMPTY))
            }
        }
    }
}
