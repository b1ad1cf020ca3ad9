//! Finds a variable's candidates in each shard: all values that can make a formula true there.

use std::rc::Rc;

use fo_check_plan::{Constant, View};

use super::gather::Gathering;
use super::jobs::Wanted;
use super::operations::{Action, At, Column};
use super::sources::column;
use super::{Distributor, Refusable};
use crate::logic::{Formula, Metric, Node, Order, Term, Test, Var};

/// The widest halo. Each step of it takes an exchange between all shards.
pub const RADIUS: u32 = 32;

#[derive(Clone)]
pub struct Candidates {
    pub set: At,
    /// The column with the names, for an element.
    pub column: Option<Column>,
    /// Variables with the same group take their values from one row of the set.
    pub group: Var,
}

pub type Bound = Vec<(Var, Candidates)>;

/// One side of an equality, with one variable and no aggregate.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    pub term: Term,
    pub by_text: bool,
}

impl Key {
    pub fn variable(&self) -> Option<Var> {
        let first = *self.term.variables().first()?;
        let is_plain = |leaf: &&Term| match leaf {
            Term::Cell(row, _) => *row == first,
            Term::Element(..) => self.by_text && self.term.arguments().is_empty(),
            _ => matches!(leaf, Term::Literal(_)),
        };
        self.term.leaves().iter().all(is_plain).then_some(first)
    }
}

/// An equality between a key of one variable and a key of another.
pub struct EquiJoin {
    pub inner: Key,
    pub outer: Key,
}

impl EquiJoin {
    pub fn of(conjunct: &Formula, y: Var) -> Option<Self> {
        let (sides, by_text) = match (conjunct.node(), named(conjunct)) {
            (_, Some((row, name, element))) => {
                ([Term::Cell(row, name), Term::Element(element, Rc::default())], true)
            }
            (Node::Test(Test::SameText(a, b)), _) => ([a.clone(), b.clone()], true),
            (Node::Test(Test::Compare(a, Order::Equal, b)), _) => ([a.clone(), b.clone()], false),
            _ => return None,
        };
        let [a, b] = sides.map(|term| Key { term, by_text });
        match (a.variable()? == y, b.variable()? == y) {
            (true, false) => Some(Self { inner: a, outer: b }),
            (false, true) => Some(Self { inner: b, outer: a }),
            _ => None,
        }
    }
}

/// The row, the column and the element of an atom which says that a cell names an element.
pub fn named(formula: &Formula) -> Option<(Var, Rc<str>, Var)> {
    match formula.node() {
        Node::Test(Test::Compare(Term::Named(row, name), Order::Equal, Term::Place(element))) => {
            Some((*row, Rc::clone(name), *element))
        }
        _ => None,
    }
}

pub fn find(bound: &Bound, variable: Var) -> Option<&Candidates> {
    bound.iter().rev().find(|it| it.0 == variable).map(|it| &it.1)
}

impl Distributor {
    /// Finds candidates for some variables: enough for a `count`, or with none all. Gives what keeps
    /// those to their candidates that the body does not keep there.
    pub(super) fn bind(
        &mut self,
        gathering: &mut Gathering,
        variables: &[Var],
        count: Option<u32>,
        body: &Formula,
    ) -> Refusable<Formula> {
        let (mut left, mut kept) = (variables.to_vec(), Vec::new());
        while !left.is_empty() {
            let guarded = Vec::from_iter(
                left.iter().filter_map(|&y| Some((y, self.guard(&mut gathering.bound, y, body)?))),
            );
            let (y, candidates) =
                match guarded.into_iter().min_by_key(|it| self.flow.cost(it.1.set)) {
                    Some(best) => best,
                    None => {
                        let (y, rest) = (left[0], self.store.exists(&left[1..], body));
                        let set = self.unguarded(
                            &gathering.bound,
                            y,
                            count,
                            if left.len() > 1 { &rest } else { body },
                        )?;
                        kept.extend((!y.is_row()).then(|| self.among(gathering, &[y], set)));
                        (y, alone(y, set))
                    }
                };
            if y.is_row() {
                self.table(gathering, y).inputs.push(candidates.set);
            }
            gathering.bound.push((y, candidates));
            left.retain(|&it| it != y);
        }
        Ok(Formula::and(kept))
    }

