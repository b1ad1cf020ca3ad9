//! Reading structures from files.

/// Reads structures from files.
#[derive(Clone, Debug, Default)]
pub struct Reader {}
