//! A formula as a tree automaton: generic parts, nested, and the alphabet that they read.

use crate::argument::Argument;
use crate::id::Id;
use crate::kind::{Graph, Pairs, Stage, Table};
use crate::{field, record};

record! {
    /// All that a letter tells about a bag. Parts find each item by its position here.
    pub struct Alphabet {
        /// The properties of single elements.
        pub marks: Vec<Mark>,
        /// The binary relations.
        pub relations: Vec<Id<Pairs>>,
        /// The wider relations.
        pub tables: Vec<Id<Table>>,
        /// The graphs in which distances are measured, each with the longest that matters.
        pub distances: Vec<(Id<Graph>, u32)>,
    }
}

impl Alphabet {
    pub fn position_of_mark(&self, mark: Mark) -> usize {
        self.marks.iter().take_while(|&&other| other != mark).count()
    }

    pub fn position_of_relation(&self, pairs: Id<Pairs>) -> usize {
        self.relations.iter().take_while(|&&other| other != pairs).count()
    }

    pub fn position_of_table(&self, table: Id<Table>) -> usize {
        self.tables.iter().take_while(|&&other| other != table).count()
    }

    pub fn position_of_graph(&self, graph: Id<Graph>) -> usize {
        self.distances.iter().take_while(|other| other.0 != graph).count()
    }
}

/// A property of single elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    In(Id<Stage>),
    /// The element is within this distance of one that is asked about, or of a core.
    Within(u32),
}

field!(Mark, |it| match it {
    Mark::In(stage) => Argument::Call("Mark::In", vec![Argument::Step(stage.id())]),
    Mark::Within(distance) =>
        Argument::Call("Mark::Within", vec![Argument::Number((*distance).into())]),
});

/// A stage's automaton.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    /// The name of the stage's own variable.
    pub variable: String,
    pub root: Part,
}

/// A variable, by the number of others that are bound around it. The stage's own is 0.
pub type Depth = u8;

/// The automaton of one subformula.
#[derive(Clone, Debug, Default)]
pub enum Part {
    #[default]
    Always,
    Not(Box<Part>),
    Both(Box<[Part; 2]>),
    /// At least `count` values of the `bound` variables make the literals and `rest` true.
    Block {
        count: u32,
        bound: Vec<(String, Depth)>,
        literals: Vec<(Atom, bool)>,
        rest: Box<Part>,
    },
    Row {
        table: Id<Table>,
        variables: Vec<Depth>,
    },
    Distance {
        graph: Id<Graph>,
        ends: [Depth; 2],
        radius: u32,
    },
}

/// What a block tests by itself, as it places its variables.
#[derive(Clone, Copy, Debug)]
pub enum Atom {
    Marked { mark: Mark, variable: Depth },
    Edge { pairs: Id<Pairs>, from: Depth, to: Depth },
    Equal(Depth, Depth),
}
