//! Plans the steps of paths, so that what is listed of them stays as small as the data.

use fo_check_plan::batch::Route;
use fo_check_plan::kind::Paths;
use fo_check_plan::operators::PathsOf;
use fo_check_plan::{Id, Reducer};

use super::batch::Batch;
use crate::logic::{Formula, Node, Order, Term, Test, Var, are_joined, linked};
use crate::normalise::{Derived, Store};
use crate::planner::Planner;
use crate::rewrites;

/// The most routes that the disjunctions inside one step may make.
const ROUTES: usize = 8;

/// `exists hidden. conjuncts`, as a relation between two ends.
#[derive(Clone)]
struct Leg {
    ends: [Var; 2],
    hidden: Vec<Var>,
    conjuncts: Vec<Formula>,
}

impl Planner {
    /// The step for some steps of the store, which `reach` or else `connected` asks about.
    pub(super) fn paths(&mut self, number: usize, is_directed: bool) -> Id<Paths> {
        let (derived, text) = self.store.derived(number).clone();
        let (parameters, ends) =
            (derived.parameters(), [derived.variables[0], derived.variables[1]]);
        let key = (number, is_directed);
        if let Some(&known) = self.values.paths.get(&key) {
            return known;
        }
        let mut steps = Vec::new();
        choices(&mut self.store, &derived.body, ends, ROUTES, &mut steps);
        steps.iter_mut().filter(|_| !is_directed).for_each(allow_loops);
        let operator = self.avoiding(&steps, &parameters, is_directed).unwrap_or_else(|| {
            let is_joined =
                |step: &Leg| are_joined(&[&ends[..1], &parameters].concat(), &step.conjuncts);
            let routes =
                Vec::from_iter(steps.iter().map(|step| legs(&mut self.store, step, &parameters)));
            let plan = |planner: &mut Self| planner.along(routes, &parameters);
            if steps.iter().all(is_joined) {
                return plan(self);
            }
            self.note_loose_parameters(&text);
            self.quietly(plan)
        });
        let paths = self.add_once(&format!("the paths along {text}"), operator);
        *self.values.paths.entry(key).or_insert(paths)
    }

    /// The operator, if all that the steps say of their one parameter is that an end differs from it, or from its cell.
    fn avoiding(
        &mut self,
        steps: &[Leg],
        parameters: &[Var],
        is_directed: bool,
    ) -> Option<PathsOf> {
        let (&[gone], true) = (parameters, self.is_on(rewrites::AVOIDING)) else { return None };
        let first = steps.first()?;
        let cell = first.conjuncts.iter().find_map(|it| match it.signed().0.node() {
            Node::Test(Test::Compare(cell @ Term::Named(row, _), ..)) if *row == gone => Some(cell),
            _ => None,
        });
        let is_gone = |end| match cell {
            Some(cell) => Formula::compare(cell.clone(), Order::Equal, Term::Place(end)),
            None => Formula::equal(gone, end),
        };
        let apart = first.ends.map(|end| is_gone(end).negated());
        let avoids = |step: &Leg| apart.each_ref().map(|it| step.conjuncts.contains(it));
        let mut routes = Vec::new();
        for step in steps {
            let conjuncts =
                Vec::from_iter(step.conjuncts.iter().filter(|it| !apart.contains(it)).cloned());
            if avoids(step) != avoids(&steps[0]) || conjuncts.iter().any(|it| it.mentions(gone)) {
                return None;
            }
            routes.push(legs(&mut self.store, &Leg { conjuncts, ..step.clone() }, &[]));
        }
        // Without an element, what is left of a step with several legs may still connect others.
        let fits = |(legs, is_loopless): &(Vec<Leg>, bool)| {
            if is_directed { !is_loopless } else { legs.len() == 1 }
        };
        let avoids = avoids(&steps[0]);
        let is_enough = if is_directed { avoids != [false; 2] } else { avoids == [true; 2] };
        (is_enough && routes.iter().all(fits)).then(|| PathsOf {
            named: if let Some(Term::Named(row, column)) = cell {
                Some(self.elements_of(*row, column))
            } else {
                None
            },
            avoids: avoids.into(),
            ..self.along(routes, &[])
        })
    }

