//! Spreads a list of jobs over threads that live no longer than the call.

use std::sync::{Mutex, OnceLock, PoisonError};

/// The number of threads that `wanted` means: 0 is one for each core.
pub fn threads(wanted: usize) -> usize {
    // Asking reads several files.
    static CORES: OnceLock<usize> = OnceLock::new();
    match wanted {
        0 => *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from)),
        _ => wanted,
    }
}

/// Does each job, and gives the results in order. Each thread has scratch space of its own. If the
/// system refuses a thread, the others do its share.
pub fn each<J: Send, S: Default, T: Send>(
    threads: usize,
    jobs: Vec<J>,
    work: impl Fn(&mut S, J) -> T + Sync,
) -> Vec<T> {
    each_beside(|| {}, threads, jobs, work)
}

/// The same, but the calling thread does `own` before it joins in.
pub fn each_beside<J: Send, S: Default, T: Send>(
    mut own: impl FnMut(),
    threads: usize,
    jobs: Vec<J>,
    work: impl Fn(&mut S, J) -> T + Sync,
) -> Vec<T> {
    let helpers = threads.min(jobs.len()).saturating_sub(1);
    let mut done = Vec::from_iter(jobs.iter().map(|_| None));
    let waiting = Mutex::new(jobs.into_iter().zip(&mut done));
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
    let share = || {
        let mut scratch = S::default();
        while let Some((job, result)) = next() {
            *result = Some(work(&mut scratch, job));
        }
    };
    together(helpers, &mut own, &share);
    drop(waiting);
    done.into_iter().flatten().collect()
}

/// Runs `share` on the helpers, and on this thread after `own`. It is not generic, so a program has one copy of it.
pub fn together(helpers: usize, own: &mut dyn FnMut(), share: &(dyn Fn() + Sync)) {
    if helpers == 0 {
        own();
        return share();
    }
    std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().spawn_scoped(scope, share).ok();
        let helpers = Vec::from_iter((0..helpers).filter_map(start));
        own();
        share();
        for helper in helpers {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
}

/// Does the jobs, so many at a time, and delivers their results in order. Each wave is delivered while the next runs.
pub fn in_waves<J: Send + Clone, T: Send, E: Send>(
    (threads, wave): (usize, usize),
    jobs: &[J],
    work: impl Fn(J) -> Result<T, E> + Sync,
    mut deliver: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let mut waiting: Vec<Result<T, E>> = Vec::new();
    for wave in jobs.chunks(wave).chain([&[][..]]) {
        let mut done = Ok(());
        let hand_over = || done = waiting.drain(..).try_for_each(|result| deliver(result?));
        waiting = each_beside(hand_over, threads, wave.to_vec(), |(): &mut (), job| work(job));
        done?;
    }
    Ok(())
}

/// `values[i]` for each `i` of `order`.
pub fn gather<T: Copy + Default + Send + Sync>(
    threads: usize,
    values: &[T],
    order: &[u32],
) -> Vec<T> {
    let mut gathered = vec![T::default(); order.len()];
    zipped(threads, &mut gathered, order, |part, order| {
        part.iter_mut().zip(order).for_each(|(item, &at)| *item = values[at as usize]);
    });
    gathered
}

/// What `work` makes of each part of `items`, one for each of them.
pub fn mapped<A: Sync, T: Copy + Default + Send>(
    threads: usize,
    items: &[A],
    work: impl Fn(&[A]) -> Vec<T> + Sync,
) -> Vec<T> {
    const CACHED: usize = 1 << 12;
    if items.len() <= CACHED {
        return work(items);
    }
    let mut all = vec![T::default(); items.len()];
    zipped(threads, &mut all, items, |all, items| {
        all.chunks_mut(CACHED)
            .zip(items.chunks(CACHED))
            .for_each(|(own, items)| own.copy_from_slice(&work(items)));
    });
    all
}

/// Works on each part of `items`, with the same part of `others`.
pub fn zipped<A: Send, B: Sync, T: Send>(
    threads: usize,
    items: &mut [A],
    others: &[B],
    work: impl Fn(&mut [A], &[B]) -> T + Sync,
) -> Vec<T> {
    const PART: usize = 1 << 16;
    if items.len() <= PART {
        return vec![work(items, others)];
    }
    let parts = items.chunks_mut(PART).zip(others.chunks(PART)).collect();
    each(threads, parts, |(): &mut (), (items, others)| work(items, others))
}
