//! Runs rules on a program's own data: for what a closure must be asked, for answers, and for counterexamples.

use std::fmt::{Debug, Write};
use std::time::Duration;

use fo_check_base::Result;

use super::Reading;
use crate::exec::{Executor, Found, Options};
use crate::file::Stored;
use crate::structure::Data;

/// Data with fewer elements and tuples is checked sooner than a thread would start, and in little memory.
const SMALL: usize = 1 << 14;
/// So many counterexamples are shown. If they have several variables, they get so long to be listed.
const SHOWN: usize = 10;
const PATIENCE: Duration = Duration::from_secs(2);

/// The text of a variable's value, given the variable's place.
type Show<'a, 't> = &'a dyn Fn(&Reading<'t>, usize, u32) -> Result<String>;

impl<'t> Reading<'t> {
    #[inline]
    fn run(&self, rule: Stored, change: fn(Options) -> Options) -> Result<Found> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let is_small = self.given.size() < SMALL;
        let mut run =
            Executor::with(&self.given, change(self.options.clone().threads(is_small.into())))?;
        let (plan, goal) = ((rule.file)().plan(), rule.places().0);
        let found =
            if is_small { run.found_keeping_all(plan, goal) } else { run.found(plan, goal) }?;
        Ok(if let Found::WithRows(found, _) = found { *found } else { found })
    }

    /// The answers of a query, one after another.
    #[inline]
    fn cells(&self, query: Stored) -> Result<Vec<u32>> {
        let Found::Answers { cells, .. } = self.run(query, |it| it)? else {
            unreachable!("a query has answers")
        };
        Ok(cells)
    }

    /// What `answer` makes of each answer of a query.
    pub fn find<A>(
        &self,
        (query, arity): (Stored, usize),
        answer: impl Fn(&Self, &[u32]) -> Result<A>,
    ) -> Result<Vec<A>> {
        let cells = self.cells(query)?;
        let mut answers = Vec::new();
        fo_check_base::memory::reserve(&mut answers, cells.len() / arity)?;
        for tuple in cells.chunks_exact(arity) {
            answers.push(answer(self, tuple)?);
        }
        Ok(answers)
    }

    /// Adds the relation of those answers of `demand` that pass a test.
    pub fn test<A>(
        &mut self,
        (name, demand, arity): (&'static str, Stored, usize),
        answer: impl Fn(&Self, &[u32]) -> Result<A>,
        mut test: impl FnMut(A) -> bool,
    ) {
        let passing = self.cells(demand).and_then(|cells| {
            let mut passing = Vec::new();
            for tuple in cells.chunks_exact(arity) {
                if test(answer(self, tuple)?) {
                    passing.extend_from_slice(tuple);
                }
            }
            Ok(passing)
        });
        match passing {
            Ok(cells) => self.make(name, (arity, cells.len() / arity), cells),
            Err(error) => self.failure = Some(error),
        }
    }

    /// Fixes `now()` for all rules of the call.
    #[inline]
    pub fn read_clock(&mut self) {
        self.options = self.options.clone().from_now();
    }

    /// Adds to the `report` if an assertion has more counterexamples than are `allowed`. It has a check, or a query
    /// for those, or both. Without a report it is advice, which is printed.
    #[inline]
    pub fn assert(
        &self,
        (text, check, query, allowed): (&str, Option<Stored>, Option<Stored>, u64),
        show: Show<'_, 't>,
        report: Option<&mut String>,
    ) {
        let (told, lines) = match self.counterexamples(check, (query, allowed), show) {
            Ok(None) => return,
            Ok(Some(lines)) => ("assertion failed", lines),
            Err(error) => ("assertion not checked", format!("\n  {error}")),
        };
        let Some(report) = report else { return eprintln!("advice: {text}{lines}") };
        let separator = if report.is_empty() { "" } else { "\n" };
        _ = write!(report, "{separator}{told}: {text}{lines}");
    }

    #[inline]
    fn counterexamples(
        &self,
        check: Option<Stored>,
        (query, allowed): (Option<Stored>, u64),
        show: Show<'_, 't>,
    ) -> Result<Option<String>> {
        let list = |change| query.map(|query| self.run(query, change));
        let found = match check.map(|check| self.run(check, |it| it)).transpose()? {
            Some(Found::Verdict { holds: true, .. }) => return Ok(None),
            Some(verdict) => {
                list(|it| it.limit(SHOWN).timeout(PATIENCE)).and_then(Result::ok).unwrap_or(verdict)
            }
            None => list(|it| it.limit(SHOWN)).expect("an assertion has a rule")?,
        };
        let ((variables, cells), count) = match found {
            Found::Answers { count, .. } if count <= allowed => return Ok(None),
            Found::Answers { variables, count, cells } => ((variables, cells), count),
            Found::Verdict { witness, .. } => (witness.into_iter().unzip(), 0),
            _ => unreachable!("the rows have been taken off"),
        };
        let mut lines = String::new();
        for (at, &cell) in cells.iter().enumerate() {
            let variable = at % variables.len();
            lines += if variable == 0 { "\n  " } else { ", " };
            _ = write!(lines, "{} = {}", variables[variable], show(self, variable, cell)?);
        }
        if count > SHOWN as u64 {
            _ = write!(lines, "\n  and {} more", count - SHOWN as u64);
        }
        Ok(Some(lines))
    }
}

/// A value in a counterexample.
pub struct Shown<'a, T>(pub &'a T);

impl<T: Debug> Shown<'_, T> {
    #[inline]
    pub fn fo_check_text(&self) -> String {
        format!("{:?}", self.0)
    }
}

pub trait Opaque {
    fn fo_check_text(&self) -> String;
}

impl<T> Opaque for Shown<'_, T> {
    #[inline]
    fn fo_check_text(&self) -> String {
        format!("a `{}`, which lacks `Debug`", std::any::type_name::<T>())
    }
}