    fn along(&mut self, routes: Vec<(Vec<Leg>, bool)>, parameters: &[Var]) -> PathsOf {
        let route = |(legs, is_loopless): (Vec<Leg>, bool)| {
            let mut route = Route { is_loopless, ..Route::default() };
            for Leg { ends, hidden, conjuncts } in legs {
                let head = [parameters, &ends].concat();
                let whole =
                    hidden.iter().rev().fold(Formula::and(conjuncts.clone()), |body, &it| {
                        Formula::exists(1, it, body)
                    });
                route.legs.push(self.tuples(&head, &whole, false));
                if !parameters.is_empty() {
                    let unbound = [&ends[..], &hidden].concat();
                    route.for_one.push(self.quietly(|it| {
                        Batch::new(it, parameters).ways(&head, &unbound, &conjuncts)
                    }));
                }
            }
            route
        };
        PathsOf { routes: routes.into_iter().map(route).collect(), ..PathsOf::default() }
    }
}

/// Adds a block for each way in which the formula can hold, up to `most` for the disjunctions inside blocks.
fn choices(
    store: &mut Store,
    formula: &Formula,
    ends: [Var; 2],
    most: usize,
    found: &mut Vec<Leg>,
) {
    for part in formula.disjuncts() {
        let (hidden, conjuncts) = store.walked(part, &|_| true);
        let is_choice = |it: &&Formula| {
            it.connective() == Some(false)
                && it.operands().len() <= most
                && are_joined(&ends, &[(*it).clone()])
        };
        let Some(choice) = conjuncts.iter().find(is_choice) else {
            found.push(Leg { ends, hidden, conjuncts });
            continue;
        };
        for way in choice.operands() {
            let body = Formula::and(
                conjuncts.iter().map(|it| if it == choice { way } else { it }.clone()),
            );
            let whole = hidden.iter().fold(body, |body, &it| Formula::exists(1, it, body));
            choices(store, &whole, ends, most / choice.operands().len(), found);
        }
    }
}

/// Drops the conjuncts that only keep a step from ending where it starts: the ends differ, or their rows do.
fn allow_loops(step: &mut Leg) {
    let cell_of = |end: Var| {
        step.conjuncts.iter().find_map(|it| match it.node() {
            Node::Test(Test::Compare(Term::Named(row, column), _, Term::Place(own)))
                if *own == end =>
            {
                Some((*row, column.clone()))
            }
            _ => None,
        })
    };
    let rows = cell_of(step.ends[0])
        .zip(cell_of(step.ends[1]))
        .filter(|(a, b)| a.1 == b.1 && a.0.1 == b.0.1);
    let apart = rows.map(|(a, b)| [a.0, b.0]).into_iter().chain([step.ends]);
    let apart = Vec::from_iter(apart.map(|[a, b]| Formula::equal(a, b).negated()));
    step.conjuncts.retain(|it| !apart.contains(it));
}

/// The legs of a step, and whether they leave out that its ends differ.
fn legs(store: &mut Store, step: &Leg, parameters: &[Var]) -> (Vec<Leg>, bool) {
    let apart = Formula::equal(step.ends[0], step.ends[1]).negated();
    let conjuncts = step.conjuncts.iter().filter(|it| **it != apart).cloned().collect();
    let (mut done, mut waiting) = (Vec::new(), vec![Leg { conjuncts, ..step.clone() }]);
    while let Some(leg) = waiting.pop() {
        match store.is_on(rewrites::LEGS).then(|| halves(store, &leg, parameters)).flatten() {
            Some([first, second]) => waiting.extend([second, first]),
            None => done.push(leg),
        }
    }
    if done.len() > 1 {
        (done, step.conjuncts.contains(&apart))
    } else {
        (vec![step.clone()], false)
    }
}

