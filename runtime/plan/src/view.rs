//! How a rule refers to the data. An atom with constants, repeated variables, ignored positions
//! or named columns is a *view*: a relation of smaller arity, built once.

use crate::id::Id;
use crate::kind::{Choice, Index};
use crate::reader::Reader;
use crate::tree::{Field, Tree, record, variants};

/// An element that a rule names.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    /// The element of this name, if there is one.
    Named(String),
    /// The element that a witness has chosen under this number. In a plan, that is the number of
    /// the step that chooses it.
    Pinned(u32),
}

impl Field for Constant {
    fn tree(&self) -> Tree<'_> {
        match self {
            Self::Named(name) => name.tree(),
            Self::Pinned(choice) => Tree::Step(Id::<Choice>::new(*choice).id()),
        }
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        String::read(reader).map(Self::Named).or_else(|| Id::read(reader).map(Self::chosen))
    }
}

impl Default for Constant {
    fn default() -> Self {
        Self::named("")
    }
}

impl Constant {
    /// The element of this name.
    pub fn named(name: &str) -> Self {
        Self::Named(name.into())
    }

    /// The element that this step chooses.
    pub fn chosen(choice: Id<Choice>) -> Self {
        Self::Pinned(choice.number())
    }
}

variants! {
    /// What one position of an atom asks of a tuple.
    #[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub enum Cell {
        /// Any element, which goes into this column of the view.
        Column(column: usize),
        /// Just this element.
        Is(constant: Constant),
        /// Any element, but no empty cell.
        Filled,
        /// Anything, even an empty cell.
        Ignored,
    }
}

record! {
    /// One atom: a relation, and what its positions or named columns must hold.
    #[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub struct Pattern {
        pub relation: String,
        /// The name of each cell's column; empty if the cells are positional.
        pub names: Vec<String>,
        pub cells: Vec<Cell>,
        /// Whether the data may lack the relation, and the named columns that it may lack.
        pub optional: (bool, Vec<String>),
        /// A relation that the rules derive, which the data does not have. Before planning it is numbered
        /// among those alone.
        pub derived: Option<Id<Index>>,
    }
}

impl Pattern {
    /// An atom with a cell for each position.
    pub fn new(relation: &str, cells: &[Cell]) -> Self {
        Self { relation: relation.into(), cells: cells.into(), ..Self::default() }
    }

    /// An atom over the tuples of a step.
    pub fn derived(relation: &str, step: Id<Index>, cells: &[Cell]) -> Self {
        Self { derived: Some(step), ..Self::new(relation, cells) }
    }

    /// An atom over some named columns.
    pub fn named(relation: &str, names: &[&str], cells: &[Cell]) -> Self {
        Self {
            names: names.iter().map(|&name| name.into()).collect(),
            ..Self::new(relation, cells)
        }
    }

    /// One named column.
    pub fn column(relation: &str, name: &str) -> Self {
        Self::named(relation, &[name], &[Cell::Column(0)])
    }

    /// The same, where the data may lack the relation, or some of the columns.
    pub fn optional(pattern: Self, relation: bool, columns: &[&str]) -> Self {
        Self { optional: (relation, columns.iter().map(|&name| name.into()).collect()), ..pattern }
    }
}

record! {
    /// The union of some patterns that each fill the columns `0..arity`.
    #[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub struct View {
        pub arity: usize,
        pub patterns: Vec<Pattern>,
    }
}

impl View {
    /// The tuples that any of the patterns gives.
    pub fn new(arity: usize, patterns: &[Pattern]) -> Self {
        Self { arity, patterns: patterns.into() }
    }
}

/// A source of edges for a Gaifman graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Link {
    /// Every relation of the structure.
    All,
    /// One relation, with all its columns.
    Relation(String),
    /// The same, if the data has it.
    Optional(String),
    View(View),
}

impl Link {
    /// One relation, with all its columns.
    pub fn relation(name: &str) -> Self {
        Self::Relation(name.into())
    }
}
