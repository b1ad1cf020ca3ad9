//! Gives each closure a query for its *demand*: the tuples of which the rules may need to know whether it holds.
//!
//! In `E(x,y) & Near(x,y)` those are the pairs of `E`. The closure is asked about them on the calling thread, and
//! those that pass are a relation when the rules run. So the engine needs no atom for closures, and they need not
//! be `Sync`. A demand takes account of the tests before its own.

use std::collections::HashSet;

use super::needs::{Form, Needs};
use crate::syntax::{Aggregate, Binder, Expr, ExprKind, Item, ItemKind, Name, Term, ranges};

struct Demand<'a> {
    test: &'a str,
    /// The variables for its positions.
    head: Vec<Binder>,
    /// The tests that have not been asked yet, and the definitions that use them.
    unknown: HashSet<&'a str>,
    /// The definitions that use this test. Each has another for its demand.
    using: HashSet<&'a str>,
    /// The parameters of the present definition. One may be given `_`, and must then stay out of negations.
    parameters: &'a [Binder],
}

/// Adds to the `definitions` and to the rules that are to be `planned`.
pub(super) fn add(
    definitions: &mut Vec<Item>,
    rules: &[Item],
    needs: &mut Needs,
    planned: &mut Vec<Item>,
) {
    let (mut made, Needs { arguments, tests, .. }) = (Vec::new(), needs);
    for at in 0..tests.len() {
        let usage = &arguments[tests[at].argument];
        let head =
            (0..tests[at].sorts.len()).map(|at| Name::made(format!("#{at}")).into()).collect();
        let unknown = tests[at..].iter().map(|it| &*arguments[it.argument].name).collect();
        let mut demand =
            Demand { test: &usage.name, head, unknown, using: HashSet::new(), parameters: &[] };
        for Item { name, parameters, body, .. } in &*definitions {
            demand.parameters = parameters;
            if let Some(body) = demand.of(body) {
                demand.using.insert(&name.text);
                let (name, parameters) =
                    (Name::made(demand.name(name)), [parameters, &demand.head[..]].concat());
                made.push(Item {
                    kind: ItemKind::Definition,
                    name,
                    parameters,
                    body,
                    about: Default::default(),
                });
            }
            if !demand.is_known(body) {
                demand.unknown.insert(&name.text);
            }
        }
        demand.parameters = &[];
        let each = rules
            .iter()
            .filter_map(|it| Some(Expr::exists(it.parameters.clone(), demand.of(&it.body)?)));
        let body = Expr::any(each.collect()).unwrap_or(Expr::made(ExprKind::Truth(false)));
        // A name may be a collection's, whose demand never runs. So only a closure's has a place to be warned of.
        let span = usage.first.filter(|_| usage.form != Form::Path).unwrap_or_default();
        tests[at].demand = super::add(planned, &Name { span, ..Name::made("") }, demand.head, body);
    }
    definitions.extend(made);
}

