//! Takes one thing that a rule mentions, and gives an error if the data does not fit it, or a warning
//! if the rule is likely to mislead.

mod joins;
mod kinds;
mod lists;

use fo_check_base::Result;
use fo_check_plan::{Mention, Mentioned, Operand, Pattern};
use fo_check_text::{nearest, printable};
use fo_check_values::{Spelling, Value};

pub(crate) use joins::may_warn;

use crate::structure::Structure;
use crate::structure::needs::not_read;
use crate::structure::resolve::{check_one_arity, column, in_tuples, place, relation, resolve};

/// The nearest name is looked for among so many texts at most.
const CANDIDATES: usize = 20_000;

/// `pushdown` is the token of the rule's pushdown, if it has one. The nearest text is looked for only if it
/// `suggests`.
pub fn fit(
    mention: &Mention,
    pushdown: Option<(usize, u32)>,
    suggests: bool,
    data: &Structure,
) -> Result<Option<String>> {
    let named =
        mention.relation_name().map(|name| relation(data, name, true)).transpose()?.flatten();
    let is_thin = named.is_some_and(|it| {
        !it.pushdowns.is_empty() && !pushdown.is_some_and(|own| it.pushdowns.contains(&own))
    });
    let is_cut = match &mention.what {
        Mentioned::Everything => data.is_partly_read(),
        Mentioned::Relation(_) | Mentioned::OptionalRelation(_) => {
            named.is_some_and(|it| it.stored.is_some())
        }
        _ => false,
    };
    if let Some(error) = data.failures().next().filter(|_| mention.what == Mentioned::Everything) {
        return Err(error.clone());
    } else if is_thin || is_cut {
        return Err(not_read());
    }
    if let Mentioned::Relation(name)
    | Mentioned::OptionalRelation(name)
    | Mentioned::Rows(name, _) = &mention.what
    {
        check_one_arity(data, name)?;
    }
    match &mention.what {
        Mentioned::Atom(pattern) => in_tuples(pattern, data).map(|_| None),
        Mentioned::Relation(name) => relation(data, name, false).map(|_| None),
        Mentioned::Rows(name, optional) => relation(data, name, *optional).map(|_| None),
        Mentioned::Element(name) => Ok(element(name, data)),
        Mentioned::Texts(pattern) => column(data, pattern).map(|_| None),
        Mentioned::Values(pattern) => column(data, pattern)?.mixture(),
        Mentioned::Kinds(pattern) => column(data, pattern)?.meaning().map(|_| None),
        Mentioned::Compared(pattern, text) => {
            kinds::weighed([&Operand::cells(pattern.clone()), &Operand::like(text)], data)
        }
        Mentioned::Weighed(a, b) => kinds::weighed([a, b], data),
        Mentioned::Dated(pattern, form) => kinds::dated(pattern, form, data),
        Mentioned::Items(pattern, paths) => lists::items(pattern, paths, data),
        Mentioned::Joined(columns) => joins::joined(columns, data),
        Mentioned::Flag(name, _) => Ok(flag(name, data)),
        Mentioned::Matched(pattern, text) => matched(pattern, text, suggests, data),
        Mentioned::OptionalRelation(_)
        | Mentioned::Everything
        | Mentioned::About(_)
        | Mentioned::Pushdown(..)
        | Mentioned::Sifted(..)
        | Mentioned::Parameter(..) => Ok(None),
    }
}

/// Warnings about how the cells that a mention names were read. They are the same for every rule.
pub fn doubts(mention: &Mention, data: &Structure) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let Some(table) = mention.relation_name().and_then(|name| relation(data, name, true).ok()?)
    else {
        return Ok(warnings);
    };
    let positions = match &mention.what {
        Mentioned::Atom(pattern) | Mentioned::Texts(pattern) => {
            resolve(pattern, data)?.into_iter().flat_map(|it| it.1).map(|cell| cell.1).collect()
        }
        Mentioned::Relation(_) | Mentioned::OptionalRelation(_) => {
            (0..table.arity.unwrap_or(0)).collect()
        }
        Mentioned::Values(pattern) | Mentioned::Kinds(pattern) => {
            let tally = place(data, pattern)?.and_then(|(table, at)| table.note(at)?.tally);
            warnings.extend(column(data, pattern)?.respelling(tally)?);
            Vec::new()
        }
        _ => Vec::new(),
    };
    for position in positions {
        let is_assumed = table.members.iter().any(|it| it.position == position && it.is_assumed);
        if is_assumed && table.sheet.total > 0 && !table.profile(position).is_filled {
            warnings.push(format!(
                "no record has a value for `{}`, so that is always empty",
                printable(&table.title(position))
            ));
        }
        let lost =
            table.note(position).and_then(|note| note.trimmed.as_ref().filter(|_| note.has_intact));
        warnings.extend(lost.map(|mark| {
            let (title, text) = (table.title(position), printable(&mark.text));
            format!("{mark}`{}` has \"{text}\", which lost spaces that other cells do not have; --exact keeps them", printable(&title))
        }));
    }
    warnings.extend(table.notes.inner_gap().map(|mark| {
        format!(
            "{mark}this row of `{}` is empty, and was left out; --exact keeps it",
            printable(&table.name)
        )
    }));
    Ok(warnings)
}

fn flag(name: &str, data: &Structure) -> Option<String> {
    let flags = data.inputs.flags.as_ref().filter(|_| !["strict", "keep_going"].contains(&name))?;
    flags.iter().all(|it| it != name).then(|| {
        format!("the data was not read with the option `{name}`; `Reader::options_of` applies it")
    })
}

fn element(name: &str, data: &Structure) -> Option<String> {
    data.element(name).is_none().then(|| match data.is_partly_read() {
        true => format!(
            "the data has no element \"{}\" in the columns that the rules name",
            printable(name)
        ),
        false => fo_check_engine::structure::no_element(name),
    })
}

fn matched(
    pattern: &Pattern,
    text: &str,
    suggests: bool,
    data: &Structure,
) -> Result<Option<String>> {
    match resolve(pattern, data)? {
        Some((relation, _)) if !relation.is_table => return Ok(element(text, data)),
        Some((relation, _)) if relation.sheet.len > 0 => {}
        _ => return Ok(None),
    }
    let column = column(data, pattern)?;
    if column.row_of(text).is_some() {
        return Ok(None);
    }
    let text_of = |row: usize| column.cells.text(row as u32, &mut String::new()).to_string();
    let most = if suggests { CANDIDATES } else { 0 };
    let texts: Vec<String> = match column.cells.texts() {
        Some(texts) => texts.take(most).map(String::from).collect(),
        None => (0..column.cells.len().min(most)).map(text_of).collect(),
    };
    let (filled, spelling) = (
        texts.iter().map(String::as_str).filter(|it| !it.is_empty()),
        Spelling::of_types(column.cells.types()),
    );
    let value = spelling.read(text).ok().filter(|it| *it != Value::None);
    let equal = filled.clone().find(|it| value.is_some() && spelling.read(it).ok() == value);
    let near = equal.or_else(|| Some(nearest(text, filled)?.0)).map(|near| {
        format!("; the nearest is \"{}\"", printable(&String::from_iter(near.chars().take(60))))
    });
    let is_null = text.eq_ignore_ascii_case("null");
    let near = if is_null { Some("; an empty cell `is null`".into()) } else { near };
    let (title, text) = (printable(&column.title), printable(text));
    Ok(Some(format!(
        "the data has no element \"{text}\" in `{title}`, so this never matches{}",
        near.unwrap_or_default()
    )))
}
