//! A structure under construction: what the file readers and the public builder both fill.

use super::names::{MOST_ELEMENTS, Names, too_many};
use super::{EMPTY, Pairs, Relation, Rows, Structure, Tuples};
use crate::error::{Error, Result};
use crate::text::{composed, printable};

/// The most tuples of one relation, so that both directions of each fit an index of `u32`.
const MOST_TUPLES: usize = (u32::MAX / 2) as usize;

#[derive(Default)]
pub(crate) struct Draft {
    names: Names,
    tables: Vec<Table>,
    by_name: std::collections::HashMap<String, TableId>,
}

#[derive(Clone, Copy)]
pub(crate) struct TableId(usize);

struct Table {
    name: String,
    arity: Option<usize>,
    columns: Option<Vec<String>>,
    len: usize,
    cells: Vec<u32>,
    /// Whether each pair stands for its mirror image too.
    mirrored: bool,
}

/// The elements of a declared range of vertex numbers.
pub(crate) enum Numbered {
    /// The range's `i`-th number is element `i`.
    Direct,
    Mapped(Vec<u32>),
}

impl Numbered {
    /// The element for the range's `index`-th number, counting from 0.
    #[inline]
    pub fn get(&self, index: u32) -> u32 {
        match self {
            Self::Direct => index,
            Self::Mapped(elements) => elements[index as usize],
        }
    }
}

impl Draft {
    /// The element of this name, made if it is new.
    pub fn element(&mut self, name: &str) -> Result<u32> {
        self.names.intern(name)
    }

    /// Declares the `count` elements called `first`, `first + 1` and so on.
    pub fn numbered(&mut self, first: u32, count: u64) -> Result<Numbered> {
        if count > MOST_ELEMENTS as u64 {
            return Err(too_many());
        }
        if self.names.len() == 0 {
            self.names.number(first, count as u32);
            return Ok(Numbered::Direct);
        }
        let elements = (0..count).map(|i| self.element(&(u64::from(first) + i).to_string()));
        Ok(Numbered::Mapped(elements.collect::<Result<_>>()?))
    }

    /// The relation of this name, made if it is new. Its arity must agree with any earlier one.
    pub fn table(&mut self, name: &str, arity: Option<usize>) -> Result<TableId> {
        let name = composed(name);
        let Some(&id) = self.by_name.get(&*name) else {
            let (id, name) = (TableId(self.tables.len()), name.into_owned());
            self.by_name.insert(name.clone(), id);
            let cells = Vec::new();
            self.tables.push(Table { name, arity, columns: None, len: 0, cells, mirrored: false });
            return Ok(id);
        };
        let table = &mut self.tables[id.0];
        match (table.arity, arity) {
            (Some(before), Some(now)) if before != now => Err(Error::input(format!(
                "`{}` has arity {now} here, but arity {before} earlier",
                printable(&name)
            ))),
            _ => {
                table.arity = table.arity.or(arity);
                table.spell_out_mirror();
                Ok(id)
            }
        }
    }

    /// Names the relation's columns. They must agree with any that it has.
    pub fn columns(&mut self, id: TableId, columns: Vec<String>) -> Result<()> {
        let table = &mut self.tables[id.0];
        if table.columns.as_ref().is_some_and(|before| *before != columns) {
            let name = printable(&table.name);
            return Err(Error::input(format!("`{name}` has other columns here than earlier")));
        }
        table.columns = Some(columns);
        Ok(())
    }

    /// Adds a tuple of the relation's arity, made of elements and [`EMPTY`].
    #[inline]
    pub fn push(&mut self, id: TableId, row: &[u32]) {
        let table = &mut self.tables[id.0];
        debug_assert_eq!(table.arity, Some(row.len()));
        table.cells.extend_from_slice(row);
        table.len += 1;
    }

    /// Makes a binary relation symmetric. Call it after a source's last tuple: those that a later
    /// source adds through [`Draft::table`] keep their direction.
    pub fn mirror(&mut self, id: TableId) {
        self.tables[id.0].mirrored = true;
    }

    /// Indexes the relations.
    pub fn finish(self) -> Result<Structure> {
        let elements = self.names.len();
        let relations = self.tables.into_iter().map(|table| table.finish(elements));
        Ok(Structure { relations: relations.collect::<Result<_>>()?, names: self.names })
    }
}

impl Table {
    fn spell_out_mirror(&mut self) {
        if std::mem::take(&mut self.mirrored) {
            for at in (0..self.cells.len()).step_by(2) {
                self.cells.extend([self.cells[at + 1], self.cells[at]]);
            }
            self.len *= 2;
        }
    }

    fn finish(mut self, elements: usize) -> Result<Relation> {
        if self.len > MOST_TUPLES {
            let name = printable(&self.name);
            let message = format!("`{name}` has more tuples than the limit of {MOST_TUPLES}");
            return Err(Error::input(message));
        }
        let tuples = if self.arity == Some(2) && !self.cells.contains(&EMPTY) {
            Tuples::Pairs(Pairs::new(elements, self.cells, self.mirrored))
        } else {
            self.spell_out_mirror();
            Tuples::Rows(Rows::new(self.arity.unwrap_or(0), self.len, self.cells))
        };
        Ok(Relation { name: self.name, arity: self.arity, columns: self.columns, tuples })
    }
}
