//! Lists tuples, and derives relations from them.

use crate::partition::Partition;
use fo_check_base::Rows;
use fo_check_sparse::graph::Shores;

use super::prelude::*;

impl Run for Merge {
    type Value = Arc<Frame>;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Arc<Frame>> {
        let (mut all, variables) =
            (Frame::joined([], self.width)?, Vec::from_iter(0..self.width as u32));
        self.parts.iter().try_for_each(|&part| all.append(&*run.get(part)?, &variables))?;
        Ok(Arc::new(if self.distinct { all.distinct()? } else { all }))
    }
}

impl Run for Derive {
    type Value = Index;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Index> {
        let Frame { len, columns } = &*run.get(self.entries)?;
        let arity = columns.len();
        run.memory().add(12 * (len * arity) as u64, "the relations that the rules derive")?;
        let mut cells = vec![0; len * arity];
        for (at, column) in columns.iter().enumerate() {
            cells.chunks_exact_mut(arity).zip(column).for_each(|(row, &cell)| row[at] = cell);
        }
        Ok(Index::new(run.data().len(), &Rows::dealt(run.data().len(), arity, cells), arity - 1))
    }
}

impl Run for Alike {
    type Value = Index;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Index> {
        let (len, leading) = (run.data().len(), sorted(run.get(self.leading)?)?);
        let own = (self.entries != self.leading).then(|| sorted(run.get(self.entries)?));
        let own = own.transpose()?.filter(|own| own.columns != leading.columns);
        let sides = Vec::from_iter([&leading].into_iter().chain(&own).map(|side| &**side));
        let mut partition = Partition::new(sides.len() * len)?;
        let mut next = vec![0; sides.len()];
        // Each member in turn, with the elements of either side that have it.
        let open = |side: usize, at: usize| (at < sides[side].len).then(|| member(sides[side], at));
        while let Some(least) = (0..sides.len())
            .filter_map(|side| open(side, next[side]))
            .min_by(|a, b| a.clone().cmp(b.clone()))
        {
            partition.refine(next.iter_mut().enumerate().flat_map(|(side, at)| {
                let (from, columns) = (*at, &sides[side].columns);
                let is_least = |&at: &usize| {
                    least.clone().zip(columns).all(|(cell, column)| column[at] == cell)
                };
                *at += (from..sides[side].len).take_while(is_least).count();
                columns[columns.len() - 1][from..*at].iter().map(move |it| it + (side * len) as u32)
            }));
        }
        Ok(leaders(&partition, (sides.len() - 1) * len, len))
    }
}

fn sorted(frame: Arc<Frame>) -> Result<Arc<Frame>> {
    if frame.is_ascending() { Ok(frame) } else { frame.distinct().map(Arc::new) }
}

fn member(frame: &Frame, at: usize) -> impl Iterator<Item = u32> + Clone {
    frame.columns[..frame.columns.len() - 1].iter().map(move |column| column[at])
}

/// [`Partition::leaders`], as a relation.
fn leaders(partition: &Partition, from: usize, len: usize) -> Index {
    let cells = Vec::from_iter(partition.leaders(from, len).flatten());
    Index::new(len, &Rows::unsorted(2, cells.len() / 2, cells), 1)
}

impl Run for AlikeNearby {
    type Value = Index;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Index> {
        let (graph, centres) = (run.get(self.graph)?, run.members(self.centres)?);
        let mut shores = Shores::new(&graph, self.radius, run.settings().tuning.hub_degree)?;
        let (mut partition, mut work) = (Partition::new(graph.len())?, 0);
        shores.differences(&centres, &mut |set| {
            partition.refine(set.iter().copied());
            work += set.len();
            run.stop().count(set.len() as u64);
            // Nothing is kept of a ball, so its elements count for much less than tuples.
            run.quota().check(work / 4).and_then(|()| run.stop().check())
        })?;
        Ok(leaders(&partition, 0, graph.len()))
    }
}
