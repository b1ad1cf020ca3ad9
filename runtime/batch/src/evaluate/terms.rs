//! The values and the texts of a term.

use std::sync::Arc;

use fo_check_base::Frame;
use fo_check_base::Result;
use fo_check_groups::Operand;
use fo_check_plan::batch::Key;
use fo_check_plan::{Body, Function, Term};
use fo_check_values::{Spelling, Texts, Value, Vector, dates, functions};

use super::Evaluator;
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
            Term::Apply(Function::Len, texts) => self
                .texts(&texts[0], frame)?
                .values(|it| Ok(Value::Number((it.chars().count() as i64).into())))?,
            Term::Apply(Function::Lower | Function::Text, _) => {
                Operand::Texts(self.texts(term, frame)?).into_vector()
            }
            Term::Apply(function, arguments) => functions::apply(*function, each(arguments)?)?,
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
            Term::Apply(Function::Lower, texts) => {
                Texts::Each(self.texts(&texts[0], frame)?.map(|it| Some(it?.to_lowercase().into())))
            }
            _ => {
                let values = self.values(term, frame)?;
                Texts::Each((0..frame.len).map(|at| values.get(at).text()).collect())
            }
        })
    }

    pub fn operand<'a>(&'a self, key: &'a Key, frame: &'a Frame) -> Result<Operand<'a>> {
        match key {
            Key::Value(term) => self.values(term, frame).map(Operand::Values),
            Key::Text(term) => self.texts(term, frame).map(Operand::Texts),
        }
    }
}
