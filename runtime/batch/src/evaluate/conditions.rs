//! Whether a condition holds, for each assignment of a batch.

use std::cmp::Ordering;

use fo_check_base::Frame;
use fo_check_base::Result;
use fo_check_groups::search;
use fo_check_plan::batch::Probe;
use fo_check_plan::predicates::Test;
use fo_check_values::{Texts, Vector};

use super::Evaluator;
use super::meter::Cause;
use fo_check_plan::{Atom, Formula, Order, Reducer, Term};

/// Whether a condition cannot fail, and is quicker to test everywhere than to pick its assignments.
fn is_plain(condition: &Formula) -> bool {
    match condition {
        Formula::Not(inner) => is_plain(inner),
        Formula::Atom(Atom::Compare(a, _, b)) => {
            [a, b].iter().all(|it| matches!(it, Term::Cell(..) | Term::Literal(_)))
        }
        _ => false,
    }
}

/// The places at which `holds` has this value.
pub(super) fn places(holds: &[bool], value: bool) -> Vec<u32> {
    let count = holds.iter().map(|&it| u32::from(it == value)).sum::<u32>() as usize;
    let (mut places, mut len) = (vec![0; count + 1], 0);
    for (first, some) in (0..).step_by(32).zip(holds.chunks(32)) {
        // Where few are wanted, most stretches have none.
        if some.iter().fold(false, |any, &it| any | (it == value)) {
            for (at, &it) in (first..).zip(some) {
                places[len] = at;
                len += usize::from(it == value);
            }
        }
    }
    places.truncate(len);
    places
}

