//! A finished column: its texts, and on demand its values and its keys.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use fo_check_base::{Result, parallel};
use fo_check_text::printable;
use hashbrown::HashMap;

use crate::cells::{Cells, Store, gathered};
use crate::dictionary::Dictionary;
use crate::meaning::Meaning;
use crate::sheet::Lines;
use crate::spelling::{Hints, Spelling};
use crate::types::Types;
use crate::vector::{NULL, Vector};

/// So many searches for a text take about as long as an index of them all.
const SEARCHES: u32 = 64;

#[derive(Debug)]
pub struct Column {
    /// Its table's name and its own, for messages.
    pub title: String,
    pub cells: Cells,
    lines: Arc<Lines>,
    pub(crate) hints: Hints,
    meaning: OnceLock<Result<Meaning>>,
    /// For coded cells.
    keys: OnceLock<Dictionary>,
    canonical: OnceLock<Result<Arc<Self>>>,
    /// How often a text has been searched for, and from some time on the first row with each key.
    searches: AtomicU32,
    rows: OnceLock<HashMap<i64, u32>>,
}

impl Column {
    pub fn new(title: String, cells: Cells, lines: Arc<Lines>, hints: Hints) -> Self {
        let (meaning, keys, canonical, searches, rows) = Default::default();
        Self { title, cells, lines, hints, meaning, keys, canonical, searches, rows }
    }

    /// The column with its [canonical](Cells::canonical) texts.
    pub fn canonical(&self, types: Types) -> Result<Arc<Self>> {
        let make = |cells| {
            Arc::new(Self::new(
                self.title.clone(),
                cells,
                Arc::clone(&self.lines),
                Hints::default(),
            ))
        };
        self.canonical.get_or_init(|| self.cells.canonical(types).map(make)).clone()
    }

    /// Fails if the column does not settle how it is spelt, or has too long a number.
    pub fn meaning(&self) -> Result<&Meaning> {
        let meaning = self.meaning.get_or_init(|| {
            Meaning::of(&self.cells, &self.hints).map_err(|(row, error)| {
                let error = error.at(format_args!("column `{}`", printable(&self.title)));
                self.lines.place(row).into_iter().fold(error, |error, place| error.at(place))
            })
        });
        meaning.as_ref().map_err(Clone::clone)
    }

    pub fn values(&self, rows: &[u32]) -> Result<Vector> {
        Ok(self.meaning()?.at(&self.cells, rows))
    }

    /// Whether the values of these cells stay the same, whatever other cells join them.
    pub fn stands_alone(&self) -> bool {
        match &self.cells.0 {
            _ if !self.cells.types().has(Types::TEXT) => true,
            _ if (Hints { is_plain: false, ..self.hints.clone() }) != Hints::default() => false,
            Store::Coded(_, pool, _) => !pool.iter().any(Spelling::may_change),
            _ => !self.cells.form().is_some_and(crate::Form::may_be_thousands),
        }
    }

    /// Such as `stops.txt:12`.
    pub fn place(&self, row: u32) -> Option<String> {
        self.lines.place(row)
    }

    fn dictionary(&self, threads: usize) -> Option<&Dictionary> {
        self.cells.pool().map(|pool| self.keys.get_or_init(|| Dictionary::new(pool, threads)))
    }

    /// A number for each of these rows, which is the same just where their texts are.
    pub fn keys(&self, rows: &[u32], threads: usize) -> Vec<i64> {
        let firsts = self.dictionary(threads).and_then(|it| it.firsts.as_ref());
        parallel::mapped(threads, rows, |rows| match (&self.cells.0, firsts) {
            (Store::Coded(codes, ..), Some(firsts)) => {
                gathered(codes, rows, |it| firsts[it as usize].into())
            }
            _ => self.cells.raws(rows),
        })
    }

    /// The key that a cell with this text would have, unless none can have it.
    pub fn key_of(&self, text: &str) -> Option<i64> {
        match &self.cells.0 {
            Store::Coded(_, pool, _) => self.dictionary(1)?.find(pool, text).map(i64::from),
            _ if text.is_empty() => Some(NULL),
            _ => self.cells.form()?.read(text.as_bytes()),
        }
    }

    /// The same for some cells of another column, if both have many texts.
    pub fn keys_of(&self, other: &Self, rows: &[u32]) -> Option<Vec<Option<u32>>> {
        let Store::Coded(codes, theirs, _) = &other.cells.0 else { return None };
        let pool = self.cells.pool().filter(|_| !other.has_few_texts())?;
        Some(self.dictionary(1)?.find_all(pool, theirs, &gathered(codes, rows, |it| it)))
    }

    /// Whether its cells are texts that mostly repeat.
    pub(crate) fn has_few_texts(&self) -> bool {
        self.cells.pool().is_some_and(|pool| 16 * pool.len() < self.cells.len())
    }

    /// The first row with this text.
    pub fn row_of(&self, text: &str) -> Option<u32> {
        if self.searches.fetch_add(1, Ordering::Relaxed) >= SEARCHES {
            let all = || Vec::from_iter((0..self.cells.len() as u32).rev());
            let rows =
                self.rows.get_or_init(|| self.keys(&all(), 1).into_iter().zip(all()).collect());
            return rows.get(&self.key_of(text)?).copied();
        }
        let raw = match self.cells.texts() {
            Some(mut texts) => texts.position(|other| other == text)? as i64,
            None => self.key_of(text)?,
        };
        (0..self.cells.len() as u32).find(|&row| self.cells.raw(row) == raw)
    }

    /// Whether equal texts have equal keys in both columns.
    pub fn shares_keys(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self.cells.form().is_some_and(|it| Some(it) == other.cells.form())
    }
}
