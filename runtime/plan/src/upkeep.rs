//! The upkeep: how the rules of one text are kept up to date while their data is edited.
//!
//! A stage, an aggregate or a rule is a [`Gauge`]: a truth or a value for each *key*. Its formula is a
//! list of [parts](Part) over numbered *registers*, each of which holds an element, a row or a cell's
//! text. For each part that an edit can change, a [`Way`] leads back to the keys that it may affect.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use crate::kind::Stage;
use crate::operators::{Function, Order, Reducer};
use crate::{Id, Pattern, View, record, tree};

/// A set of registers.
pub type Mask = u64;

/// The most registers of one gauge. The runtime keeps one more for itself.
pub const REGISTERS: usize = 63;

/// The most conjuncts of one block.
pub const CONJUNCTS: usize = 64;

pub fn mask(registers: &[u32]) -> Mask {
    registers.iter().fold(0, |mask, register| mask | 1 << register)
}

record! {
    pub struct Upkeep {
        pub sources: Vec<Source>,
        /// Each reads only those before it.
        pub gauges: Vec<Gauge>,
        pub roots: Vec<Root>,
    }
}

/// The upkeep of a generated file. It is put together once, when a rule first goes live.
pub struct Lazy {
    whole: fn() -> Upkeep,
    gauges: &'static [fn() -> Gauge],
    made: OnceLock<Arc<Upkeep>>,
}

impl Lazy {
    /// `whole` gives all but the gauges.
    pub const fn new(whole: fn() -> Upkeep, gauges: &'static [fn() -> Gauge]) -> Self {
        Self { whole, gauges, made: OnceLock::new() }
    }

    pub fn get(&self) -> Arc<Upkeep> {
        let gauges = || self.gauges.iter().map(|gauge| gauge()).collect();
        Arc::clone(
            self.made.get_or_init(|| Arc::new(Upkeep { gauges: gauges(), ..(self.whole)() })),
        )
    }
}

tree! {
    /// Tuples that follow the data.
    pub enum Source {
        View = view(view: View),
        /// The Gaifman graph of all relations, or else of some relations and views.
        Graph = graph(all: bool, relations: Vec<String>, views: Vec<View>),
    }
}

record! {
    /// One rule.
    pub struct Root {
        /// Its keys are a query's answers. A check's has none.
        pub gauge: u32,
        /// A gauge whose block has the variables of a check's witness.
        pub witness: Option<u32>,
        /// Their names and registers there.
        pub variables: Vec<(String, u32)>,
        /// Whether the witness is wanted if the check is false, and not if it is true.
        pub refuted: bool,
    }
}

record! {
    pub struct Gauge {
        pub keys: Vec<u32>,
        /// Each comes after those inside it. The last is a block, and is the whole formula.
        pub parts: Vec<Part>,
        /// Pairs of parts, of which the second fails wherever the first does, and leads further on a way back.
        pub implied: Vec<(u32, u32)>,
        /// For an aggregate, what is made of that block's assignments.
        pub reducer: Option<Reducer>,
        pub term: Option<Term>,
        pub ways: Vec<Way>,
        /// Whether lists lead from a key straight to those assignments, so that a tally is cheap to keep.
        pub is_counted: bool,
        /// Whether other gauges list its members, so that it is best known for all keys.
        pub is_listed: bool,
        /// The step of the plan that computes the same.
        pub stage: Option<Id<Stage>>,
    }
}

tree! {
    /// A formula. `indexes` are the sets of its columns by which it is looked up.
    pub enum Part {
        Atom = atom(source: u32, registers: Vec<u32>, indexes: Vec<Vec<u32>>),
        /// A row of a table, and its cells in some columns.
        Row = row(table: String, row: u32, cells: Vec<(String, u32)>, indexes: Vec<Vec<u32>>),
        /// The register holds an element of the data.
        Element = element(register: u32),
        Is = is(register: u32, text: String),
        Same = same(a: u32, b: u32),
        /// Of two rows of one table, the first has the lower number.
        Earlier = earlier(a: u32, b: u32),
        Near = near(graph: u32, ends: (u32, u32), radius: u32),
        /// Another gauge holds of this key.
        Call = call(gauge: u32, key: Vec<u32>),
        Compare = compare(left: Term, order: Order, right: Term, limits: Vec<Limit>),
        SameText = same_text(left: Term, right: Term, limits: Vec<Limit>),
        Matches = matches(text: Term, pattern: String),
        /// At least so many values of the variables make some parts hold and others fail. With no
        /// variables it is a conjunction, and its negation is a disjunction.
        Block = block(count: u32, variables: Vec<u32>, holding: Vec<u32>, failing: Vec<u32>),
        /// Steps lead from one end to the other. A step is a block over two registers of its own.
        Path = path(ends: (u32, u32), step: u32, from_to: (u32, u32), is_directed: bool),
    }
}

tree! {
    pub enum Term {
        /// A register's text. Its value is spelt as in the first of these columns that is unusual.
        Text = text(register: u32, columns: Vec<Pattern>),
        Literal = literal(text: String),
        Add = add(a: Box<Term>, b: Box<Term>),
        Subtract = subtract(a: Box<Term>, b: Box<Term>),
        Multiply = multiply(a: Box<Term>, b: Box<Term>),
        Apply = apply(function: Function, arguments: Vec<Term>),
        Date = date(text: Box<Term>, form: String),
        /// Another gauge's value for this key.
        Total = total(gauge: u32, key: Vec<u32>),
    }
}

