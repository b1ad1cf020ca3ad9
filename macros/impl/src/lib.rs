//! The procedural macro behind `fo-check` and `fo-check-core`. Depend on one of those instead.

use proc_macro::{Span, TokenStream, TokenTree};

/// Called by all the macros.
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    let caller = last_span(input.clone()).and_then(|span| span.local_file());
    fo_check_passes::expand(input.into(), caller.as_deref()).into()
}

/// The place of the user's literal. `macro_rules!` wraps it in a group that has the macro's place.
fn last_span(tokens: TokenStream) -> Option<Span> {
    match tokens.into_iter().last()? {
        TokenTree::Group(group) => last_span(group.stream()),
        token => Some(token.span()),
    }
}
