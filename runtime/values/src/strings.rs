//! The language's functions of texts, on one assignment.

use std::borrow::Cow;

use fo_check_base::Result;
use fo_check_plan::Function;
use fo_check_text::{composed, trimmed};

use crate::nested;
use crate::value::Value;

/// What a function that [gives a text](Function::gives_text) makes of some texts, and then some numbers.
pub fn text<'a>(
    function: Function,
    texts: &[Option<&'a str>],
    numbers: &[Value],
) -> Option<Cow<'a, str>> {
    let whole = |text: String| Cow::Owned(composed(&text).into_owned());
    Some(match function {
        Function::Concat => whole(texts.iter().flatten().copied().collect()),
        Function::Lower => texts[0]?.to_lowercase().into(),
        Function::Upper => whole(texts[0]?.to_uppercase()),
        Function::Trim => trimmed(texts[0]?).into(),
        Function::Substr => substr(texts[0]?, numbers[0].whole()?, numbers[1].whole()?)?.into(),
        Function::Member => nested::member(texts[0]?, texts[1]?).unwrap_or("").into(),
        Function::Scalar => nested::text(texts[0]?),
        _ => texts[0]?.into(),
    })
}

/// What any other function of texts makes of them.
pub fn value(function: Function, texts: &[Option<&str>]) -> Result<Value> {
    let count = |count: usize| Value::Number((count as i64).into());
    Ok(match (function, texts) {
        (Function::Len, [Some(text)]) => count(text.chars().count()),
        (Function::Read, [Some(text)]) => Value::read(text)?,
        (Function::Parts, &[Some(text), Some(separator)]) => count(parts(text, separator).count()),
        (Function::Items, [Some(list)]) => count(nested::items(list).count()),
        (Function::Parts | Function::Items, _) => count(0),
        (Function::Scalar, [Some(json)]) => nested::value(json)?,
        _ => Value::None,
    })
}

/// The parts of a text, without their outer spaces or empty ones. An empty separator splits nothing.
pub fn parts<'a>(text: &'a str, separator: &'a str) -> impl Iterator<Item = &'a str> {
    let most = if separator.is_empty() { 1 } else { usize::MAX };
    text.splitn(most, separator).map(trimmed).filter(|part| !part.is_empty())
}

/// Characters count from 1, and the last is -1. Those beyond either end are missing.
fn substr(text: &str, from: i64, len: i64) -> Option<&str> {
    let start = if from < 0 { from.saturating_add(text.chars().count() as i64) } else { from - 1 };
    let offset =
        |at: i64| text.char_indices().nth(at.max(0) as usize).map_or(text.len(), |it| it.0);
    (len >= 0).then(|| &text[offset(start)..offset(start.saturating_add(len))])
}
