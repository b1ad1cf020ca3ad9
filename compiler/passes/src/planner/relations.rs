//! The steps that compute derived relations.

use fo_check_plan::Id;
use fo_check_plan::kind::{Entries, Index};
use fo_check_plan::operators::{Alike, AlikeNearby, Compose, Derive};

use super::Planner;
use crate::logic::{Formula, Node, Var, project};
use crate::normalise::{Relation, Tuples};
use crate::rewrites;

/// `exists middle. first & then`, where `then` alone has the last variable of the head.
struct Composition {
    middle: Var,
    first: Formula,
    then: Formula,
}

impl Planner {
    /// The step for a relation of the store, which people see under this name.
    pub(super) fn derived(&mut self, number: u32, name: &str) -> Id<Index> {
        if let Some(&known) = self.views.derived.get(&number) {
            return known;
        }
        let id = match self.store.relation(number).clone() {
            Relation::Listed(tuples) => self.listed(&tuples),
            Relation::Alike { sets, leading } => self.alike(&sets, &leading),
        };
        self.views.relations.insert(id.number(), name.into());
        *self.views.derived.entry(number).or_insert(id)
    }

    fn listed(&mut self, Tuples { head, body }: &Tuples) -> Id<Index> {
        if let Node::Atom(view, variables) = body.node() {
            let columns =
                head.iter().filter_map(|it| variables.iter().position(|other| other == it));
            return self.index(&project(view, &Vec::from_iter(columns)));
        }
        let (key, last) = (&head[..head.len() - 1], head[head.len() - 1]);
        let is_first = |it: &Composition, alone: &Formula| {
            alone.canonical(&[], false) == it.first.canonical(&[(it.middle, last)], false)
        };
        let found = match body.disjuncts() {
            [only] => composition(only, key, last),
            [a, b] => [(a, b), (b, a)].into_iter().find_map(|(joined, alone)| {
                composition(joined, key, last).filter(|it| is_first(it, alone))
            }),
            _ => None,
        };
        let Some(Composition { middle, first, then }) =
            found.filter(|_| self.is_on(rewrites::COMPOSE))
        else {
            let operator = Derive { entries: self.entries(head, body) };
            return self.add_for(body, operator);
        };
        let shared = Vec::from_iter((0..key.len()).filter(|&at| then.mentions(key[at])));
        let second = shared.iter().map(|&at| key[at]).chain([middle, last]).collect();
        let operator = Compose {
            first: self.listed(&Tuples { head: [key, &[middle]].concat(), body: first }),
            then: self.listed(&Tuples { head: second, body: then }),
            shared,
            keeps: body.disjuncts().len() > 1,
        };
        self.add_for(body, operator)
    }

    /// The tuples of a relation. For a first-order one they need only the core.
    fn entries(&mut self, head: &[Var], body: &Formula) -> Id<Entries> {
        if !body.is_local() || matches!(body.node(), Node::Atom(..)) {
            return self.tuples(head, body, false);
        }
        let tuples = self.listing(head, body, None);
        self.add_for(body, tuples)
    }

    fn alike(&mut self, sets: &Tuples, leading: &Tuples) -> Id<Index> {
        let text = format!("the elements that agree on {}", self.show(&sets.body));
        if let [centre, owner] = sets.head[..]
            && let (tied, own) = sets
                .body
                .conjuncts()
                .iter()
                .cloned()
                .partition::<Vec<_>, _>(|it| it.mentions(owner))
            && let [join_predicate] = &tied[..]
            && let Node::Within(metric, .., radius) = join_predicate.node()
            && join_predicate.mentions(centre)
            && sets.key() == leading.key()
        {
            let (graph, centres) = (self.graph(metric), self.stage(&Formula::and(own)));
            return self.add(&text, AlikeNearby { graph, radius: *radius, centres });
        }
        let entries = self.entries(&sets.head, &sets.body);
        let is_same = sets.key() == leading.key();
        let leading = if is_same { entries } else { self.entries(&leading.head, &leading.body) };
        self.add(&text, Alike { entries, leading })
    }
}

/// The formula as one relation after another, each of which is an atom or again such a formula.
fn composition(formula: &Formula, key: &[Var], last: Var) -> Option<Composition> {
    let &Node::Exists(1, middle, ref body) = formula.node() else { return None };
    let [a, b] = body.conjuncts() else { return None };
    let (first, then) = if a.mentions(last) { (b, a) } else { (a, b) };
    let is_whole = |it: &Formula, key: &[Var], last: Var| {
        matches!(it.node(), Node::Atom(..)) || composition(it, key, last).is_some()
    };
    let shared =
        Vec::from_iter(key.iter().copied().filter(|&it| then.mentions(it)).chain([middle]));
    let fits = !first.mentions(last)
        && key.iter().chain([&middle]).all(|&it| first.mentions(it))
        && [middle, last].iter().all(|&it| then.mentions(it));
    (fits && is_whole(first, key, middle) && is_whole(then, &shared, last)).then(|| Composition {
        middle,
        first: first.clone(),
        then: then.clone(),
    })
}
