//! A variable over a `split`, a `range` or a list becomes one over positions, and its value a term.
//!
//! `exists k in split(t, ","). φ(k)` is `exists i. i < parts(t, ",") & φ(part(t, ",", i))`. To all later passes a
//! position is a row of a table without cells.

use fo_check_plan::Mentioned;

use super::expand::{Expander, Scope, Value};
use super::values::Origin;
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::logic::{Formula, Order, POSITIONS, Term, Var};
use crate::syntax::{self, Binder, Expr, Function, Name};

impl<'a> Expander<'a> {
    /// As [`Expander::bind`], for variables that may take some values. Adds what they must satisfy to `bounds`.
    pub(super) fn bind_with_values(
        &mut self,
        names: &'a [Binder],
        body: &'a Expr,
        scope: &mut Scope<'a>,
        bounds: &mut Vec<Formula>,
    ) -> Checked<Vec<Var>> {
        let mut variables = Vec::new();
        for name in names {
            let Some(syntax::Term::Apply(function, arguments, span)) = name.values.as_deref()
            else {
                variables.extend(self.bind([name], &[body], scope));
                continue;
            };
            let given = self.values(arguments, scope)?;
            let (whole, [all, one], origin) = match function {
                Function::List => {
                    let list =
                        json_of(&given[0].0).map_or_else(|| self.as_text(&given[0], "`in`"), Ok)?;
                    self.note_items(&list, *span);
                    (vec![list], [Function::Items, Function::Item], Origin::Cell)
                }
                Function::Split => {
                    let [text, separator] = [0, 1].map(|at| self.as_text(&given[at], "`split`"));
                    if separator == Ok(Term::Literal("".into())) {
                        return Err(Diagnostic::new(given[1].1, "a separator cannot be empty")
                            .help("for each character, write `exists i in range(1, len(t))` and `substr(t, i, 1)`"));
                    }
                    (vec![text?, separator?], [Function::Parts, Function::Part], Origin::Cell)
                }
                _ => {
                    let ends = [self.as_spelt(&given[0])?, self.as_spelt(&given[1])?];
                    let weighed = self.weighed(&ends[0], &ends[1]);
                    self.uses.mentioned.extend(weighed.map(|it| (it, *span)));
                    (ends.into(), [Function::Steps, Function::Step], Origin::Step)
                }
            };
            let len = Term::Apply(all, whole.iter().cloned().collect());
            let position = if len.variables().is_empty() {
                // No table of the data has a name with a mark that Unicode composition removes.
                let sort = Some(self.store.tables.insert_full(format!("\u{340}{len:?}")).0 as u32);
                self.store.lengths.insert(sort, len);
                self.store.variable_in(&name.text, sort)
            } else {
                let position = self.store.variable_in(&name.text, POSITIONS);
                bounds.push(Formula::compare(Term::Place(position), Order::Less, len));
                position
            };
            let value =
                Term::Apply(one, whole.into_iter().chain([Term::Place(position)]).collect());
            let value =
                if one == Function::Item { Term::apply(Function::Scalar, [value]) } else { value };
            self.within_term_limits(&value, *span)?;
            self.uses.forms.push(function.spelling());
            scope.push((&name.text, Value::Term(value, origin)));
            variables.push(position);
        }
        Ok(variables)
    }

    /// What an item of a list has at a path, if the value is one.
    pub(super) fn member(&mut self, record: &Value, path: &Name) -> Option<Term> {
        let json = Term::apply(
            Function::Member,
            [json_of(record)?, Term::Literal(path.text.as_str().into())],
        );
        self.note_items(&json, path.span);
        Some(Term::apply(Function::Scalar, [json]))
    }

    /// Notes the column that some JSON comes from, and the members on the way.
    fn note_items(&mut self, mut json: &Term, span: Span) {
        let mut paths = Vec::new();
        while let Term::Apply(function, all) = json {
            if let (Function::Member, [_, Term::Literal(path)]) = (function, &all[..]) {
                paths.insert(0, path.to_string());
            }
            json = &all[0];
        }
        if let Term::Cell(row, name) = json {
            self.uses.mentioned.push((Mentioned::Items(self.column(*row, name), paths), span));
        }
    }
}

/// The JSON of an item, or of a member of one.
fn json_of(value: &Value) -> Option<Term> {
    let Value::Term(Term::Apply(Function::Scalar, json), _) = value else { return None };
    Some(json[0].clone())
}
