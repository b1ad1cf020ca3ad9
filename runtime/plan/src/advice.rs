//! What helps a rule that takes quadratic time. The compiler and a run give the same advice.

pub const JOIN: &str = "an equality or a relation between them would help, and a comparison is looked up only \
                        if each side is about one row or element";

pub const SEARCH: &str = "one search is enough for `connected`, for `reach` both ways, and for `reach` from all \
                          that satisfy a condition";

pub const PARAMETERS: &str = "it is near linear if a relation joins each parameter to the step, or if the step \
                              only avoids one element";

/// Whether a warning is about time alone.
pub fn is_in(warning: &str) -> bool {
    [JOIN, SEARCH, PARAMETERS].iter().any(|advice| warning.contains(advice))
}
