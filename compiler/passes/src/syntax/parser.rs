//! A place among some tokens, and the steps that all parts of the grammar share.

use std::collections::HashSet;

use super::lexer::{Token, tokens};
use super::{Comparison, Name};
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::limits;

/// For each opening parenthesis the place of the one that closes it, or else of the end.
fn closers(tokens: &[(Token, Span)]) -> Vec<usize> {
    let (mut closers, mut open) = (vec![tokens.len(); tokens.len()], Vec::new());
    for (at, (token, _)) in tokens.iter().enumerate() {
        match token {
            Token::Mark('(') => open.push(at),
            Token::Mark(')') => open.pop().into_iter().for_each(|opener| closers[opener] = at),
            _ => {}
        }
    }
    closers
}

#[derive(Default)]
pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub tokens: Vec<(Token, Span)>,
    closers: Vec<usize>,
    pub at: usize,
    pub depth: usize,
    /// The definitions without parameters so far, which need no parentheses.
    pub nullary: HashSet<String>,
    /// Whether `in` names a table in this item, and what the item has used so far.
    pub rows: bool,
    pub reads_cell: bool,
    pub variables: HashSet<String>,
    pub tables: Vec<String>,
    /// The variables over the items of lists.
    pub items: Vec<String>,
}

impl<'a> Parser<'a> {
    /// For the end of a text.
    pub fn new(text: &'a str, from: usize) -> Checked<Self> {
        if text.len() - from > limits::TEXT_BYTES {
            return Err(Diagnostic { span: Span { start: from, end: from }, ..limits::too_long() });
        }
        let tokens = tokens(text, from)?;
        Ok(Self { text, closers: closers(&tokens), tokens, ..Self::default() })
    }

    pub fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)].0
    }

    /// Whether this word comes so many tokens ahead.
    pub fn is_word(&self, ahead: usize, word: &str) -> bool {
        matches!(self.peek(ahead), Token::Word(own) if own == word)
    }

    /// How far ahead the token is that follows the parentheses which open so many tokens ahead.
    pub fn past_parentheses(&self, ahead: usize) -> usize {
        self.closers[self.at + ahead] + 1 - self.at
    }

    /// The place of the next token.
    pub fn here(&self) -> Span {
        self.tokens[self.at].1
    }

    /// The place of the last token taken.
    pub fn last(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].1
    }

    pub fn advance(&mut self) {
        self.at = (self.at + 1).min(self.tokens.len() - 1);
    }

    pub fn take(&mut self, token: &Token) -> bool {
        let found = self.peek(0) == token;
        self.at += usize::from(found);
        found
    }

    pub fn spelling(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek(0) {
            Token::End => "the end of the text".into(),
            _ => format!("`{}`", self.spelling(self.here()).chars().take(40).collect::<String>()),
        };
        Diagnostic::new(self.here(), format!("expected {what}, found {found}"))
    }

    /// The mistake when a complete formula is not followed by `closer`.
    pub fn after_formula(&self, closer: &str) -> Diagnostic {
        let help = match self.peek(0) {
            _ if self.keyword().is_some() => "end the rule before this with `;`",
            Token::Mark(')') => "this parenthesis closes nothing",
            Token::Mark(',') => "write `&` for \"and\"",
            Token::Mark('.') => "a rule ends with `;`",
            Token::End | Token::Mark(';') => "a parenthesis is still open",
            Token::Compare(Comparison::Equal) => {
                "`=` compares elements; formulas are compared by `<->`"
            }
            Token::Compare(_) => "a comparison has two terms; write `a < b & b < c`",
            Token::Mark('%' | '/') => "a comment starts with `#` or `//`",
            Token::Mark('-') => "implication is `->`",
            _ => "join formulas with `&`, `|`, `->` or `<->`",
        };
        self.expected(&format!("{closer} or a connective")).help(help)
    }

    /// Takes the next token as a name, if it is a word, or with `quoted` also a quoted name.
    pub fn name(&mut self, quoted: bool) -> Option<Name> {
        let text = match self.peek(0) {
            Token::Word(text) => text.clone(),
            Token::Quoted(text) if quoted => text.clone(),
            _ => return None,
        };
        self.advance();
        Some(Name { text, span: self.last() })
    }

    /// Whether a column's name comes so many tokens ahead, after a dot. It may look like a keyword.
    pub fn is_column(&self, ahead: usize) -> bool {
        let span = self.tokens[(self.at + ahead).min(self.tokens.len() - 1)].1;
        matches!(self.peek(ahead), Token::Word(_) | Token::Quoted(_))
            || span.start == self.here().end
                && self.spelling(span).starts_with(|c: char| c.is_ascii_alphabetic())
    }

    /// The same for a column that is named by digits, as the positions of a Rust tuple are.
    pub fn is_position(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Token::Number(_) | Token::Decimal(_))
            && self.tokens[self.at + ahead].1.start == self.here().end
    }

    /// Whether a dot and a name come so many tokens ahead, with no space before either.
    pub fn is_member(&self, ahead: usize) -> bool {
        let Some([before, (dot, at), (token, name)]) =
            self.tokens.get(self.at + ahead - 1..).and_then(<[_]>::first_chunk)
        else {
            return false;
        };
        let is_name = matches!(token, Token::Quoted(_) | Token::Number(_))
            || self.spelling(*name).starts_with(|c: char| c.is_alphabetic() || c == '_');
        *dot == Token::Mark('.') && before.1.end == at.start && at.end == name.start && is_name
    }

    /// Takes the next token as a column's name, with those of any members after it.
    pub fn column(&mut self) -> Name {
        let (start, mut names) = (self.here(), Vec::new());
        while names.is_empty() || self.is_member(0) && self.take(&Token::Mark('.')) {
            let span = self.here();
            names.push(self.name(true).map(|it| it.text).unwrap_or_else(|| {
                self.advance();
                self.spelling(span).into()
            }));
        }
        Name { text: names.join("."), span: start.to(self.last()) }
    }

    pub fn variable(&mut self) -> Checked<Name> {
        self.name(false)
            .ok_or_else(|| self.expected("a variable").help("a variable is a word, such as `x`"))
    }

    /// Items between commas, up to the closing mark.
    pub fn list<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(&Token::Mark(close)) {
            if !items.is_empty() && !self.take(&Token::Mark(',')) {
                let help = match self.peek(0) {
                    Token::Word(_) | Token::Number(_) | Token::Decimal(_) | Token::Quoted(_) | Token::Mark('.' | '_') => {
                        "separate the arguments by commas, and put a name that is not one word in double quotes".into()
                    }
                    _ => format!("end the list with `{close}`"),
                };
                return Err(self.expected(&format!("`,` or `{close}`")).help(help));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}
