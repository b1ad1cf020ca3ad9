//! Gives each item a code, and each code that stands in a relation an element.
//!
//! Codes are equal just where items are, within one *space*: all numbers, all texts, or all keys of one type. A whole
//! number is its own code. Hashes are keyed, so that no data can make them collide on purpose.

use std::borrow::Cow;

use fo_check_base::EMPTY;

use super::plain::Item;
use crate::structure::Scalar;
use crate::structure::interner::{Interner, Slots};

pub(super) const NUMBERS: usize = 0;
pub(super) const TEXTS: usize = 1;
pub(super) const TRUTHS: usize = 2;
pub(super) const NODES: usize = 3;
/// The first of the spaces for keys and rows.
pub const OWN_SPACES: usize = NODES + 1;

/// The code of an empty cell.
const NO_CODE: i64 = i64::MIN;
/// Numbers from this size on, and fractions, get the codes from here on. All codes have at most 18 digits.
const LARGE: i64 = 1 << 58;

/// Room for so many elements costs next to nothing.
const FEW: usize = 64;

/// A number that is not its own code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Odd {
    Whole(u128, bool),
    Double(u64),
}

/// The code of a scalar, unless it has to be looked up.
#[inline(always)]
fn own_code(scalar: Scalar) -> Result<i64, Odd> {
    match scalar {
        Scalar::Empty => Ok(NO_CODE),
        Scalar::Truth(truth) => Ok(truth.into()),
        Scalar::Whole(number) if number.unsigned_abs() < LARGE as u64 => Ok(number),
        Scalar::Whole(number) => Err(Odd::Whole(number.unsigned_abs().into(), number < 0)),
        Scalar::Large(size, is_negative) => Err(Odd::Whole(size, is_negative)),
        Scalar::Double(number) => of_double(number),
        Scalar::Single(number) => of_double(widened(number)),
    }
}

/// Its value in a rule is that of its shortest decimal.
#[inline]
fn widened(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(f64::NAN)
}

#[inline]
fn of_double(number: f64) -> Result<i64, Odd> {
    match number as i64 {
        _ if number.is_nan() => Ok(NO_CODE),
        whole if whole as f64 == number && whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
            Ok(whole)
        }
        _ => Err(Odd::Double(number.to_bits())),
    }
}

/// The elements of one space, by their codes.
#[derive(Default)]
struct Space {
    /// For the small codes, with [`EMPTY`] for one that has not come since this became so long.
    dense: Vec<u32>,
    sparse: Slots,
}

#[derive(Default)]
pub(super) struct Spaces<'t> {
    all: Vec<Space>,
    texts: Interner<Cow<'t, str>>,
    odd: Interner<Odd>,
    /// That of each element. Elements are numbered as they first come.
    pub codes: Vec<i64>,
    /// Codes below this are small.
    room: usize,
}

impl<'t> Spaces<'t> {
    /// Makes room for up to so many more elements.
    #[inline]
    pub fn expect(&mut self, cells: usize) {
        self.codes.reserve(cells.min(FEW));
        // An array with four places for each cell is still smaller than a hash table.
        self.room = self.room.saturating_add(cells.saturating_mul(4)).max(FEW);
    }

    /// With [`i64::MIN`] for an empty cell.
    #[inline(always)]
    pub fn code(&mut self, item: Item<'t>) -> i64 {
        match item {
            Item::Text(text) => self.text_code(text),
            Item::Scalar(it) => own_code(it).unwrap_or_else(|odd| self.odd_code(odd)),
        }
    }

    #[inline]
    fn text_code(&mut self, text: Cow<'t, str>) -> i64 {
        self.texts.intern(text).into()
    }

    #[inline(never)]
    fn odd_code(&mut self, odd: Odd) -> i64 {
        LARGE + i64::from(self.odd.intern(odd))
    }

    /// The element of a code, made if it is new, or [`EMPTY`].
    #[inline(always)]
    pub fn element(&mut self, space: usize, code: i64) -> u32 {
        let Some(Space { dense, sparse }) = self.all.get_mut(space) else {
            return self.other_element(space, code);
        };
        match usize::try_from(code).ok().and_then(|at| dense.get_mut(at)) {
            Some(known) if *known != EMPTY => *known,
            Some(place) if sparse.is_empty() => {
                *place = self.codes.len() as u32;
                self.codes.push(code);
                *place
            }
            _ => self.other_element(space, code),
        }
    }

    #[inline(never)]
    fn other_element(&mut self, space: usize, code: i64) -> u32 {
        if code == NO_CODE {
            return EMPTY;
        }
        self.all.resize_with(self.all.len().max(space + 1), Space::default);
        let (Space { dense, sparse }, codes) = (&mut self.all[space], &mut self.codes);
        let small = usize::try_from(code).ok().filter(|&at| at < self.room);
        let found = match small {
            Some(_) if sparse.is_empty() => Err(0),
            _ => sparse.find(code, |it| codes[it as usize] == code),
        };
        let element = found.unwrap_or_else(|hash| {
            let new = codes.len() as u32;
            codes.push(code);
            if small.is_some() { new } else { sparse.add(hash, new) }
        });
        if let Some(at) = small {
            if at >= dense.len() {
                dense.resize((at + at / 2).max(FEW).min(self.room), EMPTY);
            }
            dense[at] = element;
        }
        element
    }

    /// The element that an item is, if any.
    #[inline]
    pub fn find(&self, space: usize, item: &Item<'_>) -> Option<u32> {
        let odd = |odd| Some(LARGE + i64::from(self.odd.find(&odd, |it| *it == odd)?));
        let code = match item {
            Item::Text(text) => self.texts.find(&**text, |it| it == text)?.into(),
            Item::Scalar(it) => own_code(*it).map_or_else(odd, Some)?,
        };
        let Space { dense, sparse } = self.all.get(space)?;
        let small = usize::try_from(code).ok().and_then(|at| dense.get(at).copied());
        let hashed = || sparse.find(code, |it| self.codes[it as usize] == code).ok();
        small.filter(|&it| it != EMPTY).or_else(hashed)
    }

    /// The elements of a space, some perhaps twice.
    #[inline]
    pub fn elements(&self, space: usize) -> impl Iterator<Item = u32> {
        self.all.get(space).into_iter().flat_map(|Space { dense, sparse }| {
            dense.iter().copied().filter(|&it| it != EMPTY).chain(sparse.numbers())
        })
    }

    #[inline]
    pub fn item(&self, space: usize, element: u32) -> Item<'t> {
        Item::Scalar(match self.codes[element as usize] {
            code if space == TEXTS => return Item::Text(self.texts.get(code as u32).clone()),
            code if space == TRUTHS => Scalar::Truth(code == 1),
            code if code < LARGE => Scalar::Whole(code),
            code => match *self.odd.get((code - LARGE) as u32) {
                Odd::Whole(size, is_negative) => Scalar::Large(size, is_negative),
                Odd::Double(bits) => Scalar::Double(f64::from_bits(bits)),
            },
        })
    }

    /// Each element that is not its own code, with its item.
    #[inline]
    pub fn spelt_out(&self) -> Vec<Option<Item<'static>>> {
        let mut items = Vec::new();
        for space in [NUMBERS, TEXTS, TRUTHS] {
            for element in self.elements(space) {
                let item = match self.item(space, element) {
                    Item::Scalar(Scalar::Whole(_)) => continue,
                    Item::Scalar(other) => Item::Scalar(other),
                    Item::Text(text) => Item::Text(text.into_owned().into()),
                };
                items.resize(self.codes.len(), None);
                items[element as usize] = Some(item);
            }
        }
        items
    }
}
