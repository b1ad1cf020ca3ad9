//! One store with the rules that are kept up to date on it.
//!
//! A batch is first [tried](World::try_batch), which changes nothing for good. It is then kept or taken back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fo_check_base::memory::Headroom;
use fo_check_base::{Result, Stop, memory};
use fo_check_data::{Needs, Structure};
use fo_check_exec::{Known, Options, Outcome, Rule};

use crate::afresh::{self, Asked, Found};
use crate::batch::Batch;
use crate::formula::Gauge;
use crate::kept::{Change, Kept};
use crate::link::Linker;
use crate::memo::Memo;
use crate::search::{Halting, Scratch, Search};
use crate::status::Status;
use crate::store::{Numbering, Store, When};

/// A step of a search takes about as long as reading two rows from a file. So with this much fuel for each row,
/// a batch that fails has spent less than a fresh check does.
const ROWS_PER_STEP: usize = 4;

/// A rule whose fresh check is slow earns more fuel, for each second of that.
const STEPS_PER_SECOND: f64 = 5e6;

/// The fuel for each row, to work out at the start what edits will ask for.
const WARMING: u64 = 16;

/// A store that has never been larger than this is not worth compacting.
const SMALL: usize = 4096;

pub(crate) struct World {
    pub store: Store,
    pub rules: Vec<Kept>,
    gauges: Vec<Gauge>,
    memos: Vec<Memo>,
    /// For a gauge that is a query's root, that rule.
    owners: Vec<Option<usize>>,
    scratch: Scratch,
    /// The largest size since the store was made.
    peak: usize,
    headroom: Headroom,
}

/// What a batch would do.
pub(crate) struct Tried {
    changes: Vec<Change>,
    /// What a fresh check has found out about some gauges, and the symbol of each of its elements.
    known: (Vec<(usize, Known)>, Vec<u32>),
}

pub(crate) type Outcomes<'s> = Vec<(Outcome<'s>, Duration)>;

