//! A stage with one quantifier, as an operator sees it when it is asked whether it can take the stage.
//!
//! The stage is `exists>=count y. joining(x, y) & own(y)`.

use crate::id::Id;
use crate::kind::{Graph, Pairs, Stage};
use crate::view::{Link, View};

pub struct Shape<'a> {
    pub count: u32,
    /// The conjuncts that mention `x`, each with the truth value that it must have.
    pub joining: Vec<(Conjunct<'a>, bool)>,
    /// Whether there are any other conjuncts.
    pub has_own: bool,
}

/// A condition on `x` and `y`.
#[derive(Clone, Copy)]
pub enum Conjunct<'a> {
    /// `view(x, y)`, or `view(y, x)` if it is read backward.
    Pair {
        view: &'a View,
        backward: bool,
    },
    /// `dist[links](x, y) <= radius`.
    Within {
        links: &'a [Link],
        radius: u32,
    },
    Equal,
    /// Any other.
    Other,
}

/// Plans the steps that an operator will read.
pub trait Planning {
    /// The stage of `own`.
    fn own(&mut self) -> Id<Stage>;

    fn pairs(&mut self, view: &View) -> Id<Pairs>;

    fn graph(&mut self, links: &[Link]) -> Id<Graph>;
}
