//! The data, in a form that can be edited.
//!
//! An edit only changes [marks](Mark), so all can be read as it was before the batch and as it is after
//! it. Then the batch is [settled](Store::settle), or first [taken back](Store::take_back).

mod adopt;
mod copy;
mod edit;
mod lists;
mod load;
mod mark;
mod relation;
mod sorted;
mod symbols;
mod table;
mod view;

use std::collections::HashMap;

use fo_check_base::Result;
use fo_check_base::memory::Account;
use fo_check_data::{Structure, resolve};

pub(crate) use copy::Numbering;
pub(crate) use mark::{Mark, When};
pub(crate) use relation::Relation;
pub(crate) use sorted::{Sorted, Sorting};
pub(crate) use symbols::{BLANK, Symbols};
pub(crate) use table::{Table, key};
pub(crate) use view::{Feed, Pairs, Shape, Tuple, Tuples, View};

/// The lists of a batch keep room for so many items when it is over.
pub(crate) const ROOM: usize = 1024;

/// What the numbers in a register stand for: the rows of a relation, or else symbols.
pub(crate) type Sort = Option<usize>;

pub(crate) struct Store {
    pub symbols: Symbols,
    /// Those of the schema, and then one without rows for all optional tables that are missing.
    pub relations: Vec<Relation>,
    pub views: Vec<View>,
    pub sorted: Vec<Sorted>,
    /// The relations with no rows, in which the names that rules use are looked up.
    pub schema: Structure,
    by_name: HashMap<String, usize>,
    /// The feeds of each view.
    feeds: HashMap<Vec<Feed>, usize>,
    /// What the views and indexes have taken.
    memory: Account,
    /// The rows and symbols that this batch has added.
    pub born: Vec<(Sort, u32)>,
}

impl Store {
    /// The rows and the symbols.
    pub fn size(&self) -> usize {
        self.relations.iter().map(|it| it.table.len()).sum::<usize>() + self.symbols.len()
    }

    /// The rows that this batch has changed.
    pub fn changes(&self) -> usize {
        self.relations.iter().map(|it| it.table.changes.len()).sum()
    }

    /// More than any number of this sort.
    pub fn span(&self, sort: Sort) -> usize {
        sort.map_or(self.symbols.span(), |relation| self.relations[relation].table.span())
    }

    /// Whether a number stands for something, at either time.
    pub fn is_in_use(&self, sort: Sort, number: u32) -> bool {
        sort.map_or_else(
            || self.symbols.is_in_use(number),
            |it| self.relations[it].table.mark(number) != Mark::FREE,
        )
    }

    pub fn name(&self, sort: Sort, number: u32) -> String {
        sort.map_or_else(
            || self.symbols.text(number).into(),
            |it| self.relations[it].row_name(number),
        )
    }

    /// The number of a relation of the schema.
    pub fn number_of(&self, relation: &fo_check_data::Relation) -> usize {
        self.by_name[&relation.name]
    }

    /// The relation that a rule calls so, or the one without rows if it is missing.
    pub fn relation(&self, name: &str) -> Result<usize> {
        Ok(resolve::relation(&self.schema, name, true)?
            .map_or(self.relations.len() - 1, |it| self.number_of(it)))
    }

    /// The symbol of a text that a rule names, which is kept for good.
    pub fn constant(&mut self, text: &str) -> Result<u32> {
        let symbol = self.symbol(text)?;
        self.symbols.pin(symbol);
        Ok(symbol)
    }

    fn symbol(&mut self, text: &str) -> Result<u32> {
        if let Some(symbol) = self.symbols.find(text) {
            return Ok(symbol);
        }
        let symbol = self.symbols.add(text)?;
        self.note(None, symbol, &[symbol]);
        Ok(symbol)
    }

    /// Takes in a new row or symbol, which has these cells.
    fn note(&mut self, sort: Sort, number: u32, cells: &[u32]) {
        for sorted in self.sorted.iter_mut().filter(|it| it.sorting.relation == sort) {
            sorted.keep(&self.symbols, number, cells, true);
        }
        self.born.push((sort, number));
    }

    /// The number of the view with these feeds, which is made if it is new.
    pub fn view(&mut self, arity: usize, feeds: Vec<Feed>) -> Result<usize> {
        if let Some(&known) = self.feeds.get(&feeds).filter(|_| !feeds.is_empty()) {
            return Ok(known);
        }
        let is_symmetric = |feed: &Feed| {
            feed.shape != Shape::Tuple || self.relations[feed.relation].outline.is_symmetric
        };
        let (mut view, number) =
            (View::new(arity, feeds.iter().all(is_symmetric)), self.views.len());
        for feed in &feeds {
            let relation = &mut self.relations[feed.relation];
            for slot in relation.tuples() {
                feed.give(relation.table.row(slot), relation.outline.is_symmetric, &mut |tuple| {
                    view.count(tuple, true)
                });
                view.settle();
                self.memory.add(
                    load::BYTES * feed.most(relation.table.arity) as u64,
                    "the views of live data",
                )?;
            }
            relation.feeds.push((feed.clone(), number));
        }
        self.views.push(view);
        self.feeds.insert(feeds, number);
        Ok(number)
    }

    /// The same for an order.
    pub fn sorted(&mut self, sorting: Sorting) -> usize {
        self.sorted.iter().position(|it| it.sorting == sorting).unwrap_or_else(|| {
            let sort = sorting.relation;
            let cells = |number| {
                sort.map_or(Tuple::from_slice(&[number]), |it| {
                    self.relations[it].table.row(number).into()
                })
            };
            let all = (0..self.span(sort) as u32)
                .filter(|&it| self.is_in_use(sort, it))
                .map(|it| (it, cells(it)));
            self.sorted.push(Sorted::new(sorting, &self.symbols, all));
            self.sorted.len() - 1
        })
    }

    /// Fails unless there is memory for so many more indexes over all of one sort.
    pub fn afford_indexes(&self, count: usize, sort: Sort) -> Result<()> {
        self.memory.add(load::BYTES * (count * self.span(sort)) as u64, "the indexes of live data")
    }

    /// Ends the batch, and tells `freed` of each row and symbol whose number may be used again.
    pub fn settle(&mut self, freed: &mut dyn FnMut(Sort, u32)) {
        let mut free = |symbols: &Symbols, sort: Sort, number: u32, cells: &[u32]| {
            for sorted in self.sorted.iter_mut().filter(|it| it.sorting.relation == sort) {
                sorted.keep(symbols, number, cells, false);
            }
            freed(sort, number);
        };
        for (number, relation) in self.relations.iter_mut().enumerate() {
            if !relation.table.changes.is_empty() {
                relation.feeds.iter().for_each(|feed| self.views[feed.1].settle());
                relation
                    .table
                    .settle(&mut |slot, row| free(&self.symbols, Some(number), slot, row));
            }
            relation.last_before = relation.last;
        }
        self.symbols.settle(&mut |symbols, symbol| free(symbols, None, symbol, &[symbol]));
        self.born.clear();
        self.born.shrink_to(ROOM);
    }
}
