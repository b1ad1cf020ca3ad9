//! Rules as values: what the macros give, and what generated files hold.

use std::fmt;
use std::sync::Arc;

use fo_check_base::Result;
use fo_check_data::{AnyRule, Needs, Structure};
use fo_check_exec::{Answers, Executor, Options, Outcome, Rule, Verdict};
use fo_check_methods::Runnable;
use fo_check_plan::kind::Goal;
use fo_check_plan::upkeep::Upkeep;
use fo_check_plan::{Id, Mention};

use crate::v1::Run;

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
    mentions: fn() -> Vec<Mention>,
    body: Body,
    upkeep: Option<Rooted>,
}

/// An upkeep, and a rule's root there.
type Rooted = (fn() -> Arc<Upkeep>, u32);

#[derive(Clone, Copy)]
enum Body {
    Goal(fn() -> Runnable, Id<Goal>),
    /// These two are from files in the first format.
    Check(fn(&mut Run<'_>) -> Result<Verdict>),
    Query(for<'s> fn(&mut Run<'s>) -> Result<Answers<'s>>),
}

impl Checker {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        mentions: fn() -> Vec<Mention>,
        decide: fn(&mut Run<'_>) -> Result<Verdict>,
    ) -> Self {
        Self(Compiled::new(name, mentions, Body::Check(decide)))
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
        Self(Compiled::new(name, mentions, Body::Query(select)))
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
    const fn new(name: &'static str, mentions: fn() -> Vec<Mention>, body: Body) -> Self {
        Self { name, textbook: false, denial: false, mentions, body, upkeep: None }
    }

    fn run<'s>(
        &self,
        rule: &dyn Rule,
        data: &'s Structure,
        options: &Options,
    ) -> Result<Outcome<'s>> {
        let data = rule.structure(data)?;
        let (warnings, options) = (rule.fit(data)?, rule.options(options)?);
        let outcome = match self.body {
            Body::Goal(plan, goal) => Executor::new(data, &options)?.answer(&plan(), goal)?,
            Body::Check(decide) => Outcome::Verdict(decide(&mut Run::new(data, &options)?)?),
            Body::Query(select) => Outcome::Answers(select(&mut Run::new(data, &options)?)?),
        };
        Ok(outcome.warned(warnings))
    }
}

/// What both kinds of rule have.
macro_rules! rule {
    ($kind:ident, is_query: $is_query:literal) => {
        impl $kind {
            /// The rule that a goal of a plan answers.
            #[doc(hidden)]
            pub const fn planned(
                name: &'static str,
                mentions: fn() -> Vec<Mention>,
                plan: fn() -> Runnable,
                goal: Id<Goal>,
            ) -> Self {
                Self(Compiled::new(name, mentions, Body::Goal(plan, goal)))
            }

            /// The same, with its root in an upkeep.
            #[doc(hidden)]
            pub const fn kept(self, upkeep: fn() -> Arc<Upkeep>, root: u32) -> Self {
                Self(Compiled { upkeep: Some((upkeep, root)), ..self.0 })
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
                (self.0.mentions)()
            }

            fn goal(&self) -> Option<(Runnable, Id<Goal>)> {
                let Body::Goal(plan, goal) = self.0.body else { return None };
                Some((plan(), goal))
            }

            fn upkeep(&self) -> Option<(Arc<Upkeep>, u32)> {
                self.0.upkeep.map(|(upkeep, root)| (upkeep(), root))
            }

            fn detached(&self) -> Arc<dyn Rule + Send + Sync> {
                Arc::new(*self)
            }

            fn answer<'s>(&self, run: &mut Executor<'s>) -> Result<Outcome<'s>> {
                match self.goal() {
                    Some((plan, goal)) => run.answer(&plan, goal),
                    None => self.0.run(self, run.data(), run.options()),
                }
            }
        }
    };
}

rule!(Checker, is_query: false);
rule!(Query, is_query: true);
