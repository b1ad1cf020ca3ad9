//! The cells of one column, stored as narrowly as they allow.
//!
//! They start as `i32` in one [`Form`], widen to `i64`, and become codes into a pool of texts once no
//! form holds them all. In each, a cell's exact text can be had back.

use fo_check_text::composed;

use crate::floats;
use crate::form::{Form, places};
use crate::pool::{Finder, Pool};
use crate::types::Types;
use crate::vector::{NULL, POWERS};

/// An empty cell among narrow numbers.
pub(crate) const GAP: i32 = i32::MIN;

/// After so many texts that are mostly different, equal ones are no longer looked for.
const PATIENCE: usize = 512;

#[derive(Clone, Debug)]
pub struct Cells(pub(crate) Store, pub(crate) Types);

#[derive(Clone, Debug)]
pub(crate) enum Store {
    /// There is no form as long as all cells are empty.
    Narrow(Option<Form>, Vec<i32>),
    Wide(Form, Vec<i64>),
    /// The pool may hold a text more than once.
    Coded(Vec<u32>, Pool, Option<Box<Finder>>),
}

impl Default for Cells {
    fn default() -> Self {
        Self::empty(0)
    }
}

#[inline(always)]
pub(crate) fn widened(number: i32) -> i64 {
    if number == GAP { NULL } else { number.into() }
}

/// The items of some rows, if those follow one another.
#[inline]
pub(crate) fn as_run<'a, T>(all: &'a [T], rows: &[u32]) -> Option<&'a [T]> {
    let first = *rows
        .first()
        .filter(|&first| rows[rows.len() - 1].wrapping_sub(*first) as usize == rows.len() - 1)?;
    let is_run = (0..rows.len() as u32)
        .zip(rows)
        .fold(0, |odd, (at, row)| odd | (row.wrapping_sub(at) ^ first))
        == 0;
    is_run.then(|| &all[first as usize..][..rows.len()])
}

/// What `change` makes of the items of some rows.
#[inline(always)]
pub(crate) fn gathered<T: Copy, U>(all: &[T], rows: &[u32], change: impl Fn(T) -> U) -> Vec<U> {
    match as_run(all, rows) {
        Some(run) => run.iter().map(|&it| change(it)).collect(),
        None => rows.iter().map(|&row| change(all[row as usize])).collect(),
    }
}

impl Cells {
    pub(crate) fn untyped(store: Store) -> Self {
        Self(store, Types::NONE)
    }

    /// The same cells, which their source gives these types.
    #[must_use]
    pub fn typed(self, types: Types) -> Self {
        Self(self.0, types)
    }

    /// Says that the next cell has this type. If one cell is given a type, all must be.
    #[inline]
    pub fn expect(&mut self, types: Types) -> &mut Self {
        self.1 = self.1 | types;
        self
    }

    pub fn types(&self) -> Types {
        if self.1 == Types::NONE && self.is_filled() { Types::TEXT } else { self.1 }
    }

    /// Whether some cell is not empty.
    pub fn is_filled(&self) -> bool {
        self.filled().next().is_some()
    }

    /// Whether it is known without a look that all cells are empty, as those of a missing column are.
    pub fn is_blank(&self) -> bool {
        matches!(self.0, Store::Narrow(None, _))
    }

    /// The rows whose cells are not empty.
    pub fn filled(&self) -> impl Iterator<Item = u32> {
        let len = if self.is_blank() { 0 } else { self.len() };
        (0..len as u32).filter(|&row| self.has_text(row))
    }

    /// The first row whose cell is a date in this form.
    pub fn first_dated(&self, form: &str) -> Option<u32> {
        let spare = &mut String::new();
        self.filled().find(|&row| crate::dates::in_form(self.text(row, spare), form).is_some())
    }

    /// Whether this cell is not empty.
    #[inline]
    pub fn has_text(&self, row: u32) -> bool {
        match &self.0 {
            Store::Coded(codes, pool, _) => !pool.get(codes[row as usize]).is_empty(),
            _ => self.raw(row) != NULL,
        }
    }

    /// The float that is nearest to a cell's text, or NaN if that is no number.
    pub fn float(&self, row: u32, spare: &mut String) -> f64 {
        match self.form() {
            Some(form) if form.is_float() && self.has_text(row) => {
                crate::floats::number(form, self.raw(row))
            }
            _ => self.text(row, spare).parse().unwrap_or(f64::NAN),
        }
    }

    /// So many empty cells.
    pub fn empty(len: usize) -> Self {
        Self::untyped(Store::Narrow(None, vec![GAP; len]))
    }

    /// One text, so many times.
    pub fn repeated(text: &str, len: usize) -> Self {
        let mut cells = Self::default();
        (0..len).for_each(|_| cells.push(text));
        cells
    }

