//! Deletes and inserts rows, and takes that back.

use fo_check_base::{Error, NONE, Result, memory, parallel};
use fo_check_data::resolve;
use fo_check_text::printable;

use super::load::{BYTES, check_rows};
use super::{BLANK, Mark, Store, Tuple, When};
use crate::batch::{Batch, Edit};

/// The rows of a large batch that one thread looks up at a time.
const PART: usize = 4096;

impl Store {
    /// Whether the data has a relation of this name.
    pub fn knows(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
            || resolve::relation(&self.schema, name, true).is_ok_and(|it| it.is_some())
    }

    /// Makes the edits to the relations that it knows. After an error they must be taken back.
    pub fn edit(&mut self, batch: &Batch, threads: usize) -> Result<()> {
        memory::afford(batch.bytes(4 * BYTES), "the edits")?;
        for (edits, is_added) in [(&batch.deletions, false), (&batch.insertions, true)] {
            for edit @ Edit { table, .. } in edits {
                let Some(named) = self
                    .by_name
                    .get(table)
                    .copied()
                    .or_else(|| self.knows(table).then(|| self.relation(table).ok())?)
                else {
                    continue;
                };
                let rows = super::adopt::rows(&self.relations[named].outline, edit)?;
                let known = self.look_up(&rows, self.relations[named].outline.is_table, threads);
                for (at, (row, known)) in rows.iter().zip(known.into_iter().flatten()).enumerate() {
                    let done = self.fitting(named, row.len()).and_then(|it| {
                        if is_added {
                            return self.insert(it, row, known);
                        }
                        self.delete(it, &known);
                        Ok(())
                    });
                    let what = if is_added { "insert into" } else { "delete from" };
                    done.map_err(|error| {
                        error.at(format_args!("row {} to {what} `{}`", at + 1, printable(table)))
                    })?;
                }
            }
        }
        Ok(())
    }

    /// The relation for a row of so many cells. Facts may give one name several arities.
    fn fitting(&self, relation: usize, cells: usize) -> Result<usize> {
        let outline = &self.relations[relation].outline;
        if outline.arity == Some(cells) {
            return Ok(relation);
        }
        self.by_name.get(&format!("{}/{cells}", outline.name)).copied().ok_or_else(|| {
            Error::input(match (outline.arity, &outline.columns) {
                (None, _) => "neither the data nor a rule tells this relation's columns".into(),
                (Some(arity), None) => format!("it has {cells} cells, but the arity is {arity}"),
                (Some(arity), Some(names)) => {
                    format!(
                        "it has {cells} cells, but there are {arity} columns: {}",
                        printable(&names.join(", "))
                    )
                }
            })
        })
    }

    /// The symbols of some rows, in parts, with [`NONE`] for a text that has none yet.
    fn look_up(&self, rows: &[Vec<String>], is_table: bool, threads: usize) -> Vec<Vec<Tuple>> {
        let symbol = |text: &String| {
            if is_table && text.is_empty() {
                BLANK
            } else {
                self.symbols.find(text).unwrap_or(NONE)
            }
        };
        let part = |rows: &[Vec<String>]| {
            rows.iter().map(|row| row.iter().map(symbol).collect()).collect()
        };
        match rows.len() {
            ..=PART => vec![part(rows)],
            _ => parallel::each(
                parallel::threads(threads),
                rows.chunks(PART).collect(),
                |(): &mut (), rows| part(rows),
            ),
        }
    }

    fn delete(&mut self, relation: usize, row: &[u32]) {
        for slot in self.present(relation, row).into_iter().flatten() {
            self.keep(relation, slot, false);
        }
    }

    /// The earliest slot with this row, and in a symmetric relation that with its mirror image.
    fn present(&self, relation: usize, row: &[u32]) -> [Option<u32>; 2] {
        let own = &self.relations[relation];
        let has_image = own.outline.is_symmetric && row[0] != row[1];
        [
            own.table.find_present(row),
            has_image.then(|| own.table.find_present(&[row[1], row[0]])).flatten(),
        ]
    }

    fn insert(&mut self, relation: usize, texts: &[String], mut row: Tuple) -> Result<()> {
        let own = &self.relations[relation];
        check_rows(&own.outline, own.table.len() + 1)?;
        for (spelling, text) in own.outline.spellings.iter().zip(texts) {
            spelling.iter().try_for_each(|spelling| spelling.read(text).map(drop))?;
        }
        let is_table = own.outline.is_table;
        for (symbol, text) in row.iter_mut().zip(texts).filter(|it| *it.0 == NONE) {
            *symbol = self.symbol(text)?;
        }
        if is_table || self.present(relation, &row) == [None; 2] {
            let own = &mut self.relations[relation];
            let slot = own.add(&row, Mark::NEVER.then(true), own.last + 1, false);
            self.note(Some(relation), slot, &row);
            self.keep(relation, slot, true);
        }
        Ok(())
    }

    /// Says whether a row is there after the batch, and passes that on to its symbols and views.
    fn keep(&mut self, relation: usize, slot: u32, is_present: bool) {
        let own = &mut self.relations[relation];
        own.table.keep(slot, is_present);
        let row = own.table.row(slot);
        row.iter().for_each(|&symbol| self.symbols.count(symbol, is_present));
        for (feed, view) in &own.feeds {
            feed.give(row, own.outline.is_symmetric, &mut |tuple| {
                self.views[*view].count(tuple, is_present)
            });
        }
    }

    /// Makes the data after the batch what it was before.
    pub fn take_back(&mut self) {
        for relation in 0..self.relations.len() {
            for slot in self.relations[relation].table.changes.clone().into_iter().rev() {
                self.keep(
                    relation,
                    slot,
                    self.relations[relation].table.mark(slot).is_at(When::Before),
                );
            }
            self.relations[relation].last = self.relations[relation].last_before;
        }
    }
}
