//! Tokens to items, by recursive descent. [`super::formula`] reads the formulas.

use std::collections::HashSet;

use fo_check_plan::{About, Allowance};

use super::lexer::Token;
use super::parser::Parser;
use super::{Binder, Comparison, Item, ItemKind, Name, Term, Text};
use crate::diagnostic::{Checked, Diagnostic};
use crate::source::Source;

/// The items of a rules text that imports nothing, or its first mistake.
pub fn parse(text: &str) -> Checked<Text> {
    parse_file(&Source::new(None, text.into()), 0)
}

/// The same for one file of a source. The items of a file stand where it is first imported.
pub fn parse_file(source: &Source, file: usize) -> Checked<Text> {
    let mut parsed = Text::default();
    add(source, file, &mut parsed, &mut HashSet::new(), HashSet::new()).map(|_| parsed)
}

/// The paths that a text imports.
pub fn imports(text: &str) -> Vec<Name> {
    let Some(Ok(mut parser)) = text.contains("import").then(|| Parser::new(text, 0)) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    while parser.peek(0) != &Token::End {
        found.extend(parser.import());
        while !parser.take(&Token::Mark(';')) && parser.peek(0) != &Token::End {
            parser.advance();
        }
    }
    found
}

/// Takes the definitions without parameters so far, and gives them with those of the file.
fn add(
    source: &Source,
    file: usize,
    parsed: &mut Text,
    seen: &mut HashSet<usize>,
    nullary: HashSet<String>,
) -> Checked<HashSet<String>> {
    let (file, range) = source.file(file);
    let (mut parser, mut imports) =
        (Parser::new(&source.text[..range.end], range.start)?, file.imports.iter());
    parser.nullary = nullary;
    parsed.parameters.extend(parser.tokens.iter().filter_map(|(token, span)| match token {
        Token::Parameter(text) => Some((Name { text: text.clone(), span: *span }, None)),
        _ => None,
    }));
    while parser.peek(0) != &Token::End {
        let start = parser.at;
        if let Some(path) = parser.import() {
            let unread = || Diagnostic::new(path.span, "no file can be imported here");
            let imported = *imports.next().ok_or_else(unread)?;
            if seen.insert(imported) {
                parser.nullary = add(source, imported, parsed, seen, parser.nullary)?;
            }
            parser.end()?;
            continue;
        }
        let read = parser.statement(parsed, range.start).and_then(|()| parser.end());
        read.map_err(|mistake| parser.for_sql_users(mistake, start))?;
    }
    Ok(parser.nullary)
}

