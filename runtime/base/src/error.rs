//! The one error type of the runtime.

use std::fmt;

/// The result of loading data or running a rule.
pub type Result<T> = std::result::Result<T, Error>;

/// Why data could not be loaded, or a rule gave no answer.
///
/// Its text names the cause and, for a file, the place.
///
/// ```
/// # use fo_check::{ErrorKind, Reader, fo_check};
/// let error = fo_check!("exists x. Twn(x)").check(&Reader::new().read("Town(a).")?).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Mismatch);
/// assert!(error.to_string().ends_with("the data has no relation `Twn`; the nearest is `Town`"));
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data is missing, unreadable, malformed or past a limit; or it, or what a rule makes of
    /// it, does not fit in memory.
    Input,
    /// The rule names a relation or a column that the data lacks, or has in another shape; or
    /// it was not compiled for the plan asked for.
    Mismatch,
    /// The run was cancelled, or its time ran out.
    Stopped,
    /// The system refused a resource, such as threads or an output file.
    System,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    #[doc(hidden)]
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// Puts a place, such as `roads.gr:12`, in front of the message.
    #[doc(hidden)]
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The same text as `Display`, so that `?` in `main` and `unwrap` show a readable message.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
