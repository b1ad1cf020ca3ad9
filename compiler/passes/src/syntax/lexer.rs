//! Text to tokens. All spellings of an operator become one token; comments and spaces go.

use fo_check_plan::predicates::{self, Predicate};
use fo_check_text::composed;

use super::Comparison;
use crate::diagnostic::{Checked, Diagnostic, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Word(String),
    Quoted(String),
    /// A text in single quotes, as SQL writes it. It is a mistake wherever it stands.
    Single(String),
    /// The name after a `$`.
    Parameter(String),
    Number(String),
    /// Digits with a point among them.
    Decimal(String),
    Truth(bool),
    Exists,
    Forall,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Compare(Comparison),
    /// One of the [predicates](fo_check_plan::predicates).
    Predicate(&'static str),
    Define,
    /// One of `( ) [ ] { } , . : ; _ + - * / %`
    Mark(char),
    End,
}

/// Longer spellings come before their prefixes.
const OPERATORS: &[(&str, Token)] = &[
    ("<->", Token::Iff),
    ("<=>", Token::Iff),
    ("↔", Token::Iff),
    ("->", Token::Implies),
    ("=>", Token::Implies),
    ("→", Token::Implies),
    (":=", Token::Define),
    ("<=", Token::Compare(Comparison::AtMost)),
    ("≤", Token::Compare(Comparison::AtMost)),
    (">=", Token::Compare(Comparison::AtLeast)),
    ("≥", Token::Compare(Comparison::AtLeast)),
    ("!=", Token::Compare(Comparison::Unequal)),
    ("≠", Token::Compare(Comparison::Unequal)),
    ("=\u{338}", Token::Compare(Comparison::Unequal)),
    ("==", Token::Compare(Comparison::Equal)),
    ("=", Token::Compare(Comparison::Equal)),
    ("<", Token::Compare(Comparison::Less)),
    (">", Token::Compare(Comparison::Greater)),
    ("&&", Token::And),
    ("&", Token::And),
    ("∧", Token::And),
    ("||", Token::Or),
    ("|", Token::Or),
    ("∨", Token::Or),
    ("!", Token::Not),
    ("~", Token::Not),
    ("¬", Token::Not),
    ("∃", Token::Exists),
    ("∀", Token::Forall),
];

/// The tokens, ending with [`Token::End`] just after the last of them.
pub(super) fn tokens(text: &str, from: usize) -> Checked<Vec<(Token, Span)>> {
    let (mut tokens, mut start, mut last) = (Vec::new(), from, from);
    loop {
        let rest = text[start..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        start = text.len() - rest.len();
        if rest.is_empty() {
            tokens.push((Token::End, Span { start: last, end: last }));
            return Ok(tokens);
        }
        if rest.starts_with('#') || rest.starts_with("//") {
            start += rest.find(['\n', '\r']).unwrap_or(rest.len());
            continue;
        }
        let shifted = |span: Span| Span { start: start + span.start, end: start + span.end };
        let (token, len) = token(rest).map_err(|e| Diagnostic { span: shifted(e.span), ..e })?;
        tokens.push((token, Span { start, end: start + len }));
        start += len;
        last = start;
    }
}

/// The length of the token that starts the text, or 0 if none does.
pub fn token_length(text: &str) -> usize {
    token(text).map_or(0, |(_, len)| len)
}

/// Whether the name can be written without quotes.
pub fn is_word(name: &str) -> bool {
    matches!(token(name), Ok((Token::Word(_), len)) if len == name.len())
}

fn token(text: &str) -> Checked<(Token, usize)> {
    if let Some(&Predicate { spelling, .. }) =
        predicates::ALL.iter().find(|known| text.starts_with(known.spelling))
    {
        return Ok((Token::Predicate(spelling), spelling.len()));
    }
    if let Some((spelling, token)) = OPERATORS.iter().find(|(s, _)| text.starts_with(s)) {
        return Ok((token.clone(), spelling.len()));
    }
    let first = text.chars().next().unwrap_or_default();
    let continues = |c: char| unicode_ident::is_xid_continue(c) || c == '\'';
    let end =
        |from: usize| text[from..].find(|c| !continues(c)).map_or(text.len(), |len| from + len);
    let has_fraction = |len: usize| text[len..].strip_prefix('.').is_some_and(starts_with_digit);
    let len =
        if starts_with_digit(text) && has_fraction(end(0)) { end(end(0) + 1) } else { end(0) };
    let word = &text[..len];
    let token = match word {
        "true" | "false" => Token::Truth(word == "true"),
        "exists" => Token::Exists,
        "forall" => Token::Forall,
        "not" => Token::Not,
        "and" => Token::And,
        "or" => Token::Or,
        "_" => Token::Mark('_'),
        _ if first == '_' || unicode_ident::is_xid_start(first) => {
            Token::Word(composed(word).into())
        }
        _ if starts_with_digit(word) => {
            if !word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
                let message = format!("`{word}` is neither a number nor a name");
                let help = format!("an element of that name is written \"{word}\"");
                return Err(Diagnostic::new(Span { start: 0, end: len }, message).help(help));
            }
            if word.contains('.') {
                Token::Decimal(word.into())
            } else {
                Token::Number(word.into())
            }
        }
        _ if first == '"' => return quoted(text),
        _ if first == '\'' => return single(text),
        _ if first == '$' => return parameter(text),
        _ if "()[]{},.:;+-*/%".contains(first) => return Ok((Token::Mark(first), 1)),
        _ => return Err(stray(first)),
    };
    Ok((token, len))
}

fn parameter(text: &str) -> Checked<(Token, usize)> {
    match (!text[1..].starts_with('$')).then(|| token(&text[1..])) {
        Some(Ok((Token::Word(name), len))) => Ok((Token::Parameter(name), 1 + len)),
        _ => {
            Err(Diagnostic::new(Span { start: 0, end: 1 }, "expected a parameter's name after `$`")
                .help("as in `o.total <= $most`"))
        }
    }
}

fn single(text: &str) -> Checked<(Token, usize)> {
    let inside = text[1..].split_once('\'').map(|it| it.0).filter(|it| !it.contains('\n'));
    inside.map(|it| (Token::Single(it.into()), it.len() + 2)).ok_or_else(|| stray('\''))
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

fn stray(c: char) -> Diagnostic {
    let help = match c {
        '\'' | '`' | '“' | '”' | '„' | '‘' | '’' => {
            "a text or a name goes in straight double quotes, as in \"Oslo\""
        }
        _ => "the connectives are `!`, `&`, `|`, `->` and `<->`",
    };
    let span = Span { start: 0, end: c.len_utf8() };
    Diagnostic::new(span, format!("`{c}` is not part of the language")).help(help)
}

fn quoted(text: &str) -> Checked<(Token, usize)> {
    let (mut name, mut at) = (String::new(), 1);
    while let Some(c) = text[at..].chars().next() {
        let (c, len) = match c {
            '"' => return Ok((Token::Quoted(composed(&name).into()), at + 1)),
            '\\' => escape(&text[at + 1..]).ok_or_else(|| {
                Diagnostic::new(Span { start: at, end: at + 1 }, "unknown escape")
                    .help(r#"the escapes are \", \\, \n, \r, \t and \u{...}; in a pattern, write \\d for \d"#)
            })?,
            _ => (c, c.len_utf8()),
        };
        name.push(c);
        at += len;
    }
    let span = Span { start: 0, end: 1 };
    Err(Diagnostic::new(span, "this quote is never closed").help("end the name with `\"`"))
}

/// The character that follows a backslash, and the length of the whole escape.
fn escape(text: &str) -> Option<(char, usize)> {
    let simple = match text.chars().next()? {
        c @ ('"' | '\\') => c,
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            return Some((
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?,
                digits.len() + 4,
            ));
        }
    };
    Some((simple, 2))
}
