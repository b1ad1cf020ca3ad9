//! One relation of a draft: takes its tuples and rows as they were read, and gives it indexed.

use std::sync::Arc;

use fo_check_base::{EMPTY, Pairs, Result, Rows, memory};
use fo_check_values::{Notes, Piece, Sheet, Whence};

use super::intake::Intake;
use super::{Declared, Member, Relation, Tuples, Unread};

#[derive(Default)]
pub(super) struct Table {
    pub name: String,
    pub arity: Option<usize>,
    pub columns: Option<Vec<String>>,
    pub len: usize,
    pub cells: Vec<u32>,
    /// The cells and the number of the tuples that have only the columns which give elements.
    pub narrow: (Vec<u32>, usize),
    /// Whether each pair stands for its mirror image too.
    pub mirrored: bool,
    /// The number of tuples that are no mirror images, and whether their repeats do not count.
    pub rows: usize,
    pub is_set: bool,
    /// The rows that come from tables.
    pub intake: Option<Arc<Intake>>,
    pub pieces: Vec<Piece>,
    /// Those pieces joined, once no more can come.
    pub sheet: Option<Sheet>,
    pub notes: Notes,
    pub unread: Vec<Unread>,
    pub members: Vec<Member>,
    pub whence: Whence,
    pub declared: Vec<Declared>,
}

impl Table {
    pub fn spell_out_mirror(&mut self) -> Result<()> {
        if std::mem::take(&mut self.mirrored) {
            memory::reserve(&mut self.cells, 2 * self.len)?;
            for at in (0..self.cells.len()).step_by(2) {
                self.cells.extend([self.cells[at + 1], self.cells[at]]);
            }
            self.len *= 2;
        }
        Ok(())
    }

    /// Roughly the memory that indexing adds for good, and the most that it adds for a while.
    pub fn growth(&self, elements: usize, is_lean: bool) -> (u64, u64) {
        let (cells, starts) = (4 * self.cells.len() as u64, 4 * elements as u64);
        match self.width() {
            2 if !self.is_listed(elements, is_lean) => (0, 0),
            2 if self.mirrored => (starts, cells),
            2 => (2 * starts, cells),
            5.. => (0, cells + 24 * self.len as u64),
            _ => (0, 0),
        }
    }

    fn is_symmetric(&self) -> bool {
        self.width() == 2 && (self.mirrored || self.rows > 0 && self.len == 2 * self.rows)
    }

    /// Whether its pairs are worth a list for each element.
    fn is_listed(&self, elements: usize, is_lean: bool) -> bool {
        !is_lean || self.is_symmetric() || self.len > elements / 8
    }

    fn stored(&self) -> Option<Vec<usize>> {
        self.intake.as_ref()?.stored()
    }

    /// The length of a tuple, once it is [narrowed down](Table::narrow_down).
    fn width(&self) -> usize {
        self.stored().map_or(self.arity.unwrap_or(0), |stored| stored.len())
    }

    /// Cuts all tuples down to the columns that give elements.
    pub fn narrow_down(&mut self) {
        if let (Some(stored), Some(arity)) = (self.stored(), self.arity) {
            let (mut cells, mut len) = std::mem::take(&mut self.narrow);
            for tuple in self.cells.chunks_exact(arity) {
                for flip in 0..=usize::from(self.mirrored) {
                    cells.extend(stored.iter().map(|&at| tuple[at ^ flip]));
                    len += 1;
                }
            }
            (self.cells, self.len, self.mirrored) = (cells, len, false);
        }
        self.cells.shrink_to_fit();
    }

    /// The relation without its tuples, if all its rows come from tables and were kept. No more may be added.
    pub fn sealed(&mut self, threads: usize) -> Option<Result<Relation>> {
        let intake = self.intake.clone().filter(|it| it.sieve.pushdowns.is_empty())?;
        if self.sheet.is_none()
            && self.pieces.iter().map(|piece| piece.len).sum::<usize>() == self.rows
        {
            match intake.sheet(std::mem::take(&mut self.pieces), threads) {
                Ok(sheet) => self.sheet = Some(sheet),
                Err(error) => return Some(Err(error)),
            }
        }
        Some(
            Self::without_tuples(&intake, Arc::new(self.sheet.clone()?), self.notes.clone())
                .map(|it| Relation { unread: self.unread.clone(), ..it }),
        )
    }

    /// A relation with nothing but some rows. `notes` has one for each column that is read.
    pub fn without_tuples(
        intake: &Intake,
        sheet: Arc<Sheet>,
        mut notes: Notes,
    ) -> Result<Relation> {
        notes.spread(intake.read.iter().map(|column| column.0), intake.arity);
        let (name, arity, columns) =
            (intake.name.clone(), Some(intake.arity), intake.names.clone());
        let empty = Self { name, arity, columns, ..Self::default() }.finish(0, 1, true)?;
        Ok(Relation { sheet, notes: Arc::new(notes), is_table: true, ..empty })
    }

    pub fn finish(mut self, elements: usize, threads: usize, is_lean: bool) -> Result<Relation> {
        Tuples::check_count(&self.name, self.len)?;
        let (stored, width, is_plain) =
            (self.stored(), self.width(), self.len == self.rows && !self.mirrored);
        let (is_symmetric, is_listed) = (self.is_symmetric(), self.is_listed(elements, is_lean));
        let tuples = if width == 2 && is_listed && !self.cells.contains(&EMPTY) {
            Tuples::Pairs(Pairs::new(elements, self.cells, self.mirrored))
        } else {
            self.spell_out_mirror()?;
            let rows = if stored.is_some() { Rows::unsorted } else { Rows::new };
            Tuples::Rows(rows(width, self.len, self.cells))
        };
        let Self {
            name,
            arity,
            columns,
            intake,
            pieces,
            rows,
            is_set,
            unread,
            members,
            whence,
            declared,
            mut notes,
            sheet,
            ..
        } = self;
        let positions = intake.iter().flat_map(|it| &it.read).map(|column| column.0);
        notes.spread(positions, intake.as_ref().map_or(0, |it| it.arity));
        let pushdowns = intake
            .iter()
            .flat_map(|it| &it.sieve.pushdowns)
            .map(|pushdown| pushdown.0.token)
            .collect();
        let len =
            sheet.as_ref().map_or_else(|| pieces.iter().map(|piece| piece.len).sum(), |it| it.len);
        let intake = intake.filter(|_| len == rows);
        let sheet = match (&intake, sheet) {
            (Some(_), Some(sheet)) => sheet,
            (Some(intake), _) => intake.sheet(pieces, threads)?,
            _ => Sheet::bare(&name, if is_set && is_plain { tuples.len() } else { rows }),
        };
        let (sheet, is_table) = (Arc::new(Sheet { whence, ..sheet }), intake.is_some());
        let spellings = Vec::new();
        Ok(Relation {
            name,
            arity,
            columns,
            tuples,
            stored,
            sheet,
            is_table,
            pushdowns,
            unread,
            members,
            declared,
            notes: Arc::new(notes),
            positions: Default::default(),
            is_symmetric,
            spellings,
        })
    }
}
