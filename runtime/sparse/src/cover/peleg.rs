//! Peleg's neighbourhood cover (Lemma 6.2, Figure 1).
//!
//! Takes a graph of `n` elements, `k` and `r`; gives an `(r, 2kr)`-neighbourhood cover of size at
//! most `n^(1 + 1/k)`. A piece grows by at most `2r` in a round, and goes on only while it grows
//! by a factor above `n^(1/k)`, which cannot happen `k` times. The sets `M` of the last rounds are
//! disjoint, and no piece is more than `n^(1/k)` times its `M`.
//!
//! The comments give the figure's lines. `M`, `L` and `N` only grow from round to round, so each
//! search starts from the elements that are new.

use fo_check_base::Result;

use crate::graph::{Graph, Neighbourhood};

pub(super) fn cover(
    graph: &Graph,
    k: u32,
    radius: u32,
    visit: &mut dyn FnMut(&[u32]) -> Result<()>,
) -> Result<()> {
    let mut in_h = vec![true; graph.len()]; // 1: H := G
    let mut around_m = Neighbourhood::new(graph, radius);
    let mut around_l = Neighbourhood::new(graph, radius);
    // 3, 4: while H is not empty, choose a in H
    for a in 0..graph.len() as u32 {
        if !in_h[a as usize] {
            continue;
        }
        let (mut new_in_n, mut size_of_n) = (&[a][..], 1); // 5: N := {a}
        loop {
            let size_of_m = size_of_n; // 7: M := N
            let near = around_m.grow(new_in_n.iter().copied());
            let new_in_l = near.iter().copied().filter(|&v| in_h[v as usize]); // 8: L := N_r(M) ∩ H
            let new = around_l.grow(new_in_l).len(); // 9: N := N_r(L)
            size_of_n = around_l.members().len();
            new_in_n = &around_l.members()[size_of_n - new..];
            // 10: while |N| > n^(1/k) |M|
            if !grew_enough(size_of_n, size_of_m, graph.len(), k) {
                break;
            }
        }
        visit(around_l.members())?; // 11: add N to the cover
        around_m.members().iter().for_each(|&v| in_h[v as usize] = false); // 12: H := H \ L
        around_m.clear();
        around_l.clear();
    }
    Ok(())
}

/// Whether `after > n^(1/k) * before`: in integers where the powers fit, as they do for `k <= 3`.
fn grew_enough(after: usize, before: usize, n: usize, k: u32) -> bool {
    let power = |size: usize| (size as u128).checked_pow(k);
    match (power(after), power(before).and_then(|power| power.checked_mul(n as u128))) {
        (Some(after), Some(threshold)) => after > threshold,
        _ => f64::from(k) * (after as f64 / before as f64).ln() > (n as f64).ln(),
    }
}
