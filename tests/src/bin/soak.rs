//! The long differential run: `soak graphs|values FIRST_SEED PAIRS` compares that many pairs of rule
//! and data with the oracle, under every plan, and prints each failing case after shrinking it.
//! `soak live FIRST_SEED EDITS` compares live checking with a fresh check, after each batch.

use std::process::ExitCode;

use fo_check_compiler::internal::plan::Form;
use fo_check_compiler::internal::rewrites;
use fo_check_tests::differential::{self, Tally};
use fo_check_tests::shrink::shrunk;
use fo_check_tests::values::compare;
use fo_check_tests::{live, random};

/// The run ends after so many failing cases.
const FAULTS: u32 = 8;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let numbers: Result<Vec<u64>, _> = arguments.iter().skip(1).map(|it| it.parse()).collect();
    let faults = match (arguments.first().map(String::as_str), numbers.as_deref()) {
        (Some("graphs"), Ok(&[first, pairs])) => graphs(first, pairs),
        (Some("values"), Ok(&[first, pairs])) => values(first, pairs),
        (Some("live"), Ok(&[first, edits])) => edited(first, edits),
        _ => {
            eprintln!("usage: soak graphs|values|live FIRST_SEED COUNT");
            return ExitCode::from(2);
        }
    };
    ExitCode::from(u8::from(faults > 0))
}

fn edited(first: u64, edits: u64) -> u32 {
    let (mut tally, mut faults, mut seed) = (live::Tally::default(), 0, first);
    while tally.edits < edits && faults < FAULTS {
        if let Err(complaint) = live::random::seed(seed, &mut tally) {
            println!("{complaint}");
            faults += 1;
        }
        seed += 1;
    }
    println!("seeds {first}..{seed}: {tally:?}, {faults} faults");
    faults
}

/// Every fourth seed has one rewrite off.
fn values(first: u64, pairs: u64) -> u32 {
    let (mut tally, mut faults, mut seed) = (compare::Tally::default(), 0, first);
    while tally.pairs < pairs && faults < FAULTS {
        let off = rewrites::all().nth(seed as usize / 4 % rewrites::all().count());
        let off = Vec::from_iter(off.filter(|_| seed % 4 == 1).map(|it| it.name));
        if let Err(case) = compare::compare(&compare::text(seed), &off, &|_| {}, seed, &mut tally) {
            println!("seed {seed}, without {off:?}: {case:?}\n");
            faults += 1;
        }
        seed += 1;
    }
    println!("seeds {first}..{seed}: {tally:?}, {faults} faults");
    faults
}

fn graphs(first: u64, pairs: u64) -> u32 {
    let (mut tally, mut faults, mut seed) = (Tally::default(), 0, first);
    while tally.pairs < pairs && faults < FAULTS {
        let (rank, form) = match seed % 100 {
            0 => (4, Form::Ranges),
            1..10 => (3, Form::Ranges),
            10..50 => (2, Form::Ranges),
            50 => (2, Form::Textbook),
            51..60 => (1, Form::Textbook),
            _ => (1, Form::Ranges),
        };
        let rng = &mut fastrand::Rng::with_seed(seed);
        let compared = differential::seed(seed, rank, form, &|_| {}, &mut tally)
            .and_then(|()| differential::text(&random::text(rng), form, 3e5, rng, &mut tally));
        if let Err(case) = compared {
            println!("seed {seed}, rank {rank}, {form:?}: {:?}\n", shrunk(*case, form));
            faults += 1;
        }
        seed += 1;
        if seed % 1000 == 0 {
            eprintln!("seed {seed}: {} pairs", tally.pairs);
        }
    }
    println!("seeds {first}..{seed}: {tally:?}, {faults} faults");
    faults
}
