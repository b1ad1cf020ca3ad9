//! A structure under construction: what the file readers and the public builder both fill.

use fo_check_base::{EMPTY, Error, Pairs, Result, Rows, memory};
use fo_check_text::{composed, printable};

use super::names::{MOST_ELEMENTS, Names, too_many};
use super::{Relation, Structure, Tuples, renumber};

/// The most tuples of one relation, so that both directions of each fit an index of `u32`.
const MOST_TUPLES: usize = (u32::MAX / 2) as usize;

/// The most relations of one structure.
const MOST_RELATIONS: usize = 1 << 16;

/// The least memory that an element takes once it is indexed and a rule has run.
const BYTES_PER_ELEMENT: u64 = 16;

#[derive(Default)]
pub(crate) struct Draft {
    names: Names,
    tables: Vec<Table>,
    by_name: std::collections::HashMap<String, TableId>,
    warnings: Vec<String>,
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

    /// The element named by this number in decimal, made if it is new.
    #[inline]
    pub fn number(&mut self, number: u32) -> Result<u32> {
        self.names.intern_number(number)
    }

    /// Declares the `count` elements called `first`, `first + 1` and so on.
    pub fn numbered(&mut self, first: u32, count: u64) -> Result<Numbered> {
        if count > MOST_ELEMENTS as u64 {
            return Err(too_many());
        }
        memory::afford(count * BYTES_PER_ELEMENT, format_args!("{count} elements"))?;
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
            if self.tables.len() == MOST_RELATIONS {
                let message =
                    format!("there are more relations than the limit of {MOST_RELATIONS}");
                return Err(Error::input(message));
            }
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
                table.spell_out_mirror()?;
                Ok(id)
            }
        }
    }

    /// Names the relation's columns. They must agree with any that it has.
    pub fn columns(&mut self, id: TableId, columns: Vec<String>) -> Result<()> {
        let table = &mut self.tables[id.0];
        let folded = |names: &[String]| names.iter().map(|n| n.to_lowercase()).collect::<Vec<_>>();
        if table.columns.as_ref().is_some_and(|before| folded(before) != folded(&columns)) {
            let name = printable(&table.name);
            return Err(Error::input(format!("`{name}` has other columns here than earlier")));
        }
        table.columns.get_or_insert(columns);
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

    /// [`Draft::push`] for input of unknown size: a lack of memory is an error.
    #[inline]
    pub fn try_push(&mut self, id: TableId, row: &[u32]) -> Result<()> {
        memory::reserve(&mut self.tables[id.0].cells, row.len())?;
        self.push(id, row);
        Ok(())
    }

    /// The number of tuples pushed so far, with repeats.
    pub fn pushed(&self, id: TableId) -> usize {
        self.tables[id.0].len
    }

    /// Adds the mirror image of each pair but the first `kept`, which keep their direction.
    pub fn mirror_after(&mut self, id: TableId, kept: usize) -> Result<()> {
        if kept == 0 {
            self.mirror(id);
            return Ok(());
        }
        (kept..self.pushed(id)).try_for_each(|index| {
            let cells = &self.tables[id.0].cells;
            self.try_push(id, &[cells[2 * index + 1], cells[2 * index]])
        })
    }

    /// The binary relation of this name, if there is one.
    pub fn binary(&self, name: &str) -> Option<TableId> {
        self.by_name.get(name).copied().filter(|id| self.tables[id.0].arity == Some(2))
    }

    /// Adds to [`Structure::warnings`].
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// Makes a binary relation symmetric. Call it after a source's last tuple: those that a later
    /// source adds through [`Draft::table`] keep their direction.
    pub fn mirror(&mut self, id: TableId) {
        self.tables[id.0].mirrored = true;
    }

    /// Indexes the relations. Elements may get other numbers: the draft's become their ranks.
    pub fn finish(mut self) -> Result<Structure> {
        let elements = self.names.len();
        let (mut kept, mut passing) = (0, 0);
        for table in &mut self.tables {
            table.cells.shrink_to_fit();
            let growth = table.growth(elements);
            (kept, passing) = (kept + growth.0, growth.1.max(passing));
        }
        memory::afford(kept + passing, "the relations' indexes")?;
        let relations = self.tables.into_iter().map(|table| table.finish(elements));
        let mut relations = relations.collect::<Result<Vec<_>>>()?;
        let renumbering = renumber::improve(elements, &mut relations);
        Ok(Structure { relations, renumbering, names: self.names, warnings: self.warnings })
    }
}

impl Table {
    fn spell_out_mirror(&mut self) -> Result<()> {
        if std::mem::take(&mut self.mirrored) {
            memory::reserve(&mut self.cells, 2 * self.len)?;
            for at in (0..self.cells.len()).step_by(2) {
                self.cells.extend([self.cells[at + 1], self.cells[at]]);
            }
            self.len *= 2;
        }
        Ok(())
    }

    /// Roughly the memory that indexing adds for good, and the most that it adds for a while.
    fn growth(&self, elements: usize) -> (u64, u64) {
        let (cells, starts) = (4 * self.cells.len() as u64, 4 * elements as u64);
        match self.arity {
            Some(2) if self.mirrored => (starts, cells),
            Some(2) => (2 * starts, cells),
            Some(5..) => (0, cells + 24 * self.len as u64),
            _ => (0, 0),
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
            self.spell_out_mirror()?;
            Tuples::Rows(Rows::new(self.arity.unwrap_or(0), self.len, self.cells))
        };
        Ok(Relation { name: self.name, arity: self.arity, columns: self.columns, tuples })
    }
}
