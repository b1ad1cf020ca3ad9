//! A delta query as the literals that a search must satisfy, each at its own time.

use std::sync::Arc;

use fo_check_plan::definitions::CONJUNCTS;

use super::parts::{Linking, narrow, rank};
use crate::delta::Delta;
use crate::formula::{DeltaQuery, Literal, Near, Path, Start, Test};

impl Linking<'_, '_> {
    pub fn delta(&self, delta: &Delta) -> DeltaQuery {
        let (test, body) = (&self.tests[delta.part as usize], self.tests.len() as u32 - 1);
        let differs =
            vec![self.literal(delta.part, true, false), self.literal(delta.part, false, true)];
        let (start, mut literals) = match (&delta.total, &**test) {
            (Some((maintained, key)), _) if delta.part == body => (
                Start::Dirty(self.callee(*maintained), narrow(key)),
                self.block(body, &|_| true).literals,
            ),
            (Some((maintained, key)), _) => {
                (Start::Dirty(self.callee(*maintained), narrow(key)), differs)
            }
            (_, Test::Call(maintained, key)) => (Start::Dirty(*maintained, key.clone()), differs),
            (_, &Test::Near(Near { graph, radius, ends })) => (
                Start::Balls { graph, radius, end: delta.end.map_or(ends[0], |it| it as u8) },
                differs,
            ),
            _ => (Start::Changes(Arc::clone(test)), Vec::new()),
        };
        let (mut from, mut flips, mut is_long) = (delta.part, false, delta.end.is_some());
        let mut hint = None;
        for &around in &delta.through {
            let mut inner = self.parts.inside(around).to_vec();
            if let Test::Path(path) = &*self.tests[around as usize] {
                literals.extend(along(path, flips));
                is_long = true;
            } else {
                flips ^= inner.contains(&(from, false));
                inner.retain(|it| it.0 != from);
                literals.extend(inner.iter().map(|it| self.literal(it.0, it.1, flips)));
                literals.extend(self.implied(&inner, flips));
                hint = self.hint(delta, around, !flips);
                literals.extend(hint.take_if(|_| around != body));
            }
            from = around;
        }
        // With fewer conditions a delta query only finds more.
        literals.sort_by_key(rank);
        literals.truncate(CONJUNCTS - 1);
        let whole = u64::from(hint.is_some()) << literals.len();
        literals.extend(hint);
        let proof =
            literals.iter().filter(|it| !it.is_hint && !is_long).fold(0, |all, it| all | it.free);
        DeltaQuery { start, literals, whole, flips, proof }
    }

    /// That a quantifier around a delta query's part fails. A key that has come or gone has a delta query of its own, so on
    /// other delta queries each key may be taken to be there at both times.
    fn hint(&self, delta: &Delta, block: u32, flips: bool) -> Option<Literal> {
        let is_body = block as usize == self.tests.len() - 1;
        let test = self.block(block, &|part| !self.parts.confines_key(part));
        let is_useful = test.variables != 0
            && !(is_body
                && (self.parts.definition.reducer.is_some()
                    || self.parts.confines_key(delta.part)));
        let free = test.registers() & !test.variables;
        is_useful.then(|| Literal {
            test: Arc::new(Test::Block(test)),
            holds: false,
            free,
            flips,
            is_hint: true,
        })
    }
}

/// What holds if a path is there only at one time: at the other, nothing leads around some step of it.
fn along(path: &Path, flips: bool) -> [Literal; 3] {
    let ([a, b], [from, to]) = (path.ends, path.from_to);
    [([from, to], false), ([a, from], true), ([to, b], true)].map(|(ends, holds)| {
        let test =
            Test::Path(Path { ends, is_reflexive: holds || path.is_reflexive, ..path.clone() });
        let free = path.parameters | 1 << ends[0] | 1 << ends[1];
        Literal { test: Arc::new(test), holds, free, flips: flips ^ !holds, is_hint: false }
    })
}
