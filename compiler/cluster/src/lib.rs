//! The steps by which rules are checked on the shards of a cluster. Each is a pure function, so any can run twice.
//!
//! A driver calls them in this order. That of the Python package makes Dask tasks of them, and the tests of this
//! crate call them one after another.
//!
//! | where | step | module |
//! |---|---|---|
//! | workers | list and survey the files | `steps` |
//! | client | group the rules, and refuse some | `prepare` |
//! | client | divide the files into parts | `layout` |
//! | workers | read each part | `read` |
//! | client | settle the spellings and the warnings | `prepare`, `schema` |
//! | workers | run the operations | `scan`, `apply` |
//! | client | make the report | `report` |

#![forbid(unsafe_code)]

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
mod steps;
pub mod view;

pub use batch::Batch;
pub use read::{Summary, samples};
pub use report::{Finding, with_outcomes};
pub use state::{Run, State};
