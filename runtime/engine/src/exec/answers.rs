//! What rules give back: verdicts and answers, in the data's own names.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use crate::structure::{Data, Scalar};
use fo_check_plan::Allowance;
use fo_check_text::printable;

use super::rows::{Row, Shown};

/// Some aggregates as they were written, each with its value for each of the first failures.
pub type Cited = Vec<(String, Vec<Option<Arc<str>>>)>;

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
    /// For each variable of the witness, the number of its row if it has one.
    row_numbers: Vec<Option<u64>>,
    rows: Vec<Row>,
    cited: Cited,
    warnings: Vec<String>,
}

impl Verdict {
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

    /// The witness in numbers, as [`Answers::numbers`] gives an answer. It is empty if there is none.
    pub fn numbers<T: TryFrom<i128> + TryFrom<u128>>(&self) -> Vec<Option<T>> {
        let names = self.witness.iter().map(|(_, name)| name);
        names.zip(&self.row_numbers).map(|(name, &row)| number(row, || name.into())).collect()
    }

    /// The rows in the witness, in its order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// What may make the rule mislead, such as a name that the data lacks, or text among numbers.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Verdict {
    /// The witness on a line of its own, with its rows and the values below it.
    #[doc(hidden)]
    #[inline]
    pub fn write_each(&self, f: &mut dyn fmt::Write) -> fmt::Result {
        for (index, (variable, name)) in self.witness.iter().enumerate() {
            write!(
                f,
                "{}{variable} = {}",
                if index == 0 { "\n  " } else { ", " },
                printable(name)
            )?;
        }
        self.rows.iter().try_for_each(|row| write!(f, "\n    {row}"))?;
        write_cited(f, &self.cited, 0)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.holds)?;
        for (index, (variable, name)) in self.witness.iter().enumerate() {
            write!(f, "{} {variable} = {}", if index == 0 { ':' } else { ',' }, printable(name))?;
        }
        self.rows.iter().try_for_each(|row| write!(f, "\n  {row}"))?;
        write_cited(f, &self.cited, 0)
    }
}

/// The tuples that satisfy a query, ordered as the data first named their elements, and by rows in
/// their tables' order.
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
    data: &'s dyn Data,
    variables: Vec<String>,
    count: u64,
    cells: Vec<u32>,
    /// The table of each variable that has one; empty if none has.
    tables: Vec<Option<Shown>>,
    allowed: Option<u64>,
    cited: Cited,
    warnings: Vec<String>,
}

impl<'s> Answers<'s> {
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

    /// Whether a denial holds: it has no answers, or no more than its `allow` says.
    ///
    /// ```
    /// # use fo_check::{Reader, fo_query};
    /// let map = Reader::new().read("Road(ashby, ashby). Road(ashby, brill).")?;
    /// let loops = fo_query!("deny looped(x) allow 1: Road(x,x)").select(&map)?;
    /// assert!(loops.holds() && !loops.is_empty());
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn holds(&self) -> bool {
        self.count <= self.allowed.unwrap_or(0)
    }

    /// The number of answers that an `allow` comes to on this data.
    #[doc(hidden)]
    pub fn allowed(&self) -> Option<u64> {
        self.allowed
    }

    /// The number of rows in the table of its one variable over rows.
    #[doc(hidden)]
    #[inline]
    pub fn total(&self) -> Option<u64> {
        let mut tables = self.tables.iter().flatten();
        tables.next().filter(|_| tables.next().is_none()).map(|table| table.total())
    }

