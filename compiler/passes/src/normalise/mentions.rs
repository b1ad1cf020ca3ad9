//! What a rule's text asks of the data. It is read from the syntax, so that a misspelt relation is
//! an error even in a part that normalising drops.

use std::collections::{HashMap, HashSet};

use fo_check_plan::{Cell, Mention, Mentioned, parameters};

use super::expand::Expander;
use super::origins::column_of;
use crate::check::{Parameters, Rules};
use crate::diagnostic::Span;
use crate::source::Source;
use crate::syntax::{Expr, ExprKind, Function, Item, Name, Term, ranges};

/// A walk over a rule and its definitions.
struct Walk<'a> {
    rules: &'a Rules,
    /// If so, what is compared with a constant may be a cell, and only expanding it has told.
    is_valued: bool,
    found: indexmap::IndexMap<Mentioned, Span>,
    entered: HashSet<&'a str>,
    /// The parameters that are read, each with its first place.
    read: HashMap<&'a str, Span>,
    waiting: Vec<&'a Expr>,
}

impl Expander<'_> {
    /// The first mention of each atom's shape, relation, element and column, in the rule or its
    /// definitions. The rule has just been expanded.
    pub fn mentions(
        &mut self,
        rule: &Item,
        parameters: &Parameters,
        source: &Source,
    ) -> Vec<Mention> {
        let (found, entered, read) = Default::default();
        let mut walk = Walk {
            rules: self.rules,
            is_valued: self.is_valued,
            found,
            entered,
            read,
            waiting: vec![&rule.body],
        };
        self.uses.mentioned.drain(..).for_each(|(what, span)| walk.note(what, span));
        while let Some(expr) = walk.waiting.pop() {
            self.store.size += 1 + expr.terms().len();
            walk.formula(expr);
        }
        for (name, value) in &self.rules.flags {
            walk.note(Mentioned::Flag(name.text.clone(), value.clone()), name.span);
        }
        for (name, (span, default)) in &parameters.0 {
            let read = walk.read.get(name.as_str()).copied();
            let what = Mentioned::Parameter(name.clone(), read.is_some(), default.clone());
            walk.note(what, read.unwrap_or(*span));
        }
        // What is wrong with a table or a column is told first.
        walk.found.sort_by_cached_key(|what, _| {
            matches!(what, Mentioned::Weighed(..) | Mentioned::Joined(_))
        });
        let placed = |(what, span): (Mentioned, Span)| {
            let (line, column) = source.position(span.start);
            Mention { line, column, what }
        };
        walk.found.into_iter().map(placed).collect()
    }
}

impl<'a> Walk<'a> {
    fn note(&mut self, what: Mentioned, span: Span) {
        let is_excused = matches!(&what, Mentioned::Element(text) | Mentioned::Matched(_, text) if self.rules.optional.has(text));
        if !is_excused {
            self.found.entry(what).or_insert(span);
        }
    }

    /// Whether the name is a definition's, whose body then waits its turn.
    fn enters(&mut self, name: &'a Name) -> bool {
        let definition = self.rules.definitions.get(&name.text);
        self.waiting
            .extend(definition.filter(|_| self.entered.insert(&name.text)).map(|it| &it.body));
        definition.is_some()
    }

    fn formula(&mut self, expr: &'a Expr) {
        let names_elements = match &expr.kind {
            ExprKind::Atom { name, columns, terms } => {
                !self.atom(name, columns, terms, 0) && !self.is_valued
            }
            ExprKind::Path { over, ends, .. } => {
                over.iter().for_each(|(name, leading)| _ = self.atom(name, &[], leading, 2));
                ends.iter().for_each(|end| self.element(end));
                false
            }
            ExprKind::Distance { over, .. } => {
                for name in over {
                    let is_optional = self.rules.optional.has(&name.text);
                    let relation =
                        if is_optional { Mentioned::OptionalRelation } else { Mentioned::Relation };
                    if !self.enters(name) {
                        self.note(relation(name.text.clone()), name.span);
                    }
                }
                true
            }
            ExprKind::Among(_, false) => false,
            _ => !self.is_valued,
        };
        expr.ranges().for_each(|it| self.inside(it));
        for term in expr.terms() {
            if names_elements {
                self.element(term);
            }
            self.inside(term);
        }
        self.waiting.extend(expr.operands().iter().rev());
    }

    /// An atom with so many further variables. Tells whether it is a relation's.
    fn atom(&mut self, name: &'a Name, columns: &[Name], terms: &[Term], further: usize) -> bool {
        if self.enters(name) {
            return false;
        }
        let cell =
            |term: &Term| if let Term::Blank(_) = term { Cell::Ignored } else { Cell::Filled };
        let cells = Vec::from_iter(terms.iter().map(cell).chain(vec![Cell::Filled; further]));
        let (arity, names) =
            (cells.len(), columns.iter().map(|column| column.text.clone()).collect());
        self.note(
            Mentioned::Atom(self.rules.optional.pattern(&name.text, names, cells)),
            name.span,
        );
        for (at, term) in terms.iter().enumerate() {
            if let Some(text) = constant(term) {
                let column = column_of(self.rules, name, columns, (at, arity));
                self.note(Mentioned::Matched(column, text), term.span());
            }
        }
        true
    }

    fn element(&mut self, term: &Term) {
        constant(term).into_iter().for_each(|it| self.note(Mentioned::Element(it), term.span()));
    }

    fn inside(&mut self, term: &'a Term) {
        match term {
            Term::Apply(Function::Now, _, span) => {
                self.note(Mentioned::Parameter(parameters::NOW.into(), true, None), *span);
            }
            Term::Apply(_, arguments, _) => arguments.iter().for_each(|it| self.inside(it)),
            Term::Parameter(name) => _ = self.read.entry(&name.text).or_insert(name.span),
            Term::Aggregate(aggregate) => {
                aggregate
                    .term
                    .iter()
                    .chain(ranges(&aggregate.variables))
                    .for_each(|it| self.inside(it));
                self.waiting.push(&aggregate.body);
            }
            _ => {}
        }
    }
}

/// The name of the element that a term is a constant for.
fn constant(term: &Term) -> Option<String> {
    match term {
        Term::Constant(name) | Term::Whole(name) => Some(name.text.clone()),
        Term::Parameter(name) => Some(parameters::constant(&name.text)),
        _ => None,
    }
}
