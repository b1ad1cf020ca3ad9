//! Tests a formula on values for loops, which ask about one assignment at a time.
//!
//! A comparison is worked out from parts that each read one variable, and that are known for all elements. Any
//! other formula is a batch of one.

use fo_check_engine::structure::Data;
use fo_check_plan::{Atom, Formula, Function, Order, Term, Variable};
use fo_check_values::{NULL, Operator, Value, Vector};

use super::prelude::*;
use crate::evaluate::Loaded;

/// The fuel that a comparison takes, and a batch of one.
const COMPARISON: usize = 2;
const BATCH: usize = 32;

impl Run<Values> for Subquery {
    type Value = Arc<dyn fo_check_engine::Subquery>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Self::Value> {
        let values = Evaluator::new(run, self)?;
        if let Formula::Atom(Atom::Compare(left, order, right)) = &self.test
            && let Some(left) = Scalar::of(left, &values, run)
            && let Some(right) = Scalar::of(right, &values, run)
        {
            return Ok(Arc::new(Comparison(left, *order, right)));
        }
        Ok(Arc::new(Single { test: self.test.clone(), loaded: values.into_loaded() }))
    }
}

struct Single {
    test: Formula,
    loaded: Arc<Loaded>,
}

impl fo_check_engine::Subquery for Single {
    fn holds(&self, data: &dyn Data, arguments: &[u32]) -> Result<(bool, usize)> {
        let frame = Frame { len: 1, columns: arguments.iter().map(|&value| vec![value]).collect() };
        Ok((Evaluator::of(&self.loaded, Structure::of(data)).holds(&self.test, &frame)?[0], BATCH))
    }
}

struct Comparison(Scalar, Order, Scalar);

impl fo_check_engine::Subquery for Comparison {
    fn holds(&self, _: &dyn Data, arguments: &[u32]) -> Result<(bool, usize)> {
        let found = match (&self.0, &self.2) {
            (Scalar::Of(x, Vector::Fixed(left)), Scalar::Of(y, Vector::Fixed(right)))
                if (left.kind, left.scale) == (right.kind, right.scale) =>
            {
                let a = left.numbers[arguments[*x as usize] as usize];
                let b = right.numbers[arguments[*y as usize] as usize];
                (a != NULL && b != NULL).then(|| a.cmp(&b))
            }
            (left, right) => left.value(arguments)?.compare(&right.value(arguments)?),
        };
        Ok((found.is_some_and(|found| self.1.orders().contains(&found)), COMPARISON))
    }
}

enum Scalar {
    Constant(Value),
    /// A value for each element.
    Of(Variable, Vector),
    Operate(Operator, Box<[Self; 2]>),
}

impl Scalar {
    /// Nothing if the term is of another shape, or is an error for some element, which loops may never meet.
    fn of(term: &Term, values: &Evaluator<'_>, run: &Executor<'_>) -> Option<Self> {
        let operate = |function, left: Option<Self>, right: Option<Self>| {
            let operator = match function {
                Function::Add => Operator::Add,
                Function::Subtract => Operator::Subtract,
                Function::Multiply => Operator::Multiply,
                Function::Divide => Operator::Divide,
                Function::Remainder => Operator::Remainder,
                _ => return None,
            };
            Some(Self::Operate(operator, Box::new([left?, right?])))
        };
        let inner = |term| Self::of(term, values, run);
        match (&variables(term)?[..], term) {
            ([], _) => Some(Self::Constant(values.values(term, &Frame::unit()).ok()?.get(0))),
            (&[only], _) => {
                let len = run.data().len();
                run.memory().add(16 * len as u64, "the values that loops compare").ok()?;
                let of_part = |part: std::ops::Range<usize>| {
                    let elements = Vec::from_iter(part.start as u32..part.end as u32);
                    values.values(
                        term,
                        &Frame { len: part.len(), columns: vec![elements; only as usize + 1] },
                    )
                };
                let all = values.in_batches(run, len, &of_part).and_then(Vector::joined);
                Some(Self::Of(only, all.ok()?))
            }
            (_, Term::Apply(function, both)) if both.len() == 2 => {
                operate(*function, inner(&both[0]), inner(&both[1]))
            }
            _ => None,
        }
    }

    fn value(&self, arguments: &[u32]) -> Result<Value> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Of(variable, all) => Ok(all.get(arguments[*variable as usize] as usize)),
            Self::Operate(operator, both) => {
                both[0].value(arguments)?.apply(*operator, &both[1].value(arguments)?)
            }
        }
    }
}

/// The different variables of a term, unless it has a part that is costly to know for all elements.
fn variables(term: &Term) -> Option<Vec<Variable>> {
    let mut all = Vec::new();
    for leaf in term.leaves() {
        match *leaf {
            Term::Element(variable, _) | Term::Place(variable) | Term::Known(variable, _) => {
                all.extend((!all.contains(&variable)).then_some(variable));
            }
            Term::Literal(_) | Term::Constant(_) => {}
            _ => return None,
        }
    }
    Some(all)
}
