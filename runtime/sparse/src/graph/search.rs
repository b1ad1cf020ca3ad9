//! Breadth-first searches, each in time linear in the graph.

use std::mem::{replace, swap};

use fo_check_base::{NONE, Result, Set, memory};

use super::{Graph, Neighbourhood};

/// The elements within `radius` of at least `count` centres. Each element passes on only the first
/// `count` centres that reach it: where a later one would have gone, those go no later.
pub fn crowded(graph: &Graph, centres: &Set, radius: u32, count: u8) -> Result<Set> {
    let (len, width) = (graph.len(), usize::from(count));
    memory::afford(len as u64 * (4 * width as u64 + 14), "the counts within a distance")?;
    // Each element's centres, how many it has, and how many of them were due in earlier layers.
    let (mut nearest, mut held, mut due) = (vec![0; len * width], vec![0; len], vec![0; len]);
    let (mut layer, mut next) = (Vec::with_capacity(len), Vec::with_capacity(len));
    for v in centres.iter() {
        (nearest[v as usize * width], held[v as usize]) = (v, 1);
        next.push(v);
    }
    for _ in 0..radius {
        if next.is_empty() {
            break;
        }
        for v in next.drain(..) {
            let upto: u8 = held[v as usize];
            layer.push((v, replace(&mut due[v as usize], upto)..upto));
        }
        for (v, fresh) in layer.drain(..) {
            for index in fresh {
                let centre = nearest[v as usize * width + usize::from(index)];
                for &u in graph.of(v) {
                    let (row, held) = (&mut nearest[u as usize * width..], &mut held[u as usize]);
                    if *held < count && !row[..usize::from(*held)].contains(&centre) {
                        next.extend((*held == due[u as usize]).then_some(u));
                        row[usize::from(*held)] = centre;
                        *held += 1;
                    }
                }
            }
        }
    }
    Ok(Set::of(len, (0..len as u32).filter(|&v| held[v as usize] == count)))
}

/// The elements within `radius` of the set.
pub fn spread(graph: &Graph, mut set: Set, radius: u32) -> Set {
    let (mut layer, mut next) = (set.to_vec(), Vec::new());
    for _ in 0..radius {
        if layer.is_empty() {
            break;
        }
        for v in layer.drain(..) {
            next.extend(graph.of(v).iter().filter(|&&u| set.insert(u)));
        }
        swap(&mut layer, &mut next);
    }
    set
}

/// Greedily picks up to `need` candidates, pairwise further apart than `gap` (the first phase of
/// the paper's Figure 3).
pub fn scatter(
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
pub fn explore(graph: &Graph, root: u32, depth: &mut [u32], queue: &mut Vec<u32>) -> usize {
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
