//! Compares plans with the oracle: every answer, every verdict and every witness.

use std::fmt;

use fastrand::Rng;
use fo_check::{Cover, Options, Plan, Structure, Verdict};
use fo_check_compiler::internal::plan::Form;
use fo_check_compiler::internal::rewrites::Switches;
use fo_check_compiler::internal::syntax::{Expr, ExprKind, Item, Quantifier};
use fo_check_compiler::internal::{Expect, Interpret, Planned, Source};
use fo_check_data::Rule;
use fo_check_engine::{Executor, Outcome, Tuning};
use fo_check_plan::Trace;

use crate::data::Data;
use crate::oracle::{Oracle, Rules, Scope, Value};
use crate::random;

/// The most elements that the oracle can afford, by quantifier rank.
pub const ELEMENTS: [usize; 5] = [60, 60, 36, 18, 11];

/// Some rules and a structure on which a plan was wrong.
#[derive(Clone)]
pub struct Case {
    pub text: String,
    pub data: Data,
    pub options: Options,
    pub complaint: String,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}\n{}{:?}", self.complaint, self.text, self.data, self.options)
    }
}

/// What a comparison has covered.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Pairs of rule and structure.
    pub pairs: u64,
    /// Those with some answers but not all, for queries.
    pub mixed: u64,
    /// Pairs, once for each setting.
    pub runs: u64,
    /// The texts of which nothing was compared.
    pub passed_over: u64,
    pub by_automaton: u64,
    pub by_matcher: u64,
    /// Stages that loops and the automaton shared.
    pub handed_over: u64,
    /// Stages whose automaton ran on more than one piece.
    pub in_pieces: u64,
    /// The elements that took their answers from others, which had the same state above the fringe.
    pub alike: u64,
    /// The elements that each of [`ALTERNATIVES`] decided.
    pub by_alternative: [u64; ALTERNATIVES.len()],
    /// The steps that each of [`DERIVING`] computed.
    pub derived: [u64; DERIVING.len()],
}

/// The operators that take some elements from loops and the automaton.
pub const ALTERNATIVES: [&str; 4] = ["Orbits", "Cliques", "Needing", "Alternative"];

/// The operators of derived relations.
pub const DERIVING: [&str; 4] = ["Derive", "Compose", "Alike", "AlikeNearby"];

pub fn plan(text: &str, form: Form) -> Result<Planned, fo_check_compiler::Error> {
    plan_without(text, form, &[])
}

/// The plan with these rewrites switched off.
pub fn plan_without(
    text: &str,
    form: Form,
    off: &[&str],
) -> Result<Planned, fo_check_compiler::Error> {
    let switches = Switches::without(off.iter().copied())?;
    Planned::with(Source::new(None, text.into()), Expect::Anything, form, switches)
}

/// The generated Rust with these rewrites switched off.
pub fn code(text: &str, off: &[&str]) -> String {
    plan_without(text, Form::Ranges, off)
        .unwrap()
        .items(&"runtime".parse().unwrap())
        .unwrap()
        .to_string()
}

/// The three plans as they are, and under thresholds so small that tiny inputs are cut into pieces
/// of every cover, run out of budget and of table space, and spread over threads.
pub fn settings(rng: &mut Rng, form: Form) -> Vec<Options> {
    let covers = [Cover::Layers, Cover::Peleg(rng.u32(1..4)), Cover::Balls];
    if form == Form::Textbook {
        return covers
            .map(|cover| Options::new().plan(Plan::Textbook).cover(cover).threads(1))
            .into();
    }
    let mut tiny = || Tuning {
        first_allowance: rng.u64(..40),
        element_cost: rng.u64(..3),
        working_bytes: 1 << rng.clone().u8(8..20),
        small_degree: 0,
        hub_degree: rng.usize(..4),
        costly_search: 1,
        single_width: rng.usize(..4),
        widest: [1, 2, 30, 30][rng.usize(..4)],
        batch: rng.usize(1..20),
        few_candidates: rng.usize(..8),
        ..Tuning::default()
    };
    let (one, tunings) = (|| Options::new().threads(1), [tiny(), tiny(), tiny()]);
    let in_layers = Tuning { single_width: 0, few_candidates: 0, ..Tuning::default() };
    vec![
        one(),
        one().plan(Plan::Loops).tuning(tunings[0]).threads(rng.usize(..2)),
        one().plan(Plan::Automaton),
        one().plan(Plan::Automaton).tuning(in_layers),
        one()
            .plan(Plan::Automaton)
            .cover(covers[rng.usize(..3)])
            .tuning(tunings[1])
            .table_bytes(1 << rng.u8(8..20)),
        one().tuning(tunings[2]).table_bytes(1 << rng.u8(8..24)).threads(if rng.u8(..16) == 0 {
            3
        } else {
            1
        }),
    ]
}

