//! Indexes rows by their keys and orders, and follows paths.

use fo_check_groups::{Grid, JoinIndex, Totals};

use fo_check_plan::batch::Key;

use super::prelude::*;
use crate::evaluate::Paths;

impl Run<Values> for Group {
    type Value = Arc<JoinIndex>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<JoinIndex>> {
        let values = Evaluator::new(run, self)?;
        let groups = || values.groups(run, self.entries, &self.keys);
        let axis = |key| values.coded(run, key, values.get(self.entries));
        Ok(Arc::new(match &self.layout {
            Layout::Unsorted(distinct) => {
                let mut groups = groups()?;
                distinct.iter().try_for_each(|&variable| groups.drop_repeats(variable))?;
                groups.unsorted()
            }
            Layout::Sorted(key) => {
                let axis = axis(key)?;
                groups()?.sorted(axis)
            }
            Layout::Extremes(first, second) => groups()?.with_extremes(axis(first)?, axis(second)?),
            Layout::Layers(first, second) => groups()?.in_layers(axis(first)?, axis(second)?)?,
            Layout::Grid(lat, lon, metres) => {
                let grid = Grid::new(&values.values(metres, &Frame::unit())?.get(0));
                let [lat, lon] =
                    [lat, lon].map(|term| values.all_values(run, term, values.get(self.entries)));
                groups()?.in_grid(grid, &[lat?, lon?])
            }
        }))
    }
}

impl Run<Values> for Summarise {
    type Value = Arc<Totals>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Totals>> {
        let values = Evaluator::new(run, self)?;
        let join_index = values.get(self.join_index);
        if self.is_sum {
            let (order, entries) = (&join_index.order, &join_index.entries);
            let parts = values.in_batches(run, order.len(), &|part| {
                values.values(&self.term, &entries.pick(&order[part]))
            })?;
            Totals::sums(join_index, parts, run.threads().count())
        } else if self.is_median {
            Totals::medians(join_index, &values.all_values(run, &self.term, &join_index.entries)?)
        } else {
            Totals::extremes(
                join_index,
                values.coded(run, &Key::Value(self.term.clone()), &join_index.entries)?,
            )
        }
        .map(Arc::new)
    }
}

impl Run<Values> for PathsOf {
    type Value = Arc<Paths>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Paths>> {
        Paths::new(run, self).map(Arc::new)
    }
}

impl Run<Values> for Reachable {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        let (paths, from) = (run.get(self.paths)?, run.members(self.from)?);
        run.stop().count(paths.plain().size() as u64);
        Ok(paths.plain().spread(&from, self.backward, run.data().len()))
    }
}
