//! A long list of constants as one look-up, in a join index of them.

use fo_check_plan::batch::{self, Branch, Candidates, Fold, Probe};
use fo_check_plan::kind::Values;
use fo_check_plan::operators::{Constants, Each, Group, Layout};
use fo_check_plan::{self as form, Id};
use indexmap::IndexMap;

use super::batch::Batch;
use crate::logic::{Formula, Key, Node, Order, Term, Test};
use crate::rewrites;

/// Fewer are compared one by one.
const LONG: usize = 12;

impl Batch<'_> {
    /// Takes the long lists out of a disjunction's equalities, or a conjunction's negated ones.
    pub fn lists(&mut self, operands: &mut Vec<Formula>, conjunction: bool) -> Vec<form::Formula> {
        let mut lists = IndexMap::<Key, Vec<String>>::new();
        for (key, text) in operands.iter().filter_map(|it| equality(it, !conjunction)) {
            lists.entry(key).or_default().push(text);
        }
        lists.retain(|_, texts| texts.len() >= LONG && self.planner.is_on(rewrites::CONSTANTS));
        operands.retain(|it| {
            equality(it, !conjunction).is_none_or(|(key, _)| !lists.contains_key(&key))
        });
        lists
            .into_iter()
            .map(|(key, texts)| self.among(&key, texts).with_sign(!conjunction))
            .collect()
    }

    fn among(&mut self, key: &Key, texts: Vec<String>) -> form::Formula {
        let formula = format!("{} is one of {} constants", self.show_term(&key.term), texts.len());
        let values: Id<Values> =
            self.planner.add_once("a list", Constants { texts, by_text: key.by_text });
        let entries = self.planner.add_once(&values.to_string(), Each { of: values.id() });
        let keys = vec![batch::Key::Value(form::Term::Known(0, values))];
        let join_index = self.planner.add_once(
            &format!("{entries} by value"),
            Group { entries, keys, layout: Layout::default() },
        );
        let candidates =
            Candidates::Found(Probe { join_index, keys: vec![self.key(key)], ..Probe::default() });
        let branches = vec![Branch { candidates, ..Branch::default() }];
        form::Formula::Fold(1, Box::new(Fold { formula, branches, ..Fold::default() }))
    }
}

/// The term and the constant, if the formula has this sign and equates two such.
fn equality(formula: &Formula, holds: bool) -> Option<(Key, String)> {
    let (a, b, by_text) = match formula.signed().0.node() {
        _ if formula.signed().1 != holds => return None,
        Node::Test(Test::SameText(a, b)) => (a, b, true),
        Node::Test(Test::Compare(a, Order::Equal, b)) => (a, b, false),
        _ => return None,
    };
    let ((term, Term::Literal(text)) | (Term::Literal(text), term)) = (a, b) else { return None };
    Some((Key { term: term.clone(), by_text }, text.to_string()))
}
