//! The cover by balls, the paper's tree cover for bounded degree (section 6).
//!
//! Takes a graph; gives the `r`-ball of each element that is in no earlier kernel. A ball's centre
//! is in its kernel, so this is a cover. Leaving the other balls out matters where the radius
//! exceeds the diameter: there a component is one piece, and not one for each of its elements.

use fo_check_base::Result;

use super::Piece;
use super::kernel::Kernels;
use crate::graph::{Graph, Neighbourhood};

pub(super) fn cover(
    graph: &Graph,
    radius: u32,
    visit: &mut dyn FnMut(Piece) -> Result<()>,
) -> Result<()> {
    let (mut ball, mut kernels) = (Neighbourhood::new(graph, radius), Kernels::new(graph, radius));
    let mut covered = vec![false; graph.len()];
    for centre in 0..graph.len() as u32 {
        if !covered[centre as usize] {
            ball.clear();
            let piece = kernels.piece(ball.grow([centre]));
            piece.kernel.iter().for_each(|&v| covered[v as usize] = true);
            visit(piece)?;
        }
    }
    Ok(())
}
