//! Operators that give a rule its verdict or its answers.

use super::Extend;
use super::prelude::*;
use crate::batch::Cited;
use crate::loops::Levels;

record! {
    /// All the tuples of a first-order formula: as a query's answers, or as entries. The first variable's
    /// values are a stage, and loops extend each of them to all its tuples.
    pub struct Tuples {
        pub variables: Vec<String>,
        pub first: Id<kind::Stage>,
        pub reads: Reads,
        /// Missing if there is only one variable.
        pub code: Body<Levels>,
    }
}

impl Operator for Tuples {
    fn explain(&self) -> String {
        match &self.variables[..] {
            [only] => format!("each {only} in {}", self.first),
            _ => format!("loops, from each element of {}", self.first),
        }
    }

    fn bound(&self) -> &'static str {
        if self.variables.len() == 1 { "n log n" } else { "linear + answers on bounded degree" }
    }

    fn may_outgrow(&self) -> bool {
        self.variables.len() > 1
    }
}

record! {
    /// The answers of a query about rows or values.
    pub struct List {
        pub variables: Vec<String>,
        pub tuples: Extend,
        pub shown: Vec<Shown>,
        /// Their number, for when they are many and only the first few are wanted.
        pub total: Option<Id<kind::Values>>,
        /// A listing that finds those few, if `tuples` does not start from the first variable.
        pub in_order: Option<Extend>,
    }
}

impl Operator for List {
    fn explain(&self) -> String {
        let counted = self
            .total
            .map(|total| format!("\nif only the first of many are wanted: those, and {total}"));
        self.tuples.explain() + &counted.unwrap_or_default()
    }

    fn bound(&self) -> &'static str {
        self.tuples.survey().bound()
    }
}

record! {
    /// Another goal. If that fails and a report is wanted, the first answers get the values of some terms.
    pub struct Cite {
        pub goal: Id<kind::Goal>,
        pub terms: Vec<Cited>,
    }
}

impl Operator for Cite {
    fn explain(&self) -> String {
        format!("{}, with the aggregates of the failures that are shown", self.goal)
    }

    fn bound(&self) -> &'static str {
        "linear for each"
    }
}

record! {
    /// A verdict whose witness has rows.
    pub struct CheckRows {
        pub check: Check,
        pub shown: Vec<Shown>,
    }
}

impl Operator for CheckRows {
    fn explain(&self) -> String {
        self.check.explain()
    }

    fn bound(&self) -> &'static str {
        self.check.bound()
    }
}

record! {
    /// A verdict, with a witness found one variable at a time. Each choice is made by a formula in which
    /// the earlier ones are constants.
    pub struct Check {
        pub sentence: Id<kind::Sentence>,
        /// Whether the witness is wanted if the sentence is false, and not if it is true.
        pub refuted: bool,
        /// Each variable of the witness, with the step that chooses it.
        pub witness: Vec<(String, Id<kind::Choice>)>,

    }
}

impl Operator for Check {
    fn explain(&self) -> String {
        let pin =
            |(variable, choice): &_| format!("\nif {}: @{variable} = {choice}", !self.refuted);
        format!(
            "whether {} holds{}",
            self.sentence,
            String::from_iter(self.witness.iter().map(pin))
        )
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}
