//! Runs planned loops. Each test becomes a closure once, with its relations already looked up, so
//! that an element costs an indirect call for each test and no further decoding.

use fo_check_runtime::support::{Edges, Hits, Lightest, Listing, Run, Set, Worker, subset};
use fo_check_runtime::{Answers, Result};

use super::Loaded;
use crate::plan::{self, List, Loops, Quantified, Search, Slot, Source, Test};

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
        return rows.push(&Vec::from_iter(head.iter().map(|&slot| slots[slot])));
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
            Test::Row(table, ref row) => Box::new(move |_, slots| {
                loaded.tables[table].has_each(row.iter().map(|&slot| slots[slot])) == value
            }),
            Test::Equal(a, b) => Box::new(move |_, slots| (slots[a] == slots[b]) == value),
            Test::Ordered { low, high, ref provided } => {
                let applies =
                    provided.iter().all(|&pairs| loaded.pairs[pairs].forward().is_symmetric());
                Box::new(move |_, slots| (!applies || slots[low] <= slots[high]) == value)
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
            (Source::Lists(lists), 1) if lists.len() == 1 => {
                let (edges, owner) = self.list(lists[0]);
                Box::new(move |worker, slots| {
                    worker.any(edges.of(slots[owner]), |w, y| passes(w, slots, y)) == value
                })
            }
            (Source::Lists(lists), 1) if lists.len() == 2 => {
                let ((first, a), (second, b)) = (self.list(lists[0]), self.list(lists[1]));
                Box::new(move |worker, slots| {
                    let lists = [first.of(slots[a]), second.of(slots[b])];
                    worker.any_common(lists, |w, y| passes(w, slots, y)) == value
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
            Source::Lists(ref lists) => {
                let lists: Vec<_> = lists.iter().map(|&list| self.list(list)).collect();
                Box::new(move |worker, slots, visit| {
                    let each = lists.iter().map(|(edges, owner)| edges.of(slots[*owner]));
                    let mut lists: smallvec::SmallVec<[&[u32]; 8]> = each.collect();
                    worker.any_shared(&mut lists, |w, y| visit(w, slots, y))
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
            Source::Via(slot, ref steps) => {
                let (first, then) = (self.source(&steps[0]), self.source(&steps[1]));
                Box::new(move |worker, slots, visit| {
                    first(worker, slots, &mut |worker, slots, stone| {
                        slots[slot] = stone;
                        then(worker, slots, visit)
                    })
                })
            }
            Source::Pivot(ref pivot) => self.pivot(pivot),
        }
    }

    fn pivot(self, pivot: &'a plan::Pivot) -> Proposer<'a> {
        let (candidates, test) = (self.source(&pivot.candidates), self.test(&pivot.test));
        let (then, otherwise) = (self.source(&pivot.then), self.source(&pivot.otherwise));
        let weights: Vec<_> = pivot.weights.iter().map(|&list| self.list(list).0).collect();
        Box::new(move |worker, slots, visit| {
            let mut lightest = Lightest::default();
            candidates(worker, slots, &mut |worker, slots, z| {
                slots[pivot.slot] = z;
                test(worker, slots)
                    && lightest.offer(z, weights.iter().map(|edges| edges.of(z).len()).sum())
            });
            let Some(z) = lightest.element() else { return otherwise(worker, slots, visit) };
            slots[pivot.slot] = z;
            then(worker, slots, visit)
        })
    }
}
