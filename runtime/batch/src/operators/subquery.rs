//! Tests a formula on values for loops, which ask about one assignment at a time.
//!
//! A comparison is worked out from parts that each read one variable, and that are known for all elements. Any
//! other formula is a batch of one.

use std::sync::OnceLock;

use fo_check_engine::structure::Data;
use fo_check_groups::Coded;
use fo_check_plan::{Atom, Formula, Order, Term, Variable};
use fo_check_values::{NULL, Operator, Value, Vector, functions};

use super::prelude::*;
use crate::evaluate::{Loaded, fuel_of};

/// The fuel that a comparison takes, and a batch of one.
const COMPARISON: usize = 2;
const BATCH: usize = 32;

impl Run<Values> for Subquery {
    type Value = Arc<dyn fo_check_engine::Subquery>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Self::Value> {
        let values = Evaluator::lasting(run, self)?;
        if let Formula::Atom(Atom::Compare(left, order, right)) = &self.test
            && let Some(left) = Scalar::of(left, &values, run)
            && let Some(right) = Scalar::of(right, &values, run)
        {
            return Ok(Arc::new(Comparison(left, *order, right, Default::default())));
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
        let (holds, fuel) =
            fuel_of(|| Evaluator::of(&self.loaded, tables_of(data)).holds(&self.test, &frame));
        Ok((holds?[0], BATCH + fuel as usize))
    }
}

/// It has keys for the values of each side, once they are needed.
struct Comparison(Scalar, Order, Scalar, [OnceLock<Option<Coded>>; 2]);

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

    fn is_monotone(&self) -> bool {
        let (Scalar::Of(x, left), Scalar::Of(y, right)) = (&self.0, &self.2) else { return false };
        let is_sorted = |side: usize, all: &Vector| {
            all.fixed().is_some()
                || self.3[side].get_or_init(|| Coded::of_values(all.clone()).ok()).is_some()
        };
        x != y && self.1 != Order::Equal && is_sorted(0, left) && is_sorted(1, right)
    }

    fn standing(&self, argument: usize, element: u32) -> Option<(u8, i64)> {
        let side = usize::from(!matches!(self.0, Scalar::Of(own, _) if own as usize == argument));
        let Scalar::Of(_, all) = [&self.0, &self.2][side] else { return None };
        let (kind, key) = match all {
            Vector::Fixed(fixed) => (fixed.kind, fixed.numbers[element as usize]),
            values => {
                let coded = self.3[side].get()?;
                (values.get(element as usize).kind()?, coded.as_ref()?.keys()[element as usize])
            }
        };
        let is_lesser = matches!(self.1, Order::Less | Order::AtMost) == (side == 0);
        (key != NULL).then(|| (kind as u8, if is_lesser { -key } else { key }))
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
                let both = [inner(&both[0])?, inner(&both[1])?];
                Some(Self::Operate(functions::operator(*function)?, Box::new(both)))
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