impl Demand<'_> {
    fn name(&self, definition: &Name) -> String {
        format!("{}#{}", definition.text, self.test)
    }

    /// What holds of the head wherever the formula's value may depend on the test. Nothing if it never does.
    fn of(&self, expr: &Expr) -> Option<Expr> {
        let aggregates = expr.terms().into_iter().flat_map(Term::aggregates);
        let mut ways = Vec::from_iter(aggregates.filter_map(|it| self.of_aggregate(it)));
        match &expr.kind {
            ExprKind::Atom { name, terms, .. } => ways.extend(self.of_atom(name, terms)),
            ExprKind::Path { over, .. } => {
                let ends = ["#from", "#to"]
                    .map(|end| Binder::from(Name { text: end.into(), span: expr.span }));
                for (name, leading) in over {
                    let step =
                        self.of_atom(name, &[leading, &ends.each_ref().map(Term::of)[..]].concat());
                    ways.extend(step.map(|step| Expr::exists(ends.to_vec(), step)));
                }
            }
            ExprKind::Quantified { variables, body, .. } => {
                ways.extend(self.of(body).map(|body| Expr::exists(variables.clone(), body)));
                ways.extend(self.of_ranges(variables));
            }
            _ => ways.extend((0..expr.operands().len()).filter_map(|at| self.of_operand(expr, at))),
        }
        Expr::any(ways)
    }

    /// An operand matters only where the others leave the value open.
    fn of_operand(&self, expr: &Expr, own: usize) -> Option<Expr> {
        let (demand, mut all) = (self.of(&expr.operands()[own])?, Vec::new());
        for (at, other) in expr.operands().iter().enumerate().filter(|it| it.0 != own) {
            if let Some((_, holds)) = open_at(expr, at) {
                self.implied(other, holds, &mut all);
            }
        }
        all.push(demand);
        Some(Expr::all(all))
    }

    fn of_aggregate(&self, Aggregate { term, variables, body, .. }: &Aggregate) -> Option<Expr> {
        let inner = term.iter().flat_map(Term::aggregates).filter_map(|it| self.of_aggregate(it));
        let in_term = Expr::any(inner.collect()).map(|demand| {
            let mut all = vec![demand];
            self.implied(body, true, &mut all);
            Expr::all(all)
        });
        let inside = Expr::any(self.of(body).into_iter().chain(in_term).collect());
        let inside = inside.map(|it| Expr::exists(variables.clone(), it));
        Expr::any(inside.into_iter().chain(self.of_ranges(variables)).collect())
    }

    /// The same for the aggregates in what some variables range over.
    fn of_ranges(&self, variables: &[Binder]) -> Vec<Expr> {
        let of = |at: usize| {
            let inner = ranges(&variables[at..=at]).flat_map(Term::aggregates);
            let demand = Expr::any(inner.filter_map(|it| self.of_aggregate(it)).collect())?;
            Some(Expr::exists(variables[..at].into(), demand))
        };
        (0..variables.len()).filter_map(of).collect()
    }

    fn of_atom(&self, name: &Name, terms: &[Term]) -> Option<Expr> {
        let head = self.head.iter().map(Term::of);
        if self.using.contains(&*name.text) {
            return Some(Expr::atom(self.name(name), terms.iter().cloned().chain(head)));
        }
        let equal = |(term, own): (&Term, Term)| Expr::made(ExprKind::Equal(term.clone(), own));
        (name.text == self.test).then(|| Expr::all(terms.iter().zip(head).map(equal).collect()))
    }

    /// Adds what is known to hold wherever the formula has this value.
    fn implied(&self, expr: &Expr, holds: bool, all: &mut Vec<Expr>) {
        let may_be_blank = || self.parameters.iter().any(|it| expr.mentions(&it.text));
        if self.is_known(expr) && (holds || !may_be_blank()) {
            return all.push(expr.clone().with_sign(holds));
        }
        for (at, operand) in expr.operands().iter().enumerate() {
            match (&expr.kind, open_at(expr, at)) {
                (ExprKind::Not(_), _) => self.implied(operand, !holds, all),
                (_, Some((whole, own))) if whole == holds => self.implied(operand, own, all),
                _ => {}
            }
        }
    }

    fn is_known(&self, expr: &Expr) -> bool {
        let names = match &expr.kind {
            ExprKind::Atom { name, .. } => vec![name],
            ExprKind::Path { over, .. } => over.iter().map(|step| &step.0).collect(),
            _ => Vec::new(),
        };
        names.iter().all(|name| !self.unknown.contains(&*name.text))
            && expr.operands().iter().all(|it| self.is_known(it))
            && expr.terms().into_iter().chain(expr.ranges()).all(|it| self.is_term_known(it))
    }

    fn is_term_known(&self, term: &Term) -> bool {
        let is_known = |it: &Aggregate| {
            self.is_known(&it.body)
                && it.term.iter().chain(ranges(&it.variables)).all(|it| self.is_term_known(it))
        };
        term.aggregates().into_iter().all(is_known)
    }
}

/// The value that a connective has if no operand decides it, and the value by which this operand does not.
fn open_at(expr: &Expr, operand: usize) -> Option<(bool, bool)> {
    match expr.kind {
        ExprKind::And(_) => Some((true, true)),
        ExprKind::Or(_) => Some((false, false)),
        ExprKind::Implies(_) => Some((false, operand == 0)),
        _ => None,
    }
}
