//! Takes a view, and gives its tuples in the form that an operator reads. A binary relation that a
//! rule uses as it stands is shared with the structure, not copied.

use fo_check_base::memory::{self, Account};
use fo_check_base::{EMPTY, Error, Frame, Index, NONE, Pairs, Result, Rows, Set, Table};
use fo_check_plan::parameters::Parameters;
use fo_check_plan::{Cell, Constant, Field, Id, Pattern, View, kind};

use crate::exec::Executor;
use crate::structure::{Data, Tuples};

const WHAT: &str = "the relations that the rules derive";

/// Reads views from one structure.
pub struct Scanner<'a> {
    pub data: &'a dyn Data,
    /// Is charged for what is built.
    pub memory: &'a Account,
    pub parameters: &'a Parameters,
    /// The element of each pin that has one.
    pub pins: Vec<(u32, u32)>,
    /// The tuples of each derived relation.
    pub derived: Vec<(Id<kind::Index>, Index)>,
}

impl<'a> Scanner<'a> {
    /// A scanner that knows the elements which a witness has chosen for this view or constant, and
    /// the derived relations in it.
    pub fn of(run: &'a mut Executor<'_>, view: &impl Field) -> Result<Self> {
        let (mut pins, mut derived) = (Vec::new(), Vec::new());
        for step in view.steps() {
            if let Some(index) = step.of::<kind::Index>() {
                derived.push((index, run.get(index)?));
            } else if let Some(choice) = step.of::<kind::Choice>() {
                pins.extend(run.get(choice)?.map(|element| (step.number, element)));
            }
        }
        let parameters = &run.settings().parameters;
        Ok(Self { data: run.data(), memory: run.memory(), parameters, pins, derived })
    }

    /// The constant's element, if it exists.
    pub fn element(&self, constant: &Constant) -> Option<u32> {
        match constant {
            Constant::Named(name) => {
                let known = self.parameters.of(name).and_then(|it| it.element);
                known.unwrap_or_else(|| self.data.element(self.parameters.text(name)))
            }
            Constant::Pinned(pin) => self.pins.iter().find(|p| p.0 == *pin).map(|p| p.1),
        }
    }

    /// Whether a view of arity 0 holds.
    pub fn holds(&self, view: &View) -> Result<bool> {
        let mut any = false;
        self.scan(view, &mut |_| any = true)?;
        Ok(any)
    }

    /// A view of arity 1.
    pub fn set(&self, view: &View) -> Result<Set> {
        let mut set = Set::none(self.data.len());
        // One whole column is what keys are checked against, and often has millions of cells.
        if let ([pattern], true) = (&view.patterns[..], self.derived.is_empty())
            && let Some((Tuples::Rows(rows), cells)) = self.data.resolve(pattern)?
            && let [(Cell::Column(_), position)] = cells[..]
        {
            return Ok(Set::of(
                self.data.len(),
                rows.iter().map(|row| row[position]).filter(|&it| it != EMPTY),
            ));
        }
        self.scan(view, &mut |row| _ = set.insert(row[0]))?;
        Ok(set)
    }

    /// A view of arity 2.
    pub fn pairs(&self, view: &View) -> Result<Pairs> {
        match self.as_stored(view)? {
            Some(pairs) => Ok(pairs.clone()),
            None => Ok(Pairs::new(self.data.len(), self.cells(view)?, false)),
        }
    }

