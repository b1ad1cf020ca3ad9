//! A table whose columns are known only after its last row. Until then, its parts wait with the columns that rules may need.

use std::collections::{HashMap, HashSet};

use fo_check_base::memory::Account;
use fo_check_base::{Error, Result, parallel};
use fo_check_values::{Cells, Piece};

use super::Target;
use super::sink::Sink;
use crate::structure::needs::Need;
use crate::structure::{Member, TableId};

pub(super) const MOST_COLUMNS: usize = 1 << 16;

/// Rows that each fill another column would take quadratic space. So a table may have this many cells, and some more
/// for each that is filled.
const FREE_CELLS: usize = 1 << 24;
const SPARSEST: usize = 1024;

/// Some rows.
#[derive(Default)]
pub(super) struct Part {
    rows: Piece,
    pub lines_before: u64,
    /// By their numbers in the table. Each ends with its last filled cell.
    pub columns: Vec<Cells>,
    /// The cells that have been filled, and those between them.
    filled: usize,
    gaps: usize,
    bytes: usize,
}

impl Part {
    pub fn len(&self) -> usize {
        self.rows.len
    }

    pub fn start_row(&mut self, line: u64) {
        self.rows.start_row(line);
    }

    /// Lets `push` add the present row's cell to a column.
    #[inline]
    pub fn fill(
        &mut self,
        column: usize,
        memory: &Account,
        push: impl FnOnce(&mut Cells) -> Result<()>,
    ) -> Result<()> {
        if self.columns.len() <= column {
            self.columns.resize(column + 1, Cells::default());
        }
        let cells = &mut self.columns[column];
        let (before, gaps) = (cells.bytes(), self.rows.len - 1 - cells.len());
        (0..gaps).for_each(|_| cells.push(""));
        push(cells)?;
        (self.filled, self.gaps) = (self.filled + 1, self.gaps + gaps);
        self.bytes += cells.bytes().saturating_sub(before);
        if self.bytes < 1 << 16 {
            return Ok(());
        }
        check_sparseness(self.gaps, self.filled)?;
        memory.add(2 * std::mem::take(&mut self.bytes) as u64, "the columns")
    }

    /// Gives its columns other numbers. Those that get none are dropped.
    pub fn renumber(&mut self, number: impl Fn(usize) -> Option<usize>) {
        for (old, cells) in std::mem::take(&mut self.columns).into_iter().enumerate() {
            if let Some(new) = number(old).filter(|_| cells.len() > 0) {
                self.columns.resize(self.columns.len().max(new + 1), Cells::default());
                self.columns[new] = cells;
            }
        }
    }

    /// Its rows, with these columns.
    pub fn piece(mut self, columns: impl Iterator<Item = Option<usize>>) -> Piece {
        let len = self.len();
        let whole = |column: Option<usize>| {
            let mut cells = column
                .and_then(|it| self.columns.get_mut(it))
                .map(std::mem::take)
                .unwrap_or_default();
            (cells.len()..len).for_each(|_| cells.push(""));
            cells
        };
        self.rows.columns = columns.map(whole).collect();
        self.rows
    }
}

fn check_sparseness(cells: usize, filled: usize) -> Result<()> {
    if cells <= FREE_CELLS + SPARSEST * filled {
        return Ok(());
    }
    Err(Error::input(format!(
        "this table expands past the limit: its rows have so few columns in common that less than one cell in {SPARSEST} is filled"
    )))
}

#[derive(Default)]
pub(super) struct Gathered {
    pub names: Vec<String>,
    /// So many of the last are members of others.
    pub members: usize,
    pub parts: Vec<Part>,
}

impl Target<'_> {
    /// What the rules need of a relation of this file, unless that is all.
    pub(super) fn need(&self, relation: &str) -> Option<Need> {
        let need = self.options.needs.as_ref()?.of(relation)?;
        Some(need.clone()).filter(|it| !it.is_all() && self.input.lasting().is_some())
    }

    /// Adds what the rules need of it. `table` is its name in the file, if that has several.
    pub(super) fn take_gathered(
        &mut self,
        (relation, table): (&str, Option<&str>),
        gathered: Gathered,
    ) -> Result<TableId> {
        let Gathered { names: own, members, parts } = gathered;
        let all = self.input.siblings.as_ref().map(|it| it.columns(self.options));
        let sources = aligned(all, &own);
        let (names, rows) = (all.unwrap_or(&own), parts.iter().map(Part::len).sum::<usize>());
        if names.is_empty() && rows == 0 {
            return self.draft.table(relation, None);
        }
        let id = self.draft.table(relation, Some(names.len()))?;
        self.draft.columns(id, names.into())?;
        let positions =
            (0..names.len()).filter(|&at| sources[at].is_some_and(|it| it + members >= own.len()));
        self.draft
            .note_members(id, positions.map(|position| Member { position, is_assumed: false }));
        let threads = parallel::threads(self.options.threads);
        self.take_in((id, relation, table), |sink, deliver| {
            sink.intake.sieve.expect(rows);
            let read = &sink.intake.read;
            let filled = parts.iter().map(|it| it.filled).sum::<usize>() + rows;
            check_sparseness(rows * read.len(), filled)?;
            let finish = |(): &mut (), part: Part| {
                let lines_before = part.lines_before;
                let mut piece = part.piece(read.iter().map(|column| sources[column.0]));
                sink.finish(&mut piece).map(|()| (piece, lines_before))
            };
            for done in parallel::each(threads, parts, finish) {
                done.and_then(|(piece, lines_before)| deliver(piece, lines_before))?;
            }
            Ok(())
        })?;
        Ok(id)
    }
}

/// For each column of a whole table, its place among those of one part. Without `all`, that part is the only one.
pub(super) fn aligned(all: Option<&[String]>, own: &[String]) -> Vec<Option<usize>> {
    let Some(all) = all.filter(|all| *all != own) else {
        return (0..own.len()).map(Some).collect();
    };
    let known = HashSet::<_>::from_iter(all);
    let exact = HashMap::<_, _>::from_iter(own.iter().zip(0..));
    let others = own.iter().zip(0..).filter(|it| !known.contains(it.0));
    let folded = HashMap::<_, _>::from_iter(others.map(|(name, at)| (name.to_lowercase(), at)));
    all.iter()
        .map(|name| exact.get(name).or_else(|| folded.get(&name.to_lowercase())).copied())
        .collect()
}
