//! Operators that choose elements: one, a scattered set, or a core.

use super::prelude::*;

record! {
    /// The `count`-th member of a set. Ever longer stretches of the universe are tried,
    /// so that an early witness ends the search early.
    pub struct Nth {
        pub count: u32,
        /// A stage or a selection.
        pub of: StepId,
    }
}

impl Operator for Nth {
    fn explain(&self) -> String {
        format!("member {} of {}", self.count, self.of)
    }
}

record! {
    /// The first of some variables that each have their own candidates, and must otherwise only keep
    /// apart. The paper's crate has the search.
    pub struct Scattered {
        /// The candidates of each variable.
        pub colours: Vec<Id<kind::Stage>>,
        pub apart: Vec<Apart>,
        /// A graph in which variables that are not apart are within `longest`.
        pub graph: Id<kind::Graph>,
        pub longest: u32,
        /// The same choice by the general plan, for when there are many candidates.
        pub otherwise: Id<kind::Choice>,
    }
}

impl Operator for Scattered {
    fn explain(&self) -> String {
        let (colours, Self { longest, otherwise, .. }) = (listed(&self.colours), self);
        format!(
            "scattered set in {colours}, at distances up to {longest}; among many candidates, {otherwise}"
        )
    }

    fn bound(&self) -> &'static str {
        "linear on bounded degree"
    }
}

record! {
    /// Two variables that must keep apart. If nothing more is said, they must differ.
    pub struct Apart {
        /// Their places among the colours.
        pub variables: (usize, usize),
        /// They are not a pair of this relation.
        pub unrelated_in: Option<Id<kind::Pairs>>,
        /// They are further apart than this, in `graph`.
        pub beyond: Option<u32>,
        pub graph: Option<Id<kind::Graph>>,
    }
}

record! {
    /// Picks a core: the few values that stand for all far values of a variable. The paper's crate has
    /// the argument.
    pub struct Pick {
        /// The graph in which `around` and `gap` are measured.
        pub graph: Id<kind::Graph>,
        /// Inner cores, each with the radius within which no element is far.
        pub around: Vec<(Id<kind::Core>, u32)>,
        /// What the quantifier's body asks of the variable alone, near or far.
        pub allowed: Id<kind::Stage>,
        /// The far elements for which the body may hold.
        pub possible: Id<kind::Stage>,
        /// The far elements for which the body holds, whatever the other variables are.
        pub certain: Id<kind::Stage>,
        /// The stages that tell classes apart.
        pub signature: Vec<Id<kind::Stage>>,
        /// The picks wanted from each class.
        pub need: u32,
        /// Picks are further apart than this.
        pub gap: u32,
        /// Whether every value must be listed, not merely enough of them.
        pub complete: bool,
    }
}

impl Operator for Pick {
    fn report(&self, _: usize, trace: &Trace) -> Option<String> {
        Some(format!("kept {} elements", trace.figure("kept")))
    }

    fn explain(&self) -> String {
        let Self { allowed, possible, certain, need, gap, .. } = self;
        let mut lines = vec![
            match need {
                &u32::MAX => format!("all of {possible} in {allowed}"),
                _ => format!(
                    "{need} of each class of {possible} in {allowed}, further apart than {gap}, or else all of it"
                ),
            },
            format!("enough of them in {certain} settle the quantifier"),
        ];
        lines.extend(self.signature.iter().map(|stage| format!("classes differ in {stage}")));
        let around = self.around.iter();
        lines.extend(around.map(|(inner, radius)| format!("and all within {radius} of {inner}")));
        lines.join("\n")
    }
}
