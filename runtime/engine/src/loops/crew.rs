//! Hands each batch a [`Worker`]. Workers last as long as the run, as their scratch space is as
//! large as the structure.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::exec::Executor;
use fo_check_base::Result;

use super::memo::Memo;
use super::worker::Worker;

#[derive(Default)]
struct Pool {
    /// Each with the number of the crew that it last worked in.
    idle: Mutex<Vec<(u64, Worker)>>,
    crews: AtomicU64,
}

/// The workers of one nest of loops. What they remember is of no use to another nest.
pub struct Crew {
    pool: Arc<Pool>,
    number: u64,
}

impl Crew {
    pub fn new(run: &mut Executor<'_>) -> Self {
        let pool = run.shared::<Pool>();
        Self { number: pool.crews.fetch_add(1, Ordering::Relaxed), pool }
    }

    /// The memory in which one thread may remember results.
    pub(crate) fn thread_bytes(run: &Executor<'_>) -> usize {
        run.settings().table_bytes / 4 / run.threads().count()
    }

    /// Does each batch on some thread, and gives the results in order.
    pub(super) fn in_batches<B: Send, T: Send>(
        &self,
        run: &Executor<'_>,
        batches: Vec<B>,
        work: &(dyn Fn(&mut Worker, B) -> T + Sync),
    ) -> Result<Vec<T>> {
        let (worth, cap) = (run.settings().tuning.costly_search, Self::thread_bytes(run));
        let (stop, idle) =
            (run.stop(), || self.pool.idle.lock().unwrap_or_else(PoisonError::into_inner));
        run.threads().each(batches, &|batch| {
            let spare = idle().pop();
            let (last, mut worker) =
                spare.unwrap_or_else(|| (self.number, Worker::new(stop, Memo::new(worth, cap))));
            if last != self.number {
                worker.memo.clear();
            }
            worker.reset();
            let result = work(&mut worker, batch);
            worker.fuel.settle();
            idle().push((self.number, worker));
            result
        })
    }
}
