//! The elements within `radius` of at least `count` centres, by one search from all the centres.

#[cfg(feature = "run")]
use fo_check_sparse::graph::{crowded, spread};

use super::prelude::*;

record! {
    pub struct Around {
        /// From 1 to [`Around::MOST`].
        pub count: u32,
        pub graph: Id<kind::Graph>,
        pub radius: u32,
        pub centres: Id<kind::Stage>,
    }
}

impl Method for Around {
    type Gives = kind::Stage;

    const REWRITE: Option<Rewrite> =
        Some(Rewrite { name: "around", example: "exists y. P(y) & dist(x,y) <= 3" });

    fn recognise(shape: &Shape<'_>, planning: &mut dyn Planning) -> Option<Self> {
        let [(Tie::Within { links, radius }, true)] = shape.ties[..] else { return None };
        (shape.count <= Self::MOST).then(|| {
            let (graph, centres) = (planning.graph(links), planning.own());
            Self { count: shape.count, graph, radius, centres }
        })
    }

    fn explain(&self) -> String {
        let Self { graph, radius, centres, .. } = self;
        format!("one search of radius {radius} in {graph}, from all of {centres}")
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        turn.take_everything();
        let (graph, centres) = (run.get(self.graph)?, run.members(self.centres)?);
        self.search(&graph, &centres)
    }
}

impl Around {
    /// A search keeps this many centres at most for each element.
    pub const MOST: u32 = 16;

    /// All the elements that are near enough of these centres.
    #[cfg(feature = "run")]
    pub fn search(&self, graph: &Graph, centres: &Set) -> Result<Set> {
        match self.count {
            1 => Ok(spread(graph, centres.clone(), self.radius)),
            count => crowded(graph, centres, self.radius, count as u8),
        }
    }
}
