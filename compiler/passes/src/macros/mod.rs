//! What the macros expand to.

mod arguments;
mod given;
mod types;

use std::path::{Path, PathBuf};

use fo_check_text::printable_path;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::check::Expect;
use crate::emit::is_identifier;
use crate::error::Error;
use crate::imports::Loader;
use crate::plan::Form;
use crate::planned::Planned;
use crate::rewrites::Switches;
use crate::source::Source;

/// `(runtime) core|full check|query|rules|assert|find (plan?) (module or arguments?) "text"`
struct Call {
    runtime: TokenStream,
    core_only: bool,
    kind: Ident,
    form: Form,
    module: Option<Ident>,
    arguments: TokenStream,
    text: String,
    /// The place of the text.
    span: Span,
}

/// A compile error, and its place.
type Refusal = (Span, String);

impl Call {
    fn parse(input: TokenStream) -> Result<Self, Refusal> {
        use TokenTree::{Group, Ident};
        let tokens = Vec::from_iter(input.into_iter().map(unwrapped));
        let [Group(runtime), Ident(layer), Ident(kind), Group(plan), Group(module), text] =
            &tokens[..]
        else {
            return Err((Span::call_site(), "expected a string literal".into()));
        };
        let name =
            |group: &proc_macro2::Group| match group.stream().into_iter().next().map(unwrapped) {
                Some(Ident(name)) => Some(name),
                _ => None,
            };
        let form = match name(plan) {
            None => Form::Ranges,
            Some(plan) if plan == "textbook" => Form::Textbook,
            Some(plan) => {
                let message =
                    "only `plan = textbook` is chosen here; choose other plans with `Options`";
                return Err((plan.span(), message.into()));
            }
        };
        let span = text.span();
        let text = string(&text.to_string()).ok_or((span, "expected string literal".into()))?;
        let (runtime, core_only) = (runtime.stream(), layer == "core");
        let (module, arguments) = (name(module), module.stream());
        Ok(Self { runtime, core_only, kind: kind.clone(), form, module, arguments, text, span })
    }

    fn switches(&self) -> Switches {
        let mut switches = Switches::default();
        switches.core_only = self.core_only;
        switches
    }

    /// The text, whose imports start beside Cargo.toml.
    fn source(&self) -> Result<Source, Error> {
        let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        Source::written(self.text.clone(), root.as_ref())
    }

    fn plan(&self, source: Source, expect: Expect) -> Result<Planned, Error> {
        Planned::with(source, expect, self.form, self.switches())
    }
}

/// The token without the unseen groups that `macro_rules!` puts around it.
fn unwrapped(token: TokenTree) -> TokenTree {
    let TokenTree::Group(group) = &token else { return token };
    let last = group.stream().into_iter().last().filter(|_| group.delimiter() == Delimiter::None);
    last.map_or(token, unwrapped)
}

/// The value of a string literal, which rustc has found to be well formed. A parser of all Rust would double the
/// time that the macros take to build.
fn string(literal: &str) -> Option<String> {
    let (start, end) = (literal.find('"')?, literal.rfind('"')?);
    let (prefix, mut rest) = (&literal[..start], literal.get(start + 1..end)?);
    if !prefix.is_empty() {
        return prefix.starts_with('r').then(|| rest.into());
    }
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        text += plain;
        let code =
            |digits: &str| char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?);
        let (letter, after) = escape.split_at_checked(1)?;
        let (meant, after) = match letter {
            "\n" | "\r" => (None, after.trim_start_matches([' ', '\t', '\n', '\r'])),
            "x" => (code(after.get(..2)?), &after[2..]),
            "u" => after.get(1..)?.split_once('}').map(|(digits, after)| (code(digits), after))?,
            "n" => (Some('\n'), after),
            "r" => (Some('\r'), after),
            "t" => (Some('\t'), after),
            "0" => (Some('\0'), after),
            _ => (letter.chars().next(), after),
        };
        text.extend(meant);
        rest = after;
    }
    Some(text + rest)
}

/// The expansion of one call, made in the file `caller`.
pub fn expand(input: TokenStream, caller: Option<&Path>) -> TokenStream {
    let expanded = Call::parse(input).and_then(|call| {
        let expanded = match &*call.kind.to_string() {
            "assert" | "find" => return given::expand(&call),
            "rules" => module(&call, caller),
            _ => expression(&call),
        };
        expanded.map_err(|error| (call.span, error.to_string()))
    });
    expanded.unwrap_or_else(
        |(span, message)| quote_spanned!(span=> ::core::compile_error! { #message }),
    )
}

fn expression(call: &Call) -> Result<TokenStream, Error> {
    let expect = if call.kind == "check" { Expect::Check } else { Expect::Query };
    let planned = call.plan(call.source()?, expect)?;
    let (warnings, rule) =
        (warnings(&planned.warnings, call.span), planned.expression(&call.runtime));
    let watched = watched(&planned.source);
    Ok(quote!({ #watched #warnings #rule }))
}

fn module(call: &Call, caller: Option<&Path>) -> Result<TokenStream, Error> {
    let given = PathBuf::from(&call.text);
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
    let named = (is_identifier(&stem) || stem == "gen").then(|| Ident::new(&stem, call.span));
    let name = call.module.clone().or(named).ok_or_else(|| {
        Error(format!("`{stem}` cannot name a module; add `as NAME` after the path"))
    })?;
    let planned = call.plan(Loader::default().file(&path, &given)?.finish(), Expect::Anything)?;
    let (warnings, items) = (warnings(&planned.warnings, call.span), planned.items(&call.runtime)?);
    let (watched, comment) =
        (watched(&planned.source), format!(" The rules of `{}`.", printable_path(&given)));
    Ok(quote! {
        #[doc = #comment]
        #[allow(non_snake_case, reason = "the module is named after its file")]
        #[allow(unreachable_pub, reason = "a crate may keep its rules private")]
        pub mod #name {
            #watched
            #warnings
            #items
        }
    })
}

/// Cargo builds again if a file changes that a crate includes.
fn watched(source: &Source) -> TokenStream {
    let paths = source.paths.iter().map(|path| std::path::absolute(path).unwrap_or(path.clone()));
    let paths = paths.map(|path| path.to_string_lossy().into_owned());
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
}

/// Stable Rust gives macros no way to warn, but using a deprecated item does. A warning about time is printed
/// instead, as the rule is right, and must build in a crate that denies warnings.
fn warnings(all: &[String], span: Span) -> TokenStream {
    let warn = |warning: &String| {
        let used = quote_spanned!(span=> Rule);
        quote!(const _: () = { #[deprecated(note = #warning)] struct Rule; let _ = #used; };)
    };
    let (slow, slips): (Vec<_>, Vec<_>) =
        all.iter().partition(|it| fo_check_plan::advice::is_in(it));
    slow.iter().for_each(|warning| eprintln!("warning: {warning}"));
    slips.into_iter().map(warn).collect()
}

#[cfg(test)]
mod tests {
    use super::string;

    #[test]
    fn a_literal_has_the_value_that_rustc_gives_it() {
        macro_rules! same {
            ($($literal:literal)*) => { $(assert_eq!(string(stringify!($literal)).unwrap(), $literal);)* };
        }
        same!("" "é \"a\" \\n \' \n\r\t\0 \x41 \u{1F_600}" "a \
              b" r"\d" r##"a "# \n"##);
        assert_eq!([r#"b"a""#, r#"c"a""#, "'\"'", "7"].map(string), [None, None, None, None]);
    }
}
