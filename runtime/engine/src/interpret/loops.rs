//! Runs planned loops. Each test becomes a closure once, with its relations already looked up, so
//! that an element costs an indirect call for each test and no further decoding.

use crate::exec::Found;
use fo_check_base::{Edges, Result};
use fo_check_plan::loops::{
    Equal, Floor, Keyed, Levels, List, Nest, Pivot, Search, Searches, Shortcut, Source, Via,
};
use fo_check_plan::{Atom, Formula, Variable};
use smallvec::SmallVec;

use crate::loops::Inputs;
use crate::loops::{Hits, Lightest, Lister, Listing, Worker, same, subset};
use crate::structure::Data;

/// A test of the variables' values.
type Code<'a> = Box<dyn Fn(&mut Worker, &mut [u32]) -> bool + Sync + 'a>;

type Visit<'v> = &'v mut dyn FnMut(&mut Worker, &mut [u32], u32) -> bool;

/// A source: calls a visitor with each value until that returns true.
type Proposer<'a> = Box<dyn Fn(&mut Worker, &mut [u32], Visit<'_>) -> bool + Sync + 'a>;

/// Up to this many values live on the stack.
const FEW: usize = 16;

/// The fuel for the indirect calls that start a loop. Without it, short loops would have far more time in
/// a round than the other operators.
const CALLS: usize = 3;

pub(crate) fn test<'a>(
    nest: &'a Nest,
    inputs: &'a Inputs,
    data: &'a dyn Data,
) -> impl Fn(&mut Worker, u32) -> bool + Sync {
    let code = Closures { searches: &nest.searches, inputs, data }.test(&nest.test);
    let len = nest.searches.names.len();
    move |worker, x| {
        if len <= FEW { code(worker, &mut [x; FEW]) } else { code(worker, &mut vec![x; len]) }
    }
}

pub(crate) fn list(planned: &Levels, inputs: &Inputs, lister: Lister<'_>) -> Result<Found> {
    let (Levels { searches, levels, head }, len) = (planned, planned.searches.names.len());
    let closures = Closures { searches, inputs, data: lister.data() };
    let levels =
        levels.iter().map(|l| (l.variable, closures.source(&l.source), closures.test(&l.test)));
    let levels = Vec::from_iter(levels);
    lister.each(&|worker, first, rows| extend(&levels, head, worker, &mut vec![first; len], rows))
}

fn extend(
    levels: &[(Variable, Proposer<'_>, Code<'_>)],
    head: &[Variable],
    worker: &mut Worker,
    values: &mut [u32],
    rows: &mut Listing<'_>,
) {
    let [(variable, source, test), inner @ ..] = levels else {
        return rows.push(&picked(values, head));
    };
    let found = worker.distinct(|worker, found| {
        source(worker, values, &mut |worker, values, value| {
            values[*variable as usize] = value;
            found.extend(test(worker, values).then_some(value));
            false
        })
    });
    for value in found {
        values[*variable as usize] = value;
        extend(inner, head, worker, values, rows);
    }
}

#[inline(always)]
fn picked(values: &[u32], wanted: &[Variable]) -> SmallVec<[u32; 8]> {
    let (value, mut few) = (|&variable: &Variable| values[variable as usize], [0; 8]);
    if wanted.len() > few.len() {
        return wanted.iter().map(value).collect();
    }
    few.iter_mut().zip(wanted).for_each(|(own, variable)| *own = value(variable));
    SmallVec::from_buf_and_len(few, wanted.len())
}

#[derive(Clone, Copy)]
struct Closures<'a> {
    searches: &'a Searches,
    inputs: &'a Inputs,
    data: &'a dyn Data,
}

impl<'a> Closures<'a> {
    fn list(self, list: List) -> (Edges<'a>, Variable) {
        (self.inputs.pairs(list.side.pairs).read(list.side.backward), list.owner)
    }

