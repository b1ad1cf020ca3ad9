//! Spreads batches of work over threads, which take them in any order.

use fo_check_base::{Error, ErrorKind, Result, Stop};
use rayon::prelude::*;

/// The threads of one run.
pub struct Threads {
    /// 0 for rayon's current pool.
    wanted: usize,
    pool: Option<rayon::ThreadPool>,
    stop: Stop,
}

impl Threads {
    pub(crate) fn start(wanted: usize, stop: &Stop) -> Result<Self> {
        let pool = (wanted > 1).then(|| {
            rayon::ThreadPoolBuilder::new().num_threads(wanted).build().map_err(|error| {
                Error::new(ErrorKind::System, format!("cannot start {wanted} threads: {error}"))
            })
        });
        Ok(Self { wanted, pool: pool.transpose()?, stop: stop.clone() })
    }

    /// The number of threads at work.
    pub fn count(&self) -> usize {
        if self.wanted > 0 { self.wanted } else { rayon::current_num_threads() }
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
        let all = || batches.into_par_iter().with_max_len(1).map(one).collect();
        match &self.pool {
            Some(pool) => pool.install(all),
            None => all(),
        }
    }
}