impl Default for Term {
    fn default() -> Self {
        Self::literal("")
    }
}

record! {
    /// A comparison as `own order given`, by which rows or elements can be looked up.
    pub struct Limit {
        /// The row or the element, of which `own` is a term.
        pub register: u32,
        pub own: Term,
        pub order: Order,
        pub given: Term,
    }
}

record! {
    /// The way back from a part that has changed to the keys.
    ///
    /// If the gauge has changed through that part, so has each block around it. Each of those then
    /// holds before or after the edits, and its other conjuncts hold at that time too. These are the
    /// conditions that lead to the keys. At the other time no instance of the block holds, so any
    /// instance is one more condition.
    pub struct Way {
        pub part: u32,
        /// The blocks and paths around it, innermost first.
        pub through: Vec<u32>,
        /// If the part changes with an aggregate, that gauge and its key.
        pub total: Option<(u32, Vec<u32>)>,
        /// For a distance, the end from which the way starts.
        pub end: Option<u32>,
    }
}

impl Upkeep {
    /// Some gauges and all that they read, directly or not.
    pub fn below(&self, gauges: impl IntoIterator<Item = u32>) -> BTreeSet<u32> {
        let (mut waiting, mut seen) = (Vec::from_iter(gauges), BTreeSet::new());
        while let Some(gauge) = waiting.pop() {
            waiting.extend(
                seen.insert(gauge)
                    .then(|| self.gauges[gauge as usize].inputs())
                    .into_iter()
                    .flatten(),
            );
        }
        seen
    }
}

impl Term {
    /// The terms in it that have no arguments.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Add(a, b) | Self::Subtract(a, b) | Self::Multiply(a, b) => {
                [a.leaves(), b.leaves()].concat()
            }
            Self::Apply(_, arguments) => arguments.iter().flat_map(Self::leaves).collect(),
            Self::Date(text, _) => text.leaves(),
            _ => vec![self],
        }
    }

    pub fn registers(&self) -> Mask {
        self.leaves().into_iter().fold(0, |all, leaf| match leaf {
            Self::Text(register, _) => all | 1 << register,
            Self::Total(_, key) => all | mask(key),
            _ => all,
        })
    }
}

impl Part {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Compare(a, _, b, _) | Self::SameText(a, b, _) => vec![a, b],
            Self::Matches(text, _) => vec![text],
            _ => Vec::new(),
        }
    }

    /// The registers that its limits give values to.
    fn looked_up(&self) -> Mask {
        let (Self::Compare(.., limits) | Self::SameText(.., limits)) = self else { return 0 };
        limits.iter().fold(0, |all, limit| all | 1 << limit.register)
    }

    /// The parts directly inside it, each with whether it must hold.
    pub fn inner(&self) -> Vec<(u32, bool)> {
        match self {
            Self::Block(_, _, holding, failing) => holding
                .iter()
                .map(|&it| (it, true))
                .chain(failing.iter().map(|&it| (it, false)))
                .collect(),
            Self::Path(_, step, ..) => vec![(*step, true)],
            _ => Vec::new(),
        }
    }
}

impl Gauge {
    /// The registers that each part reads and does not bind.
    pub fn free(&self) -> Vec<Mask> {
        let mut free: Vec<Mask> = Vec::new();
        for part in &self.parts {
            let inner = part.inner().iter().fold(0, |all, it| all | free[it.0 as usize]);
            free.push(match part {
                Part::Atom(_, registers, _) | Part::Call(_, registers) => mask(registers),
                Part::Row(_, row, cells, _) => {
                    cells.iter().fold(1 << row, |all, cell| all | 1 << cell.1)
                }
                &Part::Element(a) | &Part::Is(a, _) => mask(&[a]),
                &Part::Same(a, b) | &Part::Earlier(a, b) | &Part::Near(_, (a, b), _) => {
                    mask(&[a, b])
                }
                Part::Block(_, variables, ..) => inner & !mask(variables),
                &Part::Path((a, b), _, (from, to), _) => inner & !mask(&[from, to]) | mask(&[a, b]),
                _ => part.terms().iter().fold(part.looked_up(), |all, term| all | term.registers()),
            });
        }
        free
    }

    /// The gauges that it reads, some perhaps more than once.
    pub fn inputs(&self) -> Vec<u32> {
        let called = self
            .parts
            .iter()
            .filter_map(|it| if let Part::Call(gauge, _) = it { Some(*gauge) } else { None });
        let leaves =
            self.parts.iter().flat_map(Part::terms).chain(&self.term).flat_map(Term::leaves);
        called
            .chain(
                leaves.filter_map(
                    |it| if let Term::Total(gauge, _) = it { Some(*gauge) } else { None },
                ),
            )
            .collect()
    }

    /// Whether a part only says that a key is a row or an element of the data.
    pub fn confines_key(&self, part: u32) -> bool {
        matches!(&self.parts[part as usize], Part::Row(_, it, ..) | Part::Element(it) if self.keys.contains(it))
    }

    /// The row part that binds this register, if it holds a row.
    pub fn row(&self, register: u32) -> Option<&Part> {
        self.parts.iter().find(|part| matches!(part, Part::Row(_, row, ..) if *row == register))
    }
}
