//! A report as JUnit XML, which CI services show: a suite for each structure, and a case for each rule.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use fo_check_base::Result;

use crate::{Entry, rehearse, write_whole};

pub(crate) struct Junit<'a> {
    path: &'a Path,
    suites: Vec<Suite>,
}

#[derive(Default)]
struct Suite {
    cases: String,
    tests: usize,
    failures: usize,
    errors: usize,
    time: Duration,
}

impl<'a> Junit<'a> {
    pub fn start(path: &'a Path) -> Result<Self> {
        rehearse(path).map(|()| Self { path, suites: Vec::new() })
    }

    /// Adds a rule's outcome on a structure, of which the first is number 1. A query never fails.
    pub fn add(
        &mut self,
        structure: usize,
        entry @ &Entry { rule, ref outcome, time }: &Entry<'_, '_>,
    ) {
        self.suites.resize_with(structure, Suite::default);
        let (suite, fails) = (&mut self.suites[structure - 1], entry.holds() == Some(false));
        (suite.tests, suite.time) = (suite.tests + 1, suite.time + time);
        suite.failures += usize::from(fails);
        suite.errors += usize::from(outcome.is_err());
        let (name, text) =
            (
                escaped(rule.name()),
                escaped(&entry.commented(
                    outcome.as_ref().map_or_else(ToString::to_string, ToString::to_string),
                )),
            );
        let told = |tag: &str| {
            format!("<{tag} message=\"{}\">{text}</{tag}>", text.lines().next().unwrap_or_default())
        };
        let body = match outcome {
            Err(_) => told("error"),
            Ok(_) if fails => told("failure"),
            Ok(_) => format!("<system-out>{text}</system-out>"),
        };
        let seconds = time.as_secs_f64();
        _ = writeln!(
            suite.cases,
            "    <testcase classname=\"fo-check\" name=\"{name}\" time=\"{seconds:.3}\">{body}</testcase>"
        );
    }

    pub fn finish(self) -> Result<()> {
        let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
        for (Suite { cases, tests, failures, errors, time }, number) in self.suites.iter().zip(1..)
        {
            let name = if self.suites.len() == 1 {
                "fo-check".into()
            } else {
                format!("fo-check, structure {number}")
            };
            let counts = format!(
                "tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\" time=\"{:.3}\"",
                time.as_secs_f64()
            );
            _ = writeln!(text, "  <testsuite name=\"{name}\" {counts}>\n{cases}  </testsuite>");
        }
        write_whole(self.path, (text + "</testsuites>\n").as_bytes(), None)
    }
}

/// The text for an attribute or an element. What XML cannot hold at all is shown as an escape. So is the
/// start of `[[ATTACHMENT|file]]`, for which some services would fetch that file.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for c in text.replace("[[", "[\\u{5b}").chars() {
        match c {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            _ if c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}') => {
                safe.extend(c.escape_default())
            }
            _ => safe.push(c),
        }
    }
    safe
}
