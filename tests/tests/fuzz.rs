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
