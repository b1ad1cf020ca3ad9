//! Tells whether a file has been changed or replaced. Readers open a file several times, and must not mix two versions.

use std::path::Path;
use std::time::SystemTime;

use fo_check_base::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Stamp {
    len: u64,
    modified: Option<SystemTime>,
    /// Where the system has them, the file's number and when it was last changed or moved.
    node: (u64, i64, i64),
}

fn changed() -> Error {
    Error::input("this file was changed or replaced while it was being read; run the check again")
}

impl Stamp {
    /// Nothing for what is no plain file.
    pub fn of(path: &Path) -> Option<Self> {
        let file = path.metadata().ok().filter(|it| it.is_file())?;
        #[cfg(unix)]
        let node = {
            use std::os::unix::fs::MetadataExt;
            (file.ino(), file.ctime(), file.ctime_nsec())
        };
        #[cfg(not(unix))]
        let node = Default::default();
        Some(Self { len: file.len(), modified: file.modified().ok(), node })
    }

    /// Fails unless the file is as it was.
    pub fn check(&self, path: &Path) -> Result<()> {
        if Self::of(path).as_ref() == Some(self) { Ok(()) } else { Err(changed()) }
    }

    /// The same on another machine. That may have a copy of its own, if it was there when the stamp was `taken`.
    pub fn check_elsewhere(&self, path: &Path, taken: SystemTime) -> Result<()> {
        let seconds =
            taken.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs() as i64;
        let is_old_copy =
            |it: &Self| it.len == self.len && it.node.1 < seconds && it.modified <= Some(taken);
        if Self::of(path).is_some_and(|it| it == *self || is_old_copy(&it)) {
            Ok(())
        } else {
            Err(changed())
        }
    }
}
