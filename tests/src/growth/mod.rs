//! Data of any size, and the fuel that rules take on it. Fuel does not depend on the machine, so tests can hold
//! rules to their bounds with it.

mod examples;
mod tables;

use std::path::Path;

use fo_check::{Options, Plan, Reader};
use fo_check_compiler::internal::Interpret;
use fo_check_compiler::internal::plan::Form;
use fo_check_data::Rule;

use crate::differential::plan;

/// Ten times the data may take so many times the fuel.
const GROWTH: f64 = 15.0;

/// Data of one kind, at some size and at ten times that.
pub struct Sizes {
    folders: [tempfile::TempDir; 2],
    /// So little fuel is never too much: a pass over the larger data.
    floor: u64,
    pub plan: Plan,
}

impl Sizes {
    pub fn new(kind: &str, size: usize) -> Self {
        let folders = [size, 10 * size].map(|size| {
            let folder = tempfile::tempdir().expect("a folder");
            for (name, text) in
                examples::files(kind, size).unwrap_or_else(|| tables::files(kind, size))
            {
                std::fs::write(folder.path().join(name), text).expect("the folder takes files");
            }
            folder
        });
        Self { folders, floor: 10 * size as u64, plan: Plan::Auto }
    }

    /// A line for each of the rules that grows too fast.
    pub fn misses(&self, text: &str) -> Vec<String> {
        let planned = plan(text, Form::Ranges).expect("the rules compile");
        let rules = planned.interpreted();
        let all = Vec::from_iter(rules.iter().map(|rule| rule as _));
        let read = |folder: &Path| {
            let mut files = Vec::from_iter(
                folder.read_dir().expect("a folder").map(|it| it.expect("a file").path()),
            );
            files.sort();
            Reader::new()
                .options_of(&all)
                .for_rules(&all)
                .open_all(&files)
                .expect("the data can be read")
        };
        let structures = self.folders.each_ref().map(|folder| read(folder.path()));
        let miss = |rule: &dyn Rule| {
            let [small, large] = structures.each_ref().map(|data| {
                let options = Options::new()
                    .threads(1)
                    .plan(self.plan)
                    .limit(10)
                    .timeout(std::time::Duration::from_secs(120));
                let data = rule.structure(data).expect("the tables that it names");
                let mut run = fo_check_data::run_of(data, &options, &[rule]).expect("a run");
                rule.answer(&mut run).unwrap_or_else(|error| panic!("{}: {error}", rule.name()));
                run.fuel()
            });
            let is_slow = large as f64 > GROWTH * small as f64 && large > self.floor;
            is_slow.then(|| format!("{} took {small}, then {large}", rule.name()))
        };
        rules.iter().filter_map(|rule| miss(rule)).collect()
    }
}
