//! Finite relational structures: named elements, numbered from 0, and relations over them.

mod builder;
mod draft;
mod names;
#[cfg(feature = "petgraph")]
mod petgraph;
mod relation;
mod renumber;
mod tuple;

use std::borrow::Cow;
use std::fmt;

pub use builder::Builder;
pub(crate) use draft::{Draft, Numbered, TableId};
pub(crate) use names::leading_number;
pub use relation::{Relation, Tuples, by_form};
pub use tuple::{Name, Tuple};

use names::Names;
use renumber::Renumbering;

/// The data that rules are checked on: a set of named elements and relations over them.
///
/// A structure never changes, and can be shared between threads.
pub struct Structure {
    /// The names, by rank.
    names: Names,
    /// `None` if each element is its own rank.
    renumbering: Option<Renumbering>,
    relations: Vec<Relation>,
    warnings: Vec<String>,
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
        self.names.name(self.rank(element))
    }

    #[doc(hidden)]
    pub fn element(&self, name: &str) -> Option<u32> {
        let rank = self.names.find(name)?;
        Some(self.renumbering.as_ref().map_or(rank, |new| new.element[rank as usize]))
    }

    /// The element's place in the order in which the data named the elements. Output follows it.
    #[doc(hidden)]
    #[inline]
    pub fn rank(&self, element: u32) -> u32 {
        self.renumbering.as_ref().map_or(element, |new| new.rank[element as usize])
    }

    #[doc(hidden)]
    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    pub(crate) fn relation(&self, name: &str) -> Option<&Relation> {
        self.relations.iter().find(|relation| relation.name == name)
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
