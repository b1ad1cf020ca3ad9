//! Formulas in negation normal form, over views and stages: what all passes after expansion share.
//!
//! Definitions, constants in atoms, `forall`, `->`, `<->` and comparisons are gone. The
//! constructors keep connectives flat and free of constants and repeats.

mod balls;
mod cases;
mod guard;
mod joins;
mod print;
mod rename;
mod term;
mod views;

use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use fo_check_plan::{Constant, Link, View};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use balls::Balls;
pub use cases::Cases;
pub use guard::{Guard, List, guard};
pub use joins::{
    Closeness, JoinPredicate, Key, are_joined, bound, closeness, is_generator, join_predicate,
    linked, naming,
};
pub use print::{Printer, quoted, show_links, word};
pub use term::{Order, Term, Test};
pub use views::{metric, project};

/// A variable. [`Store`](crate::normalise::Store) knows its name, and the table that its sort
/// stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32, pub Sort);

/// The number of the table over whose rows a variable ranges; none for the elements.
pub type Sort = Option<u32>;

/// The sort of a position in a `split` or a `range` that reads other variables. A [bound](bound) limits it, and each
/// term that reads it has those variables too. So nothing is ever worked out for all positions.
pub const POSITIONS: Sort = Some(u32::MAX);

impl Var {
    pub fn is_position(self) -> bool {
        self.1 == POSITIONS
    }

    pub fn is_row(self) -> bool {
        self.1.is_some()
    }
}

/// The links of a Gaifman graph, sorted and without repeats.
pub type Metric = Rc<[Link]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Truth(bool),
    /// Over different variables.
    Atom(Rc<View>, Vec<Var>),
    Is(Var, Constant),
    Equal(Var, Var),
    /// The distance is at most this, which is at least 1.
    Within(Metric, Var, Var, u32),
    /// A shared formula with at most one free variable, which others treat as an atom.
    Stage(usize, Option<Var>),
    /// An atom about values or paths. Over two variables or more, it is not local.
    Test(Test),
    /// Never of a connective or a truth value.
    Not(Formula),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// At least this many values, and at least 1, make the body true.
    Exists(u32, Var, Formula),
}

/// An immutable formula that is cheap to clone, hash and compare.
#[derive(Clone, Debug)]
pub struct Formula(Rc<Shared>);

#[derive(Debug)]
struct Shared {
    node: Node,
    hash: u64,
    free: Vec<Var>,
    size: usize,
    is_local: bool,
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || self.0.hash == other.0.hash && self.0.node == other.0.node
    }
}

impl Eq for Formula {}

impl Default for Formula {
    fn default() -> Self {
        Self::truth(true)
    }
}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Node {
    fn operands(&self) -> &[Formula] {
        match self {
            Self::Not(body) | Self::Exists(_, _, body) => std::slice::from_ref(body),
            Self::And(operands) | Self::Or(operands) => operands,
            _ => &[],
        }
    }
}

