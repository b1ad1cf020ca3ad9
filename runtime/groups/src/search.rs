//! Searches whose cost follows what they visit, not the size of the graph.

use std::collections::HashMap;

use fo_check_base::Lists;
use fo_check_base::ball::{self, Ball};

/// The scratch space of such searches.
#[derive(Default)]
pub struct Searches([Ball<HashMap<u32, u32, hashbrown::DefaultHashBuilder>>; 2]);

impl Searches {
    /// The first `most` nodes within `radius` of some starts. Their order is always the same.
    pub fn reached(&mut self, steps: &Lists, starts: &[u32], radius: u32, most: usize) -> Vec<u32> {
        let ball = &mut self.0[0];
        ball.start(starts.iter().copied().take(most));
        ball.nth(steps, most.saturating_sub(1), radius, |_| true);
        ball.reached().iter().copied().take(most).collect()
    }

    /// Whether two nodes of a symmetric graph are within `radius`. It adds to `work`.
    pub fn are_near(
        &mut self,
        steps: &Lists,
        ends: [u32; 2],
        radius: u32,
        work: &mut usize,
    ) -> bool {
        ball::are_near(&mut self.0, steps, (ends, radius), |more| {
            *work += more;
            true
        })
    }
}
