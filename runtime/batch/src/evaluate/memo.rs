//! Works a fold or a predicate out once for all the assignments that agree on what it reads.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use fo_check_base::{Frame, Result};
use fo_check_engine::Executor;
use fo_check_plan::batch::{Branch, Candidates, Fold};
use fo_check_plan::{Atom, Term};
use fo_check_values::{Cells, Value};
use rustc_hash::FxHashMap;

use super::{Evaluator, fuel_of};

/// A candidate takes about so many passes of terms and tests.
const PASSES: u64 = 16;

/// A predicate remembers its verdicts for so many batches of cells.
const VERDICTS: usize = 32;

type Key = [i64; Fold::KEYS];

/// The costly results of a step's folds, by the fold's address.
pub(super) struct Memo {
    known: Mutex<FxHashMap<usize, FxHashMap<Key, Value>>>,
    /// For an atom, by its address, some cells as they are stored, each with the verdict as a further bit.
    verdicts: Mutex<FxHashMap<usize, Arc<[AtomicI64]>>>,
    /// The candidates from which on a result is kept, and the most results of one fold.
    worth: u64,
    room: usize,
}

impl Memo {
    pub fn new(run: &Executor<'_>) -> Self {
        let room = run.settings().table_bytes / 16 / size_of::<(Key, Value)>();
        let (known, verdicts) = Default::default();
        Self { known, verdicts, worth: run.settings().tuning.costly_search, room }
    }
}

impl Evaluator<'_> {
    /// Whether it is worth looking for assignments that agree. Rows with small groups are not compared for that.
    pub(super) fn may_recur(&self, fold: &Fold) -> bool {
        let is_large = |branch: &Branch| match &branch.candidates {
            Candidates::Found(probe) => {
                self.get(probe.join_index).widest() as u64 > self.loaded.memo.worth
            }
            candidates => !matches!(candidates, Candidates::One(_)),
        };
        let by_cells =
            fold.depends_on.iter().any(|term| matches!(term, Term::Cell(..) | Term::Known(..)));
        if by_cells { fold.branches.iter().any(is_large) } else { !fold.depends_on.is_empty() }
    }

    /// Whether the texts of some cells pass an atom's test, unless the column is too short to gain from a memory.
    pub(super) fn verdicts(
        &self,
        atom: &Atom,
        cells: &Cells,
        rows: &[u32],
        test: impl Fn(&str) -> bool,
    ) -> Option<Vec<bool>> {
        let len = Some((VERDICTS * self.loaded.batch).next_power_of_two())
            .filter(|&it| it < cells.len())?;
        let known = {
            let mut all = self.loaded.memo.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
            // No place starts with a cell that belongs there.
            let new = || (0..len as i64).map(|at| AtomicI64::new(!at << 1)).collect();
            Arc::clone(all.entry(std::ptr::from_ref(atom).addr()).or_insert_with(new))
        };
        let spare = &mut String::new();
        let one = |&row: &u32| {
            let raw = cells.raw(row);
            let place = &known[raw as usize & (len - 1)];
            let held = place.load(Relaxed);
            if held >> 1 == raw {
                return held & 1 == 1;
            }
            let holds = test(cells.text(row, spare));
            if raw << 1 >> 1 == raw {
                place.store(raw << 1 | i64::from(holds), Relaxed);
            }
            holds
        };
        Some(rows.iter().map(one).collect())
    }

    /// What `work` gives for each assignment. It is asked only about one of those that agree.
    pub(super) fn once_each(
        &self,
        fold: &Fold,
        frame: &Frame,
        work: &dyn Fn(&Frame) -> Result<Vec<Value>>,
    ) -> Result<Vec<Value>> {
        let (keys, Memo { known, worth, room, .. }) =
            (self.keys(&fold.depends_on, frame)?, &self.loaded.memo);
        let (address, known) = (std::ptr::from_ref(fold).addr(), || {
            known.lock().unwrap_or_else(PoisonError::into_inner)
        });
        let mut numbers = FxHashMap::with_capacity_and_hasher(frame.len, Default::default());
        let mut firsts = Vec::new();
        let number = |(key, at): (&Key, u32)| {
            *numbers.entry(*key).or_insert_with(|| {
                firsts.push(at);
                firsts.len() - 1
            })
        };
        let which = Vec::from_iter(keys.iter().zip(0..).map(number));
        let mut results = match known().get(&address) {
            Some(own) => firsts.iter().map(|&at| own.get(&keys[at as usize]).cloned()).collect(),
            None => vec![None; firsts.len()],
        };
        let mut open = firsts;
        let mut is_open = results.iter().map(Option::is_none);
        open.retain(|_| is_open.next() == Some(true));
        let (found, fuel) = fuel_of(|| work(&frame.pick(&open)));
        let found = found?;
        if fuel > PASSES * worth * open.len() as u64 {
            let mut known = known();
            let own = known.entry(address).or_default();
            if own.len() > *room {
                own.clear();
            }
            own.extend(open.iter().map(|&at| keys[at as usize]).zip(found.iter().cloned()));
        }
        results
            .iter_mut()
            .filter(|it| it.is_none())
            .zip(found)
            .for_each(|(result, it)| *result = Some(it));
        Ok(which.into_iter().map(|number| results[number].clone().unwrap_or_default()).collect())
    }

    fn keys(&self, terms: &[Term], frame: &Frame) -> Result<Vec<Key>> {
        let mut keys = vec![Key::default(); frame.len];
        for (place, term) in terms.iter().enumerate() {
            let numbers = match *term {
                Term::Cell(row, column) => self.get(column).keys(frame.column(row), 1),
                _ => self
                    .values(term, frame)?
                    .fixed()
                    .expect("a place is a whole number")
                    .numbers
                    .clone(),
            };
            keys.iter_mut().zip(numbers).for_each(|(key, number)| key[place] = number);
        }
        Ok(keys)
    }
}
