//! Syntax to normalised formulas with stages.
//!
//! Definitions are expanded, quantifiers are pushed inward and ordered so that a variable follows
//! one that guards it, and equalities are substituted. Every quantified subformula with at most one
//! free variable becomes a *stage*: to the formula around it, it is an atom, so radii do not add up
//! across stages, and equal stages are shared between rules.

mod aggregates;
mod alternatives;
mod block;
mod choices;
mod comparisons;
mod derived;
mod expand;
mod functions;
mod generators;
mod joins;
mod mentions;
mod operands;
mod origins;
mod relations;
mod repeated;
mod store;
mod universe;
mod values;
mod witness;

use fo_check_plan::{About, Mention, Mentioned};

pub use block::{closest_variable, components};
pub use derived::Derived;
pub use relations::{Relation, Tuples};
pub use store::Store;
pub use witness::{Opening, Witness, opening};

use crate::check;
use crate::diagnostic::{Checked, Span};
use crate::logic::{Formula, Term, Var};
use crate::rewrites::Switches;
use crate::source::Source;
use crate::syntax::ItemKind;
use alternatives::Expanded;
use expand::Expander;
use universe::Universe;

/// The rules of some files. No syntax is left in them.
pub struct Rules {
    pub store: Store,
    pub rules: Vec<Rule>,
    /// The variable that each pin of a witness stands for.
    pub pins: Vec<String>,
}

#[derive(Default)]
pub struct Rule {
    pub name: String,
    /// The place of its name.
    pub span: Span,
    /// The formula as it was written.
    pub text: String,
    pub mentions: Vec<Mention>,
    /// A query's variables; none for a check.
    pub head: Vec<Var>,
    pub formula: Formula,
    pub witness: Witness,
    /// If `formula` has definitions as relations, the same query with them in their places.
    pub written: Option<Tuples>,
    pub is_denial: bool,
    /// The columns that it reads, each with a variable over its table.
    pub cells: Vec<(Var, String)>,
    /// Its variables over rows, one for each place where it binds one.
    pub rows: Vec<Var>,
    /// The aggregates that a failure may show, as they were written.
    pub cited: Vec<(String, Term)>,
    /// The words in it that live checking or a cluster cannot work out in their usual ways.
    pub forms: Vec<&'static str>,
}

/// What the formulas are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Running,
    /// There are no witnesses, and every atom is one that the language can write.
    Printing,
}

pub fn normalise(
    files: &[check::Rules],
    source: &Source,
    purpose: Purpose,
    switches: Switches,
) -> Checked<Rules> {
    let (mut expander, mut rules, mut pins) =
        (Expander::new(&files[0], &source.text), Vec::new(), Vec::new());
    expander.store.keeps_atoms = purpose == Purpose::Printing;
    expander.store.switches = switches;
    files.iter().for_each(|file| expander.store.optional.extend(&file.optional));
    let mut universe = Universe::default();
    let parameters = check::Parameters::of_all(files.iter().map(|file| &file.parameters))?;
    for (checked, item) in
        files.iter().flat_map(|file| file.rules.iter().map(move |item| (file, item)))
    {
        if !std::ptr::eq(checked, expander.rules) {
            let store = std::mem::take(&mut expander.store);
            expander = Expander::new(checked, &source.text);
            expander.store = store;
        }
        expander.is_valued = checked.beyond(item).is_some();
        let Expanded { witness, head, formula, is_as_written, written } =
            expander.rule(item, purpose, &mut pins)?;
        let joined = joins::joined(&expander.store, &formula).into_iter();
        expander
            .uses
            .mentioned
            .extend(joined.map(|columns| (Mentioned::Joined(columns), item.name.span)));
        let mut mentions = expander.mentions(item, &parameters, source);
        let (line, column) = source.position(item.name.span.start);
        if !is_as_written || universe.is_needed(&expander.store, &head, &formula) {
            mentions.push(Mention::everything(line, column));
        }
        if item.about != About::default() {
            mentions.push(Mention { line, column, what: Mentioned::About(item.about.clone()) });
        }
        let can_fail = item.kind != ItemKind::Query || item.about.is_advice;
        let uses = std::mem::take(&mut expander.uses);
        rules.push(Rule {
            name: item.name.text.clone(),
            span: item.name.span,
            text: source.text[item.body.span.range()].into(),
            mentions,
            head,
            formula,
            witness,
            written,
            is_denial: item.kind == ItemKind::Denial,
            cells: uses.cells,
            rows: uses.rows,
            cited: if can_fail { uses.cited } else { Vec::new() },
            forms: uses.forms,
        });
    }
    Ok(Rules { store: expander.store, rules, pins })
}

impl Rule {
    /// The columns that it reads of one table, each once, whatever its letter case.
    pub fn columns_of(&self, table: crate::logic::Sort) -> Vec<String> {
        let names = self
            .cells
            .iter()
            .filter(|(row, _)| row.1 == table)
            .map(|(_, name)| (name.to_lowercase(), name));
        indexmap::IndexMap::<_, _>::from_iter(names).into_values().cloned().collect()
    }
}
