//! Expands one rule: as it is written and, if that has many variables, with its
//! [repeated](super::repeated) definitions as relations.

use super::expand::{Expander, Scope};
use super::repeated::{MANY_VARIABLES, repeated};
use super::{Purpose, Tuples, Witness};
use crate::diagnostic::Checked;
use crate::logic::{Formula, Var};
use crate::rewrites;
use crate::syntax::Item;

pub(super) struct Expanded {
    pub witness: Witness,
    pub head: Vec<Var>,
    pub formula: Formula,
    /// Whether these have all definitions in their places.
    pub is_as_written: bool,
    /// If not, a query's head and formula that have, unless that is too large.
    pub written: Option<Tuples>,
}

impl<'a> Expander<'a> {
    /// Adds the name of each variable of the rule's witness to `pins`.
    pub(super) fn rule(
        &mut self,
        item: &'a Item,
        purpose: Purpose,
        pins: &mut Vec<String>,
    ) -> Checked<Expanded> {
        let (before, size, earlier) =
            (pins.len(), self.store.size, std::mem::take(&mut self.store.variables));
        let written = self.one_way(item, purpose, pins);
        let variables = std::mem::replace(&mut self.store.variables, earlier);
        let is_large = written
            .as_ref()
            .map_or(true, |it| variables.max(it.formula.rank() + it.head.len()) >= MANY_VARIABLES);
        let mut related = None;
        if is_large
            && purpose == Purpose::Running
            && !self.is_valued
            && self.store.is_on(rewrites::DEFINITIONS)
        {
            let (mut own_pins, written_size) =
                (pins[..before].to_vec(), std::mem::replace(&mut self.store.size, size));
            (self.repeated, self.has_related) = (Some(repeated(self.rules)), false);
            related = self.one_way(item, purpose, &mut own_pins).ok().filter(|_| self.has_related);
            self.stop_relating();
            match related {
                Some(_) => *pins = own_pins,
                None => self.store.variables = earlier,
            }
            if written.is_ok() {
                self.store.size = written_size;
            }
        }
        let (written, related) = match (written, related) {
            // A query with several variables has no turns, and so cannot have both.
            (Ok(written), Some(related)) if written.head.len() <= 1 => (written, Some(related)),
            (written, Some(related)) => {
                let written = written.ok().map(|it| Tuples { head: it.head, body: it.formula });
                return Ok(Expanded { written, ..related });
            }
            (written, None) => (written?, None),
        };
        self.store.variables = self.store.variables.max(variables);
        for (own, other) in
            related.iter().flat_map(|related| written.stages().zip(related.stages()))
        {
            let (key, other) = (self.store.opened(own).key(), self.store.opened(other));
            if key.free().len() == 1 && key != other.key() {
                self.store.alternatives.insert(key, other);
            }
        }
        Ok(written)
    }

    fn one_way(
        &mut self,
        item: &'a Item,
        purpose: Purpose,
        pins: &mut Vec<String>,
    ) -> Checked<Expanded> {
        self.uses = Default::default();
        let witness = match (purpose, &item.parameters[..]) {
            (Purpose::Running, []) => self.witness(&item.body, pins)?,
            _ => Witness::default(),
        };
        let mut scope = Scope::new();
        self.uses = Default::default();
        let head = self.bind(&item.parameters, &[&item.body], &mut scope);
        let formula = self.formula(&item.body, &mut scope)?;
        Ok(Expanded {
            witness,
            head,
            formula,
            is_as_written: self.repeated.is_none(),
            written: None,
        })
    }
}

impl Expanded {
    /// The formulas that its goal asks for.
    fn stages(&self) -> impl Iterator<Item = &Formula> {
        self.witness.steps.iter().map(|step| &step.formula).chain([&self.formula])
    }
}
