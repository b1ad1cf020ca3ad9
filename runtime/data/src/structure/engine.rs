//! A structure with tables, as the engine sees it.

use std::any::Any;
use std::borrow::Cow;

use fo_check_base::{Result, Set};
use fo_check_engine::structure::{Data, Resolved, Tuples};
use fo_check_plan::Pattern;

use super::Structure;
use super::resolve;

impl Structure {
    /// The structure that a run is on.
    #[doc(hidden)]
    pub fn of(data: &dyn Data) -> &Self {
        (data as &dyn Any).downcast_ref().expect("the core has no rule that reads a table")
    }
}

impl Data for Structure {
    fn len(&self) -> usize {
        self.len()
    }

    fn name(&self, element: u32) -> Cow<'_, str> {
        self.name(element)
    }

    fn element(&self, name: &str) -> Option<u32> {
        self.element(name)
    }

    fn rank(&self, element: u32) -> u32 {
        self.rank(element)
    }

    fn is_partly_read(&self) -> bool {
        self.is_partly_read()
    }

    fn first_named(&self, elements: &Set, limit: usize) -> Vec<u32> {
        self.first_named(elements, limit)
    }

    fn size(&self) -> usize {
        self.len()
            + self.relations.iter().map(|it| it.tuples.len().max(it.sheet.len)).sum::<usize>()
    }

    fn relations(&self) -> Vec<(&str, &Tuples)> {
        self.relations.iter().map(|relation| (&*relation.name, &relation.tuples)).collect()
    }

    fn relation(&self, name: &str, optional: bool) -> Result<Option<&Tuples>> {
        Ok(resolve::relation(self, name, optional)?.map(|relation| &relation.tuples))
    }

    fn resolve<'p>(&self, pattern: &'p Pattern) -> Result<Option<Resolved<'_, 'p>>> {
        Ok(resolve::in_tuples(pattern, self)?.map(|(relation, cells)| (&relation.tuples, cells)))
    }
}
