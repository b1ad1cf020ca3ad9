//! The operators of a quantified stage in general, and the cores that they read.

use fo_check_plan::kind::{Core, Sentence};
use fo_check_plan::loops::{self, Shortcut};
use fo_check_plan::operators::{
    Alternative, Certain, Connective, Loops, Matcher, Needing, Orbits, Pick, Role, Settled,
};
use fo_check_plan::{self as form, AnyOperator, Atom, Body, Id};

use super::Planner;
use super::automaton::automaton;
use super::loops::Nest;
use crate::locality::Ranges;
use crate::logic::{Formula, Var};
use crate::plan::Form;
use crate::reshape::OtherForm;
use crate::{limits, reshape, rewrites};

fn any(operator: Option<impl form::Operator>) -> Option<AnyOperator> {
    Some(Box::new(operator?))
}

impl Planner {
    /// The operators, in the order of their turns.
    pub(super) fn in_general(&mut self, formula: &Formula, x: Var) -> Vec<AnyOperator> {
        let mut ranges = Ranges::default();
        ranges.add(formula, &mut vec![x], &mut self.store);
        let cores = self.cores(&ranges);
        let (mut automaton, parts) = automaton(self, &ranges, formula, x);
        let motif = Matcher::of(&parts).filter(|_| self.is_on(rewrites::MATCHER));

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
        let settled = everywhere.or(nowhere).map(|_| Settled { everywhere, nowhere });
        let (clique, orbits) = match self.form {
            Form::Textbook => (None, None),
            Form::Ranges => {
                let clique = self.clique(formula, x);
                // A larger clique is refuted by the lengths of lists, sooner than any loop could.
                let is_local = loops.local && clique.as_ref().is_none_or(|it| it.others < 3);
                (clique, is_local.then(|| self.orbits(formula, x, &ranges)).flatten())
            }
        };
        let orbits = orbits.map(|orbits| Orbits { sorted_by: loops.sorted_by, ..orbits });
        let first = [any(settled), any(orbits), any(clique)].into_iter().flatten();
        let others = self.other_forms(formula, x, motif.is_some());
        let last = [any(motif), any(Some(loops)), any(Some(automaton))].into_iter().flatten();
        first.chain(others).chain(last).collect()
    }

    /// The operators that ask other stages, for the elements that the first round leaves.
    fn other_forms(&mut self, formula: &Formula, x: Var, is_motif: bool) -> Vec<AnyOperator> {
        if self.form == Form::Textbook || formula.size() > reshape::SIZE {
            return Vec::new();
        }
        let (mut operators, variables) = (Vec::<AnyOperator>::new(), self.store.variables);
        let necessary = reshape::necessary(&mut self.store, formula, x);
        if !necessary.is(true) {
            operators.push(Box::new(Needing { stage: self.stage(&necessary) }));
        }
        if !self.is_alternative
            && let Some(OtherForm { form, is_light }) =
                reshape::alternative(&mut self.store, formula, is_motif)
            && self.store.variables <= limits::VARIABLES
        {
            self.is_alternative = true;
            let stage = self.quietly(|planner| planner.stage(&form));
            operators.push(Box::new(Alternative {
                stage,
                role: if is_light { Role::Light } else { Role::Heavy },
            }));
            self.is_alternative = false;
        }
        self.store.variables = variables;
        operators
    }

    /// The sentence for a test of cores alone.
    fn of_cores(&mut self, test: &form::Formula) -> Id<Sentence> {
        let (tests, is_conjunction) = match test {
            form::Formula::All(tests) => (tests, true),
            form::Formula::Any(tests) => (tests, false),
            &form::Formula::Atom(Atom::Shortcut(Shortcut::Certain(core))) => {
                return self.add(&format!("{core} is certain"), Certain { core });
            }
            _ => unreachable!("only cores settle a stage"),
        };
        let operands = Vec::from_iter(tests.iter().map(|test| (self.of_cores(test).id(), false)));
        let names = Vec::from_iter(operands.iter().map(|(sentence, _)| sentence.to_string()));
        self.add(
            &names.join(if is_conjunction { " & " } else { " | " }),
            Connective { is_conjunction, operands },
        )
    }

    /// The steps of the ranges' cores, in the same order.
    pub(super) fn cores(&mut self, ranges: &Ranges) -> Vec<Id<Core>> {
        let mut cores = Vec::new();
        for recipe in &ranges.cores {
            let name = self.name(recipe.variable);
            if recipe.given_up {
                self.given_up = Some(name.clone());
            }
            let operator = Pick {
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
            cores.push(self.add(&format!("the far values of {name}"), operator));
        }
        cores
    }
}
