//! A rules text: reading it, finding places in it, and showing a diagnostic with its excerpt.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use fo_check_text::{printable, printable_path};

use crate::decode::decode;
use crate::diagnostic::{Diagnostic, Span};
use crate::error::Error;
use crate::limits;

/// An excerpt shows at most this many characters on either side of the place where a span starts.
const CONTEXT: usize = 120;

/// A rules text, or several one after another.
#[derive(Clone, Debug)]
pub struct Source {
    /// Where each text starts, and the name of its file if it has one.
    files: Vec<(usize, Option<String>)>,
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

    pub fn new(path: Option<String>, text: String) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let lines = std::iter::once(0).chain(breaks).collect();
        let characters = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
        Self { files: vec![(0, path)], text, lines, characters }
    }

    /// Several [texts](Source::texts), each on lines of its own.
    pub fn joined(texts: Vec<(Option<String>, String)>) -> Self {
        let (mut files, mut all) = (Vec::new(), String::new());
        for (path, text) in texts {
            all.extend((!files.is_empty()).then_some('\n'));
            files.push((all.len(), path));
            all += &text;
        }
        Self { files, ..Self::new(None, all) }
    }

    /// Where each text lies.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let ends = self.files.iter().skip(1).map(|file| file.0 - 1).chain([self.text.len()]);
        self.files.iter().zip(ends).map(|(file, end)| file.0..end)
    }

    /// Each file's name, and its text.
    pub fn texts(&self) -> Vec<(Option<String>, String)> {
        self.files
            .iter()
            .zip(self.ranges())
            .map(|(file, range)| (file.1.clone(), self.text[range].into()))
            .collect()
    }

    /// A rules file in any encoding that a byte-order mark names, or else UTF-8.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let (name, mut bytes) = (printable_path(path), Vec::new());
        // UTF-16 takes at most two bytes for each byte of UTF-8, and more for line ends.
        let most = 4 * limits::TEXT_BYTES;
        let read = File::open(path).and_then(|file| file.take(most as u64).read_to_end(&mut bytes));
        if read.map_err(|error| Error(format!("cannot read {name}: {error}")))? == most {
            return Err(Error(format!("{name}: {}", limits::too_long().message)));
        }
        let text = decode(&bytes).map_err(|error| Error(format!("{name}: {error}")))?;
        Ok(Self::new(Some(name), text))
    }

    /// The same text under another file name.
    pub fn named(self, path: String) -> Self {
        Self { files: vec![(0, Some(path))], ..self }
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
        let (start, path) =
            &self.files[self.files.partition_point(|it| it.0 <= diagnostic.span.start) - 1];
        let line = line + 1 - self.position(*start).0;
        let (excerpt, marked) = self.excerpt(diagnostic.span, column as usize);
        let shown_column = excerpt[..marked.start].chars().count() + 1;
        let snippet = Snippet::source(&excerpt)
            .line_start(line as usize)
            .path(path.as_deref().unwrap_or("<rules>"))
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
