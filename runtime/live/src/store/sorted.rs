//! Rows or symbols in the order of a term, for comparisons by value.
//!
//! A value is kept as a rough 64-bit key. So a range gives all that compare as wanted, and a few more.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use fo_check_plan::Order;
use fo_check_values::{Decimal, Kind, Value};
use hashbrown::DefaultHashBuilder;

use super::symbols::Symbols;
use super::view::Tuple;
use crate::term::{Scope, Term};

/// Equal numbers that are spelt otherwise may get keys that differ by this much.
const SLACK: u64 = 4;

/// The bits of a key below those for the value's kind.
const SIZE: u64 = u64::MAX >> 2;

#[derive(Clone, PartialEq)]
pub(crate) struct Sorting {
    /// Whose rows are sorted, or else the symbols. The term's registers are a row's positions, or 0.
    pub relation: Option<usize>,
    pub term: Term,
    pub by_text: bool,
    /// If so, only equal values are looked for, and texts are hashed.
    pub is_for_equality: bool,
}

pub(crate) struct Sorted {
    pub sorting: Sorting,
    entries: BTreeSet<(u64, u32)>,
    hasher: DefaultHashBuilder,
}

impl Sorted {
    pub fn new(
        sorting: Sorting,
        symbols: &Symbols,
        all: impl Iterator<Item = (u32, Tuple)>,
    ) -> Self {
        let mut sorted =
            Self { sorting, entries: BTreeSet::new(), hasher: DefaultHashBuilder::default() };
        sorted.entries = all
            .filter_map(|(number, cells)| Some((sorted.key_of(symbols, &cells)?, number)))
            .collect();
        sorted
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    fn key(&self, value: &Value) -> Option<u64> {
        let size = match value {
            Value::Text(text) if self.sorting.is_for_equality => self.hasher.hash_one(&**text),
            Value::Text(text) => u64::from_be_bytes(std::array::from_fn(|at| {
                text.as_bytes().get(at).copied().unwrap_or(0)
            })),
            _ => {
                let bits = (value.size()?.to_f64() + 0.0).to_bits();
                if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }
            }
        };
        Some((value.kind()? as u64) << 62 | size >> 2)
    }

    fn key_of(&self, symbols: &Symbols, cells: &[u32]) -> Option<u64> {
        self.key(
            &self
                .sorting
                .term
                .operand(self.sorting.by_text, &mut Scope::plain(symbols, cells))
                .ok()?,
        )
    }

    /// Adds or removes a row or a symbol, which has these cells.
    pub fn keep(&mut self, symbols: &Symbols, number: u32, cells: &[u32], is_present: bool) {
        if let Some(key) = self.key_of(symbols, cells) {
            _ = if is_present {
                self.entries.insert((key, number))
            } else {
                self.entries.remove(&(key, number))
            };
        }
    }

    /// The least and the greatest key of what may be in this order with a value.
    pub fn bounds(&self, order: Order, value: &Value) -> [u64; 2] {
        let Some(key) = self.key(value) else { return [1, 0] };
        let (slack, kind) = (if value.kind() == Some(Kind::Text) { 0 } else { SLACK }, key & !SIZE);
        let [low, high] = [key.saturating_sub(slack).max(kind), (key + slack).min(kind | SIZE)];
        match order {
            Order::Less | Order::AtMost => [kind, high],
            Order::Equal => [low, high],
            Order::AtLeast | Order::Greater => [low, kind | SIZE],
        }
    }

    /// The same for what is not in that order with it, among the values of the kind that `known` is a key of.
    pub fn bounds_against(&self, order: Order, value: &Value, known: u64) -> [u64; 2] {
        // A sum with an infinite term fails every comparison, wherever that term sorts.
        let is_there = |is_negative| {
            let key = value
                .kind()
                .and_then(|kind| self.key(&Value::of(kind, Decimal::infinity(is_negative))));
            key.is_some_and(|key| self.between([key, key]).next().is_some())
        };
        match order {
            _ if is_there(true) || is_there(false) => [0, u64::MAX],
            _ if self.key(value).is_none_or(|key| key & !SIZE != known & !SIZE) => [0, u64::MAX],
            Order::Less | Order::AtMost => self.bounds(Order::AtLeast, value),
            Order::Equal => [0, u64::MAX],
            Order::AtLeast | Order::Greater => self.bounds(Order::AtMost, value),
        }
    }

    pub fn between(&self, [low, high]: [u64; 2]) -> impl Iterator<Item = u32> + '_ {
        self.entries.range((low, 0)..).take_while(move |entry| entry.0 <= high).map(|entry| entry.1)
    }
}
