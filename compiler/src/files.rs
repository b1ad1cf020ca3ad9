//! Reading rules files and writing results.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use fo_check_runtime::internal::{decode_text, printable};

use crate::compiler::Error;
use crate::diagnostic::Source;
use crate::limits;

pub(crate) fn shown(path: &Path) -> String {
    printable(&path.display().to_string()).into_owned()
}

/// A rules file in any encoding that a byte-order mark names, or else UTF-8.
pub fn read_rules(path: &Path) -> Result<Source, Error> {
    let (name, mut bytes) = (shown(path), Vec::new());
    // UTF-16 takes at most two bytes for each byte of UTF-8, and more for line ends.
    let most = 4 * limits::TEXT_BYTES;
    let read = File::open(path).and_then(|file| file.take(most as u64).read_to_end(&mut bytes));
    if read.map_err(|error| Error(format!("cannot read {name}: {error}")))? == most {
        return Err(Error(format!("{name}: the rules text is longer than the limit of 1 MiB")));
    }
    let text = decode_text(&bytes).map_err(|error| Error(format!("{name}: {error}")))?;
    Ok(Source::new(Some(name), text))
}

/// Writes a file whole or not at all. A file that is there keeps its permissions, unless `like`
/// names one to take them from.
pub fn write_whole(path: &Path, mut content: impl Read, like: Option<&Path>) -> Result<(), Error> {
    let mut write = || -> io::Result<()> {
        // Devices and pipes cannot be replaced.
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return io::copy(&mut content, &mut File::create(path)?).map(drop);
        }
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let folder =
            path.parent().filter(|folder| folder != &Path::new("")).unwrap_or(Path::new("."));
        let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        io::copy(&mut content, &mut draft)?;
        if let Ok(model) = like.unwrap_or(&path).metadata() {
            draft.as_file().set_permissions(model.permissions())?;
        }
        draft.persist(&path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error(format!("cannot write {}: {error}", shown(path))))
}