impl Parser<'_> {
    fn import(&mut self) -> Option<Name> {
        (self.is_word(0, "import") && matches!(self.peek(1), Token::Quoted(_))).then(|| {
            self.advance();
            self.name(true)
        })?
    }

    fn end(&mut self) -> Checked<()> {
        let is_over = self.take(&Token::Mark(';')) || self.peek(0) == &Token::End;
        if is_over { Ok(()) } else { Err(self.after_formula("`;`")) }
    }

    /// The file starts at `from`.
    fn statement(&mut self, parsed: &mut Text, from: usize) -> Checked<()> {
        if self.is_keyword("optional") {
            return self.optional(&mut parsed.optional);
        } else if self.is_keyword("option") {
            return self.flags(&mut parsed.flags);
        } else if self.is_keyword("param") {
            return self.parameters(&mut parsed.parameters);
        } else if self.is_word(0, "import")
            && matches!(self.peek(1), Token::Word(_) | Token::Single(_))
        {
            self.advance();
            return Err(self.expected("a path in quotes").help(r#"as in `import "common.fo";`"#));
        }
        let doc = self.doc(from);
        let mut item =
            self.constraint().unwrap_or_else(|| self.with_or_without_rows(Self::item))?;
        item.about.doc = doc.or(item.about.doc);
        parsed.items.push(item);
        Ok(())
    }

    /// The `///` lines above the next token, up to an empty line.
    fn doc(&self, from: usize) -> Option<String> {
        let above =
            &self.text[if self.at == 0 { from } else { self.last().end }..self.here().start];
        let lines = above.split('\n').skip(usize::from(self.at > 0));
        let lines = Vec::from_iter(lines.map(|line| line.trim_start_matches('\u{feff}').trim()));
        let near = lines.split_last()?.1.rsplit(|line| line.is_empty()).next()?;
        let told =
            near.iter().filter_map(|it| it.strip_prefix("///").filter(|it| !it.starts_with('/')));
        let words = Vec::from_iter(told.flat_map(str::split_whitespace));
        (!words.is_empty()).then(|| words.join(" "))
    }

    /// What `allow` says of a denial with this head, if that comes next.
    pub(super) fn allowance(&mut self, head: &[Binder]) -> Checked<Option<Allowance>> {
        let (start, help) = (self.here(), "as in `allow 5` or `allow 0.5%`");
        if !self.take(&Token::Word("allow".into())) {
            return Ok(None);
        }
        let (Token::Number(digits) | Token::Decimal(digits)) = self.peek(0).clone() else {
            return Err(self.expected("a number").help(help));
        };
        self.advance();
        let is_share = self.take(&Token::Mark('%'));
        let wrong = |message: &str| Diagnostic::new(start.to(self.last()), message).help(help);
        if !is_share {
            let count =
                digits.parse().map_err(|_| wrong("a number of answers is whole, and below 2^32"));
            return count.map(|count| Some(Allowance::Answers(count)));
        }
        if head.iter().filter(|it| it.table.is_some()).count() != 1 {
            return Err(wrong(
                "a share needs just one variable over rows, whose table it is a share of",
            ));
        }
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let parts = Some(fraction.trim_end_matches('0')).filter(|it| it.len() <= 7);
        let parts = parts.and_then(|it| format!("{whole}{it:0<7}").parse().ok());
        let share = parts.filter(|&parts| parts <= Allowance::WHOLE).map(Allowance::Share);
        share.map(Some).ok_or_else(|| wrong("a share is at most 100%, with up to 7 decimals"))
    }

    /// Whether this word comes next, and then a name.
    pub(super) fn is_keyword(&self, keyword: &str) -> bool {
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

    /// `def`, `check`, `query`, `warn` and `deny` are keywords only before a name, so relations may be called so.
    pub(super) fn keyword(&self) -> Option<ItemKind> {
        let (Token::Word(word), next) = (self.peek(0), self.peek(1)) else { return None };
        let kind = match word.as_str() {
            "def" => ItemKind::Definition,
            "check" => ItemKind::Check,
            "query" => ItemKind::Query,
            "deny" if self.is_keyword("deny") => ItemKind::Denial,
            "warn" if self.is_keyword("warn") => ItemKind::Query,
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
            let (parameters, about) = Default::default();
            return Ok(Item { kind: ItemKind::Bare, name, parameters, body, about });
        };
        let (separator, shown, example) = match kind {
            ItemKind::Definition => {
                (Token::Define, "`:=`", "def joined(x,y) := Road(x,y) | Road(y,x);")
            }
            ItemKind::Query => (Token::Mark(':'), "`:`", "query looped(x): E(x,x);"),
            ItemKind::Denial => (Token::Mark(':'), "`:`", "deny free(l in lines): l.price <= 0;"),
            _ => (Token::Mark(':'), "`:`", "check no_loop: forall x. !E(x,x);"),
        };
        let (example, is_advice) = (format!("as in `{example}`"), self.is_word(0, "warn"));
        self.advance();
        let name = self.name(false).ok_or_else(|| self.expected("a name").help(&example))?;
        let open = self.take(&Token::Mark('('));
        let parameters = if open { self.list(')', Self::group)?.concat() } else { Vec::new() };
        if kind != ItemKind::Denial && self.is_word(0, "allow") {
            return Err(Diagnostic::new(self.here(), "only a denial can allow some answers")
                .help("as in `deny free(l in lines) allow 5: l.price <= 0;`"));
        }
        let about = About { doc: None, is_advice, allowance: self.allowance(&parameters)? };
        if !self.take(&separator) {
            return Err(self.expected(shown).help(example));
        }
        if kind == ItemKind::Definition && parameters.is_empty() {
            self.nullary.insert(name.text.clone());
        }
        Ok(Item { kind, name, parameters, body: self.formula()?, about })
    }
}
