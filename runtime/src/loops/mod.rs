//! What generated loops are made of: relations to look in, and a [`Worker`] to loop with.

mod ball;
mod core;
mod list;
mod relations;
mod worker;

pub use self::core::Core;
pub use list::{List, subset};
pub use relations::{Edges, Table};
pub use worker::{Hits, Lightest, Worker};