    /// Each answer, as a name for each variable: an element's, or a row's such as `stops#3`.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Vec<Cow<'s, str>>> + '_ {
        let name = |(at, &cell): (usize, &u32)| name(self.data, &self.tables, at, cell);
        self.tuples().map(move |tuple| tuple.iter().enumerate().map(name).collect())
    }

    /// Each answer, as a number for each variable: a [row's](Row::number), or the whole number that names an element.
    /// Any other element gives `None`, and so does a number that does not fit `T`.
    ///
    /// ```
    /// # use fo_check::{Structure, fo_query};
    /// let map = Structure::builder().relation("Town", [(7, "Ashby")]).build()?;
    /// let towns = fo_query!("Town(id, name)").select(&map)?;
    /// assert_eq!(towns.numbers::<u32>().collect::<Vec<_>>(), [[Some(7), None]]);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn numbers<T: TryFrom<i128> + TryFrom<u128>>(
        &self,
    ) -> impl ExactSizeIterator<Item = Vec<Option<T>>> + '_ {
        let number = |(at, &cell): (usize, &u32)| {
            number(row_number(&self.tables, at, cell), || self.data.name(cell))
        };
        self.tuples().map(move |tuple| tuple.iter().enumerate().map(number).collect())
    }

    /// The rows in the answers that [`Answers::iter`] gives, in that order.
    pub fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        self.tuples().flat_map(|tuple| rows(&self.tables, tuple))
    }

    /// Each answer in numbered elements and rows.
    #[doc(hidden)]
    pub fn tuples(&self) -> std::slice::ChunksExact<'_, u32> {
        self.cells.chunks_exact(self.variables.len())
    }

    /// The table that a variable ranges over, if it is no element.
    #[doc(hidden)]
    pub fn table(&self, variable: usize) -> Option<&str> {
        Some(self.tables.get(variable)?.as_ref()?.name())
    }

    /// A copy with only the first answers.
    #[doc(hidden)]
    #[inline]
    pub fn first(&self, limit: usize) -> Self {
        let Self { variables, tables, cited, warnings, .. } = self;
        let first = |(text, values): &(String, Vec<_>)| {
            (text.clone(), values[..values.len().min(limit)].into())
        };
        Self {
            variables: variables.clone(),
            cells: self.tuples().take(limit).flatten().copied().collect(),
            tables: tables.clone(),
            cited: cited.iter().map(first).collect(),
            warnings: warnings.clone(),
            ..*self
        }
    }

    /// Keeps only the first answers.
    #[doc(hidden)]
    pub fn truncate(&mut self, limit: usize) {
        self.cells.truncate(limit.saturating_mul(self.variables.len()));
    }

    /// What may make the rule mislead, such as a name that the data lacks, or text among numbers.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn name<'s>(data: &'s dyn Data, tables: &[Option<Shown>], at: usize, cell: u32) -> Cow<'s, str> {
    match tables.get(at) {
        Some(Some(table)) => table.row_name(cell).into(),
        _ => data.name(cell),
    }
}

fn row_number(tables: &[Option<Shown>], at: usize, cell: u32) -> Option<u64> {
    Some(tables.get(at)?.as_ref()?.row_number(cell))
}

/// That of a row, or else the one that names an element.
fn number<'n, T: TryFrom<i128> + TryFrom<u128>>(
    row: Option<u64>,
    name: impl FnOnce() -> Cow<'n, str>,
) -> Option<T> {
    row.map_or_else(|| Scalar::read_whole(&name())?.whole(), |row| u128::from(row).try_into().ok())
}

fn rows(tables: &[Option<Shown>], tuple: &[u32]) -> impl Iterator<Item = Row> {
    tables.iter().zip(tuple).filter_map(|(table, &row)| Some(table.as_ref()?.row(row)))
}

impl fmt::Debug for Answers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The count, and then a line for each answer kept. Each of its rows is told in full.
impl fmt::Display for Answers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} answer{}", self.count, if self.count == 1 { "" } else { "s" })?;
        self.write_each(f)
    }
}

/// A line for each value that the failure at this place has.
#[inline]
fn write_cited(f: &mut dyn fmt::Write, cited: &Cited, at: usize) -> fmt::Result {
    cited.iter().try_for_each(|(text, values)| match values.get(at) {
        Some(Some(value)) => write!(f, "\n    {text} = {}", printable(value)),
        Some(None) => write!(f, "\n    {text} has no value"),
        None => Ok(()),
    })
}

impl Answers<'_> {
    /// All that is displayed after the count.
    #[doc(hidden)]
    pub fn write_each(&self, f: &mut dyn fmt::Write) -> fmt::Result {
        for (at, (row, tuple)) in self.iter().zip(self.tuples()).enumerate() {
            if let ([variable], [Some(table)]) = (&self.variables[..], &self.tables[..]) {
                write!(f, "\n  {variable} = {}", table.row(tuple[0]))?;
            } else {
                for (index, (variable, name)) in self.variables.iter().zip(row).enumerate() {
                    let before = if index == 0 { "\n  " } else { ", " };
                    write!(f, "{before}{variable} = {}", printable(&name))?;
                }
                rows(&self.tables, tuple).try_for_each(|row| write!(f, "\n    {row}"))?;
            }
            write_cited(f, &self.cited, at)?;
        }
        match self.count - self.iter().len() as u64 {
            more if more > 0 && more < self.count => write!(f, "\n  and {more} more"),
            _ => Ok(()),
        }
    }
}

