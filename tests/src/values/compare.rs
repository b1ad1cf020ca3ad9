//! Compares plans with the oracle of values: every answer in its order, every verdict and every
//! witness, on whole structures and on what is read for just one rule.

use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use fo_check::{Options, Plan, Reader, Structure, Verdict};
use fo_check_compiler::internal::plan::Form;
use fo_check_compiler::internal::syntax::{Expr, ExprKind, Item, Quantifier};
use fo_check_compiler::internal::{Interpret, Planned};
use fo_check_data::Rule;
use fo_check_engine::{Outcome, Tuning};

use super::cost::Cost;
use super::oracle::{Oracle, Scope};
use super::rules::{DEFINITIONS, everyday_rule, rule};
use super::tables::Tables;
use crate::differential::plan_without;
use crate::oracle::Rules;

/// The most steps that the oracle may take for one pair of rule and tables.
pub const STEPS: f64 = 2e5;

/// The most rows of the tables that a text meets. The largest fill several blocks of each index.
const SIZES: [usize; 5] = [3, 8, 16, 40, 150];

/// A rule and some tables on which a plan was wrong.
pub struct Case {
    pub text: String,
    pub tables: Tables,
    pub complaint: String,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}\n{}", self.complaint, self.text, self.tables)
    }
}

/// What a comparison has covered.
#[derive(Debug, Default)]
pub struct Tally {
    /// Pairs of rule and tables.
    pub pairs: u64,
    /// Those with some answers but not all.
    pub mixed: u64,
    /// For each operator, the plans that have it.
    pub operators: BTreeMap<&'static str, u64>,
    /// For each, the elements that it decided in a stage that has others too.
    pub decided: BTreeMap<&'static str, usize>,
}

/// The seeds from here on give rules with the everyday words too.
pub const EVERYDAY: u64 = 1 << 32;

pub fn definitions(seed: u64) -> String {
    [DEFINITIONS, if seed < EVERYDAY { "" } else { super::everyday::DEFINITIONS }].concat()
}

/// The definitions, and a seed's rules on a line each.
pub fn text(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let rules = [1, 1, 1, 2, 2, if seed.is_multiple_of(4) { 3 } else { 1 }].into_iter().zip(0..);
    let rule = if seed < EVERYDAY { rule } else { everyday_rule };
    let rules = rules.map(|(depth, number)| rule(rng, &format!("r{seed}_{number}"), depth) + "\n");
    definitions(seed) + &String::from_iter(rules)
}

/// Compares a text, planned with some rewrites off, on tables of each size. `spoil` may change the
/// plan first.
pub fn compare(
    text: &str,
    off: &[&str],
    spoil: &dyn Fn(&mut Planned),
    seed: u64,
    tally: &mut Tally,
) -> Result<(), Box<Case>> {
    let tables = |rng: &mut Rng, size: usize| {
        let mut tables = Tables::random(rng, size);
        if seed % 5 == 4 {
            tables.add_infinities(&mut Rng::with_seed(seed));
        }
        (tables, STEPS)
    };
    compare_on(text, off, spoil, (seed, &tables), tally)
}

/// The same for a rule with many variables, which the oracle gets more time for, on tables with few elements.
pub fn compare_dense(text: &str, seed: u64, tally: &mut Tally) -> Result<(), Box<Case>> {
    let tables = |rng: &mut Rng, size: usize| (Tables::over(rng, 4 + size.isqrt()), 100.0 * STEPS);
    compare_on(text, &[], &|_| {}, (seed, &tables), tally)
}

/// Gives tables of about some size, and the steps that the oracle may take on them.
type Maker<'a> = &'a dyn Fn(&mut Rng, usize) -> (Tables, f64);