    /// The cells that are kept as these numbers of up to 18 digits, with [`NULL`] for an empty one.
    pub fn of_numbers(form: Form, numbers: Vec<i64>) -> Self {
        let is_narrow =
            |all, &it: &i64| all & ((it == NULL) | (it.unsigned_abs() <= i32::MAX as u64));
        if !numbers.iter().fold(true, is_narrow) {
            return Self::untyped(Store::Wide(form, numbers));
        }
        let form = numbers.iter().any(|&it| it != NULL).then_some(form);
        Self::untyped(Store::Narrow(
            form,
            numbers.iter().map(|&it| if it == NULL { GAP } else { it as i32 }).collect(),
        ))
    }

    /// Typed whole numbers, with [`NULL`] for an empty cell.
    pub fn of_wholes(numbers: impl Iterator<Item = i64>) -> Self {
        /// Stands for the next of the large ones.
        const LARGE: i32 = i32::MAX;
        let mut large = Vec::new();
        let narrow = Vec::from_iter(numbers.map(|number| match number {
            NULL => GAP,
            _ if number.unsigned_abs() < LARGE as u64 => number as i32,
            _ => {
                large.push(number);
                LARGE
            }
        }));
        let store = if large.is_empty() {
            Store::Narrow(narrow.iter().any(|&it| it != GAP).then_some(Form::Decimal(0)), narrow)
        } else if large.len() == narrow.len() {
            Store::Wide(Form::Decimal(0), large)
        } else {
            let mut large = large.into_iter();
            let wide = |it| if it == LARGE { large.next().unwrap_or(NULL) } else { widened(it) };
            Store::Wide(Form::Decimal(0), narrow.into_iter().map(wide).collect())
        };
        Self(store, Types::NUMBER)
    }

    /// The cells that are kept as these numbers, none of which is `i32::MIN`.
    pub fn of_narrow(form: Form, numbers: Vec<i32>) -> Self {
        Self::untyped(Store::Narrow(Some(form), numbers))
    }

    /// Floating-point numbers in [`Form::Double`] or [`Form::Single`], with NaN for an empty cell.
    pub fn of_floats(form: Form, values: impl Iterator<Item = f64> + Clone) -> Self {
        let short = (form == Form::Double).then(|| floats::as_short(values.clone())).flatten();
        let (form, numbers) =
            short.unwrap_or_else(|| (form, values.map(|it| floats::key(form, it)).collect()));
        Self::of_numbers(form, numbers).typed(Types::NUMBER)
    }

    /// Adds such a number.
    pub fn push_float(&mut self, form: Form, value: f64) {
        let key = Some(floats::key(form, value)).filter(|&key| key != NULL);
        let is_first = self.is_blank();
        match key.filter(|_| is_first || self.form() == Some(form)) {
            Some(key) => self.push_number(form, key),
            None => self.push_as(form, key),
        }
        self.expect(if key.is_some() { Types::NUMBER } else { Types::NONE });
    }

    /// Adds a cell like an earlier one.
    #[inline]
    pub fn push_again(&mut self, row: u32) {
        match &mut self.0 {
            Store::Narrow(_, numbers) => numbers.push(numbers[row as usize]),
            Store::Wide(_, numbers) => numbers.push(numbers[row as usize]),
            Store::Coded(codes, ..) => codes.push(codes[row as usize]),
        }
    }

    /// The different texts, or more, if the cells are kept as texts.
    pub fn texts(&self) -> Option<impl ExactSizeIterator<Item = &str> + Clone> {
        if let Store::Coded(_, pool, _) = &self.0 { Some(pool.iter()) } else { None }
    }

    /// The texts of some rows, if the cells are kept as texts.
    pub fn texts_of(&self, rows: std::ops::Range<u32>) -> Option<impl Iterator<Item = &str>> {
        let Store::Coded(codes, pool, _) = &self.0 else { return None };
        Some(codes[rows.start as usize..rows.end as usize].iter().map(|&code| pool.get(code)))
    }

    /// The different texts, if some are not ASCII.
    pub fn beyond_ascii(&self) -> Option<impl Iterator<Item = &str>> {
        self.texts().filter(|_| matches!(&self.0, Store::Coded(_, pool, _) if !pool.is_ascii()))
    }

    /// Makes empty the cells that have one of these texts.
    pub fn empty_out(&mut self, nulls: &[String]) {
        let may_occur = |null: &String| match self.texts() {
            Some(mut texts) => texts.any(|text| text == null),
            None => self.form().is_some_and(|form| form.read(null.as_bytes()).is_some()),
        };
        if nulls.iter().any(may_occur) {
            let (mut kept, spare) = (Self::default(), &mut String::new());
            if let Some(form) = self.form() {
                let nulls =
                    Vec::from_iter(nulls.iter().filter_map(|null| form.read(null.as_bytes())));
                let numbers = (0..self.len() as u32).map(|row| self.raw(row));
                kept = Self::of_numbers(
                    form,
                    numbers.map(|it| if nulls.contains(&it) { NULL } else { it }).collect(),
                );
            } else {
                for row in 0..self.len() as u32 {
                    let text = self.text(row, spare);
                    kept.push(if nulls.iter().any(|null| null == text) { "" } else { text });
                }
            }
            self.0 = kept.0;
        }
    }

