//! Rules as values: what the macros give, and what generated files hold.

use std::fmt;

use fo_check_base::{Error, Result};
use fo_check_engine::structure::{Data, no_element};
use fo_check_engine::{Answers, Executor, File, Options, Outcome, Stored, Verdict};
use fo_check_plan::{About, Mentioned};

use crate::structure::Structure;

/// A compiled sentence, from `fo_check!`, `fo_rules!` or a generated file.
#[derive(Clone, Copy)]
pub struct Checker(Rule);

/// A compiled formula with free variables, from `fo_query!`, `fo_rules!` or a generated file.
#[derive(Clone, Copy)]
pub struct Query(Rule);

#[derive(Clone, Copy)]
struct Rule {
    name: &'static str,
    stored: Stored,
    is_textbook: bool,
    is_denial: bool,
}

impl Checker {
    /// Decides the sentence. Fails if the structure lacks a relation that it names.
    pub fn check(&self, data: &Structure) -> Result<Verdict> {
        self.check_with(data, &Options::new())
    }

    /// [`Checker::check`] with a choice of plan, threads and time limit.
    pub fn check_with(&self, data: &Structure, options: &Options) -> Result<Verdict> {
        self.0.run(data, options).map(Outcome::into_verdict)
    }
}

impl Query {
    #[doc(hidden)]
    pub const fn denial(self) -> Self {
        Self(Rule { is_denial: true, ..self.0 })
    }

    /// Whether it was written with `deny`, and so should have no answers.
    pub fn is_denial(&self) -> bool {
        self.0.is_denial
    }

    /// Finds all answers. Fails if the structure lacks a relation that the rule names.
    pub fn select<'s>(&self, data: &'s Structure) -> Result<Answers<'s>> {
        self.select_with(data, &Options::new())
    }

    /// [`Query::select`] with a choice of plan, threads and limits.
    pub fn select_with<'s>(&self, data: &'s Structure, options: &Options) -> Result<Answers<'s>> {
        self.0.run(data, options).map(Outcome::into_answers)
    }
}

impl Rule {
    fn run<'s>(&self, data: &'s Structure, options: &Options) -> Result<Outcome<'s>> {
        let data = data.for_engine();
        options.check_known(self.stored.mentions())?;
        let options = options.for_rule(self.name, self.is_textbook, self.stored.mentions())?;
        let warnings = self.fit(data, &options)?;
        let outcome = Executor::new(data, &options)?
            .answer((self.stored.file)().plan(), self.stored.places().0)?;
        Ok(outcome.warned(warnings).allowing(About::of(self.stored.mentions()).allowance))
    }

    /// An error if the data lacks a relation, even one that the plan never reads, and otherwise any warnings.
    fn fit(&self, data: &dyn Data, options: &Options) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for mention in self.stored.mentions() {
            let warning = match &mention.what {
                Mentioned::Atom(pattern) => data.resolve(pattern).map(|_| None),
                Mentioned::Relation(name) => data.relation(name, false).map(|_| None),
                Mentioned::Element(name) | Mentioned::Matched(_, name) => {
                    let name = options.settings().parameters.text(name);
                    Ok(data.element(name).is_none().then(|| no_element(name)))
                }
                _ => Ok(None),
            };
            let placed = |error: Error| {
                Error::new(error.kind(), mention.locate(self.name, &error.to_string()))
            };
            warnings.extend(
                warning.map_err(placed)?.map(|warning| mention.locate(self.name, &warning)),
            );
        }
        Ok(warnings)
    }
}

/// What both kinds of rule have.
macro_rules! rule {
    ($($kind:ident)*) => {$(
        impl $kind {
            #[doc(hidden)]
            pub const fn stored(name: &'static str, file: fn() -> &'static File, entry: usize) -> Self {
                Self(Rule { name, stored: Stored { file, entry }, is_textbook: false, is_denial: false })
            }

            #[doc(hidden)]
            pub const fn textbook(self) -> Self {
                Self(Rule { is_textbook: true, ..self.0 })
            }

            /// The rule's name; `main` for a bare formula.
            pub fn name(&self) -> &'static str {
                self.0.name
            }
        }

        impl fmt::Debug for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($kind)).field(&self.0.name).finish()
            }
        }
    )*};
}

rule!(Checker Query);
