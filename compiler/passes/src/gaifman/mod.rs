//! Gaifman normal form (Theorem 3.1).
//!
//! Takes a normalised formula; gives a Boolean combination of *basic local sentences*, which say
//! that `count` elements, pairwise further apart than twice `radius`, satisfy a formula that is
//! local with that radius, and of formulas that are local around the free variables.
//!
//! Quantifiers are removed innermost first. Basic sentences leave the body by cases, and what is
//! left is local. A guarded quantifier over that is local too. An unguarded one is
//! [separated](crate::locality::separate), as for the default plan, and its [far] values are then
//! counted by basic sentences instead of being picked into a core. If that form is too large, a
//! [compact] one is tried.

mod cases;
mod compact;
mod counts;
mod diagram;
mod far;
mod print;

use rustc_hash::FxHashMap;

pub use print::rules_file;

use crate::diagnostic::Checked;
use crate::limits;
use crate::logic::{Formula, Node, Var, guard};
use crate::normalise::{Rules, Store};

/// How a quantifier is divided into cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// These give short radii, and are often too many.
    #[default]
    Plain,
    /// These exclude each other, so they are few. Their radii are long.
    Compact,
}

impl Layout {
    pub const ALL: &[Self] = &[Self::Plain, Self::Compact];
}

/// The rules with their formulas in normal form, each in the first layout that keeps to the limits, and
/// what is known of its basic sentences.
pub fn transform(mut rules: Rules, layouts: &[Layout]) -> Checked<(Rules, Gaifman)> {
    let mut gaifman = Gaifman::default();
    for rule in &mut rules.rules {
        let most = if rule.head.len() > 1 { limits::FORMULA_SIZE } else { limits::TEXT_SIZE };
        let variables = rules.store.variables;
        let form = layouts.iter().find_map(|&layout| {
            (gaifman.fuel, gaifman.layout) = (limits::NORMAL_FORM_STEPS, layout);
            rules.store.variables = variables;
            gaifman.stages.clear();
            let form = gaifman.form(&rule.formula, true, &mut rules.store);
            let form = gaifman.without_totals(&form?, &mut rules.store)?;
            (form.size() <= most && rules.store.variables <= limits::VARIABLES).then_some(form)
        });
        rule.formula = form.ok_or_else(|| limits::normal_form_too_large(rule.span))?;
        gaifman.has_used_first |= gaifman.layout == layouts[0];
        rule.witness.decides = false;
    }
    Ok((rules, gaifman))
}

/// A basic local sentence.
#[derive(Clone)]
pub struct Basic {
    pub count: u32,
    pub radius: u32,
    /// A stage or an atom, perhaps negated, with one free variable at most.
    pub local: Formula,
    /// The same for all basic sentences with this local formula.
    pub family: usize,
}

/// The normal forms of one text. Each method gives nothing once a limit is passed.
#[derive(Default)]
pub struct Gaifman {
    /// By the stage that stands for each.
    pub basics: FxHashMap<Formula, Basic>,
    /// Whether some rule has the first layout, so that the text changes without that.
    pub has_used_first: bool,
    /// The keys of their local formulas.
    families: indexmap::IndexSet<Formula>,
    /// The operands that [diagrams](diagram) have met, less their counts.
    shapes: indexmap::IndexSet<Formula>,
    /// The normal form of each stage met, with its sign.
    stages: FxHashMap<(usize, bool), Formula>,
    /// The radius of each local stage.
    radii: FxHashMap<usize, u32>,
    layout: Layout,
    /// The sentences that only count a local formula's elements, and the normal forms of some.
    totals: FxHashMap<Formula, Basic>,
    scattered: FxHashMap<Formula, Formula>,
    fuel: usize,
}

impl Gaifman {
    fn spend(&mut self, formula: Formula) -> Option<Formula> {
        self.fuel = self.fuel.checked_sub(formula.size())?;
        Some(formula)
    }

