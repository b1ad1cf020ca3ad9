//! Views and graphs, which these files name by their content. Each is built at most once.

use std::collections::HashMap;

use fo_check_base::{Index, Pairs, Result, Set, Table};
use fo_check_engine::Executor;
use fo_check_engine::Scanner;
use fo_check_plan::operators::Gaifman;
use fo_check_plan::{Constant, Link, View};
use fo_check_sparse::graph::Graph;

use super::Run;

#[derive(Default)]
pub(super) struct Views {
    /// The elements that a witness has chosen so far.
    pub pins: Vec<(u32, u32)>,
    sets: HashMap<View, Set>,
    pairs: HashMap<View, Pairs>,
    tables: HashMap<View, Table>,
    indexes: HashMap<View, Index>,
    graphs: HashMap<Vec<Link>, Graph>,
}

fn scanner<'a>(run: &'a Executor<'_>, pins: &[(u32, u32)]) -> Scanner<'a> {
    let parameters = &run.settings().parameters;
    Scanner {
        data: run.data(),
        memory: run.memory(),
        parameters,
        pins: pins.into(),
        derived: Vec::new(),
    }
}

fn once<'k, T>(
    known: &'k mut HashMap<View, T>,
    view: &View,
    build: impl FnOnce() -> Result<T>,
) -> Result<&'k T> {
    if !known.contains_key(view) {
        known.insert(view.clone(), build()?);
    }
    Ok(&known[view])
}

impl Views {
    fn pairs(&mut self, run: &Executor<'_>, view: &View) -> Result<Pairs> {
        once(&mut self.pairs, view, || scanner(run, &self.pins).pairs(view)).cloned()
    }

    fn table(&mut self, run: &Executor<'_>, view: &View) -> Result<Table> {
        once(&mut self.tables, view, || scanner(run, &self.pins).table(view)).cloned()
    }

    pub fn graph(&mut self, run: &Executor<'_>, links: &[Link]) -> Result<Graph> {
        if let Some(graph) = self.graphs.get(links) {
            return Ok(graph.clone());
        }
        let (mut method, mut pairs, mut tables) = (Gaifman::default(), Vec::new(), Vec::new());
        for link in links {
            match link {
                Link::Optional(name) => method.optional.push(name.clone()),
                Link::All => method.all = true,
                Link::Relation(name) => method.relations.push(name.clone()),
                Link::View(view) if view.arity == 2 => pairs.push(self.pairs(run, view)?),
                Link::View(view) if view.arity > 2 => tables.push(self.table(run, view)?),
                Link::View(_) => {}
            }
        }
        let graph = fo_check_engine::operators::views::join(&method, run.data(), &pairs, &tables)?;
        Ok(self.graphs.entry(links.into()).or_insert(graph).clone())
    }
}

impl Run<'_> {
    /// Whether a view of arity 0 holds.
    pub fn holds(&self, view: &View) -> Result<bool> {
        scanner(&self.executor, &self.views.pins).holds(view)
    }

    /// The elements of `within` in a view of arity 1.
    pub fn marked(&mut self, within: Set, view: &View) -> Result<Set> {
        let scan = || scanner(&self.executor, &self.views.pins).set(view);
        Ok(within.and(once(&mut self.views.sets, view, scan)?))
    }

    /// The constant's element, if it exists and is in `within`.
    pub fn only(&self, within: Set, constant: &Constant) -> Set {
        let element = scanner(&self.executor, &self.views.pins).element(constant);
        within.and(&Set::of(self.executor.data().len(), element))
    }

    /// A view of arity 2.
    pub fn pairs(&mut self, view: &View) -> Result<Pairs> {
        self.views.pairs(&self.executor, view)
    }

    /// A view of arity 3 or more.
    pub fn table(&mut self, view: &View) -> Result<Table> {
        self.views.table(&self.executor, view)
    }

    /// A view of arity 3 or more, by all its columns but the last.
    pub fn index(&mut self, view: &View) -> Result<Index> {
        let scan = || scanner(&self.executor, &self.views.pins).index(view);
        once(&mut self.views.indexes, view, scan).cloned()
    }

    /// The Gaifman graph of some relations and views.
    pub fn graph(&mut self, links: &[Link]) -> Result<Graph> {
        self.views.graph(&self.executor, links)
    }
}
