//! A variable over a `split` or a `range` becomes one over positions, and its value a term.
//!
//! `exists k in split(t, ","). φ(k)` is `exists i. i < parts(t, ",") & φ(part(t, ",", i))`. To all later passes a
//! position is a row of a table without cells.

use super::expand::{Expander, Scope, Value};
use super::values::Origin;
use crate::diagnostic::{Checked, Diagnostic};
use crate::logic::{Formula, Order, POSITIONS, Term, Var};
use crate::syntax::{self, Binder, Expr, Function};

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
            let ([a, b], [all, one], origin) = match function {
                Function::Split => {
                    let [text, separator] = [0, 1].map(|at| self.as_text(&given[at], "`split`"));
                    if separator == Ok(Term::Literal("".into())) {
                        return Err(Diagnostic::new(given[1].1, "a separator cannot be empty")
                            .help("for each character, write `exists i in range(1, len(t))` and `substr(t, i, 1)`"));
                    }
                    ([text?, separator?], [Function::Parts, Function::Part], Origin::Cell)
                }
                _ => {
                    let ends = [self.as_spelt(&given[0])?, self.as_spelt(&given[1])?];
                    let weighed = self.weighed(&ends[0], &ends[1]);
                    self.uses.mentioned.extend(weighed.map(|it| (it, *span)));
                    (ends, [Function::Steps, Function::Step], Origin::Step)
                }
            };
            let len = Term::apply(all, [a.clone(), b.clone()]);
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
            let value = Term::apply(one, [a, b, Term::Place(position)]);
            self.within_term_limits(&value, *span)?;
            self.uses.forms.push(function.spelling());
            scope.push((&name.text, Value::Term(value, origin)));
            variables.push(position);
        }
        Ok(variables)
    }
}
