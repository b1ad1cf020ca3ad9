//! The texts of one term for a batch of rows.

use std::sync::Arc;

use fo_check_base::Result;

use crate::column::Column;
use crate::value::Value;
use crate::vector::Vector;

pub enum Texts<'a> {
    /// These rows of a column.
    Cells(&'a Arc<Column>, &'a [u32]),
    /// One text, so many times.
    Constant(&'a str, usize),
    /// A computed term that has no value has no text.
    Each(Vec<Option<Arc<str>>>),
}

impl Texts<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Cells(_, rows) => rows.len(),
            Self::Constant(_, len) => *len,
            Self::Each(texts) => texts.len(),
        }
    }

    /// One of the texts, which may be put in `spare`.
    #[inline]
    pub fn get<'a>(&'a self, at: usize, spare: &'a mut String) -> Option<&'a str> {
        match self {
            Self::Cells(column, rows) => Some(column.cells.text(rows[at], spare)),
            Self::Constant(text, _) => Some(text),
            Self::Each(texts) => texts[at].as_deref(),
        }
    }

    /// Whether the texts at two places are known to be the same. Those of two rows are not compared.
    pub fn repeats(&self, a: usize, b: usize) -> bool {
        match self {
            Self::Cells(_, rows) => rows[a] == rows[b],
            Self::Constant(..) => true,
            Self::Each(texts) => texts[a] == texts[b],
        }
    }

    /// What `change` makes of each text.
    pub fn map<T: Clone>(&self, mut change: impl FnMut(Option<&str>) -> T) -> Vec<T> {
        let spare = &mut String::new();
        let Self::Cells(column, rows) = self else {
            return (0..self.len()).map(|at| change(self.get(at, spare))).collect();
        };
        // Cells that are stored alike have one text. Most come in runs, or are few.
        let mut recent = [const { None::<(i64, T)> }; 64];
        let one = |&row: &u32| {
            let raw = column.cells.raw(row);
            match &mut recent[raw as usize % 64] {
                Some((known, changed)) if *known == raw => changed.clone(),
                place => place.insert((raw, change(Some(column.cells.text(row, spare))))).1.clone(),
            }
        };
        rows.iter().map(one).collect()
    }

    /// The value that `read` gives each text.
    pub fn values(&self, read: impl Fn(&str) -> Result<Value>) -> Result<Vector> {
        let spare = &mut String::new();
        Vector::from_fn(self.len(), |at| self.get(at, spare).map_or(Ok(Value::None), &read))
    }

    /// Whether each text is the same as its partner.
    pub fn equal(&self, other: &Self) -> Vec<bool> {
        match (self, other) {
            (Self::Cells(column, rows), Self::Constant(text, _)) if column.cells.is_blank() => {
                vec![text.is_empty(); rows.len()]
            }
            (Self::Cells(column, rows), Self::Constant("", _)) => {
                rows.iter().map(|&row| !column.cells.has_text(row)).collect()
            }
            (Self::Cells(a, mine), Self::Cells(b, theirs))
                if a.cells.form().is_some() && a.shares_keys(b) =>
            {
                mine.iter().zip(*theirs).map(|(&i, &j)| a.cells.raw(i) == b.cells.raw(j)).collect()
            }
            (Self::Cells(column, rows), Self::Constant(text, _))
                if column.cells.texts().is_none() || column.has_few_texts() =>
            {
                let key = column.key_of(text);
                column.keys(rows, 1).into_iter().map(|own| Some(own) == key).collect()
            }
            (Self::Constant(..), Self::Cells(..)) => other.equal(self),
            _ => {
                let (mine, theirs) = (&mut String::new(), &mut String::new());
                let equal =
                    |at| self.get(at, mine).is_some_and(|it| Some(it) == other.get(at, theirs));
                (0..self.len()).map(equal).collect()
            }
        }
    }
}