    /// The binary relation, if a view of arity 2 is just that.
    fn as_stored(&self, view: &View) -> Result<Option<&Pairs>> {
        let first = view.patterns.first().filter(|_| view.arity == 2 && self.derived.is_empty());
        let Some((first @ Tuples::Pairs(pairs), _)) =
            first.map(|first| self.data.resolve(first)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        let is_whole = |pattern: &Pattern| {
            self.data.resolve(pattern).ok().flatten().is_some_and(|(relation, cells)| {
                let straight = |&(cell, at): &(&Cell, usize)| *cell == Cell::Column(at);
                std::ptr::eq(relation, first)
                    && matches!(cells[..], [(_, 0), (_, 1)] | [(_, 1), (_, 0)])
                    && (pairs.is_symmetric() || cells.iter().all(straight))
            })
        };
        Ok(view.patterns.iter().all(is_whole).then_some(pairs))
    }

    /// A view of arity 3 or more.
    pub fn table(&self, view: &View) -> Result<Table> {
        Ok(Table::new(self.data.len(), self.rows(view)?))
    }

    /// A view of arity 3 or more, by all its columns but the last.
    pub fn index(&self, view: &View) -> Result<Index> {
        if let Some(index) = self.as_derived(view) {
            return Ok(index.clone());
        }
        Ok(Index::new(self.data.len(), &self.rows(view)?, view.arity - 1))
    }

    /// A view of any arity, each tuple once.
    pub fn frame(&self, view: &View) -> Result<Frame> {
        if let Some(Pairs { forward, .. }) = self.as_stored(view)? {
            let len = forward.total();
            self.memory.add(8 * len as u64, WHAT)?;
            let mut columns = [(); 2].map(|()| Vec::with_capacity(len));
            for from in 0..forward.len() as u32 {
                columns[1].extend_from_slice(forward.of(from));
                columns[0].resize(columns[1].len(), from);
            }
            return Ok(Frame { len, columns: columns.into() });
        }
        let (arity, cells) = (view.arity, self.cells(view)?);
        Ok(Frame::of_rows(&Rows::new(arity, cells.len() / arity, cells), arity))
    }

    /// The derived relation, if the view is just that.
    fn as_derived(&self, view: &View) -> Option<&Index> {
        let [pattern] = &view.patterns[..] else { return None };
        let is_whole = pattern.cells.iter().zip(0..).all(|(cell, at)| *cell == Cell::Column(at));
        self.derived.iter().find(|it| is_whole && Some(it.0) == pattern.derived).map(|it| &it.1)
    }

    fn rows(&self, view: &View) -> Result<Rows> {
        if let Some(index) = self.as_derived(view) {
            self.memory.add((4 * view.arity * index.size()) as u64, WHAT)?;
            return Ok(index.rows(view.arity));
        }
        self.cells(view).map(|cells| Rows::dealt(self.data.len(), view.arity, cells))
    }

    /// The view's tuples one after another, if there is also memory to index them.
    pub fn cells(&self, view: &View) -> Result<Vec<u32>> {
        let (mut cells, mut room) = (Vec::new(), Ok(()));
        self.scan(view, &mut |row| {
            if room.is_ok() {
                room =
                    memory::reserve(&mut cells, row.len()).map(|()| cells.extend_from_slice(row));
            }
        })?;
        room?;
        let indexes = 12 * cells.len() + 8 * self.data.len();
        self.memory.add(indexes as u64, WHAT)?;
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
        let (stored, cells) = match pattern.derived {
            Some(_) => (None, pattern.cells.iter().zip(0..).collect()),
            None => match self.data.resolve(pattern)? {
                Some((relation, cells)) => (Some(relation), cells),
                None => return Ok(()),
            },
        };
        // The positions that must hold an element, be filled, or repeat another, and that of each column.
        let (mut fixed, mut filled, mut repeats) = (Vec::new(), Vec::new(), Vec::new());
        let mut sources = vec![usize::MAX; row.len()];
        for &(cell, position) in &cells {
            match cell {
                Cell::Is(constant) => {
                    let Some(element) = self.element(constant) else { return Ok(()) };
                    fixed.push((position, element));
                }
                Cell::Filled => filled.push(position),
                &Cell::Column(column) if sources[column] == usize::MAX => {
                    sources[column] = position
                }
                &Cell::Column(column) => repeats.push((sources[column], position)),
                Cell::Ignored => {}
            }
        }
        let mut consider = |tuple: &[u32]| {
            let mut fits = fixed.iter().all(|&(position, element)| tuple[position] == element)
                && repeats.iter().all(|&(first, again)| tuple[first] == tuple[again])
                && filled.iter().all(|&position| tuple[position] != EMPTY);
            for (cell, &position) in row.iter_mut().zip(&sources) {
                *cell = tuple[position];
                fits &= *cell != EMPTY;
            }
            if fits {
                visit(row);
            }
        };
        match (stored, fixed.first()) {
            (None, _) => {
                let own = self.derived.iter().find(|it| Some(it.0) == pattern.derived);
                own.into_iter().for_each(|(_, index)| index.for_each(&mut consider));
            }
            (Some(Tuples::Pairs(pairs)), Some(&(0, a))) => {
                pairs.forward.of(a).iter().for_each(|&b| consider(&[a, b]));
            }
            (Some(Tuples::Pairs(pairs)), Some(&(_, b))) => {
                pairs.backward.of(b).iter().for_each(|&a| consider(&[a, b]));
            }
            (Some(tuples), _) => tuples.for_each(consider),
        }
        Ok(())
    }
}
