//! What generated loops are made of: relations to look in, and a [`Worker`] to loop with.

mod ball;
mod list;
mod pattern;
mod relations;
mod worker;

pub use list::{List, subset};
pub(crate) use pattern::{Matcher, Pattern};
pub use relations::{Edges, Table};
pub use worker::{Hits, Lightest, Worker};
