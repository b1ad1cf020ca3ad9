//! Runs planned loops. Each test becomes a closure once, with its relations already looked up, so
//! that an element costs an indirect call for each test and no further decoding.

use fo_check_runtime::support::{Edges, Hits, Lightest, Listing, Run, Set, Worker, subset};
use fo_check_runtime::{Answers, Result};
use smallvec::SmallVec;

use super::Loaded;
use crate::plan::{self, Floor, Keyed, List, Loops, Quantified, Search, Slot, Source, Test};

/// A test of the values in the slots.
type Code<'a> = Box<dyn Fn(&mut Worker, &mut [u32]) -> bool + Sync + 'a>;

type Visit<'v> = &'v mut dyn FnMut(&mut Worker, &mut [u32], u32) -> bool;

/// A source: calls a visitor with each value until that returns true.
type Proposer<'a> = Box<dyn Fn(&mut Worker, &mut [u32], Visit<'_>) -> bool + Sync + 'a>;

/// Up to this many slots live on the stack.
const FEW_SLOTS: usize = 16;

pub(super) fn test<'a>(
    stage: &'a Quantified,
    loaded: &'a Loaded,
) -> impl Fn(&mut Worker, u32) -> bool + Sync {
    let (code, len) =
        (Closures { loops: &stage.loops, loaded }.test(&stage.test), stage.loops.slots.len());
    move |worker, x| {
        if len <= FEW_SLOTS {
            code(worker, &mut [x; FEW_SLOTS])
        } else {
            code(worker, &mut vec![x; len])
        }
    }
}

/// The stage's value, if its cores settle it for all elements.
pub(super) fn settled(stage: &Quantified, loaded: &Loaded) -> Option<bool> {
    fn passes(test: &Test, loaded: &Loaded) -> bool {
        match test {
            Test::All(tests) => tests.iter().all(|test| passes(test, loaded)),
            Test::Any(tests) => tests.iter().any(|test| passes(test, loaded)),
            test => matches!(test, Test::Certain(core) if loaded.cores[*core].is_certain()),
        }
    }
    stage.settled.iter().position(|test| passes(test, loaded)).map(|index| index == 0)
}

pub(super) fn list<'s>(
    run: &Run<'s>,
    listing: &plan::Listing,
    loaded: &Loaded,
    firsts: &Set,
) -> Result<Answers<'s>> {
    let closures = Closures { loops: &listing.loops, loaded };
    let levels = listing.levels.iter();
    let levels: Vec<_> =
        levels.map(|l| (l.slot, closures.source(&l.source), closures.test(&l.test))).collect();
    let variables: Vec<&str> = listing.variables.iter().map(String::as_str).collect();
    run.list(&variables, firsts, &|worker, first, rows| {
        extend(&levels, &listing.head, worker, &mut vec![first; listing.loops.slots.len()], rows);
    })
}

fn extend(
    levels: &[(Slot, Proposer<'_>, Code<'_>)],
    head: &[Slot],
    worker: &mut Worker,
    slots: &mut [u32],
    rows: &mut Listing<'_>,
) {
    let [(slot, source, test), inner @ ..] = levels else {
        return rows.push(&values_in(slots, head));
    };
    let values = worker.distinct(|worker, found| {
        source(worker, slots, &mut |worker, slots, value| {
            slots[*slot] = value;
            found.extend(test(worker, slots).then_some(value));
            false
        })
    });
    for value in values {
        slots[*slot] = value;
        extend(inner, head, worker, slots, rows);
    }
}

fn values_in(slots: &[u32], wanted: &[Slot]) -> SmallVec<[u32; 8]> {
    wanted.iter().map(|&slot| slots[slot]).collect()
}

#[derive(Clone, Copy)]
struct Closures<'a> {
    loops: &'a Loops,
    loaded: &'a Loaded,
}

impl<'a> Closures<'a> {
    fn list(self, list: List) -> (Edges<'a>, Slot) {
        let pairs = &self.loaded.pairs[list.side.pairs];
        (if list.side.backward { pairs.backward() } else { pairs.forward() }, list.owner)
    }

