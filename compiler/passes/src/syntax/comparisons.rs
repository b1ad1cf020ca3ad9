//! Tokens to the atoms that start with a term.

use fo_check_text::nearest;

use super::habits::is_operator;
use super::lexer::Token;
use super::parser::Parser;
use super::{Comparison, Expr, ExprKind, Quality, Term};
use crate::diagnostic::{Checked, Diagnostic};

impl Parser<'_> {
    /// Whether the parentheses that open so many tokens ahead are part of a term: what follows them
    /// tells. So a relation may be called `abs`.
    pub(super) fn is_term(&self, ahead: usize) -> bool {
        self.continues_term(self.past_parentheses(ahead))
    }

    /// Whether what comes so many tokens ahead can follow only a term.
    pub(super) fn continues_term(&self, ahead: usize) -> bool {
        match self.peek(ahead + usize::from(self.peek(ahead) == &Token::Not)) {
            Token::Word(word) => is_operator(word),
            token => matches!(
                token,
                Token::Compare(_) | Token::Predicate(_) | Token::Mark('+' | '-' | '*' | '/' | '%')
            ),
        }
    }

    pub(super) fn comparison(&mut self) -> Checked<ExprKind> {
        let left = self.term()?;
        let is_negated =
            self.peek(0) == &Token::Not && self.is_word(1, "in") && self.take(&Token::Not);
        if self.is_word(0, "in") {
            return self.among(left, !is_negated);
        } else if self.is_word(0, "is") {
            return self.quality(left);
        } else if let (Term::Variable(table) | Term::Constant(table), true) =
            (&left, self.is_word(0, "has"))
        {
            self.variables.remove(&table.text);
            self.advance();
            let help = r#"as in `orders has "total"`"#;
            let column = matches!(self.peek(0), Token::Quoted(_)).then(|| self.column());
            let column = column.ok_or_else(|| self.expected("a column in quotes").help(help))?;
            return Ok(ExprKind::Has(table.clone(), column));
        }
        if let &Token::Predicate(spelling) = self.peek(0)
            && let Some(predicate) = fo_check_plan::predicates::find(spelling)
        {
            self.advance();
            if let (Some(literal), false) =
                (&predicate.literal, matches!(self.peek(0), Token::Quoted(_)))
            {
                let expected = format!("{} in quotes", predicate.name);
                return Err(self.expected(&expected).help(format!("as in `{}`", literal.example)));
            }
            return Ok(ExprKind::Test(left, predicate, self.term()?));
        }
        let &Token::Compare(comparison) = self.peek(0) else {
            return Err(self.sql_operator(&left).unwrap_or_else(|| self.no_comparison(&left)));
        };
        self.advance();
        let right = self.term()?;
        Ok(match comparison {
            Comparison::Equal => ExprKind::Equal(left, right),
            Comparison::Unequal => ExprKind::Distinct(vec![left, right]),
            _ => ExprKind::Order(left, comparison, right),
        })
    }

    fn among(&mut self, left: Term, holds: bool) -> Checked<ExprKind> {
        let help = r#"as in `o.state in ("new", "paid")`, or for a table `exists c in clients. c.id = o.client`"#;
        self.advance();
        if !self.take(&Token::Mark('(')) || self.peek(0) == &Token::Mark(')') {
            return Err(self.expected("a list of constants in parentheses").help(help));
        }
        let list = self.list(')', Self::term)?;
        Ok(ExprKind::Among([left].into_iter().chain(list).collect(), holds))
    }

    fn quality(&mut self, left: Term) -> Checked<ExprKind> {
        self.advance();
        let holds = !self.take(&Token::Not);
        let qualities =
            [("null", Quality::Null), ("number", Quality::Number), ("date", Quality::Date)];
        let Some((_, quality)) = qualities.into_iter().find(|it| self.is_word(0, it.0)) else {
            let told = self.spelling(left.span());
            let help = format!(
                "as in `{told} is null` or `{told} is not null`; values are compared by `=` and `!=`"
            );
            return Err(self.expected("`null`, `number` or `date`").help(help));
        };
        self.advance();
        let span = left.span().to(self.last());
        Ok(Expr { kind: ExprKind::Is(left, quality), span }.with_sign(holds).kind)
    }

    fn no_comparison(&self, term: &Term) -> Diagnostic {
        let (span, word) =
            (term.span(), String::from_iter(self.spelling(term.span()).chars().take(40)));
        let keywords = [
            "exists",
            "forall",
            "not",
            "true",
            "false",
            "def",
            "check",
            "query",
            "deny",
            "optional",
            "required",
            "unique",
            "references",
            "import",
            "warn",
        ];
        match nearest(&word, keywords) {
            Some((keyword, distance)) if 3 * distance <= word.len() && keyword != word => {
                Diagnostic::new(span, format!("`{word}` is not a keyword"))
                    .help(format!("did you mean `{keyword}`?"))
            }
            _ => Diagnostic::new(span, format!("`{word}` alone is not a formula"))
                .help("apply a relation, as in `P(x)`, or compare, as in `x = y`"),
        }
    }
}
