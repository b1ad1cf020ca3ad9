//! The small language of rules about values: terms and conditions over a batch of assignments.
//!
//! A variable is its place among those in scope, outermost first. A quantifier or an aggregate is a
//! [`Fold`] over candidates, which come from an index that the plan has chosen.

use fo_check_plan::arithmetic::Arithmetic;
pub use fo_check_plan::operators::{Function, Order, Reducer};
use fo_check_plan::{Id, kind, record, tree};

use crate::body::{Body, language};

tree! {
    /// What has a value, or a text, under each assignment.
    pub enum Term {
        /// A row's cell.
        Cell = cell(variable: u32, column: Id<kind::Column>),
        /// An element. Its value is spelt as in the first of these columns that is unusual.
        Element = element(variable: u32, columns: Vec<Id<kind::Column>>),
        Literal = literal(text: String),
        /// The number by which a row or an element is known.
        Place = place(variable: u32),
        /// What a step has worked out for each row or element.
        Known = known(variable: u32, values: Id<kind::Values>),
        /// What a step has worked out once.
        Constant = constant(values: Id<kind::Values>),
        /// A number that connected elements share.
        Component = component(paths: Id<kind::Paths>, parameters: Vec<u32>, variable: u32),
        Apply = apply(function: Function, arguments: Vec<Term>),
        Date = date(text: Box<Term>, form: String),
        /// Sums, differences and products of some inputs.
        Fused = fused(code: Body<Arithmetic>, inputs: Vec<Term>),
        Fold = fold(fold: Box<Fold>),
    }
}

language!(
    Arithmetic,
    fn(&[fo_check_values::Vector]) -> fo_check_base::Result<fo_check_values::Vector>
);

tree! {
    /// What is true or false under each assignment.
    pub enum Condition {
        /// Each operand sees only the assignments that those before it leave open.
        All = all(operands: Vec<Condition>),
        Any = any(operands: Vec<Condition>),
        Fails = fails(operand: Box<Condition>),
        Compare = compare(left: Term, order: Order, right: Term),
        SameText = same_text(left: Term, right: Term),
        Matches = matches(text: Term, regex: Id<kind::Regex>),
        Holds = holds(sentence: Id<kind::Sentence>),
        InStage = in_stage(variable: u32, stage: Id<kind::Stage>),
        Selected = selected(variable: u32, rows: Id<kind::Selection>),
        Chosen = chosen(variable: u32, choice: Id<kind::Choice>),
        Pair = pair(pairs: Id<kind::Pairs>, from: u32, to: u32),
        Tuple = tuple(table: Id<kind::Table>, variables: Vec<u32>),
        Near = near(graph: Id<kind::Graph>, from: u32, to: u32, radius: u32),
        Reaches = reaches(paths: Id<kind::Paths>, parameters: Vec<u32>, from: u32, to: u32),
        /// The fold counts at least so many.
        AtLeast = at_least(count: u32, fold: Fold),
    }
}

tree! {
    /// A term, as it is compared.
    pub enum Key {
        Value = value(term: Term),
        Text = text(term: Term),
    }
}

record! {
    /// A comparison of one axis of a lookup with a term.
    pub struct Limit {
        /// Whether the axis is the second.
        pub second: bool,
        /// Whether the comparison must fail.
        pub negated: bool,
        pub order: Order,
 pub key: Key,
 /// Whether the comparison fails where the axis is infinite.
 pub finite: bool,
    }
}

record! {
    /// The entries of a lookup that have some keys, and lie within some limits.
    pub struct Probe {
        pub lookup: Id<kind::Lookup>,
        /// The variables of an entry that come into scope.
        pub binds: Vec<u32>,
        pub keys: Vec<Key>,
        pub limits: Vec<Limit>,
        /// For a grid, a latitude and a longitude.
        pub near: Vec<Term>,
    }
}

tree! {
    /// Values for one or more further variables, none of them twice.
    pub enum Candidates {
        Found = found(probe: Probe),
        /// The row or element that is known by this number, if there is one.
        One = one(place: Term),
        Ball = ball(graph: Id<kind::Graph>, centre: u32, radius: u32),
        Reached = reached(paths: Id<kind::Paths>, parameters: Vec<u32>, from: u32, backward: bool),
        Connected = connected(paths: Id<kind::Paths>, parameters: Vec<u32>, from: u32),
    }
}

record! {
    /// Some candidates that pass a test. No two branches of a fold or a level give the same.
    pub struct Branch {
        /// What the outer variables must satisfy.
        pub when: Option<Condition>,
        pub candidates: Candidates,
        pub test: Option<Condition>,
        /// What an aggregate takes of each candidate, or else of whole spans of them.
        pub term: Option<Term>,
        pub totals: Option<Id<kind::Totals>>,
    }
}

record! {
    /// A quantifier or an aggregate.
    pub struct Fold {
        pub formula: String,
        pub reducer: Reducer,
        /// Whether it is a part of a further aggregate, which it leaves without a value if it adds up
        /// text or meets mixed kinds.
        pub is_part: bool,
        /// If it reads only some of the variables in scope, those. It is worked out once for each of
        /// their values in a batch.
        pub depends_on: Vec<u32>,
        pub branches: Vec<Branch>,
    }
}

record! {
    /// One more step of a listing: all the candidates of some branches.
    pub struct Level {
        pub formula: String,
        pub branches: Vec<Branch>,
    }
}

record! {
    /// A variable of an answer that ranges over rows, with the columns to show.
    pub struct Shown {
        pub variable: usize,
        pub rows: Id<kind::Rows>,
        pub columns: Vec<(String, Id<kind::Column>)>,
    }
}

impl Default for Term {
    fn default() -> Self {
        Self::literal("")
    }
}

impl Default for Condition {
    fn default() -> Self {
        Self::all(&[])
    }
}

impl Default for Key {
    fn default() -> Self {
        Self::Value(Term::default())
    }
}

impl Default for Candidates {
    fn default() -> Self {
        Self::One(Term::default())
    }
}

#[cfg(feature = "run")]
impl Shown {
    /// The table of each variable, up to the last that has one.
    pub(crate) fn tables(
        all: &[Self],
        run: &mut fo_check_exec::Executor<'_>,
    ) -> fo_check_base::Result<Vec<Option<fo_check_exec::Shown>>> {
        let mut tables = Vec::new();
        for Self { variable, rows, columns } in all {
            let columns =
                columns.iter().map(|(name, column)| Ok((name.clone(), run.get(*column)?)));
            let columns = columns.collect::<fo_check_base::Result<_>>()?;
            tables.resize(tables.len().max(variable + 1), None);
            tables[*variable] = Some(fo_check_exec::Shown { sheet: run.get(*rows)?, columns });
        }
        Ok(tables)
    }
}
