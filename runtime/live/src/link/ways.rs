//! A way back as the literals that a search must satisfy, each at its own time.

use std::sync::Arc;

use fo_check_plan::upkeep::{self as plan, CONJUNCTS};

use super::parts::{Linking, narrow, rank};
use crate::formula::{Literal, Near, Path, Start, Test, Way};

impl Linking<'_, '_> {
    pub fn way(&self, way: &plan::Way) -> Way {
        let (test, body) = (&self.tests[way.part as usize], self.tests.len() as u32 - 1);
        let differs =
            vec![self.literal(way.part, true, false), self.literal(way.part, false, true)];
        let (start, mut literals) = match (&way.total, &**test) {
            (Some((gauge, key)), _) if way.part == body => (
                Start::Suspects(self.callee(*gauge), narrow(key)),
                self.block(body, &|_| true).literals,
            ),
            (Some((gauge, key)), _) => (Start::Suspects(self.callee(*gauge), narrow(key)), differs),
            (_, Test::Call(gauge, key)) => (Start::Suspects(*gauge, key.clone()), differs),
            (_, &Test::Near(Near { graph, radius, ends })) => (
                Start::Balls { graph, radius, end: way.end.map_or(ends[0], |it| it as u8) },
                differs,
            ),
            _ => (Start::Changes(Arc::clone(test)), Vec::new()),
        };
        let (mut from, mut flips, mut is_long) = (way.part, false, way.end.is_some());
        let mut hint = None;
        for &around in &way.through {
            let mut inner = self.gauge.parts[around as usize].inner();
            if let Test::Path(path) = &*self.tests[around as usize] {
                literals.extend(along(path, flips));
                is_long = true;
            } else {
                flips ^= inner.contains(&(from, false));
                inner.retain(|it| it.0 != from);
                literals.extend(inner.iter().map(|it| self.literal(it.0, it.1, flips)));
                literals.extend(self.implied(&inner, flips));
                hint = self.hint(way, around, !flips);
                literals.extend(hint.take_if(|_| around != body));
            }
            from = around;
        }
        // With fewer conditions a way only finds more.
        literals.sort_by_key(rank);
        literals.truncate(CONJUNCTS - 1);
        let whole = u64::from(hint.is_some()) << literals.len();
        literals.extend(hint);
        let proof =
            literals.iter().filter(|it| !it.is_hint && !is_long).fold(0, |all, it| all | it.free);
        Way { start, literals, whole, flips, proof }
    }

    /// That a quantifier around a way's part fails. A key that has come or gone has a way of its own, so on
    /// other ways each key may be taken to be there at both times.
    fn hint(&self, way: &plan::Way, block: u32, flips: bool) -> Option<Literal> {
        let is_body = block as usize == self.tests.len() - 1;
        let test = self.block(block, &|part| !self.gauge.confines_key(part));
        let is_useful = test.variables != 0
            && !(is_body && (self.gauge.reducer.is_some() || self.gauge.confines_key(way.part)));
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
