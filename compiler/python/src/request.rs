//! A request, as Python holds it.

use std::ffi::OsString;
use std::sync::Arc;

use fo_check_base::Cancel;
pub use fo_check_compiler::internal::foc::Request as Parsed;
use pyo3::prelude::*;

use crate::work::Limits;

/// Some planned rules, with their flags and their files.
#[pyclass(frozen, module = "fo_check._native")]
pub struct Request(pub Arc<Parsed>);

#[pymethods]
impl Request {
    #[new]
    fn new(py: Python<'_>, arguments: Vec<OsString>, is_live: bool) -> PyResult<Self> {
        Limits::default()
            .run(py, move || Ok(Self(Arc::new(Parsed::new(arguments, None, is_live)?))))
    }

    #[getter]
    fn tables(&self) -> Vec<String> {
        self.0.tables()
    }

    #[getter]
    fn keeps_going(&self) -> bool {
        self.0.setup(&Cancel::new()).is_ok_and(|it| it.keeps_going)
    }

    #[getter]
    fn timeout(&self) -> Option<f64> {
        self.0.flags.report.run.timeout.map(|it| it.as_secs_f64())
    }
}
