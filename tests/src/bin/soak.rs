//! The long differential run: `soak FIRST_SEED PAIRS` compares that many pairs of rule and
//! structure with the oracle, under every plan, and prints each failing case after shrinking it.

use std::process::ExitCode;

use fo_check_compiler::internal::plan::Form;
use fo_check_tests::differential::{self, Tally};
use fo_check_tests::random;
use fo_check_tests::shrink::shrunk;

fn main() -> ExitCode {
    let numbers: Result<Vec<u64>, _> =
        std::env::args().skip(1).map(|argument| argument.parse()).collect();
    let Ok(&[first, pairs]) = numbers.as_deref() else {
        eprintln!("usage: soak FIRST_SEED PAIRS");
        return ExitCode::from(2);
    };
    let (mut tally, mut faults, mut seed) = (Tally::default(), 0, first);
    while tally.pairs < pairs && faults < 5 {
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
    ExitCode::from(u8::from(faults > 0))
}