/// Two legs that meet at an element or in an equality, if nothing else ties their ends.
fn halves(store: &mut Store, leg: &Leg, parameters: &[Var]) -> Option<[Leg; 2]> {
    let mut elements = leg.hidden.iter().filter(|it| !it.is_row());
    elements.find_map(|&middle| cut(leg, middle, parameters)).or_else(|| {
        leg.conjuncts.iter().find_map(|equality| {
            let (middle, both) =
                through_first(store, equality, &[&leg.hidden[..], &leg.ends].concat())?;
            let others = leg.conjuncts.iter().filter(|&it| it != equality).cloned();
            let (hidden, conjuncts) =
                ([&leg.hidden[..], &[middle]].concat(), others.chain(both).collect());
            cut(&Leg { ends: leg.ends, hidden, conjuncts }, middle, parameters)
        })
    })
}

fn cut(leg: &Leg, middle: Var, parameters: &[Var]) -> Option<[Leg; 2]> {
    let own = |it: &Formula| {
        Vec::from_iter(
            it.free().iter().copied().filter(|it| *it != middle && !parameters.contains(it)),
        )
    };
    let before = linked(leg.ends[0], leg.conjuncts.iter().map(own).collect());
    let halves =
        [([leg.ends[0], middle], true), ([middle, leg.ends[1]], false)].map(|(ends, is_first)| {
            let is_own = |it: &Var| *it != middle && before.contains(it) == is_first;
            let conjuncts =
                leg.conjuncts.iter().filter(|it| own(it).iter().all(is_own)).cloned().collect();
            Leg { ends, hidden: leg.hidden.iter().copied().filter(is_own).collect(), conjuncts }
        });
    // A half that lacks a relation would be longer than the whole.
    let joined = Vec::from_iter(
        parameters.iter().copied().filter(|&it| are_joined(&[leg.ends[0], it], &leg.conjuncts)),
    );
    let is_listed = |half: &Leg| are_joined(&[&half.ends[..], &joined].concat(), &half.conjuncts);
    (!before.contains(&leg.ends[1]) && halves.iter().all(is_listed)).then_some(halves)
}

/// `a.k = b.k` as a new variable that both sides name: the first value of `b` that has the key.
fn through_first(
    store: &mut Store,
    equality: &Formula,
    variables: &[Var],
) -> Option<(Var, [Formula; 2])> {
    let (Node::Test(test @ (Test::SameText(a, b) | Test::Compare(a, Order::Equal, b))), [_, _]) =
        (equality.node(), equality.free())
    else {
        return None;
    };
    let only = |term: &Term| {
        let is_plain = term
            .leaves()
            .iter()
            .all(|it| matches!(it, Term::Cell(..) | Term::Element(..) | Term::Literal(_)));
        let own = *term.variables().first().filter(|it| is_plain && variables.contains(it))?;
        term.variables().iter().all(|&it| it == own).then_some(own)
    };
    let (_, owner) = (only(a)?, only(b)?);
    let (middle, any) = (store.twin(owner), store.twin(owner));
    let key = b.with_variables(&|_| any);
    let both = [a, b].map(|side| {
        let body = Formula::test(match test {
            Test::SameText(..) => Test::SameText(side.clone(), key.clone()),
            _ => Test::Compare(side.clone(), Order::Equal, key.clone()),
        });
        let first = Derived {
            reducer: Some(Reducer::Min),
            is_part: false,
            term: Some(Term::Place(any)),
            variables: vec![any],
            body,
        };
        Formula::compare(
            Term::Place(middle),
            Order::Equal,
            store.aggregate(first, "the first with the same key"),
        )
    });
    Some((middle, both))
}
