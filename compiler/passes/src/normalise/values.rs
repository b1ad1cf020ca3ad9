//! Turns terms and paths into formulas, and finds the mistakes that depend on what a
//! definition's arguments are.
//!
//! A cell that stands for an element becomes a variable of its own: `R(a.x)` is
//! `exists e. a.x = e & R(e)`. So all that is said of `e` alone is a stage like any other.

use std::rc::Rc;

use fo_check_plan::{Constant, Mentioned, Pattern, parameters};

use super::Derived;
use super::expand::{Expander, Placed, Scope, Value};
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::limits;
use crate::logic::{Formula, Order, Term, Test, Var};
use crate::syntax::{self, Binder, Function, Item, Name};

/// Where a term comes from, which is what `=` goes by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A cell, an item of a list, or a part of a text. It has a text, and the value which that spells.
    Cell,
    /// `text`, `lower` and the like.
    Text,
    /// A value of a range. It is computed, but has a text too.
    Step,
    /// A number or a date.
    Computed,
    /// The least or the greatest of some values, and whether those are made texts.
    Extreme(bool),
}

/// What a rule uses of tables.
#[derive(Default)]
pub struct Uses {
    pub mentioned: Vec<(Mentioned, Span)>,
    pub cells: Vec<(Var, String)>,
    pub rows: Vec<Var>,
    /// The aggregates that are inside no other.
    pub cited: Vec<(String, Term)>,
    pub forms: Vec<&'static str>,
}

impl Value {
    /// The same as the argument of a relation, if it is an element or `_`.
    pub fn plain(&self) -> Option<Self> {
        match self {
            Self::Whole(digits) => Some(Self::Constant(Constant::named(digits))),
            Self::Variable(variable) if variable.is_row() => None,
            Self::Term(..) | Self::Choice(_) => None,
            _ => Some(self.clone()),
        }
    }

    /// The name of the parameter that it is.
    pub(super) fn parameter(&self) -> Option<&str> {
        let Self::Constant(Constant::Named(text)) = self else { return None };
        parameters::name(text)
    }

    pub(super) fn row(&self) -> Option<Var> {
        if let Self::Variable(variable) = *self {
            Some(variable).filter(|it| it.is_row())
        } else {
            None
        }
    }

    pub(super) fn origin(&self) -> Option<Origin> {
        if let Self::Term(_, origin) = self { Some(*origin) } else { None }
    }
}

impl<'a> Expander<'a> {
    pub fn variable_for(&mut self, binder: &Binder) -> Var {
        let Some(table) = &binder.table else { return self.store.variable(&binder.text) };
        let variable = self.store.row_of(&binder.text, &table.text);
        self.uses.mentioned.push((
            Mentioned::Rows(table.text.clone(), self.rules.optional.has(&table.text)),
            table.span,
        ));
        self.uses.rows.push(variable);
        variable
    }

    pub fn value(&mut self, term: &'a syntax::Term, scope: &mut Scope<'a>) -> Checked<Value> {
        let bound = |name: &Name| {
            let binding = scope.iter().rev().find(|entry| entry.0 == name.text);
            binding.expect("the check found every variable bound").1.clone()
        };
        let (made, origin) = match term {
            syntax::Term::Variable(name) => return Ok(bound(name)),
            syntax::Term::Constant(name) => {
                return Ok(Value::Constant(Constant::named(&name.text)));
            }
            syntax::Term::Parameter(name) => {
                return Ok(Value::Constant(Constant::Named(parameters::constant(&name.text))));
            }
            syntax::Term::Whole(name) => return Ok(Value::Whole(name.text.clone())),
            syntax::Term::Blank(_) => return Ok(Value::Blank),
            syntax::Term::Decimal(name) => {
                (Term::Literal(name.text.as_str().into()), Origin::Computed)
            }
            syntax::Term::Cell(row, column) => {
                if let Some(member) = self.member(&bound(row), column) {
                    return Ok(Value::Term(member, Origin::Cell));
                }
                let row = bound(row).row().ok_or_else(|| {
                    Diagnostic::new(
                        row.span,
                        format!("`{}` is no row, so it has no cells", row.text),
                    )
                    .help(format!("bind it over a table, as in `exists {} in orders.`", row.text))
                })?;
                self.uses.cells.push((row, column.text.clone()));
                self.uses
                    .mentioned
                    .push((Mentioned::Texts(self.column(row, &column.text)), column.span));
                (Term::Cell(row, column.text.as_str().into()), Origin::Cell)
            }
            syntax::Term::Apply(
                function @ (Function::If | Function::Coalesce),
                arguments,
                span,
            ) => {
                return self.choice(*function, arguments, *span, scope);
            }
            syntax::Term::Apply(function, arguments, _) => {
                let arguments = self.values(arguments, scope)?;
                self.function(*function, &arguments)?
            }
            syntax::Term::Aggregate(aggregate) => self.aggregate(aggregate, scope)?,
        };
        self.within_term_limits(&made, term.span()).map(|()| Value::Term(made, origin))
    }

