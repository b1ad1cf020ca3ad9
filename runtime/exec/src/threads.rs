//! Spreads batches of work over threads, which take them in any order.

use std::sync::{Mutex, PoisonError};

use fo_check_base::{Error, ErrorKind, Result, Stop};

/// The threads of one run.
pub struct Threads {
    /// 0 for rayon's current pool.
    wanted: usize,
    pool: Option<rayon_core::ThreadPool>,
    stop: Stop,
}

impl Threads {
    pub(crate) fn start(wanted: usize, stop: &Stop) -> Result<Self> {
        let pool = (wanted > 1).then(|| {
            rayon_core::ThreadPoolBuilder::new().num_threads(wanted).build().map_err(|error| {
                Error::new(ErrorKind::System, format!("cannot start {wanted} threads: {error}"))
            })
        });
        Ok(Self { wanted, pool: pool.transpose()?, stop: stop.clone() })
    }

    /// The number of threads at work.
    pub fn count(&self) -> usize {
        if self.wanted > 0 { self.wanted } else { rayon_core::current_num_threads() }
    }

    /// Does each batch on some thread, and gives the results in order.
    pub fn each<B: Send, T: Send>(
        &self,
        batches: Vec<B>,
        work: &(dyn Fn(B) -> T + Sync),
    ) -> Result<Vec<T>> {
        let one = |batch: B| {
            let result = work(batch);
            self.stop.check().map(|()| result)
        };
        if self.wanted == 1 || batches.len() < 2 {
            return batches.into_iter().map(one).collect();
        }
        let (lanes, mut results) = (self.count().min(batches.len()), Vec::new());
        results.resize_with(batches.len(), || None);
        let waiting = Mutex::new(batches.into_iter().zip(&mut results));
        let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
        self.on_each(lanes, &|| {
            while let Some((batch, result)) = next()
                && result.insert(one(batch)).is_ok()
            {}
        });
        results.into_iter().flatten().collect()
    }

    /// Runs `share` so many times at once.
    fn on_each(&self, lanes: usize, share: &(dyn Fn() + Sync)) {
        let all = || rayon_core::scope(|scope| (0..lanes).for_each(|_| scope.spawn(|_| share())));
        match &self.pool {
            Some(pool) => pool.install(all),
            None => all(),
        }
    }
}
