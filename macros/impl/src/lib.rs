//! The procedural macro behind `fo-check`. Depend on that crate instead.

use proc_macro::TokenStream;

/// Called by `fo_check!`, `fo_query!` and `fo_rules!`.
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    let caller = input.clone().into_iter().last().and_then(|token| token.span().local_file());
    fo_check_compiler::internal::expand(input.into(), caller.as_deref()).into()
}