/// Compares one seed's rules on a few structures. `spoil` may change the plan first.
pub fn seed(
    seed: u64,
    rank: usize,
    form: Form,
    spoil: &dyn Fn(&mut Planned),
    tally: &mut Tally,
) -> Result<(), Box<Case>> {
    let mut rng = Rng::with_seed(seed);
    let structures = [(); 4].map(|()| random::structure(&mut rng, ELEMENTS[rank]));
    let telling = |formula: &str| {
        let rules = Rules::parse(&format!("{} query q(x0): {formula}", random::DEFINITIONS));
        let count =
            |data| rules.rules().map(|rule| Oracle::new(&rules, data).answers(rule).len()).sum();
        structures[..2].iter().any(|data| (1..data.len).contains(&count(data)))
    };
    let rules = random::rules(&mut rng, rank, form == Form::Ranges || rank == 1, &telling);
    let text = format!("{}{};\n", random::DEFINITIONS, rules.join(";\n"));
    let mut planned = match plan(&text, form) {
        Ok(planned) => planned,
        Err(refusal)
            if form == Form::Textbook && refusal.to_string().contains("normal form is past") =>
        {
            return Ok(());
        }
        Err(mistake) => panic!("seed {seed}: {mistake}"),
    };
    spoil(&mut planned);
    structures.iter().try_for_each(|data| compare(&planned, data, &settings(&mut rng, form), tally))
}

/// Compares a text that has no mistake on a few structures, as large as the oracle can afford in `steps`. The tally
/// counts it as passed over if the oracle can afford none, or if it does not fit them.
pub fn text(
    text: &str,
    form: Form,
    steps: f64,
    rng: &mut Rng,
    tally: &mut Tally,
) -> Result<(), Box<Case>> {
    let planned = plan(text, form).unwrap_or_else(|mistake| panic!("{text}\n{mistake}"));
    let (rules, before) = (Rules::parse(text), tally.runs);
    for most in
        [(3..=24).take_while(|&len| rules.steps(len) <= steps).last(); 3].into_iter().flatten()
    {
        let data = random::structure(rng, most);
        let structure = data.structure();
        if planned.interpreted().iter().any(|rule| rule.fit(&structure, &Options::new()).is_err()) {
            break;
        }
        compare(&planned, &data, &settings(rng, form), tally)?;
    }
    tally.passed_over += u64::from(tally.runs == before);
    Ok(())
}

/// Compares the printed normal form, as read back, with the text that it was made of.
pub fn compare_normal_form(text: &str, form: &str, data: &Data) {
    let (rules, structure) = (Rules::parse(text), data.structure());
    let planned = plan(form, Form::Ranges).unwrap_or_else(|mistake| panic!("{text}\n{mistake}"));
    let oracle = Oracle::new(&rules, data);
    for (rule, outcome) in
        rules.rules().zip(outcomes(&planned, &structure, &Options::new().threads(1)))
    {
        assert_eq!(tuples(&outcome), oracle.answers(rule), "{}:\n{text}\n{data}", rule.name.text);
    }
}

pub fn compare(
    planned: &Planned,
    data: &Data,
    settings: &[Options],
    tally: &mut Tally,
) -> Result<(), Box<Case>> {
    let (text, structure) = (&planned.source.text, data.structure());
    let rules = Rules::parse(text);
    let oracle = Oracle::new(&rules, data);
    let wanted: Vec<_> = rules.rules().map(|rule| (rule, oracle.answers(rule))).collect();
    for (rule, answers) in &wanted {
        tally.pairs += 1;
        tally.mixed += u64::from(
            !answers.is_empty() && answers.len() < data.len.pow(rule.parameters.len() as u32),
        );
    }
    for options in settings {
        let mut run = start(planned, &structure, options);
        for (rule, (item, answers)) in planned.interpreted().iter().zip(&wanted) {
            tally.runs += 1;
            let outcome = rule.answer(&mut run).expect("no run is stopped");
            if let Err(complaint) = judge(&oracle, item, answers, &outcome) {
                let complaint = format!("{}: {complaint}", rule.name());
                return Err(Box::new(Case {
                    text: text.clone(),
                    data: data.clone(),
                    options: options.clone(),
                    complaint,
                }));
            }
        }
        assert_eq!(run.held(), 0, "results outlast the last rule:\n{text}");
        for step in &planned.plan.program.0 {
            let Some(trace @ Trace { decided, .. }) = run.trace(step.id) else { continue };
            let by = |name: &str| -> u64 {
                let counts = step.operators.iter().zip(decided);
                counts.filter(|(operator, _)| operator.name() == name).map(|it| *it.1 as u64).sum()
            };
            tally
                .by_alternative
                .iter_mut()
                .zip(ALTERNATIVES)
                .for_each(|(sum, name)| *sum += by(name));
            for (sum, name) in tally.derived.iter_mut().zip(DERIVING) {
                *sum += u64::from(step.operators[0].name() == name);
            }
            tally.by_automaton += by("Automaton");
            tally.by_matcher += by("Matcher");
            tally.handed_over += u64::from(by("Automaton") > 0 && by("Loops") > 0);
            tally.alike += trace.figure("alike") as u64;
            tally.in_pieces += u64::from(trace.figure("pieces") > 1);
        }
    }
    Ok(())
}

