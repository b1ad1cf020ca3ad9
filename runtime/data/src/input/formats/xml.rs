//! Takes XML, and gives its tags and texts, with their lines.
//!
//! Only the five entities that XML itself defines are known. No others are expanded, and nothing that a
//! document refers to is opened.

use std::io::{self, BufRead, Read};

use fo_check_base::{Error, Result};
use fo_check_text::printable;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::graph::ends_before;
use crate::input::quoted;
use crate::input::stream::Lines;

const DEEPEST: usize = 256;
/// The most bytes of a tag, a text or a comment, and the most attributes of a tag.
const LONGEST: usize = 16 << 20;
const MOST_ATTRIBUTES: usize = 256;

pub(super) enum Item<'a> {
    Start(Tag<'a>),
    /// With the tag's name.
    End(&'a str),
    /// A part of a text.
    Text(&'a str),
}

pub(super) struct Tag<'a> {
    /// Without its prefix.
    pub name: &'a str,
    /// The number of tags around it.
    pub depth: usize,
    pub line: u64,
    attributes: &'a [(String, String)],
}

impl<'a> Tag<'a> {
    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.attributes.iter().find(|it| it.0 == name).map(|it| &*it.1)
    }

    /// The same for a name with any prefix.
    pub fn local(&self, name: &str) -> Option<&'a str> {
        self.attributes.iter().find(|it| it.0.rsplit(':').next() == Some(name)).map(|it| &*it.1)
    }

    pub fn needs(&self, name: &str) -> Result<&'a str> {
        self.get(name)
            .ok_or_else(|| Error::input(format!("this {} has no `{name}`", quoted(self.name))))
    }
}

/// Visits the items of a document with this root, for as long as `visit` says so.
pub(super) fn read(
    lines: &mut Lines<'_>,
    root: &str,
    visit: &mut dyn FnMut(Item<'_>) -> Result<bool>,
) -> Result<()> {
    lines.blame(lines.number() + 1);
    let mut reader = quick_xml::Reader::from_reader(Source { lines, taken: 0 });
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut attributes, mut depth, mut has_root) = (Vec::new(), Vec::new(), 0, false);
    loop {
        buffer.clear();
        reader.get_mut().taken = 0;
        let line = reader.get_ref().lines.number();
        let goes_on = match reader.read_event_into(&mut buffer).map_err(malformed)? {
            Event::Start(start) => {
                let name = start.local_name().into_inner();
                if depth == DEEPEST {
                    return Err(Error::input(format!(
                        "tags are nested past the limit of {DEEPEST}"
                    )));
                } else if depth == 0 && (name != root || has_root) {
                    return Err(Error::input(format!(
                        "expected one `{root}` around all else, found {}",
                        quoted(name)
                    )));
                }
                (depth, has_root) = (depth + 1, true);
                let count = read_attributes(&start, &mut attributes)?;
                visit(Item::Start(Tag {
                    name,
                    depth: depth - 1,
                    line,
                    attributes: &attributes[..count],
                }))?
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                visit(Item::End(end.local_name().into_inner()))?
            }
            Event::Text(text) => visit(Item::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Item::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(malformed)? {
                Some(letter) => visit(Item::Text(letter.encode_utf8(&mut [0; 4])))?,
                None => {
                    visit(Item::Text(resolve_xml_entity(&name).ok_or_else(|| unknown(&name))?))?
                }
            },
            Event::Eof if depth > 0 || !has_root => {
                return Err(ends_before(&format!("`</{root}>`")));
            }
            Event::Eof => false,
            _ => true,
        };
        if !goes_on {
            return Ok(());
        }
    }
}

/// Fills the start of `room`, and gives how far.
fn read_attributes(start: &BytesStart<'_>, room: &mut Vec<(String, String)>) -> Result<usize> {
    let mut count = 0;
    for attribute in start.attributes() {
        if count == MOST_ATTRIBUTES {
            return Err(Error::input(format!(
                "this tag has more attributes than the limit of {MOST_ATTRIBUTES}"
            )));
        }
        let attribute = attribute.map_err(|error| malformed(error.into()))?;
        room.resize(room.len().max(count + 1), Default::default());
        attribute.key.into_inner().clone_into(&mut room[count].0);
        (*attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?)
            .clone_into(&mut room[count].1);
        count += 1;
    }
    Ok(count)
}

fn unknown(entity: &str) -> Error {
    Error::input(format!(
        "the entity {} is not one of XML's own, and no others are expanded",
        quoted(entity)
    ))
}

fn malformed(error: quick_xml::Error) -> Error {
    let cause = printable(&String::from_iter(error.to_string().chars().take(200))).into_owned();
    match error {
        quick_xml::Error::Escape(quick_xml::escape::EscapeError::UnrecognizedEntity(_, name)) => {
            unknown(&name)
        }
        quick_xml::Error::Io(error) => Error::input(error.to_string()),
        quick_xml::Error::Syntax(_) => {
            Error::input(format!("this is not well-formed XML, or is cut off: {cause}"))
        }
        _ => Error::input(format!("this is not well-formed XML: {cause}")),
    }
}

/// Counts lines as it is read.
struct Source<'a, 'b> {
    lines: &'a mut Lines<'b>,
    /// The bytes of the present item.
    taken: usize,
}

impl BufRead for Source<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken > LONGEST {
            return Err(io::Error::other(format!(
                "a tag or a text is longer than the limit of {} MiB",
                LONGEST >> 20
            )));
        }
        self.lines.ahead(1).map_err(io::Error::other)
    }

    fn consume(&mut self, count: usize) {
        let bytes = self.lines.ahead(0).map_or(&[][..], |ahead| &ahead[..count]);
        let ends = bytes.iter().filter(|&&byte| byte == b'\n').count();
        self.lines.pass(count, ends as u64);
        self.taken += count;
    }
}

impl Read for Source<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&count| self.consume(count))
    }
}
