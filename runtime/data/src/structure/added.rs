//! Added tables: a mesh's `Point`, and the less usual files of a folder.
//!
//! Their cells are elements only for the rules that name them. So such a rule runs on a structure of its
//! own, which has all of the first and those tables too. It is made when it is first needed.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use fo_check_base::{Result, memory};
use fo_check_plan::Mention;
use fo_check_text::identifier;

use super::{Draft, Structure};

/// Reads one table, or one part of it.
pub(super) type Supply = Box<dyn Fn(&mut Draft) -> Result<()> + Send + Sync>;

#[derive(Default)]
pub(super) struct Added {
    pub offers: Vec<(String, AssertUnwindSafe<Arc<Supply>>)>,
    /// Whether this structure is one that was made with some.
    pub is_wider: bool,
    made: OnceLock<Box<Made>>,
}

/// A list that only grows, so that answers can borrow from it.
struct Made {
    tables: Vec<String>,
    structure: OnceLock<Result<Structure>>,
    next: OnceLock<Box<Self>>,
}

impl Structure {
    /// The added tables whose names no other input has.
    #[doc(hidden)]
    pub fn added_tables(&self) -> impl Iterator<Item = &String> + Clone {
        let names = self.added.offers.iter().map(|offer| &offer.0);
        names.filter(|name| self.relation(name).is_none() && !self.unopened().contains(*name))
    }

    /// The structure for a rule with these mentions.
    #[doc(hidden)]
    pub fn for_mentions(&self, mentions: &[Mention]) -> Result<&Self> {
        let named = mentions
            .iter()
            .filter_map(Mention::relation_name)
            .filter(|it| self.relation(it).is_none());
        let is_named = |table: &&String| {
            named.clone().any(|name| name == *table || identifier(name) == **table)
        };
        let tables = Vec::from_iter(self.added_tables().filter(is_named).cloned());
        if tables.is_empty() {
            return Ok(self);
        }
        let mut place = &self.added.made;
        loop {
            let new = || Made {
                tables: tables.clone(),
                structure: OnceLock::new(),
                next: OnceLock::new(),
            };
            let made = place.get_or_init(|| Box::new(new()));
            if made.tables == tables {
                return made
                    .structure
                    .get_or_init(|| self.with(&tables))
                    .as_ref()
                    .map_err(Clone::clone);
            }
            place = &made.next;
        }
    }

    /// What had to be assumed of its added tables.
    #[doc(hidden)]
    pub fn added_warnings(&self) -> &[String] {
        if self.added.is_wider { &self.warnings } else { &[] }
    }

    fn with(&self, tables: &[String]) -> Result<Self> {
        let bytes = 2 * self.relations.iter().map(|relation| relation.tuples.bytes()).sum::<u64>()
            + self.names.bytes();
        memory::afford(bytes, "the copies for an added table")?;
        let mut draft = Draft::after(self);
        let offers = self.added.offers.iter().filter(|offer| tables.contains(&offer.0));
        offers.into_iter().try_for_each(|offer| offer.1(&mut draft))?;
        let mut wider = draft.index()?;
        let len = wider.len();
        wider.renumbering = self.renumbering.as_ref().map(|it| it.lengthened(len));
        if let Some(new) = &wider.renumbering {
            wider.relations.iter_mut().for_each(|it| it.tuples.renumber(&new.rank, &new.element));
        }
        let relations = self
            .relations
            .iter()
            .map(|it| it.over(len))
            .chain(std::mem::take(&mut wider.relations));
        wider = wider.with_relations(relations.collect());
        wider.warnings.retain(|warning| !self.warnings.contains(warning));
        wider.added.is_wider = true;
        Ok(wider)
    }
}
