//! Walks one item with the variables in scope, and the definitions and relations met so far.

use std::collections::HashMap;

use super::blanks::Blanks;
use super::{Beyond, literals, twice, unbound};
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::limits;
use crate::syntax::{Binder, Expr, ExprKind, Item, ItemKind, Name, Term};

/// What earlier items have settled.
pub(super) struct Known {
    /// Every definition of the text; `None` until it has been passed.
    definitions: HashMap<String, Option<Definition>>,
    arities: HashMap<String, usize>,
    pub blanks: Blanks,
    pub valued: HashMap<(bool, String), Beyond>,
}

#[derive(Clone, Copy)]
struct Definition {
    arity: usize,
    depth: usize,
    /// Whether it counts as a relation, so that `dist` can run over it.
    is_relation: bool,
}

struct Walk<'a> {
    known: &'a mut Known,
    /// The variables in scope, innermost last, and whether each was used.
    scope: Vec<(&'a Binder, bool)>,
    /// The innermost atom around the present term.
    atom: Option<&'a Expr>,
    /// The free variables met, if the item may have any.
    free: Option<Vec<Name>>,
    beyond: Option<Beyond>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Known {
    pub fn new(items: &[Item]) -> Checked<Self> {
        let mut definitions = HashMap::new();
        for item in items.iter().filter(|item| item.kind == ItemKind::Definition) {
            if definitions.insert(item.name.text.clone(), None).is_some() {
                return Err(twice(&item.name, "defined twice"));
            }
        }
        Ok(Self {
            definitions,
            arities: HashMap::new(),
            blanks: Blanks::default(),
            valued: HashMap::new(),
        })
    }

    /// Checks an item. If it is `open`, gives its free variables in order of appearance.
    pub fn item(
        &mut self,
        item: &Item,
        open: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Checked<Vec<Name>> {
        let mut walk = Walk {
            known: self,
            scope: Vec::new(),
            atom: None,
            free: open.then(Vec::new),
            beyond: None,
            warnings,
        };
        let must_use = matches!(item.kind, ItemKind::Query | ItemKind::Denial);
        let depth =
            walk.binding(&item.parameters, must_use, &mut |walk| walk.formula(&item.body))?;
        let (free, beyond) = (walk.free.unwrap_or_default(), walk.beyond);
        self.valued.extend(
            beyond.map(|it| ((item.kind == ItemKind::Definition, item.name.text.clone()), it)),
        );
        if item.kind == ItemKind::Definition {
            let (arity, is_relation) = (
                item.parameters.len(),
                beyond.is_none() && self.is_relation(&item.parameters, &item.body),
            );
            self.definitions
                .insert(item.name.text.clone(), Some(Definition { arity, depth, is_relation }));
            self.blanks.add(item);
        }
        Ok(free)
    }

    /// Whether the body is atoms joined by `|`, each of which has a column for every parameter.
    fn is_relation(&self, parameters: &[Binder], body: &Expr) -> bool {
        match &body.kind {
            ExprKind::Atom { name, terms, .. } => {
                let uses = |parameter: &Binder| {
                    terms
                        .iter()
                        .any(|term| matches!(term, Term::Variable(v) if v.text == parameter.text))
                };
                let quantifies = |(position, term): (usize, &Term)| {
                    matches!(term, Term::Blank(_)) && !self.blanks.allows(&name.text, position)
                };
                let inner = self.definitions.get(&name.text).copied().flatten();
                parameters.iter().all(uses)
                    && inner.is_none_or(|inner| inner.is_relation)
                    && !terms.iter().enumerate().any(quantifies)
            }
            ExprKind::Or(operands) => {
                operands.iter().all(|atom| self.is_relation(parameters, atom))
            }
            _ => false,
        }
    }

    fn definition(&self, name: &Name) -> Checked<Option<Definition>> {
        match self.definitions.get(&name.text) {
            Some(None) => Err(Diagnostic::new(
                name.span,
                format!("`{}` is used before its definition ends", name.text),
            )
            .help("a definition may use earlier ones only: first-order logic has no recursion")),
            known => Ok(known.copied().flatten()),
        }
    }
}

impl<'a> Walk<'a> {
    /// A variable over rows need not be used: `exists r in T. true` asks for a row.
    fn binding(
        &mut self,
        variables: &'a [Binder],
        must_use: bool,
        body: &mut dyn FnMut(&mut Self) -> Checked<usize>,
    ) -> Checked<usize> {
        let (outer, mut deepest) = (self.scope.len(), 0);
        // SQL's word was taken for a variable, and so was the row that follows it.
        let sql = variables
            .windows(2)
            .find(|it| it[0].text.eq_ignore_ascii_case("where") && variables[0].table.is_some());
        let blame = |mistake: Diagnostic| match sql {
            Some(it) => Diagnostic::new(
                it[0].span,
                format!("`{}` is SQL, and not a part of this language", it[0].text),
            )
            .help("a condition follows a dot, as in `exists l in lines. l.price > 0`"),
            None => mistake,
        };
        for variable in variables {
            deepest = deepest.max(self.terms(variable.values.as_deref(), false)?);
            if self.scope[outer..].iter().any(|(other, _)| other.text == variable.text) {
                return Err(blame(twice(variable, "listed twice")));
            }
            self.scope.push((variable, !must_use || !variable.is_plain()));
            if let Some(table) = &variable.table {
                self.note(variable.span.to(table.span), "a variable over rows");
                if self.known.definitions.contains_key(&table.text) {
                    return Err(Diagnostic::new(
                        table.span,
                        format!("`{}` is a definition, and has no rows", table.text),
                    )
                    .help("let the variable range over a table, and apply the definition to it"));
                }
            }
            self.count(variable)?;
        }
        let depth = body(self).map_err(blame)?.max(deepest);
        for (name, _) in self.scope.drain(outer..).filter(|(_, used)| !used) {
            let warning = Diagnostic::new(name.span, format!("`{}` is never used", name.text));
            self.warnings.push(
                warning.help("it ranges over every element; check its spelling, or remove it"),
            );
        }
        Ok(depth)
    }

    fn note(&mut self, span: Span, what: &'static str) {
        self.beyond.get_or_insert((span, what));
    }

    fn count(&self, newest: &Name) -> Checked<()> {
        if self.scope.len() + self.free.as_ref().map_or(0, Vec::len) > limits::VARIABLES {
            return Err(limits::too_many_variables(newest.span));
        }
        Ok(())
    }

    /// Gives the formula's depth, with its definitions expanded.
    fn formula(&mut self, expr: &'a Expr) -> Checked<usize> {
        let in_atom = matches!(expr.kind, ExprKind::Atom { .. });
        let outer = self.atom.replace(expr);
        let inner = self.terms(expr.terms(), in_atom)?;
        self.atom = outer;
        let depth = inner
            + match &expr.kind {
                ExprKind::Order(..) => {
                    self.note(expr.span, "an order");
                    0
                }
                ExprKind::Is(..) | ExprKind::Has(..) => {
                    self.note(expr.span, if expr.terms().is_empty() { "`has`" } else { "`is`" });
                    0
                }
                ExprKind::Test(_, predicate, right) => {
                    self.note(expr.span, predicate.name);
                    literals::of_predicate(predicate, right).map(|()| 0)?
                }
                ExprKind::Path { over, .. } => {
                    self.note(expr.span, "a path");
                    over.iter().try_fold(0, |most, (name, leading)| {
                        self.step(name, leading.len()).map(|it| it.max(most))
                    })?
                }
                ExprKind::Atom { name, columns, terms } => self.atom(name, columns, terms.len())?,
                ExprKind::Distance { over, .. } => {
                    over.iter().try_fold(0, |most, name| self.link(name).map(|d| d.max(most)))?
                }
                ExprKind::Distinct(terms)
                    if !(2..=2 * limits::VARIABLES).contains(&terms.len()) =>
                {
                    let message =
                        format!("`distinct` takes from 2 to {} elements", 2 * limits::VARIABLES);
                    return Err(
                        Diagnostic::new(expr.span, message).help("as in `distinct(x, y, z)`")
                    );
                }
                ExprKind::Quantified { variables, body, .. } => {
                    1 + self.binding(variables, true, &mut |walk| walk.formula(body))?
                }
                _ => expr.operands().iter().try_fold(0, |most, operand| {
                    Ok(most.max(self.formula(operand)? + usize::from(nests(expr, operand))))
                })?,
            };
        if depth > limits::NESTING { Err(limits::too_deep(expr.span)) } else { Ok(depth) }
    }

    /// Gives the depth of the deepest.
    fn terms(
        &mut self,
        terms: impl IntoIterator<Item = &'a Term>,
        in_atom: bool,
    ) -> Checked<usize> {
        terms.into_iter().try_fold(0, |most, term| Ok(most.max(self.term(term, in_atom)?)))
    }

    fn term(&mut self, term: &'a Term, in_atom: bool) -> Checked<usize> {
        if !term.is_plain() {
            self.note(
                term.span(),
                if let Term::Aggregate(_) = term { "an aggregate" } else { "a value" },
            );
        }
        let name = match term {
            Term::Variable(name) | Term::Cell(name, _) => name,
            Term::Apply(_, arguments, _) => return self.terms(arguments, false),
            Term::Aggregate(it) => {
                let inside = &mut |walk: &mut Self| {
                    Ok(1 + walk.terms(&it.term, false)?.max(walk.formula(&it.body)?))
                };
                return self.binding(&it.variables, true, inside);
            }
            Term::Blank(span) if !in_atom => {
                return Err(Diagnostic::new(
                    *span,
                    "`_` can only stand for a position of a relation",
                )
                .help("use a variable, and bind it with `exists`"));
            }
            _ => return Ok(0),
        };
        if let Some((_, used)) = self.scope.iter_mut().rev().find(|(v, _)| v.text == name.text) {
            *used = true;
            return Ok(0);
        }
        let Some(free) = &mut self.free else {
            let scope = Vec::from_iter(self.scope.iter().map(|it| it.0));
            return Err(unbound::mistake(term, name, self.atom, &scope));
        };
        if free.iter().all(|other| other.text != name.text) {
            free.push(name.clone());
            // Beside a row, this is seldom meant as a variable.
            let row = self.scope.iter().rfind(|it| it.0.table.is_some());
            let is_compared = self.atom.is_some_and(|it| !matches!(it.kind, ExprKind::Atom { .. }));
            let help = unbound::sql_value(name, self.atom).filter(|_| row.is_some() && is_compared);
            let message =
                format!("`{}` is a variable here, which ranges over every element", name.text);
            self.warnings.extend(help.map(|help| Diagnostic::new(name.span, message).help(help)));
        }
        self.count(name).map(|()| 0)
    }

    fn atom(&mut self, name: &Name, columns: &[Name], arity: usize) -> Checked<usize> {
        let (text, definition) = (&name.text, self.known.definition(name)?);
        self.beyond = self.beyond.or(self.known.valued.get(&(true, text.clone())).copied());
        let mut seen = std::collections::HashSet::new();
        if let Some(again) = columns.iter().find(|column| !seen.insert(&column.text)) {
            return Err(twice(again, "given twice"));
        }
        let (wanted, whence) = match (definition, columns.first()) {
            (Some(_), Some(column)) => {
                return Err(Diagnostic::new(
                    column.span,
                    format!("`{text}` is a definition, and has no named columns"),
                )
                .help("give its arguments by position"));
            }
            (Some(definition), None) => (definition.arity, "in its definition"),
            (None, Some(_)) => return Ok(0),
            (None, None) => (*self.known.arities.entry(text.clone()).or_insert(arity), "earlier"),
        };
        if arity != wanted {
            let message = format!("`{text}` has arity {arity} here, but arity {wanted} {whence}");
            return Err(Diagnostic::new(name.span, message)
                .help("write `_` for a position that does not matter"));
        }
        Ok(definition.map_or(0, |definition| definition.depth + 1))
    }

    /// A relation or a definition that a path runs along.
    fn step(&mut self, name: &Name, leading: usize) -> Checked<usize> {
        match self.known.definition(name)? {
            Some(Definition { arity, .. }) if arity != leading + 2 => {
                let message = format!(
                    "a step has two ends, but `{}` has {} parameters left",
                    name.text,
                    arity.saturating_sub(leading)
                );
                Err(Diagnostic::new(name.span, message)
                    .help("fix the leading ones, as in `connected[fan(v)](a,b)`"))
            }
            _ => self.atom(name, &[], leading + 2).map(|depth| depth + 1),
        }
    }

    fn link(&self, name: &Name) -> Checked<usize> {
        match self.known.definition(name)? {
            Some(definition) if !definition.is_relation => {
                Err(Diagnostic::new(name.span, format!("a distance cannot run over `{}`", name.text))
                    .help("its body must be atoms joined by `|`, each of which uses every parameter and has `_` only for a position that can be ignored"))
            }
            definition => Ok(definition.map_or(0, |definition| definition.depth + 1)),
        }
    }
}

/// Whether the operand is a level deeper. Under `&` and `|`, only parentheses make it so.
fn nests(outer: &Expr, operand: &Expr) -> bool {
    match outer.kind {
        ExprKind::And(_) => matches!(operand.kind, ExprKind::And(_) | ExprKind::Or(_)),
        ExprKind::Or(_) => matches!(operand.kind, ExprKind::Or(_)),
        _ => true,
    }
}
