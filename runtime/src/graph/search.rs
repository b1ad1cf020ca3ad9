//! Breadth-first searches, each in time linear in the graph.

use super::{Graph, NONE, Neighbourhood};
use crate::set::Set;

/// The elements within `radius` of at least `count` centres. Each element passes on only the first
/// `count` centres that reach it: where a later one would have gone, those go no later.
pub(crate) fn crowded(graph: &Graph, centres: &Set, radius: u32, count: usize) -> Set {
    let (mut nearest, mut found) = (vec![NONE; graph.len() * count], Set::none(graph.len()));
    let mut reach = |v: u32, centre: u32| {
        let known = &mut nearest[v as usize * count..][..count];
        let free = known.iter().position(|&other| other == centre || other == NONE);
        let free = free.filter(|&free| std::mem::replace(&mut known[free], centre) == NONE);
        free.is_some_and(|free| free + 1 < count || found.insert(v))
    };
    let mut layer: Vec<_> = centres.iter().filter(|&v| reach(v, v)).map(|v| (v, v)).collect();
    for _ in 0..radius {
        if layer.is_empty() {
            break;
        }
        let onward =
            layer.iter().flat_map(|&(v, centre)| graph.of(v).iter().map(move |&u| (u, centre)));
        layer = onward.filter(|&(u, centre)| reach(u, centre)).collect();
    }
    found
}

/// The elements within `radius` of the set.
pub(crate) fn spread(graph: &Graph, mut set: Set, radius: u32) -> Set {
    let (mut layer, mut next): (Vec<u32>, _) = (set.iter().collect(), Vec::new());
    for _ in 0..radius {
        if layer.is_empty() {
            break;
        }
        for v in layer.drain(..) {
            next.extend(graph.of(v).iter().filter(|&&u| set.insert(u)));
        }
        std::mem::swap(&mut layer, &mut next);
    }
    set
}

/// Greedily picks up to `need` candidates, pairwise further apart than `gap` (the first phase of
/// the paper's Figure 3).
pub(crate) fn scatter(
    graph: &Graph,
    candidates: impl Iterator<Item = u32>,
    need: usize,
    gap: u32,
) -> Vec<u32> {
    let (mut picks, mut near) = (Vec::new(), Neighbourhood::new(graph, gap));
    for candidate in candidates {
        if near.contains(candidate) {
            continue;
        }
        picks.push(candidate);
        if picks.len() >= need {
            break;
        }
        near.grow([candidate]);
    }
    picks
}

/// Leaves the component of `root` in `queue` and its distances in `depth`. Gives the greatest.
/// `depth` must be [`NONE`] throughout that component.
pub(crate) fn explore(graph: &Graph, root: u32, depth: &mut [u32], queue: &mut Vec<u32>) -> usize {
    queue.clear();
    queue.push(root);
    depth[root as usize] = 0;
    let mut next = 0;
    while let Some(&v) = queue.get(next) {
        next += 1;
        for &u in graph.of(v) {
            if depth[u as usize] == NONE {
                depth[u as usize] = depth[v as usize] + 1;
                queue.push(u);
            }
        }
    }
    depth[queue[next - 1] as usize] as usize
}
