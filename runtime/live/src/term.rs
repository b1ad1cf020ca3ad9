//! A term's value under one assignment.

use std::borrow::Cow;

use fo_check_base::{Error, Result};
use fo_check_plan::Function;
use fo_check_values::{Operator, Spelling, Value, Vector, dates, functions};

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
            Self::Apply(Function::Len, texts) => texts[0]
                .text(scope)?
                .map_or(Value::None, |it| Value::Number((it.chars().count() as i64).into())),
            Self::Apply(Function::Lower | Function::Text, _) => self.operand(true, scope)?,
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
            Self::Apply(Function::Lower, texts) => {
                texts[0].text(scope)?.map(|it| it.to_lowercase().into())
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