    /// The least value worth proposing.
    fn least(self, floor: &Option<Floor>) -> impl Fn(&[u32]) -> u32 + Sync + use<> {
        let relation = |pairs| self.inputs.pairs(pairs).forward();
        let floor =
            floor.as_ref().filter(|f| f.provided.iter().all(|&p| relation(p).if_symmetric(1) == 1));
        let floor = floor.map(|floor| match floor.equal {
            Equal::Maybe => (floor.after, 0),
            Equal::Never => (floor.after, 1),
            Equal::IfLooped(pairs) => (floor.after, relation(pairs).next_to(0)),
        });
        move |values| floor.map_or(0, |(after, gap)| values[after as usize] + gap)
    }

    /// A search in exactly `N` lists, which needs no visitor behind a pointer.
    fn among<const N: usize>(
        self,
        lists: &[List],
        floor: &Option<Floor>,
        passes: impl Fn(&mut Worker, &mut [u32], u32) -> bool + Sync + 'a,
        value: bool,
    ) -> Code<'a> {
        let (lists, least): ([_; N], _) =
            (std::array::from_fn(|index| self.list(lists[index])), self.least(floor));
        Box::new(move |worker, values| {
            worker.fuel.spend(CALLS);
            let lists = lists.each_ref().map(|(edges, owner)| edges.of(values[*owner as usize]));
            worker.any_common(&lists, least(values), |w, y| passes(w, values, y)) == value
        })
    }

    fn test(self, test: &'a Formula) -> Code<'a> {
        self.signed(test, true)
    }

    /// Whether the formula has this value.
    fn signed(self, test: &'a Formula, value: bool) -> Code<'a> {
        match test {
            Formula::Atom(atom) => self.atom(atom, value),
            &Formula::Loop(search) => self.search(&self.searches.all[search], value),
            Formula::Not(inner) => self.signed(inner, !value),
            Formula::All(tests) | Formula::Any(tests) => {
                let conjunction = matches!(test, Formula::All(_));
                let tests: Vec<_> =
                    tests.iter().map(|test| self.signed(test, conjunction)).collect();
                let value = value == conjunction;
                Box::new(move |worker, values| {
                    tests.iter().all(|test| test(worker, values)) == value
                })
            }
            _ => unreachable!("loops ask other engines by subqueries"),
        }
    }

    fn atom(self, atom: &'a Atom, value: bool) -> Code<'a> {
        let inputs = self.inputs;
        match *atom {
            Atom::In(set, variable) => {
                let set = inputs.set(set);
                Box::new(move |_, values| set.has(values[variable as usize]) == value)
            }
            Atom::Pair(pairs, from, to) => {
                let (list, variable) = List::of_pair(pairs, from, to);
                let (edges, owner) = self.list(list);
                Box::new(move |_, values| {
                    edges.has(values[owner as usize], values[variable as usize]) == value
                })
            }
            Atom::Tuple(table, ref row) => {
                let table = inputs.table(table);
                Box::new(move |_, values| table.has(&picked(values, row)) == value)
            }
            Atom::Equal(a, b) => {
                Box::new(move |_, values| (values[a as usize] == values[b as usize]) == value)
            }
            Atom::Near(graph, centre, other, radius) => {
                let (ball, graph) = (self.searches.ball(graph, centre), inputs.graph(graph));
                Box::new(move |worker, values| {
                    worker.near(
                        graph,
                        ball,
                        values[centre as usize],
                        radius,
                        values[other as usize],
                    ) == value
                })
            }
            Atom::Subquery(subquery, ref arguments) => {
                let subquery = inputs.question(subquery, self.data);
                Box::new(move |worker, values| {
                    worker.ask(subquery, &picked(values, arguments)) == value
                })
            }
            Atom::Shortcut(ref shortcut) => self.shortcut(shortcut, value),
            _ => unreachable!("loops ask other engines by subqueries"),
        }
    }

    fn shortcut(self, shortcut: &'a Shortcut, value: bool) -> Code<'a> {
        match *shortcut {
            Shortcut::Long { list, count, if_simple } => {
                let (edges, owner) = self.list(list);
                let count = if if_simple && !edges.is_simple() { 0 } else { count };
                Box::new(move |_, values| {
                    (edges.of(values[owner as usize]).len() >= count) == value
                })
            }
            Shortcut::Subset(part, whole) => {
                let ((part, a), (whole, b)) = (self.list(part), self.list(whole));
                Box::new(move |worker, values| {
                    subset(worker, part.of(values[a as usize]), whole.of(values[b as usize]))
                        == value
                })
            }
            Shortcut::Same(one, other) => {
                let ((one, a), (other, b)) = (self.list(one), self.list(other));
                Box::new(move |worker, values| {
                    same(worker, one.of(values[a as usize]), other.of(values[b as usize])) == value
                })
            }
            Shortcut::Report(ref orbit) => {
                Box::new(move |worker, values| worker.report(&picked(values, orbit)) == value)
            }
            Shortcut::Certain(core) => {
                let passes = self.inputs.core(core).is_certain() == value;
                Box::new(move |_, _| passes)
            }
        }
    }

    fn search(self, search: &'a Search, value: bool) -> Code<'a> {
        if !search.recurs {
            return self.search_afresh(search, value);
        }
        let afresh = self.search_afresh(search, true);
        Box::new(move |worker, values| {
            let mut key = picked(values, &search.parameters);
            key.insert(0, search.variable);
            worker.recall(&key, |worker| afresh(worker, values)) == value
        })
    }

    fn search_afresh(self, search: &'a Search, value: bool) -> Code<'a> {
        let &Search { variable, count, .. } = search;
        let parts = if let Formula::All(tests) = &search.body {
            tests
        } else {
            std::slice::from_ref(&search.body)
        };
        let body: Vec<_> = parts.iter().map(|test| self.test(test)).collect();
        let passes = move |worker: &mut Worker, values: &mut [u32], y: u32| {
            values[variable as usize] = y;
            body.iter().all(|test| test(worker, values))
        };
        match (&search.source, count) {
            (Source::Lists(lists, keyed, floor), 1) if lists.len() <= 3 && keyed.is_empty() => {
                match lists.len() {
                    1 => self.among::<1>(lists, floor, passes, value),
                    2 => self.among::<2>(lists, floor, passes, value),
                    _ => self.among::<3>(lists, floor, passes, value),
                }
            }
            (source, _) if count == 1 || source.is_distinct() => {
                let source = self.source(source);
                Box::new(move |worker, values| {
                    worker.fuel.spend(CALLS);
                    let mut left = count;
                    let mut counts = |w: &mut Worker, values: &mut [u32], y| {
                        left -= u32::from(passes(w, values, y));
                        left == 0
                    };
                    source(worker, values, &mut counts) == value
                })
            }
            (source, _) => {
                let source = self.source(source);
                Box::new(move |worker, values| {
                    worker.fuel.spend(2 * CALLS);
                    let mut hits = Hits::new(count);
                    source(worker, values, &mut |w, values, y| passes(w, values, y) && hits.add(y))
                        == value
                })
            }
        }
    }

    fn source(self, source: &'a Source) -> Proposer<'a> {
        let inputs = self.inputs;
        match *source {
            Source::One(variable) => Box::new(move |worker, values, visit| {
                visit(worker, values, values[variable as usize])
            }),
            Source::Lists(ref lists, ref keyed, ref floor)
                if keyed.is_empty() && lists.len() <= 2 =>
            {
                if lists.len() == 1 {
                    self.common::<1>(lists, floor)
                } else {
                    self.common::<2>(lists, floor)
                }
            }
            Source::Lists(ref lists, ref keyed, ref floor) => {
                let (lists, least) =
                    (Vec::from_iter(lists.iter().map(|&list| self.list(list))), self.least(floor));
                let keyed = keyed.iter().map(|Keyed { index, key }| (inputs.indexed(*index), key));
                let keyed = Vec::from_iter(keyed);
                Box::new(move |worker, values, visit| {
                    let mut all = SmallVec::<[_; 6]>::new();
                    lists
                        .iter()
                        .for_each(|(edges, owner)| all.push(edges.of(values[*owner as usize])));
                    all.extend(keyed.iter().map(|(index, key)| index.of(&picked(values, key))));
                    worker.any_common(&all, least(values), |w, y| visit(w, values, y))
                })
            }
            Source::Ball { graph, centre, radius, among: Some((set, number)), least } => {
                let (ball, nearby) = (self.searches.ball(graph, centre), inputs.nearby(graph, set));
                Box::new(move |worker, values, visit| {
                    let centre = values[centre as usize];
                    worker.any_nearby(nearby, number, ball, centre, least..=radius, |w, y| {
                        visit(w, values, y)
                    })
                })
            }
            Source::Ball { graph, centre, radius, among: None, .. } => {
                let (ball, graph) = (self.searches.ball(graph, centre), inputs.graph(graph));
                Box::new(move |worker, values, visit| {
                    worker.any_near(graph, ball, values[centre as usize], radius, |w, y| {
                        visit(w, values, y)
                    })
                })
            }
            Source::Core(core) => {
                let elements = inputs.core(core).elements();
                Box::new(move |worker, values, visit| {
                    worker.any(elements, |w, y| visit(w, values, y))
                })
            }
            Source::Classes { core, variable, ref test } => {
                let (core, test) = (inputs.core(core), self.test(test));
                Box::new(move |worker, values, visit| {
                    let mut own = values.to_vec();
                    let passes = |w: &mut Worker, y| {
                        own[variable as usize] = y;
                        test(w, &mut own)
                    };
                    worker.any_member(core, passes, |w, y| visit(w, values, y))
                })
            }
            Source::Sparing { list, spare, ref weights, .. } => {
                let ((edges, owner), weight) = (self.list(list), self.weight(weights));
                Box::new(move |worker, values, visit| {
                    let list = edges.of(values[owner as usize]);
                    worker.any_but_heaviest(list, spare, &weight, |w, y| visit(w, values, y))
                })
            }
            Source::Union(ref sources) => {
                let sources: Vec<_> = sources.iter().map(|source| self.source(source)).collect();
                Box::new(move |worker, values, visit| {
                    sources.iter().any(|source| source(worker, values, visit))
                })
            }
            Source::Via(ref via) => self.via(via),
            Source::Pivot(ref pivot) => self.pivot(pivot),
        }
    }

    /// What exactly `N` lists share.
    fn common<const N: usize>(self, lists: &[List], floor: &Option<Floor>) -> Proposer<'a> {
        let (lists, least): ([_; N], _) =
            (std::array::from_fn(|index| self.list(lists[index])), self.least(floor));
        Box::new(move |worker, values, visit| {
            let lists = lists.each_ref().map(|(edges, owner)| edges.of(values[*owner as usize]));
            worker.any_common(&lists, least(values), |w, y| visit(w, values, y))
        })
    }

    /// The total length of an element's lists.
    fn weight(self, lists: &[List]) -> impl Fn(u32) -> usize + Sync + use<'a> {
        let edges: Vec<_> = lists.iter().map(|&list| self.list(list).0).collect();
        move |element| edges.iter().map(|edges| edges.of(element).len()).sum()
    }

    fn via(self, via: &'a Via) -> Proposer<'a> {
        let (first, then) = (self.source(&via.first), self.source(&via.then));
        let among = via.among.map(|set| self.inputs.set(set));
        Box::new(move |worker, values, visit| {
            first(worker, values, &mut |worker, values, intermediate| {
                values[via.variable as usize] = intermediate;
                among.is_none_or(|set| set.has(intermediate)) && then(worker, values, visit)
            })
        })
    }

    fn pivot(self, pivot: &'a Pivot) -> Proposer<'a> {
        let (candidates, test) = (self.source(&pivot.candidates), self.test(&pivot.test));
        let (then, otherwise) = (self.source(&pivot.then), self.source(&pivot.otherwise));
        let weight = self.weight(&pivot.weights);
        Box::new(move |worker, values, visit| {
            let mut lightest = Lightest::default();
            candidates(worker, values, &mut |worker, values, z| {
                values[pivot.variable as usize] = z;
                test(worker, values) && lightest.offer(z, weight(z))
            });
            let Some(z) = lightest.element() else { return otherwise(worker, values, visit) };
            values[pivot.variable as usize] = z;
            then(worker, values, visit)
        })
    }
}
