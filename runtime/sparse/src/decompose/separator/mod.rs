//! Decomposition by balanced separators, after Robertson and Seymour, and Reed.
//!
//! Takes a graph and a range of separator sizes `s`; gives an order of elimination of width below
//! `5s`. It moves on to a larger `s` only when terminals cannot be split, which up to
//! [`EXHAUSTIVE`] proves that the tree-width is at least `s`. So there the width is at most
//! `5 tw + 4`.
//!
//! A part is a connected set that is still to be ordered, and its boundary the elements next to it. A
//! step takes at most `s` elements, to be eliminated after the rest of the part, whose components
//! are new parts. Their bag is themselves and the boundary, which never exceeds `4s`:
//! - A boundary of more than `3s` supplies the terminals. A new boundary then loses `s + 1` and gains `s`.
//! - Otherwise they are a sample of the whole, and a new boundary gains at most `s`. These steps shrink
//!   the parts by a fraction, as a rule, so an element is in about `log n` of them.
//!
//! The separator always meets the part, or it would hold all `s + 1` terminals of one side.

mod flow;
mod minor;
mod split;

use std::ops::RangeInclusive;

use fo_check_base::NONE;

use super::degree::by_least_degree;
use super::noise::Noise;
use crate::graph::Graph;
pub use split::EXHAUSTIVE;
use split::split;

/// An order of width below `5s` for an `s` in `sizes`, which start at 1 or more. Gives up once
/// `work` passes `limit`. `wide` may name distinct elements where the graph seems wide.
pub(super) fn order(
    graph: &Graph,
    sizes: RangeInclusive<usize>,
    wide: &[u32],
    work: &mut u64,
    limit: u64,
) -> Option<Vec<u32>> {
    let (s, most) = sizes.into_inner();
    let mut dissection = Dissection { s, most, noise: Noise(1), work, limit };
    // Proving that `s` is too small takes many flows. A proof for a minor will do, so look for one
    // in ever larger minors first.
    let sample = dissection.noise.sample(wide.len(), wide.len());
    let (centres, mut count): (Vec<u32>, _) =
        (sample.iter().map(|&at| wide[at as usize]).collect(), 96);
    while count / 8 < centres.len() && 2 * count < graph.len() && dissection.s <= EXHAUSTIVE {
        *dissection.work += graph.size() as u64;
        dissection.order(&minor::contracted(graph, &centres[..count.min(centres.len())]))?;
        count *= 8;
    }
    dissection.order(graph)
}

struct Dissection<'a> {
    s: usize,
    most: usize,
    noise: Noise,
    work: &'a mut u64,
    limit: u64,
}

impl Dissection<'_> {
    fn order(&mut self, graph: &Graph) -> Option<Vec<u32>> {
        let (mut order, mut place) = (Vec::new(), vec![NONE; graph.len()]);
        let mut parts = components(graph, vec![true; graph.len()]);
        while let Some(mut elements) = parts.pop() {
            let inside = elements.len();
            if inside <= self.s.min(2) {
                order.extend(elements);
                continue;
            }
            let local = with_boundary(graph, &mut elements, &mut place);
            *self.work += 4 * local.size() as u64;
            let mut open: Vec<bool> = (0..local.len()).map(|v| v < inside).collect();
            for v in self.last(&local, inside)? {
                if std::mem::take(&mut open[v as usize]) {
                    order.push(elements[v as usize]);
                }
            }
            for mut part in components(&local, open) {
                part.iter_mut().for_each(|v| *v = elements[*v as usize]);
                parts.push(part);
            }
        }
        order.reverse();
        Some(order)
    }

    /// The elements to eliminate last, the very last first. The part is `0..inside`.
    fn last(&mut self, local: &Graph, inside: usize) -> Option<Vec<u32>> {
        let boundary = inside as u32..local.len() as u32;
        while local.len() > 5 * self.s {
            let count = 3 * self.s + 1;
            let terminals = if boundary.len() >= count {
                let sample = self.noise.sample(count, boundary.len());
                sample.into_iter().map(|v| boundary.start + v).collect()
            } else {
                self.noise.sample(count, local.len())
            };
            if let Some(separator) = split(local, terminals, self.work, self.limit) {
                return (*self.work <= self.limit).then_some(separator);
            }
            self.s += if self.s <= EXHAUSTIVE { 1 } else { self.s / 4 };
            if self.s > self.most || *self.work > self.limit {
                return None;
            }
        }
        // The part and its boundary fit in one bag, so any order will do. Least degree finds a good one.
        let across = || boundary.clone().flat_map(|a| (boundary.start..a).map(move |b| (a, b)));
        let closed = Graph::from_edges(local.len(), || local.lists().pairs().chain(across()));
        let mut order = by_least_degree(&closed, usize::MAX, self.work)?.order;
        order.reverse();
        Some(order)
    }
}

/// Appends the boundary to a part's `elements`, and gives the graph of the part's edges, over places in
/// that list. The boundary's own lists, which may be long, are not read. `place` is left all [`NONE`].
fn with_boundary(graph: &Graph, elements: &mut Vec<u32>, place: &mut [u32]) -> Graph {
    (0..).zip(&*elements).for_each(|(index, &v)| place[v as usize] = index);
    let mut edges = Vec::new();
    for index in 0..elements.len() as u32 {
        for &u in graph.of(elements[index as usize]) {
            if place[u as usize] == NONE {
                place[u as usize] = elements.len() as u32;
                elements.push(u);
            }
            if index < place[u as usize] {
                edges.push((index, place[u as usize]));
            }
        }
    }
    elements.iter().for_each(|&v| place[v as usize] = NONE);
    Graph::from_edges(elements.len(), || edges.iter().copied())
}

/// The components of the subgraph on the `open` elements.
fn components(graph: &Graph, mut open: Vec<bool>) -> Vec<Vec<u32>> {
    let mut take = |v: &u32| std::mem::take(&mut open[*v as usize]);
    let mut components = Vec::new();
    for root in 0..graph.len() as u32 {
        if take(&root) {
            let (mut component, mut next) = (vec![root], 0);
            while let Some(&v) = component.get(next) {
                next += 1;
                component.extend(graph.of(v).iter().copied().filter(&mut take));
            }
            components.push(component);
        }
    }
    components
}
