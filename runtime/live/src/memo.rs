//! What is remembered of one maintained view. All of it may be forgotten, as a search can work it out again.

use std::collections::BTreeSet;

use fo_check_base::Result;
use fo_check_values::Value;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::bits::Bits;
use crate::formula::MaintainedView;
use crate::store::{ROOM, Sort, Store, Tuple, When};
use crate::tally::Tally;

/// What a maintained view gives for one key.
#[derive(Clone, PartialEq)]
pub(crate) enum Reading {
    Truth(bool),
    Value(Box<Value>),
}

pub(crate) struct Memo {
    /// For a formula with one key at most: the keys for which it may be false, and may be true, before the batch.
    pub may_be: Option<[Bits; 2]>,
    /// The sort of that key.
    pub sort: Sort,
    /// The keys that the batch may have changed, with what is known of each at both times.
    pub dirty: IndexMap<Tuple, [Option<Reading>; 2], FxBuildHasher>,
    /// Whether every key is dirty, as no delta query was short enough.
    pub is_lost: bool,
    /// For the keys that are costly to work out. A dirty key's tally is that after the batch.
    pub tallies: FxHashMap<Tuple, Tally>,
    /// The sum of their weights.
    weight: usize,
    /// Whether it does without, as they would stand in the way.
    pub shuns_tallies: bool,
    /// Those keys, by each row and symbol in them.
    by_part: BTreeSet<(Sort, u32, Tuple)>,
}

fn number(key: &[u32]) -> u32 {
    key.first().copied().unwrap_or(0)
}

impl Memo {
    /// Nothing is known yet.
    pub fn new(maintained: &MaintainedView, store: &Store) -> Self {
        let span = maintained.sorts.first().map_or(1, |&sort| store.span(sort));
        let may_be = (maintained.reducer.is_none() && maintained.keys.len() <= 1)
            .then(|| [(); 2].map(|()| Bits::full(span)));
        let (dirty, tallies, by_part) = Default::default();
        Self {
            may_be,
            sort: maintained.sorts.first().copied().flatten(),
            dirty,
            is_lost: false,
            tallies,
            weight: 0,
            shuns_tallies: false,
            by_part,
        }
    }

    /// Notes that any key may have changed.
    pub fn lose(&mut self, maintained: &MaintainedView, store: &Store) {
        let new = Self::new(maintained, store);
        *self = Self {
            is_lost: true,
            may_be: new.may_be.filter(|_| self.may_be.is_some()),
            shuns_tallies: self.shuns_tallies,
            ..new
        };
    }

    pub fn has_changed(&self) -> bool {
        self.is_lost || !self.dirty.is_empty()
    }

    /// Whether the formula held of a key before the batch, if that is known.
    #[inline]
    pub fn known(&self, key: &[u32]) -> Option<bool> {
        let [may_fail, may_hold] = self.may_be.as_ref()?.each_ref().map(|it| it.has(number(key)));
        (may_fail != may_hold).then_some(may_hold)
    }

    pub fn learn(&mut self, key: &[u32], holds: Option<bool>) {
        for (bits, value) in self.may_be.iter_mut().flatten().zip([false, true]) {
            bits.set(number(key), holds != Some(!value));
        }
    }

    /// Notes that a key may have changed, while its tally is still that before the batch.
    pub fn dirty_key(&mut self, maintained: &MaintainedView, key: Tuple) {
        let before = self.tallies.get(&key).map(|tally| maintained.read(tally));
        self.dirty.entry(key).or_insert([before, None]);
    }

    /// Keeps a new tally, unless all would then outweigh the data.
    pub fn keep_tally(
        &mut self,
        maintained: &MaintainedView,
        key: &[u32],
        tally: Tally,
        store: &Store,
    ) {
        self.drop_tally(maintained, key);
        if self.weight + tally.weight() > ROOM + store.size() {
            return;
        }
        self.weight += tally.weight();
        self.by_part.extend(
            maintained.sorts.iter().zip(key).map(|(&sort, &number)| (sort, number, key.into())),
        );
        self.tallies.insert(key.into(), tally);
    }

    pub fn drop_tally(&mut self, maintained: &MaintainedView, key: &[u32]) {
        if let Some(tally) = self.tallies.remove(key) {
            self.weight -= tally.weight();
            maintained
                .sorts
                .iter()
                .zip(key)
                .for_each(|(&sort, &number)| _ = self.by_part.remove(&(sort, number, key.into())));
        }
    }

    /// Counts an assignment that has come or gone, if its key has a tally. One that grows too heavy is dropped.
    pub fn count(
        &mut self,
        maintained: &MaintainedView,
        key: &[u32],
        (value, is_added): (Value, bool),
        store: &Store,
    ) -> Result<()> {
        let Some(tally) = self.tallies.get_mut(key) else { return Ok(()) };
        self.weight -= tally.weight();
        let counted = tally.count(maintained.reducer, value, is_added);
        self.weight += tally.weight();
        if self.weight > 2 * (ROOM + store.size()) {
            self.drop_tally(maintained, key);
        }
        counted
    }

    pub fn shun_tallies(&mut self) {
        self.weight = 0;
        (self.tallies, self.by_part, self.shuns_tallies) =
            (FxHashMap::default(), BTreeSet::new(), true);
    }

    /// Forgets the tallies of a row or a symbol whose number will be used again.
    pub fn free(&mut self, maintained: &MaintainedView, sort: Sort, number: u32) {
        while let Some((.., key)) = self
            .by_part
            .range((sort, number, Tuple::new())..)
            .next()
            .filter(|it| (it.0, it.1) == (sort, number))
            .cloned()
        {
            self.drop_tally(maintained, &key);
        }
    }

    /// Ends the batch, which is kept or else taken back.
    pub fn settle(&mut self, maintained: &MaintainedView, is_kept: bool) {
        while let Some((key, readings)) = self.dirty.pop() {
            match (is_kept, &readings[When::After as usize]) {
                (true, &Some(Reading::Truth(holds))) => self.learn(&key, Some(holds)),
                (true, _) => self.learn(&key, None),
                (false, _) => self.drop_tally(maintained, &key),
            }
        }
        self.dirty.shrink_to(ROOM);
        self.is_lost = false;
    }
}

impl MaintainedView {
    pub fn read(&self, tally: &Tally) -> Reading {
        match self.reducer {
            Some(reducer) => Reading::Value(Box::new(tally.value(reducer))),
            None => Reading::Truth(tally.count >= self.block.count.into()),
        }
    }
}
