//! Decomposition by least fill, for small graphs.
//!
//! Takes a graph; gives an elimination forest narrower than a given width, if it finds one. It
//! always eliminates an element whose neighbours lack the fewest edges, and tries many ways to
//! break ties. Any order of elimination is right. This one is often a little narrower than least
//! degree, but it works on a matrix of bits, in quadratic time.

use super::Forest;
use super::noise::Noise;
use crate::graph::Graph;

const MOST_ELEMENTS: usize = 4096;
const MOST_TRIES: usize = 200;
const MOST_STEPS: u64 = 300_000_000;

/// The narrowest forest found of width below `width`.
pub(super) fn narrower(graph: &Graph, mut width: usize) -> Option<Forest> {
    let (mut best, mut noise, mut work) = (None, Noise(1), 0);
    for _ in 0..MOST_TRIES {
        if graph.len() > MOST_ELEMENTS || width <= 2 || work > MOST_STEPS {
            break;
        }
        let remaining = noise.sample(graph.len(), graph.len());
        let order = order(graph, remaining, width - 1, &mut work);
        if let Some(forest) = order.and_then(|o| Forest::eliminate(graph, o, width - 1, &mut work))
        {
            width = forest.width();
            best = Some(forest);
        }
    }
    best
}

/// An order of width at most `cap`. Ties go to the element that comes first in `remaining`.
fn order(graph: &Graph, mut remaining: Vec<u32>, cap: usize, work: &mut u64) -> Option<Vec<u32>> {
    let words = graph.len().div_ceil(64);
    let mut matrix = Matrix { words, bits: vec![0; words * graph.len()] };
    graph.lists().pairs().for_each(|(a, b)| matrix.flip(a as usize, b as usize));
    let mut fill: Vec<_> = (0..graph.len()).map(|v| matrix.fill(v, cap, work)).collect();
    let mut order = Vec::new();
    while let Some(at) = (0..remaining.len()).min_by_key(|&at| fill[remaining[at] as usize]) {
        let v = remaining.remove(at) as usize;
        *work += remaining.len() as u64;
        if fill[v] == TOO_WIDE || *work > 2 * MOST_STEPS {
            return None;
        }
        let bag: Vec<usize> = ones(matrix.row(v).iter().copied()).collect();
        for (index, &a) in bag.iter().enumerate() {
            matrix.flip(a, v);
            for &b in &bag[..index] {
                if matrix.row(a)[b / 64] >> (b % 64) & 1 == 0 {
                    for common in ones(matrix.common(a, b)) {
                        fill[common] -= usize::from(fill[common] != TOO_WIDE && fill[common] > 0);
                        *work += 1;
                    }
                    matrix.flip(a, b);
                    matrix.flip(b, a);
                }
            }
        }
        bag.iter().for_each(|&a| fill[a] = matrix.fill(a, cap, work));
        order.push(v as u32);
    }
    Some(order)
}

/// The fill of an element with more neighbours than the cap.
const TOO_WIDE: usize = usize::MAX;

struct Matrix {
    words: usize,
    bits: Vec<u64>,
}

impl Matrix {
    fn row(&self, v: usize) -> &[u64] {
        &self.bits[v * self.words..][..self.words]
    }

    fn flip(&mut self, row: usize, column: usize) {
        self.bits[row * self.words + column / 64] ^= 1 << (column % 64);
    }

    fn common(&self, a: usize, b: usize) -> impl Iterator<Item = u64> {
        self.row(a).iter().zip(self.row(b)).map(|(a, b)| a & b)
    }

    /// The number of edges missing between the neighbours of `v`.
    fn fill(&self, v: usize, cap: usize, work: &mut u64) -> usize {
        let shared = |u| self.common(v, u).map(|word| word.count_ones() as usize).sum::<usize>();
        let degree = shared(v);
        if degree > cap {
            return TOO_WIDE;
        }
        *work += (self.words * (degree + 1)) as u64;
        ones(self.row(v).iter().copied()).map(|u| degree - 1 - shared(u)).sum::<usize>() / 2
    }
}

/// The places of the bits that are set.
fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, word)| {
        let nonzero = |word: u64| (word != 0).then_some(word);
        std::iter::successors(nonzero(word), move |word| nonzero(word & (word - 1)))
            .map(move |word| 64 * index + word.trailing_zeros() as usize)
    })
}
