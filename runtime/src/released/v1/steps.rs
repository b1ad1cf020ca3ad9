//! The steps that have one method each.

use fo_check_base::{Edges, Result, Set};
use fo_check_engine::loops::{Lister, Listing, Worker};
use fo_check_engine::operators::{choices, goals, shapes};
use fo_check_engine::{Answers, Found, Verdict};
use fo_check_plan::Link;
use fo_check_plan::operators as method;
use fo_check_sparse::core::{self, Core, Question};
use fo_check_sparse::graph::Graph;
use fo_check_sparse::scattered::{self, Apart, Finding};

use super::{Choice, Run, Stage};

/// The arguments of [`method::Pick`].
pub struct Recipe<'a> {
    pub graph: &'a Graph,
    pub around: &'a [(&'a Core, u32)],
    pub allowed: Stage<'a>,
    pub possible: Stage<'a>,
    pub certain: Stage<'a>,
    pub signature: &'a [Stage<'a>],
    pub need: u32,
    pub gap: u32,
    pub complete: bool,
}

/// The arguments of [`method::Scattered`].
pub struct Scattered<'a> {
    pub colours: &'a [Stage<'a>],
    pub apart: &'a [(usize, usize, Apart<'a>)],
    pub links: &'a [Link],
    pub longest: u32,
    pub otherwise: Choice<'a>,
}

impl<'s> Run<'s> {
    /// The elements of `within` that do not satisfy the stage.
    pub fn unless(&mut self, within: Set, stage: Stage<'_>) -> Result<Set> {
        Ok(within.clone().without(&stage(self, within)?))
    }

    /// The elements of `within` that satisfy every stage.
    pub fn all_of(&mut self, within: Set, stages: &[Stage<'_>]) -> Result<Set> {
        stages.iter().try_fold(within, |left, stage| stage(self, left))
    }

    /// The elements of `within` that satisfy some stage.
    pub fn any_of(&mut self, within: Set, stages: &[Stage<'_>]) -> Result<Set> {
        let failed = stages.iter().try_fold(within.clone(), |left, stage| self.unless(left, stage));
        Ok(within.without(&failed?))
    }

    /// All of `within` if the sentence holds, and otherwise nothing.
    pub fn provided(&self, within: Set, sentence: bool) -> Set {
        if sentence { within } else { self.nothing() }
    }

    /// The elements that satisfy a stage.
    pub fn members(&mut self, stage: Stage<'_>) -> Result<Set> {
        stage(self, self.everything())
    }

    /// The `count`-th element that satisfies the stage.
    pub fn nth(&mut self, count: u32, stage: Stage<'_>) -> Result<Option<u32>> {
        let (len, plan) = (self.executor.data().len(), self.executor.settings().plan);
        choices::find_nth(&method::Nth { count, ..Default::default() }, len, plan, &mut |stretch| {
            let struggles = self.executor.struggles();
            Ok((stage(self, stretch)?, self.executor.struggles() > struggles))
        })
    }

    /// The elements of `within` that lead to at least `count` elements.
    pub fn with_degree(&mut self, within: Set, count: u32, edges: Edges<'_>) -> Result<Set> {
        Ok(shapes::with_degree(within, count, edges))
    }

    /// The elements of `within` that lead to at least `count` elements that satisfy the stage.
    pub fn leading_to(
        &mut self,
        within: Set,
        count: u32,
        edges: Edges<'_>,
        stage: Stage<'_>,
    ) -> Result<Set> {
        let ends = shapes::ends_of(&self.executor, &within, edges);
        let ends = stage(self, ends)?;
        shapes::leading_to(count, &mut self.executor, within, edges, &ends)
    }

    /// All the elements within `radius` of at least `count` that satisfy the stage.
    pub fn around(
        &mut self,
        count: u32,
        graph: &Graph,
        radius: u32,
        stage: Stage<'_>,
    ) -> Result<Set> {
        let centres = self.members(stage)?;
        self.covered_all = true;
        shapes::around(&method::Around { count, radius, ..Default::default() }, graph, &centres)
    }

    /// Follows the recipe.
    pub fn pick(&mut self, given: &Recipe<'_>) -> Result<Core> {
        let &Recipe { graph, around, signature, need, gap, complete, .. } = given;
        let recipe =
            core::Recipe { graph, around, signature: signature.len(), need, gap, complete };
        Core::pick(&recipe, &self.executor.stop().clone(), &mut |question, within| match question {
            Question::Allowed => (given.allowed)(self, within),
            Question::Possible => (given.possible)(self, within),
            Question::Certain => (given.certain)(self, within),
            Question::Signature(at) => signature[at](self, within),
        })
    }

    /// The first variable's value in some solution, if there is one.
    pub fn scattered(&mut self, given: &Scattered<'_>) -> Result<Option<u32>> {
        let colours = given.colours.iter().map(|colour| self.members(colour));
        let colours = colours.collect::<Result<Vec<Set>>>()?;
        let block = scattered::Scattered::new(&colours, given.apart);
        let method = method::Scattered { longest: given.longest, ..Default::default() };
        match choices::scatter(&method, &mut self.executor, &block, &mut |run| {
            self.views.graph(run, given.links)
        })? {
            Finding::Settled(first) => Ok(first),
            Finding::Open => (given.otherwise)(self),
        }
    }

    /// The verdict, with a witness found one variable at a time.
    pub fn verdict(&mut self, holds: bool, pins: &[(&str, u32, Choice<'_>)]) -> Result<Verdict> {
        let mut witness = Vec::new();
        for &(variable, pin, choice) in pins {
            let Some(element) = choice(self)? else { return self.verdict(holds, &[]) };
            self.views.pins.push((pin, element));
            witness.push((variable.into(), element));
        }
        Ok(Found::Verdict { holds, witness }.named(self.executor.data()).into_verdict())
    }

    /// The answers of a query with one variable.
    pub fn select(&self, variable: &str, found: &Set) -> Answers<'s> {
        let found = goals::select(&self.executor, variable, found);
        found.named(self.executor.data()).into_answers()
    }

    /// The answers of a query with several variables: what `extend` adds for each of `firsts`.
    pub fn list(
        &mut self,
        variables: &[&str],
        firsts: &Set,
        extend: &(dyn Fn(&mut Worker, u32, &mut Listing<'_>) + Sync),
    ) -> Result<Answers<'s>> {
        let variables = variables.iter().map(|&variable| variable.into()).collect();
        let found = Lister::new(&mut self.executor, variables, firsts).each(extend)?;
        Ok(found.named(self.executor.data()).into_answers())
    }
}
