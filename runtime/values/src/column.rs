//! A finished column: its texts, and on demand its values and its keys.

use std::sync::{Arc, OnceLock};

use fo_check_base::{Result, parallel};
use fo_check_text::printable;

use crate::cells::{Cells, Store};
use crate::meaning::Meaning;
use crate::pool::Finder;
use crate::sheet::Lines;
use crate::spelling::{Hints, Spelling};
use crate::value::{Kind, Value};
use crate::vector::{NULL, Vector};

#[derive(Debug)]
pub struct Column {
    /// Its table's name and its own, for messages.
    pub title: String,
    pub cells: Cells,
    lines: Arc<Lines>,
    hints: Hints,
    meaning: OnceLock<Result<Meaning>>,
    /// For coded cells: the first code with the same text as each code, and the way to it.
    keys: OnceLock<(Vec<u32>, Finder)>,
}

impl Column {
    pub fn new(title: String, cells: Cells, lines: Arc<Lines>, hints: Hints) -> Self {
        Self { title, cells, lines, hints, meaning: OnceLock::new(), keys: OnceLock::new() }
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

    /// A kind, with the row that first has it, in words.
    fn example(&self, &(kind, row): &(Kind, u32)) -> String {
        let kind = ["numbers", "dates", "text"][kind as usize];
        let text: String = self.cells.text(row, &mut String::new()).chars().take(60).collect();
        let place = self.lines.place(row).map(|place| format!(" at {place}"));
        format!("{kind}, as `{}`{}", printable(&text), place.unwrap_or_default())
    }

    /// A warning, if the values are of more than one kind.
    pub fn mixture(&self) -> Result<Option<String>> {
        let (firsts, title) = (&self.meaning()?.firsts, printable(&self.title));
        Ok((firsts.len() > 1).then(|| {
            let kinds = Vec::from_iter(firsts.iter().map(|it| self.example(it))).join(", and ");
            format!("`{title}` holds {kinds}; values of different kinds are in no order, and only numbers add up")
        }))
    }

    /// A warning, if the values are all of one kind, and a constant that they are compared with is not.
    pub fn misfit(&self, constant: &str) -> Result<Option<String>> {
        let ([only], Some(kind)) = (&self.meaning()?.firsts[..], Value::read(constant)?.kind())
        else {
            return Ok(None);
        };
        let [title, constant] = [&self.title, constant].map(printable);
        let (own, advice) = [
            ("a number", ""),
            ("a date", "; --date-format or `date` reads other forms of dates"),
            ("text", "; `text` compares cells as text"),
        ][kind as usize];
        Ok((only.0 != kind).then(|| {
            format!("`{title}` holds only {}, but `{constant}` is {own}, so this comparison never holds{advice}", self.example(only))
        }))
    }

    /// Whether the values of these cells stay the same, whatever other cells join them.
    pub fn stands_alone(&self) -> bool {
        match &self.cells.0 {
            _ if self.hints != Hints::default() => false,
            Store::Coded(_, pool, _) => !pool.iter().any(Spelling::may_change),
            _ => !self.cells.form().is_some_and(crate::Form::may_be_thousands),
        }
    }

    /// Such as `stops.txt:12`.
    pub fn place(&self, row: u32) -> Option<String> {
        self.lines.place(row)
    }

    fn dictionary(&self) -> Option<&(Vec<u32>, Finder)> {
        let Store::Coded(_, pool, _) = &self.cells.0 else { return None };
        Some(self.keys.get_or_init(|| {
            let mut finder = Finder::with_room(pool.len());
            ((0..pool.len() as u32).map(|code| finder.add(pool, code)).collect(), finder)
        }))
    }

    /// A number for each of these rows, which is the same just where their texts are.
    pub fn keys(&self, rows: &[u32], threads: usize) -> Vec<i64> {
        let (mut keys, dictionary) = (vec![0; rows.len()], self.dictionary());
        parallel::zipped(threads, &mut keys, rows, |keys, rows| {
            keys.iter_mut().zip(rows).for_each(|(key, &row)| *key = self.cells.raw(row));
            if let Some((firsts, _)) = dictionary {
                keys.iter_mut().for_each(|key| *key = firsts[*key as usize].into());
            }
        });
        keys
    }

    /// The key that a cell with this text would have, unless none can have it.
    pub fn key_of(&self, text: &str) -> Option<i64> {
        match &self.cells.0 {
            Store::Coded(_, pool, _) => self.dictionary()?.1.find(pool, text).map(i64::from),
            _ if text.is_empty() => Some(NULL),
            _ => self.cells.form()?.read(text.as_bytes()),
        }
    }

    /// The first row with this text.
    pub fn row_of(&self, text: &str) -> Option<u32> {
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
