//! The layer cover, the paper's tree cover for minor-closed classes (Lemma 6.6).
//!
//! Takes a graph; gives each element's breadth-first layer within its component, and bands of
//! layers that overlap by `2r`. Neighbours lie at most one layer apart, so the `r`-ball of an
//! element lies within `r` layers of it. A band has bounded tree-width on a minor-closed class of
//! bounded local tree-width, because contracting all earlier layers to one vertex leaves a graph of
//! small radius. Layers of different components share their numbers: a disjoint union is no wider
//! than its widest part.

use fo_check_base::{Lists, NONE, Result};

use crate::graph::{Graph, explore};

/// The layer of each element, counted from the first element of its component.
pub fn layers(graph: &Graph) -> Vec<u32> {
    let (mut layer, mut queue) = (vec![NONE; graph.len()], Vec::new());
    for root in 0..graph.len() as u32 {
        if layer[root as usize] == NONE {
            explore(graph, root, &mut layer, &mut queue);
        }
    }
    layer
}

/// How many layers lie between the starts of two bands. The paper's step is 1, which repeats each
/// element `2r + 1` times. From radius 8 on a longer step keeps that below 18.
fn step(radius: u32) -> u64 {
    1 + u64::from(radius) / 8
}

/// Visits the bands of `2 * radius + step(radius)` layers, up to the first that has the last layer.
pub(super) fn cover(
    graph: &Graph,
    radius: u32,
    visit: &mut dyn FnMut(&[u32]) -> Result<()>,
) -> Result<()> {
    let layer = layers(graph);
    let count = layer.iter().max().map_or(0, |&last| u64::from(last) + 1);
    let by_layer = Lists::group(count as usize, || layer.iter().copied().zip(0..));
    let (mut from, mut to, mut band) = (0, 0, Vec::new());
    while to < count {
        to = count.min(from + 2 * u64::from(radius) + step(radius));
        band.clear();
        (from..to).for_each(|layer| band.extend_from_slice(by_layer.of(layer as u32)));
        visit(&band)?;
        from += step(radius);
    }
    Ok(())
}
