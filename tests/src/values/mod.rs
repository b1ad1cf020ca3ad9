//! The differential test for rules about rows, values, aggregates and paths: tables of texts, an
//! oracle for them, random rules and tables, and their comparison.

pub mod compare;
pub mod cost;
pub mod everyday;
pub mod mixed;
pub mod oracle;
pub mod rules;
pub mod tables;
mod value;
