//! Takes the maintained views of some definitions, has the store make what they read, and gives them ready to run.

mod deltas;
mod parts;

use std::collections::HashMap;

use fo_check_base::Result;
use fo_check_data::resolve::resolve;
use fo_check_plan::definitions::{Definitions, Source};
use fo_check_plan::parameters::Parameters;
use fo_check_plan::{Cell, Constant, Pattern, View};
use fo_check_values::Spelling;

use crate::delta::Parts;
use crate::formula::MaintainedView;
use crate::store::{BLANK, Feed, Shape, Store};
use parts::Linking;

/// Tells a maintained view from those of all texts: the address of its definitions, and its number there.
pub(crate) type Name = (usize, u32);

pub(crate) fn name(definitions: &Definitions, maintained: u32) -> Name {
    (std::ptr::from_ref(definitions).addr(), maintained)
}

pub(crate) struct Linker<'s> {
    pub store: &'s mut Store,
    /// Those of the rule that is being linked.
    pub parameters: Parameters,
    /// Each comes after those that it reads.
    pub maintained_views: Vec<MaintainedView>,
    /// The numbers of those that are no roots.
    pub known: HashMap<Name, usize>,
}

impl<'s> Linker<'s> {
    pub fn new(store: &'s mut Store) -> Self {
        let (parameters, maintained_views, known) = Default::default();
        Self { store, parameters, maintained_views, known }
    }

    /// Adds a maintained view that nothing else reads, after those that it reads, and gives its number.
    pub fn root(&mut self, definitions: &Definitions, number: u32) -> Result<usize> {
        for input in definitions.below(definitions.all[number as usize].inputs()) {
            if !self.known.contains_key(&name(definitions, input)) {
                let linked = self.add(definitions, input)?;
                self.known.insert(name(definitions, input), linked);
            }
        }
        self.add(definitions, number)
    }

    fn add(&mut self, definitions: &Definitions, number: u32) -> Result<usize> {
        let parts = &Parts::of(&definitions.all[number as usize]);
        // A witness stays while it is one, and is then searched for.
        let is_maintained = definitions.roots.iter().all(|root| root.witness != Some(number));
        let linked = Linking { linker: self, definitions, parts, tests: Vec::new() }
            .finish(is_maintained)?;
        self.maintained_views.push(linked);
        Ok(self.maintained_views.len() - 1)
    }

    fn feeds(&mut self, view: &View, shape: Shape) -> Result<Vec<Feed>> {
        let mut feeds = Vec::new();
        for pattern in &view.patterns {
            let Some((relation, cells)) = resolve(pattern, &self.store.schema)? else { continue };
            let relation = self.store.number_of(relation);
            let with_symbol = |(cell, position)| match cell {
                &Cell::Is(Constant::Named(ref name)) => {
                    Ok((cell, position, self.store.constant(self.parameters.text(name))?))
                }
                _ => Ok((cell, position, BLANK)),
            };
            feeds.push(Feed::new(
                relation,
                view.arity,
                &cells.into_iter().map(with_symbol).collect::<Result<Vec<_>>>()?,
                shape,
            ));
        }
        Ok(feeds)
    }

    fn source(&mut self, source: &Source) -> Result<usize> {
        let (all, names, views) = match source {
            Source::View(view) => {
                return self
                    .feeds(view, Shape::Tuple)
                    .and_then(|feeds| self.store.view(view.arity, feeds));
            }
            Source::Graph(all, names, views) => (all, names, views),
            _ => unreachable!("an atom's relation is a view or a graph"),
        };
        let mut relations = Vec::from_iter((0..self.store.relations.len()).filter(|_| *all));
        for name in names {
            relations.push(self.store.relation(name)?);
        }
        let mut feeds =
            Vec::from_iter(relations.into_iter().map(|it| Feed::new(it, 0, &[], Shape::AllLinks)));
        for view in views {
            feeds.extend(self.feeds(view, Shape::Links)?);
        }
        self.store.view(2, feeds)
    }

    /// The relation and the position of a pattern's one column, unless that is missing.
    fn column(&self, pattern: &Pattern) -> Result<Option<(usize, usize)>> {
        let resolved = resolve(pattern, &self.store.schema)?;
        Ok(resolved
            .and_then(|(relation, cells)| Some((self.store.number_of(relation), cells.first()?.1))))
    }

    fn position(&self, table: &str, column: &str) -> Result<Option<usize>> {
        Ok(self
            .column(&Pattern::optional(Pattern::column(table, column), true, &[column]))?
            .map(|it| it.1))
    }

    /// That of a text which stands in these columns.
    fn spelling<'a>(&self, columns: impl Iterator<Item = &'a Pattern>) -> Result<Spelling> {
        let found = columns.map(|it| self.column(it)).collect::<Result<Vec<_>>>()?;
        let spellings = found
            .into_iter()
            .flatten()
            .filter_map(|(it, at)| self.store.relations[it].outline.spellings.get(at)?.as_ref());
        Ok(Spelling::of_element(spellings))
    }
}
