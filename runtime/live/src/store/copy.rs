//! Copies what some rules need of the data after a batch to a structure, for a fresh check.

use fo_check_base::{EMPTY, Result, Stop, memory};
use fo_check_data::outline::{Assembly, Content};
use fo_check_data::{Needs, Structure};
use fo_check_values::Cells;

use super::{BLANK, Sort, Store, When};

/// What the elements and the rows of a structure are in the store.
pub(crate) struct Numbering {
    pub symbols: Vec<u32>,
    /// For each relation that a variable ranges over, the slot of each row.
    rows: Vec<Vec<u32>>,
}

impl Numbering {
    pub fn of(&self, sort: Sort, number: u32) -> u32 {
        sort.map_or(&self.symbols, |relation| &self.rows[relation])[number as usize]
    }
}

impl Store {
    /// That of the structure from which it has just been loaded.
    pub fn first_numbering(&self, data: &Structure) -> Numbering {
        let rows =
            self.relations.iter().map(|it| it.numbers.as_ref().map_or(Vec::new(), |_| it.rows()));
        Numbering { symbols: (1..=data.len() as u32).collect(), rows: rows.collect() }
    }

    /// Relations that are not `wanted` get no rows.
    pub fn copy(
        &self,
        needs: &Needs,
        wanted: &[bool],
        stop: &Stop,
    ) -> Result<(Structure, Numbering)> {
        memory::afford(8 * self.size() as u64, "the copies for a fresh check")?;
        let relations = &self.relations[..self.relations.len() - 1];
        let columns = Vec::from_iter(relations.iter().map(|it| it.outline.wanted(needs)));
        let mut elements = vec![EMPTY; self.symbols.span()];
        for (relation, [stored, _]) in
            relations.iter().zip(&columns).zip(wanted).filter(|it| *it.1).map(|it| it.0)
        {
            for row in relation.tuples().map(|slot| relation.table.row(slot)) {
                stored.iter().for_each(|&at| elements[row[at] as usize] = 0);
            }
        }
        elements[BLANK as usize] = EMPTY;
        let (mut assembly, mut numbering) =
            (Assembly::default(), Numbering { symbols: Vec::new(), rows: Vec::new() });
        for (symbol, element) in (0..).zip(&mut elements) {
            let is_named = needs.is_everything() || self.symbols.is_pinned(symbol);
            if *element == 0 || is_named && self.symbols.is_element(symbol, When::After) {
                *element = assembly.element(self.symbols.text(symbol))?;
                numbering.symbols.push(symbol);
            }
        }
        for ((relation, [stored, read]), &is_wanted) in relations.iter().zip(columns).zip(wanted) {
            stop.check()?;
            let (rows, mut cells, mut len) =
                (if is_wanted { relation.rows() } else { Vec::new() }, Vec::new(), 0);
            for row in
                relation.tuples().take_while(|_| is_wanted).map(|slot| relation.table.row(slot))
            {
                memory::reserve(&mut cells, stored.len())?;
                cells.extend(stored.iter().map(|&at| elements[row[at] as usize]));
                len += 1;
            }
            memory::afford(16 * (rows.len() * read.len()) as u64, "the copies for a fresh check")?;
            let column = |at: usize| {
                let mut cells = Cells::default();
                rows.iter()
                    .for_each(|&slot| cells.push(self.symbols.text(relation.table.row(slot)[at])));
                (at, cells)
            };
            let texts = read.into_iter().map(column).collect();
            assembly.add(
                &relation.outline,
                stored,
                Content { cells, len, counted: rows.len() },
                texts,
            )?;
            numbering.rows.push(rows);
        }
        Ok((assembly.finish()?, numbering))
    }
}
