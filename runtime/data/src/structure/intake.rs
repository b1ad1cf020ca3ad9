//! What is taken in from one table: which columns are read, which of them give elements, and which
//! rows are kept.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_values::{Column, Hints, Lines, Piece, Sheet, Spelling};

use super::Relation;
use super::needs::{Need, Use};
use super::sieve::Sieve;

/// Each pushdown is a run of its rule, and few rows pass none of many. So a table with more keeps all its rows.
const MOST_SIEVES: usize = 64;

pub(crate) struct Intake {
    pub name: String,
    pub arity: usize,
    pub names: Option<Vec<String>>,
    /// The position of each column that is read, with its uses.
    pub read: Vec<(usize, Vec<Use>)>,
    pub sieve: Sieve,
    pub hints: Hints,
    /// The spellings that are settled already, by position.
    spellings: Vec<(usize, Spelling)>,
}

impl Intake {
    /// With no `need`, all is read and kept. `other` gives the tables that have been read whole.
    pub fn new(
        name: &str,
        arity: usize,
        names: Option<&[String]>,
        need: Option<&Need>,
        hints: &Hints,
        threads: usize,
        other: impl FnMut(&str) -> Option<Relation>,
    ) -> Self {
        let uses = |at: usize| match need {
            Some(need) => (at, need.uses(at, names.map(|names| &*names[at]))),
            None => (at, vec![Use::Elements, Use::Texts]),
        };
        let read = (0..arity).map(uses).filter(|column| !column.1.is_empty()).collect();
        let (names, pushdowns) = (
            names.map(Vec::from),
            need.map(Need::pushdowns).filter(|it| it.len() <= MOST_SIEVES).unwrap_or_default(),
        );
        Self {
            name: name.into(),
            arity,
            names,
            read,
            sieve: Sieve::new(pushdowns, threads, other),
            hints: hints.clone(),
            spellings: need.map(|it| it.spellings.clone()).unwrap_or_default(),
        }
    }

    /// The places, among the columns that are read, of those with a use that passes the test.
    pub fn places(&self, test: fn(&Use) -> bool) -> Vec<usize> {
        (0..self.read.len()).filter(|&at| self.read[at].1.iter().any(test)).collect()
    }

    /// The positions of the columns that give elements, unless all do.
    pub fn stored(&self) -> Option<Vec<usize>> {
        let places = self.places(|it| *it == Use::Elements);
        (places.len() < self.arity).then(|| places.iter().map(|&at| self.read[at].0).collect())
    }

    /// Its header's name for it, or else its number.
    pub fn column_name(&self, position: usize) -> String {
        self.names.as_ref().map_or_else(|| (position + 1).to_string(), |it| it[position].clone())
    }

    /// Joins pieces from which the columns that only give elements have been dropped.
    pub fn sheet(&self, pieces: Vec<Piece>, threads: usize) -> Result<Sheet> {
        let named = |at: usize| (self.read[at].0, self.column_name(self.read[at].0));
        let kept = Vec::from_iter(self.places(|it| *it != Use::Elements).into_iter().map(named));
        Sheet::joined(&self.name, &kept, pieces, &|it| self.hints_of(it), threads)
    }

    /// A sheet with all the columns of a piece, which is left without them.
    pub fn lend(&self, piece: &mut Piece) -> Sheet {
        let (mut sheet, lines) = (Sheet::bare(&self.name, piece.len), Arc::<Lines>::default());
        sheet.columns.resize(self.arity, None);
        for (&(position, _), cells) in self.read.iter().zip(std::mem::take(&mut piece.columns)) {
            let column =
                Column::new(String::new(), cells, Arc::clone(&lines), self.hints_of(position));
            sheet.columns[position] = Some(Arc::new(column));
        }
        sheet
    }

    fn hints_of(&self, position: usize) -> Hints {
        let own = self.spellings.iter().find(|it| it.0 == position);
        let settled = own.map(|it| Box::new(it.1.clone())).or_else(|| self.hints.settled.clone());
        Hints { settled, ..self.hints.clone() }
    }
}
