//! Where a table's rows go: into columns, or past a search for names. Rows come in parts, which
//! threads may fill side by side.

use std::borrow::Cow;
use std::sync::Arc;

use fo_check_base::{Result, Stop, memory::Account};
use fo_check_text::trimmed;
use fo_check_values::{Mark, Note, Piece};

use super::Target;
use crate::input::Reader;
use crate::input::opened::replay;
use crate::input::origin::Input;
use crate::structure::needs::Need;
use crate::structure::{Draft, Intake, Replay, TableId};

/// The rows of a part that is filled one row at a time.
pub(super) const PART_ROWS: usize = 1 << 13;

/// Many rows, whose cells can be had in any order.
pub(in crate::input) trait Block {
    /// The line of each row.
    fn lines(&self) -> impl ExactSizeIterator<Item = u64>;

    /// A column's cells as they stand in the file.
    fn column(&self, position: usize) -> impl ExactSizeIterator<Item = &str>;

    /// All cells, one row after another.
    fn cells(&self) -> impl Iterator<Item = &str>;

    /// A cell's text, without its quotes.
    fn unquoted<'a>(&self, cell: &'a str) -> Cow<'a, str>;
}

pub(in crate::input) trait Sink: Sync {
    type Part: Send;

    fn start(&self) -> Self::Part;

    /// Adds a row of cells without their quotes.
    fn row<'a>(&self, part: &mut Self::Part, line: u64, cells: impl Iterator<Item = &'a str>);

    fn block(&self, part: &mut Self::Part, block: &impl Block);

    /// Notes an empty row on this line that is left out.
    fn gap(&self, _part: &mut Self::Part, _line: u64) {}

    /// Notes a row on this line that has too few cells.
    fn padded(&self, _part: &mut Self::Part, _line: u64) {}

    fn finish(&self, _part: &mut Self::Part) -> Result<()> {
        Ok(())
    }
}

/// Takes a finished part, with the number of lines before those that it counts. Tells whether to go on.
pub(in crate::input) type Deliver<'a, S> =
    &'a mut dyn FnMut(<S as Sink>::Part, u64) -> Result<bool>;

/// Fills the columns that an intake reads.
pub(in crate::input) struct Columns {
    id: TableId,
    pub intake: Arc<Intake>,
    /// The texts that stand for an empty cell.
    nulls: Vec<String>,
    is_exact: bool,
    memory: Account,
    stop: Stop,
}

impl Columns {
    /// For the rows of a relation whose columns are known.
    pub fn new(
        draft: &mut Draft,
        id: TableId,
        need: Option<&Need>,
        options: &Reader,
    ) -> Result<Self> {
        let (nulls, stop) = (options.nulls.clone(), Stop::new(None, options.cancel.clone()));
        let intake = draft.intake(id, need)?;
        Ok(Self { id, intake, nulls, is_exact: options.is_exact, memory: Account::default(), stop })
    }

    /// A cell of a text file, without the spaces that it loses.
    #[inline(always)]
    fn kept<'a>(&self, cell: &'a str, note: &mut Note, line: impl Fn() -> u64) -> &'a str {
        let kept = if self.is_exact { cell } else { trimmed(cell) };
        if kept.len() < cell.len() {
            note.trimmed.get_or_insert_with(|| Mark::new(line(), cell));
            note.losses += usize::from(!kept.is_empty());
            let breaks = |text: &str| text.matches(['\n', '\r']).count();
            if note.broken.is_none() && breaks(cell) > breaks(kept) {
                note.broken = Some(Mark::new(line(), "line break at a cell's edge"));
            }
        }
        kept
    }

    /// Adds the rows that `read` delivers to the draft. `again` searches them, if some cells are left out.
    pub fn take_in(
        &self,
        (draft, place): (&mut Draft, &str),
        again: Option<Replay>,
        read: impl FnOnce(&Self, Deliver<'_, Self>) -> Result<()>,
    ) -> Result<()> {
        let (before, file) = (draft.elements(), place.into());
        read(self, &mut |mut piece, lines_before| {
            self.stop.check()?;
            piece.place(&file, lines_before);
            draft.add_rows(self.id, piece).map(|()| true)
        })?;
        if self.intake.stored().is_some() || !self.intake.sieve.pushdowns.is_empty() {
            draft.pass(before, again.unwrap_or_else(|| Arc::new(|_| {})));
        }
        Ok(())
    }
}

impl Sink for Columns {
    type Part = Piece;

    fn start(&self) -> Piece {
        let mut piece = Piece::new(self.intake.read.len());
        piece.notes.columns.resize(piece.columns.len(), Note::default());
        piece
    }