impl Formula {
    fn new(node: Node) -> Self {
        let mut free = match &node {
            Node::Atom(_, variables) => variables.clone(),
            Node::Is(a, _) | Node::Stage(_, Some(a)) => vec![*a],
            Node::Equal(a, b) | Node::Within(_, a, b, _) => vec![*a, *b],
            Node::Test(test) => test.variables(),
            node => node.operands().iter().flat_map(Self::free).copied().collect(),
        };
        free.sort_unstable();
        free.dedup();
        if let Node::Exists(_, bound, _) = node {
            free.retain(|&variable| variable != bound);
        }
        let size = node.operands().iter().fold(1, |sum: usize, f| sum.saturating_add(f.size()));
        let (size, is_local) = match &node {
            Node::Test(test) => {
                (size + test.terms().iter().map(|it| it.size()).sum::<usize>(), free.len() < 2)
            }
            Node::Exists(_, bound, _) if bound.is_row() => (size, false),
            _ => (size, node.operands().iter().all(Self::is_local)),
        };
        let is_local = is_local && !free.iter().any(|it| it.is_row());
        Self(Rc::new(Shared { hash: FxBuildHasher.hash_one(&node), node, free, size, is_local }))
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    /// The formulas directly inside this one.
    pub fn operands(&self) -> &[Self] {
        self.node().operands()
    }

    /// The free variables, in increasing order.
    pub fn free(&self) -> &[Var] {
        &self.0.free
    }

    pub fn mentions(&self, variable: Var) -> bool {
        self.free().contains(&variable)
    }

    /// The number of nodes, as a tree.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Whether Gaifman's theorem applies, with stages and tests of single elements as marks: all its
    /// variables are elements, and no order or path ties two of them.
    pub fn is_local(&self) -> bool {
        self.0.is_local
    }

    pub fn is(&self, value: bool) -> bool {
        *self.node() == Node::Truth(value)
    }

    /// The operands of a conjunction; any other formula but `true` is its own only conjunct.
    pub fn conjuncts(&self) -> &[Self] {
        match self.node() {
            Node::And(operands) => operands,
            Node::Truth(true) => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn disjuncts(&self) -> &[Self] {
        match self.node() {
            Node::Or(operands) => operands,
            Node::Truth(false) => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The formula without a leading negation, and whether it had none.
    pub fn signed(&self) -> (&Self, bool) {
        match self.node() {
            Node::Not(inner) => (inner, false),
            _ => (self, true),
        }
    }

    /// The most quantifiers inside one another, stages aside.
    pub fn rank(&self) -> usize {
        let inner = self.operands().iter().map(Self::rank).max().unwrap_or(0);
        inner + usize::from(matches!(self.node(), Node::Exists(..)))
    }

    pub fn truth(value: bool) -> Self {
        Self::new(Node::Truth(value))
    }

    pub fn constant(variable: Var, constant: Constant) -> Self {
        Self::new(Node::Is(variable, constant))
    }

    pub fn stage(stage: usize, argument: Option<Var>) -> Self {
        Self::new(Node::Stage(stage, argument))
    }

    pub fn test(test: Test) -> Self {
        Self::new(Node::Test(test))
    }

    /// That two constants have one text, once the parameters are set.
    pub fn same_text(constants: [&str; 2]) -> Self {
        let [a, b] = constants.map(|text| Term::Literal(text.into()));
        Self::test(Test::SameText(a, b))
    }

    /// A comparison by value.
    pub fn compare(left: Term, order: Order, right: Term) -> Self {
        Self::test(match order {
            Order::AtLeast | Order::Greater => Test::Compare(right, order.reversed(), left),
            _ => Test::Compare(left, order, right),
        })
    }

    pub fn equal(a: Var, b: Var) -> Self {
        if a == b { Self::truth(true) } else { Self::new(Node::Equal(a.min(b), a.max(b))) }
    }

    pub fn within(metric: &Metric, a: Var, b: Var, radius: u32) -> Self {
        if a == b || radius == 0 || metric.is_empty() {
            return Self::equal(a, b);
        }
        Self::new(Node::Within(Rc::clone(metric), a.min(b), a.max(b), radius))
    }

    /// The quantifier as it stands; [`Store::exists`](crate::normalise::Store::exists) normalises.
    pub fn exists(count: u32, variable: Var, body: Self) -> Self {
        match count {
            0 => Self::truth(true),
            _ if body.is(false) => body,
            _ => Self::new(Node::Exists(count, variable, body)),
        }
    }

    pub fn negated(&self) -> Self {
        match self.node() {
            Node::Truth(value) => Self::truth(!value),
            Node::Not(inner) => inner.clone(),
            Node::And(operands) => Self::or(operands.iter().map(Self::negated)),
            Node::Or(operands) => Self::and(operands.iter().map(Self::negated)),
            _ => Self::new(Node::Not(self.clone())),
        }
    }

    /// The formula itself, or its negation.
    pub fn with_sign(self, positive: bool) -> Self {
        if positive { self } else { self.negated() }
    }

    pub fn and(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(true, operands)
    }

    pub fn or(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(false, operands)
    }

    /// A conjunction, or else a disjunction.
    pub fn connect(conjunction: bool, operands: impl IntoIterator<Item = Self>) -> Self {
        Self::connect_each(conjunction, &mut operands.into_iter())
    }

    /// Not generic, as it has very many callers.
    fn connect_each(conjunction: bool, operands: &mut dyn Iterator<Item = Self>) -> Self {
        let mut flat = IndexSet::<Self, FxBuildHasher>::default();
        for operand in operands {
            let parts = if conjunction { operand.conjuncts() } else { operand.disjuncts() };
            flat.extend(parts.iter().cloned());
        }
        let decides =
            |f: &Self| matches!(f.node(), Node::Not(g) if flat.contains(g)) || f.is(!conjunction);
        match flat.len() {
            _ if flat.iter().any(decides) => Self::truth(!conjunction),
            0 => Self::truth(conjunction),
            1 => flat[0].clone(),
            _ if conjunction => Self::new(Node::And(flat.into_iter().collect())),
            _ => Self::new(Node::Or(flat.into_iter().collect())),
        }
    }

    /// Whether this is a conjunction or a disjunction, and which: true for a conjunction.
    pub fn connective(&self) -> Option<bool> {
        match self.node() {
            Node::And(_) => Some(true),
            Node::Or(_) => Some(false),
            _ => None,
        }
    }

    /// The same node over other operands.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self.node() {
            Node::Not(inner) => change(inner).negated(),
            Node::And(operands) => Self::and(operands.iter().map(change)),
            Node::Or(operands) => Self::or(operands.iter().map(change)),
            Node::Exists(count, variable, body) => Self::exists(*count, *variable, change(body)),
            _ => self.clone(),
        }
    }

    /// The operands of a Boolean combination, in order and without their signs.
    pub fn leaves(&self) -> Vec<&Self> {
        match self.node() {
            Node::And(_) | Node::Or(_) | Node::Not(_) | Node::Truth(_) => {
                self.operands().iter().flat_map(Self::leaves).collect()
            }
            _ => vec![self],
        }
    }

    /// The same Boolean combination over other [leaves](Self::leaves).
    pub fn map_leaves(&self, change: &mut dyn FnMut(&Self) -> Self) -> Self {
        match self.node() {
            Node::And(_) | Node::Or(_) | Node::Not(_) | Node::Truth(_) => {
                self.map(|operand| operand.map_leaves(change))
            }
            _ => change(self),
        }
    }

    /// The conjunction of what `change` makes of each conjunct.
    pub fn map_conjuncts(&self, change: impl FnMut(&Self) -> Self) -> Self {
        Self::and(self.conjuncts().iter().map(change))
    }

    /// The formula as `exists variables. conjuncts`, through every quantifier among its conjuncts
    /// that `opens` accepts, given its count and variable. Outer variables come first.
    pub fn block(&self, opens: &mut dyn FnMut(u32, Var) -> bool) -> (Vec<Var>, Vec<Self>) {
        let (mut variables, mut conjuncts) = (Vec::new(), Vec::new());
        let mut waiting: Vec<&Self> = self.conjuncts().iter().rev().collect();
        while let Some(conjunct) = waiting.pop() {
            match conjunct.node() {
                Node::Exists(count, variable, body)
                    if !variables.contains(variable) && opens(*count, *variable) =>
                {
                    variables.push(*variable);
                    waiting.extend(body.conjuncts().iter().rev());
                }
                _ => conjuncts.push(conjunct.clone()),
            }
        }
        (variables, conjuncts)
    }
}
