//! The elements that lead to at least `count` elements of a stage, by one pass over a relation.
//! Whichever side is much smaller proposes the other.

use super::prelude::*;

record! {
    pub struct Neighbours {
        pub count: u32,
        pub pairs: Id<kind::Pairs>,
        pub backward: bool,
        pub ends: Id<kind::Stage>,
    }
}

impl Method for Neighbours {
    type Gives = kind::Stage;

    const REWRITE: Option<Rewrite> =
        Some(Rewrite { name: "neighbours", example: "exists y. E(x,y) & P(y)" });

    fn recognise(shape: &Shape<'_>, planning: &mut dyn Planning) -> Option<Self> {
        let [(Tie::Pair { view, backward }, true)] = shape.ties[..] else { return None };
        let (pairs, ends) = (planning.pairs(view), planning.own());
        Some(Self { count: shape.count, pairs, backward, ends })
    }

    fn explain(&self) -> String {
        format!("one pass over {}, to {}", self.pairs, self.ends)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let (pairs, within) = (run.get(self.pairs)?, turn.take());
        let edges = pairs.read(self.backward);
        let ends = Self::ends_of(run, &within, edges);
        let ends = run.among(self.ends, ends)?;
        self.among(run, within, edges, &ends)
    }
}

#[cfg(feature = "run")]
impl Neighbours {
    /// The elements about which the stage of the ends is asked.
    pub fn ends_of(run: &Executor<'_>, within: &Set, edges: Edges<'_>) -> Set {
        let len = run.data().len();
        if within.len() < len / 4 { image(within, edges, len) } else { run.everything() }
    }

    /// The elements of `within` that lead to enough of `ends`.
    pub fn among(
        &self,
        run: &mut Executor<'_>,
        mut within: Set,
        edges: Edges<'_>,
        ends: &Set,
    ) -> Result<Set> {
        if ends.len() < within.len() / 4 {
            within = within.and(&image(ends, edges.reversed(), run.data().len()));
        }
        let skip = self.count as usize - 1;
        filter(run, within, |x| edges.items(x).iter().filter(|&&y| ends.has(y)).nth(skip).is_some())
    }
}

#[cfg(feature = "run")]
fn image(set: &Set, edges: Edges<'_>, len: usize) -> Set {
    Set::of(len, set.iter().flat_map(|v| edges.items(v)).copied())
}
