//! Tokens to terms.

use fo_check_text::nearest;

use super::habits::function_for;
use super::lexer::Token;
use super::parser::Parser;
use super::{Aggregate, Expr, ExprKind, Function, Name, Reducer, Term};
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits;

impl Parser<'_> {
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
        match Function::named(&name.text) {
            Some(Function::Split | Function::Range) => {
                let example =
                    Function::ALL.iter().find(|it| it.1 == name.text).map_or("", |it| it.2);
                Err(Diagnostic::new(name.span, format!("`{}` has many values", name.text)).help(
                    format!(
                        "let a variable take them, as in `exists k in {}({example}). …`",
                        name.text
                    ),
                ))
            }
            Some(function) => self.arguments_of(function),
            None => Err(no_function(&name)),
        }
    }

    /// The rest of a call, after the function's name.
    pub(super) fn arguments_of(&mut self, function: Function) -> Checked<Term> {
        let ((_, name, example, arity), start) = (&Function::ALL[function as usize], self.last());
        self.advance();
        let mut is_condition = function == Function::If;
        let arguments = self.list(')', |parser| {
            if !std::mem::take(&mut is_condition) {
                return parser.term();
            }
            let (body, (term, variables)) = (parser.formula()?, Default::default());
            let (reducer, span) = (Reducer::Count, body.span);
            Ok(Term::Aggregate(Box::new(Aggregate { reducer, term, variables, body, span })))
        })?;
        let span = start.to(self.last());
        if arity.contains(&arguments.len()) {
            return Ok(Term::Apply(function, arguments, span));
        }
        let wanted = match (*arity.start(), *arity.end()) {
            (1, 1) => "1 argument".into(),
            (least, usize::MAX) => format!("{least} arguments or more"),
            (least, most) if least < most => format!("{least} or {most} arguments"),
            (count, _) => format!("{count} arguments"),
        };
        Err(Diagnostic::new(span, format!("`{name}` takes {wanted}"))
            .help(format!("as in `{name}({example})`")))
    }

    fn aggregate(&mut self, name: Name) -> Checked<Term> {
        let help = "as in `count{l in lines: l.order = o.id}` or `sum{l.price for l in lines}`";
        let Some(&(_, reducer)) = Reducer::ALL.iter().find(|it| it.0 == name.text) else {
            return Err(Diagnostic::new(name.span, format!("`{}` is not an aggregate", name.text))
                .help("there are count, sum, min, max, avg, median and stddev"));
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

fn no_function(name: &Name) -> Diagnostic {
    let names =
        Function::ALL[Function::Num as usize..Function::Split as usize].iter().map(|it| it.1);
    let help =
        function_for(&name.text).unwrap_or_else(|| match nearest(&name.text, names.clone()) {
            Some((near, distance)) if 3 * distance <= near.len() => {
                format!("did you mean `{near}`?")
            }
            _ => format!(
                "there are {}; a relation's name with a hyphen goes in double quotes",
                Vec::from_iter(names).join(", ")
            ),
        });
    Diagnostic::new(name.span, format!("`{}` is not a function", name.text)).help(help)
}
