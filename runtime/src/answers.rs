//! What rules give back: verdicts and answers, in the data's own names.

use std::borrow::Cow;
use std::fmt;

use crate::structure::Structure;
use crate::text::printable;

/// Whether a sentence holds, with a witness or a counterexample where there is one.
///
/// ```
/// # use fo_check::{Reader, fo_check};
/// let map = Reader::new().read("Road(ashby, brill).")?;
/// let verdict = fo_check!("forall x y. Road(x,y) -> Road(y,x)").check(&map)?;
/// assert!(!verdict.holds());
/// assert_eq!(verdict.witness().unwrap()[1], ("y".into(), "brill".into()));
/// assert_eq!(verdict.to_string(), "false: x = ashby, y = brill");
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    holds: bool,
    witness: Vec<(String, String)>,
    pub(crate) warnings: Vec<String>,
}

impl Verdict {
    pub(crate) fn new(holds: bool, witness: Vec<(String, String)>) -> Self {
        Self { holds, witness, warnings: Vec::new() }
    }

    /// Whether the sentence is true in the structure.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// Each variable of the sentence's first block with an element's name: a witness if the
    /// sentence is true and starts with `exists`, a counterexample if it is false and starts with
    /// `forall` or `!exists`.
    pub fn witness(&self) -> Option<&[(String, String)]> {
        (!self.witness.is_empty()).then_some(&self.witness)
    }

    /// One message for each element that the rule names and the data lacks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.holds)?;
        for (index, (variable, name)) in self.witness.iter().enumerate() {
            write!(f, "{} {variable} = {}", if index == 0 { ':' } else { ',' }, printable(name))?;
        }
        Ok(())
    }
}

/// The tuples that satisfy a query, ordered as the data first named their elements.
///
/// ```
/// # use fo_check::{Options, Reader, fo_query};
/// let map = Reader::new().read("Road(ashby, brill). Road(brill, cove).")?;
/// let roads = fo_query!("Road(from, to)").select_with(&map, &Options::new().limit(1))?;
/// assert_eq!(roads.variables(), ["from", "to"]);
/// assert_eq!(roads.iter().collect::<Vec<_>>(), [["ashby", "brill"]]);
/// assert_eq!(roads.len(), 2);
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone)]
pub struct Answers<'s> {
    data: &'s Structure,
    variables: Vec<String>,
    count: u64,
    cells: Vec<u32>,
    pub(crate) warnings: Vec<String>,
}

impl<'s> Answers<'s> {
    pub(crate) fn new(
        data: &'s Structure,
        variables: &[&str],
        count: u64,
        cells: Vec<u32>,
    ) -> Self {
        let variables = variables.iter().map(|&variable| variable.into()).collect();
        Self { data, variables, count, cells, warnings: Vec::new() }
    }

    /// The query's variables, in the order of each answer's names.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The number of answers, including any beyond [`Options::limit`](crate::Options::limit).
    pub fn len(&self) -> usize {
        usize::try_from(self.count).unwrap_or(usize::MAX)
    }

    /// Whether there is no answer.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Each answer, as an element's name for each variable.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Vec<Cow<'s, str>>> + '_ {
        let named = |row: &[u32]| row.iter().map(|&element| self.data.name(element)).collect();
        self.cells.chunks_exact(self.variables.len()).map(named)
    }

    /// One message for each element that the rule names and the data lacks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Debug for Answers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The count, and then a line for each answer kept.
impl fmt::Display for Answers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} answer{}", self.count, if self.count == 1 { "" } else { "s" })?;
        for row in self.iter() {
            for (index, (variable, name)) in self.variables.iter().zip(row).enumerate() {
                write!(
                    f,
                    "{}{variable} = {}",
                    if index == 0 { "\n  " } else { ", " },
                    printable(&name)
                )?;
            }
        }
        match self.count - self.iter().len() as u64 {
            more if more > 0 && more < self.count => write!(f, "\n  and {more} more"),
            _ => Ok(()),
        }
    }
}
