//! How emitted code refers to the data: views, links, mentions, and a stage's inputs.

use fo_check_runtime::internal::Mentioned;
use fo_check_runtime::support::{Cell, Constant, Link, Mention, Pattern, View};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{numbered, plain};
use super::{Emitter, number};
use crate::plan::Inputs;

/// The views used so far. Each becomes a function.
#[derive(Default)]
pub(super) struct Views(indexmap::IndexSet<View>);

impl Views {
    pub fn view(&mut self, view: &View) -> TokenStream {
        let function = numbered("view", self.0.insert_full(view.clone()).0);
        quote!(#function())
    }

    pub fn links(&mut self, links: &[Link]) -> TokenStream {
        let links = links.iter().map(|link| match link {
            Link::All => quote!(Link::All),
            Link::Relation(name) => quote!(Link::relation(#name)),
            Link::View(view) => {
                let view = self.view(view);
                quote!(Link::View(#view))
            }
        });
        quote!(&[#(#links),*])
    }

    pub fn functions(&self) -> TokenStream {
        let function = |(index, view): (usize, &View)| {
            let (name, arity, patterns) =
                (numbered("view", index), number(view.arity), view.patterns.iter().map(pattern));
            quote!(fn #name() -> View { View::new(#arity, &[#(#patterns),*]) })
        };
        self.0.iter().enumerate().map(function).collect()
    }
}

pub(super) fn constant(constant: &Constant) -> TokenStream {
    match constant {
        Constant::Named(name) => quote!(Constant::named(#name)),
        Constant::Pinned(pin) => {
            let pin = number(*pin);
            quote!(Constant::Pinned(#pin))
        }
    }
}

fn pattern(pattern: &Pattern) -> TokenStream {
    let Pattern { relation, names, cells } = pattern;
    let cells = cells.iter().map(|cell| match cell {
        Cell::Column(column) => {
            let column = number(*column);
            quote!(Cell::Column(#column))
        }
        Cell::Is(element) => {
            let element = constant(element);
            quote!(Cell::Is(#element))
        }
        Cell::Filled => quote!(Cell::Filled),
        Cell::Ignored => quote!(Cell::Ignored),
    });
    if names.is_empty() {
        quote!(Pattern::new(#relation, &[#(#cells),*]))
    } else {
        quote!(Pattern::named(#relation, &[#(#names),*], &[#(#cells),*]))
    }
}

pub(super) fn mention(mention: &Mention) -> TokenStream {
    let (line, column) = (number(mention.line), number(mention.column));
    match &mention.what {
        Mentioned::Atom(atom) => {
            let atom = pattern(atom);
            quote!(Mention::atom(#line, #column, #atom))
        }
        Mentioned::Relation(name) => quote!(Mention::relation(#line, #column, #name)),
        Mentioned::Element(name) => quote!(Mention::element(#line, #column, #name)),
    }
}

/// The local names of a stage's inputs. None can be a function's name, or another input's.
impl Inputs {
    pub(super) fn set(&self, set: usize) -> Ident {
        numbered("in_stage", self.sets[set])
    }

    pub(super) fn relation(&self, pairs: usize) -> Ident {
        numbered(&format!("{}_pairs", plain(&self.pairs[pairs].patterns[0].relation, "r")), pairs)
    }

    pub(super) fn table(&self, table: usize) -> Ident {
        numbered(&format!("{}_rows", plain(&self.tables[table].patterns[0].relation, "r")), table)
    }

    pub(super) fn index(&self, index: usize) -> Ident {
        numbered(&format!("{}_index", plain(&self.indexes[index].patterns[0].relation, "r")), index)
    }

    pub(super) fn graph(&self, graph: usize) -> Ident {
        numbered("graph", graph)
    }

    pub(super) fn core(&self, core: usize) -> Ident {
        numbered("in_core", self.cores[core])
    }
}

impl Emitter<'_> {
    /// Statements that bind each input to its name.
    pub(super) fn inputs(&mut self, inputs: &Inputs) -> TokenStream {
        let mut code = TokenStream::new();
        let mut bind = |name: Ident, value: TokenStream| code.extend(quote!(let #name = #value?;));
        for (index, &stage) in inputs.sets.iter().enumerate() {
            let stage = numbered("stage", stage);
            bind(inputs.set(index), quote!(run.members(&#stage)));
        }
        for (index, view) in inputs.pairs.iter().enumerate() {
            let view = self.views.view(view);
            bind(inputs.relation(index), quote!(run.pairs(&#view)));
        }
        for (index, view) in inputs.tables.iter().enumerate() {
            let view = self.views.view(view);
            bind(inputs.table(index), quote!(run.table(&#view)));
        }
        for (index, view) in inputs.indexes.iter().enumerate() {
            let view = self.views.view(view);
            bind(inputs.index(index), quote!(run.index(&#view)));
        }
        for (index, links) in inputs.graphs.iter().enumerate() {
            let links = self.views.links(links);
            bind(inputs.graph(index), quote!(run.graph(#links)));
        }
        for (index, &core) in inputs.cores.iter().enumerate() {
            let core = numbered("core", core);
            bind(inputs.core(index), quote!(#core(run)));
        }
        code
    }
}
