//! Takes a column's cells, and gives the element that each names.

use fo_check_base::{EMPTY, Result, parallel};
use fo_check_engine::structure::Names;
use fo_check_values::{Cells, Form, NULL, Stored};

use super::Structure;

/// The rows that are taken together, so that the cache misses for their names overlap.
const TOGETHER: usize = 128;

/// Finds the elements of a column's cells, each text once.
struct Finder<'a> {
    cells: &'a Cells,
    /// The element of each code, once it is known.
    by_code: Vec<Option<u32>>,
    /// The digests of the present rows' texts.
    digests: Vec<[u8; 8]>,
    spare: String,
}

/// How a cell names its element.
enum Cell<'a> {
    Number(u32),
    Text(&'a str, Option<[u8; 8]>),
}

impl<'a> Finder<'a> {
    fn new(cells: &'a Cells) -> Self {
        let repeats =
            cells.texts().map(|it| it.len()).filter(|&len| len < cells.len() && len <= 1 << 16);
        Self {
            cells,
            by_code: vec![None; repeats.unwrap_or(0)],
            digests: Vec::new(),
            spare: String::new(),
        }
    }

    /// Gets ready for some rows.
    fn fetch(&mut self, names: &Names, rows: std::ops::Range<u32>) {
        if let (Some(texts), []) = (self.cells.texts_of(rows), &self.by_code[..]) {
            names.fetch(texts, &mut self.digests);
        }
    }

    /// What `find` gives for a cell, which has this place among those rows, or [`EMPTY`] for an empty one.
    #[inline(always)]
    fn element(
        &mut self,
        (row, place): (u32, usize),
        find: &mut impl FnMut(Cell<'_>) -> Result<u32>,
    ) -> Result<u32> {
        let raw = self.cells.raw(row);
        match (self.cells.form(), u32::try_from(raw), self.by_code.get(raw as usize)) {
            (Some(Form::Decimal(0)), Ok(number), _) => find(Cell::Number(number)),
            (_, _, Some(&Some(known))) => Ok(known),
            _ => {
                let element = match self.cells.text(row, &mut self.spare) {
                    "" => EMPTY,
                    text => find(Cell::Text(text, self.digests.get(place).copied()))?,
                };
                self.by_code.get_mut(raw as usize).into_iter().for_each(|it| *it = Some(element));
                Ok(element)
            }
        }
    }
}

/// Adds the elements of some columns, row by row. Those that are new are made.
pub(super) fn intern(columns: &[&Cells], names: &mut Names, tuples: &mut Vec<u32>) -> Result<()> {
    let small = |cells: &&'_ Cells| matches!(cells.stored(), Stored::Narrow(Some(Form::Decimal(0)), all) if all.iter().fold(0, |any, it| any | it) >= 0);
    let len = columns.first().map_or(0, |it| it.len());
    if columns.iter().all(small) {
        let numbers = Vec::from_iter(columns.iter().filter_map(|it| {
            if let Stored::Narrow(_, all) = it.stored() { Some(all) } else { None }
        }));
        for row in 0..len {
            for column in &numbers {
                tuples.push(names.intern_number(column[row] as u32)?);
            }
        }
        return Ok(());
    }
    let mut finders = Vec::from_iter(columns.iter().map(|it| Finder::new(it)));
    for from in (0..len).step_by(TOGETHER) {
        let rows = from as u32..len.min(from + TOGETHER) as u32;
        finders.iter_mut().for_each(|it| it.fetch(names, rows.clone()));
        let mut intern = |cell: Cell<'_>| match cell {
            Cell::Number(number) => names.intern_number(number),
            Cell::Text(text, Some(digest)) => names.intern_fetched(text, digest),
            Cell::Text(text, None) => names.intern(text),
        };
        for at in rows.zip(0..) {
            for finder in &mut finders {
                tuples.push(finder.element(at, &mut intern)?);
            }
        }
    }
    Ok(())
}

impl Structure {
    /// The element of each cell, with [`NULL`] for none.
    #[doc(hidden)]
    pub fn elements_of(&self, cells: &Cells, threads: usize) -> Vec<i64> {
        const SHARE: usize = 1 << 16;
        let mut all = vec![NULL; cells.len()];
        let shares = Vec::from_iter(
            all.chunks_mut(SHARE).zip((0..).step_by(SHARE)).filter(|_| !cells.is_blank()),
        );
        parallel::each(
            threads,
            shares,
            |finder: &mut Option<Finder<'_>>, (own, first): (&mut [i64], u32)| {
                let (finder, names) =
                    (finder.get_or_insert_with(|| Finder::new(cells)), &self.names);
                let mut find = |cell: Cell<'_>| {
                    Ok(match cell {
                        Cell::Number(number) => names.find_whole(number),
                        Cell::Text(text, Some(digest)) => names.find_fetched(text, digest),
                        Cell::Text(text, None) => names.find(text),
                    }
                    .unwrap_or(EMPTY))
                };
                for (some, first) in own.chunks_mut(TOGETHER).zip((first..).step_by(TOGETHER)) {
                    finder.fetch(names, first..first + some.len() as u32);
                    for (element, at) in some.iter_mut().zip((first..).zip(0..)) {
                        let found = finder.element(at, &mut find).ok().filter(|&it| it != EMPTY);
                        *element = found.map_or(NULL, |read| self.renumbered(read).into());
                    }
                }
            },
        );
        all
    }
}
