//! A formula as a tree automaton: the runtime's parts, nested.

use fo_check_runtime::support::{Link, Literal};
use indexmap::{IndexMap, IndexSet};

/// The runtime's `Automaton`. Its lists hold positions in the stage's [`Inputs`](super::Inputs),
/// all of whose cores it uses; its parts hold positions in its lists.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    pub parts: Part,
    pub marks: IndexSet<Mark>,
    pub edges: IndexSet<usize>,
    pub tables: IndexSet<usize>,
    /// Each graph, with the longest distance that matters in it.
    pub distances: IndexMap<usize, u32>,
    pub links: Vec<Link>,
    pub radius: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    In(usize),
    Within(u32),
}

/// Variables are numbered by depth, the stage's own being 0.
#[derive(Clone, Debug, Default)]
pub enum Part {
    #[default]
    Always,
    Not(Box<Part>),
    Both(Box<[Part; 2]>),
    Block {
        count: u32,
        bound: Vec<u8>,
        literals: Vec<Literal>,
        rest: Box<Part>,
    },
    Row {
        table: usize,
        variables: Vec<u8>,
    },
    Distance {
        graph: usize,
        ends: [u8; 2],
        radius: u32,
    },
}
