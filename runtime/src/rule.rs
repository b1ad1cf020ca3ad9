//! Rules as values: what the macros give, and what generated files hold.

use std::fmt;
use std::sync::Arc;

use fo_check_base::Result;
use fo_check_data::{AnyRule, Needs, Rule, Structure, check_parameters};
use fo_check_engine::{Answers, Executor, File, Options, Outcome, Stored, Verdict};
use fo_check_plan::definitions::Definitions;
use fo_check_plan::kind::Goal;
use fo_check_plan::{Id, Mention};

use crate::released::v1::Run;
use crate::released::v2::Runnable;
use crate::released::v2::upkeep::Upkeep;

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
pub struct Checker(Compiled);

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
pub struct Query(Compiled);

#[derive(Clone, Copy)]
struct Compiled {
    name: &'static str,
    textbook: bool,
    denial: bool,
    body: Body,
}

#[derive(Clone, Copy)]
enum Body {
    Stored(Stored),
    /// From a file of the second format: its plan and its goal, and its upkeep and its root there.
    Built(Mentions, fn() -> Runnable, Id<Goal>, Option<Kept>),
    /// These two are from files of the first format.
    Check(Mentions, fn(&mut Run<'_>) -> Result<Verdict>),
    Query(Mentions, for<'s> fn(&mut Run<'s>) -> Result<Answers<'s>>),
}

/// An upkeep, and a root in it.
type Kept = (fn() -> Arc<Upkeep>, u32);
type Mentions = fn() -> Vec<Mention>;

impl Checker {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        mentions: fn() -> Vec<Mention>,
        decide: fn(&mut Run<'_>) -> Result<Verdict>,
    ) -> Self {
        Self(Compiled::new(name, Body::Check(mentions, decide)))
    }

    /// Decides the sentence. Fails if the structure lacks a relation or a column that it names.
    pub fn check(&self, data: &Structure) -> Result<Verdict> {
        self.check_with(data, &Options::new())
    }

    /// [`Checker::check`] with a choice of plan, threads and time limit.
    pub fn check_with(&self, data: &Structure, options: &Options) -> Result<Verdict> {
        self.0.run(self, data, options).map(Outcome::into_verdict)
    }
}

impl Query {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        mentions: fn() -> Vec<Mention>,
        select: for<'s> fn(&mut Run<'s>) -> Result<Answers<'s>>,
    ) -> Self {
        Self(Compiled::new(name, Body::Query(mentions, select)))
    }

    #[doc(hidden)]
    pub const fn denial(self) -> Self {
        Self(Compiled { denial: true, ..self.0 })
    }

    /// Whether it was written with `deny`, and so should have no answers.
    pub fn is_denial(&self) -> bool {
        self.0.denial
    }

    /// Finds all answers. Fails if the structure lacks a relation or a column that the rule names.
    pub fn select<'s>(&self, data: &'s Structure) -> Result<Answers<'s>> {
        self.select_with(data, &Options::new())
    }

    /// [`Query::select`] with a choice of plan, threads and limits.
    pub fn select_with<'s>(&self, data: &'s Structure, options: &Options) -> Result<Answers<'s>> {
        self.0.run(self, data, options).map(Outcome::into_answers)
    }
}

impl Compiled {
    const fn new(name: &'static str, body: Body) -> Self {
        Self { name, textbook: false, denial: false, body }
    }

    fn run<'s>(
        &self,
        rule: &dyn Rule,
        data: &'s Structure,
        options: &Options,
    ) -> Result<Outcome<'s>> {
        let data = rule.structure(data)?;
        check_parameters(options, &[rule])?;
        let (warnings, options) = (rule.fit(data, options)?, rule.options(options)?);
        let outcome = match self.body {
            Body::Check(_, decide) => Outcome::Verdict(decide(&mut Run::new(data, &options)?)?),
            Body::Query(_, select) => Outcome::Answers(select(&mut Run::new(data, &options)?)?),
            _ => rule.answer(&mut Executor::new(data, &options)?)?,
        };
        Ok(outcome.warned(warnings).allowing(rule.about().allowance))
    }
}

/// What both kinds of rule have.
macro_rules! rule {
    ($kind:ident, is_query: $is_query:literal) => {
        impl $kind {
            /// The rule that an entry of a generated file has.
            #[doc(hidden)]
            pub const fn stored(
                name: &'static str,
                file: fn() -> &'static File,
                entry: usize,
            ) -> Self {
                Self(Compiled::new(name, Body::Stored(Stored { file, entry })))
            }

            /// The rule that a goal of a plan answers.
            #[doc(hidden)]
            pub const fn planned(
                name: &'static str,
                mentions: fn() -> Vec<Mention>,
                plan: fn() -> Runnable,
                goal: Id<Goal>,
            ) -> Self {
                Self(Compiled::new(name, Body::Built(mentions, plan, goal, None)))
            }

            /// The same, with its root in an upkeep.
            #[doc(hidden)]
            pub const fn kept(self, upkeep: fn() -> Arc<Upkeep>, root: u32) -> Self {
                let Body::Built(mentions, plan, goal, _) = self.0.body else { return self };
                Self(Compiled {
                    body: Body::Built(mentions, plan, goal, Some((upkeep, root))),
                    ..self.0
                })
            }

            #[doc(hidden)]
            pub const fn textbook(self) -> Self {
                Self(Compiled { textbook: true, ..self.0 })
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

        impl AnyRule for $kind {
            fn add_needs(&self, needs: &mut Needs) {
                self.tell_needs(needs);
            }
        }

        #[doc(hidden)]
        impl Rule for $kind {
            fn name(&self) -> &str {
                self.0.name
            }

            fn is_query(&self) -> bool {
                $is_query
            }

            fn is_denial(&self) -> bool {
                self.0.denial
            }

            fn is_textbook(&self) -> bool {
                self.0.textbook
            }

            fn mentions(&self) -> Vec<Mention> {
                match self.0.body {
                    Body::Stored(rule) => rule.mentions().to_vec(),
                    Body::Built(mentions, ..)
                    | Body::Check(mentions, _)
                    | Body::Query(mentions, _) => mentions(),
                }
            }

            fn goal(&self) -> Option<(Runnable, Id<Goal>)> {
                match self.0.body {
                    Body::Stored(rule) => Some((Arc::clone((rule.file)().plan()), rule.places().0)),
                    Body::Built(_, plan, goal, _) => Some((plan(), goal)),
                    _ => None,
                }
            }

            fn definitions(&self) -> Option<(Arc<Definitions>, u32)> {
                match self.0.body {
                    Body::Stored(rule) => {
                        Some((Arc::clone((rule.file)().definitions()), rule.places().1?))
                    }
                    Body::Built(.., upkeep) => {
                        upkeep.map(|(upkeep, root)| (Arc::clone(&upkeep().0), root))
                    }
                    _ => None,
                }
            }

            fn detached(&self) -> Arc<dyn Rule + Send + Sync> {
                Arc::new(*self)
            }

            fn answer<'s>(&self, run: &mut Executor<'s>) -> Result<Outcome<'s>> {
                match self.goal() {
                    Some((plan, goal)) => run.answer(&plan, goal),
                    None => self.0.run(self, Structure::of(run.data()), run.options()),
                }
            }
        }
    };
}

rule!(Checker, is_query: false);
rule!(Query, is_query: true);
