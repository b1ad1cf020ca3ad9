//! The elements' names, both ways round.
//!
//! A graph file names its vertices `1..=n`. When such a range comes first it takes no memory at
//! all. Other names share one string, indexed by a table with a keyed hash, so that no file can
//! make them collide on purpose.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

use crate::error::{Error, Result};
use crate::text::composed;

/// The most elements that a structure can have. The two highest `u32` are kept as markers.
pub(crate) const MOST_ELEMENTS: usize = u32::MAX as usize - 1;

#[derive(Default)]
pub(crate) struct Names {
    /// The elements `0..numbered` are called `first`, `first + 1` and so on.
    numbered: u32,
    first: u32,
    text: String,
    /// Where each later element's name ends in `text`.
    ends: Vec<usize>,
    table: HashTable<u32>,
    hasher: RandomState,
}

impl Names {
    pub fn len(&self) -> usize {
        self.numbered as usize + self.ends.len()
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

    pub fn find(&self, name: &str) -> Option<u32> {
        let name = composed(name);
        self.find_numbered(&name).or_else(|| self.find_spelled(&name, self.hasher.hash_one(&*name)))
    }

    /// The element of this name, made if it is new.
    pub fn intern(&mut self, name: &str) -> Result<u32> {
        let name = composed(name);
        if let Some(element) = self.find_numbered(&name) {
            return Ok(element);
        }
        let hash = self.hasher.hash_one(&*name);
        if let Some(element) = self.find_spelled(&name, hash) {
            return Ok(element);
        }
        if self.len() == MOST_ELEMENTS {
            return Err(too_many());
        }
        let Self { text, ends, table, hasher, .. } = self;
        let index = ends.len() as u32;
        text.push_str(&name);
        ends.push(text.len());
        table.insert_unique(hash, index, |&other| hasher.hash_one(spelled(text, ends, other)));
        Ok(self.numbered + index)
    }

    /// `07` and `+7` are other names than `7`.
    fn find_numbered(&self, name: &str) -> Option<u32> {
        if self.numbered == 0 || name.starts_with('+') || name.starts_with('0') && name != "0" {
            return None;
        }
        name.parse::<u32>().ok()?.checked_sub(self.first).filter(|&element| element < self.numbered)
    }

    fn find_spelled(&self, name: &str, hash: u64) -> Option<u32> {
        let found = self.table.find(hash, |&index| spelled(&self.text, &self.ends, index) == name);
        found.map(|index| self.numbered + index)
    }
}

fn spelled<'a>(text: &'a str, ends: &[usize], index: u32) -> &'a str {
    let from = index.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[from..ends[index as usize]]
}

pub(super) fn too_many() -> Error {
    Error::input(format!("there are more elements than the limit of {MOST_ELEMENTS} (2^32 - 2)"))
}
