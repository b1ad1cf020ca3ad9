//! A program's own data, as the engine sees it. Its elements have items, and no names.

use std::any::Any;
use std::borrow::Cow;
use std::panic::RefUnwindSafe;

use fo_check_base::{Result, Set};
use fo_check_plan::{Cell, Pattern};

use super::plain::Item;
use crate::structure::{Data, Name, Resolved, Tuples, no_relation};

/// Something that the layer of values keeps of a table.
pub type Part = Box<dyn Any + Send + Sync + RefUnwindSafe>;

#[derive(Default)]
pub struct Given {
    pub(super) len: usize,
    /// The code of each element, and the items of those that are not their own codes, if the rules read any.
    pub(super) codes: Vec<i64>,
    pub(super) items: Vec<Option<Item<'static>>>,
    pub(super) relations: Vec<Relation>,
    /// Each constant of the rules that stands for an element, with its space.
    pub(super) constants: Vec<(&'static str, usize, Option<u32>)>,
    /// The tuples and rows of all arguments.
    pub(super) rows: usize,
    pub parts: Vec<Part>,
}

pub(super) struct Relation {
    pub name: &'static str,
    /// For a table, the fields that stand for elements. Its tuples are then its rows, in order.
    pub fields: Option<&'static [&'static str]>,
    pub tuples: Tuples,
    /// Whether it is a test or a mark, and so no part of the Gaifman graph.
    pub is_made: bool,
}

impl Given {
    #[inline]
    pub fn item(&self, element: u32) -> Cow<'_, Item<'static>> {
        match self.items.get(element as usize) {
            Some(Some(item)) => Cow::Borrowed(item),
            _ => Cow::Owned(Item::whole(
                self.codes.get(element as usize).copied().unwrap_or(element.into()),
            )),
        }
    }

    /// The number that each element is, if all are whole numbers.
    #[inline]
    pub fn numbers(&self) -> Option<&[i64]> {
        self.items.is_empty().then_some(&self.codes)
    }

    /// The element in this field of each row, or [`EMPTY`](fo_check_base::EMPTY).
    #[inline]
    pub fn elements(&self, table: &str, field: &str) -> Option<impl Iterator<Item = u32>> {
        let Relation { fields, tuples: Tuples::Rows(rows), .. } = self.find(table, true).ok()?
        else {
            return None;
        };
        let at = (*fields)?.iter().position(|it| *it == field)?;
        Some((0..rows.len()).map(move |row| rows.row(row)[at]))
    }

    /// Tuples may be a relation and a table at once.
    #[inline]
    fn find(&self, name: &str, by_fields: bool) -> Result<&Relation> {
        let named = self.relations.iter().filter(|it| it.name == name);
        let found = named.min_by_key(|it| it.fields.is_some() != by_fields);
        found.ok_or_else(|| no_relation(name, self.relations.iter().map(|it| it.name)))
    }
}

impl Data for Given {
    #[inline]
    fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn name(&self, element: u32) -> Cow<'_, str> {
        match self.item(element) {
            Cow::Borrowed(item) => item.text(),
            Cow::Owned(item) => item.text().into_owned().into(),
        }
    }

    #[inline]
    fn element(&self, name: &str) -> Option<u32> {
        self.constants.iter().find(|it| it.0 == name)?.2
    }

    #[inline]
    fn rank(&self, element: u32) -> u32 {
        element
    }

    #[inline]
    fn size(&self) -> usize {
        self.len() + self.rows
    }

    #[inline]
    fn first_named(&self, elements: &Set, limit: usize) -> Vec<u32> {
        let mut first = Vec::with_capacity(elements.len().min(limit));
        first.extend(elements.iter().take(limit));
        first
    }

    #[inline]
    fn relations(&self) -> Vec<(&str, &Tuples)> {
        self.relations.iter().filter(|it| !it.is_made).map(|it| (it.name, &it.tuples)).collect()
    }

    /// A table has none if no field of it stands for elements.
    #[inline]
    fn relation(&self, name: &str, _: bool) -> Result<Option<&Tuples>> {
        Ok(self.find(name, false).ok().map(|it| &it.tuples))
    }

    fn resolve<'p>(&self, pattern: &'p Pattern) -> Result<Option<Resolved<'_, 'p>>> {
        let Pattern { relation, names, cells, .. } = pattern;
        let Relation { fields, tuples, .. } = self.find(relation, !names.is_empty())?;
        let placed = |(cell, at): (&'p Cell, usize)| match names.get(at) {
            Some(name) => Some((cell, (*fields)?.iter().position(|it| it == name)?)),
            None => Some((cell, at)),
        };
        let used = cells.iter().zip(0..).filter(|(cell, _)| **cell != Cell::Ignored);
        Ok(used.map(placed).collect::<Option<_>>().map(|cells| (tuples, cells)))
    }
}
