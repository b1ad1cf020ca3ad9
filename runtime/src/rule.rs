//! Rules as values: what the macros give, and what the command line runs.

use std::fmt;

use crate::answers::{Answers, Verdict};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Options, Plan};
use crate::run::Run;
use crate::structure::Structure;
use crate::view::Mention;

/// A compiled sentence, from `fo_check!`, `fo_rules!` or a generated file.
///
/// ```
/// use fo_check::{Checker, Structure, fo_check};
///
/// const NO_LOOP: Checker = fo_check!("forall x. !Road(x,x)");
///
/// let map = Structure::builder().relation("Road", [("Ashby", "Brill")]).build()?;
/// assert!(NO_LOOP.check(&map)?.holds());
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Checker {
    name: &'static str,
    textbook: bool,
    mentions: fn() -> Vec<Mention>,
    decide: fn(&mut Run<'_>) -> Result<Verdict>,
}

/// A compiled formula with free variables, from `fo_query!`, `fo_rules!` or a generated file.
///
/// ```
/// use fo_check::{Query, Structure, fo_query};
///
/// const TRAPS: Query = fo_query!("Road(_,x) & !Road(x,_)");
///
/// let map = Structure::builder().relation("Road", [("Ashby", "Brill")]).build()?;
/// assert_eq!(TRAPS.select(&map)?.to_string(), "1 answer\n  x = Brill");
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Query {
    name: &'static str,
    textbook: bool,
    mentions: fn() -> Vec<Mention>,
    select: for<'s> fn(&mut Run<'s>) -> Result<Answers<'s>>,
}

impl Checker {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        mentions: fn() -> Vec<Mention>,
        decide: fn(&mut Run<'_>) -> Result<Verdict>,
    ) -> Self {
        Self { name, textbook: false, mentions, decide }
    }

    #[doc(hidden)]
    pub const fn textbook(self) -> Self {
        Self { textbook: true, ..self }
    }

    /// The rule's name; `main` for a bare formula.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Decides the sentence. Fails if the structure lacks a relation or a column that it names.
    pub fn check(&self, data: &Structure) -> Result<Verdict> {
        self.check_with(data, &Options::new())
    }

    /// [`Checker::check`] with a choice of plan, threads and time limit.
    pub fn check_with(&self, data: &Structure, options: &Options) -> Result<Verdict> {
        let warnings = self.fit(data)?;
        let mut verdict = (self.decide)(&mut Run::new(data, &self.options(options)?)?)?;
        verdict.warnings = warnings;
        Ok(verdict)
    }
}

impl Query {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        mentions: fn() -> Vec<Mention>,
        select: for<'s> fn(&mut Run<'s>) -> Result<Answers<'s>>,
    ) -> Self {
        Self { name, textbook: false, mentions, select }
    }

    #[doc(hidden)]
    pub const fn textbook(self) -> Self {
        Self { textbook: true, ..self }
    }

    /// The rule's name; `main` for a bare formula.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Finds all answers. Fails if the structure lacks a relation or a column that the rule names.
    pub fn select<'s>(&self, data: &'s Structure) -> Result<Answers<'s>> {
        self.select_with(data, &Options::new())
    }

    /// [`Query::select`] with a choice of plan, threads and limits.
    pub fn select_with<'s>(&self, data: &'s Structure, options: &Options) -> Result<Answers<'s>> {
        let warnings = self.fit(data)?;
        let mut answers = (self.select)(&mut Run::new(data, &self.options(options)?)?)?;
        answers.warnings = warnings;
        Ok(answers)
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Checker").field(&self.name).finish()
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Query").field(&self.name).finish()
    }
}

/// The result of either kind of rule.
#[derive(Clone, Debug)]
pub enum Outcome<'s> {
    Verdict(Verdict),
    Answers(Answers<'s>),
}

impl fmt::Display for Outcome<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Verdict(verdict) => verdict.fmt(f),
            Self::Answers(answers) => answers.fmt(f),
        }
    }
}

/// A rule of either kind, compiled or interpreted.
pub trait Rule {
    fn name(&self) -> &str;

    fn is_query(&self) -> bool;

    /// Whether the rule was compiled in Gaifman normal form.
    fn is_textbook(&self) -> bool;

    /// What the rule's text asks of the data.
    fn mentions(&self) -> Vec<Mention>;

    /// Runs the rule on data that it [fits](Rule::fit).
    fn answer<'s>(&self, run: &mut Run<'s>) -> Result<Outcome<'s>>;

    /// A message about one of the rule's mentions, with its place.
    fn locate(&self, mention: &Mention, message: &str) -> String {
        let Mention { line, column, .. } = mention;
        format!("rule `{}`, line {line}, column {column}: {message}", self.name())
    }

    /// The options under which the rule runs: its form decides what `Auto` means.
    fn options(&self, options: &Options) -> Result<Options> {
        match (options.plan, self.is_textbook()) {
            (Plan::Auto, true) => Ok(options.clone().plan(Plan::Textbook)),
            (Plan::Textbook, false) => Err(Error::new(
                ErrorKind::Mismatch,
                format!(
                    "rule `{}` was not compiled for the textbook plan; give `--plan textbook` to \
                     `foc build` or `foc compile`, or `plan = textbook` to the macro",
                    self.name()
                ),
            )),
            _ => Ok(options.clone()),
        }
    }

    /// An error if the data lacks what the rule needs, and otherwise any warnings.
    fn fit(&self, data: &Structure) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for mention in self.mentions() {
            let located = |message: String| self.locate(&mention, &message);
            let checked = mention.check(data);
            warnings.extend(
                checked.map_err(|e| Error::new(e.kind(), located(e.to_string())))?.map(located),
            );
        }
        Ok(warnings)
    }
}

impl Rule for Checker {
    fn name(&self) -> &str {
        self.name
    }

    fn is_query(&self) -> bool {
        false
    }

    fn is_textbook(&self) -> bool {
        self.textbook
    }

    fn mentions(&self) -> Vec<Mention> {
        (self.mentions)()
    }

    fn answer<'s>(&self, run: &mut Run<'s>) -> Result<Outcome<'s>> {
        (self.decide)(run).map(Outcome::Verdict)
    }
}

impl Rule for Query {
    fn name(&self) -> &str {
        self.name
    }

    fn is_query(&self) -> bool {
        true
    }

    fn is_textbook(&self) -> bool {
        self.textbook
    }

    fn mentions(&self) -> Vec<Mention> {
        (self.mentions)()
    }

    fn answer<'s>(&self, run: &mut Run<'s>) -> Result<Outcome<'s>> {
        (self.select)(run).map(Outcome::Answers)
    }
}
