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
    pub(crate) subquery: &'a dyn Subquery,
    pub(crate) data: &'a dyn Data,
}

impl Question<'_> {
    /// Whether it holds of these values. An error there ends the run.
    #[inline]
    pub(crate) fn ask(self, fuel: &mut Fuel, arguments: &[u32]) -> bool {
        let asked = self.subquery.holds(self.data, arguments).map_err(|error| fuel.fail(error));
        asked.is_ok_and(|(holds, spent)| fuel.spend(spent) && holds)
    }
}

/// The results of some [`Reads`].
pub struct Inputs {
    sets: ByStep<Arc<Set>>,
    pairs: ByStep<Pairs>,
    tables: ByStep<Table>,
    indexes: ByStep<Index>,
    graphs: ByStep<Graph>,
    cores: ByStep<Arc<Core>>,
    subqueries: ByStep<Arc<dyn Subquery>>,
    nearby: FxHashMap<(u32, u32), Nearby>,
}

/// Results of one kind. Those of all kinds share one type of table, which keeps programs small.
struct ByStep<T> {
    places: FxHashMap<u32, u32>,
    results: Vec<T>,
}

impl<T> ByStep<T> {
    fn of<K>(ids: &[Id<K>], mut result: impl FnMut(Id<K>) -> Result<T>) -> Result<Self>
    where
        Id<K>: Copy,
    {
        let mut all = Self { places: FxHashMap::default(), results: Vec::new() };
        for &id in ids {
            all.places.insert(id.number(), all.results.len() as u32);
            all.results.push(result(id)?);
        }
        Ok(all)
    }

    fn get<K>(&self, id: Id<K>) -> &T {
        &self.results[self.places[&id.number()] as usize]
    }
}

fn each<K: Whole>(run: &mut Executor<'_>, ids: &[Id<K>]) -> Result<ByStep<K::Value>> {
    ByStep::of(ids, |id| run.get(id))
}

impl Inputs {
    pub fn load(run: &mut Executor<'_>, reads: &Reads) -> Result<Self> {
        let mut inputs = Self {
            sets: ByStep::of(&reads.stages, |id| run.members(id))?,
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
            if let Some(&place) = self.graphs.places.get(&id.number())
                && let graph = &mut self.graphs.results[place as usize]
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
            let nearby = Nearby::new(self.graph(graph), self.sets.get(*stage), radius);
            self.nearby.insert((graph.number(), stage.number()), nearby);
        }
    }

    pub fn nearby(&self, graph: Id<kind::Graph>, stage: Id<kind::Stage>) -> &Nearby {
        &self.nearby[&(graph.number(), stage.number())]
    }

    /// The lists of all binary relations and graphs.
    pub(crate) fn lists(&self) -> impl Iterator<Item = &Lists> {
        let of_pairs =
            self.pairs.results.iter().flat_map(|pairs| [&*pairs.forward, &*pairs.backward]);
        of_pairs.chain(self.graphs.results.iter().map(Graph::lists))
    }

    pub fn set(&self, id: Id<kind::Stage>) -> &Set {
        self.sets.get(id)
    }

    pub fn pairs(&self, id: Id<kind::Pairs>) -> &Pairs {
        self.pairs.get(id)
    }

    pub fn table(&self, id: Id<kind::Table>) -> &Table {
        self.tables.get(id)
    }

    pub fn indexed(&self, id: Id<kind::Index>) -> &Index {
        self.indexes.get(id)
    }

    pub fn graph(&self, id: Id<kind::Graph>) -> &Graph {
        self.graphs.get(id)
    }

    pub fn question<'a>(&'a self, id: Id<kind::Subquery>, data: &'a dyn Data) -> Question<'a> {
        Question { subquery: &**self.subqueries.get(id), data }
    }

    pub fn core(&self, id: Id<kind::Core>) -> &Core {
        self.cores.get(id)
    }
}
