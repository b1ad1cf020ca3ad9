//! Takes a program's own keys, and gives each a name that leads back to it.

use std::fmt;
use std::hash::Hash;

use super::interner::Interner;

/// Names for keys of any type that is `Hash + Eq`, so that a builder can take them.
///
/// ```
/// # use fo_check::{Keys, Structure, fo_query};
/// #[derive(Debug, Hash, PartialEq, Eq)]
/// struct Square(u8, u8);
///
/// let (moves, mut squares) = ([(Square(0, 0), Square(1, 2))], Keys::new("square"));
/// let pairs = moves.iter().map(|(from, to)| (squares.name(from), squares.name(to)));
/// let board = Structure::builder().relation("Move", pairs).build()?;
/// let stuck = fo_query!("!Move(x, _)").select(&board)?;
/// let names = stuck.iter().next().unwrap();
/// assert_eq!((&*names[0], squares.get(&names[0])), ("square#2", Some(&&Square(1, 2))));
/// # Ok::<(), fo_check::Error>(())
/// ```
pub struct Keys<K> {
    label: String,
    known: Interner<K>,
}

impl<K: Hash + Eq> Keys<K> {
    /// The label starts each name. It keeps these keys apart from all other elements.
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), known: Interner::default() }
    }

    /// The key's name, which is the same just for equal keys.
    pub fn name(&mut self, key: K) -> String {
        format!("{}#{}", self.label, u64::from(self.known.intern(key)) + 1)
    }

    /// The key that has this name.
    pub fn get(&self, name: &str) -> Option<&K> {
        let digits = name.strip_prefix(&self.label)?.strip_prefix('#')?;
        let number: usize = super::Scalar::read_whole(digits)?.whole()?;
        self.known.all().get(number.checked_sub(1)?)
    }
}

impl<K> fmt::Debug for Keys<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Keys").field("label", &self.label).finish_non_exhaustive()
    }
}
