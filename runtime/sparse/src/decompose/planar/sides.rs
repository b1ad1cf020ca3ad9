//! The left-right planarity test of de Fraysseix and Rosenstiehl, in Brandes's form.
//!
//! Takes a depth-first orientation; gives a side of the tree for each edge, or nothing. A graph is
//! planar exactly if its back edges can be given sides so that, at every fork, the return edges of
//! one branch that end above the other branch's low point are all on one side, and those of the
//! other branch on the other. A stack holds the open return edges in pairs of intervals: one side
//! within an interval, opposite sides within a pair. Each edge is merged once, in linear time.

use fo_check_base::NONE;

use super::orientation::{Orientation, Sorted, Step};

/// For each edge, whether it is on the left, or `None` if the graph is not planar.
pub(super) fn sides(tree: &Orientation) -> Option<Vec<bool>> {
    let (count, sorted) = (tree.edges.len(), tree.sorted(|edge| tree.nesting(edge)));
    let mut test = Test {
        tree,
        sorted: &sorted,
        pairs: Vec::new(),
        follows: vec![NONE; count],
        flipped: vec![false; count],
        lowest_return: vec![NONE; count],
    };
    let mut bottoms = Vec::new();
    tree.walk(&sorted, |step| match step {
        Step::Enter(_) => {
            bottoms.push(test.pairs.len());
            Some(())
        }
        Step::Back(edge) => {
            test.lowest_return[edge as usize] = edge;
            test.pairs.push([EMPTY, Interval { low: edge, high: edge }]);
            test.integrate(edge, test.pairs.len() - 1)
        }
        Step::Leave(edge) => {
            test.close(edge);
            test.integrate(edge, bottoms.pop()?)
        }
    })?;
    Some(test.resolve())
}

/// Return edges on one side, linked by `follows` from the highest to the lowest.
#[derive(Clone, Copy, PartialEq)]
struct Interval {
    low: u32,
    high: u32,
}

const EMPTY: Interval = Interval { low: NONE, high: NONE };

struct Test<'a> {
    tree: &'a Orientation,
    sorted: &'a Sorted,
    /// The conflict pairs, each as left and right.
    pairs: Vec<[Interval; 2]>,
    /// For each edge, the one that decides its side, if any.
    follows: Vec<u32>,
    /// Whether the edge is opposite to the one it follows, or without one, on the left.
    flipped: Vec<bool>,
    lowest_return: Vec<u32>,
}

impl Test<'_> {
    /// The edge's low point, or [`NONE`] for no edge.
    fn low(&self, edge: u32) -> u32 {
        self.tree.edges.get(edge as usize).map_or(NONE, |edge| edge.low)
    }

    fn conflicts(&self, interval: Interval, edge: u32) -> bool {
        interval != EMPTY && self.low(interval.high) > self.low(edge)
    }

    /// Adds the return edges of a finished edge, the pairs from `bottom` on, to its siblings'.
    fn integrate(&mut self, edge: u32, bottom: usize) -> Option<()> {
        let tail = self.tree.edges[edge as usize].tail;
        if self.low(edge) >= self.tree.height[tail as usize] {
            return Some(());
        }
        let entry = self.tree.entry[tail as usize];
        if self.sorted.out_of(tail).next() == Some(edge) {
            self.lowest_return[entry as usize] = self.lowest_return[edge as usize];
            return Some(());
        }
        // The edge's own return edges must all go on one side.
        let [mut left, mut right] = [EMPTY; 2];
        while self.pairs.len() > bottom {
            let ([EMPTY, own] | [own, EMPTY]) = self.pairs.pop()? else { return None };
            if self.low(own.low) > self.low(entry) {
                self.extend(&mut right, own);
            } else {
                self.follows[own.low as usize] = self.lowest_return[entry as usize];
            }
        }
        // Those of earlier siblings that end above its low point must go on the other.
        while let Some(&[a, b]) = self.pairs.last() {
            let (opposite, same) = match (self.conflicts(a, edge), self.conflicts(b, edge)) {
                (true, true) => return None,
                (true, false) => (a, b),
                (false, true) => (b, a),
                (false, false) => break,
            };
            self.pairs.pop();
            self.extend(&mut left, opposite);
            self.extend(&mut right, same);
        }
        if [left, right] != [EMPTY; 2] {
            self.pairs.push([left, right]);
        }
        Some(())
    }

    fn extend(&mut self, interval: &mut Interval, below: Interval) {
        if *interval == EMPTY {
            *interval = below;
        } else if below != EMPTY {
            self.follows[interval.low as usize] = below.high;
            interval.low = below.low;
        }
    }

    /// On the way back over a tree edge, drops the return edges that end at its tail.
    fn close(&mut self, edge: u32) {
        let (edges, tail) = (&self.tree.edges, self.tree.edges[edge as usize].tail);
        let height = self.tree.height[tail as usize];
        while let Some(mut pair) = self.pairs.pop() {
            if self.low(pair[0].low).min(self.low(pair[1].low)) == height {
                if pair[0] != EMPTY {
                    self.flipped[pair[0].low as usize] = true;
                }
                continue;
            }
            for side in 0..2 {
                let Interval { low, mut high } = pair[side];
                while high != NONE && edges[high as usize].head == tail {
                    high = self.follows[high as usize];
                }
                pair[side].high = high;
                if high == NONE && low != NONE {
                    self.follows[low as usize] = pair[1 - side].low;
                    self.flipped[low as usize] = true;
                    pair[side] = EMPTY;
                }
            }
            // The tree edge takes the side of its highest return edge.
            if self.low(edge) < height {
                let [left, right] = pair.map(|interval| interval.high);
                let left_is_higher =
                    left != NONE && (right == NONE || self.low(left) > self.low(right));
                self.follows[edge as usize] = if left_is_higher { left } else { right };
            }
            self.pairs.push(pair);
            break;
        }
    }

    /// Turns the relative sides into absolute ones.
    fn resolve(mut self) -> Vec<bool> {
        let mut chain = Vec::new();
        for mut edge in 0..self.follows.len() {
            while self.follows[edge] != NONE {
                chain.push(edge);
                edge = std::mem::replace(&mut self.follows[edge], NONE) as usize;
            }
            while let Some(follower) = chain.pop() {
                self.flipped[follower] ^= self.flipped[edge];
                edge = follower;
            }
        }
        self.flipped
    }
}
