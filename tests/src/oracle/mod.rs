//! Tarski's definition of truth, for first-order rules, by brute force over the syntax tree. It shares the parser with the
//! compiler and nothing else: no normal form, no ranges, and none of the runtime.

mod rules;

use std::cell::RefCell;
use std::collections::VecDeque;

use fo_check_compiler::internal::syntax::{
    Binder, Bound, Comparison, Expr, ExprKind, Item, Name, Quantifier, Term,
};

pub use rules::Rules;

use crate::data::{Data, EMPTY};

/// What a term stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Value<'a> {
    Element(usize),
    /// A name that the data lacks.
    Missing(&'a str),
    /// An empty cell, which only `_` can stand for.
    Empty,
}

pub type Scope<'a> = Vec<(&'a str, Value<'a>)>;

/// The distance between any two elements.
type Distances = Vec<Vec<usize>>;

pub struct Oracle<'a> {
    rules: &'a Rules,
    data: &'a Data,
    /// For each relation, a bit for every possible tuple.
    tables: Vec<Vec<bool>>,
    distances: RefCell<Vec<(&'a [Name], Distances)>>,
}

impl<'a> Oracle<'a> {
    pub fn new(rules: &'a Rules, data: &'a Data) -> Self {
        let table = |relation: &crate::data::Relation| {
            let mut table = vec![false; data.len.pow(relation.arity as u32)];
            for tuple in relation.tuples.iter().filter(|tuple| !tuple.contains(&EMPTY)) {
                table[tuple.iter().fold(0, |index, element| index * data.len + element)] = true;
            }
            table
        };
        Self {
            rules,
            data,
            tables: data.relations.iter().map(table).collect(),
            distances: RefCell::default(),
        }
    }

    /// The tuples that satisfy a rule, in increasing order: for a check, the empty one or none.
    pub fn answers(&self, rule: &'a Item) -> Vec<Vec<usize>> {
        let mut found = Vec::new();
        self.any(&rule.parameters, &mut Scope::new(), &mut |scope| {
            if self.holds(&rule.body, scope) {
                found.push(elements(scope));
            }
            false
        });
        found
    }

    /// Whether some values of the variables pass the test.
    fn any(
        &self,
        variables: &'a [Binder],
        scope: &mut Scope<'a>,
        test: &mut dyn FnMut(&mut Scope<'a>) -> bool,
    ) -> bool {
        let [first, rest @ ..] = variables else { return test(scope) };
        (0..self.data.len).any(|element| {
            scope.push((&first.text, Value::Element(element)));
            let found = self.any(rest, scope, test);
            scope.pop();
            found
        })
    }

    pub fn holds(&self, expr: &'a Expr, scope: &mut Scope<'a>) -> bool {
        match &expr.kind {
            ExprKind::Truth(value) => *value,
            ExprKind::Atom { name, columns, terms } => self.atom(name, columns, terms, scope),
            ExprKind::Equal(a, b) => self.value(a, scope) == self.value(b, scope),
            ExprKind::Distinct(terms) => (0..terms.len()).all(|j| {
                (0..j).all(|i| self.value(&terms[i], scope) != self.value(&terms[j], scope))
            }),
            ExprKind::Distance { over, ends, bound } => {
                let distance = match ends.each_ref().map(|end| self.value(end, scope)) {
                    [Some(Value::Element(a)), Some(Value::Element(b))] => self.distance(over, a, b),
                    [a, b] if a == b => 0,
                    _ => usize::MAX,
                };
                satisfies(distance, *bound)
            }
            ExprKind::Among(terms, holds) => {
                *holds
                    == terms[1..]
                        .iter()
                        .any(|it| self.value(it, scope) == self.value(&terms[0], scope))
            }
            ExprKind::Is(..)
            | ExprKind::Has(..)
            | ExprKind::Order(..)
            | ExprKind::Test(..)
            | ExprKind::Path { .. } => {
                panic!("this is for the oracle of values")
            }
            ExprKind::Not(inner) => !self.holds(inner, scope),
            ExprKind::And(all) => all.iter().all(|operand| self.holds(operand, scope)),
            ExprKind::Or(all) => all.iter().any(|operand| self.holds(operand, scope)),
            ExprKind::Implies(pair) => !self.holds(&pair[0], scope) || self.holds(&pair[1], scope),
            ExprKind::Iff(pair) => self.holds(&pair[0], scope) == self.holds(&pair[1], scope),
            ExprKind::Quantified { quantifier, variables, body } => match *quantifier {
                Quantifier::Exists => {
                    self.any(variables, scope, &mut |scope| self.holds(body, scope))
                }
                Quantifier::Forall => {
                    !self.any(variables, scope, &mut |scope| !self.holds(body, scope))
                }
                Quantifier::Counting(bound) => {
                    let mut count = 0;
                    self.any(variables, scope, &mut |scope| {
                        count += usize::from(self.holds(body, scope));
                        count > bound.number as usize
                    });
                    satisfies(count, bound)
                }
            },
        }
    }

    /// Nothing for `_`.
    fn value(&self, term: &'a Term, scope: &Scope<'a>) -> Option<Value<'a>> {
        match term {
            Term::Variable(name) => {
                Some(scope.iter().rev().find(|entry| entry.0 == name.text).expect("bound").1)
            }
            Term::Constant(name) | Term::Whole(name) => {
                let element = (0..self.data.len).find(|element| element.to_string() == name.text);
                Some(element.map_or(Value::Missing(&name.text), Value::Element))
            }
            Term::Parameter(name) => self.value(self.rules.default(name), scope),
            Term::Blank(_) => None,
            _ => panic!("this is for the oracle of values"),
        }
    }

