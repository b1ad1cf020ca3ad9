//! Takes a test of a table's rows, and gives the order in which those are best tested.

use fo_check_plan::batch::{Candidates, Fold, Key};
use fo_check_plan::{Atom, Formula, Term};

use super::Evaluator;

/// Fewer rows than this fit the cache in any order.
const CACHED: usize = 1 << 17;

/// The folds that are inside no other.
fn folds(formula: &Formula) -> Vec<&Fold> {
    match formula {
        Formula::Fold(_, fold) => vec![fold],
        Formula::Not(inner) => folds(inner),
        Formula::All(all) | Formula::Any(all) => all.iter().flat_map(folds).collect(),
        Formula::Atom(Atom::Compare(a, _, b)) => {
            let leaves = [a, b].into_iter().flat_map(Term::leaves);
            leaves
                .filter_map(|it| if let Term::Fold(fold) = it { Some(&**fold) } else { None })
                .collect()
        }
        _ => Vec::new(),
    }
}

impl Evaluator<'_> {
    /// Nothing if that is the table's own. `len` is the number of its rows.
    pub fn best_order(&self, test: &Formula, len: usize) -> Option<&[u32]> {
        let mut branches =
            folds(test).into_iter().filter(|_| len > CACHED).flat_map(|it| &it.branches);
        branches.find_map(|branch| {
            let Candidates::Found(probe) = &branch.candidates else { return None };
            let column = |key: &Key| {
                if let &Key::Text(Term::Cell(0, column)) = key {
                    Some(self.get(column))
                } else {
                    None
                }
            };
            let columns: Vec<_> = probe.keys.iter().map(column).collect::<Option<_>>()?;
            self.get(probe.join_index)
                .rows_by_group(len, Some(&columns).filter(|it| !it.is_empty())?)
        })
    }
}
