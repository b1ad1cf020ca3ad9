//! Chooses the indexes of a gauge's rows and wide atoms: one for the columns that each other part, or the
//! key, can bind. So a key of several columns is looked up as a whole.

use std::collections::BTreeSet;

use fo_check_plan::upkeep::{Gauge, Mask, Part, Term, mask};

/// With more indexes than this, a part keeps those over the fewest columns.
const MOST: usize = 6;

pub(super) fn choose(gauge: &mut Gauge) {
    let (free, mut binders) = (gauge.free(), vec![(usize::MAX, mask(&gauge.keys))]);
    for (at, part) in gauge.parts.iter().enumerate() {
        match part {
            Part::Atom(..) | Part::Row(..) | Part::Call(..) => binders.push((at, free[at])),
            &Part::Near(_, (a, b), _) | &Part::Path((a, b), ..) => {
                binders.extend([(at, 1 << a), (at, 1 << b)])
            }
            _ => {}
        }
        if let &Part::Path(_, _, (from, to), _) = part {
            binders.extend([(at, 1 << from), (at, 1 << to)]);
        }
    }
    let terms = gauge.parts.iter().flat_map(Part::terms).chain(&gauge.term);
    let totals = terms.flat_map(Term::leaves).filter(|it| matches!(it, Term::Total(..)));
    binders.extend(totals.map(|total| (usize::MAX, total.registers())));
    let mut contexts = BTreeSet::new();
    equalities(gauge, gauge.parts.len() - 1, &[], &mut contexts);
    for (at, part) in gauge.parts.iter_mut().enumerate() {
        let (columns, indexes): (Vec<u32>, _) = match part {
            Part::Atom(_, registers, indexes) if registers.len() > 2 => {
                (registers.clone(), indexes)
            }
            Part::Row(_, _, cells, indexes) => (cells.iter().map(|cell| cell.1).collect(), indexes),
            _ => continue,
        };
        let mut sets = BTreeSet::new();
        for pairs in &contexts {
            let others = binders
                .iter()
                .filter(|it| it.0 != at)
                .map(|it| spread(it.1, pairs) & mask(&columns));
            sets.extend(others.clone().chain([others.fold(0, |all, it| all | it)]));
        }
        let mut sets = Vec::from_iter(sets.into_iter().filter(|&set| set != 0));
        sets.sort_by_key(|set| set.count_ones());
        let places = |set: &Mask| {
            Vec::from_iter((0..).zip(&columns).filter(|it| set >> it.1 & 1 == 1).map(|it| it.0))
        };
        *indexes = sets.iter().take(MOST).map(places).collect();
    }
    for part in &mut gauge.parts {
        if let Part::Atom(_, registers, indexes) = part {
            // A whole tuple is found without an index.
            indexes.retain(|index| index.len() < registers.len());
        }
    }
}

/// Collects the lists of equalities that can be known together: those of a block and of the blocks around it,
/// and with them any one operand of a disjunction.
fn equalities(gauge: &Gauge, at: usize, around: &[Mask], contexts: &mut BTreeSet<Vec<Mask>>) {
    let pair = |part: u32| match gauge.parts[part as usize] {
        Part::Same(a, b) => Some(mask(&[a, b])),
        _ => None,
    };
    let (inner, mut known) = (gauge.parts[at].inner(), around.to_vec());
    known.extend(inner.iter().filter(|it| it.1).filter_map(|it| pair(it.0)));
    if matches!(&gauge.parts[at], Part::Block(_, variables, ..) if variables.is_empty()) {
        let operands = inner.iter().filter(|it| !it.1).filter_map(|it| pair(it.0));
        contexts.extend(operands.map(|pair| [around, &[pair]].concat()));
    }
    inner.iter().for_each(|it| equalities(gauge, it.0 as usize, &known, contexts));
    contexts.insert(known);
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
