//! What a rule's text asks of the data, whether or not its plan ever looks at it. From this, data
//! is found to fit a rule, and only what the rule needs is read.

use crate::about::About;
use crate::id::Id;
use crate::kind::Selection;
use crate::operand::Operand;
use crate::reader::Reader;
use crate::tree::{Field, Tree, variants};
use crate::view::Pattern;

/// One thing that a rule asks, with its place in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    pub line: u32,
    pub column: u32,
    pub what: Mentioned,
}

impl Field for Mention {
    fn tree(&self) -> Tree<'_> {
        Tree::List(vec![self.line.tree(), self.column.tree(), self.what.tree()])
    }

    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.take('[')?;
        let mention =
            Self { line: reader.value()?, column: reader.value()?, what: reader.value()? };
        reader.take(']').map(|()| mention)
    }
}

variants! {
    /// The subject of a [`Mention`]. A column is a pattern with one cell that is not ignored.
    #[derive(Debug, PartialEq, Eq, Hash)]
    pub enum Mentioned {
        Atom(pattern: Pattern),
        Relation(name: String),
        OptionalRelation(name: String),
        Element(name: String),
        Rows(table: String, optional: bool),
        Texts(column: Pattern),
        Values(column: Pattern),
        Matched(column: Pattern, text: String),
        Compared(column: Pattern, text: String),
        Everything,
        Pushdown(table: String, rows: Id<Selection>),
        Dated(column: Pattern, form: String),
        Weighed(left: Operand, right: Operand),
        Joined(columns: Vec<Pattern>),
        Flag(name: String, value: String),
        /// A parameter of the rule's files, whether the rule reads it, and its default with whether that is a number.
        Parameter(name: String, is_read: bool, default: Option<(String, bool)>),
        /// A column whose values are read only for their kinds, which may well differ.
        Kinds(column: Pattern),
        About(about: About),
        /// A column of lists. Each path leads from the items so far to their members.
        Items(column: Pattern, paths: Vec<String>),
        /// The same as a pushdown, with a test that reads other tables too. It needs the texts of some further columns
        /// if it stands for an atom, and the steps with some numbers read only those other tables.
        Sifted(table: String, rows: Id<Selection>, columns: Vec<Pattern>, lasting: Vec<u32>),
    }
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) => $what:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(line: u32, column: u32, $($argument: $type),*) -> Self {
            Self { line, column, what: $what }
        }
    )*};
}

impl Mention {
    constructors! {
        /// An atom, whose relation must exist in that shape. The cells that it does not ignore are
        /// elements.
        atom(pattern: Pattern) => Mentioned::Atom(pattern);
        /// A relation that a distance runs over, which must exist.
        relation(name: &str) => Mentioned::Relation(name.into());
        /// The same, if the data has it.
        optional_relation(name: &str) => Mentioned::OptionalRelation(name.into());
        /// An element's name, which earns a warning if the data lacks it.
        element(name: &str) => Mentioned::Element(name.into());
        /// A table that a variable ranges over.
        rows(table: &str, optional: bool) => Mentioned::Rows(table.into(), optional);
        /// A column whose cells are read.
        texts(pattern: Pattern) => Mentioned::Texts(pattern);
        /// A column whose values are read, which earns a warning if their kinds differ.
        values(pattern: Pattern) => Mentioned::Values(pattern);
        /// A text that earns a warning if this column lacks it.
        matched(pattern: Pattern, text: &str) => Mentioned::Matched(pattern, text.into());
        /// A constant that earns a warning if this column has no value of its kind.
        compared(pattern: Pattern, text: &str) => Mentioned::Compared(pattern, text.into());
        /// All elements, for a variable that nothing guards or a distance over all relations.
        everything() => Mentioned::Everything;
        /// The only rows of a table that matter to the rule. Each is told by its own cells.
        sieve(table: &str, selection: Id<Selection>) => Mentioned::Pushdown(table.into(), selection);
        /// A form of dates that earns a warning if no cell of this column has it.
        dated(pattern: Pattern, form: &str) => Mentioned::Dated(pattern, form.into());
        /// A comparison by value, which earns a warning if it can never hold.
        weighed(left: Operand, right: Operand) => Mentioned::Weighed(left, right);
        /// Columns whose cells are matched, which earn a warning if they write one value in two ways.
        joined(columns: &[Pattern]) => Mentioned::Joined(columns.into());
        /// One of the [flags](crate::flags), which the rule's file sets.
        flag(name: &str, value: &str) => Mentioned::Flag(name.into(), value.into());
    }

    /// A message about it, for a rule of this name.
    pub fn locate(&self, rule: &str, message: &str) -> String {
        format!("rule `{rule}`, line {}, column {}: {message}", self.line, self.column)
    }

    /// The relation that is mentioned, if it is one.
    pub fn relation_name(&self) -> Option<&str> {
        use Mentioned::*;
        match &self.what {
            Atom(pattern)
            | Texts(pattern)
            | Values(pattern)
            | Kinds(pattern)
            | Matched(pattern, _)
            | Dated(pattern, _)
            | Items(pattern, _)
            | Compared(pattern, _) => Some(&pattern.relation),
            Relation(name)
            | OptionalRelation(name)
            | Rows(name, _)
            | Pushdown(name, _)
            | Sifted(name, ..) => Some(name),
            Element(_) | Everything | Weighed(..) | Joined(_) | Flag(..) | Parameter(..)
            | About(_) => None,
        }
    }
}
