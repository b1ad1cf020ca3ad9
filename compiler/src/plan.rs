//! The rules of one text with their plan, which says all that will run. The emitter prints it as
//! Rust, `explain` puts it in words, and the executor follows it. None of them decides anything.

use std::sync::Arc;

use fo_check_methods::Program;
use fo_check_plan::kind::Goal;
use fo_check_plan::upkeep::Upkeep;
use fo_check_plan::{Id, Mention};
use rustc_hash::FxHashMap;

use crate::diagnostic::Span;

pub struct Rules {
    pub form: Form,
    pub rules: Vec<Rule>,
    /// Each rule's goal comes after the steps that it is the first to need.
    pub program: Arc<Program>,
    /// For each step that builds a view, by its number, the relations that it comes from.
    pub relations: FxHashMap<u32, String>,
    pub upkeep: Arc<Upkeep>,
    /// Each of its gauges in words.
    pub gauges: Vec<Told>,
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

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    /// The place of its name.
    pub span: Span,
    /// The rule's formula as it was written.
    pub text: String,
    pub mentions: Vec<Mention>,
    pub is_query: bool,
    pub is_denial: bool,
    pub goal: Id<Goal>,
    /// Its root in the upkeep, or why it is checked afresh after an edit.
    pub root: Result<u32, &'static str>,
}

/// A gauge's formula, and a line for each of its ways back.
pub struct Told {
    pub formula: String,
    pub ways: Vec<String>,
}
