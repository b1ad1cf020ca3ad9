//! The join in an order of variables that the compiler has fixed, as nested loops.
//!
//! For each variable, the shortest of its lists proposes and the other atoms test. A [`Worker`] has those loops,
//! and a [`Sweep`] or a [`Lister`] runs them for many elements.

mod ball;
mod bookmarks;
mod crew;
mod inputs;
mod listing;
mod memo;
mod nearby;
mod sweep;
mod worker;

pub use crew::Crew;
pub use inputs::{Inputs, Question};
pub use listing::{Collector, Lister, Listing};
pub use nearby::Nearby;
pub use sweep::{Sweep, WordTest, by_word, filter};
pub(crate) use worker::REPORT;
pub use worker::{Hits, Lightest, Worker, same, subset};
