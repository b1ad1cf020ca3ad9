//! What runs on a cluster: pure functions from batches of rows to batches of rows.
//!
//! Most operations run once for each shard, and read the same shard of their inputs. One that
//! [splits](Action::splits) gives a batch for each shard, and its readers take theirs from all. A *single*
//! operation runs once, reads all shards, and is read by all.

use std::sync::Arc;

use fo_check_plan::Program;
use fo_check_plan::{Pattern, View};

pub use crate::planner::jobs::Steps;
pub use fo_check_plan::Reducer;

/// An operation's place in the list. Its inputs come before it.
pub type At = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Column {
    /// A table's column, as a rule spells it.
    Cell(String),
    /// A position in a tuple.
    At(usize),
    /// The key that this job computes for each row of a table.
    Key(usize),
    /// A number that tells a row from all others, and gives its order and the shard that read it.
    Id,
    /// The shard that asks for a key.
    Asker,
}

impl Column {
    /// The first positions.
    pub fn first(count: usize) -> Vec<Self> {
        (0..count).map(Self::At).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// The rows of a table.
    Rows(String),
    Tuples(View),
    /// Each two elements that share a tuple of this relation, or of any, in both orders.
    Links(Option<String>),
    /// The elements, or only the one of this name.
    Elements(Option<String>),
    /// One row, with this text.
    Constant(String),
    /// The value that a witness has chosen, which the caller supplies.
    Pin(usize),
    /// Like `Links`, for the input's tuples of this length.
    Pairs(usize),
    /// The different tuples in these columns.
    Keys(Vec<Column>),
    /// Sends each row to the shard that owns its key in these columns.
    Spread(Vec<Column>),
    /// Sends each row to the shard that read it.
    Return,
    /// Sends each key of this length to its owner, with the shard that asks.
    Ask(usize),
    /// Sends each asker of the second input the rows of the first that have its keys in these columns.
    Reply(Vec<Column>),
    /// All rows of the inputs.
    Concatenate,
    /// The first of those with the same cells in these columns.
    Distinct(Vec<Column>),
    /// The rows of the first input whose cells in these columns are a key of the second, or else the others.
    Matching(Vec<Column>, bool),
    /// The tuples that have, in each position, the same as in the column that is listed there.
    Alike(Vec<Column>),
    /// The first so many rows for each key in these columns.
    Firsts(Vec<Column>, u32),
    Job(usize),
    /// For each key of this length, the reduction of the values that follow it.
    Fold(usize, Reducer),
    /// The keys of this length whose value is at least this.
    AtLeast(usize, u32),
    /// For edges between the last two of so many positions, an edge from each end to the least of its component.
    Stars(usize),
    /// Some rows, unless the first input is stars. The second has the edges from their centres.
    Unsettled(usize),
    /// Stands for its input in the first round of a `Repeat`, and then for the next state.
    Carry,
    /// Its inputs are a `Carry`, its next state and a test. It gives the first state whose test has no rows.
    Repeat,
    /// The first answers, in order, each followed by the ranks of its cells. An answer has a row where
    /// this says so, and the second input has the elements' ranks.
    Leading(Vec<bool>),
}

impl Action {
    pub fn splits(&self) -> bool {
        matches!(self, Self::Spread(_) | Self::Return | Self::Ask(_) | Self::Reply(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    pub action: Action,
    pub inputs: Vec<At>,
    pub is_single: bool,
}

/// A query that the executor runs on a structure made of its operation's inputs.
#[derive(Clone, Debug)]
pub struct Job {
    pub tables: Vec<Table>,
    /// For each variable, its table's place in `tables`, if it has one.
    pub head: Vec<Option<usize>>,
    pub outputs: Vec<Output>,
}

/// One relation of a job's structure.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub name: String,
    /// The operations whose rows it has.
    pub inputs: Vec<At>,
    /// The data's table that those come from, if they are its rows.
    pub origin: Option<String>,
    /// Whether it is a relation of elements, without rows or names for its columns.
    pub is_relation: bool,
    pub columns: Vec<Local>,
}

/// One column of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    pub name: String,
    pub holds: Content,
    pub gives_elements: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Copy(Column),
    /// `1` in the rows that this operation has.
    Among(At),
    /// One cell, which is read in the spelling of this column of the data.
    Spelling(Pattern),
}

/// One position of what a job gives for each answer.
#[derive(Clone, Debug)]
pub enum Output {
    /// The name of this variable's element.
    Name(usize),
    /// A cell of this variable's row.
    Cell(usize, Column),
    /// The next term's text.
    Text,
    /// Its tagged value. For a key, equal values must have equal texts.
    Value { is_key: bool },
    /// `1` if the answer has the next mark.
    Mark,
}

/// All answers of a query.
#[derive(Clone, Debug)]
pub struct Listing {
    /// Each variable, with its table if it has one.
    pub variables: Vec<(String, Option<String>)>,
    pub answers: At,
    /// The first of them, in order.
    pub leading: At,
}

#[derive(Clone, Debug)]
pub struct Goal {
    pub name: String,
    /// Whether its answers depend on every table. The order of answers does not count.
    pub needs_everything: bool,
    /// For a check, it has an answer if that holds.
    pub listing: Listing,
    /// For a check with a witness: the verdict that has one, and the candidates for each variable with its pin.
    pub witness: Option<(bool, Vec<(Listing, At)>)>,
    /// Each table that the rule reads, with the columns to show of its rows.
    pub shown: Vec<(String, Vec<String>)>,
}

/// Some rules, ready for a cluster.
pub struct Distribution {
    pub operations: Vec<Operation>,
    /// The columns that each operation must give.
    pub columns: Vec<Vec<Column>>,
    /// The operations that gather all of something, each with the reason. They suit only small tables.
    pub gathering: Vec<(At, String)>,
    pub jobs: Vec<Job>,
    pub program: Arc<Program>,
    pub steps: Vec<Steps>,
    pub goals: Vec<Goal>,
}

impl Goal {
    /// The operations that give its results.
    pub fn roots(&self) -> Vec<At> {
        let steps = self.witness.iter().flat_map(|it| &it.1).map(|step| &step.0);
        steps.chain([&self.listing]).flat_map(|it| [it.answers, it.leading]).collect()
    }
}

/// The operations that these need, themselves included, in order.
pub fn needed<'a>(inputs: impl Fn(At) -> &'a [At], roots: impl IntoIterator<Item = At>) -> Vec<At> {
    let (mut waiting, mut found) = (Vec::from_iter(roots), std::collections::BTreeSet::new());
    while let Some(at) = waiting.pop() {
        waiting.extend(if found.insert(at) { inputs(at) } else { &[] });
    }
    Vec::from_iter(found)
}