    fn row<'a>(&self, piece: &mut Piece, line: u64, mut cells: impl Iterator<Item = &'a str>) {
        piece.start_row(line);
        let mut next = 0;
        for ((column, note), &(position, _)) in
            piece.columns.iter_mut().zip(&mut piece.notes.columns).zip(&self.intake.read)
        {
            column.push(self.kept(cells.nth(position - next).unwrap_or(""), note, || line));
            next = position + 1;
        }
    }

    fn block(&self, piece: &mut Piece, block: &impl Block) {
        let before = piece.len;
        block.lines().for_each(|line| piece.start_row(line));
        for ((column, note), &(position, _)) in
            piece.columns.iter_mut().zip(&mut piece.notes.columns).zip(&self.intake.read)
        {
            column.extend(block.column(position), |row, cell| {
                let line = || block.lines().nth(row - before).unwrap_or(0);
                match block.unquoted(cell) {
                    Cow::Borrowed(cell) => self.kept(cell, note, line).into(),
                    Cow::Owned(cell) => self.kept(&cell, note, line).to_string().into(),
                }
            });
        }
    }

    fn gap(&self, piece: &mut Piece, line: u64) {
        piece.notes.gap.get_or_insert((piece.len as u64, Mark::new(line, "")));
    }

    fn padded(&self, piece: &mut Piece, line: u64) {
        piece.notes.padded.push(Mark::new(line, ""));
    }

    fn finish(&self, piece: &mut Piece) -> Result<()> {
        for (at, column) in piece.columns.iter_mut().enumerate() {
            piece.notes.columns.get_mut(at).into_iter().for_each(|note| note.count_intact(column));
            column.empty_out(&self.nulls);
            column.close();
        }
        piece.survey();
        self.intake.sieve.filter(&self.intake, piece);
        self.memory.add(piece.columns.iter().map(|it| it.bytes() as u64).sum(), "the columns")
    }
}

/// Lists the cells that are wanted, as elements.
pub(super) struct Names<'a> {
    pub wanted: &'a (dyn Fn(&str) -> Option<u32> + Sync),
    pub is_exact: bool,
}

impl Names<'_> {
    fn find(&self, cell: &str) -> Option<u32> {
        Some(if self.is_exact { cell } else { trimmed(cell) })
            .filter(|it| !it.is_empty())
            .and_then(self.wanted)
    }
}

impl Sink for Names<'_> {
    type Part = Vec<u32>;

    fn start(&self) -> Vec<u32> {
        Vec::new()
    }

    fn row<'a>(&self, found: &mut Vec<u32>, _: u64, cells: impl Iterator<Item = &'a str>) {
        found.extend(cells.filter_map(|cell| self.find(cell)));
    }

    fn block(&self, found: &mut Vec<u32>, block: &impl Block) {
        found.extend(block.cells().filter_map(|cell| self.find(&block.unquoted(cell))));
    }
}

impl Target<'_> {
    /// A search of one of this file's tables, if it can be read again. `table` is its name there, if
    /// the file has several.
    pub(super) fn again(&self, table: Option<&str>) -> Option<Replay> {
        let input = Input { format: Some(self.format), ..self.input.lasting()? };
        Some(replay(input, self.options, table))
    }

    /// Whether no rule needs a table of this file, and it can be read again.
    pub(super) fn spares(&self, relation: &str) -> bool {
        self.options.needs.as_ref().is_some_and(|it| it.of(relation).is_none())
            && self.input.lasting().is_some()
    }

    /// The same, and such a table is noted as passed over.
    pub(super) fn passes_over(&mut self, relation: &str, table: Option<&str>) -> bool {
        let again = self.spares(relation).then(|| self.again(table)).flatten();
        again.map(|again| self.draft.leave_unopened(relation, again)).is_some()
    }

    /// Where the rows of a relation go.
    pub(super) fn sink(&mut self, id: TableId, relation: &str) -> Result<Columns> {
        let need = self.options.needs.as_ref().and_then(|needs| needs.of(relation));
        // What cannot be read again must give all its names now, for the order of answers.
        let need = need.map(|need| need.with_all_elements(self.input.lasting().is_none()));
        Columns::new(self.draft, id, need.as_ref(), self.options)
    }

    /// Adds what the rules need of the rows that `read` delivers.
    pub(super) fn take_in(
        &mut self,
        (id, relation, table): (TableId, &str, Option<&str>),
        read: impl FnOnce(&Columns, Deliver<'_, Columns>) -> Result<()>,
    ) -> Result<()> {
        if let Some(tap) = &mut self.tap {
            let need = Need::texts(tap.columns.iter().copied());
            let sink = Columns::new(self.draft, id, Some(&need), self.options)?;
            tap.check()?;
            return read(&sink, &mut |piece, lines_before| {
                tap.rows(piece, lines_before).map(|()| true)
            });
        }
        let (sink, again) = (self.sink(id, relation)?, self.again(table));
        sink.take_in((self.draft, self.input.place()), again, read)
    }
}
