//! Takes one thing that a rule mentions, and gives an error if the data does not fit it, or a warning
//! if the rule is likely to mislead.

use fo_check_base::Result;
use fo_check_plan::{Mention, Mentioned, Pattern};
use fo_check_text::{nearest, printable};

use crate::resolve::{check_one_arity, column, in_tuples, relation, resolve};
use crate::structure::Structure;
use crate::structure::needs::not_read;

/// The nearest name is looked for among so many texts at most.
const CANDIDATES: usize = 20_000;

/// `sieve` is the token of the rule's sieve, if it has one.
pub fn fit(
    mention: &Mention,
    sieve: Option<(usize, u32)>,
    data: &Structure,
) -> Result<Option<String>> {
    let named =
        mention.relation_name().map(|name| relation(data, name, true)).transpose()?.flatten();
    let is_thin = named.is_some_and(|it| {
        !it.sieves.is_empty() && !sieve.is_some_and(|own| it.sieves.contains(&own))
    });
    let is_cut = match &mention.what {
        Mentioned::Everything => data.is_partly_read(),
        Mentioned::Relation(_) | Mentioned::OptionalRelation(_) => {
            named.is_some_and(|it| it.stored.is_some())
        }
        _ => false,
    };
    if is_thin || is_cut {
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
        Mentioned::Compared(pattern, text) => column(data, pattern)?.misfit(text),
        Mentioned::Matched(pattern, text) => matched(pattern, text, data),
        Mentioned::OptionalRelation(_) | Mentioned::Everything | Mentioned::Sieve(..) => Ok(None),
    }
}

fn element(name: &str, data: &Structure) -> Option<String> {
    let (is_missing, name) = (data.element(name).is_none(), printable(name));
    is_missing.then(|| match data.is_partly_read() {
        true => format!("the data has no element \"{name}\" in the columns that the rules name"),
        false => format!("the data has no element \"{name}\", so no relation holds of it"),
    })
}

fn matched(pattern: &Pattern, text: &str, data: &Structure) -> Result<Option<String>> {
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
    let texts: Vec<String> = match column.cells.texts() {
        Some(texts) => texts.take(CANDIDATES).map(String::from).collect(),
        None => (0..column.cells.len().min(CANDIDATES)).map(text_of).collect(),
    };
    let near = nearest(text, texts.iter().map(String::as_str).filter(|it| !it.is_empty()));
    let near = near.map(|near| {
        format!("; the nearest is \"{}\"", printable(&String::from_iter(near.0.chars().take(60))))
    });
    let (title, text) = (printable(&column.title), printable(text));
    Ok(Some(format!("the data has no element \"{text}\" in `{title}`{}", near.unwrap_or_default())))
}