    pub fn len(&self) -> usize {
        match &self.0 {
            Store::Narrow(_, numbers) => numbers.len(),
            Store::Wide(_, numbers) => numbers.len(),
            Store::Coded(codes, ..) => codes.len(),
        }
    }

    /// The form of all the cells that are not empty, if there are some and they have one.
    pub fn form(&self) -> Option<Form> {
        match self.0 {
            Store::Narrow(form, _) => form,
            Store::Wide(form, _) => Some(form),
            Store::Coded(..) => None,
        }
    }

    /// The number that a cell is kept as, with [`NULL`] for an empty one, or else its code.
    #[inline(always)]
    pub fn raw(&self, row: u32) -> i64 {
        match &self.0 {
            Store::Narrow(_, numbers) => widened(numbers[row as usize]),
            Store::Wide(_, numbers) => numbers[row as usize],
            Store::Coded(codes, ..) => codes[row as usize].into(),
        }
    }

    /// The same for some rows.
    pub fn raws(&self, rows: &[u32]) -> Vec<i64> {
        match &self.0 {
            Store::Narrow(_, numbers) => gathered(numbers, rows, widened),
            Store::Wide(_, numbers) => gathered(numbers, rows, |it| it),
            Store::Coded(codes, ..) => gathered(codes, rows, i64::from),
        }
    }

    /// Whether a filled cell that is kept as a number has no fraction.
    pub(crate) fn is_whole(&self, row: u32) -> bool {
        match self.form() {
            Some(form) if form.is_float() => {
                let number = floats::number(form, self.raw(row));
                number == number as i64 as f64
            }
            form => self.raw(row) % POWERS[form.and_then(Form::scale).unwrap_or(0) as usize] == 0,
        }
    }

    /// A cell's text, which may be put in `spare`.
    #[inline]
    pub fn text<'a>(&'a self, row: u32, spare: &'a mut String) -> &'a str {
        if let Store::Coded(codes, pool, _) = &self.0 {
            return pool.get(codes[row as usize]);
        }
        spare.clear();
        if let Some(form) = self.form().filter(|_| self.raw(row) != NULL) {
            form.write(self.raw(row), spare);
        }
        spare
    }

    /// Adds cells as they stand in a file. `clean` gives the text of one that does not fit as it is, and is told
    /// its row.
    #[inline(always)]
    pub fn extend<'a>(
        &mut self,
        mut cells: impl ExactSizeIterator<Item = &'a str>,
        mut clean: impl FnMut(usize, &'a str) -> std::borrow::Cow<'a, str>,
    ) {
        loop {
            let odd = match &mut self.0 {
                Store::Narrow(Some(Form::Decimal(0)), all) => {
                    fill(all, Form::Decimal(0), &mut cells)
                }
                Store::Narrow(Some(Form::Day), all) => fill(all, Form::Day, &mut cells),
                Store::Narrow(Some(form), all) => fill(all, *form, &mut cells),
                Store::Wide(form, all) => fill(all, *form, &mut cells),
                _ => cells.next(),
            };
            let Some(odd) = odd else { return };
            self.push(&clean(self.len(), odd));
        }
    }

    /// Adds a cell.
    #[inline]
    pub fn push(&mut self, text: &str) {
        match &mut self.0 {
            Store::Narrow(_, numbers) if text.is_empty() => numbers.push(GAP),
            Store::Wide(_, numbers) if text.is_empty() => numbers.push(NULL),
            Store::Coded(codes, pool, finder) => {
                let last = codes.last().copied().filter(|&last| pool.get(last) == text);
                let known = last.or_else(|| finder.as_ref()?.find(pool, text));
                codes.push(known.unwrap_or_else(|| {
                    finder.take_if(|_| pool.len() >= PATIENCE && 4 * pool.len() > 3 * codes.len());
                    let code = pool.push(&composed(text));
                    finder.as_mut().map_or(code, |finder| finder.add(pool, code))
                }));
            }
            _ => {
                let form = self.form().or_else(|| Form::of(text.as_bytes()));
                match form.and_then(|form| Some((form, form.read(text.as_bytes())?))) {
                    Some((form, number)) => self.push_number(form, number),
                    None => {
                        self.make_room_for(text);
                        self.push(text);
                    }
                }
            }
        }
    }

