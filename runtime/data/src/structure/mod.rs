//! Finite relational structures: named elements, numbered from 0, and relations over them.

mod added;
mod builder;
mod columns;
mod draft;
mod elements;
mod engine;
mod inputs;
mod intake;
pub(crate) mod needs;
mod order;
pub mod outline;
#[cfg(feature = "petgraph")]
mod petgraph;
mod relation;
pub mod resolve;
mod seen;
pub mod shard;
pub(crate) mod sieve;
mod table;
#[cfg(test)]
mod tests;
mod twins;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use fo_check_base::{EMPTY, Error, Result, Set};
pub(crate) use fo_check_engine::structure::{Name, Tuple, Tuples, leading_number};
use fo_check_engine::structure::{Names, Renumbering};
use fo_check_values::{Cells, Hints};

pub use builder::Builder;
pub use columns::Column;
pub(crate) use draft::{Draft, Numbered, TableId};
pub(crate) use intake::Intake;
pub(crate) use order::{Replay, Search};
pub use relation::{Declared, Member, Relation, Unread};
pub(crate) use seen::Seen;

use added::Added;
use inputs::Inputs;
use order::Order;

/// The data that rules are checked on: a set of named elements and relations over them.
///
/// A structure never changes, and can be shared between threads.
pub struct Structure {
    /// The names, in the order in which they were read.
    names: Names,
    /// `None` if elements are numbered in that order.
    renumbering: Option<Renumbering>,
    relations: Vec<Relation>,
    /// Each one's place among those.
    by_name: BTreeMap<String, usize>,
    warnings: Vec<String>,
    order: Order,
    pub(crate) inputs: Inputs,
    hints: Hints,
    added: Added,
    /// The elements that exist whether or not a tuple holds them, in the order of reading.
    declared: Vec<Range<u32>>,
}

impl Structure {
    /// Starts a structure made of your own tuples.
    ///
    /// ```
    /// # use fo_check::Structure;
    /// let map = Structure::builder()
    ///     .relation("Road", [("Oslo", "Bergen"), ("Oslo", "Hamar")])
    ///     .relation("Depot", ["Oslo"])
    ///     .elements(["Svalbard"])
    ///     .build()?;
    /// assert_eq!(map.len(), 4);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there is no element at all.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// What the [`Reader`](crate::Reader) had to assume, such as a file's code page. Each warning
    /// names its place and the option that settles the matter.
    ///
    /// ```
    /// let towns = fo_check::Reader::new().read(b"Town(\"Troms\xf8\").")?;
    /// assert!(towns.warnings()[0].contains("Windows-1252"));
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    #[doc(hidden)]
    pub fn name(&self, element: u32) -> Cow<'_, str> {
        self.names.name(self.as_read(element))
    }

    #[doc(hidden)]
    pub fn element(&self, name: &str) -> Option<u32> {
        self.names.find(name).map(|read| self.renumbered(read))
    }

    /// The element's place in the order in which the elements were read.
    #[inline]
    fn as_read(&self, element: u32) -> u32 {
        self.renumbering.as_ref().map_or(element, |new| new.rank[element as usize])
    }

    fn renumbered(&self, read: u32) -> u32 {
        self.renumbering.as_ref().map_or(read, |new| new.element[read as usize])
    }

    /// The whole number that names the element, if it is one of a graph's numbered vertices.
    #[doc(hidden)]
    #[inline]
    pub fn vertex_number(&self, element: u32) -> Option<i64> {
        self.names.vertex_number(self.as_read(element))
    }

    /// The names at one position of a relation, each once. Numbered vertices are left out, but for one.
    pub(crate) fn elements_at(
        &self,
        relation: &Relation,
        position: usize,
    ) -> Arc<fo_check_values::Column> {
        let stored = relation
            .stored
            .as_ref()
            .map_or(Some(position), |it| it.iter().position(|&at| at == position));
        let (mut found, mut cells, mut has_number) =
            (Set::none(self.len()), Cells::default(), false);
        let last = self.len().saturating_sub(1) as u32;
        let are_all_numbered = self.names.vertex_number(last).is_some();
        relation.tuples.until(|tuple| {
            let element = stored.map_or(EMPTY, |at| tuple[at]);
            if element != EMPTY && found.insert(element) {
                let is_number = self.vertex_number(element).is_some();
                if !(is_number && has_number) {
                    cells.push(&self.name(element));
                }
                has_number |= is_number;
            }
            has_number && are_all_numbered
        });
        let (title, cells) =
            (relation.title(position), cells.typed(relation.profile(position).types));
        let settled = relation.spellings.get(position).cloned().flatten().map(Box::new);
        let hints = Hints { settled, ..self.hints.clone() };
        Arc::new(fo_check_values::Column::new(title, cells, Arc::default(), hints))
    }

    pub(crate) fn unopened(&self) -> &BTreeSet<String> {
        &self.inputs.unopened
    }

    /// The errors that reading went on after.
    #[doc(hidden)]
    pub fn failures(&self) -> impl Iterator<Item = &Error> {
        self.inputs.failures.iter().map(|it| &it.0)
    }

    /// Fails if one of those may have kept some table from the rules that no name is known for.
    pub(crate) fn check_all_known(&self) -> Result<()> {
        self.inputs.failures.iter().find(|it| it.1).map_or(Ok(()), |it| Err(it.0.clone()))
    }

    fn with_relations(self, relations: Vec<Relation>) -> Self {
        let by_name = relations.iter().map(|it| it.name.clone()).zip(0..).collect();
        Self { relations, by_name, ..self }
    }

    /// A relation such as `P/2` for the name `P`.
    pub(crate) fn other_arity(&self, name: &str) -> Option<&String> {
        self.by_name.range(format!("{name}/")..format!("{name}0")).next().map(|it| it.0)
    }

    #[doc(hidden)]
    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    pub(crate) fn relation(&self, name: &str) -> Option<&Relation> {
        self.by_name.get(name).map(|&at| &self.relations[at])
    }
}

impl fmt::Debug for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("Structure");
        shown.field("elements", &self.len());
        for relation in &self.relations {
            shown.field(&relation.name, &relation.tuples.len());
        }
        shown.finish()
    }
}
