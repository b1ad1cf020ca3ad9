//! What became of the inputs, apart from the tuples that they gave.

use std::collections::{BTreeSet, HashMap};

use fo_check_base::Error;

#[derive(Clone, Default)]
pub(crate) struct Inputs {
    /// The tables that no rule needed.
    pub unopened: BTreeSet<String>,
    /// If reading goes on after an error: those of the tables that could not be read.
    pub failed: HashMap<String, Error>,
    /// All such errors, each with whether it is unknown which tables it has kept from the rules.
    pub failures: Vec<(Error, bool)>,
    /// If they were files, the flags that were set or overruled for reading them.
    pub flags: Option<Vec<String>>,
    /// Whether these are only some rows of a table, whose other rows may have other types.
    pub is_excerpt: bool,
    /// If so, the results that all such excerpts share.
    pub lasting: Option<super::sieve::Places>,
}
