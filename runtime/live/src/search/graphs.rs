//! Breadth-first searches: for distances in a Gaifman graph, and for paths of steps.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::propose::visit;
use super::{End, Goal, Halt, Halting, Search};
use crate::formula::{Frame, Near, Path};
use crate::store::{ROOM, When};

/// The elements that a search has met, in that order, each with its distance.
type Met = IndexMap<u32, u32, FxBuildHasher>;

/// Tables that searches have finished with.
#[derive(Default)]
pub(crate) struct Scratch(Vec<Met>);

type Meet<'v, 's> = &'v mut dyn FnMut(&mut Search<'s>, u32) -> Halting<End>;

impl<'s> Search<'s> {
    fn with_tables<const N: usize, T>(
        &mut self,
        work: impl FnOnce(&mut Self, &mut [Met; N]) -> T,
    ) -> T {
        let mut tables = [(); N].map(|()| self.scratch.0.pop().unwrap_or_default());
        let done = work(self, &mut tables);
        for mut table in tables.into_iter().filter(|it| it.capacity() <= ROOM) {
            table.clear();
            self.scratch.0.push(table);
        }
        done
    }

    /// Visits the elements within a radius, nearest first, and leaves them in `met`.
    fn spread(
        &mut self,
        (graph, radius): (usize, u32),
        centre: u32,
        when: When,
        met: &mut Met,
        meet: Meet<'_, 's>,
    ) -> Halting<End> {
        let (pairs, mut next) = (self.store.pairs(graph), 0);
        met.insert(centre, 0);
        visit!(meet(self, centre));
        while let Some((&from, &distance)) = met.get_index(next).filter(|it| *it.1 < radius) {
            for to in pairs.ends(from, false, when) {
                self.spend(1)?;
                if let indexmap::map::Entry::Vacant(new) = met.entry(to) {
                    new.insert(distance + 1);
                    visit!(meet(self, to));
                }
            }
            next += 1;
        }
        Ok(End::Done)
    }

    pub(super) fn ball(
        &mut self,
        near: &Near,
        centre: u32,
        when: When,
        meet: Meet<'_, 's>,
    ) -> Halting<End> {
        self.with_tables(|search, [met]| {
            search.spread((near.graph, near.radius), centre, when, met, meet)
        })
    }

    /// The elements that are nearer to `centre` at one time than at the other, by a path on which all are.
    pub fn nearer(
        &mut self,
        (graph, radius): (usize, u32),
        centre: u32,
        when: When,
    ) -> Halting<Vec<u32>> {
        let pairs = self.store.pairs(graph);
        self.with_tables(|search, [distances]| {
            search.spread(
                (graph, radius),
                centre,
                when.flipped(true),
                distances,
                &mut |_, _| Ok(End::Done),
            )?;
            let (mut nearer, mut next) = (vec![(centre, 0)], 0);
            while let Some(&(from, distance)) = nearer.get(next).filter(|it| it.1 < radius) {
                for to in pairs.ends(from, false, when) {
                    search.spend(1)?;
                    let known = distances.entry(to).or_insert(u32::MAX);
                    if distance + 1 < *known {
                        *known = distance + 1;
                        nearer.push((to, distance + 1));
                    }
                }
                next += 1;
            }
            Ok(nearer[1..].iter().map(|it| it.0).collect())
        })
    }

    /// Searches from both ends, always on the side that has fewer edges to follow.
    pub(super) fn is_near(&mut self, near: &Near, ends: [u32; 2], when: When) -> Halting<bool> {
        let pairs = self.store.pairs(near.graph);
        self.with_tables(|search, met: &mut [Met; 2]| {
            let mut rims = [0; 2];
            (0..2).for_each(|side| _ = met[side].insert(ends[side], 0));
            for _ in (0..near.radius).take_while(|_| ends[0] != ends[1]) {
                let edges = |side: usize| {
                    met[side][rims[side]..]
                        .keys()
                        .map(|&it| pairs.lists(false).len(it))
                        .sum::<usize>()
                };
                let (side, least) = [0, 1]
                    .map(|side| (side, edges(side)))
                    .into_iter()
                    .min_by_key(|it| it.1)
                    .unwrap_or_default();
                search.spend(1 + least as u64)?;
                if least == 0 {
                    break;
                }
                for at in std::mem::replace(&mut rims[side], met[side].len())..met[side].len() {
                    for to in pairs.ends(*met[side].get_index(at).ok_or(Halt)?.0, false, when) {
                        if met[1 - side].contains_key(&to) {
                            return Ok(true);
                        }
                        met[side].insert(to, 0);
                    }
                }
            }
            Ok(ends[0] == ends[1])
        })
    }

    /// Visits the other end of each step from an element, or to it.
    fn steps(
        &mut self,
        frame: &mut Frame,
        path: &Path,
        (element, backward): (u32, bool),
        when: When,
        meet: Meet<'_, 's>,
    ) -> Halting<End> {
        let goal = Goal::new(&path.step.literals, when, path.step.registers());
        for end in (0..2).filter(|&end| !path.is_directed || end == usize::from(backward)) {
            let [own, other] = [path.from_to[end], path.from_to[1 - end]];
            frame.set(own, element);
            match self.solve(
                frame,
                &goal,
                goal.start(path.parameters | 1 << own),
                &mut |search, frame, _| meet(search, frame.get(other)),
            )? {
                End::Done => {}
                End::Enough => return Ok(End::Enough),
                End::Stuck => return Err(Halt),
            }
        }
        Ok(End::Done)
    }

    /// Visits each element that a path leads to from its first end, or from which one leads to its second.
    pub(super) fn reached(
        &mut self,
        frame: &mut Frame,
        path: &Path,
        backward: bool,
        when: When,
        meet: Meet<'_, 's>,
    ) -> Halting<End> {
        let start = frame.get(path.ends[usize::from(backward)]);
        self.with_tables(|search, [met]| {
            let (mut from, mut next) = (Some(start), usize::from(path.is_reflexive));
            if path.is_reflexive {
                met.insert(start, 0);
                visit!(meet(search, start));
            }
            while let Some(element) = from {
                let known = met.len();
                search.steps(frame, path, (element, backward), when, &mut |_, to| {
                    met.insert(to, 0);
                    Ok(End::Done)
                })?;
                for &to in met[known..].keys() {
                    visit!(meet(search, to));
                }
                (from, next) = (met.get_index(next).map(|it| *it.0), next + 1);
            }
            Ok(End::Done)
        })
    }

    /// Searches from both ends in turn, so that it ends as soon as the smaller side is exhausted.
    pub(super) fn is_path(&mut self, frame: &Frame, path: &Path, when: When) -> Halting<bool> {
        let (ends, frame) = (path.ends.map(|it| frame.get(it)), &mut frame.clone());
        if path.is_reflexive && ends[0] == ends[1] {
            return Ok(true);
        }
        self.with_tables(|search, met: &mut [Met; 2]| {
            (0..2).for_each(|side| _ = met[side].insert(ends[side], 0));
            let mut next = [0; 2];
            while (0..2).all(|side| next[side] < met[side].len()) {
                let side = usize::from(met[1].len() < met[0].len());
                let element = *met[side].get_index(next[side]).ok_or(Halt)?.0;
                let end = search.steps(frame, path, (element, side == 1), when, &mut |_, to| {
                    met[side].insert(to, 0);
                    Ok(if met[1 - side].contains_key(&to) { End::Enough } else { End::Done })
                })?;
                if end == End::Enough {
                    return Ok(true);
                }
                next[side] += 1;
            }
            Ok(false)
        })
    }
}