/// The result of either kind of rule.
#[derive(Clone, Debug)]
pub enum Outcome<'s> {
    Verdict(Verdict),
    Answers(Answers<'s>),
}

impl<'s> Outcome<'s> {
    /// The outcome of a check.
    pub fn into_verdict(self) -> Verdict {
        let Self::Verdict(verdict) = self else { unreachable!("a check gives a verdict") };
        verdict
    }

    /// The outcome of a query.
    pub fn into_answers(self) -> Answers<'s> {
        let Self::Answers(answers) = self else { unreachable!("a query gives answers") };
        answers
    }

    /// The same for a rule that allows so many answers.
    #[must_use]
    #[inline]
    pub fn allowing(mut self, allowance: Option<Allowance>) -> Self {
        if let Self::Answers(answers) = &mut self {
            answers.allowed = allowance.map(|it| it.of(answers.total().unwrap_or(0)));
        }
        self
    }

    #[inline]
    pub fn cited(&self) -> &Cited {
        let (Self::Verdict(Verdict { cited, .. }) | Self::Answers(Answers { cited, .. })) = self;
        cited
    }

    /// The same, with these warnings before its own.
    #[must_use]
    pub fn warned(mut self, new: Vec<String>) -> Self {
        let (Self::Verdict(Verdict { warnings, .. }) | Self::Answers(Answers { warnings, .. })) =
            &mut self;
        warnings.splice(..0, new);
        self
    }
}

impl fmt::Display for Outcome<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Verdict(verdict) => verdict.fmt(f),
            Self::Answers(answers) => answers.fmt(f),
        }
    }
}

/// The result of a goal, in numbered elements.
pub enum Found {
    /// The witness has a variable's name for each element.
    Verdict { holds: bool, witness: Vec<(String, u32)> },
    /// `cells` has the first of `count` answers, one after another.
    Answers { variables: Vec<String>, count: u64, cells: Vec<u32> },
    /// Either, with the table of each variable that ranges over rows.
    WithRows(Box<Self>, Vec<Option<Shown>>),
    /// Any of those, with values for its failures.
    Cited(Box<Self>, Cited),
}

impl Found {
    /// The number of answers that are kept, and their cells. A check that is false has one, which is its witness.
    #[inline]
    pub fn failures(&self) -> (usize, Vec<u32>) {
        match self {
            Self::Verdict { holds, witness } => {
                (usize::from(!holds), witness.iter().map(|it| it.1).collect())
            }
            Self::Answers { variables, cells, .. } => {
                (cells.len() / variables.len(), cells.clone())
            }
            Self::WithRows(found, _) | Self::Cited(found, _) => found.failures(),
        }
    }

    /// The same in the data's own names.
    pub fn named(self, data: &dyn Data) -> Outcome<'_> {
        self.with(data, Vec::new(), Vec::new())
    }

    fn with(self, data: &dyn Data, tables: Vec<Option<Shown>>, cited: Cited) -> Outcome<'_> {
        let warnings = Vec::new();
        match self {
            Self::Verdict { holds, witness } => {
                let cells = Vec::from_iter(witness.iter().map(|it| it.1));
                let row_numbers = cells
                    .iter()
                    .enumerate()
                    .map(|(at, &cell)| row_number(&tables, at, cell))
                    .collect();
                let rows = rows(&tables, &cells).collect();
                let named =
                    |(at, (variable, cell))| (variable, name(data, &tables, at, cell).into_owned());
                let witness = witness.into_iter().enumerate().map(named).collect();
                Outcome::Verdict(Verdict { holds, witness, row_numbers, rows, cited, warnings })
            }
            Self::Answers { variables, count, cells } => {
                let allowed = None;
                Outcome::Answers(Answers {
                    data,
                    variables,
                    count,
                    cells,
                    tables,
                    allowed,
                    cited,
                    warnings,
                })
            }
            Self::WithRows(found, tables) => found.with(data, tables, cited),
            Self::Cited(found, cited) => found.with(data, tables, cited),
        }
    }
}
