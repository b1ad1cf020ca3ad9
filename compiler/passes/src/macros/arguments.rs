//! The named arguments of `fo_assert!` and `fo_find!`, as far as their tokens tell.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use super::{Refusal, unwrapped};
use crate::given::{Argument, Form};

pub(super) struct Written {
    pub name: String,
    pub value: TokenStream,
    /// Where errors about its type point.
    pub span: Span,
    /// The parameters, if it is a closure. `value` is then its body.
    pub parameters: Option<Vec<Parameter>>,
    is_path: bool,
}

pub(super) struct Parameter {
    /// A pattern, perhaps with a type.
    pub tokens: TokenStream,
    /// Whether it has a type, and that is no reference.
    pub is_by_value: bool,
}

/// Takes `name (value)` for each.
pub(super) fn parse(tokens: TokenStream) -> Result<Vec<Written>, Refusal> {
    let (tokens, mut all) = (Vec::from_iter(tokens), Vec::<Written>::new());
    for pair in tokens.chunks(2) {
        let (name, [_, TokenTree::Group(value)]) = (unwrapped(pair[0].clone()), pair) else {
            return Err((pair[0].span(), "expected `name = value`".into()));
        };
        let (span, name) = (name.span(), name.to_string().trim_start_matches("r#").to_string());
        if all.iter().any(|it| it.name == name) {
            return Err((span, format!("the argument `{name}` is given twice")));
        }
        let inner = opened(value.stream());
        let is_path = inner.iter().all(|it| matches!(it, TokenTree::Ident(_)) || is(it, ':'));
        let (parameters, value) = match closure(&inner) {
            Some((parameters, body)) => (Some(parameters), body),
            None => (None, value.stream()),
        };
        all.push(Written { name, value, span, parameters, is_path });
    }
    Ok(all)
}

impl Written {
    pub fn argument(&self) -> Argument {
        let form = match &self.parameters {
            Some(parameters) => Form::Closure(parameters.len()),
            None if self.is_path => Form::Path,
            None => Form::Other,
        };
        Argument { name: self.name.clone(), form }
    }
}

/// An expression's tokens, without the unseen groups around them all.
fn opened(tokens: TokenStream) -> Vec<TokenTree> {
    match &Vec::from_iter(tokens)[..] {
        [TokenTree::Group(only)] if only.delimiter() == Delimiter::None => opened(only.stream()),
        tokens => tokens.into(),
    }
}

fn is(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(it) if it.as_char() == mark)
}

/// The parameters and the body. `move` can go, as the closure does not outlast the call.
fn closure(tokens: &[TokenTree]) -> Option<(Vec<Parameter>, TokenStream)> {
    let is_move = matches!(tokens.first()?, TokenTree::Ident(word) if word == "move");
    let (first, rest) = tokens[usize::from(is_move)..].split_first()?;
    let end = rest.iter().position(|it| is(it, '|')).filter(|_| is(first, '|'))?;
    let body = match &rest[end + 1..] {
        [a, b, .., TokenTree::Group(block)] if is(a, '-') && is(b, '>') => block.stream(),
        [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => block.stream(),
        body => body.iter().cloned().collect(),
    };
    let mut depth = 0;
    let parameters = rest[..end].split(|token| {
        depth += i32::from(is(token, '<')) - i32::from(is(token, '>'));
        is(token, ',') && depth <= 0
    });
    let parameters = parameters.filter(|it| !it.is_empty()).map(|tokens| {
        // The colon before a type has no other beside it.
        let is_colon = |at: usize| tokens.get(at).is_some_and(|it| is(it, ':'));
        let colon =
            (1..tokens.len()).find(|&at| is_colon(at) && !is_colon(at - 1) && !is_colon(at + 1));
        let start =
            colon.and_then(|at| opened(tokens.get(at + 1)?.clone().into()).into_iter().next());
        let is_by_value = start.is_some_and(|it| !is(&it, '&') && it.to_string() != "_");
        Parameter { tokens: tokens.iter().cloned().collect(), is_by_value }
    });
    Some((parameters.collect(), body))
}
