//! The elements' names, both ways round.
//!
//! A graph file names its vertices `1..=n`. When such a range comes first it takes no memory at
//! all. Other names share one string. Those that are small numbers are found through an array, and
//! the rest through a table with a keyed hash, so that no file can make them collide on purpose.
//! That table holds short names itself, as reading one from the string would miss the cache twice.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hasher, RandomState};

use fo_check_base::{EMPTY, Error, Result, memory};
use fo_check_text::composed;
use hashbrown::HashTable;

use super::{Name, Scalar};

/// The most elements that a structure can have. The two highest `u32` are kept as markers.
pub const MOST_ELEMENTS: usize = u32::MAX as usize - 1;

const UNKNOWN: u32 = u32::MAX;

/// A name of up to seven bytes with its length, or else the hash of a longer one and [`LONG`].
type Digest = [u8; 8];

const LONG: u8 = u8::MAX;

#[derive(Clone)]
struct Entry {
    digest: Digest,
    /// The name's place in [`Names::ends`].
    index: u32,
}

#[derive(Clone, Default)]
pub struct Names {
    /// The elements `0..numbered` are called `first`, `first + 1` and so on.
    numbered: u32,
    first: u32,
    text: String,
    /// Where each later element's name ends in `text`.
    ends: Vec<usize>,
    /// The element that each small number names, or [`UNKNOWN`].
    by_number: Vec<u32>,
    /// The least number that was too large for `by_number` when it came, and went into `table`.
    least_hashed: Option<u32>,
    table: HashTable<Entry>,
    hasher: RandomState,
}

#[allow(clippy::len_without_is_empty, reason = "nothing asks whether there are none")]
impl Names {
    pub fn len(&self) -> usize {
        self.numbered as usize + self.ends.len()
    }

    pub fn bytes(&self) -> u64 {
        (self.text.len()
            + 8 * self.ends.len()
            + 4 * self.by_number.len()
            + self.table.allocation_size()) as u64
    }

    /// All names with a character beyond ASCII, and perhaps others.
    pub fn beyond_ascii(&self) -> impl Iterator<Item = &str> {
        let len = if self.text.is_ascii() { 0 } else { self.ends.len() as u32 };
        (0..len).map(|index| spelled(&self.text, &self.ends, index))
    }

    /// Makes room for so many times as many names as there are, if that is to be had.
    pub fn expect_times(&mut self, factor: usize) {
        if memory::has(2 * self.bytes().saturating_mul(factor as u64)) {
            _ = self.text.try_reserve(self.text.len() * factor);
            _ = self.ends.try_reserve(self.ends.len() * factor);
            _ = self
                .table
                .try_reserve(self.table.len() * factor, |entry| hash(&self.hasher, entry.digest));
        }
    }

    /// Names the first `count` elements by consecutive numbers. There must be no element yet.
    pub fn number(&mut self, first: u32, count: u32) {
        debug_assert_eq!(self.len(), 0);
        (self.first, self.numbered) = (first, count);
    }

