//! The arguments that are programs. The emitter makes Rust of them, and the interpreter walks them.

use crate::arithmetic::Arithmetic;
use crate::automaton::Parts;
use crate::loops::{Levels, Nest};
use crate::motif::Motif;

/// A program in one of the plan's small languages.
#[derive(Clone, Copy, Debug)]
pub enum Code<'a> {
    Nest(&'a Nest),
    Levels(&'a Levels),
    Motif(&'a Motif),
    Parts(&'a Parts),
    Arithmetic(&'a Arithmetic),
}
