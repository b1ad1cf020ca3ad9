//! The steps that build views and Gaifman graphs, each at most once.

use fo_check_plan::kind::{Choice, Graph, Index, Kind, Pairs, Table};
use fo_check_plan::operators::{Gaifman, Scan};
use fo_check_plan::{Cell, Constant, Gives, Id, Link, View};
use rustc_hash::FxHashMap;

use super::Planner;
use crate::logic::show_links;

#[derive(Default)]
pub(super) struct Views {
    /// The step that chooses each pin's element.
    pub pins: FxHashMap<u32, Id<Choice>>,
    /// The relations that each view comes from, by the number of its step.
    pub relations: FxHashMap<u32, String>,
    /// The step for each derived relation, by its number in the store.
    pub derived: FxHashMap<u32, Id<Index>>,
    /// The number of each step, by its kind and its view.
    built: FxHashMap<(&'static str, View), u32>,
    graphs: FxHashMap<Vec<Link>, Id<Graph>>,
}

impl Planner {
    /// The constant, with the step that chooses it in place of a pin.
    pub(super) fn constant(&self, constant: &Constant) -> Constant {
        match constant {
            Constant::Pinned(pin) => Constant::chosen(self.views.pins[pin]),
            named => named.clone(),
        }
    }

    /// The same for all constants and derived relations of a view.
    pub(super) fn view(&mut self, view: &View) -> View {
        let mut view = view.clone();
        for pattern in &mut view.patterns {
            pattern.derived =
                pattern.derived.map(|it| self.derived(it.number(), &pattern.relation));
        }
        for cell in view.patterns.iter_mut().flat_map(|pattern| &mut pattern.cells) {
            if let Cell::Is(constant) = cell {
                *constant = self.constant(constant);
            }
        }
        view
    }

    pub(super) fn pairs(&mut self, view: &View) -> Id<Pairs> {
        self.built(view)
    }

    pub(super) fn table(&mut self, view: &View) -> Id<Table> {
        self.built(view)
    }

    pub(super) fn index(&mut self, view: &View) -> Id<Index> {
        if let [only] = &view.patterns[..]
            && let Some(number) = only.derived
            && only.cells.iter().enumerate().all(|(at, cell)| *cell == Cell::Column(at))
        {
            return self.derived(number.number(), &only.relation);
        }
        self.built(view)
    }

    fn built<K: Kind>(&mut self, view: &View) -> Id<K>
    where
        Scan: Gives<K>,
    {
        let key = (K::NAME, self.view(view));
        if let Some(&known) = self.views.built.get(&key) {
            return Id::new(known);
        }
        let columns = Vec::from_iter((1..=view.arity).map(|column| format!("x{column}")));
        let columns = Vec::from_iter(columns.iter().map(String::as_str));
        let id = self.add(
            &self.printing(|printer| printer.view(view, &columns)),
            Scan { view: key.1.clone() },
        );
        self.views.relations.insert(id.number(), show_links(&[Link::View(view.clone())]));
        self.views.built.insert(key, id.number());
        id
    }

    pub(super) fn graph(&mut self, links: &[Link]) -> Id<Graph> {
        if let Some(&known) = self.views.graphs.get(links) {
            return known;
        }
        let mut operator = Gaifman::default();
        for link in links {
            match link {
                Link::All => operator.all = true,
                Link::Relation(name) => operator.relations.push(name.clone()),
                Link::Optional(name) => operator.optional.push(name.clone()),
                Link::View(view) if view.arity == 2 => operator.pairs.push(self.pairs(view)),
                Link::View(view) if view.arity > 2 => operator.tables.push(self.table(view)),
                Link::View(_) => {}
            }
        }
        let over = if links.is_empty() { "no relation".into() } else { show_links(links) };
        let id = self.add(&format!("the Gaifman graph of {over}"), operator);
        *self.views.graphs.entry(links.into()).or_insert(id)
    }
}
