//! Balanced separators of a set of terminals.
//!
//! Takes a connected graph and `3s + 1` terminals; gives at most `s` elements that separate `s + 1`
//! terminals from `s + 1` others. If the tree-width is below `s`, some bag leaves at most two
//! thirds of the terminals on either side, so there are such elements. Trying every way to give
//! the terminals sides, with a flow for each, therefore finds them or proves a lower bound.

use super::flow::{Flow, Mark};
use crate::graph::{Graph, Neighbourhood};

/// The largest `s` for which every way is tried: about 100,000 of them, and 6 times more for each
/// further step.
pub const EXHAUSTIVE: usize = 6;

/// How many likely ways are tried first.
const GUESSES: usize = 3;

/// A separator, if one is found before `work` passes `limit`.
pub(super) fn split(
    graph: &Graph,
    mut terminals: Vec<u32>,
    work: &mut u64,
    limit: u64,
) -> Option<Vec<u32>> {
    let (s, mut flow) = (terminals.len() / 3, Flow::new(graph));
    let allowance = limit.saturating_sub(*work);
    let mut found = false;
    for guess in 0..GUESSES {
        // The terminals nearest to one end of the graph, against the furthest.
        sort_by_distance(graph, terminals[guess * terminals.len() / GUESSES], &mut terminals);
        sort_by_distance(graph, terminals[3 * s], &mut terminals);
        *work += 2 * graph.size() as u64;
        terminals[..=s].iter().for_each(|&v| flow.add(0, v));
        terminals[2 * s..].iter().for_each(|&v| flow.add(1, v));
        while flow.steps <= allowance && flow.augment() {}
        found = flow.steps <= allowance && flow.paths() <= s;
        if found {
            break;
        }
        flow.undo(Mark::default());
    }
    if !found && s <= EXHAUSTIVE {
        // The sides are alike, so the first terminal's can be fixed.
        flow.add(0, terminals[0]);
        found = assign(&mut flow, &terminals[1..], s, allowance);
    }
    let separator = found.then(|| flow.separator());
    *work += flow.steps;
    separator
}

fn sort_by_distance(graph: &Graph, from: u32, terminals: &mut [u32]) {
    let mut is_terminal = vec![false; graph.len()];
    terminals.iter().for_each(|&v| is_terminal[v as usize] = true);
    let mut everything = Neighbourhood::new(graph, u32::MAX);
    let sorted = everything.grow([from]).iter().filter(|&&v| is_terminal[v as usize]);
    terminals.iter_mut().zip(sorted).for_each(|(terminal, &v)| *terminal = v);
}

/// Gives sides to the `rest` of the terminals until each side has more than `s`, with at most `s`
/// paths between them. One more terminal allows at most one more path.
fn assign(flow: &mut Flow, rest: &[u32], s: usize, allowance: u64) -> bool {
    let (mark, ends) = (flow.mark(), flow.ends());
    if flow.paths() > s || flow.steps > allowance {
        return false;
    }
    if ends[0] > s && ends[1] > s {
        return true;
    }
    let Some((&v, rest)) = rest.split_first() else { return false };
    for side in (0..2).filter(|&side| ends[side] < 2 * s) {
        flow.add(side, v);
        flow.augment();
        if assign(flow, rest, s, allowance) {
            return true;
        }
        flow.undo(mark);
    }
    false
}
