//! Fills a store: from a structure, or from another store that has shrunk.

use std::collections::HashMap;

use fo_check_base::{EMPTY, Error, Result, memory};
use fo_check_data::outline::{Assembly, Content, Outline};
use fo_check_data::{Structure, resolve};
use fo_check_plan::{Mention, Mentioned};
use fo_check_text::printable;

use super::mark::MOST;
use super::{BLANK, Mark, Relation, Store, Symbols, Table, When};

/// Roughly the memory that a symbol or a cell takes, with the indexes over it.
pub(super) const BYTES: u64 = 32;

impl Store {
    /// The element `e` becomes the symbol `e + 1`. `mentions` are those of all the rules.
    pub fn of(data: &Structure, mentions: &[Mention]) -> Result<Self> {
        memory::afford(BYTES * data.len() as u64, "the elements of live data")?;
        let (mut symbols, mut relations) = (Symbols::with_room(data.len()), Vec::new());
        for element in 0..data.len() as u32 {
            symbols.add(&data.name(element))?;
        }
        for (part, own) in data.parts()?.zip(data.relations()) {
            let (mut outline, Content { mut cells, len, counted }) = part?;
            let is_ranged = complete(&mut outline, own, data, mentions)?;
            let (mut relation, arity) =
                (Relation::sized(outline, len.max(counted), is_ranged)?, own.arity.unwrap_or(0));
            cells
                .iter_mut()
                .for_each(|cell| *cell = if *cell == EMPTY { BLANK } else { *cell + 1 });
            for number in (len..counted).filter(|_| is_ranged) {
                relation.add(&vec![BLANK; arity], Mark::ALWAYS, number as u64 + 1, true);
            }
            for at in 0..len {
                relation.add(
                    &cells[at * arity..][..arity],
                    Mark::ALWAYS,
                    if at < counted { at as u64 + 1 } else { 0 },
                    false,
                );
            }
            cells.iter().for_each(|&cell| symbols.count(cell, true));
            relations.push(relation);
        }
        data.declared().for_each(|element| symbols.declare(element + 1));
        for symbol in 1..symbols.span() as u32 {
            if !symbols.is_element(symbol, When::After) {
                symbols.declare(symbol);
            }
        }
        Self::finish(symbols, relations)
    }

    /// The same data, in no more room than it needs. It has no views yet.
    pub fn compacted(&self) -> Result<Self> {
        let (mut symbols, mut new) =
            (Symbols::with_room(self.symbols.len()), vec![BLANK; self.symbols.span()]);
        for old in (0..new.len() as u32).filter(|&it| self.symbols.is_element(it, When::After)) {
            new[old as usize] = symbols.add(self.symbols.text(old))?;
            if self.symbols.is_declared(old) {
                symbols.declare(new[old as usize]);
            }
        }
        let copy = |old: &Relation| {
            let mut relation =
                Relation::sized(old.outline.clone(), old.table.len(), old.numbers.is_some())?;
            let mut slots = Vec::from_iter(old.table.slots(When::After));
            slots.sort_by_key(|&slot| (slot >= old.ghosts, old.number(slot)));
            for slot in slots {
                let row =
                    Vec::from_iter(old.table.row(slot).iter().map(|&cell| new[cell as usize]));
                row.iter().for_each(|&cell| symbols.count(cell, true));
                relation.add(&row, Mark::ALWAYS, old.number(slot), slot < old.ghosts);
            }
            Ok(Relation { last: old.last, ..relation })
        };
        let relations =
            self.relations[..self.relations.len() - 1].iter().map(copy).collect::<Result<_>>()?;
        Self::finish(symbols, relations)
    }

    fn finish(symbols: Symbols, mut relations: Vec<Relation>) -> Result<Self> {
        let mut schema = Assembly::default();
        for Relation { outline, table, .. } in &relations {
            let nothing = Content { cells: Vec::new(), len: 0, counted: 0 };
            schema.add(outline, (0..table.arity).collect(), nothing, Vec::new())?;
        }
        let by_name =
            HashMap::from_iter(relations.iter().map(|it| it.outline.name.clone()).zip(0..));
        relations.push(Relation::default());
        let (views, sorted, feeds, memory, born) = Default::default();
        let mut store = Self {
            symbols,
            relations,
            views,
            sorted,
            schema: schema.finish()?,
            by_name,
            feeds,
            memory,
            born,
        };
        store.settle(&mut |_, _| {});
        Ok(store)
    }
}

impl Relation {
    fn sized(outline: Outline, rows: usize, is_ranged: bool) -> Result<Self> {
        let mut table = Table::new(outline.arity.unwrap_or(0));
        check_rows(&outline, rows)?;
        memory::afford(BYTES * (rows * (table.arity + 1)) as u64, "the rows of live data")?;
        table.reserve(rows);
        Ok(Self { outline, table, numbers: is_ranged.then(Vec::new), ..Self::default() })
    }
}

/// The limit on cells keeps each count of a symbol's uses, and each place in a list, within 32 bits.
pub(super) fn check_rows(outline: &Outline, rows: usize) -> Result<()> {
    if rows.saturating_mul(outline.arity.unwrap_or(1).max(1)) < MOST as usize {
        return Ok(());
    }
    Err(Error::input(format!(
        "`{}` has more cells than the limit of {MOST} for live data",
        printable(&outline.name)
    )))
}

/// Adds what the rules tell of a relation: its spellings, and its arity if the data leaves that open. Tells
/// whether a variable ranges over its rows.
fn complete(
    outline: &mut Outline,
    own: &fo_check_data::Relation,
    data: &Structure,
    mentions: &[Mention],
) -> Result<bool> {
    let is_own = |name: &str| {
        resolve::relation(data, name, true)
            .is_ok_and(|it| it.is_some_and(|it| std::ptr::eq(it, own)))
    };
    let mut is_ranged = false;
    for mention in mentions {
        match &mention.what {
            Mentioned::Rows(name, _) => is_ranged |= is_own(name),
            Mentioned::Atom(pattern) if pattern.names.is_empty() && is_own(&pattern.relation) => {
                outline.arity = outline.arity.or(Some(pattern.cells.len()));
            }
            Mentioned::Values(pattern) | Mentioned::Kinds(pattern) => {
                let resolved =
                    resolve::resolve(pattern, data)?.filter(|it| std::ptr::eq(it.0, own));
                if let Some(&[(_, position)]) = resolved.as_ref().map(|it| &it.1[..]) {
                    outline.spellings.resize(own.arity.unwrap_or(0), None);
                    if outline.spellings[position].is_none() {
                        outline.spellings[position] =
                            Some(resolve::column(data, pattern)?.meaning()?.spelling.clone());
                    }
                }
            }
            _ => {}
        }
    }
    Ok(is_ranged)
}
