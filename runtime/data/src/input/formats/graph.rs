//! What the readers of graphs share: takes vertex numbers and counts as a file states them, and
//! gives elements and edges, or an error if the file contradicts its own header.

use fo_check_base::{Error, Result, memory};

use fo_check_values::Form;

use super::Target;
use crate::input::stream::Lines;
use crate::input::tap::Tap;
use crate::structure::{Draft, Numbered, TableId};

/// The vertices that a header declares, called `first`, `first + 1` and so on.
pub(super) struct Vertices {
    first: u64,
    count: u64,
    elements: Numbered,
}

impl Vertices {
    pub fn declare(draft: &mut Draft, first: u32, count: u64) -> Result<Self> {
        Ok(Self { first: first.into(), count, elements: draft.numbered(first, count)? })
    }

    /// The same for one part of a file, where no element is made.
    pub fn undeclared(first: u32, count: u64) -> Self {
        Self {
            first: first.into(),
            count: count.min((u32::MAX - first).into()),
            elements: Numbered::Direct,
        }
    }

    /// The element for the vertex with this number.
    #[inline]
    pub fn get(&self, number: u64) -> Result<u32> {
        match number.wrapping_sub(self.first) {
            index if index < self.count => Ok(self.elements.get(index as u32)),
            _ => Err(self.out_of_range(number)),
        }
    }

    #[cold]
    fn out_of_range(&self, number: u64) -> Error {
        let Self { first, count, .. } = self;
        Error::input(format!(
            "vertex {number} is out of range: there are {count} vertices, numbered from {first}"
        ))
    }

    /// Puts them all in the relation `Vertex`.
    pub fn list(&self, draft: &mut Draft) -> Result<()> {
        memory::afford(32 * self.count, format_args!("{} vertices", self.count))?;
        let table = draft.table("Vertex", Some(1))?;
        (0..self.count as u32).try_for_each(|v| draft.try_push(table, &[self.elements.get(v)]))
    }
}

/// One file's share of the edge relation.
pub(super) struct Edges {
    table: TableId,
    /// The edges that earlier files gave.
    earlier: usize,
}

impl Edges {
    pub fn start(target: &mut Target<'_>) -> Result<Self> {
        let table = target.draft.table(target.relation, Some(2))?;
        Ok(Self { table, earlier: target.draft.pushed(table) })
    }

    #[inline]
    pub fn add(&self, draft: &mut Draft, from: u32, to: u32) -> Result<()> {
        draft.try_push(self.table, &[from, to])
    }

    /// Mirrors the edges if the format or the user says that they are `symmetric`.
    pub fn finish(self, target: &mut Target<'_>, symmetric: bool) -> Result<()> {
        if symmetric || target.options.undirected {
            target.draft.mirror_after(self.table, self.earlier)?;
        }
        Ok(())
    }
}

/// Takes edges by the names of their ends.
pub(super) trait Ends {
    fn numbers(&mut self, from: u32, to: u32) -> Result<()>;

    fn names(&mut self, from: &str, to: &str) -> Result<()>;
}

impl Ends for (&Edges, &mut Draft) {
    #[inline(always)]
    fn numbers(&mut self, from: u32, to: u32) -> Result<()> {
        let (from, to) = (self.1.number(from)?, self.1.number(to)?);
        self.0.add(self.1, from, to)
    }

    fn names(&mut self, from: &str, to: &str) -> Result<()> {
        let (from, to) = (self.1.element(from)?, self.1.element(to)?);
        self.0.add(self.1, from, to)
    }
}

impl Ends for Tap {
    fn numbers(&mut self, from: u32, to: u32) -> Result<()> {
        self.edge([from, to], |cells, end| cells.push_as(Form::Decimal(0), Some(end.into())))
    }

    fn names(&mut self, from: &str, to: &str) -> Result<()> {
        self.edge([from, to], |cells, end| cells.push(end))
    }
}

impl Target<'_> {
    /// Whether only some lines of the file are read, so that the count which it declares is checked elsewhere.
    pub(super) fn leaves_count(&mut self, declared: Option<u64>) -> bool {
        let tap = self.tap.as_mut().filter(|tap| tap.is_excerpt);
        tap.map(|tap| tap.found.declared = declared).is_some()
    }
}

/// The relation of the elements that a reader names itself, such as `f1` and `f2`.
pub(super) fn named_by_us(
    relation: &str,
    draft: &mut Draft,
    lines: &mut Lines<'_>,
) -> Result<TableId> {
    let table = draft.table(relation, Some(1))?;
    if draft.pushed(table) > 0 {
        lines.warn(format!("an earlier file has `{relation}` too, and those of one number become one; check each file by itself"));
    }
    Ok(table)
}

/// Fails unless the file has as many of `what`, a plural noun, as its header declares.
pub(super) fn check_count(what: &str, declared: u64, found: u64) -> Result<()> {
    let cause = if found < declared { "; is it cut off?" } else { "" };
    if found == declared {
        return Ok(());
    }
    let message = format!("the header declares {declared} {what}, but the file has {found}{cause}");
    Err(Error::input(message))
}

/// The error for a file that ends before `what`.
pub(super) fn ends_before(what: &str) -> Error {
    Error::input(format!("the file ends before {what}; is it cut off?"))
}
