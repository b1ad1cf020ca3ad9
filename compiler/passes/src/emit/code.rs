//! The functions of a generated file, and the table by which its data names them.

use fo_check_plan::{Code, Function, Step};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::loops::Nest;
use super::names::{self, numbered};
use super::{arithmetic, automaton};
use crate::plan::Rules;

pub(super) struct Functions<'a> {
    plan: &'a Rules,
    pub table: Vec<TokenStream>,
    pub items: TokenStream,
    /// Terms with the same operations share a function, whose names are those of the first.
    terms: Vec<(Vec<Option<Function>>, usize)>,
}

impl<'a> Functions<'a> {
    pub fn new(plan: &'a Rules) -> Self {
        Self { plan, table: Vec::new(), items: TokenStream::new(), terms: Vec::new() }
    }

    /// Adds the items for one body of a step, and gives its place in the table.
    pub fn add(&mut self, step: &Step, code: Code<'_>) -> usize {
        let (plan, place) = (self.plan, self.table.len());
        if let Code::Arithmetic(term) = code {
            match self.terms.iter().find(|(operations, _)| *operations == term.operations) {
                Some(&(_, place)) => return place,
                None => self.terms.push((term.operations.clone(), place)),
            }
        }
        let kind = match code {
            Code::Nest(_) => "Loops",
            Code::Levels(_) => "Listing",
            Code::Automatic(_) => "Automaton",
            Code::Arithmetic(_) => "Term",
        };
        let (name, own) = (numbered(&kind.to_lowercase(), place), format_ident!("{kind}{place}"));
        let (text, items) = match code {
            Code::Nest(nest) => {
                (&step.formula, Nest::new(plan, &nest.searches).stage(&name, &own, &nest.test))
            }
            Code::Levels(levels) => {
                (&step.formula, Nest::new(plan, &levels.searches).listing(&name, &own, levels))
            }
            Code::Automatic(formula) => (&step.formula, automaton::function(plan, &name, formula)),
            Code::Arithmetic(term) => (&term.text, arithmetic::function(&name, term)),
        };
        self.items.extend([names::doc(text), items]);
        let signature = format_ident!("{kind}Code");
        self.table.push(quote!(&(#name as #signature)));
        place
    }
}
