//! Takes the cells of a sheet, and gives its table.

use std::collections::{BTreeMap, HashMap};

use calamine::Dimensions;
use fo_check_base::memory::Account;
use fo_check_base::{Result, Stop};

use super::book::{Book, damaged};
use super::cells::Cell;
use super::header::{self, Row};
use crate::input::formats::cells::column_names;
use crate::input::formats::gathered::{Gathered, MOST_COLUMNS, Part};
use crate::input::formats::sink::PART_ROWS;
use crate::input::formats::table::{SAMPLE_ROWS, TOTALS, are_totals};
use crate::input::{Reader, quoted};
use crate::structure::Unread;
use crate::structure::needs::Need;

#[derive(Default)]
pub(super) struct Table {
    pub gathered: Gathered,
    pub unread: Vec<Unread>,
    pub warnings: Vec<String>,
}

struct Filling<'a> {
    table: Table,
    need: Option<&'a Need>,
    options: &'a Reader,
    /// The first rows, until they have shown the header. From then on, the last row so far.
    waiting: Vec<Row>,
    has_header: bool,
    /// For each column of the sheet, its number in the table, whether it is read, and whether it has had an error.
    columns: HashMap<u32, (usize, bool, bool)>,
    merged: Vec<Dimensions>,
    /// The last row of each merged range that has more than one, by its first cell.
    tall: HashMap<(u32, u32), u32>,
    /// For each column, such a cell that may reach the present row, with its last.
    reaching: BTreeMap<u32, (u32, Cell)>,
    memory: Account,
}

/// As in `AB12`.
fn address((row, column): (u32, u32)) -> String {
    let places = std::iter::successors(Some(column), |it| (it / 26).checked_sub(1));
    let letters = Vec::from_iter(places.map(|it| char::from(b'A' + (it % 26) as u8)));
    format!("{}{}", String::from_iter(letters.iter().rev()), u64::from(row) + 1)
}

/// With no `need`, all columns are read.
pub(super) fn read(
    book: &mut Book,
    sheet: &str,
    need: Option<&Need>,
    options: &Reader,
) -> Result<Table> {
    let merged = book.merged(sheet)?;
    let tall =
        merged.iter().filter(|it| it.start.0 < it.end.0).map(|it| (it.start, it.end.0)).collect();
    let (table, waiting, has_header, columns, reaching, memory) = Default::default();
    let mut filling = Filling {
        table,
        need,
        options,
        waiting,
        has_header,
        columns,
        merged,
        tall,
        reaching,
        memory,
    };
    let (stop, mut last) = (Stop::new(None, options.cancel.clone()), None);
    book.cells(sheet, &mut |place @ (row, column), cell| {
        if last.replace(place) >= Some(place)
            || column as usize >= MOST_COLUMNS / 2
            || row >= 1 << 31
        {
            return Err(damaged(format!("the cell {} is out of place", address(place))));
        } else if (row as usize) < options.skip_lines.unwrap_or(0) {
            return Ok(());
        } else if filling.waiting.last().is_none_or(|it| it.0 < row) {
            stop.check()?;
            if filling.has_header || filling.waiting.len() == SAMPLE_ROWS {
                filling.flush(false)?;
            }
            filling.waiting.push((row, Vec::new()));
        }
        if let (Cell::Written(_, text), false) = (&cell, filling.has_header) {
            filling.memory.add(3 * text.len() as u64, "the first rows")?;
        }
        filling.waiting.last_mut().into_iter().for_each(|it| it.1.push((column, cell.clone())));
        Ok(())
    })?;
    filling.flush(true).map(|()| filling.table)
}

impl Filling<'_> {
    fn flush(&mut self, is_last: bool) -> Result<()> {
        let mut rows = std::mem::take(&mut self.waiting);
        if !self.has_header && !rows.is_empty() {
            self.merged.retain(|it| it.start.0 <= rows[rows.len() - 1].0);
            let header = header::find(&rows, &self.merged, self.options)?;
            header
                .columns
                .into_iter()
                .zip(header.names)
                .for_each(|(at, name)| self.add_column(at, name));
            self.table.warnings.extend(header.warning);
            rows.retain(|it| it.0 >= header.end);
            self.has_header = true;
        }
        let totals = self.options.totals;
        if let Some((number, cells)) =
            rows.last().filter(|_| is_last && totals.unwrap_or(!self.options.is_exact))
            && are_totals(
                Vec::from_iter(cells.iter().map(|it| it.1.text())).iter().map(String::as_str),
            )
        {
            match totals {
                Some(_) => _ = rows.pop(),
                None => self.table.warnings.push(format!("row {}: {TOTALS}", number + 1)),
            }
        }
        rows.into_iter().try_for_each(|row| self.add_row(row))
    }

    fn add_column(&mut self, column: u32, name: String) {
        let is_read = self.need.is_none_or(|it| it.may_use(&name));
        self.columns.insert(column, (self.table.gathered.names.len(), is_read, false));
        self.table.gathered.names.push(name);
    }

    fn add_row(&mut self, (row, mut cells): Row) -> Result<()> {
        self.reaching.retain(|column, it| {
            it.0 >= row && cells.binary_search_by_key(column, |it| it.0).is_err()
        });
        let below =
            Vec::from_iter(self.reaching.iter().map(|(&column, it)| (column, it.1.clone())));
        for (column, cell) in &cells {
            self.reaching
                .extend(self.tall.get(&(row, *column)).map(|&end| (*column, (end, cell.clone()))));
        }
        cells.extend(below);
        let parts = &mut self.table.gathered.parts;
        parts.extend(parts.last().is_none_or(|it| it.len() == PART_ROWS).then(Part::default));
        let last = parts.len() - 1;
        parts[last].start_row(u64::from(row) + 1);
        for (column, cell) in cells {
            if !self.columns.contains_key(&column) {
                let names =
                    column_names(self.table.gathered.names.iter().map(String::as_str).chain([""]));
                self.add_column(column, names[names.len() - 1].clone());
            }
            let Some((number, true, has_failed)) = self.columns.get_mut(&column) else { continue };
            let Table { gathered, unread, warnings } = &mut self.table;
            match &cell {
                Cell::Failed(text) if !std::mem::replace(has_failed, true) => warnings.push(format!(
                    "{} has the error {} in {}, which was read as that text",
                    quoted(&gathered.names[*number]),
                    quoted(text),
                    address((row, column))
                )),
                Cell::Unsolved if unread.iter().all(|it| it.0 != *number) => unread.push((*number, format!(
                    "has a formula in {} whose result is not stored; open the workbook in a spreadsheet program, and save it",
                    address((row, column))
                ))),
                _ => {}
            }
            gathered.parts[last].fill(*number, &self.memory, |cells| {
                cell.add_to(cells);
                Ok(())
            })?;
        }
        Ok(())
    }
}
