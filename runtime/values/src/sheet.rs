//! The rows of a table, in the order of its files, as columns.

use std::sync::Arc;

use fo_check_base::{Error, Result, parallel};

use crate::cells::Cells;
use crate::column::Column;
use crate::notes::Notes;
use crate::spelling::Hints;

/// Where rows stand. Each entry starts a run of rows on consecutive lines.
#[derive(Clone, Debug, Default)]
pub struct Lines(Vec<Run>);

#[derive(Clone, Debug)]
struct Run {
    /// The first row's place among those that are kept, and among all.
    row: u32,
    number: u64,
    file: Option<Arc<str>>,
    /// 0 if the file has no lines.
    line: u64,
}

const MOST_ROWS: usize = u32::MAX as usize / 2;

fn too_long() -> Error {
    Error::input("a table has more rows than the limit of 2^31 - 1")
}

impl Lines {
    /// Adds those of the rows that follow so many that were kept, of so many in all.
    fn append(&mut self, later: Self, (len, total): (usize, usize)) {
        let moved =
            |run: Run| Run { row: run.row + len as u32, number: run.number + total as u64, ..run };
        self.0.extend(later.0.into_iter().map(moved));
    }

    fn run(&self, row: u32) -> Option<&Run> {
        self.0[..self.0.partition_point(|run| run.row <= row)].last()
    }

    /// The row's number among all rows of the table, from 1.
    pub fn number(&self, row: u32) -> u64 {
        1 + self.run(row).map_or(row.into(), |run| run.number + u64::from(row - run.row))
    }

    pub fn file(&self, row: u32) -> Option<&str> {
        self.run(row)?.file.as_deref()
    }

    /// The files that the rows come from.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.0.chunk_by(|a, b| a.file == b.file).filter_map(|runs| runs[0].file.as_deref())
    }

    /// The line on which the row starts.
    pub fn line(&self, row: u32) -> Option<u64> {
        self.run(row).filter(|run| run.line > 0).map(|run| run.line + u64::from(row - run.row))
    }

    /// Such as `stops.txt:12`.
    pub fn place(&self, row: u32) -> Option<String> {
        let file = self.file(row)?;
        Some(self.line(row).map_or_else(|| file.into(), |line| format!("{file}:{line}")))
    }
}

/// Some consecutive rows, while a table is being read.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    /// The columns that are read.
    pub columns: Vec<Cells>,
    /// The number of rows that are kept, and of all.
    pub len: usize,
    total: usize,
    lines: Lines,
    pub notes: Notes,
}

impl Piece {
    /// No rows yet, in so many columns.
    pub fn new(columns: usize) -> Self {
        Self { columns: vec![Cells::default(); columns], ..Self::default() }
    }

    /// So many rows, which stand on no lines.
    pub fn of(columns: Vec<Cells>, len: usize) -> Self {
        let lines = Lines(vec![Run { row: 0, number: 0, file: None, line: 0 }]);
        Self { columns, len, total: len, lines, notes: Notes::default() }
    }

    /// Some rows from all over a table. Each has its number from 0, its file, and its line or 0.
    pub fn scattered(columns: Vec<Cells>, places: Vec<(u64, Option<Arc<str>>, u64)>) -> Self {
        let run = |(row, (number, file, line))| Run { row, number, file, line };
        let len = places.len();
        Self { lines: Lines((0..).zip(places).map(run).collect()), ..Self::of(columns, len) }
    }

    /// The same rows, with only these of the columns.
    pub fn with_columns(&self, places: impl Iterator<Item = usize>) -> Self {
        Self {
            columns: places.map(|at| self.columns[at].clone()).collect(),
            lines: self.lines.clone(),
            notes: Notes::default(),
            ..*self
        }
    }

    /// Adds it to a table's pieces. Where it can, it joins the last, so that its memory serves the next.
    pub fn add_to(self, all: &mut Vec<Self>) -> Result<()> {
        if self.total + all.last().map_or(0, |it| it.total) >= MOST_ROWS {
            return Err(too_long());
        }
        let fits =
            |last: &&mut Self| last.columns.iter().zip(&self.columns).all(|(a, b)| a.can_append(b));
        let Some(last) = all.last_mut().filter(fits) else {
            all.push(self);
            return Ok(());
        };
        last.columns.iter_mut().zip(&self.columns).try_for_each(|(a, b)| a.append(b))?;
        last.lines.append(self.lines, (last.len, last.total));
        (last.len, last.total) = (last.len + self.len, last.total + self.total);
        Ok(())
    }

    /// Completes the notes. That must come before any rows are dropped.
    pub fn survey(&mut self) {
        self.notes.survey(&self.columns, self.len, &self.lines);
    }

