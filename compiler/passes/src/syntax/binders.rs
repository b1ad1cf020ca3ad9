//! The variables of a quantifier, an aggregate or a head: `x y`, `a b in T, x`, `k in split(a.tags, ",")`, `t in a.tags`.
//!
//! `in` is no reserved word, so `exists x in b. W(x,b)` can also bind three variables. It does if its
//! rule reads no cell, and uses `in` or the name after it as a variable.

use super::lexer::Token;
use super::parser::Parser;
use super::{Binder, Function, Item, Term};
use crate::diagnostic::Checked;

impl Parser<'_> {
    /// Reads an item with `read`, once more without rows if that is what it means.
    pub(super) fn with_or_without_rows(
        &mut self,
        read: fn(&mut Self) -> Checked<Item>,
    ) -> Checked<Item> {
        let start = self.at;
        let attempt = |parser: &mut Self, rows: bool| {
            (parser.at, parser.depth, parser.rows, parser.reads_cell) = (start, 0, rows, false);
            (parser.variables, parser.tables, parser.items) = Default::default();
            (read(parser), parser.at)
        };
        let (with_rows, end) = attempt(self, true);
        let is_variable = |name: &str| self.variables.contains(name);
        let is_meant = with_rows.is_ok()
            && !is_variable("in")
            && !self.tables.iter().any(|it| is_variable(it));
        if self.tables.is_empty() || self.reads_cell || is_meant {
            return with_rows;
        }
        attempt(self, false).0.or_else(|_| {
            self.at = end;
            with_rows
        })
    }

    /// Variables with spaces or commas between them.
    pub(super) fn binders(&mut self) -> Checked<Vec<Binder>> {
        let mut binders = self.group()?;
        while self.take(&Token::Mark(',')) || matches!(self.peek(0), Token::Word(_)) {
            binders.extend(self.group()?);
        }
        Ok(binders)
    }

    /// Some variables over the rows of one table or over some values, or else a single variable.
    pub(super) fn group(&mut self) -> Checked<Vec<Binder>> {
        let mut names = vec![self.variable()?];
        let is_in = |at: usize| matches!((self.peek(at), self.peek(at + 1)), (Token::Word(word), Token::Word(_) | Token::Quoted(_)) if word == "in");
        let mut words = (0..=crate::limits::VARIABLES)
            .take_while(|&at| matches!(self.peek(at), Token::Word(_)));
        let Some(others) = words.find(|&at| is_in(at)).filter(|_| self.rows) else {
            return Ok(vec![names.remove(0).into()]);
        };
        for _ in 0..others {
            names.push(self.variable()?);
        }
        self.advance();
        let (list, generator, table) = (self.is_list(), self.generator(), self.name(true));
        let values = match (generator, table.clone().filter(|_| list)) {
            (Some(function), _) => Some(self.nested(|it| it.arguments_of(function))?),
            (_, Some(owner)) => {
                let span = owner.span;
                let list = match self.is_member(0) && self.take(&Token::Mark('.')) {
                    true => Term::Cell(owner, self.column()),
                    false => Term::Variable(owner),
                };
                self.items.extend(names.iter().map(|it| it.text.clone()));
                Some(Term::Apply(Function::List, vec![list], span.to(self.last())))
            }
            _ => None,
        };
        if let Some(values) = values.map(Box::new) {
            self.reads_cell = true;
            return Ok(names
                .into_iter()
                .map(|it| Binder { values: Some(values.clone()), ..it.into() })
                .collect());
        }
        self.tables.extend(table.iter().map(|table| table.text.clone()));
        Ok(names.into_iter().map(|it| Binder { table: table.clone(), ..it.into() }).collect())
    }

    /// Whether a list comes next: an item of another, or a cell. In `exists a in T.a.x > 0` and `(exists a in T.true)`
    /// a formula follows a table.
    fn is_list(&self) -> bool {
        let Token::Word(owner) = self.peek(0) else { return false };
        let end = (1..).step_by(2).find(|&at| !self.is_member(at)).unwrap_or(1);
        match self.peek(end) {
            _ if self.items.contains(owner) => true,
            Token::Mark('.' | ':') => end > 1,
            Token::Mark(',' | '}' | ')') => {
                end > 1
                    && !matches!(self.peek(2), Token::Truth(_))
                    && !self.nullary.contains(self.spelling(self.tokens[self.at + 2].1))
            }
            _ => false,
        }
    }

    /// The function, if `split` or `range` comes next with arguments. In `exists r in range (r.x > 0)` it is a table,
    /// as those parentheses hold a formula: no comma comes before a quantifier there.
    fn generator(&self) -> Option<Function> {
        let function = [Function::Split, Function::Range]
            .into_iter()
            .find(|it| self.is_word(0, it.spelling()))?;
        let (mut ahead, mut depth) = (1, 0);
        while ahead == 1 && self.peek(1) == &Token::Mark('(') || depth > 0 {
            match (self.peek(ahead), depth) {
                (Token::Mark('(' | '[' | '{'), _) => depth += 1,
                (Token::Mark(')' | ']' | '}'), _) => depth -= 1,
                (Token::Mark(','), 1) => return Some(function),
                (Token::Exists | Token::Forall, 1) | (Token::End, _) => return None,
                _ => {}
            }
            ahead += 1;
        }
        // Nor can a dot follow a formula.
        (ahead > 1 && self.peek(ahead) == &Token::Mark('.')).then_some(function)
    }
}
