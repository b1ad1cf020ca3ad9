//! Where an input's bytes are, and what it is called.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_text::{identifier, printable_path};

use super::format::Format;
use super::siblings::Siblings;
use super::stream::{Bytes, Stream, unreadable};

#[derive(Clone)]
pub(super) struct Input<'a> {
    pub origin: Origin<'a>,
    /// The `NAME` of `NAME=FILE`, or the name that its folder gives it.
    pub relation: Option<String>,
    /// Its format, if that is settled already.
    pub format: Option<Format>,
    /// The columns that its path gives, as in `year=2024/part-0.parquet`, each with its text.
    pub partition: Vec<(String, String)>,
    /// The only sheet of it that is meant.
    pub sheet: Option<String>,
    /// All the Parquet or JSON parts of its table, if there are several.
    pub siblings: Option<Arc<Siblings>>,
    /// Why it must not be read, though it could be.
    pub refusal: Option<String>,
}

#[derive(Clone)]
pub(super) enum Origin<'a> {
    /// With its name as it was given, for messages.
    Path(PathBuf, String),
    #[cfg(feature = "zip")]
    Member(super::zip::Member),
    StandardInput,
    /// The address of a PostgreSQL server, and the same for messages.
    Server(String, String),
    Memory(&'a [u8]),
    /// Some lines of a file, with its path and its name for messages.
    Excerpt(&'a [u8], &'a Path, &'a str),
}

impl<'a> Input<'a> {
    pub fn new(origin: Origin<'a>) -> Self {
        Self {
            origin,
            relation: None,
            format: None,
            partition: Vec::new(),
            sheet: None,
            siblings: None,
            refusal: None,
        }
    }

    pub fn path(path: &Path) -> Self {
        let is_server = |it: &&str| {
            let scheme = it.split_once("://").and_then(|it| it.0.split('+').next());
            scheme.is_some_and(|it| ["postgresql", "postgres"].contains(&&*it.to_lowercase()))
        };
        Self::new(match path.to_str().filter(is_server) {
            Some(address) => Origin::Server(address.into(), printable_path(path)),
            None => Origin::Path(path.into(), printable_path(path)),
        })
    }

    /// Reads `-` and `NAME=FILE`, unless a file has that very name.
    pub fn parse(argument: &OsStr) -> Self {
        let named = argument.to_str().and_then(|text| text.split_once('='));
        let named = named.filter(|(name, _)| *name == identifier(name));
        let (relation, file) = match named {
            Some((name, file)) if !Path::new(argument).exists() => {
                (Some(name.into()), file.as_ref())
            }
            _ => (None, argument),
        };
        let input =
            if file == "-" { Self::new(Origin::StandardInput) } else { Self::path(file.as_ref()) };
        Self { relation, ..input }
    }

    pub fn place(&self) -> &str {
        match &self.origin {
            Origin::Path(_, place) | Origin::Server(_, place) => place,
            #[cfg(feature = "zip")]
            Origin::Member(member) => &member.place,
            Origin::StandardInput => "<stdin>",
            Origin::Memory(_) => "<text>",
            Origin::Excerpt(.., place) => place,
        }
    }

    /// Its path, on disk or in an archive.
    pub fn name(&self) -> Option<&Path> {
        match &self.origin {
            #[cfg(feature = "zip")]
            Origin::Member(member) => Some(member.name.as_ref()),
            Origin::Excerpt(_, path, _) => Some(path),
            _ => self.on_disk(),
        }
    }

    pub fn on_disk(&self) -> Option<&Path> {
        if let Origin::Path(path, _) = &self.origin { Some(path) } else { None }
    }

    /// The same input, if it can be read again later, from any working folder.
    pub fn lasting(&self) -> Option<Input<'static>> {
        let origin = match &self.origin {
            Origin::Path(path, place) if path.is_file() => {
                Origin::Path(std::path::absolute(path).ok()?, place.clone())
            }
            #[cfg(feature = "zip")]
            Origin::Member(member) => Origin::Member(member.clone()),
            _ => return None,
        };
        let Self { relation, format, partition, sheet, siblings, refusal, .. } = self.clone();
        Some(Input { origin, relation, format, partition, sheet, siblings, refusal })
    }

    /// Its bytes as they are stored.
    pub fn bytes(&self) -> Result<Bytes<'a>> {
        let source: Stream<'a> = match &self.origin {
            Origin::Path(path, _) => Box::new(File::open(path).map_err(unreadable)?),
            #[cfg(feature = "zip")]
            Origin::Member(member) => member.open()?,
            Origin::Server(..) => return Err(Error::input("this is a database, and no file")),
            Origin::StandardInput => Box::new(io::stdin()),
            Origin::Memory(content) | Origin::Excerpt(content, ..) => Box::new(*content),
        };
        Bytes::new(source)
    }
}
