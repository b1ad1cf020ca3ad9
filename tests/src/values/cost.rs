//! Roughly the most steps that the oracle takes for a rule, so that tests give it what it can afford.

use fo_check_compiler::internal::syntax::{Binder, Expr, ExprKind, Item, Term};

use super::tables::Tables;
use crate::oracle::Rules;

pub struct Cost<'a> {
    pub rules: &'a Rules,
    pub tables: &'a Tables,
    pub elements: usize,
}

impl Cost<'_> {
    pub fn of(&self, item: &Item) -> f64 {
        self.assignments(&item.parameters) * self.formula(&item.body)
    }

    pub fn assignments(&self, variables: &[Binder]) -> f64 {
        let len = |it: &Binder| {
            // The random rules have short ranges, and texts with few parts.
            it.table.as_ref().map_or(if it.values.is_some() { 4 } else { self.elements }, |it| {
                self.tables.get(&it.text).rows.len()
            })
        };
        variables.iter().map(|it| len(it) as f64).product()
    }

    fn formula(&self, expr: &Expr) -> f64 {
        let operands = expr
            .operands()
            .iter()
            .map(|it| self.formula(it))
            .chain(expr.ranges().map(|it| self.term(it)));
        let inner: f64 = operands.chain(expr.terms().into_iter().map(|it| self.term(it))).sum();
        let scan = self.elements as f64;
        match &expr.kind {
            ExprKind::Quantified { variables, .. } => self.assignments(variables) * inner,
            ExprKind::Atom { name, .. } => {
                inner
                    + self
                        .rules
                        .definition(&name.text)
                        .map_or(scan / 8.0, |it| self.formula(&it.body))
            }
            ExprKind::Path { over, .. } => {
                scan * if over.iter().any(|it| !it.1.is_empty()) { scan } else { 1.0 }
            }
            ExprKind::Distance { .. } => 2.0 * scan,
            _ => inner,
        }
    }

    fn term(&self, term: &Term) -> f64 {
        match term {
            Term::Apply(_, arguments, _) => {
                1.0 + arguments.iter().map(|it| self.term(it)).sum::<f64>()
            }
            Term::Aggregate(it) => self.assignments(&it.variables) * (1.0 + self.formula(&it.body)),
            _ => 1.0,
        }
    }
}
