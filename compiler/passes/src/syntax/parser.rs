//! Tokens to items, by recursive descent. [`super::formula`] reads the formulas.

use std::collections::HashSet;

use super::lexer::{Token, tokens};
use super::{Comparison, Item, ItemKind, Name, Term, Text};
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::limits;

/// The items of a rules text, or its first mistake.
pub fn parse(text: &str) -> Checked<Text> {
    parse_from(text, 0)
}

/// The same for the end of a text.
pub fn parse_from(text: &str, from: usize) -> Checked<Text> {
    if text.len() - from > limits::TEXT_BYTES {
        return Err(limits::too_long());
    }
    let tokens = tokens(text, from)?;
    let mut parser = Parser { text, closers: closers(&tokens), tokens, ..Parser::default() };
    let used = parser.tokens.iter().filter_map(|(token, span)| match token {
        Token::Parameter(text) => Some((Name { text: text.clone(), span: *span }, None)),
        _ => None,
    });
    let mut parsed = Text { parameters: used.collect(), ..Text::default() };
    while parser.peek(0) != &Token::End {
        if parser.is_keyword("optional") {
            parser.optional(&mut parsed.optional)?;
        } else if parser.is_keyword("option") {
            parser.flags(&mut parsed.flags)?;
        } else if parser.is_keyword("param") {
            parser.parameters(&mut parsed.parameters)?;
        } else {
            parsed.items.push(parser.with_or_without_rows(Parser::item)?);
        }
        if !parser.take(&Token::Mark(';')) && parser.peek(0) != &Token::End {
            return Err(parser.after_formula("`;`"));
        }
    }
    Ok(parsed)
}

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
    text: &'a str,
    tokens: Vec<(Token, Span)>,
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
}

impl Parser<'_> {
    pub fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)].0
    }

    /// The token after the parentheses that open so many tokens ahead.
    pub fn after_parentheses(&self, ahead: usize) -> &Token {
        self.peek(self.closers[self.at + ahead] + 1 - self.at)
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

    /// Takes the next token as a column's name.
    pub fn column(&mut self) -> Name {
        let span = self.here();
        self.name(true).unwrap_or_else(|| {
            self.advance();
            Name { text: self.spelling(span).into(), span }
        })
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

    /// Whether this word comes next, and then a name.
    fn is_keyword(&self, keyword: &str) -> bool {
        matches!((self.peek(0), self.peek(1)), (Token::Word(word), Token::Word(_) | Token::Quoted(_) | Token::Parameter(_)) if word == keyword)
    }

    fn optional(&mut self, found: &mut Vec<(Name, Option<Name>)>) -> Checked<()> {
        let help = "as in `optional calendar, stops.parent_station;`";
        self.advance();
        loop {
            let table = self.name(true).ok_or_else(|| self.expected("a table").help(help))?;
            let has_column = self.peek(0) == &Token::Mark('.')
                && self.is_column(1)
                && self.take(&Token::Mark('.'));
            found.push((table, has_column.then(|| self.column())));
            match self.peek(0) {
                Token::Mark(',') => self.advance(),
                Token::Mark(';') | Token::End => return Ok(()),
                _ => return Err(self.expected("`,` or `;`").help(help)),
            }
        }
    }

    fn flags(&mut self, found: &mut Vec<(Name, Option<Name>)>) -> Checked<()> {
        let help = r#"as in `option exact, null = "NA";`"#;
        self.advance();
        loop {
            let name = self.name(false).ok_or_else(|| self.expected("an option").help(help))?;
            let mut value = None;
            if self.take(&Token::Compare(Comparison::Equal)) {
                let text = match self.peek(0) {
                    Token::Quoted(text) | Token::Number(text) => text.clone(),
                    Token::Truth(holds) => holds.to_string(),
                    _ => {
                        return Err(self
                            .expected("a text in quotes, a number, `true` or `false`")
                            .help(help));
                    }
                };
                value = Some(Name { text, span: self.here() });
                self.advance();
            }
            found.push((name, value));
            match self.peek(0) {
                Token::Mark(',') => self.advance(),
                Token::Mark(';') | Token::End => return Ok(()),
                _ => return Err(self.expected("`,` or `;`").help(help)),
            }
        }
    }

    fn parameters(&mut self, found: &mut Vec<(Name, Option<Term>)>) -> Checked<()> {
        let help = r#"as in `param most = 500, land = "NO";`"#;
        self.advance();
        loop {
            let name = self.name(false).ok_or_else(|| self.expected("a name").help(help))?;
            let has_default = self.take(&Token::Compare(Comparison::Equal));
            let default = has_default.then(|| self.term()).transpose()?;
            found.push((name, default));
            match self.peek(0) {
                Token::Mark(',') => self.advance(),
                Token::Mark(';') | Token::End => return Ok(()),
                _ => return Err(self.expected("`,` or `;`").help(help)),
            }
        }
    }

    /// `def`, `check`, `query` and `deny` are keywords only before a name, so relations may be called so.
    fn keyword(&self) -> Option<ItemKind> {
        let (Token::Word(word), next) = (self.peek(0), self.peek(1)) else { return None };
        let kind = match word.as_str() {
            "def" => ItemKind::Definition,
            "check" => ItemKind::Check,
            "query" => ItemKind::Query,
            "deny" if self.is_keyword("deny") => ItemKind::Denial,
            _ => return None,
        };
        (!matches!(
            next,
            Token::Mark('(' | '+' | '-' | '*' | '/' | '%')
                | Token::Compare(_)
                | Token::Predicate(_)
        ))
        .then_some(kind)
    }

    fn item(&mut self) -> Checked<Item> {
        let Some(kind) = self.keyword() else {
            let body = self.formula()?;
            let name = Name { text: "main".into(), span: body.span };
            return Ok(Item { kind: ItemKind::Bare, name, parameters: Vec::new(), body });
        };
        let (separator, shown, example) = match kind {
            ItemKind::Definition => {
                (Token::Define, "`:=`", "def joined(x,y) := Road(x,y) | Road(y,x);")
            }
            ItemKind::Query => (Token::Mark(':'), "`:`", "query looped(x): E(x,x);"),
            ItemKind::Denial => (Token::Mark(':'), "`:`", "deny free(l in lines): l.price <= 0;"),
            _ => (Token::Mark(':'), "`:`", "check no_loop: forall x. !E(x,x);"),
        };
        let example = format!("as in `{example}`");
        self.advance();
        let name = self.name(false).ok_or_else(|| self.expected("a name").help(&example))?;
        let open = self.take(&Token::Mark('('));
        let parameters = if open { self.list(')', Self::group)?.concat() } else { Vec::new() };
        if !self.take(&separator) {
            return Err(self.expected(shown).help(example));
        }
        if kind == ItemKind::Definition && parameters.is_empty() {
            self.nullary.insert(name.text.clone());
        }
        Ok(Item { kind, name, parameters, body: self.formula()? })
    }
}
