//! Takes any source of bytes, and gives one whose start can be looked at before it is read.

use std::io::{self, Chain, Cursor, Read};

use fo_check_base::{Error, Result};

/// Enough for every signature, and to tell text from noise.
const START: u64 = 1024;

pub struct Bytes<'a>(Chain<Cursor<Vec<u8>>, Box<dyn Read + 'a>>);

impl<'a> Bytes<'a> {
    pub fn new(mut source: Box<dyn Read + 'a>) -> Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(START).read_to_end(&mut start).map_err(failed)?;
        // A terminal would wait for a second end of input.
        let rest = if start.len() < START as usize { Box::new(io::empty()) } else { source };
        Ok(Self(Cursor::new(start).chain(rest)))
    }

    pub fn start(&self) -> &[u8] {
        self.0.get_ref().0.get_ref()
    }

    /// Leaves out the first `count` bytes of the start.
    pub fn drop_start(&mut self, count: usize) {
        self.0.get_mut().0.get_mut().drain(..count);
    }
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}

pub(super) fn failed(error: io::Error) -> Error {
    Error::input(error.to_string())
}

pub fn unreadable(error: io::Error) -> Error {
    Error::input(format!("cannot be read: {error}"))
}
