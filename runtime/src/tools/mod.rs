//! What `foc inspect`, `foc cover`, `foc decompose` and `foc generate` print.

mod generate;

use std::io::{self, BufWriter, Write};

pub use generate::{Family, generate};

use crate::error::{Error, ErrorKind, Result};

/// Runs `print` with a buffer in front of `out`, and flushes it.
fn buffered(
    out: &mut dyn Write,
    print: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>,
) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    print(&mut out).and_then(|()| out.flush()).map_err(unwritten)
}

fn unwritten(error: io::Error) -> Error {
    Error::new(ErrorKind::System, format!("cannot write the output: {error}"))
}
