//! The struct by which loops borrow the results that they read.

use fo_check_plan::kind::{Core, Graph, Index, Stage, Subquery, Table};
use fo_check_plan::loops::Side;
use fo_check_plan::{Id, StepId};
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::{self, numbered};
use crate::plan::Rules;

/// The fields used so far. Each function gives an expression for one.
pub(super) struct Fields<'a> {
    plan: &'a Rules,
    /// By name: the step that each holds, its type and its value.
    fields: IndexMap<Ident, (StepId, TokenStream, TokenStream)>,
}

/// The struct's declaration, its type in an `impl`, and an expression that makes it from `inputs` and `driver`.
pub(super) struct Struct {
    pub declaration: TokenStream,
    pub in_impl: TokenStream,
    pub value: TokenStream,
}

impl<'a> Fields<'a> {
    pub fn new(plan: &'a Rules) -> Self {
        Self { plan, fields: IndexMap::new() }
    }

    pub fn set(&mut self, id: Id<Stage>) -> TokenStream {
        self.borrowed(format_ident!("in_{}", id.to_string()), id.id(), quote!(Set), quote!(set))
    }

    pub fn graph(&mut self, id: Id<Graph>) -> TokenStream {
        self.borrowed(format_ident!("{}", id.to_string()), id.id(), quote!(Graph), quote!(graph))
    }

    pub fn nearby(&mut self, graph: Id<Graph>, set: Id<Stage>) -> TokenStream {
        let name = format_ident!("{}_in_{}", set.to_string(), graph.to_string());
        let steps = [graph.id(), set.id()].map(names::step);
        let field = (set.id(), quote!(&'a Nearby), quote!(inputs.nearby(#(#steps),*)));
        self.fields.insert(name.clone(), field);
        quote!(self.#name)
    }

    pub fn core(&mut self, id: Id<Core>) -> TokenStream {
        self.borrowed(format_ident!("{}", id.to_string()), id.id(), quote!(Core), quote!(core))
    }

    pub fn subquery(&mut self, id: Id<Subquery>) -> TokenStream {
        let (name, step) = (format_ident!("{}", id.to_string()), names::step(id.id()));
        self.fields.insert(
            name.clone(),
            (id.id(), quote!(Question<'a>), quote!(inputs.question(#step, driver.data()))),
        );
        quote!(self.#name)
    }

    pub fn table(&mut self, id: Id<Table>) -> TokenStream {
        self.borrowed(self.named(id.id(), "rows"), id.id(), quote!(Table), quote!(table))
    }

    pub fn index(&mut self, id: Id<Index>) -> TokenStream {
        self.borrowed(self.named(id.id(), "index"), id.id(), quote!(Index), quote!(indexed))
    }

    pub fn side(&mut self, Side { pairs, backward }: Side) -> TokenStream {
        let (name, id) = (
            self.named(pairs.id(), if backward { "back" } else { "out" }),
            names::step(pairs.id()),
        );
        let read = if backward { quote!(backward) } else { quote!(forward) };
        self.fields.insert(
            name.clone(),
            (pairs.id(), quote!(Edges<'a>), quote!(inputs.pairs(#id).#read())),
        );
        quote!(self.#name)
    }

    /// The view's relation with an ending, and its number too if another view has that name.
    fn named(&self, view: StepId, ending: &str) -> Ident {
        let name = format!("{}_{ending}", names::relation(self.plan, view));
        match self.fields.get(&format_ident!("{name}")) {
            Some(other) if other.0 != view => numbered(&name, view.number as usize),
            _ => format_ident!("{name}"),
        }
    }

    fn borrowed(
        &mut self,
        name: Ident,
        id: StepId,
        kind: TokenStream,
        get: TokenStream,
    ) -> TokenStream {
        let step = names::step(id);
        self.fields.insert(name.clone(), (id, quote!(&'a #kind), quote!(inputs.#get(#step))));
        quote!(self.#name)
    }

    pub fn finish(self, name: &Ident) -> Struct {
        if self.fields.is_empty() {
            return Struct {
                declaration: quote!(struct #name;),
                in_impl: quote!(#name),
                value: quote!(#name),
            };
        }
        let fields = Vec::from_iter(self.fields.keys());
        let (types, values) =
            (self.fields.values().map(|it| &it.1), self.fields.values().map(|it| &it.2));
        Struct {
            declaration: quote!(struct #name<'a> { #(#fields: #types),* }),
            in_impl: quote!(#name<'_>),
            value: quote!(#name { #(#fields: #values),* }),
        }
    }
}