/// What is wrong with an outcome, given the oracle's answers.
pub fn judge<'a>(
    oracle: &Oracle<'a>,
    rule: &'a Item,
    wanted: &[Vec<usize>],
    outcome: &Outcome<'_>,
) -> Result<(), String> {
    match outcome {
        Outcome::Answers(answers) => {
            let got = tuples(outcome);
            (got == wanted && answers.len() == got.len())
                .then_some(())
                .ok_or(format!("wanted {wanted:?}, got {got:?}"))
        }
        Outcome::Verdict(verdict) if verdict.holds() == wanted.is_empty() => {
            Err(format!("wrongly {verdict}"))
        }
        Outcome::Verdict(verdict) => witness_is_right(oracle, &rule.body, verdict)
            .then_some(())
            .ok_or(format!("bad witness in {verdict}")),
    }
}

fn element(name: &str) -> usize {
    name.parse().expect("elements are named by their numbers")
}

/// A witness must be there when it is promised, give the whole block, and satisfy what is left.
fn witness_is_right<'a>(oracle: &Oracle<'a>, sentence: &'a Expr, verdict: &Verdict) -> bool {
    let (mut body, mut holds) = (sentence, verdict.holds());
    while let ExprKind::Not(inner) = &body.kind {
        (body, holds) = (inner, !holds);
    }
    let ExprKind::Quantified { quantifier: first, .. } = body.kind else {
        return verdict.witness().is_none();
    };
    let counts = matches!(first, Quantifier::Counting(_));
    let promised = holds == (first == Quantifier::Exists);
    let Some(witness) = verdict.witness() else { return counts || !promised };
    let (mut scope, mut values) = (Scope::new(), witness.iter());
    while let ExprKind::Quantified { quantifier, variables, body: inner } = &body.kind
        && *quantifier == first
        && (scope.is_empty()
            || !counts && variables.iter().all(|v| scope.iter().all(|entry| entry.0 != v.text)))
    {
        for variable in variables {
            match values.next() {
                Some((name, value)) if *name == variable.text => {
                    scope.push((&variable.text, Value::Element(element(value))))
                }
                _ => return false,
            }
        }
        body = inner;
    }
    (counts || promised)
        && values.next().is_none()
        && oracle.holds(body, &mut scope) == (first != Quantifier::Forall)
}

/// A run that expects all the rules.
pub fn start<'s>(planned: &Planned, data: &'s Structure, options: &Options) -> Executor<'s> {
    let rules = planned.interpreted();
    let rules = Vec::from_iter(rules.iter().map(|rule| rule as &dyn Rule));
    let options = rules[0].options(options).expect("each parameter has a default");
    fo_check_data::run_of(data, &options, &rules).expect("threads start")
}

/// Each rule's outcome, all from one run.
pub fn outcomes<'s>(planned: &Planned, data: &'s Structure, options: &Options) -> Vec<Outcome<'s>> {
    let mut run = start(planned, data, options);
    planned
        .interpreted()
        .iter()
        .map(|rule| rule.answer(&mut run).expect("no run is stopped"))
        .collect()
}

/// An outcome in the form of [`Oracle::answers`].
pub fn tuples(outcome: &Outcome<'_>) -> Vec<Vec<usize>> {
    match outcome {
        Outcome::Verdict(verdict) => Vec::from_iter(verdict.holds().then(Vec::new)),
        Outcome::Answers(answers) => {
            answers.iter().map(|row| row.iter().map(|name| element(name)).collect()).collect()
        }
    }
}
