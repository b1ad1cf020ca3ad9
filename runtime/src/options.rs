//! How a rule is run. No option changes an answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::cover::Cover;

/// The method that evaluates quantifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Plan {
    /// Loops while they are cheap, and the tree automaton where they are not
    #[default]
    Auto,
    /// Loops only: fastest with small degrees, but with no promise around hubs
    Loops,
    /// The tree automaton on every piece whose width and tables allow it
    Automaton,
    /// The paper's Figure 4 on the Gaifman normal form, for rules compiled in that form
    Textbook,
}

/// Settings for [`Checker::check_with`](crate::Checker::check_with) and
/// [`Query::select_with`](crate::Query::select_with).
///
/// ```
/// use std::time::Duration;
/// use fo_check::{Cover, Options, Plan, Reader, fo_check};
///
/// let options = Options::new().plan(Plan::Automaton).cover(Cover::Peleg(2)).threads(1);
/// let options = options.timeout(Duration::from_secs(60));
///
/// let map = Reader::new().read("E(1,2). E(2,1).")?;
/// assert!(fo_check!("exists x y. E(x,y) & E(y,x)").check_with(&map, &options)?.holds());
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) plan: Plan,
    pub(crate) cover: Option<Cover>,
    pub(crate) threads: usize,
    pub(crate) timeout: Option<Duration>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) table_bytes: usize,
    pub(crate) limit: usize,
    pub(crate) tuning: Tuning,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            plan: Plan::Auto,
            cover: None,
            threads: 0,
            timeout: None,
            cancel: None,
            table_bytes: 1 << 30,
            limit: usize::MAX,
            tuning: Tuning::default(),
        }
    }
}

impl Options {
    /// The `Auto` plan on all cores, with no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    pub fn plan(self, plan: Plan) -> Self {
        Self { plan, ..self }
    }

    /// Fixes how the automaton's pieces are cut. By default a narrow structure is a single piece,
    /// and any other is cut into layers, or by Peleg's method where those are too wide.
    pub fn cover(self, cover: Cover) -> Self {
        Self { cover: Some(cover), ..self }
    }

    /// Sets the number of threads; 0 uses rayon's current pool, by default one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Ends the run with an error of kind [`Stopped`](crate::ErrorKind::Stopped) after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Ends the run with an error of kind [`Stopped`](crate::ErrorKind::Stopped) once the handle
    /// is cancelled.
    pub fn cancel(self, handle: &Cancel) -> Self {
        Self { cancel: Some(handle.clone()), ..self }
    }

    /// Caps an automaton's tables, by default at 1 GiB, and what loops remember at half as much.
    /// Reaching the cap costs time only.
    pub fn table_bytes(self, table_bytes: usize) -> Self {
        Self { table_bytes, ..self }
    }

    /// Keeps only the first answers of a query. All of them are still counted.
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    #[doc(hidden)]
    pub fn tuning(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }
}

/// Stops runs from another thread. Clones share one flag.
///
/// ```
/// use fo_check::{Cancel, ErrorKind, Options, Reader, fo_check};
///
/// let cancel = Cancel::new();
/// let options = Options::new().cancel(&cancel);
/// std::thread::spawn(move || cancel.cancel()).join().unwrap();
///
/// let stopped = fo_check!("exists x. P(x)").check_with(&Reader::new().read("P(a).")?, &options);
/// assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Stopped);
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every run that was given this handle, now or later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Thresholds of the work budget. Tests shrink them, so that small inputs take every path.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The loop steps that each element gets in the first round.
    pub first_allowance: u64,
    /// The loop steps that one element of a piece costs the automaton, table misses aside.
    pub element_cost: u64,
    /// A local stage on a graph with no larger degree runs as plain loops.
    pub small_degree: usize,
    /// What a pattern finds around elements of larger degree is remembered.
    pub hub_degree: usize,
    /// A search that takes this many steps is remembered, if it can recur.
    pub costly_search: u64,
    /// Unfinished elements form a single piece if that is narrower than this.
    pub single_width: usize,
    /// No wider piece is given to the automaton.
    pub widest: usize,
    /// The elements that one thread takes at a time.
    pub batch: usize,
    /// A scattered set with no more candidates is found by branching.
    pub few_candidates: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            first_allowance: 100,
            element_cost: 64,
            small_degree: 12,
            hub_degree: 16,
            costly_search: 16,
            single_width: 6,
            widest: 30,
            batch: 4096,
            few_candidates: 2048,
        }
    }
}
