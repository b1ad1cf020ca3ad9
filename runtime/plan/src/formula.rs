//! The one form of a formula after planning. Loops, the matcher, the automaton, batches and live checking
//! all run it.
//!
//! Its leaves are [atoms](Atom). Each quantifier says for itself how it is worked out, and an atom can hand a
//! subformula to another engine, so one formula may use several.

use crate::batch::Fold;
use crate::id::Id;
use crate::kind;
use crate::loops::Shortcut;
use crate::term::{Order, Term};
use crate::tree::{record, variants};

/// A register that holds an element, a row or a cell's text. Outer variables have lower numbers.
pub type Variable = u32;

variants! {
    /// What is true or false under each assignment.
    pub enum Formula {
        Atom(atom: Atom),
        Not(operand: Box<Formula>),
        /// Each operand sees only the assignments that those before it leave open.
        All(operands: Vec<Formula>),
        Any(operands: Vec<Formula>),
        /// A quantifier whose engine chooses the order of its variables.
        Exists(block: Box<Block>),
        /// A quantifier as a loop: one of the [searches](crate::loops::Searches) around it.
        Loop(search: usize),
        /// A quantifier in batches: the fold counts at least so many.
        Fold(count: u32, fold: Box<Fold>),
        /// The transitive closure of a formula.
        Path(path: Box<Path>),
    }
}

variants! {
    pub enum Atom {
        // Over elements.
        In(stage: Id<kind::Stage>, variable: Variable),
        Holds(sentence: Id<kind::Sentence>),
        Equal(a: Variable, b: Variable),
        Pair(pairs: Id<kind::Pairs>, from: Variable, to: Variable),
        Tuple(table: Id<kind::Table>, variables: Vec<Variable>),
        /// The ball of this radius around the first variable holds the second.
        Near(graph: Id<kind::Graph>, centre: Variable, other: Variable, radius: u32),
        /// A formula that another engine works out, with the values of its free variables.
        Subquery(subquery: Id<kind::Subquery>, arguments: Vec<Variable>),
        /// What loops find out without looping.
        Shortcut(shortcut: Shortcut),
        /// The element is within this distance of one that the automaton is asked about, or of a core.
        Inside(distance: u32, variable: Variable),

        // Over rows and values.
        Selected(rows: Id<kind::Selection>, row: Variable),
        Chosen(choice: Id<kind::Choice>, row: Variable),
        Compare(left: Term, order: Order, right: Term),
        SameText(left: Term, right: Term),
        /// One of the [predicates](crate::predicates) holds.
        Test(predicate: Id<kind::Predicate>, left: Term, right: Term),
        Reaches(paths: Id<kind::Paths>, parameters: Vec<Variable>, from: Variable, to: Variable),

        // In definitions, where a cell is a variable, and a join of rows an equality.
        /// A row of a table, and its cells in some columns.
        Row(table: String, row: Variable, cells: Vec<(String, Variable)>),
        /// The variable holds an element of the data.
        Element(variable: Variable),
        Is(variable: Variable, text: String),
        /// Of two rows of one table, the first has the lower number.
        Earlier(a: Variable, b: Variable),
        /// Another definition holds of this key.
        Defined(definition: u32, key: Vec<Variable>),
        /// A comparison, solved for each variable whose values are then a span of a sorted index.
        Span(comparison: Box<Atom>, solved: Vec<Solved>),
    }
}

record! {
    /// At least `count` values of the variables satisfy the body.
    pub struct Block {
        pub count: u32,
        pub variables: Vec<Variable>,
        /// Their names in the rule, where code is made of them.
        pub names: Vec<String>,
        pub body: Formula,
        /// A formula that holds wherever the block does not, and from which more can be proposed.
        pub otherwise: Option<Formula>,
    }
}

record! {
    /// Steps lead from one end to the other.
    pub struct Path {
        pub ends: (Variable, Variable),
        /// A block in which `from_to` are free too.
        pub step: Formula,
        pub from_to: (Variable, Variable),
        pub is_directed: bool,
    }
}

record! {
    /// A comparison as `own order given`.
    pub struct Solved {
        /// The row or the element, of which `own` is a term.
        pub variable: Variable,
        pub own: Term,
        pub order: Order,
        pub given: Term,
    }
}

impl Default for Formula {
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

impl From<Atom> for Formula {
    fn from(atom: Atom) -> Self {
        Self::Atom(atom)
    }
}

impl From<Shortcut> for Formula {
    fn from(shortcut: Shortcut) -> Self {
        Self::Atom(Atom::Shortcut(shortcut))
    }
}

impl Formula {
    /// A conjunction, or else a disjunction, flat and without constants.
    pub fn connect(conjunction: bool, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for operand in operands {
            match (operand, conjunction) {
                (Self::All(parts), true) | (Self::Any(parts), false) => flat.extend(parts),
                (operand, _) if operand.is(!conjunction) => return operand,
                (operand, _) => flat.push(operand),
            }
        }
        match flat.len() {
            1 => flat.remove(0),
            _ if conjunction => Self::All(flat),
            _ => Self::Any(flat),
        }
    }

    /// Whether this is the constant `value`.
    pub fn is(&self, value: bool) -> bool {
        matches!((self, value), (Self::All(parts), true) | (Self::Any(parts), false) if parts.is_empty())
    }

    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.into_iter().map(Self::negated).collect()),
            formula => Self::Not(Box::new(formula)),
        }
    }

    /// The formula itself, or its negation.
    #[must_use]
    pub fn with_sign(self, holds: bool) -> Self {
        if holds { self } else { self.negated() }
    }

    /// The formula without a leading negation, and whether it had none.
    pub fn signed(&self) -> (&Self, bool) {
        if let Self::Not(inner) = self { (inner, false) } else { (self, true) }
    }

    /// The operands of a conjunction; any other formula is its own only conjunct.
    pub fn conjuncts(&self) -> &[Self] {
        if let Self::All(operands) = self { operands } else { std::slice::from_ref(self) }
    }

    /// The atom, if it is one or the negation of one, and whether it must hold.
    pub fn literal(&self) -> Option<(&Atom, bool)> {
        let (Self::Atom(atom), holds) = self.signed() else { return None };
        Some((atom, holds))
    }
}

impl Atom {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Compare(a, _, b) | Self::SameText(a, b) | Self::Test(_, a, b) => vec![a, b],
            Self::Span(comparison, _) => comparison.terms(),
            _ => Vec::new(),
        }
    }
}
