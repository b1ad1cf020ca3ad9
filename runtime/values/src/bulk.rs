//! Whole columns at a time: picking rows, joining parts, and handing cells over as they are stored.

use fo_check_base::{Result, memory};

use crate::cells::{Cells, Store};
use crate::floats;
use crate::form::Form;
use crate::pool::Pool;
use crate::types::Types;
use crate::vector::NULL;

/// Cells as they are stored.
pub enum Stored<'a> {
    /// `i32::MIN` is an empty cell. There is no form if all are empty.
    Narrow(Option<Form>, &'a [i32]),
    /// [`NULL`] is an empty cell.
    Wide(Form, &'a [i64]),
    /// Each cell's place among the [texts](Cells::texts).
    Coded(&'a [u32]),
}

impl Cells {
    pub fn stored(&self) -> Stored<'_> {
        match &self.0 {
            Store::Narrow(form, numbers) => Stored::Narrow(*form, numbers),
            Store::Wide(form, numbers) => Stored::Wide(*form, numbers),
            Store::Coded(codes, ..) => Stored::Coded(codes),
        }
    }

    /// Each cell by its place among some texts, which are composed and have all been used.
    pub fn of_codes(codes: Vec<u32>, texts: impl Iterator<Item = impl AsRef<str>>) -> Self {
        let mut pool = Pool::default();
        texts.for_each(|text| _ = pool.push(text.as_ref()));
        Self::untyped(Store::Coded(codes, pool, None))
    }

    /// The cells of these rows.
    pub fn pick(&self, rows: &[u32]) -> Self {
        let rows = rows.iter().map(|&row| row as usize);
        let picked = match &self.0 {
            _ if rows.len() == 0 => Self::default(),
            Store::Narrow(form, all) => {
                Self::untyped(Store::Narrow(*form, rows.map(|row| all[row]).collect()))
            }
            Store::Wide(form, all) => Self::of_numbers(*form, rows.map(|row| all[row]).collect()),
            Store::Coded(codes, texts, _) => {
                let (mut pool, mut new) = (Pool::default(), vec![u32::MAX; texts.len()]);
                let code = |row: usize| {
                    let code = &mut new[codes[row] as usize];
                    if *code == u32::MAX {
                        *code = pool.push(texts.get(codes[row]));
                    }
                    *code
                };
                Self::untyped(Store::Coded(rows.map(code).collect(), pool, None))
            }
        };
        picked.typed(self.types())
    }

    fn short_scale(&self) -> Option<u32> {
        if let Some(Form::Short(scale)) = self.form() { Some(scale) } else { None }
    }

    /// Gives short numbers room for so many digits after the point, if they fit.
    fn lengthen(&mut self, longest: Option<u32>) {
        let Some((own, longest)) = self.short_scale().zip(longest).filter(|it| it.0 < it.1) else {
            return;
        };
        let (factor, bound) = (10i64.pow(longest - own), 10i64.pow(18 - (longest - own)));
        let longer = |row: usize| match self.raw(row as u32) {
            NULL => Some(NULL),
            number => (number.abs() < bound).then(|| number * factor),
        };
        if let Some(numbers) = (0..self.len()).map(longer).collect() {
            self.0 = Self::of_numbers(Form::Short(longest), numbers).0;
        }
    }

    /// Keeps short numbers as the doubles that they are.
    fn widen(&mut self) {
        let Some(scale) = self.short_scale() else { return };
        let key = |row: u32| match self.raw(row) {
            NULL => Some(NULL),
            short
                if short.abs() < 10i64.pow(15)
                    && short.abs() >= 10i64.pow(scale.saturating_sub(4)) =>
            {
                Some(floats::key(Form::Double, short as f64 / 10i64.pow(scale) as f64))
            }
            _ => Form::Double.read(self.text(row, &mut String::new()).as_bytes()),
        };
        if let Some(keys) = (0..self.len() as u32).map(key).collect() {
            self.0 = Store::Wide(Form::Double, keys);
        }
    }

    /// The parts, one after another.
    pub fn joined(mut parts: Vec<Self>) -> Result<Self> {
        if parts.len() <= 1 {
            return Ok(parts.pop().unwrap_or_default());
        }
        let longest = parts.iter().filter_map(Self::short_scale).max();
        parts.iter_mut().for_each(|part| part.lengthen(longest));
        if parts.iter().any(|part| {
            part.form() == Some(Form::Double)
                || part.short_scale().is_some_and(|it| Some(it) != longest)
        }) {
            parts.iter_mut().for_each(Self::widen);
        }
        let types = parts.iter().fold(Types::NONE, |all, part| all | part.types());
        let (len, form) = (parts.iter().map(Self::len).sum(), parts.iter().find_map(Self::form));
        let fits = |part: &Self| part.form() == form || part.is_blank();
        let is_plain = parts.iter().all(|part| fits(part) && !matches!(part.0, Store::Coded(..)));
        let is_narrow = parts.iter().all(|part| matches!(part.0, Store::Narrow(..)));
        let bytes: usize = parts.iter().map(Self::bytes).sum();
        memory::afford(
            if is_plain { 2 * bytes } else { 2 * bytes + 24 * len } as u64,
            "the columns",
        )?;
        let mut all = match form {
            _ if !is_plain => Store::Coded(Vec::with_capacity(len), Pool::default(), None),
            Some(form) if !is_narrow => Store::Wide(form, Vec::with_capacity(len)),
            _ => Store::Narrow(form, Vec::with_capacity(len)),
        };
        for mut part in parts {
            if !is_plain {
                part.spell_out();
            }
            match (&mut all, &part.0) {
                (Store::Narrow(_, all), Store::Narrow(_, numbers)) => {
                    all.extend_from_slice(numbers)
                }
                (Store::Coded(all, pool, _), Store::Coded(codes, texts, _)) => {
                    all.extend(codes.iter().map(|code| pool.len() as u32 + code));
                    pool.append(texts);
                }
                (Store::Wide(_, all), _) => {
                    all.extend((0..part.len() as u32).map(|row| part.raw(row)))
                }
                _ => unreachable!("the store was chosen to hold every part"),
            }
        }
        Ok(Self(all, types))
    }
}
