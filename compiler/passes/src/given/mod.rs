//! Fits rules to a program's own data, which `fo_assert!` and `fo_find!` take as arguments.
//!
//! Takes checked rules, and the arguments' names. Gives the [`Needs`]: what to read of each argument, and which of
//! their types must agree. With those come ordinary rules, in which a closure is a relation like any other.

mod demand;
mod goals;
mod marks;
mod needs;
mod notes;
mod walk;

pub use needs::{Argument, Form, Goal, Member, Needs, Place, Sort, Test, Want};

use crate::check;
use crate::diagnostic::{Checked, Diagnostic};
use crate::syntax::{Binder, Expr, ExprKind, Item, Name, Term, Text};
use notes::Classes;

/// The field that stands for a row as a whole, where a closure takes that.
pub const ROW: &str = "#";

pub struct Fitted {
    pub text: Text,
    pub needs: Needs,
    classes: Classes,
}

pub fn fit(rules: &check::Rules, arguments: &[Argument], source: &str) -> Checked<Fitted> {
    if let Some((name, _)) = rules.flags.first() {
        return Err(Diagnostic::new(name.span, "options are for files, and this macro reads none")
            .help("remove it"));
    }
    let (notes, reads_clock) = walk::walk(rules, arguments)?;
    let (mut needs, classes) = notes.settled()?;
    needs.reads_clock = reads_clock;
    let mut items =
        Vec::from_iter(rules.definitions.values().filter(|it| classes.uses(it)).cloned());
    items.sort_by_key(|item| item.name.span.start);
    let definitions = items.len();
    items.extend(rules.rules.iter().cloned());
    for item in &mut items {
        item.body.edit(&[], &mut |expr, _| spell_out(expr, rules, &classes));
    }
    let own = items.split_off(definitions);
    let mut planned = Vec::new();
    for rule in &own {
        needs.goals.extend(goals::of(rule, source, &classes, &mut planned)?);
    }
    demand::add(&mut items, &own, &mut needs, &mut planned);
    items.extend(planned);
    Ok(Fitted { text: Text { items, ..Text::default() }, needs, classes })
}

/// Gives a row that is tested its field, and a `_` that stands for some element its variable.
fn spell_out(expr: &mut Expr, rules: &check::Rules, classes: &Classes) {
    let ExprKind::Atom { name, terms, .. } = &mut expr.kind else { return };
    let mut variables = Vec::<Binder>::new();
    for (at, term) in terms.iter_mut().enumerate() {
        match term {
            Term::Variable(row) if classes.is_tested_row(row.span) => {
                *term = Term::Cell(row.clone(), Name { text: ROW.into(), span: row.span });
            }
            Term::Blank(span) if !rules.blanks.allows(&name.text, at) => {
                let table = rules.definitions[&name.text].parameters[at].table.clone();
                let name = Name { text: format!("#some{at}"), span: *span };
                variables.push(Binder { table, ..name.into() });
                *term = Term::of(&variables[variables.len() - 1]);
            }
            _ => {}
        }
    }
    expr.replace(|atom| Expr::exists(variables, atom));
}

/// Adds a rule to those that are to be planned, and gives its place.
fn add(planned: &mut Vec<Item>, name: &Name, parameters: Vec<Binder>, body: Expr) -> usize {
    use crate::syntax::ItemKind::{Check, Query};
    let kind = if parameters.is_empty() { Check } else { Query };
    planned.push(Item {
        kind,
        name: Name { text: format!("r{}", planned.len()), span: name.span },
        parameters,
        body,
        about: Default::default(),
    });
    planned.len() - 1
}
