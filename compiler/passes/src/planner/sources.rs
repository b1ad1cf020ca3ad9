//! A variable's range, as a source of values for its loop.

use fo_check_plan::kind::Core;
use fo_check_plan::loops::{Keyed, List, Source, Via};
use fo_check_plan::{self as form, Id, Variable};
use indexmap::{IndexMap, IndexSet};

use super::loops::{Nest, listed};
use crate::logic::{self, Formula, Guard, Node, Var, project};
use crate::rewrites;

impl Nest<'_> {
    /// Where `y`'s values come from. With `any`, one value that satisfies the body is enough.
    pub fn source(&mut self, y: Var, body: &Formula, any: bool) -> Source {
        let mut source = self.range(y, body, any);
        self.narrow(&mut source, y, body);
        if let (Source::Ball { least, .. }, Some(Guard::Ball(metric, centre, _))) =
            (&mut source, &self.ranges[y].guard)
        {
            let beyond = |conjunct: &Formula| match conjunct.negated().node() {
                Node::Within(own, .., radius) if own == metric => Some(radius.saturating_add(1)),
                _ => None,
            };
            let predicates =
                body.conjuncts().iter().filter(|it| it.mentions(*centre) && it.mentions(y));
            *least = predicates.filter_map(beyond).max().unwrap_or(0);
        }
        source
    }

    /// Keeps the source's balls to the elements that satisfy what `body` says of `y` alone.
    pub fn narrow(&mut self, source: &mut Source, y: Var, body: &Formula) {
        match source {
            Source::Ball { graph, among, .. } if self.planner.is_on(rewrites::LABELS) => {
                let own = body.conjuncts().iter().filter(|it| it.free() == [y] && it.rank() == 0);
                let set = self.planner.stage(&Formula::and(own.cloned()));
                listed(&mut self.reads.nearby, (*graph, listed(&mut self.reads.stages, set)));
                *among = Some((set, self.searches.names.len()));
            }
            Source::Union(all) => all.iter_mut().for_each(|it| self.narrow(it, y, body)),
            Source::Via(via) => self.narrow(&mut via.then, y, body),
            Source::Pivot(pivot) => {
                self.narrow(&mut pivot.then, y, body);
                self.narrow(&mut pivot.otherwise, y, body);
            }
            _ => {}
        }
    }

    fn range(&mut self, y: Var, body: &Formula, any: bool) -> Source {
        let range = &self.ranges[y];
        if let Some(guard) = &range.guard {
            return self.guarded(guard);
        }
        let balls = range.near.iter().map(|(&v, &r)| Guard::Ball(range.metric.clone(), v, r));
        let mut sources = Vec::from_iter(self.core(y).map(Source::Core));
        sources.extend(balls.map(|ball| self.guarded(&ball)));
        let whole = if sources.len() == 1 { sources.remove(0) } else { Source::Union(sources) };
        self.pivoted(y, body, any, whole)
    }

    pub fn guarded(&mut self, guard: &Guard) -> Source {
        match guard {
            Guard::Equal(other) | Guard::Ball(_, other, 0) => Source::One(self.variable(*other)),
            Guard::Lists(lists) => self.common(lists),
            Guard::Ball(metric, centre, radius) => {
                let centre = self.variable(*centre);
                let graph = self.ball(metric, centre, *radius);
                Source::Ball { graph, centre, radius: *radius, among: None, least: 0 }
            }
            Guard::Union(guards) => Source::Union(guards.iter().map(|g| self.guarded(g)).collect()),
            Guard::Via(intermediate, steps, count, own) => {
                let (mut first, variable) = (self.guarded(&steps[0]), self.enter(*intermediate));
                let then = self.guarded(&steps[1]);
                self.leave();
                // If several intermediate vertices lead to each value, the heaviest need not be among them.
                let weights = weights(&then, variable);
                if let (Source::Lists(lists, keyed, _), 2.., [_, ..]) =
                    (&first, *count, &weights[..])
                    && keyed.is_empty()
                    && self.planner.is_on(rewrites::SPARE_HEAVIEST)
                {
                    first = Source::Sparing {
                        list: lists[0],
                        spare: *count as usize - 1,
                        variable,
                        weights,
                    };
                }
                let among =
                    (!own.is(true) && self.planner.is_on(rewrites::INTERMEDIATES)).then(|| {
                        let set = self.planner.stage(own);
                        listed(&mut self.reads.stages, set)
                    });
                Source::Via(Box::new(Via { variable, first, among, then }))
            }
        }
    }

    /// One list for each atom. If several of its variables are bound, they make up one key: the
    /// lists of each alone might be long, and share little.
    fn common(&mut self, lists: &[logic::List]) -> Source {
        let mut atoms = IndexMap::<&Formula, Vec<&logic::List>>::new();
        lists.iter().for_each(|list| atoms.entry(&list.atom).or_default().push(list));
        let (mut plain, mut keyed) = (IndexSet::new(), IndexSet::new());
        for mut same in atoms.into_values() {
            same.sort_by_key(|list| list.from);
            same.dedup();
            if same.len() == 1 || !self.planner.is_on(rewrites::COMPOSITE_KEYS) {
                plain.extend(same.iter().map(|list| self.list(list)));
                continue;
            }
            let columns = Vec::from_iter(same.iter().map(|list| list.from).chain([same[0].to]));
            let index = self.planner.index(&project(&same[0].view, &columns));
            listed(&mut self.reads.indexes, index);
            keyed.insert(Keyed {
                index,
                key: same.iter().map(|list| self.variable(list.owner)).collect(),
            });
        }
        Source::Lists(Vec::from_iter(plain), Vec::from_iter(keyed), None)
    }

    /// A wider atom's list is that of its projection on two columns.
    pub fn list(&mut self, list: &logic::List) -> List {
        let columns = [list.from.min(list.to), list.from.max(list.to)];
        List {
            side: self.side(&project(&list.view, &columns), list.to < list.from),
            owner: self.variable(list.owner),
        }
    }

    /// The body without the conjuncts that every value of its guard satisfies.
    pub fn unless_implied(&self, body: &Formula, guard: Option<&Guard>) -> Formula {
        let guard = guard.filter(|_| self.planner.is_on(rewrites::IMPLIED));
        let is_open = |conjunct: &&Formula| guard.is_none_or(|it| !self.implies(it, conjunct));
        Formula::and(body.conjuncts().iter().filter(is_open).cloned())
    }

    fn implies(&self, guard: &Guard, conjunct: &Formula) -> bool {
        match (guard, conjunct.node()) {
            (Guard::Lists(lists), Node::Atom(view, variables))
                if view.arity == 2
                    || view.arity > 2 && self.planner.is_on(rewrites::COMPOSITE_KEYS) =>
            {
                let is_key =
                    |&v: &Var| lists.iter().any(|list| list.atom == *conjunct && list.owner == v);
                variables.iter().filter(|v| !is_key(v)).count() == 1
            }
            (Guard::Ball(of_guard, centre, radius), Node::Within(metric, _, _, limit)) => {
                of_guard == metric && radius <= limit && conjunct.mentions(*centre)
            }
            // The way to a value is the witness.
            (Guard::Via(intermediate, steps, 1, _), Node::Exists(1, variable, body)) => {
                let is_met = |part: &Formula| {
                    matches!(part.node(), Node::Atom(..))
                        && steps.iter().any(|step| self.implies(step, part))
                };
                intermediate == variable && body.conjuncts().iter().all(is_met)
            }
            _ => false,
        }
    }
}

/// A listing's source, in which the variable's own core also gives its large classes.
pub(super) fn with_classes(
    source: Source,
    own: Option<Id<Core>>,
    variable: Variable,
    test: &form::Formula,
) -> Source {
    match source {
        Source::Core(core) if Some(core) == own => {
            Source::Classes { core, variable, test: test.clone() }
        }
        Source::Union(all) => {
            Source::Union(all.into_iter().map(|s| with_classes(s, own, variable, test)).collect())
        }
        Source::Pivot(mut pivot) => {
            pivot.otherwise = with_classes(pivot.otherwise, own, variable, test);
            Source::Pivot(pivot)
        }
        source => source,
    }
}

/// The lists of this variable that the source starts from.
pub(super) fn weights(source: &Source, pivot: Variable) -> Vec<List> {
    match source {
        Source::Lists(lists, ..) => {
            lists.iter().copied().filter(|list| list.owner == pivot).take(1).collect()
        }
        Source::Sparing { list, .. } => Vec::from_iter((list.owner == pivot).then_some(*list)),
        Source::Union(sources) => {
            sources.iter().flat_map(|source| weights(source, pivot)).collect()
        }
        Source::Via(via) => weights(&via.first, pivot),
        _ => Vec::new(),
    }
}
