//! Moves basic local sentences out of a quantifier, by cases.
//!
//! Trying every combination of the sentences is exponential. But most of them matter only under
//! some local condition, and these conditions often exclude each other. So a plain `exists` may
//! also be split on a local formula, whenever that leaves fewer sentences on either side.

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagram::Strength;
use super::{Basic, Gaifman, Layout};
use crate::logic::{Formula, Node, Var};
use crate::normalise::Store;

/// How many of the commonest operands are tried as the one to split on.
const TRIED: usize = 6;

/// The size from which a compact form is taken case by case.
const LONG: usize = 24;

/// One quantifier, and the normal forms found for the bodies that it has had.
struct Quantifier {
    count: u32,
    variable: Var,
    known: FxHashMap<Formula, Formula>,
}

impl Gaifman {
    /// The normal form of a quantifier over a normal form.
    pub(super) fn quantify(
        &mut self,
        count: u32,
        variable: Var,
        body: &Formula,
        store: &mut Store,
    ) -> Option<Formula> {
        self.over(&mut Quantifier { count, variable, known: FxHashMap::default() }, body, store)
    }

    fn over(
        &mut self,
        quantifier: &mut Quantifier,
        body: &Formula,
        store: &mut Store,
    ) -> Option<Formula> {
        if let Some(form) = quantifier.known.get(body) {
            return self.spend(form.clone());
        }
        let (body, count, y) = (self.spend(body.clone())?, quantifier.count, quantifier.variable);
        let (inside, outside): (Vec<_>, Vec<_>) =
            body.conjuncts().iter().cloned().partition(|c| c.mentions(y));
        let form = if body.is(false) {
            body.clone()
        } else if !outside.is_empty() {
            Formula::and([
                Formula::and(outside),
                self.over(quantifier, &Formula::and(inside), store)?,
            ])
        } else if !has_sentence(&body) {
            self.over_local(count, y, &body, store)?
        } else if let Some((cases, rest)) = self.list_of_cases(&body).filter(|_| count == 1) {
            let each = cases.iter().map(|case| Formula::and([rest.clone(), case.clone()]));
            Formula::or(
                each.map(|it| self.over(quantifier, &it, store)).collect::<Option<Vec<_>>>()?,
            )
        } else if count == 1 && body.connective() == Some(false) {
            let (mut parts, local): (Vec<_>, Vec<_>) =
                body.operands().iter().cloned().partition(has_sentence);
            parts.push(Formula::or(local));
            Formula::or(
                parts
                    .iter()
                    .map(|part| self.over(quantifier, part, store))
                    .collect::<Option<Vec<_>>>()?,
            )
        } else {
            let (leaf, yes, no) = self.split(&body, count, y)?;
            if leaf.mentions(y) {
                let yes = self.over(quantifier, &Formula::and([leaf.clone(), yes]), store)?;
                Formula::or([
                    yes,
                    self.over(quantifier, &Formula::and([leaf.negated(), no]), store)?,
                ])
            } else {
                let (yes, no) =
                    (self.over(quantifier, &yes, store)?, self.over(quantifier, &no, store)?);
                let same = (yes == no).then(|| yes.clone());
                same.unwrap_or_else(|| {
                    Formula::or([
                        Formula::and([leaf.clone(), yes]),
                        Formula::and([leaf.negated(), no]),
                    ])
                })
            }
        };
        quantifier.known.insert(body, form.clone());
        Some(form)
    }

