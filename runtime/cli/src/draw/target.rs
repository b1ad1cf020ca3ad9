//! The file that a picture goes to: DOT as it is, or SVG by way of Graphviz.

use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use fo_check_base::Result;
use fo_check_text::printable;

use crate::{failure, rehearse, write_whole};

#[derive(Clone)]
pub(crate) struct Target {
    path: PathBuf,
    svg: bool,
}

impl Target {
    pub fn new(path: PathBuf) -> std::result::Result<Self, &'static str> {
        match path.extension().map(|end| end.to_ascii_lowercase()) {
            Some(end) if end == "dot" || end == "svg" => Ok(Self { svg: end == "svg", path }),
            _ => Err("expected a file name that ends in .dot or .svg"),
        }
    }

    /// Finds a missing Graphviz or folder before a long run, not after it.
    pub(super) fn rehearse(&self) -> Result<()> {
        if self.svg {
            render("digraph {}")?;
        }
        rehearse(&self.path)
    }

    pub(super) fn write(&self, dot: String) -> Result<()> {
        let content = if self.svg { render(&dot)? } else { dot.into_bytes() };
        write_whole(&self.path, &content[..], None)
    }
}

fn render(dot: &str) -> Result<Vec<u8>> {
    // Through a file, so that neither process can wait for the other to read.
    let input = tempfile::tempfile().and_then(|mut file| {
        file.write_all(dot.as_bytes()).and_then(|()| file.rewind()).map(|()| file)
    });
    let input =
        input.map_err(|error| failure(format!("cannot write a temporary file: {error}")))?;
    let done = Command::new("dot").arg("-Tsvg").stdin(Stdio::from(input)).output();
    let done = done.map_err(|error| {
        failure(format!(
            "an .svg file needs Graphviz, whose program `dot` could not be started: {error}\n\
             Install Graphviz, or draw to a .dot file."
        ))
    })?;
    if !done.status.success() {
        let log = String::from_utf8_lossy(&done.stderr);
        return Err(failure(format!("Graphviz could not draw: {}", printable(log.trim()))));
    }
    Ok(done.stdout)
}
