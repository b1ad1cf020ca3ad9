//! Runs planned loops and automata as they are, through the same calls that emitted code makes.

mod automaton;
mod loops;

pub use automaton::assembled;
pub(crate) use loops::{list, test};
