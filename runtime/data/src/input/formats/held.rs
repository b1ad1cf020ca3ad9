//! A table that a reader keeps in memory, with all its columns, until it is known what rules need of it.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_base::memory::Account;
use fo_check_values::Piece;

use super::cells::column_names;
use super::sink::{Columns, Sink};
use crate::input::Reader;
use crate::structure::{Draft, Search};
use crate::typed::Typed;

pub(in crate::input) struct Held {
    name: &'static str,
    columns: Vec<String>,
    rows: Piece,
    memory: Account,
}

impl Held {
    pub fn new<'a>(name: &'static str, columns: impl Iterator<Item = &'a str>) -> Self {
        let columns = column_names(columns);
        Self { name, rows: Piece::new(columns.len()), columns, memory: Account::default() }
    }

    /// Adds a row, which stands on no line if that is 0. Missing cells are empty.
    pub fn add<'a>(&mut self, line: u64, mut cells: impl Iterator<Item = Typed<'a>>) -> Result<()> {
        let mut bytes = 0;
        self.rows.start_row(line);
        for column in &mut self.rows.columns {
            let before = column.bytes();
            cells.next().unwrap_or(Typed::Null).add_to(column);
            bytes += 2 * column.bytes().saturating_sub(before) as u64;
        }
        self.memory.add(bytes, "the columns")
    }

    /// Adds what the rules need of it to a draft.
    pub fn supply(
        self: &Arc<Self>,
        draft: &mut Draft,
        options: &Reader,
        place: &str,
    ) -> Result<()> {
        let id = draft.table(self.name, Some(self.columns.len()))?;
        draft.columns(id, self.columns.clone())?;
        let need = options.needs.as_ref().map(|it| it.of(self.name).cloned().unwrap_or_default());
        let (sink, held) = (Columns::new(draft, id, need.as_ref(), options)?, Arc::clone(self));
        let again = Arc::new(move |search: &mut Search<'_>| _ = search.among(&held.rows));
        sink.take_in((draft, place), Some(again), |sink, deliver| {
            let mut piece = self.rows.with_columns(sink.intake.read.iter().map(|column| column.0));
            sink.finish(&mut piece)?;
            deliver(piece, 0).map(drop)
        })
    }
}
