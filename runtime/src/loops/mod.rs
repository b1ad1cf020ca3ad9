//! What generated loops are made of: relations to look in, and a [`Worker`] to loop with.

mod ball;
mod relations;
mod worker;

pub use relations::{Edges, Table, subset};
pub use worker::{Hits, Lightest, Worker};