    /// Counts a term that has been made, and fails if it is too large.
    pub(super) fn within_term_limits(&mut self, term: &Term, span: Span) -> Checked<()> {
        self.store.size += term.size();
        match (term.size() > limits::FORMULA_SIZE, term.depth() > limits::NESTING) {
            (true, _) => Err(limits::too_large(span)),
            (_, true) => Err(limits::too_deep(span)),
            _ if self.store.size > limits::TEXT_SIZE => Err(limits::text_too_large(span)),
            _ => Ok(()),
        }
    }

    pub fn values(
        &mut self,
        terms: &'a [syntax::Term],
        scope: &mut Scope<'a>,
    ) -> Checked<Vec<Placed>> {
        terms.iter().map(|it| Ok((self.value(it, scope)?, it.span()))).collect()
    }

    pub(super) fn column(&self, row: Var, name: &str) -> Pattern {
        self.rules.optional.column(self.store.table(row), name)
    }

    /// A part of the text, on one line and not too long.
    pub(super) fn spelling(&self, span: Span) -> String {
        let words = self.text[span.range()].split_whitespace().take(60);
        fo_check_text::printable(&Vec::from_iter(words).join(" ")).into_owned()
    }

    /// The term whose text or value is meant.
    pub(super) fn term(&self, (value, span): &Placed) -> Checked<Term> {
        match value {
            Value::Term(term, _) => Ok(term.clone()),
            Value::Choice(choice) => choice.term(|way| self.term(way)),
            Value::Whole(text) | Value::Constant(Constant::Named(text)) => Ok(Term::Literal(text.as_str().into())),
            &Value::Variable(variable) if !variable.is_row() => Ok(Term::Element(variable, Rc::default())),
            Value::Variable(row) => Err(Diagnostic::new(*span, format!("this is a row of `{}`, which has no value of its own", self.store.table(*row)))
                .help("name one of its cells, as in `a.price`; a row is compared only with a row of its table")),
            _ => Err(Diagnostic::new(*span, "`_` has no value")),
        }
    }

    pub(super) fn as_value(&mut self, value: &Placed) -> Checked<Term> {
        if let Value::Choice(choice) = &value.0 {
            return choice.term(|way| self.as_value(way));
        }
        let (term, columns) = match self.term(value)? {
            Term::Element(variable, _) => {
                (Term::Element(variable, self.origins.of(variable)), self.origins.of(variable))
            }
            Term::Cell(row, name) => {
                (Term::Cell(row, Rc::clone(&name)), [self.column(row, &name)].into())
            }
            term => return Ok(term),
        };
        self.uses
            .mentioned
            .extend(columns.iter().map(|column| (Mentioned::Values(column.clone()), value.1)));
        Ok(term)
    }

    /// The same for something, called `user`, that reads a text.
    pub fn as_text(&self, value: &Placed, user: &str) -> Checked<Term> {
        if let Value::Choice(choice) = &value.0 {
            return choice.term(|way| self.as_text(way, user));
        } else if value.0.origin() == Some(Origin::Computed) {
            return Err(Diagnostic::new(
                value.1,
                format!("{user} reads a text, but this is a computed value"),
            )
            .help("give it a cell, an element or a text in quotes"));
        }
        self.term(value)
    }

