//! Pairs each element with the first one that has the same centres within a distance.
//!
//! Each centre's ball tells the elements inside it from the others. Centres that reach the same hubs in
//! the same steps share most of their balls, so after the first of them only the differences are read.

#[cfg(feature = "run")]
use fo_check_groups::Partition;
#[cfg(feature = "run")]
use fo_check_sparse::graph::Shores;

use super::prelude::*;

record! {
    pub struct AlikeNearby {
        pub graph: Id<kind::Graph>,
        pub radius: u32,
        pub centres: Id<kind::Stage>,
    }
}

impl Method for AlikeNearby {
    type Gives = kind::Index;

    fn explain(&self) -> String {
        let Self { graph, radius, centres } = self;
        format!("split the elements by each ball of radius {radius} in {graph} around {centres}")
    }

    fn bound(&self) -> &'static str {
        "linear in the balls, of which those around the same hubs count once"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Index> {
        let (graph, centres) = (run.get(self.graph)?, run.members(self.centres)?);
        let mut shores = Shores::new(&graph, self.radius, run.settings().tuning.hub_degree)?;
        let (mut partition, mut work) = (Partition::new(graph.len())?, 0);
        shores.differences(&centres, &mut |set| {
            partition.refine(set.iter().copied());
            work += set.len();
            // Nothing is kept of a ball, so its elements count for much less than tuples.
            run.quota().check(work / 16).and_then(|()| run.stop().check())
        })?;
        Ok(super::alike::Alike::leaders(&partition, 0, graph.len()))
    }
}
