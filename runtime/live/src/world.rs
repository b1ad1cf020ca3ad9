//! One store with the rules that are kept up to date on it.
//!
//! A batch is first [tried](World::try_batch), which changes nothing for good. It is then kept or taken back.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use fo_check_base::memory::Headroom;
use fo_check_base::{Result, Stop, memory};
use fo_check_data::Rule;
use fo_check_engine::{Known, Options};

use crate::afresh::{self, Findings};
use crate::batch::Batch;
use crate::formula::MaintainedView;
use crate::kept::{Change, Kept};
use crate::link::{Linker, Name};
use crate::memo::Memo;
use crate::search::{Scratch, Search};
use crate::status::Status;
use crate::store::Store;

/// A batch gets one unit of fuel for so many rows and symbols. Spending that takes less time than reading them.
const ROWS_PER_STEP: usize = 16;

/// A rule whose fresh check is slow earns more fuel, for each second of that.
const STEPS_PER_SECOND: f64 = 1e6;

/// A batch that has less fuel than this for each row that it changes goes to a fresh check at once.
const STEPS_PER_EDIT: u64 = 16;

/// A store that has never been larger than this is not worth compacting.
const SMALL: usize = 4096;

pub(crate) struct World {
    pub store: Store,
    pub rules: Vec<Kept>,
    maintained_views: Vec<MaintainedView>,
    memos: Vec<Memo>,
    names: HashMap<Name, usize>,
    /// For a maintained view that is a query's root, that rule.
    owners: Vec<Option<usize>>,
    scratch: Scratch,
    /// The largest size since the store was made.
    peak: usize,
    headroom: Headroom,
}

/// What a batch would do.
pub(crate) struct Tried {
    changes: Vec<Change>,
    afresh: Findings,
}

pub(crate) type Rules = Vec<Arc<dyn Rule + Send + Sync>>;

impl World {
    /// Starts from what a fresh check has found on the store's data.
    pub fn new(mut store: Store, rules: Rules, first: Findings, options: &Options) -> Result<Self> {
        let mut linker = Linker::new(&mut store);
        let rules = rules
            .into_iter()
            .zip(first.found)
            .map(|(rule, found)| Kept::new(rule, found, options, &mut linker));
        let rules = rules.collect::<Result<Vec<_>>>()?;
        let (maintained_views, names) = (linker.maintained_views, linker.known);
        store.settle(&mut |_, _| {});
        let mut memos =
            Vec::from_iter(maintained_views.iter().map(|maintained| Memo::new(maintained, &store)));
        let mut owners = vec![None; maintained_views.len()];
        for (number, rule) in rules.iter().enumerate() {
            if let Some(root) = rule.root().filter(|_| rule.verdict.is_none()) {
                (owners[root], memos[root].may_be) = (Some(number), None);
            }
        }
        let (peak, (scratch, headroom)) = (store.size(), Default::default());
        let mut world =
            Self { store, rules, maintained_views, memos, names, owners, scratch, peak, headroom };
        world.learn(&first.known, &first.symbols);
        let settings = options.settings();
        world.search(options, &Stop::new(settings.timeout, settings.cancel.clone())).0.warm_up();
        Ok(world)
    }

