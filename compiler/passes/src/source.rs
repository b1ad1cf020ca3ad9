//! A rules text: finding places in it, and showing a diagnostic with its excerpt.

use std::ops::Range;
use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use fo_check_text::printable;

use crate::diagnostic::{Diagnostic, Span};

/// An excerpt shows at most this many characters on either side of the place where a span starts.
const CONTEXT: usize = 120;

/// One of the texts of a [`Source`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct File {
    pub name: Option<String>,
    pub text: String,
    /// The file that each of its `import`s names.
    pub imports: Vec<usize>,
    /// Whether it is there only because another imports it.
    pub is_imported: bool,
}

/// A rules text, or several one after another.
#[derive(Clone, Debug)]
pub struct Source {
    /// Each with the place where it starts.
    files: Vec<(usize, File)>,
    /// Those that were read.
    pub paths: Vec<PathBuf>,
    pub text: String,
    /// Where each line begins.
    lines: Vec<usize>,
    /// Where each character begins, and the text ends. Columns then cost no walk along a line.
    characters: Vec<usize>,
}

impl Source {
    /// A message about what has this `length` at a place, with its excerpt.
    pub fn render_at(
        &self,
        line: u32,
        column: u32,
        message: &str,
        length: fn(&str) -> usize,
    ) -> String {
        let start = self.offset(line, column);
        self.render(&Diagnostic::new(
            Span { start, end: start + length(&self.text[start..]) },
            message,
        ))
    }

    /// A text that imports nothing.
    pub fn new(name: Option<String>, text: String) -> Self {
        Self::joined(vec![File { name, text, ..File::default() }])
    }

    /// Several files, each on lines of its own.
    pub fn joined(all: Vec<File>) -> Self {
        let (mut files, mut text) = (Vec::new(), String::new());
        for file in all {
            text.extend((!files.is_empty()).then_some('\n'));
            let start = text.len();
            text += &file.text;
            files.push((start, file));
        }
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let lines = std::iter::once(0).chain(breaks).collect();
        let characters = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
        Self { files, paths: Vec::new(), text, lines, characters }
    }

    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.files.iter().map(|file| &file.1)
    }

    /// A file, and where its text lies.
    pub(crate) fn file(&self, number: usize) -> (&File, Range<usize>) {
        let (start, file) = &self.files[number];
        (file, *start..start + file.text.len())
    }

    /// The line on which each file starts.
    pub(crate) fn first_lines(&self) -> Vec<u32> {
        self.files.iter().map(|file| self.position(file.0).0).collect()
    }

    /// The line and the column, in characters, both from 1.
    pub fn position(&self, offset: usize) -> (u32, u32) {
        let line = self.lines.partition_point(|&start| start <= offset);
        let column = self.character(offset) - self.character(self.lines[line - 1]) + 1;
        (line as u32, column as u32)
    }

    /// The offset of a [position](Source::position).
    pub fn offset(&self, line: u32, column: u32) -> usize {
        self.characters[self.character(self.lines[line as usize - 1]) + column as usize - 1]
    }

    /// The message with its excerpt, to follow `error: ` or `warning: `.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let (line, column) = self.position(diagnostic.span.start);
        let (start, File { name, .. }) =
            &self.files[self.files.partition_point(|it| it.0 <= diagnostic.span.start) - 1];
        let line = line + 1 - self.position(*start).0;
        let (excerpt, marked) = self.excerpt(diagnostic.span, column as usize);
        let shown_column = excerpt[..marked.start].chars().count() + 1;
        let snippet = Snippet::source(&excerpt)
            .line_start(line as usize)
            .path(name.as_deref().unwrap_or("<rules>"))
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
