//! Builds views and Gaifman graphs, each at most once in a run. A binary relation that a rule
//! uses as it stands is shared with the structure, not copied.

use std::collections::HashMap;
use std::sync::Arc;

use super::Run;
use crate::error::{Error, Result};
use crate::graph::{Graph, NONE};
use crate::lists::Lists;
use crate::loops::{Index, Table};
use crate::set::Set;
use crate::structure::{EMPTY, Pairs, Rows, Tuples, memory};
use crate::view::{Cell, Constant, Link, Pattern, View, relation};

#[derive(Default)]
pub(super) struct Built {
    sets: HashMap<View, Set>,
    pairs: HashMap<View, Pairs>,
    tables: HashMap<View, Table>,
    indexes: HashMap<View, Index>,
    graphs: HashMap<Vec<Link>, Graph>,
    /// By the address of lists that the structure or the maps above keep alive.
    widest: HashMap<usize, usize>,
}

impl Run<'_> {
    /// Whether a view of arity 0 holds.
    pub fn holds(&self, view: &View) -> Result<bool> {
        let mut any = false;
        self.scan(view, &mut |_| any = true)?;
        Ok(any)
    }

    /// The elements of `within` in a view of arity 1.
    pub fn marked(&mut self, within: Set, view: &View) -> Result<Set> {
        if !self.views.sets.contains_key(view) {
            let mut set = self.nothing();
            self.scan(view, &mut |row| _ = set.insert(row[0]))?;
            self.views.sets.insert(view.clone(), set);
        }
        Ok(within.and(&self.views.sets[view]))
    }

    /// The constant's element, if it exists and is in `within`.
    pub fn only(&self, within: Set, constant: &Constant) -> Set {
        within.and(&Set::of(self.data.len(), self.element(constant)))
    }

    /// A view of arity 2.
    pub fn pairs(&mut self, view: &View) -> Result<Pairs> {
        let (first, _) = view.patterns[0].resolve(self.data)?;
        if let Tuples::Pairs(pairs) = &first.tuples {
            let is_whole = |pattern: &Pattern| {
                pattern.resolve(self.data).is_ok_and(|(relation, positions)| {
                    let straight = positions.iter().map(|&position| Cell::Column(position));
                    std::ptr::eq(relation, first)
                        && positions.iter().sum::<usize>() == 1
                        && positions.len() == 2
                        && (pairs.is_symmetric() || straight.eq(pattern.cells.iter().cloned()))
                })
            };
            if view.patterns.iter().all(is_whole) {
                return Ok(pairs.clone());
            }
        }
        if !self.views.pairs.contains_key(view) {
            let pairs = Pairs::new(self.data.len(), self.cells(view)?, false);
            self.views.pairs.insert(view.clone(), pairs);
        }
        Ok(self.views.pairs[view].clone())
    }

    /// A view of arity 3 or more.
    pub fn table(&mut self, view: &View) -> Result<Table> {
        if !self.views.tables.contains_key(view) {
            let table = Table::new(self.data.len(), self.rows(view)?);
            self.views.tables.insert(view.clone(), table);
        }
        Ok(self.views.tables[view].clone())
    }

    /// A view of arity 3 or more, by all its columns but the last.
    pub fn index(&mut self, view: &View) -> Result<Index> {
        if !self.views.indexes.contains_key(view) {
            let index = Index::new(self.data.len(), &self.rows(view)?, view.arity - 1);
            self.views.indexes.insert(view.clone(), index);
        }
        Ok(self.views.indexes[view].clone())
    }

    /// The Gaifman graph of some relations and views.
    pub fn graph(&mut self, links: &[Link]) -> Result<Graph> {
        if let Some(graph) = self.views.graphs.get(links) {
            return Ok(graph.clone());
        }
        let (mut whole, mut pairs, mut tables) = (Vec::new(), Vec::new(), Vec::new());
        for link in links {
            match link {
                Link::All => whole.extend(self.data.relations()),
                Link::Relation(name) => whole.push(relation(self.data, name)?),
                Link::View(view) if view.arity == 2 => pairs.push(self.pairs(view)?),
                Link::View(view) if view.arity > 2 => tables.push(self.table(view)?),
                Link::View(_) => {}
            }
        }
        let mut pairs: Vec<&Pairs> = pairs.iter().collect();
        let mut rows: Vec<&Rows> = tables.iter().map(|table| &*table.rows).collect();
        for relation in whole {
            match &relation.tuples {
                Tuples::Pairs(these) => pairs.push(these),
                Tuples::Rows(these) => rows.push(these),
            }
        }
        pairs.sort_by_key(|pairs| Arc::as_ptr(&pairs.forward));
        pairs.dedup_by_key(|pairs| Arc::as_ptr(&pairs.forward));
        let graph = Graph::of_relations(self.data.len(), &pairs, &rows)?;
        self.views.graphs.insert(links.into(), graph.clone());
        Ok(graph)
    }

    /// The length of the longest list of a relation or graph of this run.
    pub(super) fn widest(&mut self, lists: &Lists) -> usize {
        *self.views.widest.entry(std::ptr::from_ref(lists).addr()).or_insert_with(|| lists.widest())
    }

    fn element(&self, constant: &Constant) -> Option<u32> {
        match constant {
            Constant::Named(name) => self.data.element(name),
            Constant::Pinned(pin) => self.pins.get(pin).copied(),
        }
    }

    fn rows(&self, view: &View) -> Result<Rows> {
        self.cells(view).map(|cells| Rows::new(view.arity, cells.len() / view.arity, cells))
    }

    /// The view's tuples one after another, if there is also memory to index them.
    fn cells(&self, view: &View) -> Result<Vec<u32>> {
        let (mut cells, mut room) = (Vec::new(), Ok(()));
        self.scan(view, &mut |row| {
            if room.is_ok() {
                room =
                    memory::reserve(&mut cells, row.len()).map(|()| cells.extend_from_slice(row));
            }
        })?;
        room?;
        let indexes = 12 * cells.len() + 8 * self.data.len();
        self.memory.add(indexes as u64, "the relations that the rules derive")?;
        if cells.len() / view.arity >= u32::MAX as usize {
            return Err(Error::input("a union of relations has more than 2^32 - 2 tuples"));
        }
        Ok(cells)
    }

    /// Visits the view's tuples, some perhaps more than once.
    fn scan(&self, view: &View, visit: &mut dyn FnMut(&[u32])) -> Result<()> {
        let mut row = vec![NONE; view.arity];
        view.patterns.iter().try_for_each(|pattern| self.scan_pattern(pattern, &mut row, visit))
    }

    fn scan_pattern(
        &self,
        pattern: &Pattern,
        row: &mut [u32],
        visit: &mut dyn FnMut(&[u32]),
    ) -> Result<()> {
        let (relation, positions) = pattern.resolve(self.data)?;
        let mut fixed = Vec::new();
        for (cell, &position) in pattern.cells.iter().zip(&positions) {
            if let Cell::Is(constant) = cell {
                let Some(element) = self.element(constant) else { return Ok(()) };
                fixed.push((position, element));
            }
        }
        let mut consider = |tuple: &[u32]| {
            row.fill(NONE);
            let fits = |(cell, &position): (&Cell, &usize)| match (cell, tuple[position]) {
                (Cell::Ignored | Cell::Is(_), _) => true,
                (_, EMPTY) => false,
                (Cell::Filled, _) => true,
                (&Cell::Column(column), element) => {
                    [NONE, element].contains(&std::mem::replace(&mut row[column], element))
                }
            };
            if fixed.iter().all(|&(position, element)| tuple[position] == element)
                && pattern.cells.iter().zip(&positions).all(fits)
            {
                visit(row);
            }
        };
        match (&relation.tuples, fixed.first()) {
            (Tuples::Pairs(pairs), Some(&(0, a))) => {
                pairs.forward.of(a).iter().for_each(|&b| consider(&[a, b]));
            }
            (Tuples::Pairs(pairs), Some(&(_, b))) => {
                pairs.backward.of(b).iter().for_each(|&a| consider(&[a, b]));
            }
            (tuples, _) => tuples.for_each(consider),
        }
        Ok(())
    }
}
