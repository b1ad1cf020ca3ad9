//! A term's sums, differences and products, as one generic function.

use fo_check_plan::arithmetic::{Arithmetic, Operation};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{names, number};

pub(super) fn function(name: &Ident, Arithmetic { text, names, root }: &Arithmetic) -> TokenStream {
    let (inputs, count, comment) = (names::variables(names), number(names.len()), names::doc(text));
    let body = expression(root, 0, &mut inputs.iter());
    quote! {
        #comment
        fn #name(inputs: &[Vector]) -> Result<Vector> {
            #[inline(always)]
            fn of_row<N: Number>([#(#inputs),*]: [N; #count]) -> N { #body }
            Vector::fused(inputs, of_row, of_row)
        }
    }
}

/// In parentheses if it binds less tightly than `least`.
fn expression<'a>(
    operation: &Operation,
    least: u8,
    inputs: &mut impl Iterator<Item = &'a Ident>,
) -> TokenStream {
    let (operator, precedence, operands) = match operation {
        Operation::Input => {
            let input = inputs.next();
            return quote!(#input);
        }
        Operation::Add(operands) => (quote!(+), 0, operands),
        Operation::Subtract(operands) => (quote!(-), 0, operands),
        Operation::Multiply(operands) => (quote!(*), 1, operands),
    };
    let [a, b] =
        [0, 1].map(|side| expression(&operands[usize::from(side)], precedence + side, inputs));
    if precedence < least { quote!((#a #operator #b)) } else { quote!(#a #operator #b) }
}
