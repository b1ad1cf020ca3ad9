//! A view's tuples, as a set that follows the rows that give them.

use fo_check_plan::Cell;
use rustc_hash::FxHashMap;

use super::lists::Lists;
use super::mark::{MOST, Mark, When};
use super::symbols::BLANK;
use super::table::Table;

pub(crate) use fo_check_engine::join::Tuple;

/// Up to two columns. A column that is not there holds 0.
#[derive(Default)]
pub(crate) struct Pairs {
    forward: Lists,
    /// None unless there are two columns, which may differ from their mirror image.
    backward: Option<Lists>,
    pub len: usize,
    /// The pairs whose marks this batch has changed, some perhaps more than once.
    pub changes: Vec<[u32; 2]>,
}

#[allow(
    clippy::large_enum_variant,
    reason = "there are few views, and a search reads their lists at every step"
)]
pub(crate) enum Tuples {
    Pairs(Pairs),
    Wide(Table),
}

pub(crate) struct View {
    pub tuples: Tuples,
    /// How many more rows than one give a tuple, by its pair or its slot.
    repeats: FxHashMap<[u32; 2], u32>,
}

#[inline]
fn present(entries: &[u32], when: When) -> impl Iterator<Item = u32> + '_ {
    entries.iter().filter(move |&&entry| Mark::of(entry).is_at(when)).map(|entry| entry & MOST)
}

impl Pairs {
    /// The lists by the first column, or by the second.
    #[inline]
    pub fn lists(&self, backward: bool) -> &Lists {
        self.backward.as_ref().filter(|_| backward).unwrap_or(&self.forward)
    }

    #[inline]
    pub fn mark(&self, [a, b]: [u32; 2]) -> Mark {
        self.forward.find(a, b).map_or(Mark::NEVER, Mark::of)
    }

    /// The other ends of an element's pairs at one time.
    #[inline]
    pub fn ends(&self, element: u32, backward: bool, when: When) -> impl Iterator<Item = u32> + '_ {
        present(self.lists(backward).of(element), when)
    }

    /// The same among some places of the element's list.
    pub fn ends_among(
        &self,
        element: u32,
        places: std::ops::Range<usize>,
        when: When,
    ) -> impl Iterator<Item = u32> + '_ {
        present(&self.lists(false).of(element)[places], when)
    }

    fn put(&mut self, [a, b]: [u32; 2], mark: Option<Mark>) {
        for (lists, key, number) in [(&mut self.forward, a, b)]
            .into_iter()
            .chain(self.backward.as_mut().map(|it| (it, b, a)))
        {
            match mark {
                Some(mark) => lists.put(key, mark.entry(number)),
                None => lists.remove(key, number),
            }
        }
    }
}

impl View {
    pub fn new(arity: usize, is_symmetric: bool) -> Self {
        let backward = (arity == 2 && !is_symmetric).then(Lists::default);
        let tuples = if arity > 2 {
            Tuples::Wide(Table::new(arity))
        } else {
            Tuples::Pairs(Pairs { backward, ..Pairs::default() })
        };
        Self { tuples, repeats: FxHashMap::default() }
    }

    /// The tuples of a view of arity 3 or more.
    pub fn wide(&mut self) -> &mut Table {
        let Tuples::Wide(table) = &mut self.tuples else {
            unreachable!("a view's arity settles its form")
        };
        table
    }

    /// Counts one more row that gives a tuple, or one fewer.
    pub fn count(&mut self, tuple: &[u32], is_added: bool) {
        let (name, mark) = match &self.tuples {
            Tuples::Pairs(pairs) => {
                let pair = [0, 1].map(|at| tuple.get(at).copied().unwrap_or(0));
                (pair, pairs.forward.find(pair[0], pair[1]).map(Mark::of))
            }
            Tuples::Wide(table) => {
                table.find(tuple).map_or(([0; 2], None), |slot| ([slot, 0], Some(table.mark(slot))))
            }
        };
        if is_added && mark.is_some_and(|mark| mark.is_at(When::After)) {
            *self.repeats.entry(name).or_default() += 1;
        } else if !is_added && let Some(repeats) = self.repeats.remove(&name) {
            self.repeats.extend((repeats > 1).then_some((name, repeats - 1)));
        } else {
            match (&mut self.tuples, mark) {
                (Tuples::Pairs(pairs), _) => {
                    pairs.len += usize::from(mark.is_none());
                    pairs.put(name, Some(mark.unwrap_or(Mark::NEVER).then(is_added)));
                    pairs.changes.push(name);
                }
                (Tuples::Wide(table), Some(_)) => table.keep(name[0], is_added),
                (Tuples::Wide(table), None) => _ = table.add(tuple, Mark::NEVER.then(true)),
            }
        }
    }

