//! A term's value under one assignment.

use std::borrow::Cow;

use fo_check_base::{Error, Result};
use fo_check_plan::Function;
use fo_check_values::{Operator, Spelling, Value, Vector, dates, functions, strings};

use crate::store::Symbols;

#[derive(Clone, PartialEq)]
pub(crate) enum Term {
    Text(usize, Spelling),
    Literal(String, Value),
    Operate(Operator, Box<[Term; 2]>),
    Apply(Function, Vec<Term>),
    Date(Box<Term>, String),
    /// A maintained view, and the registers of its key.
    Total(usize, Vec<u8>),
}

/// Gives a maintained view's value for the key in some registers.
type Totals<'a> = &'a mut dyn FnMut(usize, &[u8]) -> Result<Value>;

/// What a term reads.
pub(crate) struct Scope<'a, 't> {
    pub symbols: &'a Symbols,
    pub registers: &'a [u32],
    pub totals: Option<Totals<'t>>,
}

impl<'a> Scope<'a, '_> {
    /// For a term with no aggregate.
    pub fn plain(symbols: &'a Symbols, registers: &'a [u32]) -> Self {
        Self { symbols, registers, totals: None }
    }
}

/// The argument that an `if` stands for.
fn chosen<'t>(all: &'t [Term], scope: &mut Scope<'_, '_>) -> Result<&'t Term> {
    Ok(if all[0].value(scope)?.whole() == Some(1) { &all[1] } else { &all[2] })
}

impl Term {
    pub fn value(&self, scope: &mut Scope<'_, '_>) -> Result<Value> {
        Ok(match self {
            Self::Text(register, spelling) => {
                let text = scope.symbols.text(scope.registers[*register]);
                match text.parse::<i64>() {
                    Ok(whole) if spelling.is_usual() => Value::Number(whole.into()),
                    _ => spelling.read(text)?,
                }
            }
            Self::Literal(_, value) => value.clone(),
            Self::Operate(operator, both) => {
                both[0].value(scope)?.apply(*operator, &both[1].value(scope)?)?
            }
            Self::Apply(Function::If, all) => chosen(all, scope)?.value(scope)?,
            Self::Apply(function, _) if function.gives_text() => self.operand(true, scope)?,
            Self::Apply(function, texts) if function.texts() > 0 => {
                strings::value(*function, &[texts[0].text(scope)?.as_deref()])?
            }
            Self::Apply(function, arguments) => {
                let each = arguments.iter().map(|it| Ok(Vector::of(vec![it.value(scope)?])));
                functions::apply(*function, each.collect::<Result<_>>()?)?.get(0)
            }
            Self::Date(text, form) => text
                .text(scope)?
                .and_then(|it| dates::in_form(&it, form))
                .map_or(Value::None, Value::Date),
            Self::Total(maintained, key) => scope
                .totals
                .as_mut()
                .ok_or_else(|| Error::input("an aggregate cannot be indexed"))?(
                *maintained, key
            )?,
        })
    }

    pub fn text<'a, 'b>(&'b self, scope: &mut Scope<'a, '_>) -> Result<Option<Cow<'b, str>>>
    where
        'a: 'b,
    {
        Ok(match self {
            Self::Text(register, _) => Some(scope.symbols.text(scope.registers[*register]).into()),
            Self::Literal(text, _) => Some(text.into()),
            Self::Apply(Function::Text, texts) => texts[0].text(scope)?,
            Self::Apply(Function::If, all) => chosen(all, scope)?.text(scope)?,
            Self::Apply(function, all) if function.gives_text() => {
                let (texts, numbers) = all.split_at(function.texts().min(all.len()));
                let texts = texts.iter().map(|it| it.text(scope)).collect::<Result<Vec<_>>>()?;
                let numbers =
                    numbers.iter().map(|it| it.value(scope)).collect::<Result<Vec<_>>>()?;
                let texts = Vec::from_iter(texts.iter().map(Option::as_deref));
                strings::text(*function, &texts, &numbers).map(|it| it.into_owned().into())
            }
            _ => self.value(scope)?.text().map(|it| it.to_string().into()),
        })
    }

    /// Its value, or its text as a value.
    pub fn operand(&self, by_text: bool, scope: &mut Scope<'_, '_>) -> Result<Value> {
        if by_text {
            Ok(self.text(scope)?.map_or(Value::None, |it| Value::Text(it.into())))
        } else {
            self.value(scope)
        }
    }
}