fn compare_on(
    text: &str,
    off: &[&str],
    spoil: &dyn Fn(&mut Planned),
    (seed, make): (u64, Maker<'_>),
    tally: &mut Tally,
) -> Result<(), Box<Case>> {
    let mut planned =
        plan_without(text, Form::Ranges, off).unwrap_or_else(|it| panic!("seed {seed}: {it}"));
    spoil(&mut planned);
    for operator in planned.plan.program.0.iter().flat_map(|step| &step.operators) {
        *tally.operators.entry(operator.name()).or_default() += 1;
    }
    let (rng, rules) = (&mut Rng::with_seed(seed), Rules::parse(text));
    for size in SIZES {
        let (mut tables, steps) = make(rng, size);
        let cost = Cost { rules: &rules, tables: &tables, elements: tables.elements().len() };
        let chosen = Vec::from_iter(rules.rules().enumerate().filter(|it| cost.of(it.1) <= steps));
        let (trial, chosen) =
            (Trial { planned: &planned, rules: &rules, seed: rng.u64(..) }, &chosen[..]);
        let Err((at, mut complaint)) = trial.run(chosen, &tables, tally) else { continue };
        for table in 0..tables.0.len() {
            for row in (0..tables.0[table].rows.len()).rev() {
                let mut fewer = tables.clone();
                fewer.0[table].rows.remove(row);
                if let Err((_, new)) = trial.run(&chosen[at..=at], &fewer, &mut Tally::default()) {
                    (tables, complaint) = (fewer, new);
                }
            }
        }
        let start = text[..chosen[at].1.name.span.start].rfind('\n').map_or(0, |at| at + 1);
        let text = text[start..].lines().next().unwrap_or_default().into();
        return Err(Box::new(Case { text, tables, complaint }));
    }
    Ok(())
}

struct Trial<'a> {
    planned: &'a Planned,
    rules: &'a Rules,
    /// For the settings.
    seed: u64,
}

impl Trial<'_> {
    /// Runs some rules together on the whole tables, and each alone on what it needs of their files.
    /// An error has the place among `chosen` of the first that is wrong.
    fn run(
        &self,
        chosen: &[(usize, &Item)],
        tables: &Tables,
        tally: &mut Tally,
    ) -> Result<(), (usize, String)> {
        let (rng, all) = (&mut Rng::with_seed(self.seed), self.planned.interpreted());
        let (oracle, whole) = (Oracle::new(self.rules, tables), tables.structure());
        let folder = tempfile::tempdir().expect("a folder");
        tables.write(folder.path()).expect("the folder can be written");
        let together = Vec::from_iter(chosen.iter().map(|it| &all[it.0] as &dyn Rule));
        let defaults =
            all[0].options(&Options::new().from_now()).expect("each parameter has a default");
        let mut shared =
            fo_check_data::run_of(&whole, &defaults.clone().threads(1), &together).expect("a run");
        let threads = if rng.u8(..16) == 0 { 3 } else { 1 };
        let tuning = Tuning {
            batch: rng.usize(1..40),
            small_degree: 0,
            first_allowance: [1, 8, 100][rng.usize(..3)],
            element_cost: [0, 64, 1 << 20][rng.usize(..3)],
            hub_degree: rng.usize(..3),
            costly_search: rng.u64(..3),
            most_listed: [2, 40, 1 << 30][rng.usize(..3)],
            ..Tuning::default()
        };
        let limit = rng.usize(..6);
        let plan = [Plan::Auto, Plan::Loops, Plan::Automaton][rng.usize(..3)];
        let options = defaults.plan(plan).threads(threads).tuning(tuning);
        let reader = Reader::new().header(true).threads(threads).chunk(1 << rng.u8(4..12));
        let cost = Cost { rules: self.rules, tables, elements: tables.elements().len() };
        for (at, (&(number, item), rule)) in chosen.iter().zip(together).enumerate() {
            let wanted = oracle.answers(item);
            if oracle.is_unsure.take() {
                continue;
            }

            tally.pairs += 1;
            tally.mixed += u64::from(
                !wanted.is_empty() && (wanted.len() as f64) < cost.assignments(&item.parameters),
            );
            let mut judge = || -> Result<(), Box<dyn std::error::Error>> {
                rule.fit(&whole, &Options::new())?;
                judge(&oracle, item, &wanted, &rule.answer(&mut shared)?)?;
                let part: Structure =
                    reader.clone().for_rules(&[&all[number]]).open(folder.path())?;
                rule.fit(&part, &Options::new())?;
                let mut run = fo_check_data::run_of(&part, &options, &[rule])?;
                judge(&oracle, item, &wanted, &rule.answer(&mut run)?)
                    .map_err(|it| format!("read in part, {plan:?}: {it}"))?;
                for step in
                    self.planned.plan.program.0.iter().filter(|step| step.operators.len() > 1)
                {
                    for (operator, count) in step
                        .operators
                        .iter()
                        .zip(run.trace(step.id).iter().flat_map(|it| &it.decided))
                    {
                        *tally.decided.entry(operator.name()).or_default() += count;
                    }
                }
                if wanted.len() > limit && item.parameters.len() > 1 {
                    let mut run =
                        fo_check_data::run_of(&part, &options.clone().limit(limit), &[rule])?;
                    let first = rule.answer(&mut run)?.into_answers();
                    if first.len() != wanted.len()
                        || !first.iter().eq(wanted[..limit].iter().cloned())
                    {
                        return Err(format!(
                            "wanted the first {limit} of {wanted:?}, got {first:?}"
                        )
                        .into());
                    }
                }
                Ok(())
            };
            let judged = catch_unwind(AssertUnwindSafe(&mut judge))
                .unwrap_or_else(|_| Err("a panic".into()));
            judged.map_err(|complaint| (at, complaint.to_string()))?;
        }
        Ok(())
    }
}

