//! Takes ground facts as answer-set solvers write them, and gives the relations that they state.

mod statements;
mod terms;

use fo_check_base::{Error, Result, memory};
use fo_check_text::trimmed;

use super::Target;
use crate::input::quoted;
use crate::input::stream::Lines;
use crate::structure::{Draft, TableId};
use statements::Statements;
use terms::{Term, split};

struct Facts<'a> {
    draft: &'a mut Draft,
    line: u64,
    /// The first warning about arithmetic, and the first about arities, with their lines.
    doubts: [Option<(u64, String)>; 2],
}

impl Facts<'_> {
    /// To a solver, `q/1` and `q/2` are different predicates. Each arity after the first gets such a name.
    fn table(&mut self, name: &str, arity: usize) -> Result<TableId> {
        let Some(first) = self.draft.arity_of_facts(name).filter(|&first| first != arity) else {
            return self.draft.table(name, Some(arity)).inspect(|&table| self.draft.is_set(table));
        };
        let doubt = || {
            format!(
                "{} has arity {arity} here, but arity {first} earlier; these are different relations",
                quoted(name)
            )
        };
        self.doubts[1].get_or_insert_with(|| (self.line, doubt()));
        self.table(&format!("{name}/{arity}"), arity)
    }
}

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let mut statements = Statements::default();
    let (mut started, mut facts) =
        (0, Facts { draft: target.draft, doubts: [const { None }; 2], line: lines.number() });
    while let Some(line) = lines.next_text()? {
        let (was_open, mut ended) = (statements.is_open(), false);
        facts.line += 1;
        let has_banner = statements.feed(line, |text| {
            ended = true;
            statement(trimmed(text), &mut facts)
        })?;
        if has_banner {
            statements.after_banner(lines.ahead(1 << 16)?);
        }
        if ended || !was_open {
            started = lines.number();
        }
    }
    facts.doubts.into_iter().flatten().for_each(|(line, doubt)| lines.warn_at(line, doubt));
    if statements.is_in_parentheses() {
        lines.stops_short();
    }
    statements.finish().inspect_err(|_| lines.blame(started))
}

fn statement(text: &str, facts: &mut Facts<'_>) -> Result<()> {
    if let Some(signature) = text.strip_prefix("#defined") {
        let parts = signature.split_once('/').map(|(name, arity)| (name.trim(), arity.trim()));
        return match parts.map(|(name, arity)| (name, arity.parse::<u16>())) {
            Some((name, Ok(arity))) if is_name(name) => facts.table(name, arity.into()).map(drop),
            _ => {
                Err(Error::input(format!("expected `#defined NAME/ARITY`, found {}", quoted(text))))
            }
        };
    }
    if text.starts_with("#show") || text == "#program base" {
        return Ok(());
    }
    let (name, arguments) = match text.split_once('(') {
        Some((name, rest)) => (trimmed(name), rest.strip_suffix(')')),
        None => (text, Some("")),
    };
    match arguments {
        Some(arguments) if is_name(name) && terms::is_balanced(arguments) => {
            split(arguments, b';').try_for_each(|tuple| fact(name, tuple, facts))
        }
        _ => Err(Error::input(format!(
            "expected a fact such as `E(1,2).`, found {}{}",
            quoted(text),
            match text.as_bytes() {
                _ if text.contains(":-") => "; rules are not read",
                [b'#', ..] => "; of the directives, only `#defined` and `#show` are read",
                [b'-', ..] => "; negated facts are not read",
                _ => "; is a full stop missing?",
            }
        ))),
    }
}

fn is_name(name: &str) -> bool {
    let is_part = |c: char| !c.is_ascii() && !c.is_whitespace() || c.is_alphanumeric() || c == '_';
    !name.starts_with(|c: char| c.is_ascii_digit())
        && !name.is_empty()
        && name.trim_end_matches('\'').chars().all(is_part)
}

/// Adds a tuple for each way to choose one element from each argument.
fn fact(name: &str, arguments: &str, facts: &mut Facts<'_>) -> Result<()> {
    let draft = &mut *facts.draft;
    let (mut elements, mut choices) = (Vec::new(), Vec::new());
    for argument in split(arguments, b',').filter(|_| !trimmed(arguments).is_empty()) {
        let first = elements.len();
        if facts.doubts[0].is_none() && terms::has_arithmetic(argument) {
            let doubt = format!(
                "{} was read as a name, as arithmetic is not evaluated; quotes around it settle that",
                quoted(trimmed(argument))
            );
            facts.doubts[0] = Some((facts.line, doubt));
        }
        terms::expand(argument, &mut |term| match term {
            Term::Name(name) => {
                memory::reserve(&mut elements, 1)?;
                draft.element(name).map(|element| elements.push(element))
            }
            Term::Interval(numbers) => {
                let count = numbers.size_hint().0;
                check_expansion(count.saturating_add(elements.len()))?;
                numbers.into_iter().try_for_each(|number| {
                    draft.element(&number.to_string()).map(|element| elements.push(element))
                })
            }
        })?;
        memory::reserve(&mut choices, 1)?;
        choices.push(first..elements.len());
    }
    let (table, draft) = (facts.table(name, choices.len())?, &mut *facts.draft);
    if choices.iter().all(|choice| choice.len() == 1) {
        return draft.try_push(table, &elements);
    }
    let count = choices.iter().fold(1usize, |count, choice| count.saturating_mul(choice.len()));
    check_expansion(count)?;
    let mut row = vec![0; choices.len()];
    (0..count).try_for_each(|mut index| {
        for (cell, choice) in row.iter_mut().zip(&choices) {
            *cell = elements[choice.start + index % choice.len()];
            index /= choice.len();
        }
        draft.try_push(table, &row)
    })
}

/// Fails if intervals and pools make more tuples of one fact than the limit.
fn check_expansion(count: usize) -> Result<()> {
    const MOST: usize = 1 << 24;
    if count <= MOST {
        return Ok(());
    }
    Err(Error::input(format!("this fact stands for more tuples than the limit of {MOST}")))
}
