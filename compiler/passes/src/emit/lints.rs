//! The lints that generated code is excused from, each with its reason.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// A crate may use only some of its rules, and in a private module.
pub(super) fn of_constant(name: &Ident) -> TokenStream {
    let lower = name.to_string().contains(char::is_lowercase);
    let lower =
        lower.then(|| quote!(#[allow(non_upper_case_globals, reason = "a letter has no capital")]));
    quote! {
        #[allow(dead_code, unreachable_pub, reason = "may be private")]
        #lower
    }
}

/// Clippy's opt-in lints are among these, as a crate cannot mend a file that it does not write.
pub(super) fn of_module() -> TokenStream {
    quote! {
        #[allow(
            dead_code, unused_variables, clippy::needless_pass_by_ref_mut, clippy::unused_self,
            reason = "every loop has the same parameters, and a rewrite can leave one without use"
        )]
        #[allow(
            clippy::nonminimal_bool, clippy::overly_complex_bool_expr, clippy::match_same_arms,
            clippy::suspicious_operation_groupings, clippy::too_many_arguments,
            clippy::too_many_lines, clippy::cognitive_complexity,
            reason = "the code has the shape and the size of the rules"
        )]
        #[allow(
            non_snake_case, clippy::disallowed_names, clippy::many_single_char_names,
            clippy::min_ident_chars, clippy::similar_names, clippy::struct_field_names,
            clippy::non_ascii_literal, clippy::literal_string_with_formatting_args,
            clippy::unreadable_literal, clippy::decimal_literal_representation,
            reason = "names and numbers are those of the rules"
        )]
        #[allow(trivial_casts, clippy::as_conversions, reason = "the table holds functions by their signatures")]
        #[allow(clippy::inline_always, reason = "a test is inlined into each loop that it ends")]
        #[allow(clippy::arithmetic_side_effects, reason = "elements and counts stay below 2^32 - 1")]
        #[allow(clippy::wildcard_imports, reason = "the module imports nothing else")]
        #[allow(
            clippy::arbitrary_source_item_ordering, clippy::implicit_return,
            clippy::let_underscore_untyped, clippy::missing_docs_in_private_items,
            clippy::pub_with_shorthand, clippy::shadow_reuse, clippy::shadow_unrelated,
            clippy::single_call_fn, clippy::single_char_lifetime_names,
            reason = "a crate's house style is for the code that it writes"
        )]
    }
}
