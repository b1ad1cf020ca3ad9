//! Turns checked syntax into formulas, bottom-up through the normalising constructors.
//!
//! A definition is normalised once for each pattern of arguments, and then only renamed. Its parts
//! with at most one free variable are stages by then, so they are never copied.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use fo_check_plan::{Cell, Constant, Link, Mentioned, View};

use super::Store;
use super::choices::Choice;
use super::origins::Origins;
use super::relations::Tuples;
use super::values::{Origin, Uses};
use crate::check::Rules;
use crate::diagnostic::{Checked, Span};
use crate::limits;
use crate::logic::{self, Formula, Metric, Node, Var, metric};
use crate::rewrites;
use crate::syntax::{Binder, Bound, Comparison, Expr, ExprKind, Item, Name, Quantifier};

/// A Boolean combination of stages that is larger than this is shared as a stage itself.
const SHARED_SIZE: usize = 32;

/// What a term stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Variable(Var),
    Constant(Constant),
    Blank,
    /// A whole number. It names an element too, and meets a cell by value.
    Whole(String),
    /// Any other term.
    Term(logic::Term, Origin),
    /// An `if` or a `coalesce`.
    Choice(Rc<Choice>),
}

/// A value, with the place of the term that gave it.
pub type Placed = (Value, Span);

/// The values of the names in scope, innermost last.
pub type Scope<'a> = Vec<(&'a str, Value)>;

/// A definition's name and its arguments, with variables numbered from 0, and whether repeated
/// definitions are relations in it.
type Call<'a> = (&'a str, Vec<Value>, bool);

pub struct Expander<'a> {
    pub rules: &'a Rules,
    pub text: &'a str,
    pub store: Store,
    /// Whether the present rule is about rows, values or paths, and what it has used so far.
    pub is_valued: bool,
    pub uses: Uses,
    pub origins: Origins<'a>,
    /// Each call's body, and the variables that stand for the call's numbers in it.
    expanded: HashMap<Call<'a>, (Formula, Vec<Var>)>,
    /// The [repeated](super::repeated) definitions, while they become relations.
    pub repeated: Option<HashSet<&'a str>>,
    /// Whether one has.
    pub has_related: bool,
}

impl<'a> Expander<'a> {
    pub fn new(rules: &'a Rules, text: &'a str) -> Self {
        let (store, is_valued, uses, origins, expanded) = Default::default();
        Self {
            rules,
            text,
            store,
            is_valued,
            uses,
            origins,
            expanded,
            repeated: None,
            has_related: false,
        }
    }

    /// Forgets the calls in which definitions were relations, so that the next rule meets them anew.
    pub fn stop_relating(&mut self) {
        self.repeated = None;
        self.expanded.retain(|call, _| !call.2);
    }

    /// Adds a new variable for each name to the scope. The `bodies` are where it is used.
    pub fn bind(
        &mut self,
        names: impl IntoIterator<Item = &'a Binder>,
        bodies: &[&'a Expr],
        scope: &mut Scope<'a>,
    ) -> Vec<Var> {
        let bind = |name: &'a Binder| {
            let variable = self.variable_for(name);
            if self.is_valued && !variable.is_row() {
                self.origins.note(self.rules, variable, &name.text, bodies);
            }
            scope.push((&name.text, Value::Variable(variable)));
            variable
        };
        names.into_iter().map(bind).collect()
    }

    pub fn formula(&mut self, expr: &'a Expr, scope: &mut Scope<'a>) -> Checked<Formula> {
        let mut formula = self.unchecked(expr, scope)?;
        self.store.size += formula.size();
        if formula.free().len() <= 1 && formula.size() > SHARED_SIZE {
            formula = self.store.stage(&formula);
        }
        self.within_limits(&formula, expr).map(|()| formula)
    }

