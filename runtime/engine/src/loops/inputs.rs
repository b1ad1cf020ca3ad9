//! The results of the steps that some loops read.

use std::sync::Arc;

use crate::exec::{Executor, Subquery, Whole};
use fo_check_base::{Fuel, Index, Lists, Pairs, Result, Set, Table};
use fo_check_plan::loops::Reads;
use fo_check_plan::{Id, kind};
use fo_check_sparse::core::Core;
use fo_check_sparse::graph::Graph;
use rustc_hash::FxHashMap;

use super::nearby::Nearby;
use crate::structure::Data;

/// A subquery, with the data that it is about.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub(super) subquery: &'a dyn Subquery,
    pub(super) data: &'a dyn Data,
}

/// The results of some [`Reads`].
pub struct Inputs {
    sets: FxHashMap<u32, Arc<Set>>,
    pairs: FxHashMap<u32, Pairs>,
    tables: FxHashMap<u32, Table>,
    indexes: FxHashMap<u32, Index>,
    graphs: FxHashMap<u32, Graph>,
    cores: FxHashMap<u32, Arc<Core>>,
    subqueries: FxHashMap<u32, Arc<dyn Subquery>>,
    nearby: FxHashMap<(u32, u32), Nearby>,
}

fn each<K: Whole>(run: &mut Executor<'_>, ids: &[Id<K>]) -> Result<FxHashMap<u32, K::Value>> {
    ids.iter().map(|&id| Ok((id.number(), run.get(id)?))).collect()
}

impl Inputs {
    pub fn load(run: &mut Executor<'_>, reads: &Reads) -> Result<Self> {
        let sets = reads.stages.iter().map(|&id| Ok((id.number(), run.members(id)?)));
        let mut inputs = Self {
            sets: sets.collect::<Result<_>>()?,
            pairs: each(run, &reads.pairs)?,
            tables: each(run, &reads.tables)?,
            indexes: each(run, &reads.indexes)?,
            graphs: each(run, &reads.graphs)?,
            cores: each(run, &reads.cores)?,
            subqueries: each(run, &reads.subqueries)?,
            nearby: FxHashMap::default(),
        };
        reads.radii.iter().for_each(|&(graph, radius)| inputs.find_nearby(reads, graph, radius));
        Ok(inputs)
    }

    /// Spends some fuel on the labels of each graph that has hubs.
    pub(crate) fn label(&mut self, run: &Executor<'_>, reads: &Reads, fuel: u64) {
        for &(id, radius) in reads.radii.iter().filter(|it| it.1 > 1) {
            if let Some(graph) = self.graphs.get_mut(&id.number())
                && graph.lists().widest() > run.settings().tuning.hub_degree
                && graph.labels(radius).is_none()
                && graph.label(radius, &mut Fuel::new(run.stop(), fuel))
            {
                self.find_nearby(reads, id, radius);
            }
        }
    }

    fn find_nearby(&mut self, reads: &Reads, graph: Id<kind::Graph>, radius: u32) {
        for (_, stage) in reads.nearby.iter().filter(|it| it.0 == graph) {
            let nearby = Nearby::new(self.graph(graph), &self.sets[&stage.number()], radius);
            self.nearby.insert((graph.number(), stage.number()), nearby);
        }
    }

    pub fn nearby(&self, graph: Id<kind::Graph>, stage: Id<kind::Stage>) -> &Nearby {
        &self.nearby[&(graph.number(), stage.number())]
    }

    /// The lists of all binary relations and graphs.
    pub(crate) fn lists(&self) -> impl Iterator<Item = &Lists> {
        let of_pairs = self.pairs.values().flat_map(|pairs| [&*pairs.forward, &*pairs.backward]);
        of_pairs.chain(self.graphs.values().map(Graph::lists))
    }

    pub fn set(&self, id: Id<kind::Stage>) -> &Set {
        &self.sets[&id.number()]
    }

    pub fn pairs(&self, id: Id<kind::Pairs>) -> &Pairs {
        &self.pairs[&id.number()]
    }

    pub fn table(&self, id: Id<kind::Table>) -> &Table {
        &self.tables[&id.number()]
    }

    pub fn indexed(&self, id: Id<kind::Index>) -> &Index {
        &self.indexes[&id.number()]
    }

    pub fn graph(&self, id: Id<kind::Graph>) -> &Graph {
        &self.graphs[&id.number()]
    }

    pub fn question<'a>(&'a self, id: Id<kind::Subquery>, data: &'a dyn Data) -> Question<'a> {
        Question { subquery: &*self.subqueries[&id.number()], data }
    }

    pub fn core(&self, id: Id<kind::Core>) -> &Core {
        &self.cores[&id.number()]
    }
}
