//! Whether a condition holds, for each assignment of a batch.

use fo_check_base::Result;
use fo_check_groups::{Frame, search};
use fo_check_values::Value;

use super::Evaluator;
use crate::terms::{Condition, Order, Term};

/// Whether a condition cannot fail, and is quicker to test everywhere than to pick its assignments.
fn is_plain(condition: &Condition) -> bool {
    match condition {
        Condition::Fails(inner) => is_plain(inner),
        Condition::Compare(a, _, b) => {
            [a, b].iter().all(|it| matches!(it, Term::Cell(..) | Term::Literal(_)))
        }
        _ => false,
    }
}

/// The places at which `holds` has this value.
fn places(holds: &[bool], value: bool) -> Vec<u32> {
    if !holds.contains(&value) {
        return Vec::new();
    }
    let (mut places, mut len) = (vec![0; holds.len()], 0);
    for (at, &it) in (0..).zip(holds) {
        places[len] = at;
        len += usize::from(it == value);
    }
    places.truncate(len);
    places
}

impl Evaluator<'_> {
    pub fn holds(&self, condition: &Condition, frame: &Frame) -> Result<Vec<bool>> {
        let one = |variable: &u32| frame.column(*variable).iter().copied();
        Ok(match condition {
            Condition::All(operands) => self.connective(operands, true, frame)?,
            Condition::Any(operands) => self.connective(operands, false, frame)?,
            Condition::Fails(inner) => {
                self.holds(inner, frame)?.into_iter().map(|it| !it).collect()
            }
            Condition::Compare(left, order, right) => {
                if let Some(holds) = self.directly(left, *order, right, frame)? {
                    return Ok(holds);
                }
                let orders = order.orders();
                self.values(left, frame)?
                    .compare(|it| orders.contains(&it), self.values(right, frame)?)
            }
            Condition::SameText(left, right) => {
                self.texts(left, frame)?.equal(&self.texts(right, frame)?)
            }
            Condition::Matches(text, regex) => self.get(*regex)(&self.texts(text, frame)?),
            Condition::Holds(sentence) => vec![*self.get(*sentence); frame.len],
            Condition::InStage(variable, stage) => {
                let members = self.members(*stage);
                one(variable).map(|it| members.has(it)).collect()
            }
            Condition::Selected(variable, rows) => {
                let rows = self.get(*rows);
                one(variable).map(|it| rows.has(it)).collect()
            }
            Condition::Chosen(variable, choice) => {
                let chosen = *self.get(*choice);
                one(variable).map(|it| Some(it) == chosen).collect()
            }
            Condition::Pair(pairs, from, to) => {
                let edges = self.get(*pairs).forward();
                one(from).zip(one(to)).map(|(a, b)| edges.has(a, b)).collect()
            }
            Condition::Tuple(table, variables) => {
                let (table, tuple) = (self.get(*table), &mut Vec::new());
                (0..frame.len).map(|at| table.has(frame.read(at, variables, tuple))).collect()
            }
            Condition::Near(graph, from, to, radius) => {
                let graph = self.get(*graph);
                let is_near = |(a, b)| {
                    a == b
                        || graph.adjacent(a, b)
                        || *radius > 1 && search::is_near(graph.lists(), [a, b], *radius)
                };
                one(from).zip(one(to)).map(is_near).collect()
            }
            Condition::Reaches(paths, parameters, from, to) => {
                self.get(*paths).reaches(frame, parameters, [*from, *to])
            }
            Condition::AtLeast(count, fold) => self
                .count(fold, frame, Some(*count))?
                .into_iter()
                .map(|it| it >= (*count).into())
                .collect(),
        })
    }

    /// A comparison of a cell with a constant or a cell, if their columns allow that.
    fn directly(
        &self,
        left: &Term,
        order: Order,
        right: &Term,
        frame: &Frame,
    ) -> Result<Option<Vec<bool>>> {
        let orders = order.orders();
        Ok(match (left, right) {
            (&Term::Cell(row, column), Term::Literal(text)) => {
                self.get(column).compare_with(frame.column(row), &orders, &Value::read(text)?)
            }
            (Term::Literal(text), &Term::Cell(row, column)) => {
                let reversed = orders.end().reverse()..=orders.start().reverse();
                self.get(column).compare_with(frame.column(row), &reversed, &Value::read(text)?)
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
    fn connective(
        &self,
        operands: &[Condition],
        goes_on: bool,
        frame: &Frame,
    ) -> Result<Vec<bool>> {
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
    pub fn passing(&self, test: Option<&Condition>, frame: Frame) -> Result<(Vec<u32>, Frame)> {
        let Some(test) = test else { return Ok(((0..frame.len as u32).collect(), frame)) };
        let places = places(&self.holds(test, &frame)?, true);
        let frame = if places.len() == frame.len { frame } else { frame.pick(&places) };
        Ok((places, frame))
    }
}
