//! The fuzzers' seeds pass. An input that a fuzzer finds becomes one of them.

use std::fs;
use std::path::Path;

use fo_check_tests::fuzz;

fn replay(kind: &str, target: fn(&[u8])) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(kind);
    let seeds = Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    assert!(!seeds.is_empty());
    for seed in seeds {
        println!("{}", seed.display());
        target(&fs::read(seed).unwrap());
    }
}

#[test]
fn rules() {
    replay("rules", fuzz::rules);
}

#[test]
fn answers() {
    replay("rules", fuzz::answers);
}

#[test]
fn readers() {
    replay("readers", fuzz::readers);
}

/// A quick search of its own, with no coverage to guide it. Set `FO_CHECK_MUTANTS` for a longer one.
#[test]
fn readers_take_mutants_of_their_seeds() {
    replay("readers", |seed| {
        let count = std::env::var("FO_CHECK_MUTANTS").map_or(200, |count| count.parse().unwrap());
        for rng in &mut Vec::from_iter((0..count).map(fastrand::Rng::with_seed)) {
            let mut mutant = seed.to_vec();
            for _ in 0..rng.usize(1..4) {
                let [at, other] = [(); 2].map(|()| rng.usize(1..mutant.len()));
                match rng.u8(..4) {
                    0 => mutant[at] = rng.u8(..),
                    1 => mutant[at] = mutant[other],
                    2 if mutant.len() > 20 => {
                        _ = mutant.drain(at..mutant.len().min(at + rng.usize(1..9)))
                    }
                    _ => {
                        _ = mutant.splice(
                            at..at,
                            Vec::from_iter(mutant[other..].iter().copied().take(rng.usize(1..30))),
                        )
                    }
                }
            }
            let passed = std::panic::catch_unwind(|| fuzz::readers(&mutant));
            assert!(passed.is_ok(), "{}", mutant.escape_ascii());
        }
    });
}