    /// The normal form of a formula, or without `sign` that of its negation.
    fn form(&mut self, formula: &Formula, sign: bool, store: &mut Store) -> Option<Formula> {
        let form = match formula.node() {
            Node::Stage(stage, argument) => {
                let (definition, key) = (store.definition(*stage).clone(), (*stage, sign));
                if !self.stages.contains_key(&key) {
                    let form = self.form(&definition, sign, store)?;
                    self.stages.insert(key, form);
                }
                let scope = Vec::from_iter(definition.free().iter().copied().zip(*argument));
                store.refreshed(&self.stages[&key], &scope)
            }
            Node::Exists(count, y, body) => {
                let body = self.form(body, true, store)?;
                if self.layout == Layout::Compact && (*count > 1 || !formula.free().is_empty()) {
                    self.compactly((*count, *y), &body, sign, store)?
                } else {
                    self.quantify(*count, *y, &body, store)?.with_sign(sign)
                }
            }
            Node::Not(inner) => self.form(inner, !sign, store)?,
            _ => match formula.connective() {
                Some(all) => {
                    let forms = formula.operands().iter().map(|it| self.form(it, sign, store));
                    Formula::connect(all == sign, forms.collect::<Option<Vec<_>>>()?)
                }
                None => formula.clone().with_sign(sign),
            },
        };
        self.spend(form)
    }

    /// The normal form of a quantifier over a local formula.
    fn over_local(
        &mut self,
        count: u32,
        y: Var,
        body: &Formula,
        store: &mut Store,
    ) -> Option<Formula> {
        if is_guarded(body, y) {
            return Some(store.at_least(count, y, body));
        }
        if count == 1 {
            return self.unguarded(y, body, store);
        }
        // An unguarded count is spelt out.
        if count as usize + body.free().iter().filter(|&&v| v != y).count() + body.rank()
            > limits::VARIABLES
        {
            return None;
        }
        let (mut form, values) =
            (Formula::truth(true), Vec::from_iter((0..count).map(|_| store.twin(y))));
        for (index, &value) in values.iter().enumerate().rev() {
            let new =
                values[..index].iter().map(|&earlier| Formula::equal(earlier, value).negated());
            let body = Formula::and(new.chain([store.refreshed(body, &[(y, value)]), form]));
            form = self.quantify(1, value, &body, store)?;
        }
        Some(form)
    }

    /// How far from its free variables a local formula looks; nothing if it is not local.
    pub fn radius(&mut self, formula: &Formula, store: &Store) -> Option<u32> {
        let mut offsets = Vec::from_iter(formula.free().iter().map(|&variable| (variable, 0)));
        u32::try_from(self.reach(formula, &mut offsets, store)?).ok()
    }

    fn reach(
        &mut self,
        formula: &Formula,
        offsets: &mut Vec<(Var, i64)>,
        store: &Store,
    ) -> Option<i64> {
        let offset =
            |v: Var| offsets.iter().rev().find(|entry| entry.0 == v).map_or(0, |entry| entry.1);
        match formula.node() {
            Node::Within(_, a, b, radius) => Some(offset(*a).min(offset(*b)) + i64::from(*radius)),
            Node::Stage(stage, argument) => {
                if !self.radii.contains_key(stage) {
                    let radius = self.radius(store.definition(*stage), store)?;
                    self.radii.insert(*stage, radius);
                }
                Some(offset((*argument)?) + i64::from(self.radii[stage]))
            }
            Node::Exists(_, z, body) => {
                let own = guard(body, *z, formula.free(), &[])?.near();
                let own = own
                    .iter()
                    .map(|(&centre, &radius)| offset(centre) + i64::from(radius))
                    .max()?;
                offsets.push((*z, own));
                let inner = self.reach(body, offsets, store);
                offsets.pop();
                Some(inner?.max(own))
            }
            _ => formula
                .operands()
                .iter()
                .try_fold(0, |most, f| Some(self.reach(f, offsets, store)?.max(most))),
        }
    }
}

fn is_guarded(body: &Formula, y: Var) -> bool {
    let outer = Vec::from_iter(body.free().iter().copied().filter(|&v| v != y));
    guard(body, y, &outer, &[]).is_some()
}

/// A multiple of a distance, if a rule can say it.
fn times(factor: u32, distance: u32) -> Option<u32> {
    distance.checked_mul(factor).filter(|&it| it <= limits::NUMBER)
}
