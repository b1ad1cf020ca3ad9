//! The elements that lead to at least `count` elements, by the lengths of its lists.

use super::prelude::*;

record! {
    pub struct Degree {
        pub count: u32,
        pub pairs: Id<kind::Pairs>,
        pub backward: bool,
    }
}

impl Method for Degree {
    type Gives = kind::Stage;

    const REWRITE: Option<Rewrite> =
        Some(Rewrite { name: "degree", example: "exists>=2 y. E(x,y)" });

    fn recognise(shape: &Shape<'_>, planning: &mut dyn Planning) -> Option<Self> {
        let [(Tie::Pair { view, backward }, true)] = shape.ties[..] else { return None };
        (!shape.has_own).then(|| Self { count: shape.count, pairs: planning.pairs(view), backward })
    }

    fn explain(&self) -> String {
        format!("the lengths of the lists of {}", self.pairs)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let pairs = run.get(self.pairs)?;
        Ok(self.among(turn.take(), pairs.read(self.backward)))
    }
}

#[cfg(feature = "run")]
impl Degree {
    /// The elements of `within` with long enough lists.
    pub fn among(&self, within: Set, edges: Edges<'_>) -> Set {
        within.keep_words(|first| edges.long_from(first, self.count))
    }
}
