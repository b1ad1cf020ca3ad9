//! What nested loops are made of: a [`Worker`] to loop with, and the means to run loops for many
//! elements.

mod ball;
mod bookmarks;
mod crew;
mod listing;
mod memo;
mod nearby;
mod sweep;
mod worker;

pub use crew::Crew;
pub use listing::{Collector, Lister, Listing};
pub use nearby::Nearby;
pub use sweep::{Sweep, WordTest, by_word, filter};
pub(crate) use worker::REPORT;
pub use worker::{Hits, Lightest, Worker, same, subset};
