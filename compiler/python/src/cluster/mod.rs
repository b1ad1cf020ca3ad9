//! The pure functions that a Dask cluster runs, and what its client needs to arrange them.
//!
//! `fo_check/dask` calls them in this order. Whatever it only passes on is JSON.
//!
//! | where | step | module |
//! |---|---|---|
//! | workers | list and survey the files | |
//! | client | group the rules, and refuse some | `prepare` |
//! | client | divide the files into parts | `layout` |
//! | workers | read each part | `read` |
//! | client | settle the spellings and the warnings | `prepare`, `schema` |
//! | workers | run the operations | `scan`, `apply` |
//! | client | make the report | `report` |

mod actions;
mod apply;
mod batch;
mod folds;
mod job;
mod keys;
mod layout;
mod prepare;
mod read;
mod report;
mod scan;
mod schema;
mod stars;
mod state;
mod transport;
mod view;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use fo_check_base::Result;
use fo_check_cli::{failure, usage};
use fo_check_compiler::internal::distribute::At;
use fo_check_data::parts::Source;
use fo_check_values::Cells;
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use batch::Batch;
use state::{Asked, Compiled, Run, State};

use crate::request::Request;
use crate::results::Report;
use crate::work::{Limits, error, within_budget};

fn written(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value)
        .map_err(|it| usage(format!("this cannot be sent to a cluster: {it}")))
}

fn parsed<T: DeserializeOwned>(text: &str) -> Result<T> {
    let advice = "does every worker have the same version of fo-check?";
    serde_json::from_str(text)
        .map_err(|it| failure(format!("a message was not understood ({it}); {advice}")))
}

fn each_parsed<T: DeserializeOwned>(texts: &[String]) -> Result<Vec<T>> {
    texts.iter().map(|text| parsed(text)).collect()
}

/// One run on a cluster, at one of its steps. It never changes.
#[pyclass(frozen, module = "fo_check._native")]
pub struct Cluster(Arc<Run>);

impl From<Run> for Cluster {
    fn from(run: Run) -> Self {
        Self(Arc::new(run))
    }
}

impl Cluster {
    fn work<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Run) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (run, limits) = (
            Arc::clone(&self.0),
            Limits { memory: self.0.state.asked.memory, ..Limits::default() },
        );
        limits.run(py, move || work(&run).and_then(|value| within_budget().map(|()| value)))
    }
}

#[pymethods]
impl Cluster {
    #[new]
    fn new(state: &str) -> PyResult<Self> {
        Ok(Run::new(parsed(state).map_err(error)?, None).into())
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((written(&self.0.state).map_err(error)?,))
    }

    /// Plans the rules for a cluster, or refuses them.
    #[staticmethod]
    fn start(
        py: Python<'_>,
        request: &Request,
        base: PathBuf,
        memory: Option<u64>,
    ) -> PyResult<Self> {
        let parsed = Arc::clone(&request.0);
        Limits::default().run(py, move || {
            if parsed.inputs().is_empty() {
                return Err(usage("no data is given: name a file, a folder or NAME=FILE"));
            }
            fo_check_cli::Files::start(&parsed.flags)?;
            let (source, arguments) = (&parsed.planned.source, parsed.arguments.clone());
            let asked = Asked { arguments, base, rules: source.texts(), memory };
            let compiled = Compiled::new(parsed)?;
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
            Ok(Run::new(state, Some(Arc::new(compiled))).into())
        })
    }

    /// A run for each of its rules alone, with the rule's place among all.
    fn apart(&self) -> PyResult<Vec<(usize, Self)>> {
        let alone = |&goal: &usize| {
            Ok((goal, self.0.with(State { goals: vec![goal], ..self.0.state.clone() })?.into()))
        };
        self.0.state.goals.iter().map(alone).collect::<Result<_>>().map_err(error)
    }

    fn list_files(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.work(py, |run| {
            run.reader()?
                .sources(run.compiled()?.parsed.inputs(), &run.state.asked.base)?
                .iter()
                .map(written)
                .collect()
        })
    }

    /// A table that cannot be read is left out, if no rule needs it.
    fn survey(&self, py: Python<'_>, sources: Vec<String>) -> PyResult<Vec<String>> {
        self.work(py, move |run| {
            let (compiled, reader, mut surveyed) = (run.compiled()?, run.reader()?, Vec::new());
            let (rules, mut tables) = (run.rules()?, Vec::new());
            for mention in rules.iter().flat_map(|it| it.0.mentions()) {
                tables.extend(mention.relation_name().map(String::from));
            }
            let is_whole = rules.iter().any(|it| compiled.needs_everything(it.1));
            for source in each_parsed::<Source>(&sources)? {
                let is_spared =
                    (source.is_added || !is_whole) && source.is_table_but_none_of(&tables);
                match reader.survey(source, &tables) {
                    Err(_) if is_spared => {}
                    source => surveyed.push(written(&source?)?),
                }
            }
            Ok(surveyed)
        })
    }

