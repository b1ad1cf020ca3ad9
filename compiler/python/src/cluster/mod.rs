//! The steps of `fo-check-cluster`, for `fo_check/dask` to call. Whatever that only passes on is JSON.

mod transport;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use fo_check_base::{Cancel, Result};
use fo_check_cli::{failure, usage};
use fo_check_cluster::Run;
use fo_check_compiler::internal::distribute::At;
use fo_check_values::Cells;
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use transport::Batch;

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
        Limits::default().run(py, move || Run::start(parsed, base, memory).map(Self::from))
    }

    fn apart(&self) -> PyResult<Vec<(usize, Self)>> {
        Ok(self
            .0
            .apart()
            .map_err(error)?
            .into_iter()
            .map(|(goal, run)| (goal, run.into()))
            .collect())
    }

    fn list_files(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.work(py, |run| run.list_files()?.iter().map(written).collect())
    }

    fn survey(&self, py: Python<'_>, sources: Vec<String>) -> PyResult<Vec<String>> {
        self.work(py, move |run| run.survey(each_parsed(&sources)?)?.iter().map(written).collect())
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
        self.0.uncounted()
    }

    fn count(&self, py: Python<'_>, file: usize) -> PyResult<String> {
        self.work(py, move |run| written(&run.count(file)?))
    }

    fn divided(&self, py: Python<'_>, counts: Vec<(usize, String)>) -> PyResult<Self> {
        self.work(py, move |run| {
            let counts = counts.iter().map(|(file, count)| Ok((*file, parsed(count)?)));
            run.divided(counts.collect::<Result<_>>()?).map(Self::from)
        })
    }

    fn read(&self, py: Python<'_>, part: usize) -> PyResult<(Batch, String)> {
        self.work(py, move |run| {
            run.read(part).and_then(|(batch, summary)| Ok((Batch(batch), written(&summary)?)))
        })
    }

    /// A part that was not read has `None` for its summary.
    fn settled(
        &self,
        py: Python<'_>,
        summaries: Vec<Option<String>>,
    ) -> PyResult<(Self, Option<Vec<String>>)> {
        self.work(py, move |run| {
            let summaries =
                summaries.iter().map(|it| it.as_deref().map_or(Ok(Default::default()), parsed));
            let (run, warnings) = run.after_reading(&summaries.collect::<Result<Vec<_>>>()?)?;
            Ok((run.into(), warnings))
        })
    }

    fn view<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("json")?.call_method1("loads", (self.work(py, |run| written(&run.view()?))?,))
    }

    fn scan(
        &self,
        py: Python<'_>,
        at: At,
        parts: Vec<usize>,
        batches: Vec<Batch>,
    ) -> PyResult<Batch> {
        let batches = batches
            .into_iter()
            .map(|batch| batch.0)
            .chain(std::iter::repeat_with(Default::default));
        self.work(py, move |run| {
            run.scan(at, &Vec::from_iter(parts.into_iter().zip(batches))).map(Batch)
        })
    }

    fn apply(
        &self,
        py: Python<'_>,
        at: At,
        shard: usize,
        inputs: Vec<Vec<Batch>>,
    ) -> PyResult<Vec<Batch>> {
        let inputs = Vec::from_iter(
            inputs.into_iter().map(|all| Vec::from_iter(all.into_iter().map(|batch| batch.0))),
        );
        self.work(py, move |run| {
            Ok(run.apply(at, shard, &inputs)?.into_iter().map(Batch).collect())
        })
    }

    #[staticmethod]
    fn pin(text: &str) -> Batch {
        Batch(fo_check_cluster::Batch::tuples(1, [Cells::repeated(text, 1)]))
    }

    /// Those of the names that a part has, in its order.
    fn search(&self, py: Python<'_>, part: usize, names: Vec<String>) -> PyResult<Vec<String>> {
        self.work(py, move |run| Ok(run.search(part, &names)))
    }

    /// Some rows of what was read of a part.
    #[staticmethod]
    fn describe(batch: &Batch, rows: Vec<u32>) -> PyResult<String> {
        written(&fo_check_cluster::samples(&batch.0, rows)).map_err(error)
    }

    /// With a time for loading, it is also printed as `foc check` would.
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
        Limits::default().run(py, move || {
            fo_check_cluster::with_outcomes(&runs, parsed(&findings)?, |request, entries| {
                let report =
                    Report::new(entries, [request.planned.warnings.clone(), warnings].concat())?;
                let setup = request.setup(&Cancel::new())?;
                let Some(load_time) = load_time else { return report.tolerated(&setup) };
                report.warnings.iter().for_each(|warning| fo_check_cli::warn(warning));
                fo_check_cli::show(&request.flags, load_time, entries)?;
                setup.tolerates(report.warnings.len()).map(|()| report)
            })
        })
    }
}
