//! A formula as a tree automaton: the alphabet that it reads, and how it is assembled from generic parts.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::formula::{Atom, Block, Formula, Variable};
use crate::id::Id;
use crate::kind::{Graph, Pairs, Stage, Table};
use crate::reader::Reader;
use crate::tree::{Field, Tree, record, variants};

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

variants! {
    /// A property of single elements.
    #[derive(Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Mark {
        In(stage: Id<Stage>),
        /// The element is within this distance of one that is asked about, or of a core.
        Within(distance: u32),
    }
}

impl Mark {
    /// The mark that an atom asks of one variable, if it is of that kind.
    pub fn of(atom: &Atom) -> Option<(Self, Variable)> {
        match *atom {
            Atom::In(stage, variable) => Some((Self::In(stage), variable)),
            Atom::Inside(distance, variable) => Some((Self::Within(distance), variable)),
            _ => None,
        }
    }
}

/// A stage's formula for the automaton. A variable is the number of others that are bound around it.
#[derive(Clone, Default)]
pub struct Automatic {
    /// The name of the stage's own variable, which is 0.
    pub variable: String,
    pub formula: Formula,
}

/// The automata that earlier runs have left, with the tables that they have filled. It is never written
/// into a file.
#[derive(Clone, Default)]
pub struct Learnt(Arc<Mutex<Vec<Box<dyn Any + Send>>>>);

impl Learnt {
    pub fn machines(&self) -> MutexGuard<'_, Vec<Box<dyn Any + Send>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Field for Learnt {
    fn tree(&self) -> Tree<'_> {
        Tree::Absent
    }

    fn read(_: &mut Reader<'_>) -> Option<Self> {
        None
    }
}

/// Makes something of each generic part: Rust, the part itself, or words.
pub trait Assembler: Sized {
    type Part;

    fn always(&mut self) -> Self::Part;

    fn not(&mut self, operand: Self::Part) -> Self::Part;

    fn both(&mut self, left: Self::Part, right: Self::Part) -> Self::Part;

    /// A block tests its `literals` by itself, as it places its variables. [`Assembler::all`] gives its `rest`.
    fn block(&mut self, block: &Block, literals: &[(&Atom, bool)], rest: &[&Formula])
    -> Self::Part;

    fn row(&mut self, table: Id<Table>, variables: &[Variable]) -> Self::Part;

    fn distance(&mut self, graph: Id<Graph>, ends: [Variable; 2], radius: u32) -> Self::Part;

    fn part(&mut self, formula: &Formula) -> Self::Part {
        match formula {
            Formula::Exists(block) => block_of(self, block, &block.body),
            Formula::Atom(Atom::Tuple(table, variables)) => self.row(*table, variables),
            &Formula::Atom(Atom::Near(graph, a, b, radius)) => self.distance(graph, [a, b], radius),
            Formula::Any(_) => {
                let operand = self.part(&formula.clone().negated());
                self.not(operand)
            }
            Formula::Not(inner) if literal(formula).is_none() => {
                let operand = self.part(inner);
                self.not(operand)
            }
            Formula::All(_) | Formula::Not(_) | Formula::Atom(_) => {
                block_of(self, &Block { count: 1, ..Block::default() }, formula)
            }
            _ => unreachable!("the automaton chooses its own order of variables"),
        }
    }

    /// The conjunction as a tree of small depth, for the sake of the types that it becomes.
    fn all(&mut self, formulas: &[&Formula]) -> Self::Part {
        match formulas {
            [] => self.always(),
            [only] => self.part(only),
            _ => {
                let (left, right) = formulas.split_at(formulas.len() / 2);
                let (left, right) = (self.all(left), self.all(right));
                self.both(left, right)
            }
        }
    }
}

/// The formula as a literal, if a block can test it by itself.
pub fn literal(formula: &Formula) -> Option<(&Atom, bool)> {
    formula.literal().filter(|literal| !matches!(literal.0, Atom::Tuple(..) | Atom::Near(..)))
}

fn block_of<A: Assembler>(assembler: &mut A, block: &Block, body: &Formula) -> A::Part {
    let literals = Vec::from_iter(body.conjuncts().iter().filter_map(literal));
    let rest = Vec::from_iter(body.conjuncts().iter().filter(|part| literal(part).is_none()));
    if block.variables.is_empty() && literals.is_empty() {
        assembler.all(&rest)
    } else {
        assembler.block(block, &literals, &rest)
    }
}
