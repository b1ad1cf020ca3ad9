//! Spreads batches of work over threads, which take them in any order.

use std::sync::{Mutex, PoisonError};

use fo_check_base::{Result, Stop};

use pool::Pool;

/// The threads of one run.
pub struct Threads {
    /// 0 for as many as the pool has.
    wanted: usize,
    pool: Pool,
    stop: Stop,
}

impl Threads {
    pub(crate) fn start(wanted: usize, stop: &Stop) -> Result<Self> {
        Ok(Self { wanted, pool: Pool::new(wanted)?, stop: stop.clone() })
    }

    /// The number of threads at work.
    pub fn count(&self) -> usize {
        if self.wanted > 0 { self.wanted } else { Pool::usual() }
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
        let (workers, mut results) = (self.count().min(batches.len()), Vec::new());
        results.resize_with(batches.len(), || None);
        let waiting = Mutex::new(batches.into_iter().zip(&mut results));
        let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
        self.pool.on_each(workers, &|| {
            while let Some((batch, result)) = next()
                && result.insert(one(batch)).is_ok()
            {}
        });
        results.into_iter().flatten().collect()
    }
}

#[cfg(feature = "rayon")]
mod pool {
    use fo_check_base::{Error, ErrorKind, Result};

    /// One of its own, or else rayon's current pool.
    pub struct Pool(Option<rayon_core::ThreadPool>);

    impl Pool {
        pub fn new(wanted: usize) -> Result<Self> {
            let own = (wanted > 1)
                .then(|| rayon_core::ThreadPoolBuilder::new().num_threads(wanted).build());
            own.transpose().map(Self).map_err(|error| {
                Error::new(ErrorKind::System, format!("cannot start {wanted} threads: {error}"))
            })
        }

        pub fn usual() -> usize {
            rayon_core::current_num_threads()
        }

        /// Runs `share` so many times at once.
        pub fn on_each(&self, workers: usize, share: &(dyn Fn() + Sync)) {
            let all =
                || rayon_core::scope(|scope| (0..workers).for_each(|_| scope.spawn(|_| share())));
            match &self.0 {
                Some(pool) => pool.install(all),
                None => all(),
            }
        }
    }
}

#[cfg(not(feature = "rayon"))]
mod pool {
    use fo_check_base::{Result, parallel};

    /// It keeps no threads.
    pub struct Pool;

    impl Pool {
        pub fn new(_: usize) -> Result<Self> {
            Ok(Self)
        }

        pub fn usual() -> usize {
            parallel::threads(0)
        }

        /// Runs `share` up to so many times at once. The caller does the part of a thread that cannot start.
        pub fn on_each(&self, workers: usize, share: &(dyn Fn() + Sync)) {
            parallel::together(workers.saturating_sub(1), &mut || {}, share);
        }
    }
}
