//! The steps that lead from a request to a run whose parts are read.

use std::path::PathBuf;
use std::sync::Arc;

use fo_check_base::Result;
use fo_check_cli::{Files, usage};
use fo_check_compiler::internal::foc::Request;
use fo_check_data::parts::{Reading, Source};

use crate::layout;
use crate::read::Summary;
use crate::state::{Asked, Compiled, Run, State};

impl Run {
    /// Plans the rules for a cluster, or refuses them. Their paths start at `base`.
    pub fn start(request: Arc<Request>, base: PathBuf, memory: Option<u64>) -> Result<Self> {
        if request.inputs().is_empty() {
            return Err(usage("no data is given: name a file, a folder or NAME=FILE"));
        }
        Files::start(&request.flags)?;
        let asked = Asked {
            arguments: request.arguments.clone(),
            base,
            rules: request
                .planned
                .source
                .files()
                .cloned()
                .map(|it| (it.name, it.text, it.imports, it.is_imported))
                .collect(),
            memory,
        };
        let compiled = Compiled::new(request)?;
        let (goals, (files, parts, evidence, profiles)) =
            ((0..compiled.plan.goals.len()).collect(), Default::default());
        let state = State {
            asked,
            digest: compiled.digest(),
            goals,
            shards: 1,
            files,
            parts,
            evidence,
            profiles,
        };
        Ok(Self::new(state, Some(Arc::new(compiled))))
    }

    /// A run for each of its rules alone, with the rule's place among all.
    pub fn apart(&self) -> Result<Vec<(usize, Self)>> {
        let alone = |&goal: &usize| {
            Ok((goal, self.with(State { goals: vec![goal], ..self.state.clone() })?))
        };
        self.state.goals.iter().map(alone).collect()
    }

    pub fn list_files(&self) -> Result<Vec<Source>> {
        self.reader()?.sources(self.compiled()?.request.inputs(), &self.state.asked.base)
    }

    /// A table that cannot be read is left out, if no rule needs it.
    pub fn survey(&self, sources: Vec<Source>) -> Result<Vec<Source>> {
        let (reader, rules) = (self.reader()?, self.rules()?);
        let mentions = rules.iter().flat_map(|(rule, _)| rule.mentions());
        let tables = Vec::from_iter(
            mentions.filter_map(|mention| mention.relation_name().map(String::from)),
        );
        let (is_whole, mut surveyed) =
            (rules.iter().any(|(_, goal)| goal.needs_everything), Vec::new());
        for source in sources {
            let is_spared = (source.is_added || !is_whole) && source.is_table_but_none_of(&tables);
            match reader.survey(source, &tables) {
                Err(_) if is_spared => {}
                source => surveyed.push(source?),
            }
        }
        Ok(surveyed)
    }

    /// The files whose rows must be counted before they can be divided.
    pub fn uncounted(&self) -> Vec<usize> {
        layout::uncounted(&self.state.files, self.state.shards)
    }

    /// The run with its parts, given the counts of the files that needed one.
    pub fn divided(&self, counts: Vec<(usize, Reading)>) -> Result<Self> {
        let mut state = self.state.clone();
        counts.into_iter().for_each(|(file, count)| state.files[file].counted = Some(count));
        state.parts = layout::divide(&state.files, state.shards);
        self.with(state)
    }

    /// Takes the summary of each part. Gives the run to go on with and its warnings, or with no warnings one that
    /// must be divided and read again.
    pub fn after_reading(&self, summaries: &[Summary]) -> Result<(Self, Option<Vec<String>>)> {
        let (doubtful, mut state) = (self.doubtful(summaries), self.state.clone());
        if doubtful.is_empty() {
            return self.settled(summaries).map(|(run, warnings)| (run, Some(warnings)));
        }
        doubtful.into_iter().for_each(|file| state.files[file].stays_whole = true);
        Ok((self.with(state)?, None))
    }

    /// Those of the names that a part has, in its order.
    pub fn search(&self, part: usize, names: &[String]) -> Vec<String> {
        // As on one machine, a fault in a column that no rule reads only ends the search there.
        let found = self.names(part, Some(names)).unwrap_or_default();
        (0..found.len() as u32).map(|row| found.text(row, &mut String::new()).into()).collect()
    }
}
