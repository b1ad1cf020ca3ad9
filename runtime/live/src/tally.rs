//! What a quantifier or an aggregate makes of its assignments, kept so that one can come or go in constant
//! time. Only a least or a greatest value takes logarithmic time.

use std::collections::BTreeMap;

use fo_check_base::Result;
use fo_check_plan::Reducer;
use fo_check_values::{Decimal, Value};

pub(crate) struct Tally {
    pub count: u64,
    sum: Decimal,
    /// The terms of a sum that are dates, texts or infinite, and so leave it without a value.
    odd: u64,
    /// For an extreme, how often each value occurs.
    values: BTreeMap<Value, u64>,
    /// The fuel that it took to make.
    pub cost: u64,
}

fn step(count: &mut u64, is_added: bool) {
    *count = if is_added { *count + 1 } else { *count - 1 };
}

impl Tally {
    pub fn new() -> Self {
        Self { count: 0, sum: 0.into(), odd: 0, values: BTreeMap::new(), cost: 0 }
    }

    /// Takes in an assignment under which the term has this value, or lets it go.
    pub fn count(&mut self, reducer: Option<Reducer>, value: Value, is_added: bool) -> Result<()> {
        step(&mut self.count, is_added);
        match (reducer, value) {
            (None | Some(Reducer::Count), _) | (_, Value::None | Value::Spoilt) => {}
            (Some(Reducer::Sum), Value::Number(number)) if !number.is_infinite() => {
                self.sum = self.sum.plus(&if is_added { number } else { number.negated() })?;
            }
            (Some(Reducer::Sum), _) => step(&mut self.odd, is_added),
            (Some(_), value) => {
                let mut count = self.values.remove(&value).unwrap_or(0);
                step(&mut count, is_added);
                self.values.extend((count > 0).then_some((value, count)));
            }
        }
        Ok(())
    }

    /// Roughly its memory, in values.
    pub fn weight(&self) -> usize {
        4 + self.values.len()
    }

    pub fn value(&self, reducer: Reducer) -> Value {
        let ends = self.values.keys().next().zip(self.values.keys().next_back());
        match (reducer, ends.filter(|(least, greatest)| least.kind() == greatest.kind())) {
            (Reducer::Count, _) => Value::Number((self.count as i64).into()),
            (Reducer::Sum, _) if self.odd == 0 => Value::Number(self.sum.clone()),
            (Reducer::Min, Some((least, _))) => least.clone(),
            (Reducer::Max, Some((_, greatest))) => greatest.clone(),
            _ => Value::None,
        }
    }
}
