//! What a rule's text asks of the data. It is read from the syntax, so that a misspelt relation is
//! an error even in a part that normalising drops.

use std::collections::HashSet;

use fo_check_plan::{Cell, Mention, Mentioned, Pattern};

use super::expand::Expander;
use crate::diagnostic::Span;
use crate::source::Source;
use crate::syntax::{ExprKind, Item, Name, Term};

impl Expander<'_> {
    /// The first mention of each atom's shape, relation and element, in the rule or its
    /// definitions.
    pub fn mentions(&mut self, rule: &Item, source: &Source) -> Vec<Mention> {
        let (mut found, mut entered) = (indexmap::IndexMap::new(), HashSet::new());
        let mut note = |name: &Name, what: Mentioned| _ = found.entry(what).or_insert(name.span);
        let mut waiting = vec![&rule.body];
        while let Some(expr) = waiting.pop() {
            let names = match &expr.kind {
                ExprKind::Atom { name, .. } => std::slice::from_ref(name),
                ExprKind::Distance { over, .. } => over,
                _ => &[],
            };
            self.store.size += 1 + names.len() + expr.terms().len();
            for name in names {
                let relation = name.text.clone();
                match (self.rules.definitions.get(&name.text), &expr.kind) {
                    (Some(definition), _) => {
                        waiting.extend(entered.insert(relation).then_some(&definition.body))
                    }
                    (None, ExprKind::Atom { columns, terms, .. }) => {
                        let names = columns.iter().map(|column| column.text.clone()).collect();
                        let cells = vec![Cell::Ignored; terms.len()];
                        note(name, Mentioned::Atom(Pattern { relation, names, cells }));
                    }
                    (None, _) => note(name, Mentioned::Relation(relation)),
                }
            }
            for term in expr.terms() {
                if let Term::Constant(name) = term {
                    note(name, Mentioned::Element(name.text.clone()));
                }
            }
            waiting.extend(expr.operands().iter().rev());
        }
        let placed = |(what, span): (Mentioned, Span)| {
            let (line, column) = source.position(span.start);
            Mention { line, column, what }
        };
        found.into_iter().map(placed).collect()
    }
}
