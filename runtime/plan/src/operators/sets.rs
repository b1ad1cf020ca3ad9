//! Operators that make sets and truth values of others.

use super::prelude::*;

record! {
    /// A conjunction or a disjunction of stages, or of sentences. Each operand sees only what the others have
    /// left open.
    pub struct Connective {
        pub is_conjunction: bool,
        /// Each with whether it is negated.
        pub operands: Vec<(StepId, bool)>,
    }
}

impl Operator for Connective {
    fn explain(&self) -> String {
        let operand = |&(step, negated): &(StepId, bool)| {
            format!("{}{step}", if negated { "not " } else { "" })
        };
        let operands = Vec::from_iter(self.operands.iter().map(operand)).join(", ");
        match (self.operands.len(), self.is_conjunction) {
            (0, value) => value.to_string(),
            (1, _) => operands,
            (_, true) => format!("all of {operands}, asked in this order"),
            (_, false) => format!("any of {operands}, asked in this order"),
        }
    }
}

record! {
    /// All elements if a sentence holds, and otherwise none.
    pub struct Provided {
        pub sentence: Id<kind::Sentence>,
    }
}

impl Operator for Provided {
    fn explain(&self) -> String {
        format!("all elements if {} holds", self.sentence)
    }
}

record! {
    /// Whether a choice finds an element.
    pub struct Exists {
        pub choice: Id<kind::Choice>,
    }
}

impl Operator for Exists {
    fn explain(&self) -> String {
        format!("whether {} finds an element", self.choice)
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}

record! {
    /// Whether a core makes its quantifier true, whatever the other variables are.
    pub struct Certain {
        pub core: Id<kind::Core>,
    }
}

impl Operator for Certain {
    fn explain(&self) -> String {
        format!("whether {} has enough picks that settle its quantifier", self.core)
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}

record! {
    /// Whether two constants have one text, where that depends on parameters.
    pub struct Same {
        pub constants: (String, String),
    }
}

impl Operator for Same {
    fn explain(&self) -> String {
        "compare the two texts".into()
    }

    fn bound(&self) -> &'static str {
        "constant"
    }
}
