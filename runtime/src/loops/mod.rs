//! What generated loops are made of: relations to look in, and a [`Worker`] to loop with.

mod ball;
mod pattern;
mod relations;
mod worker;

pub(crate) use pattern::{Matcher, Pattern};
pub use relations::{Edges, Table, subset};
pub use worker::{Hits, Lightest, Worker};
