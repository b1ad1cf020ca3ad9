//! The values and the texts of a term.

use std::cmp::Ordering;
use std::sync::Arc;

use fo_check_base::Frame;
use fo_check_base::Result;
use fo_check_groups::Operand;
use fo_check_plan::batch::Key;
use fo_check_plan::{Body, Function, Term};
use fo_check_values::{Spelling, Texts, Value, Vector, dates, functions};

use super::Evaluator;
use super::conditions::places;
use crate::layer::TermCode;

impl Evaluator<'_> {
    pub fn values(&self, term: &Term, frame: &Frame) -> Result<Vector> {
        let each = |terms: &[Term]| {
            terms.iter().map(|it| self.values(it, frame)).collect::<Result<Vec<_>>>()
        };
        self.loaded.meter.count(frame.len);
        Ok(match term {
            Term::Cell(variable, column) => self.get(*column).values(frame.column(*variable))?,
            Term::Element(variable, columns) => {
                let spellings = columns.iter().map(|&it| Ok(&self.get(it).meaning()?.spelling));
                let spellings = spellings.collect::<Result<Vec<_>>>()?;
                self.data.values_of(
                    frame.column(*variable),
                    &Spelling::of_element(spellings.into_iter()),
                )?
            }
            Term::Literal(text) => Vector::of(vec![self.constant(text)?]).repeated(frame.len),
            Term::Place(variable) => {
                Vector::whole(frame.column(*variable).iter().map(|&it| it.into()).collect())
            }
            Term::Known(variable, values) => {
                self.get(*values).pick(frame.column(*variable).iter().copied())
            }
            Term::Constant(values) => self.get(*values).repeated(frame.len),
            Term::Component(paths, parameters, variable) => {
                Vector::whole(self.components(self.get(*paths), parameters, *variable, frame)?)
            }
            Term::Strong(paths, variable) => {
                let paths = self.get(*paths).plain();
                Vector::whole(
                    frame.column(*variable).iter().map(|&it| paths.strong_component(it)).collect(),
                )
            }
            Term::Estimate(probes) => {
                let mut sizes = vec![i64::from(u32::MAX); frame.len];
                for probe in probes {
                    let own = self.probe(probe, frame)?;
                    sizes
                        .iter_mut()
                        .zip(own.estimates())
                        .for_each(|(least, size)| *least = (*least).min(size as i64));
                }
                Vector::whole(sizes)
            }
            Term::Apply(Function::If, all) => {
                let ([first, second], order) = self.sides(&all[0], frame)?;
                let both = vec![self.values(&all[1], &first)?, self.values(&all[2], &second)?];
                Vector::joined(both)?.pick(order.into_iter())
            }
            Term::Apply(Function::Part, _) => self.texts(term, frame)?.values(Value::read)?,
            Term::Apply(function, _) if function.gives_text() => {
                Operand::Texts(self.texts(term, frame)?).into_vector()
            }
            Term::Apply(function, all) if function.texts() > 0 => {
                self.value_of_texts(*function, all, frame)?
            }
            Term::Apply(function, arguments) => functions::apply(*function, each(arguments)?)?,
            Term::Truth(formula) => {
                Vector::whole(self.holds(formula, frame)?.into_iter().map(i64::from).collect())
            }
            Term::Has(table, column) => {
                Vector::whole(vec![self.data.has(table, column)?.into(); frame.len])
            }
            Term::Date(text, form) => self
                .texts(text, frame)?
                .values(|it| Ok(dates::in_form(it, form).map_or(Value::None, Value::Date)))?,
            Term::Fused(Body::Planned(planned), inputs) => planned
                .reduce(each(inputs)?.into_iter().map(Ok), |function, a, b| {
                    functions::apply(function, vec![a?, b?])
                })?,
            Term::Fused(code, inputs) => {
                code.compiled::<TermCode>().expect("a term is planned or compiled")(&each(inputs)?)?
            }
            Term::Defined(..) => unreachable!("only a definition names another"),
            Term::Fold(fold) => self.fold(fold, frame)?,
        })
    }

    pub fn texts<'a>(&'a self, term: &'a Term, frame: &'a Frame) -> Result<Texts<'a>> {
        Ok(match term {
            Term::Cell(variable, column) => {
                Texts::Cells(self.get(*column), frame.column(*variable))
            }
            Term::Literal(text) => Texts::Constant(self.loaded.parameters.text(text), frame.len),
            Term::Element(variable, _) => Texts::Each(
                frame
                    .column(*variable)
                    .iter()
                    .map(|&it| Some(Arc::from(self.data.name(it))))
                    .collect(),
            ),
            Term::Apply(Function::Text, texts) => self.texts(&texts[0], frame)?,
            Term::Apply(Function::If, all) => {
                let (sides, order) = self.sides(&all[0], frame)?;
                let mut both = Vec::new();
                for (term, side) in all[1..].iter().zip(&sides) {
                    both.extend(self.texts(term, side)?.map(|it| it.map(Arc::from)));
                }
                Texts::Each(order.into_iter().map(|at| both[at as usize].take()).collect())
            }
            Term::Apply(Function::Part | Function::Item, all) => self.parts(all, frame)?,
            Term::Apply(Function::Scalar, all) => {
                self.text_of_texts(Function::Scalar, all, frame)?
            }
            Term::Apply(function, all) if function.gives_text() => {
                self.text_of_texts(*function, all, frame)?
            }
            _ => {
                let values = self.values(term, frame)?;
                Texts::Each((0..frame.len).map(|at| values.get(at).text()).collect())
            }
        })
    }

    /// The assignments under which a term is 1, and the others. Each has a place among all those, in that order.
    fn sides(&self, truth: &Term, frame: &Frame) -> Result<([Frame; 2], Vec<u32>)> {
        let holds =
            self.values(truth, frame)?.compare(Ordering::is_eq, Vector::whole(vec![1; frame.len]));
        let (sides, mut order) =
            ([true, false].map(|side| places(&holds, side)), vec![0; frame.len]);
        sides.iter().flatten().zip(0..).for_each(|(&at, place)| order[at as usize] = place);
        Ok((sides.map(|side| frame.pick(&side)), order))
    }

    pub fn operand<'a>(&'a self, key: &'a Key, frame: &'a Frame) -> Result<Operand<'a>> {
        match key {
            &Key::Value(Term::Cell(row, column)) if self.get(column).float_form().is_some() => {
                Ok(Operand::Floats(self.get(column), frame.column(row)))
            }
            Key::Value(term) => self.values(term, frame).map(Operand::Values),
            Key::Text(term) => self.texts(term, frame).map(Operand::Texts),
        }
    }
}
