//! Breadth-first searches whose cost follows what they visit, not the size of the graph.

use fo_check_base::Lists;
use hashbrown::HashSet;

/// The first `most` nodes that one to `radius` steps lead to from `start`, or also none if
/// `with_start`. Their order is always the same.
pub fn reached(steps: &Lists, start: u32, radius: u32, with_start: bool, most: usize) -> Vec<u32> {
    let mut found = Vec::from_iter(with_start.then_some(start));
    let (mut seen, mut edge) = (HashSet::<u32>::from_iter(found.clone()), vec![start]);
    for _ in 0..radius {
        let known = found.len();
        let new = edge.iter().flat_map(|&node| steps.of(node)).filter(|&&next| seen.insert(next));
        found.extend(new.take(most.saturating_sub(known)));
        edge = found[known..].to_vec();
        if edge.is_empty() {
            break;
        }
    }
    found
}

/// Whether two nodes of a symmetric graph are within `radius`. The cheaper side is searched first.
pub fn is_near(steps: &Lists, ends: [u32; 2], radius: u32) -> bool {
    let mut sides = ends.map(|end| (HashSet::<u32>::from([end]), vec![end]));
    let cost = |edge: &[u32]| edge.iter().map(|&node| steps.of(node).len()).sum::<usize>();
    for _ in 0..radius {
        if ends[0] == ends[1] || sides.iter().any(|side| side.1.is_empty()) {
            break;
        }
        if cost(&sides[1].1) < cost(&sides[0].1) {
            sides.swap(0, 1);
        }
        let [(seen, edge), (other, _)] = &mut sides;
        let next = edge.iter().flat_map(|&node| steps.of(node));
        if next.clone().any(|node| other.contains(node)) {
            return true;
        }
        *edge = next.copied().filter(|&node| seen.insert(node)).collect();
    }
    ends[0] == ends[1]
}