    fn grouped(
        &self,
        py: Python<'_>,
        sources: Vec<String>,
        shards: Option<usize>,
        room: (usize, u64),
    ) -> PyResult<Vec<Self>> {
        self.work(py, move |run| {
            Ok(run
                .grouped(&each_parsed(&sources)?, shards, room)?
                .into_iter()
                .map(Self::from)
                .collect())
        })
    }

    fn uncounted(&self) -> Vec<usize> {
        layout::uncounted(&self.0.state.files, self.0.state.shards)
    }

    fn count(&self, py: Python<'_>, file: usize) -> PyResult<String> {
        self.work(py, move |run| written(&run.count(file)?))
    }

    /// The run with its parts, given the counts of the files that needed one.
    fn divided(&self, py: Python<'_>, counts: Vec<(usize, String)>) -> PyResult<Self> {
        self.work(py, move |run| {
            let mut state = run.state.clone();
            for (file, count) in counts {
                state.files[file].counted = Some(parsed(&count)?);
            }
            state.parts = layout::divide(&state.files, state.shards);
            run.with(state).map(Self::from)
        })
    }

    fn read(&self, py: Python<'_>, part: usize) -> PyResult<(Batch, String)> {
        self.work(py, move |run| {
            run.read(part).and_then(|(batch, summary)| Ok((batch, written(&summary)?)))
        })
    }

    /// Takes the summary of each part, or `None` if it was not read. Gives the run to go on with and its
    /// warnings, or with no warnings one that must be divided and read again.
    fn settled(
        &self,
        py: Python<'_>,
        summaries: Vec<Option<String>>,
    ) -> PyResult<(Self, Option<Vec<String>>)> {
        self.work(py, move |run| {
            let summaries =
                summaries.iter().map(|it| it.as_deref().map_or(Ok(Default::default()), parsed));
            let summaries = summaries.collect::<Result<Vec<_>>>()?;
            let (doubtful, mut state) = (run.doubtful(&summaries), run.state.clone());
            if doubtful.is_empty() {
                return run.settled(&summaries).map(|(run, warnings)| (run.into(), Some(warnings)));
            }
            doubtful.into_iter().for_each(|file| state.files[file].stays_whole = true);
            Ok((run.with(state)?.into(), None))
        })
    }

    fn view(&self, py: Python<'_>) -> PyResult<view::View> {
        self.work(py, Run::view)
    }

    fn scan(
        &self,
        py: Python<'_>,
        at: At,
        parts: Vec<usize>,
        batches: Vec<Batch>,
    ) -> PyResult<Batch> {
        let batches = batches.into_iter().chain(std::iter::repeat_with(Batch::default));
        self.work(py, move |run| run.scan(at, &Vec::from_iter(parts.into_iter().zip(batches))))
    }

    fn apply(
        &self,
        py: Python<'_>,
        at: At,
        shard: usize,
        inputs: Vec<Vec<Batch>>,
    ) -> PyResult<Vec<Batch>> {
        self.work(py, move |run| run.apply(at, shard, &inputs))
    }

    #[staticmethod]
    fn pin(text: &str) -> Batch {
        Batch::tuples(1, [Cells::repeated(text, 1)])
    }

    /// Those of the names that a part has, in its order.
    fn search(&self, py: Python<'_>, part: usize, names: Vec<String>) -> PyResult<Vec<String>> {
        self.work(py, move |run| {
            // As on one machine, a fault in a column that no rule reads only ends the search there.
            let found = run.names(part, Some(&names)).unwrap_or_default();
            Ok((0..found.len() as u32)
                .map(|row| found.text(row, &mut String::new()).into())
                .collect())
        })
    }

    /// Some rows of what was read of a part.
    #[staticmethod]
    fn describe(batch: &Batch, rows: Vec<u32>) -> PyResult<String> {
        written(&read::samples(batch, rows)).map_err(error)
    }

    #[staticmethod]
    fn report(
        py: Python<'_>,
        runs: Vec<PyRef<'_, Self>>,
        findings: String,
        warnings: Vec<String>,
        load_seconds: Option<f64>,
    ) -> PyResult<Report> {
        let (runs, load_time) = (
            Vec::from_iter(runs.iter().map(|run| Arc::clone(&run.0))),
            load_seconds.map(Duration::from_secs_f64),
        );
        Limits::default()
            .run(py, move || report::report(&runs, parsed(&findings)?, warnings, load_time))
    }
}
