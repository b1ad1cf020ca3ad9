//! A motif as a struct that names each variable's conditions to a visitor.

use fo_check_plan::motif::Motif;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::fields::{Fields, Struct};
use super::loops::joined;
use super::{names, number};
use crate::plan::Rules;

pub(super) fn items(plan: &Rules, function: &Ident, name: &Ident, motif: &Motif) -> TokenStream {
    let variables = names::constants(motif.variables.iter().map(|variable| &variable.name));
    let (mut fields, mut arms) = (Fields::new(plan), Vec::new());
    for (own, conditions) in variables.iter().zip(&motif.variables) {
        let others = conditions.unequal.iter().map(|&other| &variables[other]);
        let mut tests = Vec::from_iter(others.map(|other| quote!(visitor.differs_from(#other))));
        for &(set, holds) in &conditions.marks {
            let set = fields.set(set);
            tests.push(if holds {
                quote!(visitor.is_in(#set))
            } else {
                quote!(visitor.is_not_in(#set))
            });
        }
        for (edges, test) in
            [(&conditions.edges, quote!(follows)), (&conditions.non_edges, quote!(does_not_follow))]
        {
            for &(other, side) in edges {
                let (other, side) = (&variables[other], fields.side(side));
                tests.push(quote!(visitor.#test(#other, &#side)));
            }
        }
        let tests = joined(true, tests);
        arms.push(quote!(#own => #tests,));
    }
    let (count, places) = (number(variables.len()), (0..variables.len()).map(number));
    let Struct { declaration, in_impl, value } = fields.finish(name);
    quote! {
        fn #function(inputs: &Inputs, matching: Matching<'_>) -> Result<Set> {
            let motif = #value;
            matching.of(&motif)
        }
        #declaration
        impl Motif for #in_impl {
            fn variables(&self) -> usize { #count }
            #[inline]
            fn conditions<'a>(&'a self, variable: usize, visitor: &mut impl Visitor<'a>) -> bool {
                #(const #variables: usize = #places;)*
                match variable { #(#arms)* _ => false }
            }
        }
    }
}
