//! Takes the rows of each argument, and then the constants and the parameters, and gives a structure.

use fo_check_base::{EMPTY, Error, ErrorKind, Pairs, Result, memory};
use fo_check_plan::parameters::{Meaning, Parameter};

use super::arguments::{Layout, Rows};
use super::data::{Given, Part, Relation};
use super::plain::Item;
use super::spaces::{Spaces, TEXTS, TRUTHS};
use crate::exec::Options;
use crate::structure::{MOST_ELEMENTS, Name, Scalar, Tuples, too_many};

/// The data of one call of a macro. Texts are borrowed for `'t`.
#[derive(Default)]
pub struct Reading<'t> {
    spaces: Spaces<'t>,
    pub(super) given: Given,
    pub(super) options: Options,
    /// The relations that wait for the number of elements.
    drafts: Vec<Draft>,
    /// The first error. Nothing is read or run after it.
    pub(super) failure: Option<Error>,
}

struct Draft {
    name: &'static str,
    fields: Option<&'static [&'static str]>,
    arity: usize,
    len: usize,
    layout: Layout,
    cells: Vec<u32>,
}

impl<'t> Reading<'t> {
    /// A number that is the same just for equal items of one space, or [`i64::MIN`] for an empty cell.
    #[inline(always)]
    pub fn code_of(&mut self, item: Item<'t>) -> i64 {
        self.spaces.code(item)
    }

    /// The element of an item, made if it is new.
    #[inline(always)]
    pub fn element(&mut self, space: usize, item: Item<'t>) -> u32 {
        let code = self.spaces.code(item);
        self.spaces.element(space, code)
    }

    /// The element that stands for a row, which a closure is to test.
    #[inline]
    pub fn row_element(&mut self, space: usize, row: usize) -> u32 {
        self.spaces.element(space, row as i64)
    }

    /// The row or the key that an element stands for.
    #[inline]
    pub fn number(&self, element: u32) -> u32 {
        self.spaces.codes[element as usize] as u32
    }

    #[inline]
    pub(super) fn item(&self, space: usize, element: u32) -> Item<'t> {
        self.spaces.item(space, element)
    }

    /// Adds a relation, or with `fields` the elements of a table. `read` adds the elements of one row.
    pub fn relation<'a, T>(
        &mut self,
        (name, fields, arity): (&'static str, Option<&'static [&'static str]>, usize),
        rows: &Rows<'_, 'a, T>,
        mut read: impl FnMut(&mut Self, usize, &'a T, &mut Vec<u32>),
    ) {
        let Some(mut cells) = self.room(name, rows.len(), arity) else { return };
        self.spaces.expect(rows.len() * arity);
        for (at, row) in rows.iter().enumerate() {
            read(self, at, row, &mut cells);
        }
        self.drafts.push(Draft {
            name,
            fields,
            arity,
            len: rows.len(),
            layout: rows.layout,
            cells,
        });
    }

    /// Counts a table, and keeps what the layer of values `makes` of it.
    #[inline]
    pub fn table(
        &mut self,
        name: &str,
        len: usize,
        make: &mut dyn FnMut(&mut Self) -> Result<Part>,
    ) {
        if self.room(name, len, 0).is_some() {
            match make(self) {
                Ok(part) => self.given.parts.push(part),
                Err(error) => self.failure = Some(error),
            }
        }
    }

    /// Room for the cells of so many rows, unless there has been an error.
    #[inline]
    fn room(&mut self, name: &str, len: usize, arity: usize) -> Option<Vec<u32>> {
        let (mut cells, count) = (Vec::new(), len.saturating_mul(arity));
        let mut reserve = || {
            Tuples::check_count(name, len)?;
            if count > MOST_ELEMENTS - self.spaces.codes.len() {
                return Err(too_many());
            }
            memory::afford(24 * count as u64, "the relations")?;
            cells.try_reserve_exact(count).map_err(|_| memory::exhausted())
        };
        self.failure = self.failure.take().or_else(|| reserve().err());
        self.given.rows += len;
        self.failure.is_none().then_some(cells)
    }

    /// Indexes the relations, once all are read. A rule that `reads_items` compares elements, or computes with them.
    #[inline]
    pub fn close(&mut self, reads_items: bool) {
        let elements = self.spaces.codes.len();
        for Draft { name, fields, arity, len, layout, mut cells } in
            std::mem::take(&mut self.drafts)
        {
            cells.drain(..arity * layout.nodes);
            let tuples = match fields {
                None => tuples(elements, (arity, len - layout.nodes), cells, layout.is_undirected),
                Some(_) => Tuples::Rows(fo_check_base::Rows::unsorted(arity, len, cells)),
            };
            self.given.relations.push(Relation { name, fields, tuples, is_made: false });
        }
        self.given.len = elements;
        if reads_items {
            (self.given.codes, self.given.items) =
                (self.spaces.codes.clone(), self.spaces.spelt_out());
        }
    }

    /// Adds a relation that is no argument's, or puts it in the place of one that had no tuples.
    #[inline]
    pub(super) fn make(&mut self, name: &'static str, shape: (usize, usize), cells: Vec<u32>) {
        let tuples = tuples(self.given.len, shape, cells, false);
        self.given.relations.retain(|it| it.name != name);
        self.given.relations.push(Relation { name, fields: None, tuples, is_made: true });
    }

    /// Adds a relation that holds of the elements of one space.
    #[inline]
    pub fn mark(&mut self, name: &'static str, space: usize) {
        let cells = Vec::from_iter(self.spaces.elements(space));
        self.make(name, (1, cells.len()), cells);
    }

    /// Says that a constant of the rules stands for an element of this space.
    #[inline]
    pub fn constant(&mut self, text: &'static str, space: usize) {
        let item = match (space, text) {
            (TEXTS, _) => Some(Item::Text(text.into())),
            (TRUTHS, "true" | "false") => Some(Item::whole((text == "true").into())),
            _ => Scalar::read_whole(text).map(Item::Scalar),
        };
        let element = item.and_then(|item| self.spaces.find(space, &item));
        if self.given.constants.iter().any(|it| it.0 == text && it.1 != space) {
            let message =
                format!("`{text}` stands for elements of two types; make one of them a parameter");
            self.failure.get_or_insert(Error::new(ErrorKind::Mismatch, message));
        }
        self.given.constants.push((text, space, element));
    }

    #[inline]
    pub fn parameter(&mut self, name: &str, space: usize, item: &Item<'_>) {
        let (text, meaning) = match item {
            Item::Text(text) => (text.to_string(), Meaning::OnlyText),
            Item::Scalar(Scalar::Truth(truth)) => (u8::from(*truth).to_string(), Meaning::Number),
            Item::Scalar(it) if it.is_empty() => (String::new(), Meaning::Quoted),
            Item::Scalar(_) => (item.text().into(), Meaning::Number),
        };
        let element = Some(self.spaces.find(space, item));
        self.options.0.parameters.set(name, Parameter { text, meaning, element });
    }
}

#[inline]
fn tuples(
    elements: usize,
    (arity, len): (usize, usize),
    cells: Vec<u32>,
    is_mirrored: bool,
) -> Tuples {
    match arity {
        2 if !cells.contains(&EMPTY) => Tuples::Pairs(Pairs::new(elements, cells, is_mirrored)),
        _ => Tuples::Rows(fo_check_base::Rows::unsorted(arity, len, cells)),
    }
}
