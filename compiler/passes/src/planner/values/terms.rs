//! A term as the batches compute it. Its sums, differences and products become one loop.

use fo_check_plan::Body;
use fo_check_plan::batch;
use fo_check_plan::operators::Measure;
use fo_check_plan::{self as form, Arithmetic};

use super::batch::Batch;
use crate::logic::{Key, Term};
use crate::syntax::Function;

impl Batch<'_> {
    pub fn key(&mut self, Key { term, by_text }: &Key) -> batch::Key {
        if *by_text {
            batch::Key::Text(self.term(term))
        } else {
            batch::Key::Value(self.term(term))
        }
    }

    pub fn term(&mut self, term: &Term) -> form::Term {
        match term {
            Term::Cell(row, column) => {
                form::Term::Cell(self.variable(*row), self.planner.cell(*row, column))
            }
            Term::Element(it, columns) => form::Term::Element(
                self.variable(*it),
                columns.iter().map(|it| self.planner.column(it.clone())).collect(),
            ),
            Term::Literal(text) => form::Term::Literal(text.to_string()),
            Term::Has(table, column) => form::Term::Has(table.to_string(), column.to_string()),
            Term::Place(it) => form::Term::Place(self.variable(*it)),
            Term::Named(row, column) => {
                form::Term::Known(self.variable(*row), self.planner.elements_of(*row, column))
            }
            Term::Component(steps, arguments, it) => form::Term::Component(
                self.planner.paths(*steps, false),
                self.variables(arguments),
                self.variable(*it),
            ),
            Term::Strong(steps, it) => {
                form::Term::Strong(self.planner.paths(*steps, true), self.variable(*it))
            }
            Term::Aggregate(number, arguments, _) => match arguments[..] {
                // A part of a median has many values, which no step can keep.
                _ if self.planner.store.derived(*number).0.is_part_of_median() => {
                    self.aggregate(*number, arguments)
                }
                [] => form::Term::Constant(self.measure(*number)),
                [only] if !self.inlines(only) => {
                    form::Term::Known(self.variable(only), self.measure(*number))
                }
                _ => self.aggregate(*number, arguments),
            },
            Term::Apply(function, arguments) => self.function(term, *function, arguments),
        }
    }

    fn function(&mut self, term: &Term, function: Function, arguments: &[Term]) -> form::Term {
        if let (Function::Date, [text, Term::Literal(form)]) = (function, arguments) {
            return form::Term::Date(Box::new(self.term(text)), form.to_string());
        }
        let is_costly = matches!(function, Function::Divide | Function::Sqrt | Function::Round);
        if is_costly && !self.scope.is_empty() && term.variables().is_empty() {
            let (text, term) = (self.show_term(term), Batch::new(self.planner, &[]).term(term));
            return form::Term::Constant(
                self.planner.add_once(&text, Measure { entries: None, term }),
            );
        }
        if is_arithmetic(function) && !self.is_scalar {
            let (mut inputs, mut operations) = (Vec::new(), Vec::new());
            in_postfix(term, &mut inputs, &mut operations);
            let names = inputs.iter().map(|input| self.name_for(input)).collect();
            let code = Body::planned(Arithmetic { text: self.show_term(term), names, operations });
            return form::Term::Fused(
                code,
                inputs.into_iter().map(|input| self.term(input)).collect(),
            );
        }
        form::Term::Apply(
            self::function(function),
            arguments.iter().map(|it| self.term(it)).collect(),
        )
    }

    pub fn show_term(&self, term: &Term) -> String {
        self.planner.printing(|printer| printer.term(term, &|it| self.planner.name(it)))
    }

    /// What generated code calls an input.
    fn name_for(&self, input: &Term) -> String {
        match input {
            Term::Cell(_, column) => column.to_string(),
            Term::Element(it, _) => self.planner.name(*it),
            Term::Literal(text) => format!("n{text}"),
            Term::Apply(Function::Bounded, inner) => self.name_for(&inner[0]),
            Term::Apply(function, _) => function.spelling().into(),
            _ => "total".into(),
        }
    }
}

/// The plan's name for a function, other than `date`.
pub fn function(function: Function) -> form::Function {
    macro_rules! same {
        ($($name:ident)*) => {
            match function {
                $(Function::$name => form::Function::$name,)*
                _ => unreachable!("normalising spells all others with these, or gives them a form"),
            }
        };
    }
    same! {
        Add Subtract Multiply Divide Remainder Num Abs Floor Round Sqrt Metres Year Month Day Weekday
        Len Lower Upper Trim Text Concat Substr If Bounded Read Parts Part Steps Step Items Item Member Scalar
    }
}

fn is_arithmetic(function: Function) -> bool {
    matches!(function, Function::Add | Function::Subtract | Function::Multiply)
}

fn in_postfix<'t>(
    term: &'t Term,
    inputs: &mut Vec<&'t Term>,
    operations: &mut Vec<Option<form::Function>>,
) {
    match term {
        Term::Apply(own, operands) if is_arithmetic(*own) => {
            operands.iter().for_each(|operand| in_postfix(operand, inputs, operations));
            operations.push(Some(function(*own)));
        }
        _ => {
            inputs.push(term);
            operations.push(None);
        }
    }
}