impl Evaluator<'_> {
    pub fn holds(&self, condition: &Formula, frame: &Frame) -> Result<Vec<bool>> {
        match condition {
            Formula::Atom(atom) => self.test(atom, frame),
            Formula::All(operands) => self.connective(operands, true, frame),
            Formula::Any(operands) => self.connective(operands, false, frame),
            Formula::Not(inner) => {
                Ok(self.holds(inner, frame)?.into_iter().map(|holds| !holds).collect())
            }
            Formula::Fold(least, fold) => Ok(self
                .count(fold, frame, Some(*least))?
                .into_iter()
                .map(|count| count >= (*least).into())
                .collect()),
            _ => unreachable!("a quantifier in a batch is a fold"),
        }
    }

    /// Whether a predicate holds of each text and its partner.
    fn apply(&self, atom: &Atom, shared: &dyn Test, [left, right]: [&Texts<'_>; 2]) -> Vec<bool> {
        // Threads that share a test may queue for its scratch space.
        let own = (left.len() > 1000).then(|| shared.copy());
        let test = own.as_deref().unwrap_or(shared);
        if let Texts::Constant(right, _) = right {
            let holds = |left: &str| test.holds(left, right);
            if let Texts::Cells(column, rows) = left
                && column.cells.form().is_some()
                && let Some(verdicts) = self.verdicts(atom, &column.cells, rows, holds)
            {
                return verdicts;
            }
            return left.map(|left| left.is_some_and(holds));
        }
        let (first, second) = (&mut String::new(), &mut String::new());
        let holds = |at| {
            left.get(at, first)
                .zip(right.get(at, second))
                .is_some_and(|(left, right)| test.holds(left, right))
        };
        (0..left.len()).map(holds).collect()
    }

    fn test(&self, atom: &Atom, frame: &Frame) -> Result<Vec<bool>> {
        let one = |variable: &u32| frame.column(*variable).iter().copied();
        self.loaded.meter.count(frame.len);
        Ok(match atom {
            Atom::Equal(a, b) => one(a).zip(one(b)).map(|(a, b)| a == b).collect(),
            Atom::Compare(left, order, right) => {
                if let Some(holds) = self.directly(left, *order, right, frame)? {
                    return Ok(holds);
                }
                let orders = order.orders();
                let [left, right] = [(left, right), (right, left)]
                    .map(|(own, other)| self.compared(own, other, frame));
                left?.compare(|it| orders.contains(&it), right?)
            }
            Atom::SameText(left, right) => {
                self.texts(left, frame)?.equal(&self.texts(right, frame)?)
            }
            Atom::Test(predicate, left, right) => self.apply(
                atom,
                &**self.get(*predicate),
                [&self.texts(left, frame)?, &self.texts(right, frame)?],
            ),
            Atom::Holds(sentence) => vec![self.members(*sentence).has(0); frame.len],
            Atom::In(stage, variable) => {
                let members = self.members(*stage);
                one(variable).map(|it| members.has(it)).collect()
            }
            Atom::Selected(rows, variable) => {
                let rows = self.members(*rows);
                one(variable).map(|it| rows.has(it)).collect()
            }
            Atom::Chosen(choice, variable) => {
                let chosen = *self.get(*choice);
                one(variable).map(|it| Some(it) == chosen).collect()
            }
            Atom::Pair(pairs, from, to) => {
                let edges = self.get(*pairs).forward();
                one(from).zip(one(to)).map(|(a, b)| edges.has(a, b)).collect()
            }
            Atom::Tuple(table, variables) => {
                let (table, tuple) = (self.get(*table), &mut Vec::new());
                (0..frame.len).map(|at| table.has(frame.read(at, variables, tuple))).collect()
            }
            Atom::Near(graph, from, to, radius) => {
                let (graph, mut searches) = (self.get(*graph), search::Searches::default());
                let (mut found, mut work, mut spent) = (Vec::new(), 0, 0);
                for (a, b) in one(from).zip(one(to)) {
                    let mut search =
                        || searches.are_near(graph.lists(), [a, b], *radius, &mut work);
                    found.push(a == b || graph.adjacent(a, b) || *radius > 1 && search());
                    if work > self.loaded.batch || found.len() == frame.len {
                        spent += work as u64;
                        self.loaded.meter.spend(
                            std::mem::take(&mut work),
                            spent / frame.len as u64,
                            Cause::Balls,
                        )?;
                    }
                }
                found
            }
            Atom::Reaches(paths, parameters, from, to) => {
                self.reaches(self.get(*paths), parameters, [*from, *to], frame)?
            }
            _ => unreachable!(
                "the planner gives batches no atom of loops, the automaton or definitions"
            ),
        })
    }

    /// A term's values, as far as they matter beside another: a count stops once it is past a whole number.
    fn compared(&self, own: &Term, other: &Term, frame: &Frame) -> Result<Vector> {
        if let (Term::Fold(fold), Term::Literal(text)) = (own, other)
            && let (Reducer::Count, Ok(number)) =
                (fold.reducer, self.loaded.parameters.text(text).parse::<u32>())
        {
            let counts = self.count(fold, frame, number.checked_add(1))?;
            return Ok(Vector::whole(counts.into_iter().map(|it| it as i64).collect()));
        }
        self.values(own, frame)
    }

    /// A comparison that needs no values: of a cell with a constant or a cell, or of two estimates, if the data allows that.
    fn directly(
        &self,
        left: &Term,
        order: Order,
        right: &Term,
        frame: &Frame,
    ) -> Result<Option<Vec<bool>>> {
        let orders = order.orders();
        Ok(match (left, right) {
            // No way has fewer candidates than one that looks up a unique key, or not by much.
            (Term::Estimate(first), Term::Estimate(second)) => {
                let is_unique = |it: &Probe| self.get(it.join_index).widest() <= 1;
                let ways = [(first, Ordering::Less), (second, Ordering::Greater)];
                let shorter = ways.iter().find(|way| way.0.iter().any(is_unique));
                shorter.map(|way| vec![orders.contains(&way.1); frame.len])
            }
            (&Term::Cell(row, column), Term::Literal(text)) => {
                self.get(column).compare_with(frame.column(row), &orders, &self.constant(text)?)
            }
            (Term::Literal(text), &Term::Cell(row, column)) => {
                let reversed = orders.end().reverse()..=orders.start().reverse();
                self.get(column).compare_with(frame.column(row), &reversed, &self.constant(text)?)
            }
            (&Term::Cell(a, first), &Term::Cell(b, second)) => self.get(first).compare_cells(
                frame.column(a),
                &orders,
                self.get(second),
                frame.column(b),
            ),
            _ => None,
        })
    }

    /// A conjunction goes on where its operands are true, and a disjunction where they are false.
    fn connective(&self, operands: &[Formula], goes_on: bool, frame: &Frame) -> Result<Vec<bool>> {
        let Some((first, others)) = operands.split_first() else {
            return Ok(vec![goes_on; frame.len]);
        };
        let mut result = self.holds(first, frame)?;
        for operand in others {
            let open = result.iter().map(|&it| u32::from(it == goes_on)).sum::<u32>() as usize;
            if open == frame.len {
                result = self.holds(operand, frame)?;
            } else if 2 * open > frame.len && is_plain(operand) {
                let holds = self.holds(operand, frame)?;
                result
                    .iter_mut()
                    .zip(holds)
                    .for_each(|(it, holds)| *it = if *it == goes_on { holds } else { *it });
            } else if open > 0 {
                let open = places(&result, goes_on);
                let holds = self.holds(operand, &frame.pick(&open))?;
                open.into_iter().zip(holds).for_each(|(at, holds)| result[at as usize] = holds);
            }
        }
        Ok(result)
    }

    /// The assignments that pass a test, if there is one, with their places.
    pub fn passing(&self, test: Option<&Formula>, frame: Frame) -> Result<(Vec<u32>, Frame)> {
        let Some(test) = test else { return Ok(((0..frame.len as u32).collect(), frame)) };
        let places = places(&self.holds(test, &frame)?, true);
        let frame = if places.len() == frame.len { frame } else { frame.pick(&places) };
        Ok((places, frame))
    }
}
