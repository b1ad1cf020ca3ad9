//! A report as text. Names stay text in it, and cannot drive a terminal.

use std::fmt::{self, Write as _};
use std::io::{self, IsTerminal};

use anstyle::AnsiColor;
use fo_check_base::Result;
use fo_check_engine::Outcome;
use fo_check_text::printable;

use crate::standing::Standing;
use crate::terminal::{coloured, print_line};
use crate::{CheckArgs, Entry, github};

impl Entry<'_, '_> {
    /// The line that follows the first for a failure or for advice, with its line break before it.
    fn comment(&self) -> String {
        let doc = self.rule.about().doc.map(|doc| printable(&doc).into_owned());
        match (self.standing(), doc) {
            (Standing::Failed, Some(doc)) => format!("\n  /// {doc}"),
            (Standing::Advice, Some(doc)) => format!("\n  advice: {doc}"),
            (Standing::Advice, None) => "\n  advice".into(),
            _ => String::new(),
        }
    }

    /// A text about it, with its comment as the second line.
    pub fn commented(&self, mut text: String) -> String {
        text.insert_str(text.find('\n').unwrap_or(text.len()), &self.comment());
        text
    }

    /// The number of its answers, and of those that it allows.
    pub fn counted(&self) -> String {
        let Ok(Outcome::Answers(answers)) = &self.outcome else { return String::new() };
        let allowed = answers.allowed().map(|it| format!(", {it} allowed")).unwrap_or_default();
        format!("{} answer{}{allowed}", answers.len(), if answers.len() == 1 { "" } else { "s" })
    }
}

/// Prints rules one after another, and counts them.
pub(crate) struct Printer<'a> {
    args: &'a CheckArgs,
    is_terminal: bool,
    counts: [usize; 5],
}

/// One rule, with no more answers than this.
struct Told<'a, 'r, 's>(&'a Entry<'r, 's>, usize);

impl fmt::Display for Told<'_, '_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &Self(entry, limit) = self;
        write!(f, "{}: ", entry.rule.name())?;
        let (Ok(outcome), holds) = (&entry.outcome, entry.holds()) else {
            return f.write_str("error");
        };
        if let Some(holds) = holds {
            let colour = coloured(if holds { AnsiColor::Green } else { AnsiColor::Red });
            write!(f, "{colour}{holds}{colour:#}{}", if entry.has_answers() { ", " } else { "" })?;
        }
        if holds.is_none() || entry.has_answers() {
            f.write_str(&entry.counted())?;
        }
        f.write_str(&entry.comment())?;
        match outcome {
            Outcome::Verdict(verdict) => verdict.write_each(f),
            Outcome::Answers(_) if holds == Some(true) => Ok(()),
            Outcome::Answers(answers) if answers.tuples().len() > limit => {
                answers.first(limit).write_each(f)
            }
            Outcome::Answers(answers) => answers.write_each(f),
        }
    }
}

impl<'a> Printer<'a> {
    pub fn new(args: &'a CheckArgs) -> Self {
        Self { args, is_terminal: io::stdout().is_terminal(), counts: [0; 5] }
    }

    pub fn print(&mut self, entry: &Entry<'_, '_>) -> Result<()> {
        let standing = entry.standing();
        self.counts[standing as usize] += 1;
        let (mark, colour) = match standing {
            Standing::Passed if self.args.quiet => return Ok(()),
            Standing::Query if self.args.quiet && !entry.has_answers() => return Ok(()),
            Standing::Passed => ("✓ ", AnsiColor::Green),
            Standing::Failed | Standing::Error => ("✗ ", AnsiColor::Red),
            Standing::Advice => ("! ", AnsiColor::Yellow),
            Standing::Query => ("· ", AnsiColor::BrightBlack),
        };
        let (told, colour) = (Told(entry, self.args.limit()), coloured(colour));
        if self.args.github {
            print_line(github::inert(&told.to_string()))?;
            github::annotate(entry)
        } else if self.is_terminal {
            print_line(format_args!("{colour}{mark}{colour:#}{told}"))
        } else {
            print_line(told)
        }
    }

    /// On a terminal, the closing count.
    pub fn finish(self) -> Result<()> {
        let [failed, errors, advice, queries, passed] = self.counts;
        let mut line = format!("\n{passed} passed, {failed} failed");
        for (count, what) in [(errors, "could not run"), (advice, "with advice")] {
            _ = if count > 0 { write!(line, ", {count} {what}") } else { Ok(()) };
        }
        let is_wanted = self.is_terminal && queries < self.counts.iter().sum();
        if is_wanted { print_line(line) } else { Ok(()) }
    }
}
