//! Tokens to items, by recursive descent. [`super::formula`] reads the formulas.

use std::collections::HashSet;

use super::lexer::{Token, tokens};
use super::{Comparison, Item, ItemKind, Name};
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::limits;

/// The items of a rules text, or its first mistake.
pub fn parse(text: &str) -> Checked<Vec<Item>> {
    if text.len() > limits::TEXT_BYTES {
        return Err(limits::too_long());
    }
    let mut parser =
        Parser { text, tokens: tokens(text)?, at: 0, depth: 0, nullary: HashSet::new() };
    let mut items = Vec::new();
    while parser.peek(0) != &Token::End {
        items.push(parser.item()?);
        if !parser.take(&Token::Mark(';')) && parser.peek(0) != &Token::End {
            return Err(parser.after_formula("`;`"));
        }
    }
    Ok(items)
}

pub(super) struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token, Span)>,
    at: usize,
    pub depth: usize,
    /// The definitions without parameters so far, which need no parentheses.
    pub nullary: HashSet<String>,
}

impl Parser<'_> {
    pub fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)].0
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
                    Token::Word(_) | Token::Number(_) | Token::Quoted(_) | Token::Mark('.' | '_') => {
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

    /// `def`, `check` and `query` are keywords only before a name, so relations may be called so.
    fn keyword(&self) -> Option<ItemKind> {
        let (Token::Word(word), next) = (self.peek(0), self.peek(1)) else { return None };
        let kind = match word.as_str() {
            "def" => ItemKind::Definition,
            "check" => ItemKind::Check,
            "query" => ItemKind::Query,
            _ => return None,
        };
        (!matches!(next, Token::Mark('(') | Token::Compare(_))).then_some(kind)
    }

    fn item(&mut self) -> Checked<Item> {
        let Some(kind) = self.keyword() else {
            let body = self.formula()?;
            let name = Name { text: "main".into(), span: body.span };
            return Ok(Item { kind: ItemKind::Bare, name, parameters: Vec::new(), body });
        };
        let (separator, shown, example) = match kind {
            ItemKind::Definition => {
                (Token::Define, "`:=`", "def link(x,y) := Road(x,y) | Road(y,x);")
            }
            ItemKind::Query => (Token::Mark(':'), "`:`", "query looped(x): E(x,x);"),
            _ => (Token::Mark(':'), "`:`", "check no_loop: forall x. !E(x,x);"),
        };
        let example = format!("as in `{example}`");
        self.advance();
        let name = self.name(false).ok_or_else(|| self.expected("a name").help(&example))?;
        let open = self.take(&Token::Mark('('));
        let parameters = if open { self.list(')', Self::variable)? } else { Vec::new() };
        if !self.take(&separator) {
            return Err(self.expected(shown).help(example));
        }
        if kind == ItemKind::Definition && parameters.is_empty() {
            self.nullary.insert(name.text.clone());
        }
        Ok(Item { kind, name, parameters, body: self.formula()? })
    }
}
