//! Works out which kinds of value a term has on the data, and so finds the comparisons that can never hold.

use fo_check_base::Result;
use fo_check_plan::{Operand, Pattern};
use fo_check_text::printable;
use fo_check_values::{Kind, Operator, Value};

use crate::structure::Structure;
use crate::structure::resolve::column;

const ALL: [Kind; 3] = [Kind::Number, Kind::Date, Kind::Text];

/// The kinds that a term can have, or the warning if it has none. A column without values could have any.
fn kinds(operand: &Operand, data: &Structure) -> Result<std::result::Result<Vec<Kind>, String>> {
    let (name, arguments) = match operand {
        Operand::Apply(name, arguments) => (name, arguments),
        _ => {
            let own: Vec<Kind> = match operand {
                Operand::Cells(pattern) => {
                    column(data, pattern)?.meaning()?.firsts.iter().map(|it| it.0).collect()
                }
                // A parameter may be an infinite number, or a text that is spelt like one.
                Operand::Like(text) if text.trim_start_matches('-') == "inf" => Vec::new(),
                Operand::Like(text) => Value::read(text)?.kind().into_iter().collect(),
                _ => Vec::new(),
            };
            return Ok(Ok(if own.is_empty() { ALL.into() } else { own }));
        }
    };
    let each = arguments.iter().map(|it| kinds(it, data)).collect::<Result<Vec<_>>>()?;
    let each = match each.into_iter().collect::<std::result::Result<Vec<_>, _>>() {
        Ok(each) => each,
        warning => return Ok(warning.map(|_| Vec::new())),
    };
    let takes = if Operand::OF_DATES.contains(&&**name) { Kind::Date } else { Kind::Number };
    let can_be = |kind: &Kind| match (name.as_str(), &each[..]) {
        ("+" | "-", [left, right]) => {
            let operator = if name == "+" { Operator::Add } else { Operator::Subtract };
            left.iter().any(|&a| right.iter().any(|&b| operator.kind(a, b) == Some(*kind)))
        }
        ("|", _) => each.iter().any(|it| it.contains(kind)),
        ("date", _) => *kind == Kind::Date,
        (name, _) if Operand::TEXTS.contains(&name) => *kind == Kind::Text,
        _ => *kind == Kind::Number && each.iter().all(|it| it.contains(&takes)),
    };
    let own = Vec::from_iter(ALL.into_iter().filter(can_be));
    if !own.is_empty() {
        return Ok(Ok(own));
    }
    let odd = arguments.iter().zip(&each).filter(|it| it.1[..] != [takes]);
    let odd =
        odd.map(|(argument, kinds)| told(argument, kinds, data)).collect::<Result<Vec<_>>>()?;
    Ok(Err(format!("{}, so `{name}` never has a value here", odd.join(", and "))))
}

/// What a term with these kinds is, in words.
fn told(operand: &Operand, kinds: &[Kind], data: &Structure) -> Result<String> {
    if let Operand::Apply(name, all) = operand
        && name == "|"
    {
        return told(&all[0], kinds, data);
    }
    let kinds = Vec::from_iter(kinds.iter().map(|&it| ["a number", "a date", "text"][it as usize]))
        .join(" or ");
    Ok(match operand {
        Operand::Cells(pattern) => {
            let column = column(data, pattern)?;
            format!("`{}` holds only {}", printable(&column.title), column.contents()?)
        }
        Operand::Like(text) => format!("`{}` is {kinds}", printable(text)),
        Operand::Apply(name, _) => format!("`{name}` gives {kinds}"),
        Operand::Unknown => "anything".into(),
    })
}

/// A warning, if the two sides of a comparison have no kind in common.
pub(super) fn weighed(sides: [&Operand; 2], data: &Structure) -> Result<Option<String>> {
    let (left, right) = match (kinds(sides[0], data)?, kinds(sides[1], data)?) {
        (Err(warning), _) | (_, Err(warning)) => return Ok(Some(warning)),
        (Ok(left), Ok(right)) if left.iter().any(|it| right.contains(it)) => return Ok(None),
        (Ok(left), Ok(right)) => (left, right),
    };
    let advice = match right[0] {
        Kind::Number => "",
        Kind::Date => "; --date-format or `date` reads other forms of dates",
        Kind::Text => "; `text` compares cells as text",
    };
    let [left, right] = [told(sides[0], &left, data)?, told(sides[1], &right, data)?];
    Ok(Some(format!("{left}, but {right}, so this comparison never holds{advice}")))
}

/// A warning, if no filled cell is a date in this form.
pub(super) fn dated(pattern: &Pattern, form: &str, data: &Structure) -> Result<Option<String>> {
    let column = column(data, pattern)?;
    let first = column.cells.filled().next();
    Ok(first.filter(|_| column.cells.first_dated(form).is_none()).map(|row| {
        let (title, form) = (printable(&column.title), printable(form));
        format!("no cell of `{title}`, such as {}, has the form \"{form}\", so `date` never has a value here", column.cited(row))
    }))
}
