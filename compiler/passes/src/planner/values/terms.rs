//! A term as the batches compute it. Its sums, differences and products become one loop.

use fo_check_plan::Body;
use fo_check_plan::Id;
use fo_check_plan::batch;
use fo_check_plan::kind::Values;
use fo_check_plan::operators::{ElementsOf, Measure};
use fo_check_plan::{self as form, Arithmetic, Reducer};

use super::batch::Batch;
use super::branches::Purpose;
use crate::logic::{Formula, Key, Term};
use crate::normalise::Derived;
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
            Term::Place(it) => form::Term::Place(self.variable(*it)),
            Term::Named(row, column) => {
                let column = self.planner.cell(*row, column);
                let elements = self
                    .planner
                    .add_once(&format!("the elements of {column}"), ElementsOf { column });
                form::Term::Known(self.variable(*row), elements)
            }
            Term::Component(steps, arguments, it) => form::Term::Component(
                self.planner.paths(*steps),
                self.variables(arguments),
                self.variable(*it),
            ),
            Term::Aggregate(number, arguments, _) => match arguments[..] {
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

    /// The step for an aggregate with one parameter at most.
    fn measure(&mut self, number: usize) -> Id<Values> {
        if !self.planner.values.derived.contains_key(&number) {
            let (derived, text) = self.planner.store.derived(number).clone();
            let parameters = derived.parameters();
            let entries =
                parameters.first().map(|&only| self.planner.domain(only, &Formula::truth(true)));
            let term = Batch::new(self.planner, &parameters).aggregate(number, &parameters);
            let measure: Id<Values> = self.planner.add(&text, Measure { entries, term });
            self.planner.values.derived.insert(number, measure.number());
        }
        Id::new(self.planner.values.derived[&number])
    }

    /// With several variables, it is an aggregate of aggregates.
    fn aggregate(&mut self, number: usize, arguments: &[crate::logic::Var]) -> form::Term {
        let (mut whole, text) = (
            self.planner.store.instance(number, arguments),
            self.planner.store.derived(number).1.clone(),
        );
        let (taken, ready, later) =
            self.next_variables(&mut whole.variables, whole.body.conjuncts());
        let (mut reducer, mut term) = (whole.reducer, whole.term.clone());
        if !whole.variables.is_empty() {
            let inner = Derived { is_part: true, body: Formula::and(later), ..whole.clone() };
            term = Some(self.planner.store.aggregate(inner, &text));
            reducer = reducer.map(|it| if it == Reducer::Count { Reducer::Sum } else { it });
        }
        let reducer = reducer.unwrap_or_default();
        let branches = self.branches(&taken, &ready, Purpose::Reduce(reducer), term.as_ref());
        let fold = self.fold(text, arguments, reducer, branches);
        form::Term::Fold(Box::new(batch::Fold { is_part: whole.is_part, ..fold }))
    }
}

/// The plan's name for a function, other than `date`.
pub fn function(function: Function) -> form::Function {
    match function {
        Function::Add => form::Function::Add,
        Function::Subtract => form::Function::Subtract,
        Function::Multiply => form::Function::Multiply,
        Function::Divide => form::Function::Divide,
        Function::Remainder => form::Function::Remainder,
        Function::Num => form::Function::Num,
        Function::Abs => form::Function::Abs,
        Function::Floor => form::Function::Floor,
        Function::Sqrt => form::Function::Sqrt,
        Function::Metres => form::Function::Metres,
        Function::Len => form::Function::Len,
        Function::Lower => form::Function::Lower,
        Function::Text => form::Function::Text,
        Function::Bounded => form::Function::Bounded,
        Function::Days | Function::Date => {
            unreachable!("normalising leaves only `date`, with a form")
        }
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