    /// What `make` says of some elements, any of which may be given by a cell.
    pub fn of_elements(
        &mut self,
        values: Vec<Placed>,
        make: &mut dyn FnMut(&mut Self, Vec<Value>) -> Checked<Formula>,
    ) -> Checked<Formula> {
        let (mut variables, mut conjuncts, mut elements) = (Vec::new(), Vec::new(), Vec::new());
        for (value, span) in values {
            elements.push(match (value.plain(), value) {
                (Some(plain), _) => plain,
                (_, Value::Term(Term::Cell(row, column), _)) => {
                    let element = self.store.variable(&fo_check_text::identifier(&column));
                    conjuncts.push(self.names(row, &column, element, span));
                    variables.push(element);
                    Value::Variable(element)
                }
                (_, other @ (Value::Choice(_) | Value::Term(_, Origin::Cell | Origin::Text | Origin::Step))) => {
                    let (element, text) = (self.store.variable("named"), self.as_text(&(other, span), "an atom")?);
                    conjuncts.push(Formula::test(Test::SameText(Term::Element(element, Rc::default()), text)));
                    variables.push(element);
                    Value::Variable(element)
                }
                (_, other) => {
                    let what = if other.row().is_some() { "a row" } else { "a computed value" };
                    return Err(Diagnostic::new(span, format!("this is {what}, but only an element can stand here"))
                        .help("give a variable, a cell such as `a.id`, a whole number, or a name in quotes"));
                }
            });
        }
        conjuncts.push(make(self, elements)?);
        Ok(self.store.exists(&variables, &Formula::and(conjuncts)))
    }

    /// A definition's body with these arguments put in.
    pub fn put_in(&mut self, definition: &'a Item, values: Vec<Placed>) -> Checked<Formula> {
        let (mut scope, mut blanks) = (Scope::new(), Vec::new());
        for (position, (parameter, (mut value, span))) in
            definition.parameters.iter().zip(values).enumerate()
        {
            if value == Value::Blank && !self.rules.blanks.allows(&definition.name.text, position) {
                blanks.extend(self.bind([parameter], &[&definition.body], &mut Scope::new()));
                value = Value::Variable(blanks[blanks.len() - 1]);
            }
            if let Some(table) = parameter
                .table
                .as_ref()
                .filter(|table| value.row().is_none_or(|it| self.store.table(it) != table.text))
            {
                let (name, table) = (&definition.name.text, &table.text);
                return Err(Diagnostic::new(
                    span,
                    format!("`{name}` takes a row of `{table}` here"),
                )
                .help(format!("bind the variable with `in {table}`")));
            }
            scope.push((&parameter.text, value));
        }
        let body = self.formula(&definition.body, &mut scope)?;
        Ok(self.store.exists(&blanks, &body))
    }

    /// `values` has the leading arguments of each step, and then the two ends.
    pub fn path(
        &mut self,
        directed: bool,
        over: &'a [(Name, Vec<syntax::Term>)],
        mut values: Vec<Placed>,
    ) -> Checked<Formula> {
        let (variables, mut steps) =
            (["from", "to"].map(|name| self.store.variable(name)), Vec::new());
        for (name, leading) in over {
            if let Some(definition) = self.rules.definitions.get(&name.text) {
                let ends = variables.iter().zip(&definition.parameters[leading.len()..]);
                ends.for_each(|(&end, name)| {
                    self.origins.note(self.rules, end, &name.text, &[&definition.body])
                });
            }
            let arguments = values
                .drain(..leading.len())
                .chain(variables.map(|end| (Value::Variable(end), name.span)));
            let arguments = arguments.collect();
            steps.push(self.apply(name, &[], arguments)?);
        }
        let text = Vec::from_iter(over.iter().map(|(name, leading)| match leading.last() {
            Some(last) => self.spelling(name.span.to(last.span())) + ")",
            None => self.spelling(name.span),
        }));
        let derived = Derived {
            reducer: None,
            is_part: false,
            term: None,
            variables: variables.into(),
            body: Formula::or(steps),
        };
        let (steps, arguments) = self.store.derive(derived, &text.join(", "));
        self.of_elements(values, &mut |it, ends| {
            let empty = Value::Constant(Constant::named(""));
            let is_same = match &ends[..] {
                _ if directed => Formula::truth(false),
                [a @ Value::Constant(_), b @ Value::Constant(_)] => {
                    Formula::and([it.same_constant(a, b), it.same_constant(a, &empty).negated()])
                }
                _ => Formula::truth(ends[0] == ends[1]),
            };
            if is_same.is(true) {
                return Ok(is_same);
            }
            let is_joined = it.of_variables([&ends[0], &ends[1]], |ends| {
                let [a, b] = ends.map(|end| Term::Component(steps, arguments.clone(), end));
                if directed {
                    Formula::test(Test::Reach(steps, arguments.clone(), ends))
                } else {
                    Formula::compare(a, Order::Equal, b)
                }
            });
            Ok(Formula::or([is_same, is_joined]))
        })
    }
}
