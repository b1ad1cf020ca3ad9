//! Whole columns at a time: picking rows, joining parts, and handing cells over as they are stored.

use fo_check_base::{Result, memory};

use crate::cells::{Cells, Store, widened};
use crate::form::Form;
use crate::pool::Pool;

/// Cells as they are stored.
pub enum Stored<'a> {
    /// `i32::MIN` is an empty cell. There is no form if all are empty.
    Narrow(Option<Form>, &'a [i32]),
    /// [`NULL`](crate::NULL) is an empty cell.
    Wide(Form, &'a [i64]),
    /// Each cell's place among the [texts](Cells::texts).
    Coded(&'a [u32]),
}

/// The items of some rows. Taking eight at a time halves the work for each.
fn picked<T: Copy>(all: &[T], rows: &[u32]) -> Vec<T> {
    let (eights, rest) = rows.as_chunks::<8>();
    let mut picked = Vec::with_capacity(eights.len() + 1);
    picked.extend(eights.iter().map(|eight| eight.map(|row| all[row as usize])));
    let mut picked = picked.into_flattened();
    picked.extend(rest.iter().map(|&row| all[row as usize]));
    picked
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

    /// Whether its texts have been so different that equal ones are no longer looked for.
    pub fn is_varied(&self) -> bool {
        matches!(self.0, Store::Coded(_, _, None))
    }

    /// Adds cells to such a column, which are these bytes up to each end. Tells whether it could, which it can for ASCII.
    pub fn push_ascii(&mut self, bytes: &[u8], ends: &[usize]) -> bool {
        let (Store::Coded(codes, pool, None), Some(text)) =
            (&mut self.0, str::from_utf8(bytes).ok().filter(|it| it.is_ascii()))
        else {
            return false;
        };
        codes.extend((pool.len() as u32..).take(ends.len()));
        pool.push_all(text, ends);
        true
    }

    pub(crate) fn pool(&self) -> Option<&Pool> {
        if let Store::Coded(_, pool, _) = &self.0 { Some(pool) } else { None }
    }

    /// The cells of these rows.
    pub fn pick(&self, rows: &[u32]) -> Self {
        let picked = match &self.0 {
            _ if rows.is_empty() => Self::default(),
            Store::Narrow(form, all) => Self::untyped(Store::Narrow(*form, picked(all, rows))),
            Store::Wide(form, all) => Self::of_numbers(*form, picked(all, rows)),
            Store::Coded(codes, texts, _) => {
                let (mut pool, mut new) = (Pool::default(), vec![u32::MAX; texts.len()]);
                let code = |&row: &u32| {
                    let row = row as usize;
                    let code = &mut new[codes[row] as usize];
                    if *code == u32::MAX {
                        *code = pool.push(texts.get(codes[row]));
                    }
                    *code
                };
                Self::untyped(Store::Coded(rows.iter().map(code).collect(), pool, None))
            }
        };
        picked.typed(self.types())
    }

    /// Gives parts whose numbers have different forms one that holds them all, if there is one.
    fn unify(parts: &mut [Self]) {
        let forms = || parts.iter().filter(|it| !it.is_blank()).map(Self::form);
        let are_numbers =
            forms().all(|it| it.is_some_and(|it| it == Form::Double || it.scale().is_some()));
        if !are_numbers || forms().all(|it| Some(it) == forms().next()) {
            return;
        }
        let has_doubles = forms().any(|it| it == Some(Form::Double));
        let scale = forms().filter_map(|it| it?.scale()).max().filter(|_| !has_doubles);
        for form in Form::looser(scale.unwrap_or(0)) {
            let others = Vec::from_iter(
                parts.iter_mut().filter(|it| !it.is_blank() && it.form() != Some(form)),
            );
            if let Some(stores) =
                others.iter().map(|it| it.in_form(form)).collect::<Option<Vec<_>>>()
            {
                return others.into_iter().zip(stores).for_each(|(part, store)| part.0 = store);
            }
        }
    }

    /// The parts, one after another.
    pub fn joined(mut parts: Vec<Self>) -> Result<Self> {
        if parts.len() <= 1 {
            return Ok(parts.pop().unwrap_or_default());
        }
        Self::unify(&mut parts);
        let (len, form) = (parts.iter().map(Self::len).sum(), parts.iter().find_map(Self::form));
        let fits = |part: &Self| part.form() == form || part.is_blank();
        let is_plain = parts.iter().all(|part| fits(part) && !matches!(part.0, Store::Coded(..)));
        let is_narrow = parts.iter().all(|part| matches!(part.0, Store::Narrow(..)));
        let bytes: usize = parts.iter().map(Self::bytes).sum();
        memory::afford(
            if is_plain { 2 * bytes } else { 2 * bytes + 24 * len } as u64,
            "the columns",
        )?;
        let mut all = Self::untyped(match form {
            _ if !is_plain => Store::Coded(
                Vec::with_capacity(len),
                Pool::with_room_for(parts.iter().filter_map(Self::pool)),
                None,
            ),
            Some(form) if !is_narrow => Store::Wide(form, Vec::with_capacity(len)),
            _ => Store::Narrow(form, Vec::with_capacity(len)),
        });
        for mut part in parts {
            if !is_plain {
                part.spell_out();
            }
            all.append(&part)?;
        }
        Ok(all)
    }

    /// Whether it can take the cells of another just as they are stored.
    pub(crate) fn can_append(&self, other: &Self) -> bool {
        self.form() == other.form()
            && !matches!(
                (&self.0, &other.0),
                (Store::Narrow(..), Store::Wide(..) | Store::Coded(..))
                    | (Store::Coded(..), Store::Narrow(..))
            )
    }

    pub(crate) fn append(&mut self, other: &Self) -> Result<()> {
        self.1 = self.1 | other.1;
        match (&mut self.0, &other.0) {
            (Store::Narrow(_, all), Store::Narrow(_, numbers)) => {
                memory::reserve(all, numbers.len()).map(|()| all.extend_from_slice(numbers))
            }
            (Store::Wide(_, all), Store::Wide(_, numbers)) => {
                memory::reserve(all, numbers.len()).map(|()| all.extend_from_slice(numbers))
            }
            (Store::Wide(_, all), Store::Narrow(_, numbers)) => memory::reserve(all, numbers.len())
                .map(|()| all.extend(numbers.iter().map(|&it| widened(it)))),
            (Store::Coded(all, pool, finder), Store::Coded(codes, texts, _)) => {
                *finder = None;
                memory::reserve(all, codes.len())?;
                all.extend(codes.iter().map(|code| pool.len() as u32 + code));
                pool.append(texts)
            }
            _ => unreachable!("the store was chosen to hold the other"),
        }
    }
}
