//! Syntax to normalised formulas with stages.
//!
//! Definitions are expanded, quantifiers are pushed inward and ordered so that a variable follows
//! one that guards it, and equalities are substituted. Every quantified subformula with at most one
//! free variable becomes a *stage*: to the formula around it, it is an atom, so radii do not add up
//! across stages, and equal stages are shared between rules.

mod block;
mod expand;
mod mentions;
mod store;
mod witness;

use fo_check_plan::Mention;

pub use store::Store;
pub use witness::Witness;

use crate::check;
use crate::diagnostic::{Checked, Span};
use crate::logic::{Formula, Var};
use crate::rewrites::Switches;
use crate::source::Source;
use expand::{Expander, Scope};

/// The rules of one text. No syntax is left in them.
pub struct Rules {
    pub store: Store,
    pub rules: Vec<Rule>,
    /// The variable that each pin of a witness stands for.
    pub pins: Vec<String>,
}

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
}

/// What the formulas are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Running,
    /// There are no witnesses, and every atom is one that the language can write.
    Printing,
}

pub fn normalise(
    checked: &check::Rules,
    source: &Source,
    purpose: Purpose,
    switches: Switches,
) -> Checked<Rules> {
    let (mut expander, mut rules, mut pins) = (Expander::new(checked), Vec::new(), Vec::new());
    expander.store.keeps_atoms = purpose == Purpose::Printing;
    expander.store.switches = switches;
    for item in &checked.rules {
        let witness = match (purpose, &item.parameters[..]) {
            (Purpose::Running, []) => expander.witness(&item.body, &mut pins)?,
            _ => Witness::default(),
        };
        let mut scope = Scope::new();
        let head = expander.bind(&item.parameters, &mut scope);
        rules.push(Rule {
            name: item.name.text.clone(),
            span: item.name.span,
            text: source.text[item.body.span.range()].into(),
            mentions: expander.mentions(item, source),
            head,
            formula: expander.formula(&item.body, &mut scope)?,
            witness,
        });
    }
    Ok(Rules { store: expander.store, rules, pins })
}
