//! The tables, the columns and the texts that a rules file lets the data lack.

use std::collections::BTreeSet;

use fo_check_plan::{Cell, Pattern, partner};
use fo_check_text::identifier;

use crate::syntax::Name;

/// Each table, or one of its columns. They are matched as the data's names are.
#[derive(Clone, Debug, Default)]
pub struct Optional(BTreeSet<(String, Option<String>)>);

impl Optional {
    pub(super) fn new(names: &[(Name, Option<Name>)]) -> Self {
        let folded = |(table, column): &(Name, Option<Name>)| {
            (identifier(&table.text), column.as_ref().map(|it| it.text.to_lowercase()))
        };
        Self(names.iter().map(folded).collect())
    }

    /// Adds those of another file.
    pub fn extend(&mut self, other: &Self) {
        self.0.extend(other.0.iter().cloned());
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.0.iter().map(|(table, column)| (&**table, column.as_deref()))
    }

    pub fn has(&self, table: &str) -> bool {
        self.0.contains(&(identifier(table), None))
    }

    /// An atom's pattern, which knows what of it is optional.
    pub fn pattern(&self, relation: &str, names: Vec<String>, cells: Vec<Cell>) -> Pattern {
        let is_optional = |name: &&String| {
            self.0.contains(&(identifier(relation), Some(partner::split(name).0.to_lowercase())))
        };
        let optional = (self.has(relation), names.iter().filter(is_optional).cloned().collect());
        Pattern { relation: relation.into(), names, cells, optional, derived: None }
    }

    /// The pattern for one named column.
    pub fn column(&self, table: &str, name: &str) -> Pattern {
        self.pattern(table, vec![name.into()], vec![Cell::Column(0)])
    }
}
