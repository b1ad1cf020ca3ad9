//! Operators for stages of a shape that is linear on any data.

use super::prelude::*;

record! {
    /// The elements that lead to at least `count` elements of a stage, by one pass over a relation.
    /// Whichever side is much smaller proposes the other. With no stage, the lengths of the lists tell.
    pub struct Neighbours {
        pub count: u32,
        pub pairs: Id<kind::Pairs>,
        pub backward: bool,
        pub ends: Option<Id<kind::Stage>>,
    }
}

impl Operator for Neighbours {
    const REWRITE: Option<Rewrite> =
        Some(Rewrite { name: "neighbours", example: "exists y. E(x,y) & P(y)" });

    fn recognise(shape: &Shape<'_>, planning: &mut dyn Planning) -> Option<Self> {
        let [(Conjunct::Pair { view, backward }, true)] = shape.joining[..] else { return None };
        let (pairs, ends) = (planning.pairs(view), shape.has_own.then(|| planning.own()));
        Some(Self { count: shape.count, pairs, backward, ends })
    }

    fn explain(&self) -> String {
        match self.ends {
            Some(ends) => format!("one pass over {}, to {ends}", self.pairs),
            None => format!("the lengths of the lists of {}", self.pairs),
        }
    }
}

record! {
    /// The elements within `radius` of at least `count` centres, by one search from all the centres.
    pub struct Around {
        /// From 1 to [`Around::MOST`].
        pub count: u32,
        pub graph: Id<kind::Graph>,
        pub radius: u32,
        pub centres: Id<kind::Stage>,
    }
}

impl Operator for Around {
    const REWRITE: Option<Rewrite> =
        Some(Rewrite { name: "around", example: "exists y. P(y) & dist(x,y) <= 3" });

    fn recognise(shape: &Shape<'_>, planning: &mut dyn Planning) -> Option<Self> {
        let [(Conjunct::Within { links, radius }, true)] = shape.joining[..] else { return None };
        (shape.count <= Self::MOST).then(|| {
            let (graph, centres) = (planning.graph(links), planning.own());
            Self { count: shape.count, graph, radius, centres }
        })
    }

    fn explain(&self) -> String {
        let Self { graph, radius, centres, .. } = self;
        format!("one search of radius {radius} in {graph}, from all of {centres}")
    }
}

impl Around {
    /// A search keeps this many centres at most for each element.
    pub const MOST: u32 = 16;
}
