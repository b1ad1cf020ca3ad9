//! Breadth-first searches: for distances in a Gaifman graph, and for paths of steps.

use fo_check_base::ball::{self, Adjacency, Ball};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::propose::visit;
use super::{End, Goal, Halt, Halting, Search};
use crate::formula::{Frame, Near, Path};
use crate::store::{Pairs, ROOM, When};

/// The elements that a search along paths has met, in that order.
type Met = IndexSet<u32, FxBuildHasher>;

type Balls = [Ball<FxHashMap<u32, u32>>; 2];

/// Tables that searches have finished with.
#[derive(Default)]
pub(crate) struct Scratch(Vec<Met>, Vec<Balls>);

/// A Gaifman graph at one time.
struct At<'s>(&'s Pairs, When);

impl Adjacency for At<'_> {
    fn degree(&self, element: u32) -> usize {
        self.0.lists(false).len(element)
    }

    fn among(&self, element: u32, places: std::ops::Range<usize>) -> impl Iterator<Item = u32> {
        self.0.ends_among(element, places, self.1)
    }
}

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

    fn with_balls<T>(
        &mut self,
        work: impl FnOnce(&mut Self, &mut Balls) -> Halting<T>,
    ) -> Halting<T> {
        let (mut balls, fuel) = (self.scratch.1.pop().unwrap_or_default(), self.fuel);
        let done = work(self, &mut balls);
        // The fuel bounds the size of a ball, and a large one would be slow to clear.
        self.scratch.1.extend((fuel.saturating_sub(self.fuel) <= ROOM as u64).then_some(balls));
        done
    }

    /// Gives `work` the means to pay, and halts if that has failed.
    fn paying<T>(&mut self, work: impl FnOnce(&mut dyn FnMut(usize) -> bool) -> T) -> Halting<T> {
        let mut paid = Ok(());
        let done = work(&mut |steps| {
            paid = self.spend(steps as u64);
            paid.is_ok()
        });
        paid.map(|()| done)
    }

    /// Visits the elements within a radius, nearest first.
    pub(super) fn ball(
        &mut self,
        near: &Near,
        centre: u32,
        when: When,
        meet: Meet<'_, 's>,
    ) -> Halting<End> {
        let graph = &At(self.store.pairs(near.graph), when);
        self.with_balls(|search, [ball, _]| {
            ball.start([centre]);
            for index in 0.. {
                let Some(element) =
                    search.paying(|pay| ball.nth(graph, index, near.radius, pay))?
                else {
                    break;
                };
                visit!(meet(search, element));
            }
            Ok(End::Done)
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
        self.with_balls(|search, [ball, _]| {
            ball.start([centre]);
            search.paying(|pay| ball.fill(&At(pairs, when.flipped(true)), radius, pay).len())?;
            ball.again(centre);
            search.paying(|pay| ball.fill(&At(pairs, when), radius, pay)[1..].to_vec())
        })
    }

    pub(super) fn is_near(&mut self, near: &Near, ends: [u32; 2], when: When) -> Halting<bool> {
        let graph = &At(self.store.pairs(near.graph), when);
        self.with_balls(|search, balls| {
            search.paying(|pay| ball::are_near(balls, graph, (ends, near.radius), pay))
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
                met.insert(start);
                visit!(meet(search, start));
            }
            while let Some(element) = from {
                let known = met.len();
                search.steps(frame, path, (element, backward), when, &mut |_, to| {
                    met.insert(to);
                    Ok(End::Done)
                })?;
                for &to in &met[known..] {
                    visit!(meet(search, to));
                }
                (from, next) = (met.get_index(next).copied(), next + 1);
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
            (0..2).for_each(|side| _ = met[side].insert(ends[side]));
            let mut next = [0; 2];
            while (0..2).all(|side| next[side] < met[side].len()) {
                let side = usize::from(met[1].len() < met[0].len());
                let element = *met[side].get_index(next[side]).ok_or(Halt)?;
                let end = search.steps(frame, path, (element, side == 1), when, &mut |_, to| {
                    met[side].insert(to);
                    Ok(if met[1 - side].contains(&to) { End::Enough } else { End::Done })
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
