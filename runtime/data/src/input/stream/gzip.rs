//! Takes a gzip file, and gives the content of all its members.
//!
//! The library's own reader refuses padding, and cannot tell that a bgzip file lacks its last block.

use std::io::{self, BufReader, Read};

use flate2::bufread::GzDecoder;

use super::unpack::{Doubt, goes_on};

pub(super) struct Members<R> {
    /// Nothing after the last.
    member: Option<GzDecoder<BufReader<R>>>,
    has_content: bool,
    doubt: Doubt,
}

impl<R: Read> Members<R> {
    pub fn new(packed: R, doubt: Doubt) -> Self {
        let member = Some(GzDecoder::new(BufReader::with_capacity(1 << 15, packed)));
        Self { member, has_content: false, doubt }
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.has_content = true;
                return Ok(count);
            }
            // bgzip marks each block with the field `BC`, and ends with an empty one.
            let is_block =
                member.header().and_then(|it| it.extra()).is_some_and(|it| it.starts_with(b"BC"));
            let is_last = !goes_on(member.get_mut())?;
            if std::mem::take(&mut self.has_content) && is_block && is_last {
                self.doubt.set(Some("this bgzip file lacks its end marker, so it may be cut off"));
            }
            self.member =
                self.member.take().filter(|_| !is_last).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}
