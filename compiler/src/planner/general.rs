//! The methods of a quantified stage in general, and the cores that they read.

use fo_check_methods::methods::all::{
    Certain, Conjunction, Disjunction, Instead, Loops, Matcher, Needing, Orbits, Pick, Settled,
};
use fo_check_methods::{AnyMethod, Body};
use fo_check_plan::Id;
use fo_check_plan::kind::{Core, Sentence};
use fo_check_plan::loops::{self, Test};

use super::Planner;
use super::automaton::automaton;
use super::loops::Nest;
use crate::locality::Ranges;
use crate::logic::{Formula, Var};
use crate::plan::Form;
use crate::reshape::Rival;
use crate::{limits, reshape, rewrites};

impl Planner {
    /// The methods, in the order of their turns.
    pub(super) fn in_general(&mut self, formula: &Formula, x: Var) -> Vec<AnyMethod> {
        let mut ranges = Ranges::default();
        ranges.add(formula, &mut vec![x], &mut self.store);
        let cores = self.cores(&ranges);
        let (mut automaton, parts) = automaton(self, &ranges, formula, x);
        let motif = Matcher::motif(&parts).filter(|_| self.is_on(rewrites::MATCHER));

        let mut nest = Nest::new(self, &ranges, &cores, x);
        let test = nest.whole(formula);
        let settled = [true, false].map(|value| nest.settled(formula, value));
        let mut relations = automaton.alphabet.relations.iter().copied();
        let loops = Loops {
            sorted_by: relations.find(|pairs| nest.reads.pairs.contains(pairs)),
            reads: nest.reads,
            local: cores.is_empty()
                && automaton.alphabet.tables.is_empty()
                && automaton.radius <= Loops::SMALL_RADIUS,
            gives_way: motif.as_ref().is_some_and(|motif| motif.is_connected()),
            code: Body::planned(loops::Nest { searches: nest.searches, test }),
        };
        (automaton.cores, automaton.code) = (cores, Body::planned(parts));

        let [everywhere, nowhere] =
            settled.map(|test| (!test.is(false)).then(|| self.of_cores(&test)));
        let settled =
            everywhere.or(nowhere).map(|_| AnyMethod::new(Settled { everywhere, nowhere }));
        let (clique, orbits) = match self.form {
            Form::Textbook => (None, None),
            Form::Ranges => {
                let clique = self.clique(formula, x);
                // A larger clique is refuted by the lengths of lists, sooner than any loop could.
                let is_local = loops.local && clique.as_ref().is_none_or(|it| it.others < 3);
                (clique, is_local.then(|| self.orbits(formula, x, &ranges)).flatten())
            }
        };
        let orbits = orbits.map(|it| AnyMethod::new(Orbits { sorted_by: loops.sorted_by, ..it }));
        let first = [settled, orbits, clique.map(AnyMethod::new)].into_iter().flatten();
        let others = self.other_forms(formula, x, motif.is_some());
        let matcher = motif.map(|motif| AnyMethod::new(Matcher::of(motif)));
        let last = [AnyMethod::new(loops), AnyMethod::new(automaton)];
        first.chain(others).chain(matcher).chain(last).collect()
    }

    /// The methods that ask other stages, for the elements that the first round leaves.
    fn other_forms(&mut self, formula: &Formula, x: Var, is_motif: bool) -> Vec<AnyMethod> {
        if self.form == Form::Textbook || formula.size() > reshape::SIZE {
            return Vec::new();
        }
        let (mut methods, variables) = (Vec::new(), self.store.variables);
        let necessary = reshape::necessary(&mut self.store, formula, x);
        if !necessary.is(true) {
            methods.push(AnyMethod::new(Needing { stage: self.stage(&necessary) }));
        }
        if !self.is_rival
            && let Some(Rival { form, is_light }) =
                reshape::rival(&mut self.store, formula, is_motif)
            && self.store.variables <= limits::VARIABLES
        {
            let given_up = self.given_up.take();
            self.is_rival = true;
            methods
                .push(AnyMethod::new(Instead::new().stage(self.stage(&form)).is_light(is_light)));
            (self.is_rival, self.given_up) = (false, given_up);
        }
        self.store.variables = variables;
        methods
    }

    /// The sentence for a test of cores alone.
    fn of_cores(&mut self, test: &Test) -> Id<Sentence> {
        let (Test::All(tests) | Test::Any(tests)) = test else {
            let &Test::Certain(core) = test else { unreachable!("only cores settle a stage") };
            return self.add(&format!("{core} is certain"), Certain { core });
        };
        let sentences = Vec::from_iter(tests.iter().map(|test| self.of_cores(test)));
        let names = Vec::from_iter(sentences.iter().map(Id::to_string));
        match test {
            Test::All(_) => self.add(&names.join(" & "), Conjunction { sentences }),
            _ => self.add(&names.join(" | "), Disjunction { sentences }),
        }
    }

    /// The steps of the ranges' cores, in the same order.
    pub(super) fn cores(&mut self, ranges: &Ranges) -> Vec<Id<Core>> {
        let mut cores = Vec::new();
        for recipe in &ranges.cores {
            let name = self.name(recipe.variable);
            if recipe.given_up {
                self.given_up = Some(name.clone());
            }
            let method = Pick {
                graph: self.graph(&recipe.metric),
                around: recipe
                    .around
                    .iter()
                    .map(|&(inner, radius)| (cores[inner], radius))
                    .collect(),
                allowed: self.stage(&recipe.allowed),
                possible: self.stage(&recipe.possible),
                certain: self.stage(&recipe.certain),
                signature: recipe.signature.iter().map(|part| self.stage(part)).collect(),
                need: recipe.need,
                gap: recipe.gap,
                complete: recipe.complete,
            };
            cores.push(self.add(&format!("the far values of {name}"), method));
        }
        cores
    }
}
