//! Follows a plan on a structure.
//!
//! The [`Executor`] knows four things: which step is in demand, which results to keep, how the
//! operators of a stage share a budget, and how work is spread over threads. It knows no operator.

mod answers;
mod budget;
mod cache;
mod executor;
mod options;
mod rows;
mod slow;
mod threads;
mod work;

pub use answers::{Answers, Found, Outcome, Verdict};
pub(crate) use budget::over_budget;
pub use budget::{Decided, Quota, TUPLE, Turn};
pub use cache::Known;
pub use executor::{Executor, Warner};
pub use options::{Options, Settings, Tuning};
pub use rows::{Row, Shown, ShownTable};
pub use threads::Threads;
pub use work::{CoreLayer, Run, Runnable, Subquery, Whole, Work, runnable};
