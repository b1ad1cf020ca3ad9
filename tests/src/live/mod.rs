//! The differential test for live checking: rules are kept up to date through many edits, and compared with a
//! fresh check of a plain copy of the data.

mod copy;
pub mod large;
pub mod random;
mod session;

pub use copy::{Copy, Edit};
pub use session::{Session, Tally};
