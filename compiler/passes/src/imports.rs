//! Reads rules files, and each file that they import, once.

use std::io::Read;
use std::path::{Path, PathBuf};

use fo_check_text::printable_path;

use crate::decode::decode;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::limits;
use crate::source::{File, Source};
use crate::syntax::{Name, imports};

/// Gives the text of a ready set, such as `@gtfs`.
type Ready = fn(&str) -> Option<&'static str>;

/// A [`Source`] in the making.
#[derive(Default)]
pub struct Loader {
    pub ready: Option<Ready>,
    /// Each with its real path, or the name of its ready set.
    files: Vec<(Option<PathBuf>, File)>,
    /// The files whose imports are being read, outermost first.
    open: Vec<usize>,
    paths: Vec<PathBuf>,
}

impl Source {
    /// A rules file, with those that it imports.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Loader::default().file(path, path).map(Loader::finish)
    }

    /// The same for a text, whose imports start at this folder.
    pub fn written(text: String, folder: &Path) -> Result<Self, Error> {
        Loader::default().text(text, folder).map(Loader::finish)
    }
}

impl Loader {
    /// Adds a text, whose imports start at this folder.
    pub fn text(mut self, text: String, folder: &Path) -> Result<Self, Error> {
        self.add(None, File { text, ..File::default() }, [folder, Path::new("")]).map(|_| self)
    }

    /// Adds a file or a ready set, which messages call `shown`.
    pub fn file(mut self, path: &Path, shown: &Path) -> Result<Self, Error> {
        let (real, text) = self.read(path, shown).map_err(Error)?;
        match self.files.iter_mut().find(|it| it.0.as_ref() == Some(&real) && it.1.is_imported) {
            Some(known) => known.1.is_imported = false,
            None => _ = self.add_file((real, text), [path, shown], false)?,
        }
        Ok(self)
    }

    pub fn finish(self) -> Source {
        let mut source = Source::joined(self.files.into_iter().map(|file| file.1).collect());
        source.paths = self.paths;
        source
    }

    /// A file may be in any encoding that a byte-order mark names, or else in UTF-8.
    fn read(&mut self, path: &Path, shown: &Path) -> Result<(PathBuf, String), String> {
        if let Some(text) = self.ready(path) {
            return Ok((path.into(), text.into()));
        }
        let (name, mut bytes) = (printable_path(shown), Vec::new());
        // UTF-16 takes at most two bytes for each byte of UTF-8, and more for line ends.
        let most = 4 * limits::TEXT_BYTES;
        let file = std::fs::File::open(path);
        let read = file.and_then(|file| file.take(most as u64).read_to_end(&mut bytes));
        if read.map_err(|error| format!("cannot read {name}: {error}"))? == most {
            return Err(format!("{name}: {}", limits::too_long().message));
        }
        let text = decode(&bytes).map_err(|error| format!("{name}: {error}"))?;
        self.paths.extend((!self.paths.iter().any(|it| it == path)).then(|| path.into()));
        Ok((path.canonicalize().unwrap_or_else(|_| path.into()), text))
    }

    /// A file of that very name comes first.
    fn ready(&self, path: &Path) -> Option<&'static str> {
        self.ready?(path.to_str()?.strip_prefix('@')?).filter(|_| !path.exists())
    }

    fn add_file(
        &mut self,
        (real, text): (PathBuf, String),
        paths @ [_, shown]: [&Path; 2],
        is_imported: bool,
    ) -> Result<usize, Error> {
        let file =
            File { name: Some(printable_path(shown)), text, is_imported, imports: Vec::new() };
        self.add(Some(real), file, paths.map(|path| path.parent().unwrap_or(path)))
    }

    /// `folders` are where its imports start, as that is and as it is shown.
    fn add(
        &mut self,
        real: Option<PathBuf>,
        file: File,
        folders: [&Path; 2],
    ) -> Result<usize, Error> {
        let (own, wanted) = (self.files.len(), imports(&file.text));
        self.files.push((real, file));
        self.open.push(own);
        for name in &wanted {
            let is_ready = self.ready(name.text.as_ref()).is_some();
            let [path, shown] =
                folders.map(|it| if is_ready { Path::new("") } else { it }.join(&name.text));
            let found = self.import(name, [&path, &shown])?;
            self.files[own].1.imports.push(found);
        }
        self.open.pop();
        Ok(own)
    }

    fn import(&mut self, name: &Name, paths: [&Path; 2]) -> Result<usize, Error> {
        let read = self.read(paths[0], paths[1]);
        let refusal = |message: String, help: &str| {
            let File { name: own, text, .. } = self.files[self.open[self.open.len() - 1]].1.clone();
            Error(Source::new(own, text).render(&Diagnostic::new(name.span, message).help(help)))
        };
        let read = read.map_err(|why| refusal(why, "the path starts at the importing file"))?;
        let Some(known) = self.files.iter().position(|it| it.0.as_ref() == Some(&read.0)) else {
            if self.files.len() >= limits::FILES {
                let message = format!("these are more files than the limit of {}", limits::FILES);
                return Err(refusal(message, "join some of them"));
            }
            return self.add_file(read, paths, true);
        };
        let Some(start) = self.open.iter().position(|&it| it == known) else { return Ok(known) };
        let circle = self.open[start..].iter().chain([&known]);
        let names = Vec::from_iter(circle.filter_map(|&it| self.files[it].1.name.as_deref()));
        Err(refusal(
            format!("the imports go round in a circle: {}", names.join(" imports ")),
            "move what they share into a file of its own",
        ))
    }
}