/// What is wrong with an outcome, given the oracle's answers.
pub fn judge<'a>(
    oracle: &Oracle<'a>,
    rule: &'a Item,
    wanted: &[Vec<String>],
    outcome: &Outcome<'_>,
) -> Result<(), String> {
    match outcome {
        Outcome::Answers(got)
            if got.len() != wanted.len() || !got.iter().zip(wanted).all(|(a, b)| a == *b) =>
        {
            Err(format!("wanted {wanted:?}, got {got:?}"))
        }
        Outcome::Verdict(verdict) if verdict.holds() == wanted.is_empty() => {
            Err(format!("wrongly {verdict}"))
        }
        Outcome::Verdict(verdict) if !witness_is_right(oracle, &rule.body, verdict) => {
            Err(format!("bad witness in {verdict}"))
        }
        _ => Ok(()),
    }
}

/// A witness must be there when it is promised, and satisfy what its variables leave.
fn witness_is_right<'a>(oracle: &Oracle<'a>, sentence: &'a Expr, verdict: &Verdict) -> bool {
    let (mut body, mut holds) = (sentence, verdict.holds());
    while let ExprKind::Not(inner) = &body.kind {
        (body, holds) = (inner, !holds);
    }
    let ExprKind::Quantified { quantifier: first, .. } = body.kind else {
        return verdict.witness().is_none();
    };
    let Some(witness) = verdict.witness() else {
        return first != if holds { Quantifier::Exists } else { Quantifier::Forall };
    };
    let mut scope = Scope::new();
    while let ExprKind::Quantified { variables, body: inner, .. } = &body.kind
        && scope.len() < witness.len()
    {
        for (variable, (name, value)) in variables.iter().zip(&witness[scope.len()..]) {
            let thing =
                oracle.range(variable).find(|it| it.name() == *value && *name == variable.text);
            let Some(thing) = thing else { return false };
            scope.push((&variable.text, thing));
        }
        body = inner;
    }
    scope.len() == witness.len() && oracle.holds(body, &mut scope) == (first != Quantifier::Forall)
}
