//! What was noticed while some rows were read. It holds for all of them, even if only a few are kept.

use std::fmt;

use crate::cells::Cells;
use crate::form::Form;
use crate::pool::Pool;
use crate::profile::Profile;
use crate::sheet::Lines;
use crate::types::Types;

/// A place in a file, with the text there.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Mark {
    pub file: String,
    /// 0 if the file has no lines.
    pub line: u64,
    pub text: String,
}

impl Mark {
    pub fn new(line: u64, text: &str) -> Self {
        Self { file: String::new(), line, text: text.chars().take(60).collect() }
    }
}

/// The start of a message, as in `stops.txt:12: `.
impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&*self.file, self.line) {
            ("", _) => Ok(()),
            (file, 0) => write!(f, "{file}: "),
            (file, line) => write!(f, "{file}:{line}: "),
        }
    }
}

/// About one column.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Note {
    pub profile: Profile,
    /// Whether some cell ends in `.0`.
    pub is_pointed: bool,
    /// The first cell `\N`.
    pub null: Option<Mark>,
    /// The first cell that lost spaces, the number of filled ones that did, and whether another lost none.
    pub trimmed: Option<Mark>,
    pub losses: usize,
    pub has_intact: bool,
    /// The first cell that lost a line break with them.
    pub broken: Option<Mark>,
    /// The [tally](crate::Spelling::tally) of all its cells, where no one process holds them.
    pub tally: Option<[u64; 2]>,
}

impl Note {
    /// Finds out whether more of these cells are filled than have lost spaces.
    pub fn count_intact(&mut self, cells: &Cells) {
        self.has_intact = cells.filled().nth(self.losses).is_some();
    }
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Notes {
    /// One for each column that is read.
    pub columns: Vec<Note>,
    /// The number of rows, once they have been surveyed.
    pub rows: Option<u64>,
    /// The first empty row that was left out, after so many others.
    pub gap: Option<(u64, Mark)>,
    file: Option<String>,
    /// The rows that had too few cells.
    pub padded: Vec<Mark>,
}

impl Notes {
    /// Looks over some columns of `len` rows, unless that has been done.
    pub(crate) fn survey(&mut self, columns: &[Cells], len: usize, lines: &Lines) {
        if self.rows.replace(self.rows.unwrap_or(len as u64)).is_some() {
            return;
        }
        self.columns.resize(columns.len(), Note::default());
        for (note, cells) in self.columns.iter_mut().zip(columns) {
            let (rows, spare) = (0..len as u32, &mut String::new());
            note.profile = Profile::of(cells);
            note.is_pointed = match cells.form() {
                Some(Form::Short(_) | Form::Double) if cells.types().has(Types::TEXT) => {
                    cells.filled().any(|row| cells.is_whole(row))
                }
                form => form == Some(Form::Decimal(1)),
            };
            let (is_pointed, has_null) = cells.pool().map(Pool::oddities).unwrap_or_default();
            note.is_pointed |= is_pointed;
            let null = rows.take_while(|_| has_null).find(|&row| cells.text(row, spare) == "\\N");
            let file = |row| lines.file(row).unwrap_or_default().into();
            note.null = null
                .map(|row| Mark { file: file(row), ..Mark::new(lines.line(row).unwrap_or(0), "") });
        }
    }

    /// Puts them in a file, after so many lines.
    pub fn place(&mut self, file: &str, lines_before: i64) {
        self.file = Some(file.into());
        let in_columns = self.columns.iter_mut().flat_map(|note| {
            [&mut note.null, &mut note.trimmed, &mut note.broken].into_iter().flatten()
        });
        for mark in
            in_columns.chain(self.gap.iter_mut().map(|gap| &mut gap.1)).chain(&mut self.padded)
        {
            (mark.file, mark.line) = (file.into(), mark.line.saturating_add_signed(lines_before));
        }
    }

    /// Says that only these of the rows are kept here, and the others elsewhere.
    pub fn narrow(&mut self, rows: std::ops::Range<u64>) {
        let gap = self.gap.take().filter(|gap| (rows.start..=rows.end).contains(&gap.0));
        (self.gap, self.rows) =
            (gap.map(|(before, mark)| (before - rows.start, mark)), Some(rows.end - rows.start));
    }

    /// Moves the notes of the columns that were read to these positions, among so many.
    pub fn spread(&mut self, positions: impl Iterator<Item = usize>, arity: usize) {
        let read = std::mem::replace(&mut self.columns, vec![Note::default(); arity]);
        positions.zip(read).for_each(|(position, note)| self.columns[position] = note);
    }

    /// Takes in those of the next rows.
    pub fn append(&mut self, later: Self) {
        let before = self.rows.unwrap_or(0);
        self.columns.resize(self.columns.len().max(later.columns.len()), Note::default());
        for (note, later) in self.columns.iter_mut().zip(later.columns) {
            let earlier = std::mem::take(note);
            *note = Note {
                profile: earlier.profile.and(later.profile),
                is_pointed: earlier.is_pointed || later.is_pointed,
                null: earlier.null.or(later.null),
                trimmed: earlier.trimmed.or(later.trimmed),
                broken: earlier.broken.or(later.broken),
                losses: earlier.losses + later.losses,
                has_intact: earlier.has_intact || later.has_intact,
                tally: earlier
                    .tally
                    .into_iter()
                    .chain(later.tally)
                    .reduce(|a, b| [a[0] + b[0], a[1] + b[1]]),
            };
        }
        // Empty rows at the end of one file do not stand between rows.
        self.gap.take_if(|gap| {
            gap.0 == before && later.file.as_ref().is_some_and(|it| *it != gap.1.file)
        });
        self.gap = self.gap.take().or(later.gap.map(|(rows, mark)| (before + rows, mark)));
        self.rows = Some(before + later.rows.unwrap_or(0));
        self.padded.extend(later.padded);
    }

    /// The first empty row that was left out before another row.
    pub fn inner_gap(&self) -> Option<&Mark> {
        self.gap.as_ref().filter(|gap| Some(gap.0) < self.rows).map(|gap| &gap.1)
    }
}
