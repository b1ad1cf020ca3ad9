//! Failures as the workflow commands of GitHub Actions, which show them beside the lines of a file.

use std::io::Write;

use fo_check_base::Result;
use fo_check_engine::{Outcome, Row};
use fo_check_text::printable;

use crate::Entry;
use crate::failures::{Failure, failures};
use crate::standing::Standing;
use crate::terminal::print_buffered;

/// The text without the start of a command in the older form, which a runner finds anywhere in a line.
pub(crate) fn inert(text: &str) -> String {
    text.replace("##[", "##\\u{5b}")
}

fn message(text: &str) -> String {
    inert(text).replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    message(text).replace(':', "%3A").replace(',', "%2C")
}

/// Prints an annotation for each row of each failure that is kept, or for the failure itself if it has no row.
pub(crate) fn annotate(entry: &Entry<'_, '_>) -> Result<()> {
    let level = match entry.standing() {
        Standing::Failed | Standing::Error => "error",
        Standing::Advice => "warning",
        Standing::Query | Standing::Passed => return Ok(()),
    };
    let (name, doc) = (entry.rule.name(), entry.rule.about().doc);
    let doc =
        doc.map_or_else(|| format!("`{name}` is not met."), |doc| printable(&doc).into_owned());
    print_buffered(|out| {
        let mut print = |row: Option<&Row>, told: &str| {
            let file = row
                .and_then(Row::file)
                .map(|it| format!("file={},", property(it.trim_start_matches("./"))));
            let line =
                row.and_then(Row::line).filter(|_| file.is_some()).map(|it| format!("line={it},"));
            let place = String::from_iter(file.into_iter().chain(line));
            writeln!(
                out,
                "::{level} {place}title={}::{}",
                property(name),
                message(format!("{doc}\n{told}").trim_end())
            )
        };
        let outcome = match &entry.outcome {
            Ok(outcome) => outcome,
            Err(error) => {
                return writeln!(
                    out,
                    "::error title={}::{}",
                    property(name),
                    message(&error.to_string())
                );
            }
        };
        let (failures, mut seen) =
            (failures(outcome, usize::MAX), std::collections::HashSet::new());
        for (at, Failure { elements, rows }) in failures.iter().enumerate() {
            let elements =
                elements.iter().map(|(variable, name)| format!("{variable} = {}", printable(name)));
            let values = outcome.cited().iter().filter_map(|(text, values)| {
                Some(format!(
                    "{text} = {}",
                    printable(values.get(at)?.as_deref().unwrap_or("no value"))
                ))
            });
            let told =
                Vec::from_iter(rows.iter().map(Row::to_string).chain(elements).chain(values))
                    .join("\n");
            if rows.is_empty() {
                print(None, &told)?;
            }
            rows.iter()
                .filter(|row| seen.insert(row.name()))
                .try_for_each(|row| print(Some(row), &told))?;
        }
        match outcome {
            Outcome::Answers(answers) if answers.len() > failures.len() => {
                print(None, &format!("And {} more.", answers.len() - failures.len()))
            }
            _ => Ok(()),
        }
    })
}