    /// The candidates for a variable that nothing ties to the others by a key.
    fn unguarded(
        &mut self,
        bound: &Bound,
        y: Var,
        count: Option<u32>,
        body: &Formula,
    ) -> Refusable<At> {
        if let Some(name) = body.conjuncts().iter().find_map(|it| constant(it, y)) {
            let named = self.flow.scan(Action::Elements(Some(name.into())), Some(1));
            return Ok(self.flow.gathered(named));
        }
        if let Some(set) = self.near_and_far(bound, y, count, body)? {
            return Ok(set);
        }
        let own = Formula::and(body.conjuncts().iter().filter(|it| it.free() == [y]).cloned());
        let all = match self.domain(y, body) {
            _ if y.is_row() => self.rows(y),
            Some(view) if own.is(true) => self.view(&view),
            _ => self.job(&[y], &own, &[Wanted::Variable(y)])?,
        };
        let (gathered, name) = (self.flow.gathered(all), self.store.name(y));
        let what = if self.is_of_data(y) {
            format!("all rows of `{}`", self.store.table(y))
        } else {
            "all its values".into()
        };
        let reason = format!(
            "no key or distance of at most {RADIUS} joins `{name}` to the variables around it, so each shard would need {what}"
        );
        self.gathering.push((gathered, reason));
        Ok(gathered)
    }

    /// The candidates that some positive part of the formula gives, from those of the `bound` variables.
    fn guard(&mut self, bound: &mut Bound, y: Var, formula: &Formula) -> Option<Candidates> {
        if y.is_row()
            && let rows = self.rows(y)
            && self.flow.is_single(rows)
        {
            return Some(alone(y, rows));
        }
        let conjuncts = Vec::from_iter(formula.conjuncts().iter().filter(|it| it.mentions(y)));
        let mut found = Vec::from_iter(self.by_keys(bound, y, &conjuncts));
        let is_present = self.domain(y, formula).is_some();
        for conjunct in &conjuncts {
            found.extend(match conjunct.node() {
                &Node::Equal(a, b) => find(bound, if a == y { b } else { a }).cloned(),
                Node::Is(..) if is_present => constant(conjunct, y)
                    .map(|name| alone(y, self.flow.tuples(Action::Constant(name.into()), &[], 1))),
                Node::Atom(view, variables) => {
                    self.covering(bound, view, variables, Some(y)).map(|set| Candidates {
                        set,
                        column: variables.iter().position(|&it| it == y).map(Column::At),
                        group: y,
                    })
                }
                _ => None,
            });
        }
        // These cost more, and so are not looked for without need.
        for conjunct in conjuncts.iter().filter(|_| found.is_empty()).collect::<Vec<_>>() {
            found.extend(self.indirect(bound, y, conjunct));
        }
        found.into_iter().min_by_key(|it| self.flow.cost(it.set))
    }

    fn indirect(&mut self, bound: &mut Bound, y: Var, conjunct: &Formula) -> Option<Candidates> {
        match conjunct.node() {
            Node::Within(metric, a, b, radius) if *radius <= RADIUS => {
                let centres = find(bound, if *a == y { *b } else { *a })?.clone();
                Some(alone(y, self.ball(metric, &centres, *radius).0))
            }
            Node::Or(operands) => {
                let each = operands
                    .iter()
                    .map(|it| self.guard(bound, y, it))
                    .collect::<Option<Vec<_>>>()?;
                let sets = Vec::from_iter(each.iter().map(|it| self.values(it)));
                Some(alone(y, self.flow.union(&sets)))
            }
            Node::Exists(_, z, body) => {
                let (outer, step) = (bound.len(), self.guard(bound, *z, body));
                bound.extend(step.map(|it| (*z, it)));
                let found = self.guard(bound, y, body);
                bound.truncate(outer);
                found.map(|it| Candidates { group: y, ..it })
            }
            _ => None,
        }
    }

