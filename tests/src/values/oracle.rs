//! The meaning of the whole language, by brute force over the syntax tree and the cells' texts. It
//! shares the parser with the compiler, and nothing else.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use fo_check_compiler::internal::syntax::{
    Binder, Comparison, Expr, ExprKind, Function, Item, Name, Quality, Quantifier, Term,
};
use num_bigint::BigInt;
use regex::Regex;

use super::tables::{Table, Tables};
use super::value::Value;
use crate::oracle::{Rules, satisfies};

/// What a term stands for. `=` goes by which of these its sides are.
#[derive(Clone, Debug)]
pub enum Thing<'a> {
    Row(&'a Table, usize),
    /// An element, or a text in quotes.
    Text(&'a str),
    Cell(&'a str),
    Whole(&'a str),
    /// A text that has been cut or joined.
    Piece(&'a str),
    Computed(Option<Value>),
}

impl<'a> Thing<'a> {
    fn text(&self) -> Option<&str> {
        match self {
            Self::Computed(Some(Value::Text(text))) => Some(text),
            _ => self.written(),
        }
    }

    /// The same, and a number or a date in plain form.
    fn plain(&self) -> Option<String> {
        if let Self::Computed(value) = self {
            value.as_ref()?.plain()
        } else {
            self.text().map(String::from)
        }
    }

    fn is_null(&self) -> bool {
        self.text().map_or(matches!(self, Self::Computed(None)), str::is_empty)
    }

    fn written(&self) -> Option<&'a str> {
        if let Self::Text(it) | Self::Cell(it) | Self::Whole(it) | Self::Piece(it) = self {
            Some(it)
        } else {
            None
        }
    }

    /// As answers name it.
    pub fn name(&self) -> String {
        match self {
            Self::Row(table, row) => format!("{}#{}", table.name, row + 1),
            _ => self.text().unwrap_or_default().into(),
        }
    }
}

pub type Scope<'a> = Vec<(&'a str, Thing<'a>)>;

/// Where one step leads from each element.
type Steps<'a> = HashMap<&'a str, Vec<&'a str>>;

pub struct Oracle<'a> {
    rules: &'a Rules,
    tables: &'a Tables,
    elements: Vec<&'a str>,
    values: RefCell<HashMap<&'a str, Option<Value>>>,
    /// Whether it took the value of an element `inf`. That depends on the columns in which the rule has it stand.
    pub is_unsure: std::cell::Cell<bool>,
    patterns: RefCell<HashMap<&'a str, Regex>>,
    steps: RefCell<HashMap<String, Rc<Steps<'a>>>>,
}

impl<'a> Oracle<'a> {
    pub fn new(rules: &'a Rules, tables: &'a Tables) -> Self {
        let (values, is_unsure, patterns, steps) = Default::default();
        Self { rules, tables, elements: tables.elements(), values, is_unsure, patterns, steps }
    }

    /// The answers in order: for a check, the empty one or none.
    pub fn answers(&self, rule: &'a Item) -> Vec<Vec<String>> {
        let mut found = Vec::new();
        self.any(&rule.parameters, &mut Scope::new(), &mut |scope| {
            if self.holds(&rule.body, scope) {
                found.push(scope.iter().map(|entry| entry.1.name()).collect());
            }
            false
        });
        found
    }

    /// All that a variable ranges over.
    pub fn range(&self, variable: &Binder) -> impl Iterator<Item = Thing<'a>> {
        let table = variable.table.as_ref().map(|name| self.tables.get(&name.text));
        let thing =
            move |at| table.map_or_else(|| Thing::Text(self.elements[at]), |it| Thing::Row(it, at));
        (0..table.map_or(self.elements.len(), |it| it.rows.len())).map(thing)
    }

    /// What a `split` or a `range` gives.
    fn generated(&self, values: &'a Term, scope: &mut Scope<'a>) -> Vec<Thing<'a>> {
        let Term::Apply(function, arguments, _) = values else { panic!("no function") };
        let [a, b] = [0, 1].map(|at| self.thing(&arguments[at], scope));
        if *function == Function::Range {
            let all = self.spelt(&a).zip(self.spelt(&b)).map(|(from, to)| from.range(&to));
            return all.into_iter().flatten().map(|it| Thing::Computed(Some(it))).collect();
        }
        let [text, separator] = [a, b].map(|it| it.plain().unwrap_or_default());
        let parts =
            if separator.is_empty() { vec![&*text] } else { text.split(&separator).collect() };
        parts
            .into_iter()
            .map(str::trim)
            .filter(|it| !it.is_empty())
            .map(|it| Thing::Cell(kept(it)))
            .collect()
    }

    /// Whether some values of the variables pass the test.
    fn any(
        &self,
        variables: &'a [Binder],
        scope: &mut Scope<'a>,
        test: &mut dyn FnMut(&mut Scope<'a>) -> bool,
    ) -> bool {
        let [first, rest @ ..] = variables else { return test(scope) };
        let mut things: Box<dyn Iterator<Item = Thing<'a>>> = match first.values.as_deref() {
            Some(values) => Box::new(self.generated(values, scope).into_iter()),
            None => Box::new(self.range(first)),
        };
        things.any(|thing| {
            scope.push((&first.text, thing));
            let found = self.any(rest, scope, test);
            scope.pop();
            found
        })
    }

    pub fn holds(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> bool {
        let is_blank = |term: &&Term| matches!(term, Term::Blank(_));
        let terms = expr.terms().into_iter().filter(|term| !is_blank(term));
        let things = Vec::from_iter(terms.map(|term| self.thing(term, scope)));
        match &expr.kind {
            ExprKind::Truth(value) => *value,
            ExprKind::Atom { name, columns, terms } => match self.rules.definition(&name.text) {
                Some(definition) => self.holds(&definition.body, &mut bound(definition, things)),
                None => {
                    let table = self.tables.get(&name.text);
                    let used = (0..terms.len()).filter(|&at| !is_blank(&&terms[at]));
                    let used = used
                        .map(|at| columns.get(at).map_or_else(|| table.columns[at], |it| &it.text));
                    let wanted = Vec::from_iter(
                        used.zip(things.iter().map(|it| it.plain().unwrap_or_default())),
                    );
                    let fits = |row| {
                        wanted.iter().all(|(at, it)| table.cell(row, at) == it && !it.is_empty())
                    };
                    (0..table.rows.len()).any(fits)
                }
            },
            ExprKind::Equal(..) => self.same(&things[0], &things[1]),
            ExprKind::Distinct(_) => {
                (0..things.len()).all(|j| (0..j).all(|i| !self.same(&things[i], &things[j])))
            }
            ExprKind::Among(_, holds) => {
                *holds == things[1..].iter().any(|it| self.same(&things[0], it))
            }
            ExprKind::Is(_, Quality::Null) => things[0].is_null(),
            ExprKind::Is(_, Quality::Number) => {
                matches!(self.spelt(&things[0]), Some(Value::Number(_)))
            }
            ExprKind::Is(_, Quality::Date) => {
                matches!(self.spelt(&things[0]), Some(Value::Date(_)))
            }
            ExprKind::Has(table, column) => {
                self.tables.get(&table.text).columns.contains(&&*column.text.to_lowercase())
            }
            ExprKind::Order(_, comparison, _) => {
                self.order(&things[0], &things[1]).is_some_and(|order| match comparison {
                    Comparison::Less => order.is_lt(),
                    Comparison::AtMost => order.is_le(),
                    Comparison::AtLeast => order.is_ge(),
                    _ => order.is_gt(),
                })
            }
            ExprKind::Test(_, predicate, right) => {
                let ("=~", Term::Constant(pattern)) = (predicate.spelling, right) else {
                    panic!("the oracle lacks `{}`", predicate.spelling)
                };
                let mut patterns = self.patterns.borrow_mut();
                let new = || Regex::new(&pattern.text).expect("a valid pattern");
                let regex = patterns.entry(&pattern.text).or_insert_with(new);
                things[0].text().is_some_and(|text| regex.is_match(text))
            }
            ExprKind::Path { directed, over, .. } => {
                let mut rest = &things[..];
                let over = over.iter().map(|(name, leading)| {
                    (name, rest.split_off(..leading.len()).expect("each has its things"))
                });
                let steps = self.steps(&Vec::from_iter(over), *directed);
                distance(&steps, rest, *directed).is_some()
            }
            ExprKind::Distance { over, bound, .. } => {
                let steps = self.steps(&Vec::from_iter(over.iter().map(|it| (it, &[][..]))), false);
                satisfies(distance(&steps, &things, false).unwrap_or(usize::MAX), *bound)
            }
            ExprKind::Not(inner) => !self.holds(inner, scope),
            ExprKind::And(all) => all.iter().all(|operand| self.holds(operand, scope)),
            ExprKind::Or(all) => all.iter().any(|operand| self.holds(operand, scope)),
            ExprKind::Implies(pair) => !self.holds(&pair[0], scope) || self.holds(&pair[1], scope),
            ExprKind::Iff(pair) => self.holds(&pair[0], scope) == self.holds(&pair[1], scope),
            ExprKind::Quantified { quantifier, variables, body } => match *quantifier {
                Quantifier::Exists => self.any(variables, scope, &mut |it| self.holds(body, it)),
                Quantifier::Forall => !self.any(variables, scope, &mut |it| !self.holds(body, it)),
                Quantifier::Counting(bound) => {
                    let mut count = 0;
                    self.any(variables, scope, &mut |scope| {
                        count += usize::from(self.holds(body, scope));
                        false
                    });
                    satisfies(count, bound)
                }
            },
        }
    }

    fn thing(&self, term: &'a Term, scope: &mut Scope<'a>) -> Thing<'a> {
        let find = |name: &Name| {
            scope.iter().rev().find(|entry| entry.0 == name.text).expect("bound").1.clone()
        };
        Thing::Computed(match term {
            Term::Variable(name) => return find(name),
            Term::Constant(name) => return Thing::Text(&name.text),
            Term::Whole(name) => return Thing::Whole(&name.text),
            Term::Cell(row, column) => {
                let Thing::Row(table, row) = find(row) else { panic!("a cell of no row") };
                return Thing::Cell(table.cell(row, &column.text));
            }
            Term::Decimal(name) => self.value(&Thing::Text(&name.text)),
            Term::Blank(_) => None,
            Term::Parameter(name) => return self.thing(self.rules.default(name), scope),
            Term::Apply(function, arguments, _) => {
                let things = Vec::from_iter(arguments.iter().map(|it| self.thing(it, scope)));
                let text = things.first().and_then(Thing::plain);
                let text = text.as_deref();
                let piece = |text: Option<String>| {
                    text.map_or(Thing::Computed(None), |it| Thing::Piece(kept(&it)))
                };
                match function {
                    Function::If if self.value(&things[0]) == Some(Value::whole(1)) => {
                        return things[1].clone();
                    }
                    Function::If => return things[2].clone(),
                    Function::Coalesce => {
                        return things
                            .iter()
                            .find(|it| !it.is_null())
                            .unwrap_or(&things[things.len() - 1])
                            .clone();
                    }
                    Function::Upper => return piece(text.map(str::to_uppercase)),
                    Function::Trim => return piece(text.map(|it| it.trim().into())),
                    Function::Concat => {
                        return piece(Some(things.iter().filter_map(Thing::plain).collect()));
                    }
                    Function::Substr => {
                        let [from, len] = [1, 2].map(|at| self.value(&things[at])?.as_whole());
                        return piece(
                            text.zip(from.zip(len)).and_then(|(text, ends)| substr(text, ends)),
                        );
                    }
                    Function::Num => {
                        self.spelt(&things[0]).and_then(|it| Value::apply(*function, &[it]))
                    }
                    Function::Len => text.map(|it| Value::whole(it.chars().count() as i64)),
                    Function::Lower => text.map(|it| Value::Text(it.to_lowercase().into())),
                    Function::Text => text.map(|it| Value::Text(it.into())),
                    Function::Date => text.and_then(Value::compact_date),
                    _ => Option::from_iter(things.iter().map(|it| self.value(it)))
                        .and_then(|values: Vec<_>| Value::apply(*function, &values)),
                }
            }
            Term::Aggregate(it) => {
                let mut values = Vec::new();
                self.any(&it.variables, scope, &mut |scope| {
                    if self.holds(&it.body, scope) {
                        let thing = it.term.as_ref().map(|term| self.thing(term, scope));
                        values.extend(self.value(&thing.unwrap_or(Thing::Whole("1"))));
                    }
                    false
                });
                Value::reduce(it.reducer, values)
            }
        })
    }

    fn value(&self, thing: &Thing<'a>) -> Option<Value> {
        if let Thing::Piece(text) = thing {
            Some(Value::Text((*text).into()))
        } else {
            self.spelt(thing)
        }
    }

    fn spelt(&self, thing: &Thing<'a>) -> Option<Value> {
        if let Thing::Computed(value) = thing {
            return value.clone();
        }
        let text = thing.written()?;
        if matches!(thing, Thing::Text("inf" | "-inf") | Thing::Piece("inf" | "-inf")) {
            self.is_unsure.set(true);
        }
        self.values.borrow_mut().entry(text).or_insert_with(|| Value::read(text)).clone()
    }

    fn order(&self, a: &Thing<'a>, b: &Thing<'a>) -> Option<Ordering> {
        match (a, b) {
            (Thing::Row(_, a), Thing::Row(_, b)) => Some(a.cmp(b)),
            _ => self.value(a)?.compare(&self.value(b)?),
        }
    }

    fn same(&self, a: &Thing<'a>, b: &Thing<'a>) -> bool {
        let by_value =
            matches!((a, b), (Thing::Cell(_), Thing::Whole(_)) | (Thing::Whole(_), Thing::Cell(_)));
        match a.text().zip(b.text()) {
            Some((a, b)) if !by_value => a == b,
            _ => self.order(a, b) == Some(Ordering::Equal),
        }
    }

    /// Of some relations or definitions with their leading arguments, or else of all tables.
    fn steps(&self, over: &[(&Name, &[Thing<'a>])], directed: bool) -> Rc<Steps<'a>> {
        let named = |it: &(&Name, &[Thing<'a>])| match it.1 {
            [Thing::Row(table, row)] => format!("{} {} {row}", it.0.text, table.name),
            things => format!("{} {things:?}", it.0.text),
        };
        let key = format!("{directed} {}", String::from_iter(over.iter().map(named)));
        if let Some(known) = self.steps.borrow().get(&key) {
            return Rc::clone(known);
        }
        let mut tuples: Vec<Vec<&'a str>> = Vec::new();
        for table in &self.tables.0 {
            if over.is_empty() || over.iter().any(|it| it.0.text == table.name) {
                tuples
                    .extend(table.rows.iter().map(|row| row.iter().map(String::as_str).collect()));
            }
        }
        for &(name, leading) in over {
            let Some(definition) = self.rules.definition(&name.text) else { continue };
            let ends = &definition.parameters[leading.len()..];
            self.any(ends, &mut bound(definition, leading.into()), &mut |scope| {
                if self.holds(&definition.body, scope) {
                    tuples.push(
                        scope[leading.len()..].iter().filter_map(|it| it.1.written()).collect(),
                    );
                }
                false
            });
        }
        let mut steps = Steps::new();
        for tuple in tuples {
            let (from, to) =
                if directed { (&tuple[..1], &tuple[1..]) } else { (&tuple[..], &tuple[..]) };
            for from in from.iter().filter(|it| !it.is_empty()) {
                steps.entry(from).or_default().extend(to.iter().filter(|it| !it.is_empty()));
            }
        }
        Rc::clone(self.steps.borrow_mut().entry(key).or_insert(Rc::new(steps)))
    }
}

/// The text, for as long as the tests run.
fn kept(text: &str) -> &'static str {
    thread_local!(static KEPT: RefCell<HashSet<&'static str>> = RefCell::default());
    KEPT.with_borrow_mut(|all| {
        let own = all.get(text).copied().unwrap_or_else(|| String::leak(text.into()));
        all.insert(own);
        own
    })
}

fn substr(text: &str, (from, len): (BigInt, BigInt)) -> Option<String> {
    let from = if from < BigInt::ZERO { from + text.chars().count() + 1 } else { from };
    let inside =
        text.chars().zip(1..).filter(|it| (&from..&(&from + &len)).contains(&&BigInt::from(it.1)));
    (len >= BigInt::ZERO).then(|| inside.map(|it| it.0).collect())
}

fn bound<'a>(definition: &'a Item, arguments: Vec<Thing<'a>>) -> Scope<'a> {
    definition.parameters.iter().map(|it| &*it.text).zip(arguments).collect()
}

/// The length of the shortest path between two ends.
fn distance(steps: &Steps<'_>, ends: &[Thing<'_>], needs_a_step: bool) -> Option<usize> {
    let (from, to) = (kept(&ends[0].plain().filter(|it| !it.is_empty())?), ends[1].plain()?);
    let (mut seen, mut queue) = (Vec::new(), VecDeque::from([(from, 0)]));
    while let Some((at, length)) = queue.pop_front() {
        if at == to && (length > 0 || !needs_a_step) {
            return Some(length);
        }
        if !seen.contains(&at) {
            seen.push(at);
            queue.extend(steps.get(at).into_iter().flatten().map(|&next| (next, length + 1)));
        }
    }
    None
}
