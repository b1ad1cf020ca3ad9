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
        let (store, maintained_views, reserve) =
            (self.store, self.maintained_views, self.tuning.reserve);
        let pinned = Vec::from_iter(
            (0..store.symbols.span() as u32).filter(|&it| store.symbols.is_pinned(it)),
        );
        let whole = FUEL * store.size() as u64;
        let mut shared = whole;
        for (number, maintained) in
            maintained_views.iter().enumerate().filter(|it| !it.1.deltas.is_empty())
        {
            // A plain count takes one pass, so only the others need share their fuel.
            self.fuel = reserve + if maintained.is_counted { whole } else { shared };
            let _ = match maintained.keys[..] {
                [] => self.measure(number, &[], When::After, true).map(drop),
                _ if maintained.is_counted => self.count_hubs(number),
                _ => Ok(()),
            };
            if maintained.is_listed {
                let _ = self.complete(number, true);
            }
            // A fresh check knows nothing of the symbols that are no elements.
            if maintained.sorts == [None] && self.memos[number].may_be.is_some() {
                let _ = self.within(reserve, |search| {
                    pinned
                        .iter()
                        .try_for_each(|&it| search.read(number, &[it], When::After).map(drop))
                });
            }
            shared = if maintained.is_counted { shared } else { shared.min(self.fuel) };
        }
    }

    /// Makes the tallies for a maintained view's hubs. It follows the delta queries from one tuple of each long list.
    fn count_hubs(&mut self, number: usize) -> Halting<()> {
        let (maintained, frame) = (&self.maintained_views[number], &mut Frame::default());
        for delta in &maintained.deltas {
            let Start::Changes(test) = &delta.start else { continue };
            // The tuple need not pass the tests to show the way to its hub.
            let joins = delta
                .literals
                .iter()
                .filter(|it| it.holds && matches!(*it.test, Test::Same(_) | Test::Stored(_)));
            let joins = Vec::from_iter(joins.cloned());
            let goal = Goal {
                longest: self.tuning.short_list,
                ..Goal::new(&joins, When::After, maintained.key_mask)
            };
            for tuple in self.hubs(test) {
                let Some(bound) = frame.bind(0, tuple) else { continue };
                self.solve(frame, &goal, goal.start(bound), &mut |search, frame, _| {
                    let key = frame.tuple(&maintained.keys);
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
