//! Runs the plan's small languages as they are, through the same calls that emitted code makes.

mod automaton;
mod loops;
mod motif;

pub(crate) use automaton::part;
pub(crate) use loops::{list, test};
pub(crate) use motif::motif;
