//! `required`, `unique`, `key` and `references`, each as the denial that it stands for.

use fo_check_plan::About;
use fo_check_text::identifier;

use super::lexer::Token;
use super::parser::Parser;
use super::{Binder, Comparison, Expr, ExprKind, Item, ItemKind, Name, Quality, Term};
use crate::diagnostic::{Checked, Diagnostic};

/// A table with some of its columns.
struct Columns {
    table: Name,
    names: Vec<Name>,
}

impl Columns {
    fn row(&self, name: &str) -> Binder {
        let name = Name { text: name.into(), span: self.table.span };
        Binder { table: Some(self.table.clone()), ..name.into() }
    }

    fn cells(&self, row: &Binder) -> Vec<Term> {
        let row = |column: &Name| Name { span: column.span, ..row.name.clone() };
        self.names.iter().map(|column| Term::Cell(row(column), column.clone())).collect()
    }

    /// As in `a, b and c`.
    fn listed(&self) -> String {
        match &Vec::from_iter(self.names.iter().map(|it| &*it.text))[..] {
            [others @ .., last] if !others.is_empty() => {
                format!("{} and {last}", others.join(", "))
            }
            all => all.concat(),
        }
    }
}

impl Parser<'_> {
    /// Nothing if no constraint comes next.
    pub(super) fn constraint(&mut self) -> Option<Checked<Item>> {
        let words = ["required", "unique", "key", "references"];
        let word = words.into_iter().find(|word| self.is_keyword(word))?;
        // In `key is null`, it is a variable.
        (self.peek(2) == &Token::Mark('(') || !self.continues_term(1)).then(|| self.denial(word))
    }

    fn columns(&mut self, help: &str) -> Checked<Columns> {
        let table = self.name(true).ok_or_else(|| self.expected("a table").help(help))?;
        if !self.take(&Token::Mark('(')) {
            return Err(self.expected("`(`").help(help));
        }
        let column = |parser: &mut Self| match parser.peek(0) {
            Token::Quoted(_) => Ok(parser.column()),
            _ if parser
                .spelling(parser.here())
                .starts_with(|c: char| c.is_alphanumeric() || c == '_') =>
            {
                Ok(parser.column())
            }
            _ => Err(parser.expected("a column").help(help)),
        };
        let names = if self.peek(0) == &Token::Mark(')') {
            vec![column(self)?]
        } else {
            self.list(')', column)?
        };
        Ok(Columns { table, names })
    }

    fn denial(&mut self, word: &str) -> Checked<Item> {
        let (start, refers) = (self.here(), word == "references");
        let help = match refers {
            true => "as in `references orders(client) -> clients(id);`".into(),
            false => format!("as in `{word} lines(order, number);`"),
        };
        self.advance();
        let own = self.columns(&help)?;
        if refers && !self.take(&Token::Implies) {
            return Err(self.expected("`->`").help(help));
        }
        let theirs = refers.then(|| self.columns(&help)).transpose()?;
        let (span, theirs) = (start.to(self.last()), theirs.as_ref().unwrap_or(&own));
        if theirs.names.len() != own.names.len() {
            return Err(
                Diagnostic::new(span, "the two sides have different numbers of columns").help(help)
            );
        }
        let (row, other) = (own.row("row"), theirs.row("other"));
        let allowance = self.allowance(std::slice::from_ref(&row))?;
        if !matches!(self.peek(0), Token::Mark(';') | Token::End) {
            return Err(self.expected("`;`").help(help));
        }

        let at = |kind| Expr { kind, span };
        let empty = own.cells(&row).into_iter().map(|cell| at(ExprKind::Is(cell, Quality::Null)));
        let empty = at(ExprKind::Or(empty.collect()));
        let pairs = theirs.cells(&other).into_iter().zip(own.cells(&row));
        let mut alike = Vec::from_iter(pairs.map(|(a, b)| at(ExprKind::Equal(a, b))));
        alike.extend(
            (!refers)
                .then(|| at(ExprKind::Order(Term::of(&other), Comparison::Less, Term::of(&row)))),
        );
        let met = Expr { span, ..Expr::exists(vec![other], at(ExprKind::And(alike))) };
        let (table, columns) = (&own.table.text, own.listed());
        let (body, doc) = match word {
            "required" => (empty.kind, format!("Each row of {table} has its {columns} filled in.")),
            "key" => (
                ExprKind::Or(vec![empty, met]),
                format!(
                    "Each row of {table} has its {columns} filled in, and no two have the same."
                ),
            ),
            _ => (
                ExprKind::And(vec![empty.with_sign(false), met.with_sign(!refers)]),
                match refers {
                    true => format!(
                        "Each {columns} in {table} is the {} of a row of {}.",
                        theirs.listed(),
                        theirs.table.text
                    ),
                    false => format!("No two rows of {table} have the same {columns}."),
                },
            ),
        };
        let words = [&own.table].into_iter().chain(&own.names).map(|it| &*it.text).chain([word]);
        Ok(Item {
            kind: ItemKind::Denial,
            name: Name { text: identifier(&Vec::from_iter(words).join("_")), span },
            parameters: vec![row],
            body: at(body),
            about: About { doc: Some(doc), is_advice: false, allowance },
        })
    }
}
