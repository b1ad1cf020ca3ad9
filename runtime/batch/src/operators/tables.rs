//! Reads tables, and works out tests and terms on them.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};

use fo_check_base::Error;
use fo_check_plan::predicates::{self, Test};
use fo_check_values::{Column, Sheet, Value, Vector};

use super::prelude::*;
use super::settled::simplified;

impl Run<Values> for Filter {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        if let Some(rows) = self.rows {
            let len = run.get(rows)?.len;
            turn.take_everything();
            let is_long = len > run.settings().tuning.batch;
            let test =
                if is_long { simplified(run, &self.test, len)? } else { Cow::Borrowed(&self.test) };
            if len == 0 || test.is(false) {
                return Ok(Set::none(len));
            }
            let values = Evaluator::new(run, &*test)?;
            return Ok(match values.best_order(&test, len) {
                Some(order) => Set::of(len, values.select(run, &test, (len, |at| order[at]))?),
                None => Set::of(len, values.select(run, &test, (len, |row| row as u32))?),
            });
        }
        let values = Evaluator::new(run, self)?;
        if run.step().kind == kind::Sentence::NAME {
            return Ok(turn.verdict(
                values.in_batches(run, 1, &|_| values.holds(&self.test, &Frame::unit()))?
                    == [[true]],
            ));
        }
        let (len, asked) = (run.data().len(), turn.take().to_vec());
        Ok(Set::of(len, values.select(run, &self.test, (asked.len(), |at| asked[at]))?))
    }
}

impl Run<Values> for Each {
    type Value = Arc<Frame>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Frame>> {
        let afford = |run: &Executor<'_>, len: usize| {
            run.memory().add(4 * len as u64, "the rows that are compared")
        };
        if let Some(values) = self.of.of::<kind::Values>() {
            return Ok(Arc::new(Frame::of((0..run.get(values)?.len() as u32).collect())));
        }
        Ok(Arc::new(Frame::of(match self.of.of::<kind::Rows>() {
            Some(rows) => run
                .get(rows)
                .and_then(|rows| afford(run, rows.len).map(|()| (0..rows.len as u32).collect()))?,
            None => run
                .members(self.of)
                .and_then(|members| afford(run, members.len()).map(|()| members.to_vec()))?,
        })))
    }
}

impl Run<Values> for Prepare {
    type Value = Arc<dyn Test>;

    fn run(&self, _: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<dyn Test>> {
        let prepare = || predicates::prepare(&self.spelling, &self.literal).map(Arc::from);
        self.ready.0.get_or_init(prepare).clone().map_err(Error::input)
    }
}

impl Run<Values> for RowsOf {
    type Value = Arc<Sheet>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Sheet>> {
        tables_of(run.data()).rows(&self.table, self.optional)
    }
}

impl Run<Values> for Positions {
    type Value = Arc<Sheet>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Sheet>> {
        let len = Evaluator::new(run, self)?.all_values(run, &self.len, &Frame::unit())?;
        Ok(Arc::new(Sheet::bare("", len.get(0).whole().unwrap_or(0) as usize)))
    }
}

impl Run<Values> for ColumnOf {
    type Value = Arc<Column>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Column>> {
        tables_of(run.data()).column(&self.pattern)
    }
}

impl Run<Values> for ElementsOf {
    type Value = Arc<Vector>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Vector>> {
        let column = run.get(self.column)?;
        run.memory().add(8 * column.cells.len() as u64, "the elements of a column")?;
        Ok(Arc::new(Vector::whole(
            tables_of(run.data()).elements_of(&column, run.threads().count()),
        )))
    }
}

impl Run<Values> for Measure {
    type Value = Arc<Vector>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Vector>> {
        let values = Evaluator::new(run, self)?;
        let unit = Frame::unit();
        let all = self.entries.map_or(&unit, |entries| values.get(entries));
        values.all_values(run, &self.term, all).map(Arc::new)
    }
}

impl Run<Values> for Extend {
    type Value = Arc<Frame>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Frame>> {
        let values = Evaluator::new(run, self)?;
        let (from, memory) = (values.get(self.from), run.memory());
        let (quota, made) = (run.quota(), AtomicUsize::new(0));
        let parts = values.in_batches(run, from.len, &|part| {
            let (mut found, frame) =
                (Frame::default(), values.passing(self.test.as_ref(), from.part(part))?.1);
            values.list(&self.ways, frame, false, &mut |tuples, head| {
                quota.check(made.fetch_add(tuples.len, Ordering::Relaxed))?;
                memory
                    .add(8 * (tuples.len * head.len()) as u64, "the tuples that a rule derives")?;
                found.append(&tuples, head)
            })?;
            Ok(found)
        })?;
        Frame::joined(parts, self.ways[0].head.len()).map(Arc::new)
    }
}

impl Run<Values> for Constants {
    type Value = Arc<Vector>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Vector>> {
        let parameters = &run.settings().parameters;
        let value = |text: &str| match self.by_text {
            true => Ok(Value::Text(parameters.text(text).into())),
            false => Value::of_constant(text, parameters),
        };
        Vector::from_fn(self.texts.len(), |at| value(&self.texts[at])).map(Arc::new)
    }
}
