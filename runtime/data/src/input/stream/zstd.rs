//! Takes a zstd file, and gives the content of all its frames, with their checksums verified.
//!
//! The library's own reader stops after one frame, which would lose data without a word.

use std::io::{self, BufReader, Error, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub(super) struct Frames<R> {
    packed: BufReader<R>,
    frame: FrameDecoder,
    in_frame: bool,
}

impl<R: Read> Frames<R> {
    pub fn new(packed: R) -> Self {
        Self { packed: BufReader::new(packed), frame: FrameDecoder::new(), in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.packed) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = self.packed.by_ref().take(length.into());
                if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { requested, max }) => {
                let why = format!(
                    "a window of {} MiB, above the limit of {}",
                    requested >> 20,
                    max >> 20
                );
                return Err(Error::new(io::ErrorKind::Unsupported, why));
            }
            Err(FrameDecoderError::DictNotProvided { .. }) => {
                return Err(Error::new(io::ErrorKind::Unsupported, "a dictionary of its own"));
            }
            Err(error) => return Err(Error::other(error)),
        }
        Ok(())
    }
}

impl<R: Read> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if !super::unpack::goes_on(&mut self.packed)? {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                let stated = self.frame.get_checksum_from_data();
                if stated.is_some() && stated != self.frame.get_calculated_checksum() {
                    return Err(Error::other("wrong checksum"));
                }
                self.in_frame = false;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.packed, one_block).map_err(Error::other)?;
            }
        }
    }
}
