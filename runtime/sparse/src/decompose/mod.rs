//! Tree decompositions, in the form of elimination forests.
//!
//! Takes a graph; gives a forest, by one method or by the first that is narrow enough. Each method
//! only chooses an order of elimination, and every order gives a tree decomposition. Least degree
//! is fast and usually narrowest, but promises nothing. The other two bound the width.

pub mod degree;
#[cfg(any(test, feature = "tools"))]
mod fill;
mod filled;
mod forest;
#[cfg(any(test, feature = "tools"))]
pub mod methods;
pub mod noise;
pub mod planar;
#[cfg(any(test, feature = "samples"))]
pub mod samples;
mod separator;
#[cfg(test)]
mod tests;

pub use forest::Forest;

use crate::graph::Graph;
use planar::Rooted;

/// An elimination forest of width at most `cap`, if one is found. Either way the steps taken are
/// added to `work`. This is [`within_band`] with no layer known, and a linear allowance.
#[cfg(test)]
pub fn within(graph: &Graph, cap: usize, work: &mut u64) -> Option<Forest> {
    within_band(graph, &[], cap, (1 << 24) + 500 * graph.size() as u64, work)
}

/// An elimination forest of width at most `cap`, if one is found. Either way the steps taken are
/// added to `work`. One is certain to be found in these cases:
/// - The graph is a band of at most `cap / 3` layers of a planar graph, and `innermost` is its
///   first layer. For a ball that is the centre. Any other elements cost only this promise.
/// - The graph is planar, `innermost` is empty, and no component's diameter exceeds `cap / 3`.
/// - The tree-width is at most 5, `5 tw + 4 <= cap`, and the separators, which come last, need at
///   most `allowance` steps. All else takes linear time.
pub fn within_band(
    graph: &Graph,
    innermost: &[u32],
    cap: usize,
    allowance: u64,
    work: &mut u64,
) -> Option<Forest> {
    if !degree::may_fit(graph, cap) {
        return None;
    }
    let wide = match degree::until_stuck(graph, cap, work) {
        Ok(forest) => return Some(forest),
        Err(wide) => wide,
    };
    // Least degree is exact up to width 2.
    if cap <= 2 {
        return None;
    }
    let rooted = Rooted::new(graph, innermost, work);
    let order = (rooted.bound <= cap).then(|| rooted.order(work)).flatten().or_else(|| {
        // Separators of size `s` succeed on tree-width below `s`, and here that is at least 3.
        let s = (cap.saturating_add(1) / 5).min(separator::EXHAUSTIVE);
        let limit = work.saturating_add(allowance);
        (s > 3).then(|| separator::order(graph, s..=s, &wide, work, limit))?
    })?;
    Forest::eliminate(graph, order, cap, work)
}
