//! Writes random rules and tables, for the tests that are not in Rust: `cases FIRST_SEED COUNT FOLDER`.
//!
//! Each case is a folder with `definitions.fo`, `rules.fo` with a rule on each line, and `tables`.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use fo_check_tests::{random, values};

/// From this seed on, a case has one rule that mixes logic and values.
const MIXED: u64 = 1_000_000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, first, count, folder] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: cases FIRST_SEED COUNT FOLDER".into());
    };
    for seed in (first.parse()?..).take(count.parse()?) {
        let (folder, rng) =
            (Path::new(folder).join(u64::to_string(&seed)), &mut Rng::with_seed(seed));
        let tables = folder.join("tables");
        fs::create_dir_all(&tables)?;
        let all;
        let (definitions, rules) = if (MIXED..values::compare::EVERYDAY).contains(&seed) {
            values::tables::Tables::over(rng, 10).write(&tables)?;
            let definitions = values::mixed::DEFINITIONS;
            (definitions, values::mixed::text(seed as usize, rng)[definitions.len()..].to_string())
        } else if seed % 2 == 0 && seed < MIXED {
            let most = [12, 40, 80][rng.usize(..3)];
            let mut data = random::structure(rng, most);
            data.add("Element", 1, (0..data.len).map(|element| vec![element]));
            data.write_tables(&tables)?;
            // A cluster reads no facts, and these rules name none.
            fs::remove_file(tables.join("rest.lp"))?;
            let rules = random::rules(rng, 1 + seed as usize / 2 % 3, true, &|_| true);
            (random::DEFINITIONS, rules.join(";\n") + ";\n")
        } else {
            let most = [8, 16, 40][rng.usize(..3)];
            values::tables::Tables::random(rng, most).write(&tables)?;
            all = values::compare::definitions(seed);
            (&*all, values::compare::text(seed)[all.len()..].to_string())
        };
        fs::write(folder.join("definitions.fo"), definitions)?;
        fs::write(folder.join("rules.fo"), rules)?;
    }
    Ok(())
}
