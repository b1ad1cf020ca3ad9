//! What generated loops are made of: relations to look in, and a [`Worker`] to loop with.

mod ball;
mod core;
mod list;
mod memo;
mod relations;
mod table;
mod worker;

pub use self::core::Core;
pub use list::{List, subset};
pub(crate) use memo::Memo;
pub use relations::Edges;
pub use table::{Index, Table};
pub use worker::{Hits, Lightest, Worker};
