//! The Gaifman graph of some links, which joins any two elements that share a tuple.

#[cfg(feature = "run")]
use fo_check_data::{Structure, by_form, resolve};

use super::prelude::*;

record! {
    pub struct Gaifman {
        /// Whether every relation of the structure is a link.
        pub all: bool,
        /// Relations that are links with all their columns.
        pub relations: Vec<String>,
        /// The same, if the data has them.
        pub optional: Vec<String>,
        pub pairs: Vec<Id<kind::Pairs>>,
        pub tables: Vec<Id<kind::Table>>,
    }
}

impl Method for Gaifman {
    type Gives = kind::Graph;

    fn explain(&self) -> String {
        "join any two elements that share a tuple".into()
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Graph> {
        let pairs = self.pairs.iter().map(|&id| run.get(id)).collect::<Result<Vec<_>>>()?;
        let tables = self.tables.iter().map(|&id| run.get(id)).collect::<Result<Vec<_>>>()?;
        self.join(run.data(), &pairs, &tables)
    }
}

#[cfg(feature = "run")]
impl Gaifman {
    /// The graph, given the tuples of the views.
    pub fn join(&self, data: &Structure, pairs: &[Pairs], tables: &[Table]) -> Result<Graph> {
        let required = self.relations.iter().map(|name| resolve::relation(data, name, false));
        let optional = self.optional.iter().map(|name| resolve::relation(data, name, true));
        let named = required.chain(optional).filter_map(Result::transpose);
        let all = data.relations().iter().filter(|_| self.all);
        let (mut binary, mut wider) = by_form(all.chain(named.collect::<Result<Vec<_>>>()?));
        binary.extend(pairs);
        wider.extend(tables.iter().map(|table| &*table.rows));
        Graph::of_relations(data.len(), &binary, &wider)
    }
}
