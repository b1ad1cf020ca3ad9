//! What `fo_check!`, `fo_query!` and `fo_rules!` expand to.

use std::path::{Path, PathBuf};

use fo_check_text::printable_path;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::LitStr;
use syn::parse::{Parse, ParseStream};

use crate::check::Expect;
use crate::error::Error;
use crate::plan::Form;
use crate::planned::Planned;
use crate::source::Source;

/// `(runtime) check|query|rules (plan?) (module?) "text"`
struct Call {
    runtime: TokenStream,
    kind: Ident,
    form: Form,
    module: Option<Ident>,
    text: LitStr,
}

impl Parse for Call {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (runtime, plan, module);
        syn::parenthesized!(runtime in input);
        let kind = input.parse()?;
        syn::parenthesized!(plan in input);
        syn::parenthesized!(module in input);
        let form = match plan.parse::<Option<Ident>>()? {
            None => Form::Ranges,
            Some(plan) if plan == "textbook" => Form::Textbook,
            Some(plan) => {
                let message =
                    "only `plan = textbook` is chosen here; choose other plans with `Options`";
                return Err(syn::Error::new(plan.span(), message));
            }
        };
        Ok(Self {
            runtime: runtime.parse()?,
            kind,
            form,
            module: module.parse()?,
            text: input.parse()?,
        })
    }
}

/// The expansion of one call, made in the file `caller`.
pub fn expand(input: TokenStream, caller: Option<&Path>) -> TokenStream {
    let expanded = syn::parse2(input).and_then(|call: Call| {
        let expanded = if call.kind == "rules" { module(&call, caller) } else { expression(&call) };
        expanded.map_err(|error| syn::Error::new(call.text.span(), error))
    });
    expanded.unwrap_or_else(syn::Error::into_compile_error)
}

fn expression(call: &Call) -> Result<TokenStream, Error> {
    let expect = if call.kind == "check" { Expect::Check } else { Expect::Query };
    let planned = Planned::new(Source::new(None, call.text.value()), expect, call.form)?;
    let (warnings, rule) =
        (warnings(&planned, call.text.span()), planned.expression(&call.runtime));
    Ok(quote!({ #warnings #rule }))
}

fn module(call: &Call, caller: Option<&Path>) -> Result<TokenStream, Error> {
    let given = PathBuf::from(call.text.value());
    let root = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let folders = root.as_deref().into_iter().chain(caller.and_then(Path::parent));
    let found = folders.map(|folder| folder.join(&given)).find(|path| path.exists());
    let Some(path) = found.and_then(|path| std::path::absolute(path).ok()) else {
        let given = printable_path(&given);
        return Err(Error(format!(
            "there is no file {given}, beside Cargo.toml or beside this file"
        )));
    };
    let stem =
        given.file_stem().unwrap_or_default().to_string_lossy().replace(['-', '.', ' '], "_");
    let named = syn::parse_str::<Ident>(&stem)
        .ok()
        .map(|name| Ident::new(&name.to_string(), call.text.span()));
    let name = call.module.clone().or(named).ok_or_else(|| {
        Error(format!("`{stem}` cannot name a module; add `as NAME` after the path"))
    })?;
    let planned = Planned::new(
        Source::read(&path)?.named(printable_path(&given)),
        Expect::Anything,
        call.form,
    )?;
    let (warnings, items) = (warnings(&planned, call.text.span()), planned.items(&call.runtime)?);
    let (path, comment) =
        (path.to_string_lossy(), format!(" The rules of `{}`.", printable_path(&given)));
    Ok(quote! {
        #[doc = #comment]
        #[allow(non_snake_case, reason = "the module is named after its file")]
        #[allow(unreachable_pub, reason = "a crate may keep its rules private")]
        pub mod #name {
            // Cargo watches the files that a crate includes.
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
            #warnings
            #items
        }
    })
}

/// Stable Rust gives macros no way to warn, but using a deprecated item does.
fn warnings(planned: &Planned, span: Span) -> TokenStream {
    let warn = |warning: &String| {
        let used = quote_spanned!(span=> Rule);
        quote!(const _: () = { #[deprecated(note = #warning)] struct Rule; let _ = #used; };)
    };
    planned.warnings.iter().map(warn).collect()
}