    /// Ends the batch.
    pub fn settle(&mut self) {
        match &mut self.tuples {
            Tuples::Wide(table) => table.settle(&mut |_, _| {}),
            Tuples::Pairs(pairs) => {
                while let Some(pair) = pairs.changes.pop() {
                    if let Some(mark) = pairs.forward.find(pair[0], pair[1]).map(Mark::of) {
                        pairs.len -= usize::from(!mark.is_at(When::After));
                        pairs.put(pair, mark.is_at(When::After).then_some(Mark::ALWAYS));
                    }
                }
                pairs.changes.shrink_to(super::ROOM);
            }
        }
    }
}

/// How the rows of one relation give tuples to one view.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Feed {
    pub relation: usize,
    /// The positions that must hold a symbol, be filled, or equal another, and that of each column.
    fixed: Vec<(usize, u32)>,
    filled: Vec<usize>,
    repeats: Vec<(usize, usize)>,
    sources: Vec<usize>,
    pub shape: Shape,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    #[default]
    Tuple,
    /// Any two different elements of the tuple, as in a Gaifman graph.
    Links,
    /// Any two different elements of the whole row.
    AllLinks,
}

impl Feed {
    /// For a pattern's cells, each with its position, and with its symbol if it is a constant.
    pub fn new(relation: usize, arity: usize, cells: &[(&Cell, usize, u32)], shape: Shape) -> Self {
        let mut feed =
            Self { relation, sources: vec![usize::MAX; arity], shape, ..Self::default() };
        for &(cell, position, symbol) in cells {
            feed.filled.push(position);
            match *cell {
                Cell::Is(_) => feed.fixed.push((position, symbol)),
                Cell::Column(column) if feed.sources[column] == usize::MAX => {
                    feed.sources[column] = position
                }
                Cell::Column(column) => feed.repeats.push((feed.sources[column], position)),
                Cell::Filled | Cell::Ignored => {}
            }
        }
        feed
    }

    /// The most tuples that a row of so many cells gives.
    pub fn most(&self, arity: usize) -> usize {
        match self.shape {
            Shape::Tuple => 2,
            Shape::Links => 2 * self.sources.len().pow(2),
            Shape::AllLinks => arity.pow(2),
        }
    }

    /// Visits the tuples that a row gives. In a symmetric relation, so does its mirror image.
    pub fn give(&self, row: &[u32], is_symmetric: bool, visit: &mut impl FnMut(&[u32])) {
        if self.shape == Shape::AllLinks {
            return links(row, visit);
        }
        for flip in 0..=usize::from(is_symmetric) {
            let cell = |position: usize| row[position ^ flip];
            if self.filled.iter().all(|&at| cell(at) != BLANK)
                && self.fixed.iter().all(|&(at, symbol)| cell(at) == symbol)
                && self.repeats.iter().all(|&(first, again)| cell(first) == cell(again))
            {
                let tuple = Tuple::from_iter(self.sources.iter().map(|&at| cell(at)));
                if self.shape == Shape::Tuple { visit(&tuple) } else { links(&tuple, visit) }
            }
        }
    }
}

fn links(tuple: &[u32], visit: &mut impl FnMut(&[u32])) {
    let elements = || tuple.iter().filter(|&&it| it != BLANK);
    elements().for_each(|&a| elements().filter(|&&b| b != a).for_each(|&b| visit(&[a, b])));
}