    fn atom(&self, name: &'a Name, columns: &[Name], terms: &'a [Term], scope: &Scope<'a>) -> bool {
        let values = terms.iter().map(|term| self.value(term, scope));
        if let Some(definition) = self.rules.definition(&name.text) {
            return self.call(definition, &Vec::from_iter(values), &mut Scope::new());
        }
        let index =
            self.data.relations.iter().position(|r| r.name == name.text).expect("a known relation");
        let digit = |index: usize, value| match value {
            Some(Value::Element(element)) => Some(index * self.data.len + element),
            _ => None,
        };
        if let Some(tuple) = values.clone().try_fold(0, digit).filter(|_| columns.is_empty()) {
            return self.tables[index][tuple];
        }
        let position = |i: usize| {
            columns.get(i).map_or(i, |column| column.text[1..].parse().expect("c0, c1, ..."))
        };
        let values: Vec<_> =
            values.enumerate().filter_map(|(i, value)| Some((position(i), value?))).collect();
        let cell = |cell: usize| if cell == EMPTY { Value::Empty } else { Value::Element(cell) };
        let fits = |tuple: &Vec<usize>| values.iter().all(|&(i, value)| value == cell(tuple[i]));
        self.data.relations[index].tuples.iter().any(fits)
    }

    fn call(
        &self,
        definition: &'a Item,
        values: &[Option<Value<'a>>],
        scope: &mut Scope<'a>,
    ) -> bool {
        let [value, rest @ ..] = values else { return self.holds(&definition.body, scope) };
        let parameter = &definition.parameters[scope.len()..=scope.len()];
        let Some(value) = value else {
            let empty = [&[Some(Value::Empty)], rest].concat();
            return self.any(parameter, scope, &mut |s| self.call(definition, rest, s))
                || self.rules.hands_on(&parameter[0].text, &definition.body)
                    && self.call(definition, &empty, scope);
        };
        scope.push((&parameter[0].text, *value));
        let holds = self.call(definition, rest, scope);
        scope.pop();
        holds
    }

    fn distance(&self, over: &'a [Name], a: usize, b: usize) -> usize {
        let same = |known: &[Name]| known.iter().map(|n| &n.text).eq(over.iter().map(|n| &n.text));
        if let Some((_, distances)) = self.distances.borrow().iter().find(|entry| same(entry.0)) {
            return distances[a][b];
        }
        let named = self.data.relations.iter().filter(|r| {
            over.is_empty()
                || over.iter().any(|n| n.text == r.name && self.rules.definition(&n.text).is_none())
        });
        let mut tuples: Vec<Vec<usize>> =
            named.flat_map(|relation| relation.tuples.clone()).collect();
        tuples.extend(
            over.iter()
                .filter_map(|n| self.rules.definition(&n.text))
                .flat_map(|d| self.answers(d)),
        );
        let mut neighbours = vec![Vec::new(); self.data.len];
        for mut tuple in tuples {
            tuple.retain(|&cell| cell != EMPTY);
            tuple.iter().for_each(|&element| neighbours[element].extend_from_slice(&tuple));
        }
        let distances: Distances =
            (0..self.data.len).map(|from| search(&neighbours, from)).collect();
        let distance = distances[a][b];
        self.distances.borrow_mut().push((over, distances));
        distance
    }
}

fn elements(scope: &Scope<'_>) -> Vec<usize> {
    let element = |entry: &(&str, Value<'_>)| {
        if let Value::Element(element) = entry.1 { Some(element) } else { None }
    };
    scope.iter().filter_map(element).collect()
}

fn search(neighbours: &[Vec<usize>], from: usize) -> Vec<usize> {
    let (mut distance, mut queue) = (vec![usize::MAX; neighbours.len()], VecDeque::from([from]));
    distance[from] = 0;
    while let Some(a) = queue.pop_front() {
        for &b in &neighbours[a] {
            if distance[b] == usize::MAX {
                distance[b] = distance[a] + 1;
                queue.push_back(b);
            }
        }
    }
    distance
}

pub(crate) fn satisfies(quantity: usize, bound: Bound) -> bool {
    let number = bound.number as usize;
    match bound.comparison {
        Comparison::Less => quantity < number,
        Comparison::AtMost => quantity <= number,
        Comparison::Equal => quantity == number,
        Comparison::Unequal => quantity != number,
        Comparison::AtLeast => quantity >= number,
        Comparison::Greater => quantity > number,
    }
}
