//! The atoms that test two values, and have no index. Each is a file here, and nothing else knows it.
//!
//! The parser reads its spelling from [`ALL`]. Loops, batches and live checking call the same function.

mod matches;

use std::ops::Range;

/// A kind of atom, written `left spelling right`. It is false if a side has no text.
#[derive(Debug)]
pub struct Predicate {
    /// Punctuation that starts no other token.
    pub spelling: &'static str,
    /// What messages call such an atom.
    pub name: &'static str,
    /// If the right side must be a text in quotes, what is asked of that.
    pub literal: Option<Literal>,
    /// Makes the test, given the right side if that is a text in quotes.
    pub prepare: fn(&str) -> Result<Box<dyn Test>, String>,
}

#[derive(Debug)]
pub struct Literal {
    /// An atom as users would write it.
    pub example: &'static str,
    pub check: fn(&str) -> Result<(), Fault>,
}

/// What is wrong with a literal.
pub struct Fault {
    pub message: String,
    pub help: &'static str,
    /// The bytes at fault, if not all.
    pub place: Option<Range<usize>>,
}

/// Whether an atom holds of two texts. Any such closure that can be cloned is one.
pub trait Test: Send + Sync {
    fn holds(&self, left: &str, right: &str) -> bool;

    /// One for a thread of its own, with its own scratch space.
    fn copy(&self) -> Box<dyn Test>;
}

impl<F: Fn(&str, &str) -> bool + Clone + Send + Sync + 'static> Test for F {
    fn holds(&self, left: &str, right: &str) -> bool {
        self(left, right)
    }

    fn copy(&self) -> Box<dyn Test> {
        Box::new(self.clone())
    }
}

pub const ALL: &[Predicate] = &[matches::MATCHES];

pub fn find(spelling: &str) -> Option<&'static Predicate> {
    ALL.iter().find(|predicate| predicate.spelling == spelling)
}

/// The test for an atom, or the message for a user.
pub fn prepare(spelling: &str, literal: &str) -> Result<Box<dyn Test>, String> {
    let predicate = find(spelling).ok_or_else(|| format!("this runtime has no `{spelling}`"))?;
    (predicate.prepare)(literal).map_err(|why| format!("{} cannot be used: {why}", predicate.name))
}
