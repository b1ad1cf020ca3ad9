//! What `foc inspect`, `foc cover`, `foc decompose` and `foc generate` print.

mod cover;
mod decompose;
mod generate;
mod inspect;
#[cfg(test)]
mod tests;

use std::io::{self, BufWriter, Write};

pub use cover::cover;
pub use decompose::{Method, decompose};
pub use generate::{Family, generate};
pub use inspect::inspect;

use crate::error::{Error, ErrorKind, Result};

/// Runs `print` with a buffer in front of `out`, and flushes it.
fn buffered(out: &mut dyn Write, print: impl FnOnce(&mut Buffer) -> io::Result<()>) -> Result<()> {
    let mut out = buffer(out);
    print(&mut out).and_then(|()| out.flush()).map_err(unwritten)
}

type Buffer<'a> = BufWriter<&'a mut dyn Write>;

fn buffer(out: &mut dyn Write) -> Buffer<'_> {
    BufWriter::with_capacity(1 << 16, out)
}

fn unwritten(error: io::Error) -> Error {
    Error::new(ErrorKind::System, format!("cannot write the output: {error}"))
}
