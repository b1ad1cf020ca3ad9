//! The first check of some rules, and a copy of their data. The structure can be dropped before the rest is built.

use std::time::Duration;

use fo_check_base::Result;
use fo_check_data::Rule;
use fo_check_data::Structure;
use fo_check_engine::{Options, Outcome};

use crate::afresh::{self, Findings};
use crate::store::Store;
use crate::world::Rules;

pub struct Start {
    /// Rules that name the same added tables share a store.
    pub(crate) groups: Vec<(Store, Rules, Findings)>,
    /// Each rule's name, its group, and its number there.
    pub(crate) places: Vec<(String, usize, usize)>,
    /// The added tables, of which only those that some rule names are in a store.
    pub(crate) added: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Start {
    /// Those about how the data fits the rules.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Gives each rule's outcome and its time too. A `listener` gets the warnings.
    pub fn new<'s>(
        rules: &[&dyn Rule],
        data: &'s Structure,
        options: &Options,
        listener: Option<fn(&str)>,
    ) -> Result<(Self, Vec<(Outcome<'s>, Duration)>)> {
        fo_check_data::check_parameters(options, rules)?;
        let added = data.added_tables().cloned().collect();
        let mut start =
            Self { groups: Vec::new(), places: Vec::new(), added, warnings: Vec::new() };
        let mut groups: Vec<(&Structure, Vec<&dyn Rule>)> = Vec::new();
        for &rule in rules {
            let own = rule.structure(data)?;
            for warning in rule.fit(own, options)? {
                if !start.warnings.contains(&warning) {
                    listener.iter().for_each(|listener| listener(&warning));
                    start.warnings.push(warning);
                }
            }
            let group =
                groups.iter().position(|it| std::ptr::eq(it.0, own)).unwrap_or(groups.len());
            groups.resize(groups.len().max(group + 1), (own, Vec::new()));
            start.places.push((rule.name().into(), group, groups[group].1.len()));
            groups[group].1.push(rule);
        }
        groups.resize(groups.len().max(1), (data, Vec::new()));
        let mut each = Vec::new();
        for (data, rules) in groups {
            let (outcomes, known) = afresh::run(&rules, data, options, listener)?;
            let mentions = rules.iter().map(|rule| rule.mentions_under(options));
            let store = Store::of(data, &mentions.collect::<Result<Vec<_>>>()?.concat())?;
            let first = Findings::of(&outcomes, known, &store, store.first_numbering(data))?;
            start.groups.push((store, rules.iter().map(|rule| rule.detached()).collect(), first));
            each.push(outcomes.into_iter());
        }
        let outcomes = start.places.iter().filter_map(|place| each[place.1].next()).collect();
        Ok((start, outcomes))
    }
}