    pub fn name(&self, element: u32) -> Cow<'_, str> {
        match element.checked_sub(self.numbered) {
            None => Cow::Owned((u64::from(self.first) + u64::from(element)).to_string()),
            Some(index) => Cow::Borrowed(spelled(&self.text, &self.ends, index)),
        }
    }

    /// The number that names one of the first, numbered elements.
    #[inline]
    pub fn vertex_number(&self, element: u32) -> Option<i64> {
        (element < self.numbered).then(|| i64::from(self.first) + i64::from(element))
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        let name = composed(name);
        self.find_fetched(&name, self.digest(&name))
    }

    /// Gives the digests of some composed names, and brings into the cache what it takes to find them. No read here
    /// waits for another, so their misses overlap.
    pub fn fetch<'a>(&self, names: impl Iterator<Item = &'a str>, digests: &mut Vec<Digest>) {
        digests.clear();
        digests.extend(names.map(|name| self.digest(name)));
        let likely = |&digest: &Digest| {
            self.table.find(hash(&self.hasher, digest), |it| it.digest == digest)
        };
        let long = Vec::from_iter(
            digests
                .iter()
                .filter(|it| it[7] == LONG)
                .filter_map(likely)
                .map(|it| it.index as usize),
        );
        let ends = Vec::from_iter(
            long.into_iter().map(|at| [self.ends[at.saturating_sub(1)], self.ends[at] - 1]),
        );
        std::hint::black_box(
            ends.as_flattened()
                .iter()
                .fold(0, |all, &at| all ^ self.text.as_bytes().get(at).unwrap_or(&0)),
        );
    }

    /// The element of one of those.
    #[inline]
    pub fn find_fetched(&self, name: &str, digest: Digest) -> Option<u32> {
        let by_number = as_number(name.as_bytes()).and_then(|number| self.find_number(number));
        by_number.or_else(|| self.find_hashed(name, digest))
    }

    /// The same, made if it is new.
    #[inline]
    pub fn intern_fetched(&mut self, name: &str, digest: Digest) -> Result<u32> {
        match as_number(name.as_bytes()) {
            Some(number) => self.intern_number(number),
            None => self.intern_digested(name, digest),
        }
    }

    /// The element that this number names in decimal.
    #[inline]
    pub fn find_whole(&self, number: u32) -> Option<u32> {
        let hashed = self.least_hashed.filter(|&least| least <= number);
        self.find_number(number)
            .or_else(|| hashed.and_then(|_| self.find(in_decimal(number, &mut [0; 10]))))
    }

    /// The element of this name, made if it is new.
    pub fn intern(&mut self, name: &str) -> Result<u32> {
        match as_number(name.as_bytes()) {
            Some(number) => self.intern_number(number),
            None => self.intern_hashed(&composed(name)),
        }
    }

    /// The same for a Rust value, with [`EMPTY`] for an empty cell. A small whole number needs no text.
    pub fn intern_value(&mut self, name: &(impl Name + ?Sized)) -> Result<u32> {
        match name.scalar() {
            Some(Scalar::Whole(number @ 0..=0xffff_ffff)) => self.intern_number(number as u32),
            Some(scalar) if scalar.is_empty() => Ok(EMPTY),
            _ => self.intern(&name.text()),
        }
    }

    /// The element named by this number in decimal, made if it is new.
    #[inline]
    pub fn intern_number(&mut self, number: u32) -> Result<u32> {
        self.find_number(number).map_or_else(|| self.intern_unknown_number(number), Ok)
    }

    fn intern_unknown_number(&mut self, number: u32) -> Result<u32> {
        let (mut digits, index) = ([0; 10], number as usize);
        // The array may be a few megabytes long, or a constant times the number of names.
        if index >= (1 << 21) + 16 * self.ends.len() {
            self.least_hashed = Some(self.least_hashed.map_or(number, |least| least.min(number)));
            return self.intern_hashed(in_decimal(number, &mut digits));
        }
        if let Some(more) = (index + 1).checked_sub(self.by_number.len()) {
            memory::reserve(&mut self.by_number, more)?;
            self.by_number.resize(self.by_number.capacity().min(index + 1024), UNKNOWN);
        }
        let mut own = |names: &mut Self| {
            names.append(10, |text| {
                text.extend(decimal(number, &mut digits).iter().map(|&it| char::from(it & 0x7f)))
            })
        };
        self.by_number[index] = self.find_whole(number).map_or_else(|| own(self), Ok)?;
        Ok(self.by_number[index])
    }

    fn intern_hashed(&mut self, name: &str) -> Result<u32> {
        self.intern_digested(name, self.digest(name))
    }

    fn intern_digested(&mut self, name: &str, digest: Digest) -> Result<u32> {
        if let Some(element) = self.find_hashed(name, digest) {
            return Ok(element);
        }
        let element = self.append(name.len(), |text| text.push_str(name))?;
        let rehash = |entry: &Entry| hash(&self.hasher, entry.digest);
        if self.table.len() == self.table.capacity() {
            memory::afford(2 * self.table.allocation_size() as u64, "further names")?;
            self.table.try_reserve(1, rehash).map_err(|_| memory::exhausted())?;
        }
        let entry = Entry { digest, index: element - self.numbered };
        self.table.insert_unique(rehash(&entry), entry, rehash);
        Ok(element)
    }

    /// Adds the name that `write` does, which has up to so many bytes.
    #[inline]
    fn append(&mut self, len: usize, write: impl FnOnce(&mut String)) -> Result<u32> {
        if self.len() == MOST_ELEMENTS {
            return Err(too_many());
        }
        memory::reserve_text(&mut self.text, len)?;
        memory::reserve(&mut self.ends, 1)?;
        write(&mut self.text);
        self.ends.push(self.text.len());
        Ok(self.len() as u32 - 1)
    }

    #[inline]
    pub fn find_number(&self, number: u32) -> Option<u32> {
        let in_range = number.checked_sub(self.first).filter(|&element| element < self.numbered);
        in_range.or_else(|| self.by_number.get(number as usize).copied().filter(|&e| e != UNKNOWN))
    }

    fn find_hashed(&self, name: &str, digest: Digest) -> Option<u32> {
        let is_it = |entry: &Entry| {
            entry.digest == digest
                && (digest[7] != LONG || spelled(&self.text, &self.ends, entry.index) == name)
        };
        self.table.find(hash(&self.hasher, digest), is_it).map(|entry| self.numbered + entry.index)
    }

    fn digest(&self, name: &str) -> Digest {
        let word = match name.len() {
            len @ ..8 => {
                name.bytes().fold(0, |word, byte| word << 8 | u64::from(byte)) | (len as u64) << 56
            }
            _ => long_hash(&self.hasher, name) | u64::from(LONG) << 56,
        };
        word.to_le_bytes()
    }
}

