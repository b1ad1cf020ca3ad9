//! The adapter for files that earlier releases generated. Users keep those, so no name or signature here may change.
//!
//! Nothing else in the runtime knows these formats. When an operator changes, its shell here follows it.

mod motif;
pub mod v1;
pub mod v2;
