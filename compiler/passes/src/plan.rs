//! The rules of one text with their plan, which says all that will run. The emitter prints it as
//! Rust, `explain` puts it in words, and the executor follows it. None of them decides anything.

use std::sync::Arc;

use fo_check_plan::Program;
use fo_check_plan::definitions::Definitions;
use fo_check_plan::kind::Goal;
use fo_check_plan::{Field, Formula, Id, Mention};
use rustc_hash::FxHashMap;

use crate::diagnostic::Span;

pub struct Rules {
    pub form: Form,
    pub rules: Vec<Rule>,
    /// The line on which each file starts, among the lines of all.
    pub first_lines: Vec<u32>,
    /// Each rule's goal comes after the steps that it is the first to need.
    pub program: Arc<Program>,
    /// For each step that builds a view, by its number, the relations that it comes from.
    pub relations: FxHashMap<u32, String>,
    pub definitions: Arc<Definitions>,
    /// Each of those in words.
    pub told: Vec<Told>,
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
    /// Its root among the definitions, or why it is checked afresh after an edit.
    pub root: Result<u32, &'static str>,
}

/// A definition in words.
#[derive(Default)]
pub struct Told {
    pub formula: String,
    atoms: FxHashMap<String, String>,
}

impl Told {
    /// One of its atoms or paths.
    pub fn atom(&self, atom: &Formula) -> &str {
        self.atoms.get(&format!("{:?}", atom.tree())).map_or("", String::as_str)
    }

    pub(crate) fn add(&mut self, atom: &Formula, text: String) {
        self.atoms.insert(format!("{:?}", atom.tree()), text);
    }
}
