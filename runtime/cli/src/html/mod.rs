//! `check --html`: one page for someone who has never seen a rule. It has no script and loads nothing, and its size
//! does not depend on the data's.

mod section;

use std::ffi::OsString;
use std::fmt::Write as _;
use std::path::Path;

use fo_check_base::Result;
use fo_check_data::Structure;
use fo_check_text::printable_path;

use crate::output::Html;
use crate::standing::Standing;
use crate::{Entry, draw, rehearse, write_whole};

/// No more rules of one standing, pictures or warnings are shown.
const RULES: usize = 500;
const PICTURES: usize = 20;
const WARNINGS: usize = 50;

/// For each [`Standing`]: its class in the style sheet, its heading, and what the summary says of its rules.
const PARTS: [(&str, &str, &str); 5] = [
    ("failed", "What must be mended", "failed"),
    ("failed", "What could not be checked", "could not be checked"),
    ("advice", "What is worth a look", "with advice"),
    ("query", "Questions and their answers", "for information"),
    ("passed", "What is in order", "passed"),
];

pub(crate) struct Page<'a> {
    path: &'a Path,
    /// The inputs' names.
    subject: String,
    /// For each standing, the number of its rules, and the first of them.
    parts: [(usize, String); 5],
    pictures: usize,
}

impl<'a> Page<'a> {
    pub fn start(path: &'a Path, inputs: &[OsString]) -> Result<Self> {
        let subject =
            Vec::from_iter(inputs.iter().map(|it| printable_path(it.as_ref()))).join(", ");
        rehearse(path).map(|()| Self { path, subject, parts: Default::default(), pictures: 0 })
    }

    /// Adds a rule's outcome on a structure, of which the first is number 1.
    pub fn add(&mut self, data: &Structure, structure: usize, entry: &Entry<'_, '_>) {
        let standing = match entry.standing() {
            Standing::Query if entry.rule.about().is_advice => Standing::Passed,
            other => other,
        };
        let (count, text) = &mut self.parts[standing as usize];
        *count += 1;
        if *count > RULES {
            return;
        }
        let outcome = entry
            .outcome
            .as_ref()
            .ok()
            .filter(|_| standing != Standing::Passed && self.pictures < PICTURES);
        let picture = outcome.and_then(|outcome| draw::inline(data, entry.rule, outcome));
        self.pictures += usize::from(picture.is_some());
        *text += &section::of(data, structure, entry, standing, &picture.unwrap_or_default());
    }

    pub fn finish(self, warnings: &[String]) -> Result<()> {
        let (counts, subject) = (self.parts.each_ref().map(|it| it.0), Html(&self.subject, 300));
        let (class, verdict) = match counts {
            [0, 0, 0, _, 0] => ("query", "Answers from the data".into()),
            [0, 0, ..] => ("passed", "The data passed".into()),
            [0, ..] => ("failed", "The data could not be checked in full".into()),
            [failed, errors, advice, _, passed] => {
                let all = failed + errors + advice + passed;
                (
                    "failed",
                    format!(
                        "The data failed {} of {}",
                        section::number(failed as u64),
                        section::counted(all as u64, "rule")
                    ),
                )
            }
        };
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{verdict}</title>\n<style>\n{}</style>\n</head>\n<body>\n\
             <header class=\"{class}\">\n<h1>{verdict}</h1>\n<p class=\"name\">{subject}</p>\n<p>",
            include_str!("style.css")
        );
        let parts = || PARTS.iter().zip(&self.parts).filter(|it| it.1.0 > 0);
        for ((class, _, words), (count, _)) in parts() {
            _ = write!(
                page,
                "<span class=\"tally {class}\">{} {words}</span> ",
                section::number(*count as u64)
            );
        }
        page += "</p>\n</header>\n<main>\n";
        for ((class, heading, _), (count, text)) in parts() {
            _ = writeln!(
                page,
                "<section class=\"{class}\">\n<h2>{heading}</h2>\n{text}{}</section>",
                more(*count, RULES)
            );
        }
        if !warnings.is_empty() {
            let each = warnings
                .iter()
                .take(WARNINGS)
                .map(|it| format!("<article>{}</article>\n", section::message(it)));
            let (each, more) = (String::from_iter(each), more(warnings.len(), WARNINGS));
            _ = writeln!(
                page,
                "<section class=\"advice\">\n<h2>Warnings, for whoever keeps the rules</h2>\n{each}{more}</section>"
            );
        }
        page += "</main>\n<footer>Checked by fo-check.</footer>\n</body>\n</html>\n";
        write_whole(self.path, page.as_bytes(), None)
    }
}

fn more(all: usize, shown: usize) -> String {
    let hidden = all.checked_sub(shown).filter(|&it| it > 0);
    hidden
        .map(|it| format!("<p class=\"more\">And {} more.</p>\n", section::number(it as u64)))
        .unwrap_or_default()
}