    /// Fails if the formula that was made of `expr`, or all that was made so far, is past a limit.
    pub fn within_limits(&self, formula: &Formula, expr: &Expr) -> Checked<()> {
        // Merging the quantifiers of definitions can nest them deeper than the text does.
        let merged = matches!(expr.kind, ExprKind::Quantified { .. });
        let refusal = if formula.size() > limits::FORMULA_SIZE {
            limits::too_large
        } else if self.store.size > limits::TEXT_SIZE {
            limits::text_too_large
        } else if self.store.variables > limits::VARIABLES
            || merged && formula.rank() + formula.free().len() > limits::VARIABLES
        {
            limits::too_many_variables
        } else if merged && self.store.depth(formula) > limits::NESTING {
            limits::too_deep
        } else {
            return Ok(());
        };
        Err(refusal(expr.span))
    }

    fn unchecked(&mut self, expr: &'a Expr, scope: &mut Scope<'a>) -> Checked<Formula> {
        if let ExprKind::Quantified { quantifier, variables, body } = &expr.kind {
            return self.quantified(*quantifier, variables, body, scope);
        }
        let operands = expr.operands().iter().map(|operand| self.formula(operand, scope));
        let operands = operands.collect::<Checked<Vec<_>>>()?;
        let values =
            expr.terms().into_iter().map(|term| Ok((self.value(term, scope)?, term.span())));
        let values: Vec<Placed> = values.collect::<Checked<_>>()?;
        Ok(match &expr.kind {
            ExprKind::Atom { name, columns, .. } => self.apply(name, columns, values)?,
            ExprKind::Equal(..) => self.same(&values[0], &values[1])?,
            ExprKind::Distinct(_) => {
                let pairs = (0..values.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
                let unequal = pairs.map(|(i, j)| Ok(self.same(&values[i], &values[j])?.negated()));
                Formula::and(unequal.collect::<Checked<Vec<_>>>()?)
            }
            ExprKind::Among(_, holds) => self.among(&values[0], &values[1..], *holds)?,
            ExprKind::Is(_, quality) => self.is(&values[0], *quality)?,
            ExprKind::Has(table, column) => self.has(table, column),
            ExprKind::Order(_, comparison, _) => self.order(&values[0], *comparison, &values[1])?,
            ExprKind::Test(_, predicate, _) => {
                let spelt = format!("`{}`", predicate.spelling);
                let [left, right] = [0, 1].map(|side| self.as_text(&values[side], &spelt));
                Formula::test(logic::Test::Predicate(left?, predicate.spelling, right?))
            }
            ExprKind::Path { directed, over, .. } => self.path(*directed, over, values)?,
            ExprKind::Distance { over, bound, .. } => {
                let metric = self.metric(over)?;
                let mut less = Vec::new();
                for number in wanted(*bound) {
                    let within = &mut |it: &mut Self, ends: Vec<Value>| {
                        Ok(number.checked_sub(1).map_or(Formula::truth(false), |radius| {
                            it.within(&metric, &ends[0], &ends[1], radius)
                        }))
                    };
                    less.push(self.of_elements(values.clone(), within)?);
                }
                compare(*bound, |_| less.remove(0))
            }
            ExprKind::Not(_) => operands[0].negated(),
            ExprKind::And(_) => Formula::and(operands),
            ExprKind::Or(_) if self.store.is_on(rewrites::UNIONS) => {
                Formula::or(operands).with_unions()
            }
            ExprKind::Or(_) => Formula::or(operands),
            ExprKind::Implies(_) => Formula::or([operands[0].negated(), operands[1].clone()]),
            ExprKind::Iff(_) => {
                let implies = |a: &Formula, b: &Formula| Formula::or([a.negated(), b.clone()]);
                Formula::and([
                    implies(&operands[0], &operands[1]),
                    implies(&operands[1], &operands[0]),
                ])
            }
            kind => Formula::truth(matches!(kind, ExprKind::Truth(true))),
        })
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        names: &'a [Binder],
        mut body: &'a Expr,
        scope: &mut Scope<'a>,
    ) -> Checked<Formula> {
        let outer = scope.len();
        let (mut variables, mut bounds) = (Vec::new(), Vec::new());
        variables.extend(self.bind_with_values(names, body, scope, &mut bounds)?);
        while let ExprKind::Quantified { quantifier: next, variables: names, body: inner } =
            &body.kind
            && *next == quantifier
            && !matches!(quantifier, Quantifier::Counting(_))
        {
            variables.extend(self.bind_with_values(names, inner, scope, &mut bounds)?);
            body = inner;
        }
        bounds.push(self.formula(body, scope)?.with_sign(quantifier != Quantifier::Forall));
        let body = if let [only] = &bounds[..] { only.clone() } else { Formula::and(bounds) };
        scope.truncate(outer);
        Ok(match quantifier {
            Quantifier::Exists => self.store.exists(&variables, &body),
            Quantifier::Forall => self.store.exists(&variables, &body).negated(),
            Quantifier::Counting(bound) => {
                compare(bound, |less| self.store.at_least(less, variables[0], &body).negated())
            }
        })
    }

    /// A relation or a definition, applied to arguments.
    pub fn apply(
        &mut self,
        name: &Name,
        columns: &[Name],
        values: Vec<Placed>,
    ) -> Checked<Formula> {
        let Some(definition) = self.rules.definitions.get(&name.text) else {
            let before = self.uses.mentioned.len();
            let atom =
                self.of_elements(values, &mut |it, values| Ok(it.atom(name, columns, values)));
            // A relation holds only of its own elements, so the cells that are looked up in it need be none.
            self.uses
                .mentioned
                .extract_if(before.., |it| matches!(it.0, Mentioned::Atom(_)))
                .for_each(drop);
            return atom;
        };
        let plain: Option<Vec<Value>> = values.iter().map(|it| it.0.plain()).collect();
        match plain.filter(|_| self.rules.beyond(definition).is_none()) {
            Some(values) if self.may_relate(&name.text, &values) => {
                let head = self.bind(&definition.parameters, &[], &mut Scope::new());
                let body =
                    self.call(definition, head.iter().copied().map(Value::Variable).collect())?;
                let atom = self.as_relation(&name.text, Tuples { head, body }, &values);
                atom.map_or_else(|| self.call(definition, values), Ok)
            }
            Some(values) => self.call(definition, values),
            None => self.put_in(definition, values),
        }
    }

    fn atom(&self, relation: &Name, columns: &[Name], values: Vec<Value>) -> Formula {
        let mut variables = indexmap::IndexSet::new();
        let cell = |value: Value| match value {
            Value::Variable(variable) => Cell::Column(variables.insert_full(variable).0),
            Value::Constant(constant) => Cell::Is(constant),
            _ => Cell::Ignored,
        };
        let (names, cells) = (
            columns.iter().map(|c| c.text.clone()).collect(),
            values.into_iter().map(cell).collect(),
        );
        let patterns = vec![self.rules.optional.pattern(&relation.text, names, cells)];
        Formula::atom(
            &Rc::new(View { arity: variables.len(), patterns }),
            variables.into_iter().collect(),
        )
    }

    /// A definition applied to arguments. `_` is handed on if it can be, or asks for some value.
    fn call(&mut self, definition: &'a Item, values: Vec<Value>) -> Checked<Formula> {
        let (mut actual, mut blanks) = (indexmap::IndexSet::new(), Vec::new());
        let name = definition.name.text.as_str();
        let numbered = |(position, value): (usize, Value)| {
            let variable = match value {
                Value::Variable(variable) => variable,
                Value::Blank if self.rules.blanks.allows(name, position) => return value,
                Value::Blank => {
                    blanks.push(self.store.variable("some"));
                    blanks[blanks.len() - 1]
                }
                _ => return value,
            };
            Value::Variable(Var(actual.insert_full(variable).0 as u32, None))
        };
        let numbered = Vec::from_iter(values.into_iter().enumerate().map(numbered));
        let key = (name, numbered, self.repeated.is_some());
        if !self.expanded.contains_key(&key) {
            let (mut formal, mut scope) = (Vec::new(), Scope::new());
            for (name, value) in definition.parameters.iter().zip(&key.1) {
                let mut value = value.clone();
                if let Value::Variable(Var(number, _)) = value {
                    if number as usize == formal.len() {
                        formal.push(self.store.variable(&name.text));
                    }
                    value = Value::Variable(formal[number as usize]);
                }
                scope.push((&name.text, value));
            }
            let body = self.formula(&definition.body, &mut scope)?;
            self.expanded.insert(key.clone(), (body, formal));
        }
        let (body, formal) = &self.expanded[&key];
        self.store.size += body.size();
        let body = self.store.refreshed(body, &Vec::from_iter(formal.iter().copied().zip(actual)));
        Ok(self.store.exists(&blanks, &body))
    }

    fn metric(&mut self, over: &'a [Name]) -> Checked<Metric> {
        let mut links = Vec::from_iter(over.is_empty().then_some(Link::All));
        for name in over {
            let Some(definition) = self.rules.definitions.get(&name.text) else {
                let is_optional = self.rules.optional.has(&name.text);
                links.push(if is_optional { Link::Optional } else { Link::Relation }(
                    name.text.clone(),
                ));
                continue;
            };
            let variables = self.bind(&definition.parameters, &[], &mut Scope::new());
            let body =
                self.call(definition, variables.into_iter().map(Value::Variable).collect())?;
            links.extend(body.disjuncts().iter().filter_map(|atom| match atom.node() {
                Node::Atom(view, _) => Some(Link::View((**view).clone())),
                _ => None,
            }));
        }
        Ok(metric(links))
    }

    pub fn equal(&mut self, a: &Value, b: &Value) -> Formula {
        match [a, b] {
            [Value::Constant(Constant::Named(_)), Value::Constant(Constant::Named(_))] => {
                self.same_constant(a, b)
            }
            _ => self.within(&Metric::default(), a, b, 0),
        }
    }

    fn within(&mut self, metric: &Metric, a: &Value, b: &Value, radius: u32) -> Formula {
        let formula = self.of_variables([a, b], |[a, b]| Formula::within(metric, a, b, radius));
        // A name that the data lacks is still at distance 0 from itself.
        Formula::or([self.same_constant(a, b), formula])
    }

    /// That two values are written alike, or are constants with one text once the parameters are set.
    pub(super) fn same_constant(&self, a: &Value, b: &Value) -> Formula {
        match [a, b] {
            [Value::Constant(Constant::Named(x)), Value::Constant(Constant::Named(y))]
                if x != y && a.parameter().or(b.parameter()).is_some() =>
            {
                Formula::same_text([x, y])
            }
            _ => Formula::truth(a == b),
        }
    }

    /// What `make` says of two elements, either of which may be given by a constant.
    pub fn of_variables(
        &mut self,
        values: [&Value; 2],
        make: impl FnOnce([Var; 2]) -> Formula,
    ) -> Formula {
        let ends = values.map(|end| match *end {
            Value::Variable(variable) => variable,
            _ => self.store.variable("named"),
        });
        let mut formula = make(ends);
        for (end, variable) in values.into_iter().zip(ends) {
            if let Value::Constant(constant) = end {
                let named = Formula::constant(variable, constant.clone());
                formula = self.store.exists(&[variable], &Formula::and([named, formula]));
            }
        }
        formula
    }
}

/// The numbers that [`compare`] asks about, in order.
fn wanted(bound: Bound) -> Vec<u32> {
    let mut numbers = Vec::new();
    compare(bound, |number| {
        numbers.push(number);
        Formula::truth(true)
    });
    numbers
}

/// `quantity op number`, given the formula for `quantity < n`.
fn compare(bound: Bound, mut less: impl FnMut(u32) -> Formula) -> Formula {
    let n = bound.number;
    match bound.comparison {
        Comparison::Less => less(n),
        Comparison::AtMost => less(n + 1),
        Comparison::AtLeast => less(n).negated(),
        Comparison::Greater => less(n + 1).negated(),
        Comparison::Equal => Formula::and([less(n).negated(), less(n + 1)]),
        Comparison::Unequal => Formula::or([less(n), less(n + 1).negated()]),
    }
}
