//! One rule's part of the page: its comment, how much fails it, and the first failures.

use std::fmt::Write as _;

use fo_check_data::Structure;
use fo_check_engine::{Answers, Outcome};

use crate::Entry;
use crate::draw::other_cells;
use crate::failures::{Failure, failures};
use crate::output::Html;
use crate::standing::Standing;

/// No more failures of one rule are shown, and no more characters of a cell or of a comment.
const FAILURES: usize = 25;
const CELL_CHARS: usize = 120;
const COMMENT_CHARS: usize = 1000;

/// As in `1,204`.
pub(super) fn number(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", number(count / 1000), count % 1000)
    }
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

/// An error or a warning, which may have an excerpt of the rules.
pub(super) fn message(text: &str) -> String {
    let lines = text.lines().take(12).map(|line| Html(line, COMMENT_CHARS).to_string());
    format!("<pre>{}</pre>", Vec::from_iter(lines).join("\n"))
}

pub(super) fn of(
    data: &Structure,
    structure: usize,
    entry: &Entry<'_, '_>,
    standing: Standing,
    picture: &str,
) -> String {
    let (name, doc) = (entry.rule.name(), entry.rule.about().doc);
    let below = doc
        .as_ref()
        .map(|_| name.into())
        .into_iter()
        .chain((structure > 1).then(|| format!("in graph {structure}")));
    let (below, title) = (Vec::from_iter(below).join(", "), doc.unwrap_or_else(|| name.into()));
    let mut out = format!(
        "<article>\n<h3>{}</h3>\n<p class=\"name\">{}</p>\n",
        Html(&title, COMMENT_CHARS),
        Html(&below, CELL_CHARS)
    );
    match &entry.outcome {
        Err(error) => out += &message(&error.to_string()),
        Ok(Outcome::Verdict(_)) if standing == Standing::Failed => {
            out += "<p>The data breaks this rule.</p>\n"
        }
        Ok(Outcome::Answers(answers)) if standing != Standing::Passed || !answers.is_empty() => {
            out += &share(answers, standing)
        }
        Ok(_) => {}
    }
    if let (Ok(outcome), true) = (&entry.outcome, standing != Standing::Passed) {
        let shown = failures(outcome, FAILURES);
        out += &table(data, outcome, &shown);
        if let Outcome::Answers(answers) = outcome {
            out += &super::more(answers.len(), shown.len());
        }
    }
    out + picture + "</article>\n"
}

fn share(answers: &Answers<'_>, standing: Standing) -> String {
    let (count, allowed) =
        (answers.len() as u64, answers.allowed().map(|it| format!(" Allowed: {}.", number(it))));
    let (verb, allowed) = (
        if matches!(standing, Standing::Failed | Standing::Passed) {
            "Broken by"
        } else {
            "Found:"
        },
        allowed.unwrap_or_default(),
    );
    let (Some(total @ 1..), [_], Some(table)) =
        (answers.total(), answers.variables(), answers.table(0))
    else {
        return format!("<p>{verb} <b>{}</b>.{allowed}</p>\n", counted(count, "case"));
    };
    // A share is never rounded to none or to all.
    let percent = 100.0 * count as f64 / total as f64;
    let shown = match format!("{percent:.1}").trim_end_matches(".0") {
        "0" if count > 0 => "under 0.1".into(),
        "100" if count < total => "over 99.9".into(),
        rounded => rounded.to_string(),
    };
    format!(
        "<p>{verb} <b>{} of {}</b> in {} ({shown}%).{allowed}</p>\n<div class=\"bar\"><div style=\"width:{percent:.1}%\"></div></div>\n",
        number(count),
        counted(total, "row"),
        Html(table, CELL_CHARS)
    )
}

/// A cell's heading, its text, and its class.
type Cell = (String, Option<String>, &'static str);

fn cells(
    data: &Structure,
    outcome: &Outcome<'_>,
    at: usize,
    Failure { elements, rows }: &Failure,
) -> Vec<Cell> {
    let mut all = Vec::from_iter(
        elements.iter().map(|(variable, name)| (variable.clone(), Some(name.clone()), "read")),
    );
    let cell = |class| {
        move |(column, text): (String, String)| {
            (column, Some(text).filter(|it| !it.is_empty()), class)
        }
    };
    for row in rows {
        let file = row.file().map(|it| it.rsplit(['/', '\\']).next().unwrap_or(it));
        let key =
            Vec::from_iter(row.key().iter().map(|(column, text)| format!("{column} = {text}")));
        let place = match (file, row.sheet(), row.line()) {
            (Some(file), Some(sheet), Some(row)) => format!("{file}, sheet {sheet}, row {row}"),
            (Some(file), _, Some(line)) => format!("{file}, line {line}"),
            _ if !key.is_empty() => {
                format!("{}, {}", row.name().rsplit_once('#').map_or("", |it| it.0), key.join(", "))
            }
            _ => row.name().replace('#', ", row "),
        };
        all.push(("Where".into(), Some(place), "place"));
        all.extend(row.cells().iter().cloned().map(cell("read")));
    }
    let values = outcome.cited().iter().filter_map(|(text, values)| Some((text, values.get(at)?)));
    all.extend(
        values.map(|(text, value)| (text.clone(), value.as_deref().map(String::from), "read")),
    );
    if let [row] = &rows[..] {
        all.extend(other_cells(data, row).into_iter().map(cell("other")));
    }
    all
}

fn table(data: &Structure, outcome: &Outcome<'_>, shown: &[Failure]) -> String {
    let rows =
        Vec::from_iter(shown.iter().enumerate().map(|(at, it)| cells(data, outcome, at, it)));
    let Some(first) = rows.first().filter(|it| !it.is_empty()) else { return String::new() };
    let mut out = String::from("<div class=\"rows\"><table>\n<thead><tr>");
    first
        .iter()
        .for_each(|(heading, ..)| _ = write!(out, "<th>{}</th>", Html(heading, CELL_CHARS)));
    out += "</tr></thead>\n<tbody>\n";
    for row in rows {
        out += "<tr>";
        for (heading, text, class) in row {
            let text = text.map_or("<i>empty</i>".into(), |it| Html(&it, CELL_CHARS).to_string());
            _ = write!(
                out,
                "<td class=\"{class}\" data-label=\"{}\"><span>{text}</span></td>",
                Html(&heading, CELL_CHARS)
            );
        }
        out += "</tr>\n";
    }
    out + "</tbody></table></div>\n"
}
