//! A term's sums, differences and products, as one generic function.

use fo_check_plan::{Arithmetic, Function};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{names, number};

/// An expression, and how tightly it binds.
type Expression = (TokenStream, u8);

pub(super) fn function(name: &Ident, term: &Arithmetic) -> TokenStream {
    let (inputs, count) = (names::variables(&term.names), number(term.names.len()));
    let (body, _) = term.reduce(inputs.iter().map(|input| (quote!(#input), 2)), operation);
    quote! {
        fn #name(inputs: &[Vector]) -> Result<Vector> {
            #[inline(always)]
            fn of_row<N: Number>([#(#inputs),*]: [N; #count]) -> N { #body }
            Vector::fused(inputs, of_row, of_row)
        }
    }
}

fn operation(function: Function, left: Expression, right: Expression) -> Expression {
    let (sign, precedence) = match function {
        Function::Add => (quote!(+), 0),
        Function::Subtract => (quote!(-), 0),
        _ => (quote!(*), 1),
    };
    let operand =
        |(code, own): Expression, least: u8| if own < least { quote!((#code)) } else { code };
    let (left, right) = (operand(left, precedence), operand(right, precedence + 1));
    (quote!(#left #sign #right), precedence)
}
