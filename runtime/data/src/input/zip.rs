//! Takes a zip archive, and gives its files. Each can be read as a stream, as often as needed.
//!
//! The library reads the directory. Its own streams borrow the archive, and so could not be kept.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use flate2::CrcReader;
use fo_check_base::{Error, Result};
use fo_check_text::printable;
use zip::{CompressionMethod, ZipArchive};

use super::stream::{ALLOWANCE, MOST_EXPANSION, Stream, decoder, guarded, unreadable};

const MOST_FILES: usize = 1 << 16;

#[derive(Clone)]
pub(super) enum Archive {
    File(PathBuf),
    Memory(Arc<[u8]>),
}

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// One file of an archive.
#[derive(Clone)]
pub(super) struct Member {
    archive: Archive,
    /// Its path there.
    pub name: String,
    /// The archive's name and its own, for messages.
    pub place: String,
    method: CompressionMethod,
    is_encrypted: bool,
    start: u64,
    packed_size: u64,
    size: u64,
    checksum: u32,
}

fn damaged(cause: impl ToString) -> Error {
    let cause = cause.to_string();
    Error::input(format!(
        "this is a zip archive, but it is cut off or damaged: {}",
        printable(&cause)
    ))
}

impl Archive {
    fn open(&self) -> Result<Box<dyn Seekable>> {
        Ok(match self {
            Self::File(path) => Box::new(BufReader::new(File::open(path).map_err(unreadable)?)),
            Self::Memory(content) => Box::new(Cursor::new(Arc::clone(content))),
        })
    }

    pub fn members(&self, place: &str) -> Result<Vec<Member>> {
        let mut source = self.open()?;
        let len = source.seek(SeekFrom::End(0)).map_err(unreadable)?;
        let (mut archive, mut members) = (ZipArchive::new(source).map_err(damaged)?, Vec::new());
        if archive.len() > MOST_FILES {
            return Err(Error::input(format!(
                "this archive has more files than the limit of {MOST_FILES}"
            )));
        }
        for index in 0..archive.len() {
            let file = archive.by_index_raw(index).map_err(damaged)?;
            let name = file.name().map_err(damaged)?.replace('\\', "/");
            members.extend((!name.ends_with('/') && !file.is_symlink()).then(|| Member {
                archive: self.clone(),
                place: format!("{place}/{}", printable(&name)),
                name,
                method: file.compression(),
                is_encrypted: file.encrypted(),
                start: file.data_start().unwrap_or(len),
                packed_size: file.compressed_size(),
                size: file.size(),
                checksum: file.crc32(),
            }));
        }
        let total =
            |size: fn(&Member) -> u64| members.iter().map(size).fold(0, u64::saturating_add);
        if total(|it| it.packed_size) > len {
            return Err(damaged("its files overlap"));
        }
        // Each file has limits of its own, but many small ones must not add up to more.
        if total(|it| it.size.min(ALLOWANCE)) > ALLOWANCE + 100 * len
            || total(|it| it.size) > ALLOWANCE + MOST_EXPANSION * len
        {
            return Err(Error::input(
                "the zip archive expands past the limit; if you trust it, unpack it first",
            ));
        }
        Ok(members)
    }
}

impl Member {
    /// Whether it shows that its archive is a workbook or a document.
    pub fn is_of_an_office(&self) -> bool {
        ["[Content_Types].xml", "META-INF/manifest.xml"].contains(&&*self.name)
    }

    pub fn open(&self) -> Result<Stream<'static>> {
        if self.is_encrypted {
            return Err(Error::input("this file is encrypted; unpack it first"));
        }
        let mut source = self.archive.open()?;
        source.seek(SeekFrom::Start(self.start)).map_err(unreadable)?;
        guarded("zip", Box::new(source.take(self.packed_size)), |packed| {
            let content: Stream<'_> = match self.method {
                CompressionMethod::STORE => packed,
                CompressionMethod::DEFLATE => Box::new(flate2::read::DeflateDecoder::new(packed)),
                CompressionMethod::BZIP2 => decoder("bzip2", packed, &Default::default())?,
                CompressionMethod::XZ => decoder("xz", packed, &Default::default())?,
                CompressionMethod::ZSTD => decoder("zstd", packed, &Default::default())?,
                _ => {
                    return Err(Error::input(
                        "this file is compressed by an unusual method; unpack it first",
                    ));
                }
            };
            Ok(Box::new(Checked {
                content: CrcReader::new(content),
                left: self.size,
                checksum: self.checksum,
            }))
        })
    }
}

/// Content that must have the size and the checksum which the directory states.
struct Checked<'a> {
    content: CrcReader<Stream<'a>>,
    left: u64,
    checksum: u32,
}

impl Read for Checked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.content.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        let goes_on = count > 0 || buffer.is_empty();
        let left =
            left.filter(|&left| goes_on || left == 0 && self.content.crc().sum() == self.checksum);
        self.left = left.ok_or_else(|| io::Error::other("wrong size or checksum"))?;
        Ok(count)
    }
}
