//! Mistakes and warnings about a rules text, and how they are shown: an excerpt, a caret and a
//! suggestion.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use fo_check_runtime::internal::printable;

/// An excerpt shows at most this many characters on either side of the place where a span starts.
const CONTEXT: usize = 120;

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
    /// Where each character begins, and the text ends. Columns then cost no walk along a line.
    characters: Vec<usize>,
}

impl Source {
    pub fn new(path: Option<String>, text: String) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let lines = std::iter::once(0).chain(breaks).collect();
        let characters = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
        Self { path, text, lines, characters }
    }

    /// The same text under another file name.
    pub fn named(self, path: String) -> Self {
        Self { path: Some(path), ..self }
    }

    /// The line and the column, in characters, both from 1.
    pub fn position(&self, offset: usize) -> (u32, u32) {
        let line = self.lines.partition_point(|&start| start <= offset);
        let column = self.character(offset) - self.character(self.lines[line - 1]) + 1;
        (line as u32, column as u32)
    }

    /// The word that starts at a [position](Source::position).
    pub fn word_at(&self, line: u32, column: u32) -> Span {
        let first = self.character(self.lines[line as usize - 1]);
        let start = self.characters[first + column as usize - 1];
        Span { start, end: start + crate::syntax::token_length(&self.text[start..]) }
    }

    /// The message with its excerpt, to follow `error: ` or `warning: `.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let (line, column) = self.position(diagnostic.span.start);
        let (excerpt, marked) = self.excerpt(diagnostic.span, column as usize);
        let shown_column = excerpt[..marked.start].chars().count() + 1;
        let snippet = Snippet::source(&excerpt)
            .line_start(line as usize)
            .path(self.path.as_deref().unwrap_or("<rules>"))
            .annotation(AnnotationKind::Primary.span(marked));
        let (message, help) = (printable(&diagnostic.message), diagnostic.help.as_deref());
        let help = help.map(|help| Level::HELP.message(printable(help)));
        let report = Level::ERROR.no_name().primary_title(message).element(snippet).elements(help);
        // The renderer counts columns in the excerpt, which may be cut or have escapes.
        let [counted, real] = [shown_column, column as usize].map(|at| format!(":{line}:{at}\n"));
        Renderer::plain().render(&[report]).replacen(&counted, &real, 1)
    }

    /// The part of a line around the span's start, safe to print, and the span's place in it.
    fn excerpt(&self, span: Span, column: usize) -> (String, Range<usize>) {
        let from = self.characters[self.character(span.start) - (column - 1).min(CONTEXT)];
        let rest = &self.text[span.start..];
        let rest = &rest[..rest.char_indices().nth(CONTEXT).map_or(rest.len(), |(at, _)| at)];
        let rest = rest.lines().next().unwrap_or_default();
        let (marked, after) = rest.split_at(span.range().len().min(rest.len()));
        let [before, marked, after] = [&self.text[from..span.start], marked, after]
            .map(|part| printable(&part.replace('\t', " ")).into_owned());
        let place = before.len()..before.len() + marked.len();
        (before + &marked + &after, place)
    }

    /// The number of characters before an offset.
    fn character(&self, offset: usize) -> usize {
        self.characters.partition_point(|&start| start < offset)
    }
}
