//! Tokens to formulas, one function for each level of precedence.

use super::habits::function_for;
use super::lexer::Token;
use super::parser::Parser;
use super::{Bound, Comparison, Expr, ExprKind, Function, Name, Quantifier};
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::limits;

impl Parser<'_> {
    pub(super) fn formula(&mut self) -> Checked<Expr> {
        self.grouped_right(&Token::Iff, ExprKind::Iff, |parser| {
            parser.grouped_right(&Token::Implies, ExprKind::Implies, |parser| {
                parser.chain(&Token::Or, ExprKind::Or, |p| {
                    p.chain(&Token::And, ExprKind::And, Self::unary)
                })
            })
        })
    }

    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(limits::too_deep(self.last()));
        }
        inner(self).inspect(|_| self.depth -= 1)
    }

    fn ending_here(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: start.to(self.last()) }
    }

    fn grouped_right(
        &mut self,
        operator: &Token,
        make: fn(Box<[Expr; 2]>) -> ExprKind,
        operand: fn(&mut Self) -> Checked<Expr>,
    ) -> Checked<Expr> {
        let (start, left) = (self.here(), operand(self)?);
        if !self.take(operator) {
            return Ok(left);
        }
        let right = self.nested(|parser| parser.grouped_right(operator, make, operand))?;
        Ok(self.ending_here(start, make(Box::new([left, right]))))
    }

    fn chain(
        &mut self,
        operator: &Token,
        make: fn(Vec<Expr>) -> ExprKind,
        operand: fn(&mut Self) -> Checked<Expr>,
    ) -> Checked<Expr> {
        let (start, mut operands) = (self.here(), vec![operand(self)?]);
        while self.take(operator) {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 {
            operands.remove(0)
        } else {
            self.ending_here(start, make(operands))
        })
    }

    fn unary(&mut self) -> Checked<Expr> {
        let start = self.here();
        let kind = if self.take(&Token::Not) {
            ExprKind::Not(Box::new(self.nested(Self::unary)?))
        } else if self.opens_term() {
            self.comparison()?
        } else if self.take(&Token::Mark('(')) {
            let inner = self.nested(Self::formula)?;
            return if self.take(&Token::Mark(')')) {
                Ok(inner)
            } else {
                Err(self.after_formula("`)`"))
            };
        } else if self.take(&Token::Forall) {
            self.nested(|parser| parser.quantified(Quantifier::Forall))?
        } else if self.take(&Token::Exists) {
            let quantifier = self.counting()?;
            self.nested(|parser| parser.quantified(quantifier))?
        } else {
            self.atom()?
        };
        Ok(self.ending_here(start, kind))
    }

    /// Whether the parenthesis that comes next opens a term.
    fn opens_term(&self) -> bool {
        self.peek(0) == &Token::Mark('(') && self.is_term(0)
    }

    fn counting(&mut self) -> Checked<Quantifier> {
        Ok(match self.peek(0) {
            Token::Not => {
                self.advance();
                Quantifier::Counting(Bound { comparison: Comparison::Equal, number: 1 })
            }
            Token::Compare(_) => Quantifier::Counting(self.bound()?),
            _ => Quantifier::Exists,
        })
    }

    fn bound(&mut self) -> Checked<Bound> {
        let &Token::Compare(comparison) = self.peek(0) else {
            return Err(self.expected("a comparison").help("as in `dist(x,y) <= 3`"));
        };
        self.advance();
        let number = match self.peek(0) {
            Token::Parameter(_) => {
                let help = "the plan depends on it; for a count, write `count{y: …} >= $least`";
                return Err(
                    Diagnostic::new(self.here(), "a bound cannot be a parameter").help(help)
                );
            }
            Token::Number(digits) => digits.parse().ok().filter(|&number| number <= limits::NUMBER),
            _ => None,
        };
        let help = format!("a bound is a whole number from 0 to {}", limits::NUMBER);
        let number = number.ok_or_else(|| self.expected("a bound").help(help))?;
        self.advance();
        Ok(Bound { comparison, number })
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Checked<ExprKind> {
        let mut variables = self.binders()?;
        let dot = "put `.` after the variables, as in `exists x. P(x)`";
        let mut body = match (self.peek(0), self.peek(2)) {
            (Token::Mark('.' | ':'), _) => {
                self.advance();
                self.formula()?
            }
            // In `exists x P(x)`, the relation was taken for a variable.
            (Token::Mark('('), Token::Mark(',' | ')'))
                if variables.len() > 1 && variables[variables.len() - 1].is_plain() =>
            {
                return Err(Diagnostic::new(self.last(), "expected `.` before this atom").help(dot));
            }
            (Token::Mark('(') | Token::Exists | Token::Forall | Token::Not, _) => self.unary()?,
            _ => return Err(self.expected("`.`").help(dot)),
        };
        if let (Quantifier::Counting(_), Some(second)) = (quantifier, variables.get(1)) {
            return Err(Diagnostic::new(second.span, "a counting quantifier takes one variable")
                .help(format!("give `{}` a quantifier of its own", second.text)));
        }
        // A witness has only the variables before the first that takes some values.
        if let Some(first @ 1..) = variables.iter().position(|it| it.values.is_some()) {
            let (start, variables) = (variables[first].span, variables.split_off(first));
            body = self.ending_here(
                start,
                ExprKind::Quantified { quantifier, variables, body: Box::new(body) },
            );
        }
        Ok(ExprKind::Quantified { quantifier, variables, body: Box::new(body) })
    }

    fn atom(&mut self) -> Checked<ExprKind> {
        match (self.peek(0).clone(), self.peek(1)) {
            (Token::Truth(value), _) => {
                self.advance();
                Ok(ExprKind::Truth(value))
            }
            (Token::Word(word), Token::Mark('(' | '[')) if word == "dist" => self.distance(),
            (Token::Word(word), Token::Mark('(')) if word == "distinct" => {
                self.advance();
                self.advance();
                Ok(ExprKind::Distinct(self.list(')', Self::term)?))
            }
            (Token::Word(word), Token::Mark('[')) if word == "reach" || word == "connected" => {
                self.path(&word)
            }
            (Token::Word(word), Token::Mark('(')) if self.is_call(&word) => self.comparison(),
            (Token::Word(text) | Token::Quoted(text), Token::Mark('(')) => {
                let name = Name { text, span: self.here() };
                self.advance();
                self.advance();
                self.arguments(name)
            }
            (Token::Word(text), next)
                if !matches!(next, Token::Mark('.' | '{'))
                    && !self.continues_term(1)
                    && self.nullary.contains(&text) =>
            {
                self.advance();
                let name = Name { text, span: self.last() };
                Ok(ExprKind::Atom { name, columns: Vec::new(), terms: Vec::new() })
            }
            (
                Token::Word(_)
                | Token::Quoted(_)
                | Token::Parameter(_)
                | Token::Number(_)
                | Token::Decimal(_)
                | Token::Mark('_' | '-'),
                _,
            ) => self.comparison(),
            (Token::Mark('{'), _) => Err(self.expected("a formula").help("group with parentheses")),
            _ => Err(self
                .expected("a formula")
                .help("such as `E(x,y)`, `x = y` or `exists x. P(x)`")),
        }
    }

    /// Whether a word and its parentheses are meant as a function. `P(x) = Q(x)` has its own message.
    fn is_call(&self, word: &str) -> bool {
        let is_equal = self.peek(self.past_parentheses(1)) == &Token::Compare(Comparison::Equal);
        self.is_term(1)
            && (!is_equal || Function::named(word).is_some() || function_for(word).is_some())
    }

    fn path(&mut self, word: &str) -> Checked<ExprKind> {
        let (start, help) = (self.here(), format!("as in `{word}[Road](x,y)`"));
        let arguments = |parser: &mut Self| {
            if parser.take(&Token::Mark('(')) {
                parser.list(')', Self::term)
            } else {
                Ok(Vec::new())
            }
        };
        let step = |parser: &mut Self| {
            let name =
                parser.name(true).ok_or_else(|| parser.expected("a relation").help(&help))?;
            Ok((name, arguments(parser)?))
        };
        self.advance();
        self.advance();
        let over = if self.peek(0) == &Token::Mark(']') {
            vec![step(self)?]
        } else {
            self.list(']', step)?
        };
        let ends = arguments(self)?.try_into().map_err(|_| {
            Diagnostic::new(start.to(self.last()), format!("`{word}` takes two elements"))
                .help(&help)
        })?;
        Ok(ExprKind::Path { directed: word == "reach", over, ends })
    }

    fn distance(&mut self) -> Checked<ExprKind> {
        let start = self.here();
        self.advance();
        let relation = |parser: &mut Self| {
            parser
                .name(true)
                .ok_or_else(|| parser.expected("a relation").help("as in `dist[Road](x,y) <= 3`"))
        };
        let mut over = Vec::new();
        if self.take(&Token::Mark('[')) {
            over = if self.peek(0) == &Token::Mark(']') {
                vec![relation(self)?]
            } else {
                self.list(']', relation)?
            };
        }
        let terms =
            if self.take(&Token::Mark('(')) { self.list(')', Self::term)? } else { Vec::new() };
        let ends = terms.try_into().map_err(|_| {
            Diagnostic::new(start.to(self.last()), "`dist` takes two elements")
                .help("as in `dist(x,y) <= 3`")
        })?;
        Ok(ExprKind::Distance { over, ends, bound: self.bound()? })
    }

    fn arguments(&mut self, name: Name) -> Checked<ExprKind> {
        let mut columns = Vec::new();
        let terms = self.list(')', |parser| {
            if parser.peek(1) == &Token::Mark(':') {
                columns.push(parser.column());
                parser.advance();
            }
            parser.term()
        })?;
        if !columns.is_empty() && columns.len() < terms.len() {
            let message = "this atom names some of its columns but not all";
            let help = "name each column, as in `Track(AlbumId: a, GenreId: g)`, or none";
            return Err(Diagnostic::new(name.span.to(self.last()), message).help(help));
        }
        Ok(ExprKind::Atom { name, columns, terms })
    }
}
