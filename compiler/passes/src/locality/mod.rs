//! The Gaifman transformation, applied to the quantifiers' ranges in place of the formula.
//!
//! Takes a stage's formula; gives each quantifier a *range* that is enough: trying just those
//! values gives the same truth value as trying all. A range is some balls around the variables in
//! scope and, for an unguarded quantifier, a core. The formula itself stays as it is.

mod range;
mod separate;

pub use range::{Ranges, has_few_values};
pub use separate::{Separated, separate};