    fn search<'a>(
        &'a mut self,
        options: &'a Options,
        stop: &'a Stop,
    ) -> (Search<'a>, &'a [Kept], &'a [Option<usize>]) {
        let search = Search::new(
            &self.store,
            &self.maintained_views,
            &mut self.memos,
            &mut self.scratch,
            (&options.settings().tuning, stop),
        );
        (search, &self.rules, &self.owners)
    }

    /// After an error too, the batch must be [taken back](World::take_back).
    pub fn try_batch(&mut self, batch: &Batch, options: &Options, stop: &Stop) -> Result<Tried> {
        let start = options.settings().timeout.map(|_| Instant::now());
        if !batch.insertions.is_empty() && !self.headroom.allows(4 * self.store.size()) {
            self.headroom = Headroom::default();
            return Err(memory::exhausted());
        }
        self.store.edit(batch, options.settings().threads)?;
        for &(sort, number) in &self.store.born {
            let memos = self.maintained_views.iter().zip(&mut self.memos);
            memos.filter(|it| it.0.sorts == [sort]).for_each(|it| it.1.learn(&[number], None));
        }
        let mut tried = Tried { changes: self.follow(options, stop), afresh: Findings::default() };
        stop.check()?;
        let failed = Vec::from_iter(
            (0..self.rules.len()).filter(|&it| matches!(tried.changes[it], Change::Unknown)),
        );
        if !failed.is_empty() {
            let rules = Vec::from_iter(failed.iter().map(|&it| &*self.rules[it].rule as &dyn Rule));
            let options =
                start.map_or_else(|| options.clone(), |start| afresh::left(options, start));
            let findings = Findings::on_copy(&rules, &self.store, &options, stop);
            tried.afresh = stop.check().and(findings)?;
            for (number, (found, time)) in failed.into_iter().zip(tried.afresh.found.drain(..)) {
                (tried.changes[number], self.rules[number].time) =
                    (self.rules[number].compare(found), time);
            }
        }
        Ok(tried)
    }

    /// Brings each maintained view and then each rule up to date. All share the fuel, and each has a small reserve of its own.
    fn follow(&mut self, options: &Options, stop: &Stop) -> Vec<Change> {
        let slowest = self.rules.iter().map(|it| it.time).max().unwrap_or_default().as_secs_f64();
        let earned =
            (self.store.size() / ROWS_PER_STEP) as u64 + (slowest * STEPS_PER_SECOND) as u64;
        let mut shared = if options.settings().tuning.shares_fuel { earned } else { 0 };
        let mut reserve = options.settings().tuning.reserve;
        if STEPS_PER_EDIT * self.store.changes() as u64 > shared + reserve {
            (shared, reserve) = (0, 0);
        }
        let (mut search, rules, owners) = self.search(options, stop);
        let maintained_views = search.maintained_views;
        for (number, maintained) in maintained_views.iter().enumerate() {
            if maintained.deltas.iter().any(|delta| search.is_stirred(delta)) {
                search.fuel = shared + reserve;
                if search.find_dirty(number, owners[number].map(|it| &rules[it].answers)).is_err() {
                    search.memos[number].lose(maintained, search.store);
                } else if maintained.is_listed {
                    let _ = search.within(reserve, |search| search.complete(number, false));
                }
                shared = shared.min(search.fuel);
            }
        }
        let follow = |rule: &Kept| {
            search.fuel = shared + reserve;
            let change = rule.follow(&mut search).unwrap_or(Change::Unknown);
            shared = shared.min(search.fuel);
            change
        };
        rules.iter().map(follow).collect()
    }

    /// Tells how a rule stands after a batch that will be kept, while all that it names is still there.
    pub fn report(&self, tried: &Tried, rule: usize, limit: usize, status: &mut Status) {
        self.rules[rule].report(&tried.changes[rule], &self.store, limit, status);
    }

    pub fn keep(&mut self, Tried { changes, afresh }: Tried) {
        self.settle(true);
        self.rules.iter_mut().zip(changes).for_each(|(kept, change)| kept.keep(change));
        self.learn(&afresh.known, &afresh.symbols);
    }

    /// Takes in the verdicts, and what a fresh check has found out about some maintained views.
    fn learn(&mut self, known: &[(Name, Known)], symbols: &[u32]) {
        for (root, holds) in self.rules.iter().filter_map(|it| it.root().zip(it.verdict)) {
            self.memos[root].learn(&[], Some(holds));
        }
        for (maintained, known) in known {
            let verdicts = (0..).zip(symbols).filter_map(|(element, &symbol)| {
                Some((symbol, known.verdict(element, symbols.len())?))
            });
            for (bits, value) in
                self.memos[self.names[maintained]].may_be.iter_mut().flatten().zip([false, true])
            {
                bits.set_all(verdicts.clone().map(|(symbol, holds)| (symbol, holds == value)));
            }
        }
    }

    pub fn take_back(&mut self) {
        self.store.take_back();
        self.settle(false);
    }

    fn settle(&mut self, is_kept: bool) {
        let changed =
            self.maintained_views.iter().zip(&mut self.memos).filter(|it| it.1.has_changed());
        changed.for_each(|(maintained, memo)| memo.settle(maintained, is_kept));
        self.store.settle(&mut |sort, number| {
            let counted = self
                .maintained_views
                .iter()
                .zip(&mut self.memos)
                .filter(|it| !it.1.tallies.is_empty());
            counted.for_each(|(maintained, memo)| memo.free(maintained, sort, number));
        });
    }

    /// Moves to a new store once the data has shrunk to a quarter, and tells whether it did. Nothing is lost if
    /// that fails.
    pub fn compact(&mut self, options: &Options, stop: &Stop) -> bool {
        let size = self.store.size();
        self.peak = self.peak.max(size);
        if self.peak < SMALL.max(4 * size) {
            return false;
        }
        self.peak = size;
        let rules = Rules::from_iter(self.rules.iter().map(|it| Arc::clone(&it.rule)));
        let smaller = self.store.compacted().and_then(|store| {
            let first = Findings::on_copy(
                &Vec::from_iter(rules.iter().map(|it| &**it as &dyn Rule)),
                &store,
                options,
                stop,
            )?;
            Self::new(store, rules, first, options)
        });
        smaller.map(|world| *self = world).is_ok()
    }
}