    /// The cases of a conjunct that is a [compact](super::compact) form, and the other conjuncts.
    fn list_of_cases<'f>(&self, body: &'f Formula) -> Option<(&'f [Formula], Formula)> {
        let is_list = |it: &&Formula| self.layout == Layout::Compact && has_sentence(it);
        let lists = body.conjuncts().iter().filter(is_list);
        let list = lists.max_by_key(|it| it.size()).filter(|it| it.size() > LONG && *it != body)?;
        let rest = body.conjuncts().iter().filter(|it| *it != list).cloned();
        Some((list.operands(), Formula::and(rest)))
    }

    /// The operand that leaves the fewest cases, and the body if it is true and if it is false.
    fn split(&mut self, body: &Formula, count: u32, y: Var) -> Option<(Formula, Formula, Formula)> {
        let mut weights = indexmap::IndexMap::<&Formula, f64>::new();
        for conjunct in body.conjuncts().iter().filter(|conjunct| has_sentence(conjunct)) {
            visit_leaves(conjunct, 1.0, &mut |leaf, weight| {
                *weights.entry(leaf).or_default() += weight
            });
        }
        weights.sort_by(|_, a, _, b| b.total_cmp(a));
        let sentences = weights.keys().filter(|leaf| leaf.free().is_empty()).take(TRIED / 2);
        let local = weights
            .keys()
            .filter(|leaf| !leaf.free().is_empty() && (count == 1 || !leaf.mentions(y)));
        let (mut best, before) = (None::<(f64, _)>, self.cases(body));
        for &leaf in sentences.chain(local.take(TRIED)) {
            let [yes, no] = [true, false].map(|value| self.assume(body, leaf, value));
            let cases = [&yes, &no].map(|half| self.cases(half));
            self.spend(body.clone())?;
            let helps = leaf.free().is_empty() || cases[0].min(cases[1]) < before;
            if helps && best.as_ref().is_none_or(|best| cases[0] + cases[1] < best.0) {
                best = Some((cases[0] + cases[1], (leaf.clone(), yes, no)));
            }
        }
        best.map(|best| best.1)
    }

    /// A total is like a basic sentence of radius 0.
    pub(super) fn sentence(&self, sentence: &Formula) -> Option<&Basic> {
        self.basics.get(sentence).or_else(|| self.totals.get(sentence))
    }

    /// How many combinations of its sentences there can be. Those of one family imply each other.
    fn cases(&self, formula: &Formula) -> f64 {
        let sentences = formula.leaves().into_iter().filter(|leaf| leaf.free().is_empty());
        let sentences = FxHashSet::from_iter(sentences);
        let mut families = std::collections::BTreeMap::<usize, f64>::new();
        for (index, sentence) in sentences.into_iter().enumerate() {
            let family = self.sentence(sentence).map_or(usize::MAX - index, |basic| basic.family);
            *families.entry(family).or_insert(1.0) += 1.0;
        }
        if formula.is(false) { 0.0 } else { families.values().product() }
    }

    /// The Boolean combination, given the value of one operand and so of those that follow from it.
    fn assume(&self, formula: &Formula, leaf: &Formula, value: bool) -> Formula {
        let implies = |strong: &Formula, weak: &Formula| {
            let strength = |sentence| self.sentence(sentence).map(Strength::of);
            strong == weak
                || strong.free().is_empty()
                    && strength(strong).zip(strength(weak)).is_some_and(|(a, b)| a.implies(b))
        };
        formula.map_leaves(&mut |other| {
            let follows = if value { implies(leaf, other) } else { implies(other, leaf) };
            if follows { Formula::truth(value) } else { other.clone() }
        })
    }
}

/// Visits the operands of a Boolean combination, each with a weight that falls with its depth.
fn visit_leaves<'f>(formula: &'f Formula, weight: f64, visit: &mut dyn FnMut(&'f Formula, f64)) {
    match formula.node() {
        Node::And(operands) | Node::Or(operands) => {
            operands.iter().for_each(|f| visit_leaves(f, weight / 2.0, visit))
        }
        Node::Truth(_) => {}
        _ => visit(formula.signed().0, weight),
    }
}

fn has_sentence(formula: &Formula) -> bool {
    match formula.node() {
        Node::And(operands) | Node::Or(operands) => operands.iter().any(has_sentence),
        Node::Truth(_) => false,
        _ => formula.free().is_empty(),
    }
}
