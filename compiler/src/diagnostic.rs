//! Mistakes and warnings about a rules text, and how they are shown: an excerpt, a caret and a
//! suggestion.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use fo_check_runtime::internal::printable;

/// Byte offsets in the rules text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub fn to(self, later: Self) -> Self {
        Self { start: self.start, end: later.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Something to tell the author of a rules text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

/// The result of a pass that stops at the first mistake.
pub type Checked<T> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// A rules text, and the name of its file if it has one.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: Option<String>,
    pub text: String,
    /// Where each line begins.
    lines: Vec<usize>,
}

impl Source {
    pub fn new(path: Option<String>, text: String) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        Self { path, lines: std::iter::once(0).chain(breaks).collect(), text }
    }

    /// The same text under another file name.
    pub fn named(self, path: String) -> Self {
        Self { path: Some(path), ..self }
    }

    /// The line and the column, in characters, both from 1.
    pub fn position(&self, offset: usize) -> (u32, u32) {
        let line = self.lines.partition_point(|&start| start <= offset);
        let column = self.text[self.lines[line - 1]..offset].chars().count() + 1;
        (line as u32, column as u32)
    }

    /// The word that starts at a [position](Source::position).
    pub fn word_at(&self, line: u32, column: u32) -> Span {
        let from = self.lines[line as usize - 1];
        let skipped = self.text[from..].chars().take(column as usize - 1);
        let start = from + skipped.map(char::len_utf8).sum::<usize>();
        Span { start, end: start + crate::syntax::token_length(&self.text[start..]) }
    }

    /// The message with its excerpt, to follow `error: ` or `warning: `.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        // Only the span's first line is shown.
        let Span { start, end } = diagnostic.span;
        let line = self.position(start).0 as usize;
        let from = self.lines[line - 1];
        let text = self.text[from..].lines().next().unwrap_or_default();
        let cut = |offset: usize| {
            printable(&text[..(offset - from).min(text.len())].replace('\t', " ")).len()
        };
        let shown = printable(&text.replace('\t', " ")).into_owned();
        let snippet = Snippet::source(&shown)
            .line_start(line)
            .path(self.path.as_deref().unwrap_or("<rules>"))
            .annotation(AnnotationKind::Primary.span(cut(start)..cut(end)));
        let (message, help) = (printable(&diagnostic.message), diagnostic.help.as_deref());
        let help = help.map(|help| Level::HELP.message(printable(help)));
        let report = Level::ERROR.no_name().primary_title(message).element(snippet).elements(help);
        Renderer::plain().render(&[report])
    }
}
