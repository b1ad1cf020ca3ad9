//! Walks one item with the variables in scope, and the definitions and relations met so far.

use std::collections::HashMap;

use fo_check_text::nearest;

use super::blanks::Blanks;
use super::{Beyond, literals, twice};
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
    scope: Vec<(Name, bool)>,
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

impl Walk<'_> {
    /// A variable over rows need not be used: `exists r in T. true` asks for a row.
    fn binding(
        &mut self,
        variables: &[Binder],
        must_use: bool,
        body: &mut dyn FnMut(&mut Self) -> Checked<usize>,
    ) -> Checked<usize> {
        let outer = self.scope.len();
        for variable in variables {
            if self.scope[outer..].iter().any(|(other, _)| other.text == variable.text) {
                return Err(twice(variable, "listed twice"));
            }
            self.scope.push((variable.name.clone(), !must_use || variable.table.is_some()));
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
        let depth = body(self)?;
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
    fn formula(&mut self, expr: &Expr) -> Checked<usize> {
        let in_atom = matches!(expr.kind, ExprKind::Atom { .. });
        let inner = self.terms(expr.terms(), in_atom)?;
        let depth = inner
            + match &expr.kind {
                ExprKind::Order(..) => {
                    self.note(expr.span, "an order");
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
    fn terms<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
        in_atom: bool,
    ) -> Checked<usize> {
        terms.into_iter().try_fold(0, |most, term| Ok(most.max(self.term(term, in_atom)?)))
    }

    fn term(&mut self, term: &Term, in_atom: bool) -> Checked<usize> {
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
        let Some(free) = &mut self.free else { return Err(self.unbound(name)) };
        if free.iter().all(|other| other.text != name.text) {
            free.push(name.clone());
        }
        self.count(name).map(|()| 0)
    }

    fn unbound(&self, name: &Name) -> Diagnostic {
        let text = &name.text;
        let mut help = format!(
            "bind it with `exists {text}.` or `forall {text}.`, or write \"{text}\" for the element of that name"
        );
        if let Some((near, distance)) =
            nearest(text, self.scope.iter().map(|(v, _)| v.text.as_str()))
            && 2 * distance <= text.chars().count()
        {
            help = format!("did you mean `{near}`?");
        }
        Diagnostic::new(name.span, format!("the variable `{text}` is not bound")).help(help)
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