fn long_hash(hasher: &RandomState, name: &str) -> u64 {
    let mut state = hasher.build_hasher();
    state.write(name.as_bytes());
    state.finish()
}

fn hash(hasher: &RandomState, digest: Digest) -> u64 {
    let word = u64::from_le_bytes(digest);
    // The table reads both the highest and the lowest bits.
    if digest[7] == LONG { word ^ word << 32 } else { hasher.hash_one(word) }
}

#[inline]
fn decimal(mut number: u32, digits: &mut [u8; 10]) -> &[u8] {
    let mut first = digits.len();
    while number > 0 || first == digits.len() {
        first -= 1;
        (digits[first], number) = (b'0' + (number % 10) as u8, number / 10);
    }
    &digits[first..]
}

fn in_decimal(number: u32, digits: &mut [u8; 10]) -> &str {
    str::from_utf8(decimal(number, digits)).unwrap_or_default()
}

fn as_number(name: &[u8]) -> Option<u32> {
    leading_number(name).filter(|(_, rest)| rest.is_empty()).map(|(number, _)| number)
}

/// The number that the text starts with, and the rest. It must be spelled in the one usual way, as
/// `07` and `+7` are other names than `7`.
#[inline]
pub fn leading_number(text: &[u8]) -> Option<(u32, &[u8])> {
    let (mut value, mut length) = (0u64, 0);
    while let Some(digit @ 0..=9) = text.get(length).map(|c| c.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        length += 1;
    }
    let usual = length == 1 || (2..=10).contains(&length) && text[0] != b'0';
    Some((value.try_into().ok().filter(|_| usual)?, &text[length..]))
}

fn spelled<'a>(text: &'a str, ends: &[usize], index: u32) -> &'a str {
    let from = index.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[from..ends[index as usize]]
}

pub fn too_many() -> Error {
    Error::input(format!("there are more elements than the limit of {MOST_ELEMENTS} (2^32 - 2)"))
}
