//! Reads views from the data, and joins them into Gaifman graphs.

use crate::structure::{Data, by_form};
use fo_check_base::Lists;
use std::any::Any;

use super::prelude::*;

impl Run for Scan {
    type Value = Box<dyn Any>;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Box<dyn Any>> {
        let (kind, view) = (run.step().kind, &self.view);
        let scanner = Scanner::of(run, view)?;
        turn.take_everything();
        Ok(match kind {
            kind::Sentence::NAME => Box::new(turn.verdict(scanner.holds(view)?)),
            kind::Stage::NAME => Box::new(scanner.set(view)?),
            kind::Pairs::NAME => Box::new(scanner.pairs(view)?),
            kind::Table::NAME => Box::new(scanner.table(view)?),
            kind::Index::NAME => Box::new(scanner.index(view)?),
            _ => Box::new(Arc::new(scanner.frame(view)?)),
        })
    }
}

impl Run for Gaifman {
    type Value = Graph;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Graph> {
        let pairs = self.pairs.iter().map(|&id| run.get(id)).collect::<Result<Vec<_>>>()?;
        let tables = self.tables.iter().map(|&id| run.get(id)).collect::<Result<Vec<_>>>()?;
        join(self, run.data(), &pairs, &tables)
    }
}

/// The graph, given the tuples of the views.
pub fn join(
    gaifman: &Gaifman,
    data: &dyn Data,
    pairs: &[Pairs],
    tables: &[Table],
) -> Result<Graph> {
    let required = gaifman.relations.iter().map(|name| data.relation(name, false));
    let optional = gaifman.optional.iter().map(|name| data.relation(name, true));
    let named = required.chain(optional).filter_map(Result::transpose);
    let all = data.relations().into_iter().filter(|_| gaifman.all).map(|(_, tuples)| tuples);
    let (mut binary, mut wider) = by_form(all.chain(named.collect::<Result<Vec<_>>>()?));
    binary.extend(pairs);
    wider.extend(tables.iter().map(|table| &*table.rows));
    Graph::of_relations(data.len(), &binary, &wider)
}

impl Run for Adjacent {
    type Value = Pairs;

    fn run(&self, run: &mut Executor<'_>, _: &mut Turn) -> Result<Pairs> {
        let (graph, mut lists) = (run.get(self.graph)?, Lists::new());
        run.memory()
            .add(4 * (graph.lists().total() + 2 * graph.len()) as u64, "a Gaifman graph")?;
        for own in 0..graph.len() as u32 {
            lists.push(graph.of(own).iter().copied().filter(|&other| other != own).chain([own]));
        }
        let lists = Arc::new(lists);
        Ok(Pairs { forward: Arc::clone(&lists), backward: lists, looped: true })
    }
}

impl Run for Only {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        let element = Scanner::of(run, &self.constant)?.element(&self.constant);
        Ok(Set::of(run.data().len(), element))
    }
}
