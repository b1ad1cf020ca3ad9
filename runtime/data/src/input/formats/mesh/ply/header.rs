//! Takes the header of a PLY file, and gives the layout of the records that follow it.

use fo_check_base::{Error, Result};

use crate::input::formats::graph::ends_before;
use crate::input::quoted;
use crate::input::stream::{Lines, Words};

/// The most elements and properties of one header.
const MOST_DECLARATIONS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    Text,
    LittleEndian,
    BigEndian,
}

/// What PLY calls an element: `count` records of one kind, such as `vertex` or `face`.
pub(super) struct Records {
    pub name: Vec<u8>,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub(super) struct Property {
    pub name: Vec<u8>,
    /// The type of a list's length; `None` for a single value.
    pub length: Option<Scalar>,
    pub value: Scalar,
}

/// A type of number, with its size in bytes.
#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<(Storage, Vec<Records>)> {
    let (mut storage, mut all, mut declarations) = (None, Vec::<Records>::new(), 0);
    if !lines.next_data(b"")?.is_some_and(|line| line.trim_ascii().eq_ignore_ascii_case(b"ply")) {
        return Err(Error::input("a PLY file starts with the line `ply`"));
    }
    while declarations < MOST_DECLARATIONS {
        let line = lines.next()?.ok_or_else(|| ends_before("`end_header`"))?;
        let malformed = || Error::input(format!("{} is not a line of a PLY header", quoted(line)));
        match Words::new(line).take(6).collect::<Vec<_>>()[..] {
            [b"format", b"ascii", ..] => storage = Some(Storage::Text),
            [b"format", b"binary_little_endian", ..] => storage = Some(Storage::LittleEndian),
            [b"format", b"binary_big_endian", ..] => storage = Some(Storage::BigEndian),
            [b"element", name, count] => {
                let count = Words::new(count).number("a count")?;
                all.push(Records { name: name.into(), count, properties: Vec::new() });
            }
            [b"property", ref rest @ ..] => {
                let (records, property) =
                    all.last_mut().zip(property(rest)).ok_or_else(malformed)?;
                records.properties.push(property);
            }
            [b"end_header"] => {
                let storage =
                    storage.ok_or_else(|| Error::input("the header has no `format` line"));
                return Ok((storage?, all));
            }
            [b"format" | b"element", ..] => return Err(malformed()),
            // Comments, which some writers leave unmarked.
            _ => continue,
        }
        declarations += 1;
    }
    Err(Error::input(format!("the header is longer than the limit of {MOST_DECLARATIONS} lines")))
}

fn property(words: &[&[u8]]) -> Option<Property> {
    let (length, value, name) = match *words {
        [b"list", length, value, name] => (Some(scalar(length)?), value, name),
        [value, name] => (None, value, name),
        _ => return None,
    };
    Some(Property { name: name.into(), length, value: scalar(value)? })
}

fn scalar(name: &[u8]) -> Option<Scalar> {
    Some(match name {
        b"char" | b"int8" => Scalar::Signed(1),
        b"short" | b"int16" => Scalar::Signed(2),
        b"int" | b"int32" => Scalar::Signed(4),
        b"int64" => Scalar::Signed(8),
        b"uchar" | b"uint8" => Scalar::Unsigned(1),
        b"ushort" | b"uint16" => Scalar::Unsigned(2),
        b"uint" | b"uint32" => Scalar::Unsigned(4),
        b"uint64" => Scalar::Unsigned(8),
        b"float" | b"float32" => Scalar::Float(4),
        b"double" | b"float64" => Scalar::Float(8),
        _ => return None,
    })
}
