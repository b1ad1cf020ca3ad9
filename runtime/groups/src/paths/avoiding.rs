//! The paths that keep away from one element, which is their only parameter.

use std::sync::OnceLock;

use fo_check_base::{Lists, Result};

use super::blocks::Blocks;
use super::dominators::Dominators;
use super::{Meter, Paths, from_fewer, search};
use crate::Recent;

pub struct Avoiding {
    /// Along all the steps. They have no parameters, and no false loops.
    paths: Paths,
    /// Whether no step starts at the element, and whether none ends there.
    avoids: [bool; 2],
    both_ways: OnceLock<Lists>,
    blocks: OnceLock<Blocks>,
    /// Whether each step has one leg, and can be taken back.
    is_undirected: OnceLock<bool>,
    /// By their roots, and whether they go backward.
    trees: Recent<(u32, bool), Dominators>,
}

impl Avoiding {
    pub fn new(paths: Paths, avoids: [bool; 2]) -> Self {
        let (trees, (both_ways, blocks, is_undirected)) =
            (Recent::new(16 * paths.arcs.len), Default::default());
        Self { paths, avoids, both_ways, blocks, is_undirected, trees }
    }

    fn both_ways(&self) -> &Lists {
        let arcs = &self.paths.arcs;
        self.both_ways
            .get_or_init(|| Lists::group(arcs.len, || arcs.pairs(false).chain(arcs.pairs(true))))
    }

    /// As [`Paths::component`]. For this and the next, a step has one leg, and avoids `gone` at both ends.
    pub fn component(&self, gone: u32, element: u32) -> i64 {
        self.blocks.get_or_init(|| Blocks::new(self.both_ways())).component(gone, element)
    }

    pub fn connected(&self, gone: u32, element: u32, most: usize) -> Vec<u32> {
        let others =
            search(self.both_ways(), element, |node| node != gone).take_while(|_| element != gone);
        [element]
            .into_iter()
            .chain(others.filter(|&it| it != gone && it != element))
            .take(most)
            .collect()
    }

    /// Whether a path may have these ends, which are the other way round if it goes backward.
    fn may_have(&self, ends: [u32; 2], gone: u32, backward: bool) -> bool {
        (0..2).all(|side| ends[side] != gone || !self.avoids[side ^ usize::from(backward)])
    }

    pub fn reached(&self, gone: u32, element: u32, backward: bool, most: usize) -> Vec<u32> {
        let nodes = search(self.paths.lists(backward), element, |node| node != gone);
        let nodes = nodes.take_while(|_| element != gone || !self.avoids[usize::from(backward)]);
        let nodes = nodes.filter(|&node| self.may_have([element, node], gone, backward));
        nodes.filter_map(|node| self.paths.arcs.element(node)).take(most).collect()
    }

    /// As [`Paths::reaches`]. A start gets its dominator tree once searches from it have cost as much.
    pub fn reaches(&self, ends: [&[u32]; 2], gone: &[u32], meter: Meter<'_>) -> Result<Vec<bool>> {
        let (mut found, mut open) = (vec![false; gone.len()], Vec::new());
        let is_undirected = *self.is_undirected.get_or_init(|| {
            self.paths.arcs.is_plain() && self.paths.lists(false) == self.paths.lists(true)
        });
        for (at, &gone) in gone.iter().enumerate() {
            match ends.map(|end| end[at]) {
                [from, to] if is_undirected && from != to && from != gone && to != gone => {
                    found[at] = self.component(gone, from) == self.component(gone, to);
                }
                ends => open.extend(self.may_have(ends, gone, false).then_some((ends, at))),
            }
        }
        let backward = from_fewer(&mut open);
        let lists = self.paths.lists(backward);
        for same in open.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let key = (same[0].0[0], backward);
            let (mut tree, mut spent, mut tried) = (self.trees.get(&key), 0, 0);
            for &([start, goal], at) in same {
                if tree.is_none() && spent > 2 * tried {
                    tried = spent;
                    let made = Dominators::new(lists, start, spent).map(|it| (it.len(), it));
                    tree = made.map(|(size, tree)| self.trees.add(key, tree, size + 16));
                    meter(spent)?;
                }
                if let Some(tree) = &tree {
                    found[at] = tree.reaches(goal, gone[at]);
                    continue;
                }
                let mut work = 0;
                found[at] = search(lists, start, |node| node != gone[at]).any(|node| {
                    work += 1 + lists.of(node).len().min(8);
                    node == goal
                });
                spent += work;
                meter(work)?;
            }
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use fo_check_base::Frame;

    use super::*;
    use crate::Route;

    const LEN: u32 = 14;

    fn paths(arcs: impl Iterator<Item = (u32, u32)>) -> Paths {
        let (from, to): (Vec<u32>, Vec<u32>) = arcs.unzip();
        let legs = vec![Arc::new(Frame { len: from.len(), columns: vec![from, to] })];
        Paths::new(&[Route { legs, is_loopless: false }], LEN as usize).unwrap()
    }

    #[test]
    fn it_is_the_same_as_taking_the_steps_out() {
        let mut state = 1u32;
        let mut node = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (state >> 16) % LEN
        };
        let (from, to) = (0..LEN * LEN).map(|it| (it / LEN, it % LEN)).unzip();
        let pairs = Frame { len: (LEN * LEN) as usize, columns: vec![from, to] };
        for (round, avoids) in
            (0..300).zip([[true, false], [false, true], [true, true]].into_iter().cycle())
        {
            let mut arcs = Vec::from_iter((0..8 + round / 10).map(|_| (node(), node())));
            if round % 5 == 0 {
                arcs = arcs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect();
            }
            let all = Avoiding::new(paths(arcs.iter().copied()), avoids);
            for gone in 0..LEN {
                let is_left =
                    |&(a, b): &(u32, u32)| !(avoids[0] && a == gone || avoids[1] && b == gone);
                let (left, mut frame) =
                    (paths(arcs.iter().copied().filter(is_left)), pairs.clone());
                frame.columns.push(vec![gone; frame.len]);
                let wanted = left.reaches(&frame, &[], [0, 1], &|_| Ok(())).unwrap();
                assert_eq!(
                    all.reaches([0, 1].map(|end| frame.column(end)), frame.column(2), &|_| Ok(()))
                        .unwrap(),
                    wanted,
                    "{arcs:?}"
                );
                for (a, b) in (0..LEN * LEN).map(|it| (it / LEN, it % LEN)) {
                    let is_reached = wanted[(a * LEN + b) as usize];
                    assert_eq!(all.reached(gone, a, false, usize::MAX).contains(&b), is_reached);
                    assert_eq!(all.reached(gone, b, true, usize::MAX).contains(&a), is_reached);
                    if avoids == [true; 2] {
                        let is_joined = left.component(&[], a) == left.component(&[], b);
                        assert_eq!(all.component(gone, a) == all.component(gone, b), is_joined);
                        assert_eq!(all.connected(gone, a, usize::MAX).contains(&b), is_joined);
                    }
                }
            }
        }
    }
}
