//! The plan: plain data that says all that will run. The emitter prints it as Rust and the
//! interpreter walks it; neither decides anything. No formula is left in it, except as a comment.
//!
//! Stages, sentences, choices and cores refer to each other by their positions in a [`Program`].

mod automaton;
mod loops;

pub use automaton::{Automaton, Mark, Part};
use fo_check_runtime::support::{Constant, Link, Mention, View};
pub use loops::{
    Floor, Inputs, Keyed, Level, List, Loops, Pivot, Search, Side, Slot, Source, Test, Via,
};

use crate::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub form: Form,
    pub rules: Vec<Rule>,
    pub stages: Vec<Noted<Stage>>,
    pub sentences: Vec<Noted<Sentence>>,
    pub choices: Vec<Noted<Choice>>,
    pub cores: Vec<Noted<Core>>,
}

/// The form in which the rules are planned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// As written, with a range for each quantifier.
    #[default]
    Ranges,
    /// In Gaifman normal form, for the paper's Figure 4.
    Textbook,
}

/// A step of the plan, with the formula that it computes.
#[derive(Clone, Debug)]
pub struct Noted<T> {
    pub formula: String,
    pub step: T,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    /// The place of its name.
    pub span: Span,
    /// The rule's formula as it was written.
    pub text: String,
    pub mentions: Vec<Mention>,
    pub goal: Goal,
}

#[derive(Clone, Debug)]
pub enum Goal {
    /// The witness is looked for if the sentence has the value `witnessed`.
    Check {
        sentence: usize,
        witnessed: bool,
        witness: Vec<Pin>,
    },
    /// A query with one variable.
    Select {
        variable: String,
        stage: usize,
    },
    List(Box<Listing>),
}

/// One variable of a witness.
#[derive(Clone, Debug)]
pub struct Pin {
    pub variable: String,
    pub pin: u32,
    pub choice: usize,
}

/// A query with several variables. Slot 0 takes the elements of the stage `first`.
#[derive(Clone, Debug)]
pub struct Listing {
    pub variables: Vec<String>,
    /// The slot of each variable.
    pub head: Vec<Slot>,
    pub first: usize,
    pub inputs: Inputs,
    pub loops: Loops,
    pub levels: Vec<Level>,
}

/// A set of elements.
#[derive(Clone, Debug)]
pub enum Stage {
    Marked(View),
    Only(Constant),
    /// All elements if the sentence holds, and otherwise none.
    Provided(usize),
    Not(usize),
    All(Vec<usize>),
    Any(Vec<usize>),
    /// The elements that lead to at least `count` elements, of the stage `ends` if there is one.
    Step {
        count: u32,
        view: View,
        backward: bool,
        ends: Option<usize>,
    },
    /// The elements within `radius` of at least `count` of the stage `centres`.
    Around {
        count: u32,
        links: Vec<Link>,
        radius: u32,
        centres: usize,
    },
    Quantified(Box<Quantified>),
}

/// A stage in general, in both its forms. Its variable is slot 0 of the loops.
#[derive(Clone, Debug)]
pub struct Quantified {
    pub inputs: Inputs,
    pub loops: Loops,
    /// Tests of cores alone: the stage holds everywhere, or nowhere.
    pub settled: [Test; 2],
    pub test: Test,
    pub automaton: Automaton,
}

/// A truth value.
#[derive(Clone, Debug)]
pub enum Sentence {
    /// A view of arity 0.
    Holds(View),
    /// The choice finds an element.
    Found(usize),
    Not(usize),
    All(Vec<usize>),
    Any(Vec<usize>),
}

/// An element, or none.
#[derive(Clone, Debug)]
pub enum Choice {
    /// The `count`-th element of a stage.
    Nth {
        count: u32,
        stage: usize,
    },
    Scattered(Box<Scattered>),
}

/// The first of some variables that only have to keep apart.
#[derive(Clone, Debug)]
pub struct Scattered {
    pub inputs: Inputs,
    /// Each variable's stage.
    pub colours: Vec<usize>,
    pub apart: Vec<(usize, usize, Apart)>,
    pub links: Vec<Link>,
    pub longest: u32,
    /// The same choice by the general plan.
    pub otherwise: usize,
}

/// Relations and graphs are positions in [`Inputs`].
#[derive(Clone, Copy, Debug)]
pub enum Apart {
    Unequal,
    Unrelated(usize),
    Beyond(usize, u32),
}

/// The runtime's `Recipe`, with stages and cores by number.
#[derive(Clone, Debug)]
pub struct Core {
    pub links: Vec<Link>,
    pub around: Vec<(usize, u32)>,
    pub allowed: usize,
    pub possible: usize,
    pub certain: usize,
    pub signature: Vec<usize>,
    pub need: u32,
    pub gap: u32,
    pub complete: bool,
}
