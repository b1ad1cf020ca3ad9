//! Random rules on small random data, compared after every batch.
//!
//! The thresholds differ from seed to seed, so that small data meets tallies, instances and a lack of fuel.

use fastrand::Rng;
use fo_check::{LiveRule, Options};
use fo_check_engine::Tuning;

use super::{Copy, Edit, Session, Tally};
use crate::data::EMPTY;
use crate::parameters::with_parameters;
use crate::random::{self, natural};
use crate::values::mixed;
use crate::values::{compare, tables::Tables};

const BATCHES: usize = 30;

/// A row with [`HUGE`] makes this an error, once all else is done.
const POWER: &str = "\nquery power(r in Number): r.n * r.n * r.n * r.n * r.n > 1;\n";
const HUGE: &str = "1e999";

fn graph(rng: &mut Rng, most: usize) -> Copy {
    let (data, mut copy) = (random::structure(rng, most), Copy::default());
    copy.declared = (0..data.len).filter(|_| rng.u8(..3) == 0).map(|it| it.to_string()).collect();
    for relation in data.relations.iter().filter(|it| it.arity > 0) {
        let is_set = relation.name == "E" && rng.u8(..4) == 0;
        let mut tuples = relation.tuples.clone();
        if is_set {
            tuples.iter_mut().for_each(|it| it.sort_unstable());
            tuples.sort();
            tuples.dedup();
        }
        let rows = tuples.iter().map(|tuple| {
            tuple
                .iter()
                .map(|&it| if it == EMPTY { String::new() } else { it.to_string() })
                .collect()
        });
        copy.add(
            &relation.name,
            (!is_set).then(|| (0..relation.arity).map(|it| format!("c{it}")).collect()),
            rows.collect(),
        );
    }
    copy
}

fn tables(rng: &mut Rng, most: usize) -> Copy {
    copied(Tables::random(rng, most))
}

fn copied(tables: Tables) -> Copy {
    let mut copy = Copy::default();
    for table in tables.0 {
        copy.add(table.name, Some(table.columns.iter().map(|&it| it.into()).collect()), table.rows);
    }
    copy
}

/// A row is deleted, or one is made of cells that its columns have here or in other data.
fn edit(rng: &mut Rng, copy: &Copy, other: &Copy) -> Option<Edit> {
    let table = if rng.u8(..3) == 0 { 0 } else { rng.usize(..other.tables.len()) };
    let pick = |rng: &mut Rng| {
        let source = [copy, copy, other][rng.usize(..3)];
        rng.choice(&source.tables[table].rows).map(|it| it.1.clone())
    };
    let mut row = pick(rng)?;
    let is_added = rng.bool();
    for at in (0..row.len()).filter(|_| is_added) {
        if rng.bool() {
            row[at] = pick(rng)?.swap_remove(at);
        }
    }
    Some(Edit { table, is_added, row })
}

/// Compares some compiled rules with their text, on the data that rules about values take, or else on graphs.
pub fn compiled(text: &str, rules: &[&dyn LiveRule], has_values: bool) -> Result<Tally, String> {
    let (rng, data, mut tally) =
        (&mut Rng::with_seed(0), if has_values { tables } else { graph }, Tally::default());
    for _ in 0..8 {
        let (mut session, other) = (
            Session::compiled(text, rules, data(rng, 12), &Options::new().threads(1)),
            data(rng, 12),
        );
        for _ in 0..BATCHES {
            let edits = Vec::from_iter(edit(rng, &session.copy, &other));
            session.apply(&edits, &mut tally).and_then(|()| session.compare(&mut tally))?;
        }
    }
    Ok(tally)
}

/// The complaint has the rule, the last batch and the data.
pub fn seed(seed: u64, tally: &mut Tally) -> Result<(), String> {
    let rng = &mut Rng::with_seed(seed);
    let (text, data, most): (_, fn(&mut Rng, usize) -> Copy, _) = match seed % 4 {
        _ if seed >= compare::EVERYDAY => {
            (compare::text(seed), tables, [6, 12, 20][rng.usize(..3)])
        }
        0 => {
            let rules = random::rules(rng, [1, 2, 2, 3][seed as usize / 4 % 4], true, &|_| true);
            (format!("{}{};", random::DEFINITIONS, rules.join(";\n")), graph, 16)
        }
        1 => (
            format!(
                "{}{}",
                random::DEFINITIONS,
                natural::SHAPES[seed as usize / 4 % natural::SHAPES.len()].0(rng)
            ),
            graph,
            24,
        ),
        _ => (compare::text(seed), tables, [6, 12, 20][rng.usize(..3)]),
    };
    let text = if seed % 7 == 6 { with_parameters(&text, &mut Rng::with_seed(seed)) } else { text };
    edited(seed, text, (data(rng, most), data(rng, most + 4)), rng, tally)
}

/// The same for a rule of one of the [mixed shapes](mixed::SHAPES).
pub fn mixed(seed: u64, tally: &mut Tally) -> Result<(), String> {
    let rng = &mut Rng::with_seed(seed);
    let both = [(); 2].map(|()| copied(Tables::over(rng, 8)));
    edited(seed, mixed::text(seed as usize, rng), both.into(), rng, tally)
}

fn edited(
    seed: u64,
    text: String,
    (mut copy, other): (Copy, Copy),
    rng: &mut Rng,
    tally: &mut Tally,
) -> Result<(), String> {
    let number = copy.add("Number", Some(vec!["n".into()]), Vec::new());
    let tuning = Tuning {
        reserve: [1 << 22, 1 << 22, 1 << 22, 3000, 400, 60][rng.usize(..6)],
        costly_count: [0, 0, 5, 64][rng.usize(..4)],
        short_list: [0, 1, 3, 32][rng.usize(..4)],
        shares_fuel: false,
        ..Tuning::default()
    };
    let mut session =
        Session::new(&(text + POWER), copy, &Options::new().threads(1).tuning(tuning));
    for _ in 0..BATCHES {
        let size = [1, 1, 1, 2, 3, 12][rng.usize(..6)];
        let mut edits = Vec::from_iter((0..size).filter_map(|_| edit(rng, &session.copy, &other)));
        let done = match rng.u8(..12) {
            bad @ ..2 => {
                edits.push(Edit {
                    table: number,
                    is_added: true,
                    row: vec![HUGE.into(); 1 + usize::from(bad)],
                });
                session.refuse(&edits)
            }
            _ => session.apply(&edits, tally),
        };
        done.and_then(|()| session.compare(tally))
            .map_err(|it| format!("seed {seed}: {it}\nafter {edits:?}\n{}", session.copy))?;
    }
    Ok(())
}
