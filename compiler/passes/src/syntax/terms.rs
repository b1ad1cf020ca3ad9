//! Tokens to terms, and to the comparisons between them.

use fo_check_text::nearest;

use super::lexer::Token;
use super::parser::Parser;
use super::{Aggregate, Comparison, Expr, ExprKind, Function, Name, Reducer, Term};
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits;

const REDUCERS: [(&str, Reducer); 4] = [
    ("count", Reducer::Count),
    ("sum", Reducer::Sum),
    ("min", Reducer::Min),
    ("max", Reducer::Max),
];

impl Parser<'_> {
    /// Whether the parentheses that open so many tokens ahead are part of a term: what follows them
    /// tells. So a relation may be called `abs`.
    pub(super) fn is_term(&self, ahead: usize) -> bool {
        matches!(
            self.after_parentheses(ahead),
            Token::Compare(_) | Token::Predicate(_) | Token::Mark('+' | '-' | '*' | '/' | '%')
        )
    }

    pub(super) fn comparison(&mut self) -> Checked<ExprKind> {
        let left = self.term()?;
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
            return Err(self.no_comparison(&left));
        };
        self.advance();
        let right = self.term()?;
        Ok(match comparison {
            Comparison::Equal => ExprKind::Equal(left, right),
            Comparison::Unequal => ExprKind::Distinct(vec![left, right]),
            _ => ExprKind::Order(left, comparison, right),
        })
    }

    fn no_comparison(&self, term: &Term) -> Diagnostic {
        let (span, word) =
            (term.span(), String::from_iter(self.spelling(term.span()).chars().take(40)));
        let keywords = [
            "exists", "forall", "not", "true", "false", "def", "check", "query", "deny", "optional",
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

    pub(super) fn term(&mut self) -> Checked<Term> {
        self.operations("+-", |parser| parser.operations("*/%", Self::factor))
    }

    /// Operands with operators of one precedence between them, grouped to the left.
    fn operations(
        &mut self,
        operators: &str,
        operand: fn(&mut Self) -> Checked<Term>,
    ) -> Checked<Term> {
        let (start, depth) = (self.here(), self.depth);
        let mut left = operand(self)?;
        while let &Token::Mark(mark) = self.peek(0)
            && let Some(function) =
                Function::named(&mark.to_string()).filter(|_| operators.contains(mark))
        {
            self.advance();
            self.depth += 1;
            if self.depth > limits::NESTING {
                return Err(limits::too_deep(self.last()));
            }
            left = Term::Apply(function, vec![left, operand(self)?], start.to(self.last()));
        }
        self.depth = depth;
        Ok(left)
    }

    fn factor(&mut self) -> Checked<Term> {
        let (start, token) = (self.here(), self.peek(0).clone());
        let name = |text: String, parser: &Self| Name { text, span: start.to(parser.last()) };
        if !matches!(
            token,
            Token::Word(_)
                | Token::Quoted(_)
                | Token::Parameter(_)
                | Token::Number(_)
                | Token::Decimal(_)
                | Token::Mark('_' | '(' | '-')
        ) {
            return Err(self
                .expected("a variable or an element")
                .help("such as `x`, `a.price`, `\"Oslo\"` or `42`"));
        }
        self.advance();
        Ok(match (token, self.peek(0).clone()) {
            (Token::Mark('-'), Token::Number(digits)) => {
                self.advance();
                Term::Whole(name(format!("-{digits}"), self))
            }
            (Token::Mark('-'), _) => {
                let (zero, operand) =
                    (Term::Whole(name("0".into(), self)), self.nested(Self::factor)?);
                Term::Apply(Function::Subtract, vec![zero, operand], start.to(self.last()))
            }
            (Token::Mark('('), _) => {
                let inner = self.nested(Self::term)?;
                self.take(&Token::Mark(')'))
                    .then_some(inner)
                    .ok_or_else(|| self.expected("`)` or an operator"))?
            }
            (Token::Number(digits), _) => Term::Whole(name(digits, self)),
            (Token::Parameter(text), _) => Term::Parameter(name(text, self)),
            (Token::Decimal(digits), _) => Term::Decimal(name(digits, self)),
            (Token::Quoted(text), _) => Term::Constant(name(text, self)),
            (Token::Word(word), Token::Mark('(')) => self.nested(|it| it.call(name(word, it)))?,
            (Token::Word(word), Token::Mark('{')) => {
                self.nested(|it| it.aggregate(name(word, it)))?
            }
            (Token::Word(word), Token::Mark('.')) if self.is_column(1) || self.is_position(1) => {
                let row = name(word, self);
                self.advance();
                self.reads_cell = true;
                Term::Cell(row, self.column())
            }
            (Token::Word(word), _) => {
                self.variables.insert(word.clone());
                Term::Variable(name(word, self))
            }
            _ => Term::Blank(start),
        })
    }

    fn call(&mut self, name: Name) -> Checked<Term> {
        let Some(function) = Function::named(&name.text) else {
            let names = Function::ALL[Function::Num as usize..].iter().map(|entry| entry.1);
            let help = match nearest(&name.text, names.clone()) {
                Some((near, distance)) if 3 * distance <= near.len() => {
                    format!("did you mean `{near}`?")
                }
                _ if REDUCERS.iter().any(|it| it.0 == name.text) => {
                    "an aggregate has braces, as in `sum{l.price for l in lines}`".into()
                }
                _ => format!(
                    "there are {}; a relation's name with a hyphen goes in double quotes",
                    Vec::from_iter(names).join(", ")
                ),
            };
            return Err(
                Diagnostic::new(name.span, format!("`{}` is not a function", name.text)).help(help)
            );
        };
        self.advance();
        let (arguments, example) =
            (self.list(')', Self::term)?, Function::ALL[function as usize].2);
        let (span, wanted) = (name.span.to(self.last()), example.split(',').count());
        if arguments.len() != wanted {
            let message = format!(
                "`{}` takes {wanted} argument{}",
                name.text,
                if wanted == 1 { "" } else { "s" }
            );
            return Err(
                Diagnostic::new(span, message).help(format!("as in `{}({example})`", name.text))
            );
        }
        Ok(Term::Apply(function, arguments, span))
    }

    fn aggregate(&mut self, name: Name) -> Checked<Term> {
        let help = "as in `count{l in lines: l.order = o.id}` or `sum{l.price for l in lines}`";
        let Some(&(_, reducer)) = REDUCERS.iter().find(|it| it.0 == name.text) else {
            return Err(Diagnostic::new(name.span, format!("`{}` is not an aggregate", name.text))
                .help("there are count, sum, min and max"));
        };
        self.advance();
        let term = (reducer != Reducer::Count).then(|| self.term()).transpose()?;
        if term.is_some() && !self.take(&Token::Word("for".into())) {
            return Err(self.expected("`for`").help(help));
        }
        let variables = self.binders()?;
        let body = match self.peek(0) {
            Token::Mark(':') => {
                self.advance();
                self.formula()?
            }
            Token::Mark('}') => Expr { kind: ExprKind::Truth(true), span: self.here() },
            _ => return Err(self.expected("`:` or `}`").help(help)),
        };
        if !self.take(&Token::Mark('}')) {
            return Err(self.expected("`}` or a connective").help(help));
        }
        Ok(Term::Aggregate(Box::new(Aggregate {
            reducer,
            term,
            variables,
            body,
            span: name.span.to(self.last()),
        })))
    }
}