impl World {
    /// Starts from the structure that the rules fit, and gives what they find there too.
    pub fn new<'s>(
        rules: &[&dyn Rule],
        data: &'s Structure,
        options: &Options,
        listener: Option<fn(&str)>,
    ) -> Result<(Self, Outcomes<'s>)> {
        let mentions = Vec::from_iter(rules.iter().flat_map(|rule| rule.mentions()));
        let mut world =
            Self::linked(Store::of(data, &mentions)?, rules.iter().map(|rule| rule.detached()))?;
        let all = Vec::from_iter(0..rules.len());
        let run = afresh::run(&world.asked(&all), data, options, listener)?;
        let mut tried = Tried {
            changes: all.iter().map(|_| Change::None).collect(),
            known: Default::default(),
        };
        world.take_in(
            &mut tried,
            &all,
            (&run.outcomes, run.known),
            world.store.first_numbering(data),
            true,
        )?;
        world.begin(tried, options);
        Ok((world, run.outcomes))
    }

    fn linked(
        mut store: Store,
        rules: impl Iterator<Item = Arc<dyn Rule + Send + Sync>>,
    ) -> Result<Self> {
        let mut linker = Linker::new(&mut store);
        let rules = rules.map(|rule| Kept::new(rule, &mut linker)).collect::<Result<Vec<_>>>()?;
        let (gauges, mut owners) = (linker.gauges, Vec::new());
        store.settle(&mut |_, _| {});
        let mut memos = Vec::from_iter(gauges.iter().map(|gauge| Memo::new(gauge, &store)));
        owners.resize(gauges.len(), None);
        for (number, root) in rules
            .iter()
            .enumerate()
            .filter(|it| it.1.rule.is_query())
            .filter_map(|(at, it)| Some((at, it.root()?)))
        {
            (owners[root], memos[root].may_be) = (Some(number), None);
        }
        let (scratch, headroom) = Default::default();
        Ok(Self { peak: store.size(), store, rules, gauges, memos, owners, scratch, headroom })
    }

    /// Keeps the first results. Then works out the totals, the sentences and the hubs, so that no edit has to.
    fn begin(&mut self, tried: Tried, options: &Options) {
        self.keep(tried);
        let settings = options.settings();
        let (stop, fuel) = (
            Stop::new(settings.timeout, settings.cancel.clone()),
            settings.tuning.reserve + WARMING * self.store.size() as u64,
        );
        let mut search = Search::new(
            &self.store,
            &self.gauges,
            &mut self.memos,
            &mut self.scratch,
            (&settings.tuning, &stop),
        );
        let (pinned, mut shared) = (
            Vec::from_iter(
                (0..self.store.symbols.span() as u32)
                    .filter(|&it| self.store.symbols.is_pinned(it)),
            ),
            fuel,
        );
        for (number, gauge) in self.gauges.iter().enumerate().filter(|it| !it.1.ways.is_empty()) {
            search.fuel = if gauge.is_counted { fuel } else { shared + settings.tuning.reserve };
            let _ = match gauge.sorts[..] {
                [] => search.measure(number, &[], When::After, true).map(drop),
                _ if gauge.is_counted => search.count_hubs(number),
                _ => Ok(()),
            };
            if gauge.is_listed {
                let _ = search.complete(number, true);
            }
            if gauge.sorts == [None] && search.memos[number].may_be.is_some() {
                let _ = search.within(settings.tuning.reserve, |search| {
                    pinned
                        .iter()
                        .try_for_each(|&it| search.read(number, &[it], When::After).map(drop))
                });
            }
            shared = if gauge.is_counted { shared } else { shared.min(search.fuel) };
        }
    }

    fn asked(&self, chosen: &[usize]) -> Vec<Asked<'_>> {
        chosen
            .iter()
            .map(|&it| Asked { rule: &*self.rules[it].rule, stages: &self.rules[it].stages })
            .collect()
    }

    /// After an error too, the batch must be [taken back](World::take_back).
    pub fn try_batch(&mut self, batch: &Batch, options: &Options, stop: &Stop) -> Result<Tried> {
        let start = Instant::now();
        if !batch.insertions.is_empty() && !self.headroom.allows(4 * self.store.size()) {
            self.headroom = Headroom::default();
            return Err(memory::exhausted());
        }
        self.store.edit(batch)?;
        for (gauge, memo) in
            self.gauges.iter().zip(&mut self.memos).filter(|_| !self.store.born.is_empty())
        {
            for &(_, number) in self.store.born.iter().filter(|it| gauge.sorts == [it.0]) {
                memo.learn(&[number], None);
            }
        }
        let mut tried = Tried { changes: self.follow(options, stop), known: Default::default() };
        stop.check()?;
        let failed = Vec::from_iter(
            (0..self.rules.len()).filter(|&it| matches!(tried.changes[it], Change::Unknown)),
        );
        if !failed.is_empty() {
            let left = options.settings().timeout.map(|it| it.saturating_sub(start.elapsed()));
            let checked = self.check_afresh(
                &mut tried,
                &failed,
                &left.into_iter().fold(options.clone(), Options::timeout),
                stop,
                false,
            );
            stop.check().and(checked)?;
        }
        Ok(tried)
    }

    /// Brings each gauge and then each rule up to date, as far as the fuel goes.
    fn follow(&mut self, options: &Options, stop: &Stop) -> Vec<Change> {
        let tuning = &options.settings().tuning;
        let slowest = self.rules.iter().map(|it| it.time).max().unwrap_or_default();
        let mut shared = (self.store.size() / ROWS_PER_STEP) as u64
            + (slowest.as_secs_f64() * STEPS_PER_SECOND) as u64;
        let mut search = Search::new(
            &self.store,
            &self.gauges,
            &mut self.memos,
            &mut self.scratch,
            (tuning, stop),
        );
        let mut fuelled =
            |search: &mut Search<'_>, work: &mut dyn FnMut(&mut Search<'_>) -> Halting<Change>| {
                search.fuel = shared + tuning.reserve;
                let done = work(search);
                shared = shared.min(search.fuel);
                done
            };
        for (number, gauge) in self.gauges.iter().enumerate() {
            if gauge.ways.iter().any(|way| search.is_stirred(way)) {
                let answers = self.owners[number].map(|it| &self.rules[it].answers);
                if fuelled(&mut search, &mut |search| {
                    search.find_suspects(number, answers).map(|()| Change::None)
                })
                .is_err()
                {
                    search.memos[number].lose(gauge, &self.store);
                } else if gauge.is_listed {
                    let _ = search.within(tuning.reserve, |search| search.complete(number, false));
                }
            }
        }
        self.rules
            .iter()
            .map(|rule| {
                fuelled(&mut search, &mut |search| rule.follow(search)).unwrap_or(Change::Unknown)
            })
            .collect()
    }

    fn check_afresh(
        &mut self,
        tried: &mut Tried,
        chosen: &[usize],
        options: &Options,
        stop: &Stop,
        is_first: bool,
    ) -> Result<()> {
        let (mut needs, mut wanted) = (Needs::default(), vec![false; self.store.relations.len()]);
        for kept in chosen.iter().map(|&it| &self.rules[it]) {
            kept.rule.add_needs(&mut needs);
            kept.reads.iter().for_each(|&relation| wanted[relation] = true);
        }
        let (data, numbering) = self.store.copy(&needs, &wanted, stop)?;
        let run = afresh::run(&self.asked(chosen), &data, options, None)?;
        self.take_in(tried, chosen, (&run.outcomes, run.known), numbering, is_first)
    }

    fn take_in(
        &mut self,
        tried: &mut Tried,
        chosen: &[usize],
        (outcomes, known): (&Outcomes<'_>, Vec<(usize, Known)>),
        numbering: Numbering,
        is_first: bool,
    ) -> Result<()> {
        for (&number, (outcome, time)) in chosen.iter().zip(outcomes) {
            let (kept, found) =
                (&mut self.rules[number], Found::of(outcome, &self.store, &numbering)?);
            (tried.changes[number], kept.time) = (kept.compare(found, is_first), *time);
        }
        tried.known = (known, numbering.symbols);
        Ok(())
    }

    /// Tells how a rule stands after a batch that will be kept, while all that it names is still there.
    pub fn report(&self, tried: &Tried, rule: usize, limit: usize, status: &mut Status) {
        self.rules[rule].report(&tried.changes[rule], &self.store, limit, status);
    }

    pub fn keep(&mut self, Tried { changes, known: (known, symbols) }: Tried) {
        self.settle(true);
        for (kept, change) in self.rules.iter_mut().zip(changes) {
            kept.keep(change);
            if let Some((root, holds)) = kept.root().zip(kept.verdict) {
                self.memos[root].learn(&[], Some(holds));
            }
        }
        for (gauge, known) in known {
            for (element, &symbol) in (0..).zip(&symbols) {
                if let Some(holds) = known.verdict(element, symbols.len()) {
                    self.memos[gauge].learn(&[symbol], Some(holds));
                }
            }
        }
    }

    pub fn take_back(&mut self) {
        self.store.take_back();
        self.settle(false);
    }

    fn settle(&mut self, is_kept: bool) {
        for (gauge, memo) in self.gauges.iter().zip(&mut self.memos).filter(|it| it.1.has_changed())
        {
            memo.settle(gauge, is_kept);
        }
        self.store.settle(&mut |sort, number| {
            self.gauges
                .iter()
                .zip(&mut self.memos)
                .filter(|it| !it.1.tallies.is_empty())
                .for_each(|(gauge, memo)| memo.free(gauge, sort, number));
        });
    }

    /// Moves to a new store once the data has shrunk to a quarter. Nothing is lost if that fails.
    pub fn compact(&mut self, options: &Options, stop: &Stop) -> bool {
        let size = self.store.size();
        self.peak = self.peak.max(size);
        if self.peak < SMALL.max(4 * size) {
            return false;
        }
        self.peak = size;
        let smaller = || {
            let mut world = Self::linked(
                self.store.compacted()?,
                self.rules.iter().map(|it| Arc::clone(&it.rule)),
            )?;
            let all = Vec::from_iter(0..self.rules.len());
            let mut tried = Tried {
                changes: all.iter().map(|_| Change::None).collect(),
                known: Default::default(),
            };
            world.check_afresh(&mut tried, &all, options, stop, true)?;
            world.begin(tried, options);
            Result::Ok(world)
        };
        smaller().map(|world| *self = world).is_ok()
    }
}
