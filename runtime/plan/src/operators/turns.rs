//! Operators that share a quantified stage by turns, and answer without a search of their own.

use super::prelude::*;

record! {
    /// Decides a stage for all elements at once, where its cores alone settle it.
    pub struct Settled {
        /// If this holds, every element satisfies the stage.
        pub everywhere: Option<Id<kind::Sentence>>,
        /// If this holds, none does.
        pub nowhere: Option<Id<kind::Sentence>>,
    }
}

impl Operator for Settled {
    fn turns(&self, _: Plan) -> Turns {
        Turns::First
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} by cores alone"))
    }

    fn explain(&self) -> String {
        let all = self.everywhere.map(|sentence| format!("all elements if {sentence} holds"));
        let none = self.nowhere.map(|sentence| format!("no element if {sentence} holds"));
        Vec::from_iter(all.into_iter().chain(none)).join(", and ")
    }
}

record! {
    /// Rules out the elements that fail a cheap condition which the stage implies.
    pub struct Needing {
        pub stage: Id<kind::Stage>,
    }
}

impl Operator for Needing {
    fn turns(&self, _: Plan) -> Turns {
        Turns::Later
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} ruled out by {}", self.stage))
    }

    fn explain(&self) -> String {
        format!("no element outside {}", self.stage)
    }
}

record! {
    /// Asks a stage that has the same answers, in another form. It works within a budget that grows with
    /// the rounds, so a form that is bad for the data at hand costs a constant factor at most.
    pub struct Alternative {
        pub stage: Id<kind::Stage>,
        pub role: Role,
    }
}

variants! {
    /// What an [`Alternative`] stands for, which decides when it starts.
    #[derive(Copy, Default, PartialEq, Eq)]
    pub enum Role {
        /// Another form, which sorts or derives a relation.
        #[default]
        Heavy,
        /// Another form, which needs passes over the data alone.
        Light,
        /// Another form that is seldom better than the matcher beside it, and so gets no more fuel than that.
        Late,
        /// The form that the rule was written in. It has the first round to itself.
        Written,
        /// The same, but so deep that even one round of it costs more than the other form.
        Deep,
    }
}

impl Operator for Alternative {
    fn turns(&self, _: Plan) -> Turns {
        if self.role == Role::Written { Turns::Always } else { Turns::Later }
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} as {}", self.stage))
    }

    fn explain(&self) -> String {
        format!("the same as {}, within a budget", self.stage)
    }
}
