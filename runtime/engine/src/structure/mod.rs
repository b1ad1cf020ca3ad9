//! Finite relational structures, as the engine sees them: elements numbered from 0, and relations over them.

pub(crate) mod interner;
mod keys;
mod name;
mod names;
mod renumber;
mod tuple;
mod tuples;

use std::any::Any;
use std::borrow::Cow;
use std::panic::RefUnwindSafe;

use fo_check_base::{Error, ErrorKind, Result, Set, sort};
use fo_check_plan::{Cell, Pattern};
use fo_check_text::{nearest, printable};

pub use keys::Keys;
pub use name::{Name, Scalar};
pub use names::{MOST_ELEMENTS, Names, leading_number, too_many};
pub use renumber::Renumbering;
pub use tuple::{Tuple, names_of};
pub use tuples::{Tuples, by_form};

/// Some tuples, and each cell that a pattern does not ignore with its position in them.
pub type Resolved<'s, 'p> = (&'s Tuples, Vec<(&'p Cell, usize)>);

/// What the engine needs of a structure.
#[allow(clippy::len_without_is_empty, reason = "nothing asks whether it is empty")]
pub trait Data: Any + Send + Sync + RefUnwindSafe {
    /// The number of elements.
    fn len(&self) -> usize;

    fn name(&self, element: u32) -> Cow<'_, str>;

    fn element(&self, name: &str) -> Option<u32>;

    /// The element's place in the order of answers.
    fn rank(&self, element: u32) -> u32;

    /// Whether ranks are costly, so that [`Data::first_named`] is better for a few elements.
    fn is_partly_read(&self) -> bool {
        false
    }

    /// The first `limit` of some elements, in the order of answers.
    fn first_named(&self, elements: &Set, limit: usize) -> Vec<u32> {
        first_by_rank(elements, limit, |element| self.rank(element))
    }

    /// The elements and tuples: the cost of one pass over them.
    fn size(&self) -> usize {
        self.len() + self.relations().into_iter().map(|(_, tuples)| tuples.len()).sum::<usize>()
    }

    /// Each relation with its name.
    fn relations(&self) -> Vec<(&str, &Tuples)>;

    /// Gives nothing if the relation is optional and missing.
    fn relation(&self, name: &str, optional: bool) -> Result<Option<&Tuples>>;

    /// Gives nothing if the pattern needs a relation or a column that is optional and missing.
    fn resolve<'p>(&self, pattern: &'p Pattern) -> Result<Option<Resolved<'_, 'p>>>;
}

/// The `limit` elements of lowest rank, in order.
pub fn first_by_rank(elements: &Set, limit: usize, rank: impl Fn(u32) -> u32) -> Vec<u32> {
    let (mut kept, mut bar) = (Vec::new(), u32::MAX);
    let trim = |kept: &mut Vec<u32>| {
        sort::by_key(kept, &rank);
        kept.truncate(limit);
        kept.last().map_or(0, |&last| rank(last))
    };
    elements.iter().for_each(|element| {
        if rank(element) < bar {
            kept.push(element);
            if kept.len() / 2 > limit {
                bar = trim(&mut kept);
            }
        }
    });
    trim(&mut kept);
    kept
}

/// The error for a relation that is none of those `known`.
pub fn no_relation<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let hint = match nearest(name, known) {
        Some((near, _)) => format!("the nearest is `{}`", printable(near)),
        None => "it has no relations at all".into(),
    };
    Error::new(
        ErrorKind::Mismatch,
        format!("the data has no relation `{}`; {hint}", printable(name)),
    )
}

/// The error for a pattern that names columns, where a relation has none.
pub fn no_columns(relation: &str) -> Error {
    let name = printable(relation);
    Error::new(
        ErrorKind::Mismatch,
        format!("the columns of `{name}` have no names in the data; give them by position"),
    )
}

/// The error for a pattern with `wanted` cells. The `hint` follows it.
pub fn other_arity(relation: &str, arity: usize, wanted: usize, hint: &str) -> Error {
    let name = printable(relation);
    Error::new(
        ErrorKind::Mismatch,
        format!(
            "`{name}` has arity {arity} in the data, but the rule gives it arity {wanted}{hint}"
        ),
    )
}

/// The error for tuples that do not fit those `before` them.
pub fn changed_arity(relation: &str, before: usize, now: usize) -> Error {
    Error::input(format!(
        "`{}` has arity {now} here, but arity {before} earlier",
        printable(relation)
    ))
}

/// The warning for a constant that names no element.
pub fn no_element(name: &str) -> String {
    format!("the data has no element \"{}\", so no relation holds of it", printable(name))
}
