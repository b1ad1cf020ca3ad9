//! Opens a workbook once it is known to keep the limits, and gives the cells of its sheets.

use std::collections::HashMap;
use std::io::{self, Cursor};
use std::sync::Arc;

use calamine::{Data, Dimensions, Ods, Reader, SheetType, Xlsx};
use fo_check_base::{Error, Result, memory};
use fo_check_text::printable;

use super::cells::Cell;
use super::spread;
use crate::input::formats::Target;
use crate::input::stream::{Lines, unreadable};
use crate::input::unwind::contained;
use crate::input::zip::Archive;

type Content = Cursor<Arc<[u8]>>;

pub(super) enum Book {
    Excel(Box<Xlsx<Content>>),
    /// With the merged cells of each sheet.
    Open(Box<Ods<Content>>, HashMap<String, Vec<Dimensions>>),
}

/// Takes a cell that is not empty, with its row and its column from 0.
pub(super) type Visit<'a> = &'a mut dyn FnMut((u32, u32), Cell) -> Result<()>;

pub(super) fn damaged(cause: impl ToString) -> Error {
    let cause = String::from_iter(cause.to_string().chars().take(200));
    Error::input(format!("this workbook is cut off or damaged: {}", printable(&cause)))
}

impl Book {
    pub fn open(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Self> {
        let content = Arc::<[u8]>::from(lines.rest()?);
        let members = Archive::Memory(Arc::clone(&content)).members(target.input.place())?;
        let member = |name: &str| members.iter().find(|it| it.name.eq_ignore_ascii_case(name));
        // The library trusts the sizes that an archive states, and holds all but the sheets in memory.
        let mut held = 0;
        for member in members
            .iter()
            .filter(|it| !it.name.contains("/media/") && !it.name.starts_with("Pictures/"))
        {
            let len = io::copy(&mut member.open()?, &mut io::sink()).map_err(unreadable)?;
            held += if member.name.contains("worksheets/") { 0 } else { len };
        }
        memory::afford(8 * held, "the texts and styles of the workbook")?;
        if member("xl/workbook.bin").is_some() {
            return Err(Error::input(
                "this is a binary workbook, which is not read; save it as .xlsx",
            ));
        } else if let Some(sheets) = member("content.xml") {
            let merged = spread::survey(sheets)?;
            let open = || Ods::new(Cursor::new(content)).map_err(damaged);
            return Ok(Self::Open(Box::new(contained(damaged, open)?), merged));
        } else if !members.iter().any(|it| it.name.to_lowercase().contains("workbook")) {
            return Err(Error::input("this file is a document, and no workbook"));
        }
        contained(damaged, || Xlsx::new(Cursor::new(content)).map_err(damaged))
            .map(|it| Self::Excel(Box::new(it)))
    }

    /// The names of those that have cells, and so are no charts.
    pub fn sheets(&self) -> Vec<String> {
        let all = match self {
            Self::Excel(book) => book.sheets_metadata(),
            Self::Open(book, _) => book.sheets_metadata(),
        };
        all.iter().filter(|it| it.typ == SheetType::WorkSheet).map(|it| it.name.clone()).collect()
    }

    pub fn merged(&mut self, sheet: &str) -> Result<Vec<Dimensions>> {
        match self {
            Self::Excel(book) => {
                contained(damaged, || book.merge_cells_by_sheet_name(sheet).map_err(damaged))
            }
            Self::Open(_, merged) => Ok(merged.get(sheet).cloned().unwrap_or_default()),
        }
    }

    /// Visits a sheet's cells, row by row.
    pub fn cells(&mut self, sheet: &str, visit: Visit<'_>) -> Result<()> {
        match self {
            Self::Excel(book) => {
                let epoch_1904 = book.has_1904_epoch();
                let mut reader =
                    contained(damaged, || book.worksheet_cells_reader(sheet).map_err(damaged))?;
                while let Some(it) = contained(damaged, || {
                    reader.next_cell_with_formula_metadata().map_err(damaged)
                })? {
                    let cell = Cell::of(it.value.into(), it.formula.is_some(), epoch_1904);
                    cell.map_or(Ok(()), |cell| visit(it.pos, cell))?;
                }
                Ok(())
            }
            Self::Open(book, _) => {
                let cells = book.worksheet_range(sheet).map_err(damaged)?;
                let (top, left) = cells.start().unwrap_or_default();
                cells.used_cells().try_for_each(|(row, column, data): (_, _, &Data)| {
                    let place = (top + row as u32, left + column as u32);
                    Cell::of(data.clone(), false, false).map_or(Ok(()), |cell| visit(place, cell))
                })
            }
        }
    }
}
