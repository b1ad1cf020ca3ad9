//! What most operators need.

pub(super) use super::survey::Survey;
pub(super) use crate::batch::{Key, Route, Shown, Way};
pub(super) use crate::loops::Reads;
pub(super) use crate::shape::{Conjunct, Planning, Shape};
pub(super) use crate::tree::{record, variants};
pub(super) use crate::{
    Body, Constant, Formula, Id, Operator, Plan, Rewrite, StepId, Term, Trace, Turns, View, kind,
};

/// Some steps, with commas between them.
pub(super) fn listed<K: kind::Kind>(steps: &[Id<K>]) -> String {
    Vec::from_iter(steps.iter().map(Id::to_string)).join(", ")
}
