//! Takes one rule, and gives the checks and queries that find its answers or its counterexamples.

use super::add;
use super::needs::Goal;
use super::notes::Classes;
use crate::diagnostic::Checked;
use crate::normalise::{Opening, opening};
use crate::syntax::{Binder, Expr, ExprKind, Item, ItemKind, Name};

/// Each conjunct of a check is asserted by itself.
pub(super) fn of(
    rule: &Item,
    source: &str,
    classes: &Classes,
    planned: &mut Vec<Item>,
) -> Checked<Vec<Goal>> {
    let sorts =
        |variables: &[Binder]| variables.iter().map(|it| classes.sort(it)).collect::<Checked<_>>();
    let text = |part: &Expr| {
        let text = crate::emit::one_line(&source[part.span.range()]);
        let binder = |it: &Binder| match &it.table {
            Some(table) => format!("{} in {}", it.text, table.text),
            None => it.text.clone(),
        };
        let head = Vec::from_iter(rule.parameters.iter().map(binder)).join(", ");
        match rule.kind {
            // A constraint is all in one piece.
            ItemKind::Denial if rule.name.span == rule.body.span => text,
            ItemKind::Query if rule.about.is_advice => {
                format!("warn {}({head}): {text}", rule.name.text)
            }
            ItemKind::Denial => format!("deny {}({head}): {text}", rule.name.text),
            _ if rule.name.span != rule.body.span => format!("check {}: {text}", rule.name.text),
            _ => text,
        }
    };
    if rule.kind != ItemKind::Check {
        let query = Some(add(planned, &rule.name, rule.parameters.clone(), rule.body.clone()));
        return Ok(vec![Goal {
            text: text(&rule.body),
            check: None,
            query,
            sorts: sorts(&rule.parameters)?,
            about: rule.about.clone(),
        }]);
    }
    let parts = match &rule.body.kind {
        ExprKind::And(parts) => parts,
        _ => std::slice::from_ref(&rule.body),
    };
    let goal = |part: &Expr| {
        let Opening { variables, body, when, satisfied, decides } = opening(part);
        let variables = Vec::from_iter(variables.into_iter().filter(|_| !when).cloned());
        let (body, sorts) = (body.clone().with_sign(satisfied), sorts(&variables)?);
        let mut check = |sentence| Some(add(planned, &rule.name, Vec::new(), sentence));
        // A check is linear wherever its witness is, but a list of several variables may be long.
        let (check, listed) = match variables.len() {
            1 if decides => (None, Some(rule.name.clone())),
            2.. => (
                check(Expr::exists(variables.clone(), body.clone()).with_sign(false)),
                Some(Name::made("")),
            ),
            _ => (check(part.clone()), None),
        };
        let query = listed.map(|name| add(planned, &name, variables, body));
        Ok(Goal { text: text(part), check, query, sorts, about: rule.about.clone() })
    };
    parts.iter().map(goal).collect()
}
