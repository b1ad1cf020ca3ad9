//! Chooses the indexes of a definition's rows and wide atoms: one for the columns that each other part, or the
//! key, can bind. So a key of several columns is looked up as a whole.

use std::collections::BTreeSet;

use fo_check_engine::join::Mask;
use fo_check_plan::{Atom, Formula, Term};

use super::{Parts, mask, variables_of};

/// With more indexes than this, a part keeps those over the fewest columns.
const MOST: usize = 6;

impl Parts<'_> {
    /// For each part, the sets of its columns by which it is looked up.
    pub(crate) fn indexes(&self) -> Vec<Vec<Vec<u32>>> {
        let (binders, mut contexts) = (self.binders(), BTreeSet::new());
        self.equalities(self.whole(), &[], &mut contexts);
        let of_part = |at: u32| {
            let (columns, most): (Vec<u32>, _) = match self.atom(at) {
                // A whole tuple is found without an index.
                Some(Atom::Tuple(_, variables)) if variables.len() > 2 => {
                    (variables.clone(), variables.len() - 1)
                }
                Some(Atom::Row(_, _, cells)) => {
                    (cells.iter().map(|cell| cell.1).collect(), cells.len())
                }
                _ => return Vec::new(),
            };
            let mut sets = BTreeSet::new();
            for pairs in &contexts {
                let others = binders.iter().filter(|binder| binder.0 != Some(at));
                let others = others.map(|binder| spread(binder.1, pairs) & mask(&columns));
                sets.extend(others.clone().chain([others.fold(0, |all, set| all | set)]));
            }
            let mut sets = Vec::from_iter(sets.into_iter().filter(|&set| set != 0));
            sets.sort_by_key(|set| set.count_ones());
            let places = |set: &Mask| {
                Vec::from_iter(
                    (0..)
                        .zip(&columns)
                        .filter(|(_, column)| set >> *column & 1 == 1)
                        .map(|(place, _)| place),
                )
            };
            sets.iter().take(MOST).map(places).filter(|index| index.len() <= most).collect()
        };
        (0..=self.whole()).map(of_part).collect()
    }

    /// The sets of variables that are bound together, each with the part that binds it, if any.
    fn binders(&self) -> Vec<(Option<u32>, Mask)> {
        let mut binders = vec![(None, mask(&self.definition.keys))];
        for (at, part) in (0..).map(Some).zip(&self.all) {
            let alone = match part {
                Formula::Atom(Atom::Tuple(..) | Atom::Row(..) | Atom::Defined(..)) => {
                    binders.extend(at.map(|number| (at, self.free[number as usize])));
                    continue;
                }
                Formula::Atom(Atom::Near(_, a, b, _)) => vec![*a, *b],
                Formula::Path(path) => {
                    vec![path.ends.0, path.ends.1, path.from_to.0, path.from_to.1]
                }
                _ => continue,
            };
            binders.extend(alone.into_iter().map(|variable| (at, 1 << variable)));
        }
        let terms = (0..=self.whole())
            .filter_map(|at| self.atom(at))
            .flat_map(Atom::terms)
            .chain(&self.definition.term);
        let totals = terms.flat_map(Term::leaves).filter(|leaf| matches!(leaf, Term::Defined(..)));
        binders.into_iter().chain(totals.map(|total| (None, variables_of(total)))).collect()
    }

    /// Collects the lists of equalities that can be known together: those of a block and of the blocks around it,
    /// and with them any one operand of a disjunction.
    fn equalities(&self, at: u32, around: &[Mask], contexts: &mut BTreeSet<Vec<Mask>>) {
        let pairs = |holds: bool| {
            let atoms = self.inside(at).iter().filter(move |literal| literal.1 == holds);
            atoms.filter_map(|literal| match self.atom(literal.0)? {
                &Atom::Equal(a, b) => Some(mask(&[a, b])),
                _ => None,
            })
        };
        let known = Vec::from_iter(around.iter().copied().chain(pairs(true)));
        if matches!(self.part(at), Formula::Exists(block) if block.variables.is_empty()) {
            contexts.extend(pairs(false).map(|pair| [around, &[pair]].concat()));
        }
        self.inside(at).iter().for_each(|literal| self.equalities(literal.0, &known, contexts));
        contexts.insert(known);
    }
}

/// The registers that equal one of these.
fn spread(mut registers: Mask, pairs: &[Mask]) -> Mask {
    while let Some(pair) =
        pairs.iter().find(|&pair| pair & registers != 0 && pair & !registers != 0)
    {
        registers |= pair;
    }
    registers
}
