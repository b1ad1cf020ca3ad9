//! Works out how a definition is maintained: its delta queries, and the indexes that those need.
//!
//! It takes the formula alone, and numbers its *parts*: the atoms, blocks and paths in it.

mod indexes;
mod queries;

use fo_check_engine::join::Mask;
use fo_check_plan::definitions::Definition;
use fo_check_plan::{Atom, Formula, Term, Variable};

pub use queries::Delta;

/// Some parts, each with whether it must hold.
pub(crate) type Literals = Vec<(u32, bool)>;

pub struct Parts<'a> {
    pub(crate) definition: &'a Definition,
    /// Each comes after those inside it, so the last is the whole formula.
    pub(crate) all: Vec<&'a Formula>,
    /// The parts directly inside each.
    pub(crate) inner: Vec<Literals>,
    /// The variables that each reads and does not bind.
    pub(crate) free: Vec<Mask>,
    /// Pairs of parts, of which the second fails wherever the first does, and leads further in a delta query.
    pub(crate) implied: Vec<(u32, u32)>,
}

pub(crate) fn mask(variables: &[Variable]) -> Mask {
    variables.iter().fold(0, |mask, variable| mask | 1 << variable)
}

pub(crate) fn variables_of(term: &Term) -> Mask {
    term.leaves().into_iter().fold(0, |all, leaf| match leaf {
        Term::Element(variable, _) => all | 1 << variable,
        Term::Defined(_, key) => all | mask(key),
        _ => all,
    })
}

fn free_in(atom: &Atom) -> Mask {
    match atom {
        Atom::Tuple(_, variables) | Atom::Defined(_, variables) => mask(variables),
        Atom::Row(_, row, cells) => cells.iter().fold(1 << row, |all, cell| all | 1 << cell.1),
        &Atom::Element(a) | &Atom::Is(a, _) => mask(&[a]),
        &Atom::Equal(a, b) | &Atom::Earlier(a, b) | &Atom::Near(_, a, b, _) => mask(&[a, b]),
        Atom::Span(comparison, solved) => {
            solved.iter().fold(free_in(comparison), |all, form| all | 1 << form.variable)
        }
        _ => atom.terms().into_iter().fold(0, |all, term| all | variables_of(term)),
    }
}

impl<'a> Parts<'a> {
    pub fn of(definition: &'a Definition) -> Self {
        let (all, inner, free, implied) = Default::default();
        let mut parts = Self { definition, all, inner, free, implied };
        parts.add(&definition.body);
        parts
    }

    fn add(&mut self, literal: &'a Formula) -> (u32, bool) {
        let (part, holds) = literal.signed();
        let (inside, bound, own) = match part {
            Formula::Atom(atom) => (&[][..], 0, free_in(atom)),
            Formula::Exists(block) => (block.body.conjuncts(), mask(&block.variables), 0),
            Formula::Path(path) => (
                path.step.conjuncts(),
                mask(&[path.from_to.0, path.from_to.1]),
                mask(&[path.ends.0, path.ends.1]),
            ),
            _ => unreachable!("a definition has atoms, blocks and paths"),
        };
        let inner = Vec::from_iter(inside.iter().map(|literal| self.add(literal)));
        self.free.push(
            inner.iter().fold(0, |all, literal| all | self.free[literal.0 as usize]) & !bound | own,
        );
        self.all.push(part);
        self.inner.push(inner);
        let number = self.whole();
        if let Formula::Exists(block) = part
            && let Some(otherwise) = &block.otherwise
        {
            let (implied, _) = self.add(otherwise);
            self.implied.push((number, implied));
        }
        (number, holds)
    }

    /// The number of the last part.
    pub(crate) fn whole(&self) -> u32 {
        self.all.len() as u32 - 1
    }

    pub(crate) fn part(&self, number: u32) -> &'a Formula {
        self.all[number as usize]
    }

    pub(crate) fn atom(&self, number: u32) -> Option<&'a Atom> {
        Some(self.part(number).literal()?.0)
    }

    pub(crate) fn inside(&self, number: u32) -> &[(u32, bool)] {
        &self.inner[number as usize]
    }

    /// Whether a part only says that a key is a row or an element of the data.
    pub(crate) fn confines_key(&self, number: u32) -> bool {
        matches!(self.atom(number), Some(Atom::Row(_, own, _) | Atom::Element(own)) if self.definition.keys.contains(own))
    }

    /// If the variable holds a row, its table and its cells.
    pub(crate) fn row(&self, variable: Variable) -> Option<(&'a str, &'a [(String, Variable)])> {
        (0..=self.whole()).find_map(|number| match self.atom(number)? {
            Atom::Row(table, row, cells) if *row == variable => Some((&**table, &cells[..])),
            _ => None,
        })
    }
}
