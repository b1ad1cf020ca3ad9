//! The upkeep, as a module of calls that build it.

use fo_check_plan::Field;
use proc_macro2::TokenStream;
use quote::quote;

use super::names::{doc, numbered};
use super::steps::Emitter;
use crate::plan::Rules;

/// Nothing, if all the rules are checked afresh.
pub(super) fn module(plan: &Rules, runtime: &TokenStream) -> Option<TokenStream> {
    let (upkeep, mut emitter) = (&*plan.upkeep, Emitter::new(plan));
    upkeep.roots.first()?;
    let names = Vec::from_iter((0..upkeep.gauges.len()).map(|number| numbered("gauge", number)));
    let gauges = upkeep.gauges.iter().zip(&plan.gauges).zip(&names).map(|((gauge, told), name)| {
        let (comment, value) = (doc(&told.formula), emitter.field(gauge));
        quote!(#comment fn #name() -> Gauge { #value })
    });
    let gauges = Vec::from_iter(gauges);
    let [sources, roots] =
        [upkeep.sources.in_full(), upkeep.roots.in_full()].map(|it| emitter.argument(&it));
    Some(quote! {
        /// How the rules are kept up to date while their data is edited.
        mod live {
            use #runtime::support::upkeep::*;

            pub(super) fn upkeep() -> Arc<Upkeep> {
                static UPKEEP: Lazy = Lazy::new(whole, &[#(#names),*]);
                UPKEEP.get()
            }

            fn whole() -> Upkeep { Upkeep::new().sources(#sources).roots(#roots) }
            #(#gauges)*
        }
    })
}