    /// Adds the cell that is kept as this number in a form, or an empty one.
    pub fn push_as(&mut self, form: Form, number: Option<i64>) {
        match number {
            Some(number) if self.form() == Some(form) && number.unsigned_abs() < 10u64.pow(18) => {
                self.push_number(form, number);
            }
            _ => {
                let mut text = String::new();
                number.into_iter().for_each(|number| form.write(number, &mut text));
                self.push(&text);
            }
        }
    }

    /// Adds a cell of the form that all others have.
    #[inline]
    pub(crate) fn push_number(&mut self, form: Form, number: i64) {
        match (&mut self.0, i32::try_from(number)) {
            (Store::Narrow(known, numbers), Ok(narrow)) if narrow != GAP => {
                *known = Some(form);
                numbers.push(narrow);
            }
            (Store::Wide(_, numbers), _) => numbers.push(number),
            _ => {
                let earlier = (0..self.len() as u32).map(|row| self.raw(row));
                self.0 = Store::Wide(form, earlier.chain([number]).collect());
            }
        }
    }

    /// Changes to a form that has this text too, or else to texts.
    #[cold]
    fn make_room_for(&mut self, text: &str) {
        let own = if self.is_blank() { Some(0) } else { self.form().and_then(Form::scale) };
        let forms = own.into_iter().flat_map(|own| Form::looser(own.max(places(text.as_bytes()))));
        let mut fitting = forms.filter(|form| form.read(text.as_bytes()).is_some());
        match fitting.find_map(|form| self.in_form(form)) {
            Some(store) => self.0 = store,
            None => self.spell_out(),
        }
    }

    /// The same texts in another form, if they all have it.
    pub(crate) fn in_form(&self, form: Form) -> Option<Store> {
        let (own, spare) = (self.form(), &mut String::new());
        let factor = match (own, form) {
            (Some(Form::Short(own)), Form::Short(new))
            | (Some(Form::Bare(own) | Form::Decimal(own @ 0)), Form::Bare(new)) => {
                Some(POWERS[new.checked_sub(own)? as usize])
            }
            _ => None,
        };
        let number = |row: u32| match (self.raw(row), factor, own) {
            (NULL, ..) => Some(NULL),
            (number, Some(factor), _) => {
                number.checked_mul(factor).filter(|it| it.unsigned_abs() < 10u64.pow(18))
            }
            // Up to 15 digits are the shortest that give their double back.
            (short, _, Some(Form::Short(scale)))
                if form == Form::Double
                    && (POWERS[scale.saturating_sub(4) as usize]..POWERS[15])
                        .contains(&short.abs()) =>
            {
                Some(floats::key(form, short as f64 / POWERS[scale as usize] as f64))
            }
            _ => form.read(self.text(row, spare).as_bytes()),
        };
        let numbers = (0..self.len() as u32).map(number).collect::<Option<_>>()?;
        Some(if self.is_blank() {
            Store::Wide(form, numbers)
        } else {
            Self::of_numbers(form, numbers).0
        })
    }

    /// Keeps the cells as texts from now on.
    #[cold]
    pub(crate) fn spell_out(&mut self) {
        if !matches!(self.0, Store::Coded(..)) {
            let mut coded =
                Self::untyped(Store::Coded(Vec::new(), Pool::default(), Some(Box::default())));
            let spare = &mut String::new();
            (0..self.len() as u32).for_each(|row| coded.push(self.text(row, spare)));
            self.0 = coded.0;
        }
    }

    /// Gives up the room that was kept for more cells.
    pub fn close(&mut self) {
        if let Store::Wide(Form::Double, keys) = &self.0
            && let Some((form, numbers)) =
                floats::as_short(keys.iter().map(|&key| floats::number(Form::Double, key)))
        {
            self.0 = Self::of_numbers(form, numbers).0;
        }
        match &mut self.0 {
            Store::Narrow(_, numbers) => numbers.shrink_to_fit(),
            Store::Wide(_, numbers) => numbers.shrink_to_fit(),
            Store::Coded(codes, _, finder) => {
                codes.shrink_to_fit();
                *finder = None;
            }
        }
    }

    pub fn bytes(&self) -> usize {
        match &self.0 {
            Store::Narrow(..) => 4 * self.len(),
            Store::Wide(..) => 8 * self.len(),
            Store::Coded(_, pool, _) => 4 * self.len() + pool.bytes(),
        }
    }
}

/// Adds cells for as long as they fit, and gives the first that does not.
#[inline(always)]
fn fill<'a, N: TryFrom<i64>>(
    numbers: &mut Vec<N>,
    form: Form,
    cells: &mut impl ExactSizeIterator<Item = &'a str>,
) -> Option<&'a str> {
    numbers.reserve(cells.len());
    cells.find(|cell| {
        let number = form.read(cell.as_bytes()).filter(|&number| number != GAP.into());
        number.and_then(|number| N::try_from(number).ok()).map(|it| numbers.push(it)).is_none()
    })
}