    /// The candidates that equalities between keys give.
    fn by_keys(&mut self, bound: &Bound, y: Var, conjuncts: &[&Formula]) -> Option<Candidates> {
        let mut groups = indexmap::IndexMap::<(At, Var), Vec<(Column, Column)>>::new();
        for conjunct in conjuncts {
            let Some(EquiJoin { inner, outer }) = EquiJoin::of(conjunct, y) else { continue };
            let Some((x, theirs)) = outer.variable().and_then(|x| Some((x, find(bound, x)?)))
            else {
                continue;
            };
            let Some(column) = theirs.column.clone().or_else(|| self.key_column(x, &outer)) else {
                continue;
            };
            if named(conjunct).is_some() && !y.is_row() {
                return Some(Candidates { column: Some(column), ..theirs.clone() });
            }
            let pair = self.key_column(y, &inner).map(|own| (own, column));
            pair.into_iter()
                .for_each(|pair| groups.entry((theirs.set, theirs.group)).or_default().push(pair));
        }
        let best = groups
            .into_iter()
            .min_by_key(|it| (std::cmp::Reverse(it.1.len()), self.flow.cost(it.0.0)));
        let (((set, _), mut pairs), rows) = (best?, self.rows(y));
        pairs.sort();
        Some(alone(y, self.flow.fetched(rows, set, &pairs)))
    }

    /// The column that has a row's key.
    pub(super) fn key_column(&mut self, row: Var, Key { term, by_text }: &Key) -> Option<Column> {
        match term {
            Term::Cell(_, name) if *by_text || !self.is_of_data(row) => Some(column(name)),
            _ if self.is_of_data(row) => self.key_job(row, term, *by_text).map(Column::Key),
            _ => None,
        }
    }

    /// The tuples of an atom that agree with the candidates of some of its variables, but for `without`.
    pub(super) fn covering(
        &mut self,
        bound: &Bound,
        view: &View,
        variables: &[Var],
        without: Option<Var>,
    ) -> Option<At> {
        let tuples = self.view(view);
        if self.flow.is_single(tuples) || variables.is_empty() {
            return Some(self.flow.gathered(tuples));
        }
        // All elements with one label are a whole component.
        let label = self.labels.values().any(|&it| it == tuples).then(|| variables.len() - 1);
        let known = |(at, &variable): (usize, &Var)| {
            Some((at, find(bound, variable).filter(|_| Some(variable) != without)?))
        };
        let known = Vec::from_iter(variables.iter().enumerate().filter_map(known));
        let rank = |it: &&(usize, &Candidates)| (Some(it.0) == label, self.flow.cost(it.1.set));
        let best = known.iter().min_by_key(rank)?.1;
        let joint = known.iter().filter(|it| (it.1.set, it.1.group) == (best.set, best.group));
        let pairs =
            Vec::from_iter(joint.filter_map(|it| Some((Column::At(it.0), it.1.column.clone()?))));
        Some(self.flow.fetched(tuples, best.set, &pairs))
    }

    /// Just the rows, or just the names, of some candidates.
    pub(super) fn values(&mut self, candidates: &Candidates) -> At {
        match &candidates.column {
            Some(column) if self.flow[candidates.set].width != Some(1) => {
                self.flow.keys(candidates.set, std::slice::from_ref(column))
            }
            _ => candidates.set,
        }
    }

    /// The elements within a radius of some candidates, and the links that lead there.
    pub(super) fn ball(
        &mut self,
        metric: &Metric,
        centres: &Candidates,
        radius: u32,
    ) -> (At, Vec<At>) {
        let centres = self.values(centres);
        if radius == 0 || metric.is_empty() {
            return (centres, Vec::new());
        }
        let links = self.links(metric);
        self.flow.ball(links, centres, radius)
    }
}

/// Candidates that are an operation's rows, or the names in its only position.
pub fn alone(y: Var, set: At) -> Candidates {
    Candidates { set, column: (!y.is_row()).then_some(Column::At(0)), group: y }
}

fn constant(conjunct: &Formula, y: Var) -> Option<&str> {
    match conjunct.node() {
        Node::Is(variable, Constant::Named(name)) if *variable == y => Some(name),
        _ => None,
    }
}
