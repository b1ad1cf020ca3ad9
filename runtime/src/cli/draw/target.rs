//! The file that a picture goes to: DOT as it is, or SVG by way of Graphviz.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::cli::failure;
use crate::text::printable;
use crate::{Error, Result};

#[derive(Clone)]
pub(in crate::cli) struct Target {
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
        self.draft().map(drop).map_err(|error| self.unwritten(error))
    }

    /// Writes the file whole or not at all. A file that is there keeps its permissions.
    pub(super) fn write(&self, dot: String) -> Result<()> {
        let content = if self.svg { render(&dot)? } else { dot.into_bytes() };
        let write = || {
            let (mut draft, path) = self.draft()?;
            match path.metadata() {
                // Devices and pipes cannot be replaced.
                Ok(old) if !old.is_file() => return std::fs::write(path, content),
                Ok(old) => draft.as_file().set_permissions(old.permissions())?,
                Err(_) => {}
            }
            draft.write_all(&content)?;
            draft.persist(path).map(drop).map_err(|error| error.error)
        };
        write().map_err(|error| self.unwritten(error))
    }

    /// A temporary file, and the path that it is to replace, with links followed.
    fn draft(&self) -> io::Result<(tempfile::NamedTempFile, PathBuf)> {
        let path = self.path.canonicalize().ok().filter(|path| path.is_file());
        let path = path.map_or_else(|| std::path::absolute(&self.path), Ok)?;
        let folder = path.parent().unwrap_or(Path::new("."));
        Ok((tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?, path))
    }

    fn unwritten(&self, error: io::Error) -> Error {
        failure(format!("cannot write {}: {error}", printable(&self.path.to_string_lossy())))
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
