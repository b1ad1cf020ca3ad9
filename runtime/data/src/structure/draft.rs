//! A structure under construction: what the file readers and the public builder both fill.

use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use fo_check_base::{EMPTY, Error, ErrorKind, Result, memory, parallel};
use fo_check_engine::structure::{
    MOST_ELEMENTS, Names, Renumbering, Tuples, changed_arity, too_many,
};
use fo_check_text::{composed, printable};
use fo_check_values::{Hints, Mark, Piece, Whence};

use super::added::Added;
use super::inputs::Inputs;
use super::intake::Intake;
use super::needs::{Need, Use};
use super::order::{Order, Replay};
use super::table::Table;
use super::{Member, Name, Relation, Seen, Structure, Unread, elements};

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
    order: Order,
    pub inputs: Inputs,
    /// The relations that readers have given or offered, since this list was last taken.
    pub touched: Vec<String>,
    /// The nodes, the ways and the relations of maps.
    pub objects: [Seen; 3],
    /// The faults of whole files and of their headers that readers have mended, each with its table.
    pub mended: Vec<(String, Mark)>,
    added: Added,
    declared: Vec<Range<u32>>,

    /// Whether all tables have been read that do not [wait](super::needs::Needs::waits).
    pub has_all_others: bool,
    /// Whether a binary relation with few tuples goes without a list for each element.
    pub is_lean: bool,
    pub hints: Hints,
    /// 0 for one for each core.
    pub threads: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct TableId(usize);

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
    /// For further tables over the elements of a structure.
    pub(super) fn after(first: &Structure) -> Self {
        let Structure { names, order, inputs, hints, declared, .. } = first;
        let (names, order, inputs) = (names.clone(), order.continued(), inputs.clone());
        Self {
            names,
            order,
            inputs,
            hints: hints.clone(),
            declared: declared.clone(),
            ..Self::default()
        }
    }

    /// Notes an added table, or a part of one, and how to read it.
    pub fn offer(
        &mut self,
        relation: &str,
        supply: impl Fn(&mut Self) -> Result<()> + Send + Sync + 'static,
    ) {
        self.touched.push(relation.into());
        self.added.offers.push((relation.into(), AssertUnwindSafe(Arc::new(Box::new(supply)))));
    }

    /// The element of this name, made if it is new.
    pub fn element(&mut self, name: &str) -> Result<u32> {
        self.names.intern(name)
    }

    /// The same for one that needs no tuple to exist.
    pub fn declare(&mut self, name: &str) -> Result<u32> {
        self.declare_value(name)
    }

    /// The element that a Rust value names, or [`EMPTY`].
    pub fn value(&mut self, name: &(impl Name + ?Sized)) -> Result<u32> {
        self.names.intern_value(name)
    }

    /// The same for one that needs no tuple to exist.
    pub fn declare_value(&mut self, name: &(impl Name + ?Sized)) -> Result<u32> {
        let element = self.value(name)?;
        match self.declared.last_mut() {
            _ if element == EMPTY => {}
            Some(last) if last.end == element => last.end += 1,
            _ => self.declared.push(element..element + 1),
        }
        Ok(element)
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
            self.declared.push(0..count as u32);
            return Ok(Numbered::Direct);
        }
        let elements = (0..count).map(|i| self.declare(&(u64::from(first) + i).to_string()));
        Ok(Numbered::Mapped(elements.collect::<Result<_>>()?))
    }

    /// The relation of this name, made if it is new. Its arity must agree with any earlier one.
    pub fn table(&mut self, name: &str, arity: Option<usize>) -> Result<TableId> {
        let name = composed(name);
        if self.touched.last().is_none_or(|last| *last != name) {
            self.touched.push(name.to_string());
        }
        let Some(&id) = self.by_name.get(&*name) else {
            if self.tables.len() == MOST_RELATIONS {
                let message =
                    format!("there are more relations than the limit of {MOST_RELATIONS}");
                return Err(Error::input(message));
            }
            let (id, name) = (TableId(self.tables.len()), name.into_owned());
            self.by_name.insert(name.clone(), id);
            self.tables.push(Table { name, arity, ..Table::default() });
            return Ok(id);
        };
        let table = &mut self.tables[id.0];
        match (table.arity, arity) {
            (Some(before), Some(now)) if before != now => Err(changed_arity(&name, before, now)),
            _ => {
                table.arity = table.arity.or(arity);
                table.spell_out_mirror()?;
                Ok(id)
            }
        }
    }

    /// Notes what a table's database declares of it.
    pub fn constrain(&mut self, table: TableId, declared: Vec<super::Declared>) {
        self.tables[table.0].declared = declared;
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
        (table.len, table.rows) = (table.len + 1, table.rows + 1);
    }

    /// Adds a pair's mirror image, which is no row of its own.
    pub fn push_mirrored(&mut self, id: TableId, [a, b]: [u32; 2]) -> Result<()> {
        self.try_push(id, &[b, a]).map(|()| self.tables[id.0].rows -= 1)
    }

    /// Says that a tuple which comes twice is one row.
    pub fn is_set(&mut self, id: TableId) {
        self.tables[id.0].is_set = true;
    }

    /// The arity of the relation of this name, if facts have given it one.
    pub fn arity_of_facts(&self, name: &str) -> Option<usize> {
        let table = &self.tables[self.by_name.get(&*composed(name))?.0];
        table.arity.filter(|_| table.is_set)
    }

    /// Says which columns no rule may name.
    pub fn leave_unread(&mut self, id: TableId, columns: impl IntoIterator<Item = Unread>) {
        let unread = &mut self.tables[id.0].unread;
        for column in columns {
            unread.extend(unread.iter().all(|it| it.0 != column.0).then_some(column));
        }
    }

    /// Says which columns are members of others.
    pub fn note_members(&mut self, id: TableId, columns: impl IntoIterator<Item = Member>) {
        let members = &mut self.tables[id.0].members;
        let new = Vec::from_iter(columns.into_iter().filter(|it| !members.contains(it)));
        members.extend(new);
    }

    /// What leads to the relation's rows.
    pub fn whence(&mut self, id: TableId) -> &mut Whence {
        &mut self.tables[id.0].whence
    }

    /// Whether some input has given or offered this relation.
    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
            || self.inputs.unopened.contains(name)
            || self.added.offers.iter().any(|it| it.0 == name)
    }

    /// Gives up on some relations, so that only the rules that name them fail. An error that is not the data's
    /// fault is passed on.
    pub fn fail(
        &mut self,
        relations: &[String],
        error: Error,
        may_have_others: bool,
    ) -> Result<()> {
        if error.kind() == ErrorKind::Stopped {
            return Err(error);
        }
        for name in relations {
            self.inputs.failed.entry(name.clone()).or_insert_with(|| error.clone());
            if let Some(id) = self.by_name.get(name) {
                self.tables[id.0] = Table { name: name.clone(), ..Table::default() };
            }
        }
        self.inputs.failures.push((error, may_have_others));
        Ok(())
    }

    /// Takes the rows that had too few cells, each with its table.
    pub fn take_padded(&mut self) -> Vec<(String, Mark)> {
        let own = |it: &mut Table| {
            std::iter::repeat(it.name.clone()).zip(std::mem::take(&mut it.notes.padded))
        };
        self.tables.iter_mut().flat_map(own).collect()
    }

    /// Takes the faults that were mended, each with its table. A mark's text is the fault.
    pub fn take_mended(&mut self) -> Vec<(String, Mark)> {
        for Table { name, notes, .. } in &mut self.tables {
            let marks = notes.columns.iter_mut().filter_map(|note| note.broken.take());
            self.mended.extend(marks.map(|mark| (name.clone(), mark)));
        }
        std::mem::take(&mut self.mended)
    }

    /// What is taken in from the relation's tables. The first of them settles that.
    pub fn intake(&mut self, id: TableId, need: Option<&Need>) -> Result<Arc<Intake>> {
        if let Some(intake) = &self.tables[id.0].intake {
            return Ok(Arc::clone(intake));
        }
        let Table { name, arity, columns, .. } = &self.tables[id.0];
        let (name, arity, columns, mut failure) =
            (name.clone(), arity.unwrap_or(0), columns.clone(), None);
        let threads = if self.has_all_others { parallel::threads(self.threads) } else { 1 };
        let other = |name: &str| {
            let table = self.by_name.get(name).filter(|_| self.has_all_others)?;
            self.tables[table.0].sealed(threads)?.map_err(|it| failure = Some(it)).ok()
        };
        let intake = Arc::new(Intake::new(
            &name,
            arity,
            columns.as_deref(),
            need,
            &self.hints,
            threads,
            other,
        ));
        failure.map_or_else(|| Ok(Arc::clone(self.tables[id.0].intake.insert(intake))), Err)
    }

    /// Adds rows with the columns that the relation's [intake](Draft::intake) reads.
    pub fn add_rows(&mut self, id: TableId, piece: Piece) -> Result<()> {
        let intake = self.intake(id, None)?;
        let places = intake.places(|it| *it == Use::Elements);
        let table = &mut self.tables[id.0];
        let (cells, len) = match places.len() < intake.arity {
            true => (&mut table.narrow.0, &mut table.narrow.1),
            false => (&mut table.cells, &mut table.len),
        };
        memory::reserve(cells, piece.len * places.len())?;
        let before = self.names.len();
        elements::intern(
            &Vec::from_iter(places.iter().map(|&at| &piece.columns[at])),
            &mut self.names,
            cells,
        )?;
        // Where the first rows have nothing but new names, all are likely to.
        if before == 0 && intake.sieve.pushdowns.is_empty() && self.names.len() >= piece.len.max(1)
        {
            self.names.expect_times(intake.sieve.expected() / piece.len.max(1));
        }
        (*len, table.rows) = (*len + piece.len, table.rows + piece.len);
        self.keep_rows(id, piece)
    }

    /// The same for rows with all of these columns.
    pub fn add_table(&mut self, name: &str, columns: Vec<String>, piece: Piece) -> Result<()> {
        let table = self.table(name, Some(columns.len()))?;
        self.columns(table, columns)?;
        self.add_rows(table, piece)
    }

    /// Keeps the cells of rows whose tuples have been pushed.
    pub fn keep_rows(&mut self, id: TableId, mut piece: Piece) -> Result<()> {
        let intake = self.intake(id, None)?;
        piece.survey();
        self.tables[id.0].notes.append(std::mem::take(&mut piece.notes));
        let mut uses = intake.read.iter().map(|column| &column.1);
        piece
            .columns
            .retain(|_| uses.next().is_some_and(|uses| uses.iter().any(|it| *it != Use::Elements)));
        piece.add_to(&mut self.tables[id.0].pieces)
    }

    /// The arity, the columns and the unread ones of the first relation.
    pub fn first_schema(&self) -> (Option<usize>, Option<Vec<String>>, Vec<Unread>) {
        let schema = |it: &Table| (it.arity, it.columns.clone(), it.unread.clone());
        self.tables.first().map(schema).unwrap_or_default()
    }

    /// The number of elements so far.
    pub fn elements(&self) -> u32 {
        self.names.len() as u32
    }

    /// Notes a table that was not read whole. There were so many elements before it.
    pub fn pass(&mut self, before: u32, replay: Replay) {
        self.order.pass(before..self.elements(), replay);
    }

    /// Notes a table that will be read later. It keeps its place in the order.
    pub fn postpone(&mut self, relation: &str, replay: Replay) -> Result<()> {
        self.pass(self.elements(), replay);
        self.table(relation, None).map(drop)
    }

    /// Notes a table that was not read at all.
    pub fn leave_unopened(&mut self, relation: &str, replay: Replay) {
        self.inputs.unopened.insert(relation.into());
        self.touched.push(relation.into());
        self.pass(self.elements(), replay);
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
            self.push_mirrored(id, [cells[2 * index], cells[2 * index + 1]])
        })
    }

    /// The binary relation of this name, if there is one.
    pub fn binary(&self, name: &str) -> Option<TableId> {
        self.by_name.get(name).copied().filter(|id| self.tables[id.0].arity == Some(2))
    }

    /// Adds to [`Structure::warnings`]. The parts of a table may all have the same to say.
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.iter().rev().take(64).any(|it| *it == warning) {
            self.warnings.push(warning);
        }
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Makes a binary relation symmetric. Call it after a source's last tuple: those that a later
    /// source adds through [`Draft::table`] keep their direction.
    pub fn mirror(&mut self, id: TableId) {
        self.tables[id.0].mirrored = true;
    }

    /// Indexes the relations. Elements may get other numbers: the draft's become their ranks.
    pub fn finish(self) -> Result<Structure> {
        let mut structure = self.index()?;
        let is_wide =
            |it: &&Relation| it.stored.is_some() && !matches!(it.tuples, Tuples::Pairs(_));
        let (len, wide) = (
            structure.len(),
            structure.relations.iter().filter(is_wide).map(|it| it.tuples.len()).sum(),
        );
        let mut tuples =
            Vec::from_iter(structure.relations.iter_mut().map(|relation| &mut relation.tuples));
        structure.renumbering = Renumbering::improve(len, &mut tuples, wide);
        Ok(structure)
    }

    /// The same, but the elements keep their numbers.
    pub(super) fn index(mut self) -> Result<Structure> {
        let elements = self.names.len();
        // Lists for every element in each of many small relations would take quadratic time.
        let is_lean = self.is_lean || self.tables.len() > 64;
        let (mut kept, mut passing) = (0, 0);
        for table in &mut self.tables {
            table.narrow_down();
            let growth = table.growth(elements, is_lean);
            (kept, passing) = (kept + growth.0, growth.1.max(passing));
        }
        memory::afford(kept + passing, "the relations' indexes")?;
        let has_rows = self
            .tables
            .iter()
            .any(|table| table.pieces.iter().map(|it| it.len).sum::<usize>() >= 1 << 16);
        let threads = if has_rows { parallel::threads(self.threads) } else { 1 };
        let relations =
            self.tables.into_iter().map(|table| table.finish(elements, threads, is_lean));
        let relations = relations.collect::<Result<Vec<_>>>()?;
        let Self { names, warnings, order, inputs, hints, added, declared, .. } = self;
        let (by_name, renumbering) = Default::default();
        let empty = Structure {
            relations: Vec::new(),
            by_name,
            renumbering,
            names,
            warnings,
            order,
            inputs,
            hints,
            added,
            declared,
        };
        let mut structure = empty.with_relations(relations);
        structure.warnings.extend(structure.unescaped_nulls());
        structure.warnings.extend(structure.odd_spaces());
        Ok(structure)
    }
}
