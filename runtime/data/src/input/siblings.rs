//! The Parquet or JSON files that are parts of one table. Its columns are those that any of them has, matched by name.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::Reader;
use super::formats;
use super::opened::Opened;
use super::origin::Input;
use crate::structure::Draft;

#[derive(Default)]
pub(super) struct Siblings {
    parts: Vec<Input<'static>>,
    columns: OnceLock<Vec<String>>,
}

impl Siblings {
    pub fn new(parts: Vec<Input<'static>>) -> Self {
        Self { parts, columns: OnceLock::new() }
    }

    pub fn with_columns(columns: Vec<String>) -> Self {
        Self { parts: Vec::new(), columns: columns.into() }
    }

    /// The table's columns. A part that cannot be read has none, and gives its error when its turn comes.
    pub fn columns(&self, options: &Reader) -> &[String] {
        let own = |part| {
            Opened::new(part, options)?.read(&mut Draft::default(), options, formats::columns)
        };
        self.columns.get_or_init(|| union(self.parts.iter().flat_map(own)))
    }
}

/// Each name once, whatever its letter case, unless one part itself has it in several.
pub(super) fn union(parts: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let (mut all, mut seen) = (Vec::new(), HashSet::new());
    for names in parts {
        let new =
            Vec::from_iter(names.into_iter().filter(|name| !seen.contains(&name.to_lowercase())));
        seen.extend(new.iter().map(|name| name.to_lowercase()));
        all.extend(new);
    }
    all
}
