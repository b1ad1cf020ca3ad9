//! The keys that occur in some records, as a tree. Each makes a column.

use std::collections::HashMap;

use fo_check_base::{Error, Result};
use fo_check_text::composed;

use crate::input::formats::gathered::MOST_COLUMNS;
use crate::structure::needs::Need;

/// Records whose keys are data, such as ids, have endless members. Past so many, only those that rules name are columns.
pub(super) const MOST_MEMBERS: usize = 1024;

/// Records within so many others give no columns.
const DEEPEST: usize = 32;

pub(super) struct Key {
    pub parent: Option<usize>,
    own: String,
    /// With those of the records around it, and dots between.
    pub name: String,
    depth: usize,
    /// Whether its cells are read, and whether its members are looked at.
    pub is_read: bool,
    pub is_entered: bool,
    /// Whether a rule names it, or a member of it.
    pub is_named: bool,
    /// The key that last came after it, and the one that last came first within it.
    pub next: usize,
    pub first: usize,
    /// The latest record that had it, from 1.
    pub seen: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Wishes<'a> {
    /// What is to be read, unless that is all.
    pub need: Option<&'a Need>,
    pub named: Option<&'a Need>,
}

#[derive(Default)]
pub(super) struct Keys {
    pub all: Vec<Key>,
    numbers: HashMap<(Option<usize>, String), usize>,
    members: usize,
    /// Whether some member has been left out.
    pub overflows: bool,
}

impl Keys {
    /// The number of a key, which is likely to be the `guess`. Nothing if it is left out.
    #[inline(always)]
    pub fn find(
        &mut self,
        (parent, own): (Option<usize>, &str),
        guess: usize,
        wishes: Wishes<'_>,
    ) -> Result<Option<usize>> {
        match self.all.get(guess) {
            Some(key) if key.parent == parent && key.own == own => Ok(Some(guess)),
            _ => self.look_up((parent, composed(own).into()), wishes),
        }
    }

    fn look_up(
        &mut self,
        place: (Option<usize>, String),
        wishes: Wishes<'_>,
    ) -> Result<Option<usize>> {
        if let Some(&number) = self.numbers.get(&place) {
            return Ok(Some(number));
        }
        let (parent, own) = place.clone();
        let outer = parent.map(|it| &self.all[it]);
        let name = outer.map_or_else(|| own.clone(), |it| format!("{}.{own}", it.name));
        let depth = outer.map_or(0, |it| it.depth + 1);
        let is_named = wishes.named.is_some_and(|it| it.names(usize::MAX, &name));
        if parent.is_some() && !is_named && self.members >= MOST_MEMBERS {
            self.overflows = true;
            return Ok(None);
        } else if self.all.len() == MOST_COLUMNS {
            return Err(Error::input(format!(
                "these records have more keys than the limit of {MOST_COLUMNS}"
            )));
        }
        let is_read = wishes.need.is_none_or(|it| it.may_use(&name));
        let is_entered =
            depth < DEEPEST && wishes.need.is_none_or(|it| it.paths_within(&name).next().is_some());
        let number = self.all.len();
        self.all.push(Key {
            parent,
            own,
            name,
            depth,
            is_read,
            is_entered,
            is_named,
            next: number + 1,
            first: number + 1,
            seen: 0,
        });
        self.members += usize::from(parent.is_some());
        self.numbers.insert(place, number);
        Ok(Some(number))
    }

    /// Takes in the keys of later records, and gives the number that each has here.
    pub fn absorb(&mut self, later: Self, wishes: Wishes<'_>) -> Result<Vec<Option<usize>>> {
        self.overflows |= later.overflows;
        let mut numbers: Vec<Option<usize>> = Vec::new();
        for Key { parent, own, .. } in later.all {
            numbers.push(match parent.map(|it| numbers[it]) {
                Some(None) => None,
                parent => self.look_up((parent.flatten(), own), wishes)?,
            });
        }
        Ok(numbers)
    }

    /// The keys that make columns, in the order of those. Members come last.
    pub fn columns(&self) -> Vec<usize> {
        let (own, members): (Vec<_>, Vec<_>) =
            (0..self.all.len()).partition(|&it| self.all[it].parent.is_none());
        own.into_iter()
            .chain(members.into_iter().filter(|&it| !self.overflows || self.all[it].is_named))
            .collect()
    }
}