    pub fn lines(&self) -> &Lines {
        &self.lines
    }

    /// Counts a row that starts on this line, or on none if that is 0. The caller adds its cells.
    #[inline]
    pub fn start_row(&mut self, line: u64) {
        let row = self.len as u32;
        let follows = |run: &Run| line == 0 || run.line + u64::from(row - run.row) == line;
        if !self.lines.0.last().is_some_and(follows) {
            self.lines.0.push(Run { row, number: row.into(), file: None, line });
        }
        (self.len, self.total) = (self.len + 1, self.total + 1);
    }

    /// Puts the rows in a file, or in none if its name is empty, after so many lines.
    pub fn place(&mut self, file: &Arc<str>, lines_before: u64) {
        self.notes.place(file, lines_before as i64);
        for run in &mut self.lines.0 {
            run.file = (!file.is_empty()).then(|| Arc::clone(file));
            run.line += lines_before;
        }
    }

    /// Drops all but these rows, which keep their numbers and lines.
    pub fn keep(&mut self, rows: &[u32]) {
        let run = |(row, &old): (u32, &u32)| {
            let (number, line) = (self.lines.number(old) - 1, self.lines.line(old).unwrap_or(0));
            Run { row, number, file: self.lines.run(old).and_then(|run| run.file.clone()), line }
        };
        self.lines = Lines((0..).zip(rows).map(run).collect());
        self.columns.iter_mut().for_each(|cells| *cells = cells.pick(rows));
        self.len = rows.len();
    }
}

/// What leads a person to a row, beside its file and its line.
#[derive(Clone, Debug, Default)]
pub struct Whence {
    /// The workbooks among its files, each with the name of the sheet.
    pub sheets: Vec<(String, String)>,
    /// The name and the position of each column of the primary key.
    pub key: Vec<(String, usize)>,
}

/// A table's rows. Identical ones are different rows.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub name: String,
    /// The number of rows that are kept, and of all.
    pub len: usize,
    pub total: u64,
    pub lines: Arc<Lines>,
    pub whence: Whence,
    /// By position; nothing for one that was not read.
    pub columns: Vec<Option<Arc<Column>>>,
}

impl Sheet {
    /// So many rows, with no cells.
    pub fn bare(name: &str, len: usize) -> Self {
        Self { name: name.into(), len, total: len as u64, ..Self::default() }
    }

    /// Joins pieces. `read` has the position and the name of each of their columns.
    pub fn joined(
        name: &str,
        read: &[(usize, String)],
        pieces: Vec<Piece>,
        hints: &dyn Fn(usize) -> Hints,
        threads: usize,
    ) -> Result<Self> {
        if pieces.iter().map(|piece| piece.total).sum::<usize>() >= MOST_ROWS {
            return Err(too_long());
        }
        let (mut parts, mut lines) = (vec![Vec::new(); read.len()], Lines::default());
        let (mut len, mut total) = (0, 0);
        for piece in pieces {
            lines.append(piece.lines, (len, total));
            parts.iter_mut().zip(piece.columns).for_each(|(parts, cells)| parts.push(cells));
            (len, total) = (len + piece.len, total + piece.total);
        }
        let threads = if len < 1 << 16 { 1 } else { threads };
        let joined = parallel::each(threads, parts, |(): &mut (), parts| Cells::joined(parts));
        let mut sheet =
            Self { lines: Arc::new(lines), total: total as u64, ..Self::bare(name, len) };
        for ((position, column), cells) in read.iter().zip(joined) {
            let (title, lines) = (format!("{name}.{column}"), Arc::clone(&sheet.lines));
            sheet.columns.resize(sheet.columns.len().max(position + 1), None);
            sheet.columns[*position] =
                Some(Arc::new(Column::new(title, cells?, lines, hints(*position))));
        }
        Ok(sheet)
    }

    pub fn column(&self, position: usize) -> Option<&Arc<Column>> {
        self.columns.get(position)?.as_ref()
    }

    /// The row that has this [number](Lines::number), if it is kept.
    pub fn row_numbered(&self, number: u64) -> Option<u32> {
        let run = self.lines.0[..self.lines.0.partition_point(|run| run.number < number)].last();
        let row =
            run.map_or(number.checked_sub(1)?, |run| u64::from(run.row) + number - 1 - run.number);
        (row < self.len as u64 && self.lines.number(row as u32) == number).then_some(row as u32)
    }

    /// Such as `stops#3`.
    pub fn row_name(&self, row: u32) -> String {
        format!("{}#{}", self.name, self.lines.number(row))
    }
}
