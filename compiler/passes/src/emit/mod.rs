//! The plan as a generated file: Rust for its loops, automata and arithmetic, and data for the rest. The emitter
//! decides nothing, and the same plan always gives the same bytes.
//!
//! Each rule is a constant, and everything behind it lives in a private module that imports only
//! the runtime, so no name of the user's crate can interfere. Text from the rules reaches the code
//! only as string literals, one-line comments and sanitised identifiers.

mod arithmetic;
mod automaton;
mod code;
mod data;
mod fields;
mod lints;
mod loops;
mod names;

use std::collections::BTreeSet;

use fo_check_plan::{Field, Mention, Tree};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::plan::{Form, Rules};
use code::Functions;
use data::Data;
pub use names::{constant_name, is_field, is_identifier, one_line};

/// A constant for each rule, and the module behind them.
pub fn items(plan: &Rules, runtime: &TokenStream) -> TokenStream {
    let module = format_ident!(
        "{}_plan",
        constant_name(&plan.rules[0].name).to_lowercase().trim_end_matches('_')
    );
    let kinds = BTreeSet::from_iter(plan.rules.iter().map(|rule| rule.is_query));
    let makers = kinds.into_iter().map(kind_of).map(|(kind, make)| {
        quote! {
            pub(super) const fn #make(name: &'static str, entry: usize) -> #runtime::#kind {
                #runtime::#kind::stored(name, file, entry)
            }
        }
    });
    let (behind, entries) = self::module(plan, runtime, &module, quote!(#(#makers)*));
    let constants = plan.rules.iter().zip(entries).map(|(rule, entry)| {
        let (constant, name, entry) =
            (format_ident!("{}", constant_name(&rule.name)), &rule.name, number(entry));
        let (kind, make) = kind_of(rule.is_query);
        let (comment, lints) = (names::doc(&rule.text), lints::of_constant(&constant));
        let textbook = (plan.form == Form::Textbook).then(|| quote!(.textbook()));
        let denial = rule.is_denial.then(|| quote!(.denial()));
        quote! {
            #comment
            #lints
            pub const #constant: #runtime::#kind = #module::#make(#name, #entry) #textbook #denial;
        }
    });
    quote!(#(#constants)* #behind)
}

/// A module with the plan and some `makers` of rules, and each rule's entry in its file.
pub fn module(
    plan: &Rules,
    runtime: &TokenStream,
    module: &Ident,
    makers: TokenStream,
) -> (TokenStream, Vec<usize>) {
    let (mut functions, mut data) = (Functions::new(plan), Data::default());
    let rules = Vec::from_iter(plan.rules.iter().map(|rule| {
        let mut mentions = rule.mentions.clone();
        for Mention { line, .. } in &mut mentions {
            *line -= plan.first_lines.iter().rfind(|first| *first <= line).map_or(0, |it| it - 1);
        }
        let stored = ((rule.goal, rule.root.ok()), mentions);
        data.entry(&stored.tree(), &mut |_| unreachable!("a mention has no code"))
    }));
    let steps = Vec::from_iter(plan.program.0.iter().map(|step| {
        let operators = step
            .operators
            .iter()
            .map(|operator| Tree::Node(operator.name(), vec![operator.tree()]));
        let formula = names::one_line(&step.formula);
        let tree =
            Tree::Node(step.id.kind, vec![Tree::Text(&formula), Tree::List(operators.collect())]);
        data.entry(&tree, &mut |code| functions.add(step, code))
    }));
    let (text, entries) = data.finish(steps, &plan.definitions.tree());

    let operators =
        plan.program.0.iter().flat_map(|step| &step.operators).map(|operator| operator.name());
    let operators = BTreeSet::from_iter(operators).into_iter().map(|name| format_ident!("{name}"));
    let (Functions { table, items, .. }, lints) = (functions, lints::of_module());
    let module = quote! {

        #lints
        mod #module {
            use #runtime::support::v3::*;

            #makers

            /// The steps that the rules share, what they name in the data, and their definitions.
            fn file() -> &'static File {
                static FILE: File = File::new(#text, &[#(#operators),*], &[#(#table),*]);
                &FILE
            }

            #items
        }
    };
    (module, rules.into_iter().map(|node| entries[node]).collect())
}

/// The type of a rule, and the module's function that makes one.
fn kind_of(is_query: bool) -> (TokenStream, TokenStream) {
    if is_query { (quote!(Query), quote!(query)) } else { (quote!(Checker), quote!(checker)) }
}

/// An expression for the first rule.
pub fn expression(plan: &Rules, runtime: &TokenStream) -> TokenStream {
    let (items, name) =
        (items(plan, runtime), format_ident!("{}", constant_name(&plan.rules[0].name)));
    quote!({ #items #name })
}

/// A number without a suffix.
fn number(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}
