//! Writes files whole or not at all, by way of a draft beside them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fo_check_base::{Error, Result};
use fo_check_text::printable_path;
use tempfile::NamedTempFile;

use crate::failure;

/// A file that is there keeps its permissions, unless `like` names one to take them from.
pub fn write_whole(path: &Path, mut content: impl Read, like: Option<&Path>) -> Result<()> {
    write_with(path, like, |file| io::copy(&mut content, file).map(drop))
}

/// The same for content that `fill` writes.
pub(crate) fn write_with(
    path: &Path,
    like: Option<&Path>,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<()> {
    let write = || {
        if is_device(path) {
            return fill(&mut File::create(path)?);
        }
        let (mut draft, path) = draft(path)?;
        fill(draft.as_file_mut())?;
        if let Ok(model) = like.unwrap_or(&path).metadata() {
            draft.as_file().set_permissions(model.permissions())?;
        }
        draft.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| unwritten(path, error))
}

/// Finds a missing folder or permission before a long piece of work, not after it.
pub fn rehearse(path: &Path) -> Result<()> {
    match path {
        _ if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        _ if is_device(path) => Ok(()),
        _ => draft(path).map(drop),
    }
    .map_err(|error| unwritten(path, error))
}

/// Devices and pipes cannot be replaced.
fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|existing| !existing.is_file())
}

/// A temporary file, and the path that it is to replace, with links followed.
fn draft(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    Ok((tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?, path))
}

fn unwritten(path: &Path, error: io::Error) -> Error {
    failure(format!("cannot write {}: {error}", printable_path(path)))
}
