//! Works out at the start what would be costly for an edit to ask first: totals, sentences, members and hubs.
//!
//! Whatever is left when the fuel runs out is worked out later, as it is needed.

use crate::formula::{Frame, Start, Test};
use crate::search::{End, Goal, Halting, Search};
use crate::store::When;

/// The fuel for each row and symbol.
const FUEL: u64 = 16;

impl Search<'_> {
    pub fn warm_up(&mut self) {
        let (store, gauges, reserve) = (self.store, self.gauges, self.tuning.reserve);
        let pinned = Vec::from_iter(
            (0..store.symbols.span() as u32).filter(|&it| store.symbols.is_pinned(it)),
        );
        let whole = FUEL * store.size() as u64;
        let mut shared = whole;
        for (number, gauge) in gauges.iter().enumerate().filter(|it| !it.1.ways.is_empty()) {
            // A plain count takes one pass, so only the others need share their fuel.
            self.fuel = reserve + if gauge.is_counted { whole } else { shared };
            let _ = match gauge.keys[..] {
                [] => self.measure(number, &[], When::After, true).map(drop),
                _ if gauge.is_counted => self.count_hubs(number),
                _ => Ok(()),
            };
            if gauge.is_listed {
                let _ = self.complete(number, true);
            }
            // A fresh check knows nothing of the symbols that are no elements.
            if gauge.sorts == [None] && self.memos[number].may_be.is_some() {
                let _ = self.within(reserve, |search| {
                    pinned
                        .iter()
                        .try_for_each(|&it| search.read(number, &[it], When::After).map(drop))
                });
            }
            shared = if gauge.is_counted { shared } else { shared.min(self.fuel) };
        }
    }

    /// Makes the tallies for a gauge's hubs. It follows the ways from one tuple of each long list.
    fn count_hubs(&mut self, number: usize) -> Halting<()> {
        let (gauge, frame) = (&self.gauges[number], &mut Frame::new());
        for way in &gauge.ways {
            let Start::Changes(test) = &way.start else { continue };
            // The tuple need not pass the tests to show the way to its hub.
            let joins = way
                .literals
                .iter()
                .filter(|it| it.holds && matches!(*it.test, Test::Same(_) | Test::Stored(_)));
            let joins = Vec::from_iter(joins.cloned());
            let goal = Goal {
                longest: self.tuning.short_list,
                ..Goal::new(&joins, When::After, gauge.key_mask)
            };
            for tuple in self.hubs(test) {
                let Some(bound) = frame.bind(0, tuple) else { continue };
                self.solve(frame, &goal, goal.start(bound), &mut |search, frame, _| {
                    let key = frame.tuple(&gauge.keys);
                    if !search.memos[number].tallies.contains_key(&key) {
                        search.measure(number, &key, When::After, true)?;
                    }
                    Ok(End::Done)
                })?;
            }
        }
        Ok(())
    }

    /// A tuple from each long list of an atom or a table, as the values of its registers.
    fn hubs(&self, test: &Test) -> Vec<Vec<(u8, u32)>> {
        match *test {
            Test::Pair(view, ends) => {
                let lists = |end: usize| self.store.pairs(view).lists(end == 1);
                (0..2)
                    .flat_map(|end| {
                        lists(end)
                            .hubs()
                            .map(move |(a, b)| vec![(ends[end], a), (ends[1 - end], b)])
                    })
                    .collect()
            }
            Test::Stored(ref stored) => {
                let table = stored.table(self.store);
                let hubs = stored.indexes.iter().flat_map(|index| table.indexes[index.0].1.hubs());
                hubs.map(|(_, slot)| stored.values(table, slot).collect()).collect()
            }
            _ => Vec::new(),
        }
    }
}
