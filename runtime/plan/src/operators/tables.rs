//! Operators that read tables, and work out tests and terms on them in batches.

use super::prelude::*;
use crate::predicates::Test;
use crate::{Field, Pattern, Reader, Tree};
use std::sync::{Arc, OnceLock};

record! {
    /// What passes a test on values: the rows of a table, or else elements, or the assignment to no variables.
    /// An element may be compared with any other, however far away, so no cover is used.
    pub struct Filter {
        pub rows: Option<Id<kind::Rows>>,
        pub test: Formula,
        }
}

impl Operator for Filter {
    fn explain(&self) -> String {
        let own = self.rows.map_or("test in batches".into(), |rows| format!("test each of {rows}"));
        Survey::default().condition(&self.test).explain(&own)
    }

    fn bound(&self) -> &'static str {
        Survey::default().condition(&self.test).bound()
    }
}

record! {
    /// A test on values, for loops to ask about one assignment at a time.
    pub struct Subquery {
        pub test: Formula,
    }
}

impl Operator for Subquery {
    fn explain(&self) -> String {
        Survey::default().condition(&self.test).explain("test what loops propose")
    }

    fn bound(&self) -> &'static str {
        Survey::default().condition(&self.test).bound()
    }
}

record! {
    /// One of the [predicates](crate::predicates), made ready once for all runs.
    pub struct Prepare {
        pub spelling: String,
        /// The right side, if that is a text in quotes.
        pub literal: String,
        pub ready: Ready,
    }
}

impl Operator for Prepare {
    fn explain(&self) -> String {
        format!("`{}`, made ready", self.spelling)
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}

/// The test, once it has been needed. It is no part of the plan's data.
#[derive(Clone, Default)]
pub struct Ready(pub OnceLock<Result<Arc<dyn Test>, String>>);

impl Field for Ready {
    fn tree(&self) -> Tree<'_> {
        Tree::Absent
    }

    fn read(_: &mut Reader<'_>) -> Option<Self> {
        None
    }
}

record! {
    /// The rows of a table.
    pub struct RowsOf {
        pub table: String,
        /// Whether the data may lack it.
        pub optional: bool,
    }
}

impl Operator for RowsOf {
    fn explain(&self) -> String {
        "the table as it was read".into()
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}

record! {
    /// A table without cells, which has a row for each position in a `split` or a `range`.
    pub struct Positions {
        pub len: Term,
    }
}

impl Operator for Positions {
    fn explain(&self) -> String {
        Survey::default().term(&self.len).explain("a row for each position")
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}

record! {
    /// One column of a table.
    pub struct ColumnOf {
        /// It ignores all other columns.
        pub pattern: Pattern,
    }
}

impl Operator for ColumnOf {
    fn explain(&self) -> String {
        "the column as it was read".into()
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}

record! {
    /// The element that each cell of a column names, as its number.
    pub struct ElementsOf {
        pub column: Id<kind::Column>,
    }
}

impl Operator for ElementsOf {
    fn explain(&self) -> String {
        format!("look up each text of {}", self.column)
    }
}

record! {
    /// A term's value for each of some entries, or its one value if it has no variable.
    pub struct Measure {
        /// All rows of a table or all elements, in order.
        pub entries: Option<Id<kind::Entries>>,
        pub term: Term,
    }
}

impl Operator for Measure {
    fn explain(&self) -> String {
        Survey::default()
            .term(&self.term)
            .explain(&self.entries.map_or("once".into(), |it| format!("for each of {it}")))
    }

    fn bound(&self) -> &'static str {
        Survey::default().term(&self.term).bound()
    }
}

record! {
    /// Entries that pass a test, each extended by all the candidates of some levels.
    pub struct Extend {
        pub from: Id<kind::Entries>,
        /// What those must satisfy.
        pub test: Option<Formula>,
        pub ways: Vec<Way>,
    }
}

impl Operator for Extend {
    fn explain(&self) -> String {
        self.survey().explain(&format!("from each of {}", self.from))
    }

    fn bound(&self) -> &'static str {
        self.survey().bound_of_tuples()
    }

    fn may_outgrow(&self) -> bool {
        self.survey().multiplies()
    }
}

impl Extend {
    pub(super) fn survey(&self) -> Survey {
        self.ways
            .iter()
            .fold(self.test.iter().fold(Survey::default(), Survey::condition), Survey::way)
    }
}

record! {
    /// Some texts of the rule, or their values, for a join index to look them up in.
    pub struct Constants {
        pub texts: Vec<String>,
        pub by_text: bool,
    }
}

impl Operator for Constants {
    fn explain(&self) -> String {
        format!("{} constants", self.texts.len())
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}