    /// The least value worth proposing.
    fn least(self, floor: &Option<Floor>) -> impl Fn(&[u32]) -> u32 + Sync + use<> {
        let relation = |pairs: usize| self.loaded.pairs[pairs].forward();
        let floor =
            floor.as_ref().filter(|f| f.provided.iter().all(|&p| relation(p).if_symmetric(1) == 1));
        let step =
            |f: &Floor| f.joined_by.map_or(u32::from(f.strict), |pairs| relation(pairs).next_to(0));
        let floor = floor.map(|floor| (floor.after, step(floor)));
        move |slots| floor.map_or(0, |(after, step)| slots[after] + step)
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
        Box::new(move |worker, slots| {
            let lists = lists.each_ref().map(|(edges, owner)| edges.of(slots[*owner]));
            worker.any_common(&lists, least(slots), |w, y| passes(w, slots, y)) == value
        })
    }

    fn test(self, test: &'a Test) -> Code<'a> {
        self.signed(test, true)
    }

    /// Whether the test has this value.
    fn signed(self, test: &'a Test, value: bool) -> Code<'a> {
        let loaded = self.loaded;
        match *test {
            Test::In(set, slot) => {
                Box::new(move |_, slots| loaded.sets[set].has(slots[slot]) == value)
            }
            Test::Listed(list, slot) => {
                let (edges, owner) = self.list(list);
                Box::new(move |_, slots| edges.has(slots[owner], slots[slot]) == value)
            }
            Test::Row(table, ref row) => {
                Box::new(move |_, slots| loaded.tables[table].has(&values_in(slots, row)) == value)
            }
            Test::Equal(a, b) => Box::new(move |_, slots| (slots[a] == slots[b]) == value),
            Test::Long { list, count, if_simple } => {
                let (edges, owner) = self.list(list);
                let count = if if_simple && !edges.is_simple() { 0 } else { count };
                Box::new(move |_, slots| (edges.of(slots[owner]).len() >= count) == value)
            }
            Test::Near { graph, ball, centre, radius, other } => Box::new(move |worker, slots| {
                worker.near(&loaded.graphs[graph], ball, slots[centre], radius, slots[other])
                    == value
            }),
            Test::Subset(part, whole) => {
                let ((part, a), (whole, b)) = (self.list(part), self.list(whole));
                Box::new(move |worker, slots| {
                    subset(worker, part.of(slots[a]), whole.of(slots[b])) == value
                })
            }
            Test::Certain(core) => Box::new(move |_, _| loaded.cores[core].is_certain() == value),
            Test::Search(search) => self.search(&self.loops.searches[search], value),
            Test::Not(ref inner) => self.signed(inner, !value),
            Test::All(ref tests) | Test::Any(ref tests) => {
                let conjunction = matches!(test, Test::All(_));
                let tests: Vec<_> =
                    tests.iter().map(|test| self.signed(test, conjunction)).collect();
                let value = value == conjunction;
                Box::new(move |worker, slots| tests.iter().all(|test| test(worker, slots)) == value)
            }
        }
    }

    fn search(self, search: &'a Search, value: bool) -> Code<'a> {
        if !search.recurs {
            return self.search_afresh(search, value);
        }
        let afresh = self.search_afresh(search, true);
        Box::new(move |worker, slots| {
            let mut key = values_in(slots, &search.parameters);
            key.insert(0, search.slot as u32);
            worker.recall(&key, |worker| afresh(worker, slots)) == value
        })
    }

    fn search_afresh(self, search: &'a Search, value: bool) -> Code<'a> {
        let &Search { slot, count, .. } = search;
        let parts = if let Test::All(tests) = &search.body {
            tests
        } else {
            std::slice::from_ref(&search.body)
        };
        let body: Vec<_> = parts.iter().map(|test| self.test(test)).collect();
        let passes = move |worker: &mut Worker, slots: &mut [u32], y: u32| {
            slots[slot] = y;
            body.iter().all(|test| test(worker, slots))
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
                Box::new(move |worker, slots| {
                    let mut left = count;
                    let mut counts = |w: &mut Worker, slots: &mut [u32], y| {
                        left -= u32::from(passes(w, slots, y));
                        left == 0
                    };
                    source(worker, slots, &mut counts) == value
                })
            }
            (source, _) => {
                let source = self.source(source);
                Box::new(move |worker, slots| {
                    let mut hits = Hits::new(count);
                    source(worker, slots, &mut |w, slots, y| passes(w, slots, y) && hits.add(y))
                        == value
                })
            }
        }
    }

    fn source(self, source: &'a Source) -> Proposer<'a> {
        let loaded = self.loaded;
        match *source {
            Source::One(slot) => {
                Box::new(move |worker, slots, visit| visit(worker, slots, slots[slot]))
            }
            Source::Lists(ref lists, ref keyed, ref floor) => {
                let (lists, least) =
                    (Vec::from_iter(lists.iter().map(|&list| self.list(list))), self.least(floor));
                Box::new(move |worker, slots, visit| {
                    let mut values = SmallVec::<[_; 6]>::new();
                    lists.iter().for_each(|(edges, owner)| values.push(edges.of(slots[*owner])));
                    values.extend(keyed.iter().map(|Keyed { index, key }| {
                        loaded.indexes[*index].of(&values_in(slots, key))
                    }));
                    worker.any_common(&values, least(slots), |w, y| visit(w, slots, y))
                })
            }
            Source::Ball { graph, ball, centre, radius } => {
                Box::new(move |worker, slots, visit| {
                    worker.any_near(&loaded.graphs[graph], ball, slots[centre], radius, |w, y| {
                        visit(w, slots, y)
                    })
                })
            }
            Source::Core(core) => Box::new(move |worker, slots, visit| {
                worker.any(loaded.cores[core].elements(), |w, y| visit(w, slots, y))
            }),
            Source::Classes { core, slot, ref test } => {
                let test = self.test(test);
                Box::new(move |worker, slots, visit| {
                    let mut own = slots.to_vec();
                    let passes = |w: &mut Worker, y| {
                        own[slot] = y;
                        test(w, &mut own)
                    };
                    loaded.cores[core].any_member(worker, passes, |w, y| visit(w, slots, y))
                })
            }
            Source::Union(ref sources) => {
                let sources: Vec<_> = sources.iter().map(|source| self.source(source)).collect();
                Box::new(move |worker, slots, visit| {
                    sources.iter().any(|source| source(worker, slots, visit))
                })
            }
            Source::Via(ref via) => self.via(via),
            Source::Pivot(ref pivot) => self.pivot(pivot),
        }
    }

    /// The total length of an element's lists.
    fn weight(self, lists: &[List]) -> impl Fn(u32) -> usize + Sync + use<'a> {
        let edges: Vec<_> = lists.iter().map(|&list| self.list(list).0).collect();
        move |element| edges.iter().map(|edges| edges.of(element).len()).sum()
    }

    fn via(self, via: &'a plan::Via) -> Proposer<'a> {
        let (first, then, weight) =
            (self.source(&via.first), self.source(&via.then), self.weight(&via.weights));
        let sparing = match &via.first {
            Source::Lists(lists, ..) if via.spare > 0 => Some(self.list(lists[0])),
            _ => None,
        };
        Box::new(move |worker, slots, visit| {
            let mut step = |worker: &mut Worker, slots: &mut [u32], stone: u32| {
                slots[via.slot] = stone;
                then(worker, slots, visit)
            };
            let Some((edges, owner)) = sparing else { return first(worker, slots, &mut step) };
            worker.any_but_heaviest(edges.of(slots[owner]), via.spare, &weight, |w, stone| {
                step(w, slots, stone)
            })
        })
    }

    fn pivot(self, pivot: &'a plan::Pivot) -> Proposer<'a> {
        let (candidates, test) = (self.source(&pivot.candidates), self.test(&pivot.test));
        let (then, otherwise) = (self.source(&pivot.then), self.source(&pivot.otherwise));
        let weight = self.weight(&pivot.weights);
        Box::new(move |worker, slots, visit| {
            let mut lightest = Lightest::default();
            candidates(worker, slots, &mut |worker, slots, z| {
                slots[pivot.slot] = z;
                test(worker, slots) && lightest.offer(z, weight(z))
            });
            let Some(z) = lightest.element() else { return otherwise(worker, slots, visit) };
            slots[pivot.slot] = z;
            then(worker, slots, visit)
        })
    }
}
