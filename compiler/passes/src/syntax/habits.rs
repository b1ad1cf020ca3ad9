//! Knows what SQL writes, so that a mistake can show our spelling of the same.

use super::lexer::Token;
use super::parser::Parser;
use super::{Comparison, Function, Reducer, Term};
use crate::diagnostic::Diagnostic;

const SUBQUERY: &str = "a subquery is a quantifier, as in `exists c in clients. c.id = o.client`, and a whole \
                        query a rule, as in `deny free(o in orders): o.total <= 0;`";
const DURATION: &str =
    "a duration is a number of seconds, as in `now() - days(30)` or `a.end - a.start > hours(2)`";

/// Some functions of SQL, and what to write for them.
const FUNCTIONS: [(&str, &str); 14] = [
    ("length char_length character_length strlen", "write `len(a.name)`"),
    ("substring left right", "write `substr(a.code, 1, 2)`; the last character is at -1"),
    ("ifnull nvl isnull", "write `coalesce(a.discount, 0)`, or `a.discount is null`"),
    ("ceiling", "write `ceil(a.price)`"),
    ("ltrim rtrim btrim", "write `trim(a.name)`"),
    ("iif iff nullif greatest least", "write a choice, as in `if(a.x > a.y, a.x, a.y)`"),
    ("mod", "write `a.number % 2`"),
    (
        "cast try_cast convert",
        "a cell has the value that it spells; `is number` and `is date` tell its kind",
    ),
    (
        "extract date_part datepart dayofweek isodow",
        "write `year(a.day)`, `month(a.day)`, `day(a.day)` or `weekday(a.day)`",
    ),
    ("datediff date_diff dateadd date_add age", DURATION),
    ("getdate sysdate today current_date current_timestamp", "write `now()`"),
    ("to_date strptime to_timestamp", r#"write `date(a.day, "%Y%m%d")`"#),
    (
        "regexp_like regexp_matches regexp_contains starts_with contains",
        r#"write `a.code =~ "^A"`"#,
    ),
    (
        "string_split split_part unnest generate_series",
        r#"write `exists k in split(a.tags, ",")` or `exists i in range(1, 9)`"#,
    ),
];

/// Some keywords of SQL, and the same.
const KEYWORDS: [(&str, &str); 8] = [
    ("select from join having", SUBQUERY),
    (
        "where",
        "a condition follows a colon or a dot, as in `count{l in lines: l.price > 0}` or `exists l in lines. l.price > 0`",
    ),
    ("case when then else", r#"write a choice as `if(a.state = "paid", 0, a.total)`"#),
    ("interval", DURATION),
    ("and", "write `&`, or `and` in lower case"),
    ("or", "write `|`, or `or` in lower case"),
    ("not", "write `!`, or `not` in lower case"),
    ("exists", SUBQUERY),
];

fn find(advice: &[(&str, &'static str)], word: &str) -> Option<&'static str> {
    let has = |words: &str| words.split(' ').any(|it| it.eq_ignore_ascii_case(word));
    advice.iter().find(|it| has(it.0)).map(|it| it.1)
}

/// Whether the word follows a term, here or in SQL.
pub(super) fn is_operator(word: &str) -> bool {
    ["in", "is", "has", "between", "like", "ilike"].iter().any(|it| it.eq_ignore_ascii_case(word))
}

/// What to write for a function of SQL, or for one of ours in capitals.
pub(super) fn function_for(name: &str) -> Option<String> {
    let lower = name.to_lowercase();
    let reducer =
        Reducer::ALL.iter().map(|it| it.0).find(|it| lower.trim_end_matches("_samp") == *it);
    match (reducer, Function::named(&lower)) {
        (Some("count"), _) => {
            Some("an aggregate has braces, as in `count{l in lines: l.order = o.id}`".into())
        }
        (Some(reducer), _) => {
            Some(format!("an aggregate has braces, as in `{reducer}{{l.price for l in lines}}`"))
        }
        (_, Some(_)) => Some(format!("write `{lower}`, in lower case")),
        _ => find(&FUNCTIONS, name).map(String::from),
    }
}

/// A text as a rule writes it.
fn in_quotes(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The regular expression for a pattern of `LIKE`.
fn pattern(like: &str) -> String {
    let piece = |c: char| match c {
        '%' => ".*".into(),
        '_' => ".".into(),
        _ if r"\.+*?()|[]{}^$".contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    let [start, end] = [(like.starts_with('%'), "^"), (like.ends_with('%'), "$")]
        .map(|it| if it.0 { "" } else { it.1 });
    format!("{start}{}{end}", String::from_iter(like.trim_matches('%').chars().map(piece)))
}

impl Parser<'_> {
    fn is_sql(&self, ahead: usize, word: &str) -> bool {
        let (token, span) = &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)];
        !matches!(token, Token::End) && self.spelling(*span).eq_ignore_ascii_case(word)
    }

    /// The tokens up to the next connective, with texts in our quotes, and how far ahead that is.
    fn operand(&self, mut ahead: usize) -> (String, usize) {
        let (mut text, mut depth) = (String::new(), 0);
        loop {
            let token = self.peek(ahead);
            depth += i32::from(matches!(token, Token::Mark('(' | '{')))
                - i32::from(matches!(token, Token::Mark(')' | '}')));
            let is_connective =
                matches!(token, Token::And | Token::Or | Token::Implies | Token::Iff)
                    || self.is_sql(ahead, "and")
                    || self.is_sql(ahead, "or");
            if depth < 0
                || depth == 0 && is_connective
                || matches!(token, Token::Mark(';') | Token::End)
            {
                return (text, ahead);
            }
            let [before, span] = [1, 0].map(|back| self.tokens[self.at + ahead - back].1);
            text.extend((!text.is_empty() && before.end < span.start).then_some(' '));
            text += &if let Token::Single(own) = token {
                in_quotes(own)
            } else {
                self.spelling(span).into()
            };
            ahead += 1;
        }
    }

    /// The mistake, if one of SQL's operators follows this term.
    pub(super) fn sql_operator(&self, left: &Term) -> Option<Diagnostic> {
        let (left, is_negated) = (self.spelling(left.span()), self.is_sql(0, "not"));
        let (at, not) = (usize::from(is_negated), if is_negated { "not " } else { "" });
        let (is, (right, end)) = (|word| self.is_sql(at, word), self.operand(at + 1));
        let signed = |formula: String| if is_negated { format!("!({formula})") } else { formula };
        let ours = match self.peek(at + 1) {
            _ if is("between") && self.is_sql(end, "and") => {
                let high = self.operand(end + 1).0;
                match is_negated {
                    true => format!("{left} < {right} | {left} > {high}"),
                    false => format!("{left} >= {right} & {left} <= {high}"),
                }
            }
            _ if is("between") => format!("{left} >= 1 & {left} <= 5"),
            Token::Quoted(like) | Token::Single(like) if is("like") || is("ilike") => {
                let pattern = format!("{}{}", if is("ilike") { "(?i)" } else { "" }, pattern(like));
                signed(format!("{left} =~ {}", in_quotes(&pattern)))
            }
            _ if ["like", "ilike", "rlike", "regexp", "similar"].into_iter().any(is) => {
                signed(format!("{left} =~ \"^A\""))
            }
            _ if is("in") && !self.is_sql(at + 2, "select") => format!("{left} {not}in {right}"),
            _ if is("is") && self.is_sql(end - 1, "null") => {
                format!("{left} is {}", right.to_lowercase())
            }
            _ if is("in") => return Some(self.expected("a comparison").help(SUBQUERY)),
            _ if self.is_sql(0, "||") => {
                let help = format!(
                    "`||` means \"or\"; texts are joined as in `concat({left}, \" \", a.name)`"
                );
                return Some(self.expected("a comparison").help(help));
            }
            _ => return None,
        };
        let span = self.here().to(self.tokens[self.at + at].1);
        let message = format!("`{}` is SQL, and not a part of this language", self.spelling(span));
        Some(Diagnostic::new(span, message).help(format!("write `{ours}`")))
    }

    /// The mistake in the item that starts at this token, with better help if a habit of SQL is its cause.
    pub(super) fn for_sql_users(&self, mistake: Diagnostic, start: usize) -> Diagnostic {
        let at = self
            .tokens
            .partition_point(|it| it.1.start < mistake.span.start)
            .clamp(start, self.tokens.len() - 1);
        let token = |at: usize| &self.tokens[at.min(self.tokens.len() - 1)].0;
        let touches = |at: usize| {
            at + 1 < self.tokens.len() && self.tokens[at].1.end == self.tokens[at + 1].1.start
        };
        let is_column = |at: usize| at > 0 && token(at - 1) == &Token::Mark('.') && touches(at - 1);
        let keyword = |own: usize| match token(own) {
            // Elsewhere these may well be names, as the gates of a netlist are.
            Token::Word(word)
                if !is_column(own)
                    && (own + 1 >= at
                        || token(own + 1) != &Token::Mark('(')
                        || word == "NOT"
                        || word == "EXISTS") =>
            {
                let is_named = own + 1 < at
                    && word.chars().any(char::is_lowercase)
                    && !["select", "where"].contains(&&**word);
                find(&KEYWORDS, word).filter(|_| !is_named)
            }
            _ => None,
        };
        let is_comment =
            |at: usize| [token(at), token(at + 1)] == [&Token::Mark('-'); 2] && touches(at);
        let before = at.saturating_sub(1);
        let help = match (token(before), token(at)) {
            _ if mistake.message.contains("is SQL")
                || mistake.help.as_deref() == Some(SUBQUERY) =>
            {
                None
            }
            _ if (start..=at).any(is_comment) => Some("a comment starts with `#` or `//`".into()),
            (Token::Word(word), _) if word.eq_ignore_ascii_case("interval") => {
                Some(DURATION.into())
            }
            (_, Token::Single(text)) => {
                Some(format!("a text goes in double quotes, as in {}", in_quotes(text)))
            }
            (Token::Compare(Comparison::Less), Token::Compare(Comparison::Greater)) => {
                Some("write `!=`".into())
            }
            (Token::Compare(_), Token::Truth(value)) => {
                Some(format!("a cell holds a text, so write \"{value}\""))
            }
            _ if [self.peek(0), self.peek(1)] == [&Token::Mark(':'); 2] => function_for("cast"),
            _ if mistake.message.ends_with("is not a function") => None,
            _ => (start..=at).rev().find_map(keyword).map(String::from),
        };
        Diagnostic { help: help.or(mistake.help), ..mistake }
    }
}
