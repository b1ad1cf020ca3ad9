//! The first of some variables that each have their own candidates, and must otherwise only keep
//! apart. The paper's crate has the search.

#[cfg(feature = "run")]
use std::sync::{Mutex, PoisonError};

#[cfg(feature = "run")]
use fo_check_sparse::scattered::{self as search, Balls, Finding, Keeper};

use super::prelude::*;

record! {
    pub struct Scattered {
        /// The candidates of each variable.
        pub colours: Vec<Id<kind::Stage>>,
        pub apart: Vec<Apart>,
        /// A graph in which variables that are not apart are within `longest`.
        pub graph: Id<kind::Graph>,
        pub longest: u32,
        /// The same choice by the general plan, for when there are many candidates.
        pub otherwise: Id<kind::Choice>,
    }
}

impl Method for Scattered {
    type Gives = kind::Choice;

    fn explain(&self) -> String {
        let (colours, Self { longest, otherwise, .. }) = (listed(&self.colours), self);
        format!(
            "scattered set in {colours}, at distances up to {longest}; among many candidates, {otherwise}"
        )
    }

    fn bound(&self) -> &'static str {
        "linear on bounded degree"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Option<u32>> {
        let colours = self.colours.iter().map(|&colour| run.among(colour, run.everything()));
        let colours = colours.collect::<Result<Vec<_>>>()?;
        let read = |apart: &Apart| {
            let pairs = apart.unrelated_in.map(|pairs| run.get(pairs)).transpose()?;
            Ok((pairs, apart.graph.map(|graph| run.get(graph)).transpose()?))
        };
        let read = self.apart.iter().map(read).collect::<Result<Vec<_>>>()?;
        let apart = self.apart.iter().zip(&read).map(|(apart, read)| {
            let how = match read {
                (Some(pairs), _) => search::Apart::Unrelated(pairs),
                (_, Some(graph)) => search::Apart::Beyond(graph, apart.beyond.unwrap_or(0)),
                _ => search::Apart::Unequal,
            };
            (apart.variables.0, apart.variables.1, how)
        });
        let block = search::Scattered::new(&colours, &Vec::from_iter(apart));
        match self.search(run, &block, &mut |run| run.get(self.graph))? {
            Finding::Settled(first) => Ok(first),
            Finding::Open => run.get(self.otherwise),
        }
    }
}

record! {
    /// Two variables that must keep apart. If nothing more is said, they must differ.
    pub struct Apart {
        /// Their places among the colours.
        pub variables: (usize, usize),
        /// They are not a pair of this relation.
        pub unrelated_in: Option<Id<kind::Pairs>>,
        /// They are further apart than this, in `graph`.
        pub beyond: Option<u32>,
        pub graph: Option<Id<kind::Graph>>,
    }
}

#[cfg(feature = "run")]
impl Scattered {
    /// Searches greedily, and then by branching. Only that needs the `graph`.
    pub fn search(
        &self,
        run: &mut Executor<'_>,
        block: &search::Scattered<'_>,
        graph: &mut dyn FnMut(&mut Executor<'_>) -> Result<Graph>,
    ) -> Result<Finding> {
        let (balls, stop) = (run.shared::<Mutex<Balls>>(), &run.stop().clone());
        let balls = || balls.lock().unwrap_or_else(PoisonError::into_inner);
        if let found @ Finding::Settled(_) =
            block.greedily(&mut Keeper { balls: &mut balls(), stop })?
        {
            return Ok(found);
        }
        let (graph, few) = (graph(run)?, run.settings().tuning.few_candidates);
        block.exactly(&mut Keeper { balls: &mut balls(), stop }, &graph, self.longest, few)
    }
}
