//! A term as the batches compute it. Its sums, differences and products become one loop.

use fo_check_methods::Body;
use fo_check_methods::methods::all::{ElementsOf, Measure};
use fo_check_methods::terms::{self, Reducer};
use fo_check_plan::Id;
use fo_check_plan::arithmetic::{Arithmetic, Operation};
use fo_check_plan::kind::Values;

use super::batch::Batch;
use super::branches::Purpose;
use crate::logic::{Formula, Key, Term};
use crate::normalise::Derived;
use crate::syntax::{self, Function};

impl Batch<'_> {
    pub fn key(&mut self, Key { term, by_text }: &Key) -> terms::Key {
        if *by_text {
            terms::Key::Text(self.term(term))
        } else {
            terms::Key::Value(self.term(term))
        }
    }

    pub fn term(&mut self, term: &Term) -> terms::Term {
        match term {
            Term::Cell(row, column) => {
                terms::Term::Cell(self.variable(*row), self.planner.cell(*row, column))
            }
            Term::Element(it, columns) => terms::Term::Element(
                self.variable(*it),
                columns.iter().map(|it| self.planner.column(it.clone())).collect(),
            ),
            Term::Literal(text) => terms::Term::literal(text),
            Term::Place(it) => terms::Term::Place(self.variable(*it)),
            Term::Named(row, column) => {
                let column = self.planner.cell(*row, column);
                let elements = self
                    .planner
                    .add_once(&format!("the elements of {column}"), ElementsOf { column });
                terms::Term::Known(self.variable(*row), elements)
            }
            Term::Component(steps, arguments, it) => terms::Term::Component(
                self.planner.paths(*steps),
                self.variables(arguments),
                self.variable(*it),
            ),
            Term::Aggregate(number, arguments, _) => match arguments[..] {
                [] => terms::Term::Constant(self.measure(*number)),
                [only] if !self.inlines(only) => {
                    terms::Term::Known(self.variable(only), self.measure(*number))
                }
                _ => self.aggregate(*number, arguments),
            },
            Term::Apply(function, arguments) => self.function(term, *function, arguments),
        }
    }

    fn function(&mut self, term: &Term, function: Function, arguments: &[Term]) -> terms::Term {
        if let (Function::Date, [text, Term::Literal(form)]) = (function, arguments) {
            return terms::Term::date(self.term(text), form);
        }
        let Some(function) = self::function(function) else {
            let mut inputs = Vec::new();
            let root = operation(term, &mut inputs);
            let names = inputs.iter().map(|input| self.name_for(input)).collect();
            let code = Body::planned(Arithmetic { text: self.show_term(term), names, root });
            return terms::Term::Fused(
                code,
                inputs.into_iter().map(|input| self.term(input)).collect(),
            );
        };
        terms::Term::Apply(function, arguments.iter().map(|it| self.term(it)).collect())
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
            let measure = self.planner.add(&text, Measure { entries, term });
            self.planner.values.derived.insert(number, measure.number());
        }
        Id::new(self.planner.values.derived[&number])
    }

    /// With several variables, it is an aggregate of aggregates.
    fn aggregate(&mut self, number: usize, arguments: &[crate::logic::Var]) -> terms::Term {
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
            reducer = reducer
                .map(|it| if it == syntax::Reducer::Count { syntax::Reducer::Sum } else { it });
        }
        let reducer = match reducer {
            Some(syntax::Reducer::Sum) => Reducer::Sum,
            Some(syntax::Reducer::Min) => Reducer::Min,
            Some(syntax::Reducer::Max) => Reducer::Max,
            _ => Reducer::Count,
        };
        let branches = self.branches(&taken, &ready, Purpose::Reduce(reducer), term.as_ref());
        terms::Term::fold(self.fold(text, arguments, reducer, branches).is_part(whole.is_part))
    }
}

/// The plan's name for a function, unless it is `+`, `-`, `*` or `date`.
pub fn function(function: Function) -> Option<terms::Function> {
    Some(match function {
        Function::Divide => terms::Function::Divide,
        Function::Remainder => terms::Function::Remainder,
        Function::Num => terms::Function::Num,
        Function::Abs => terms::Function::Abs,
        Function::Floor => terms::Function::Floor,
        Function::Sqrt => terms::Function::Sqrt,
        Function::Metres => terms::Function::Metres,
        Function::Len => terms::Function::Len,
        Function::Lower => terms::Function::Lower,
        Function::Text => terms::Function::Text,
        Function::Bounded => terms::Function::Bounded,
        _ => return None,
    })
}

fn operation<'t>(term: &'t Term, inputs: &mut Vec<&'t Term>) -> Operation {
    let make = match term {
        Term::Apply(Function::Add, _) => Operation::Add,
        Term::Apply(Function::Subtract, _) => Operation::Subtract,
        Term::Apply(Function::Multiply, _) => Operation::Multiply,
        _ => {
            inputs.push(term);
            return Operation::Input;
        }
    };
    make(Box::new([0, 1].map(|side| operation(&term.arguments()[side], inputs))))
}
