//! The description of one way in which the compiler improves a plan.

/// An improvement that changes no answer, and so can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rewrite {
    pub name: &'static str,
    /// A rule whose plan it changes.
    pub example: &'static str,
}
