//! Reads the Arrow schema that Arrow's writers keep in a Parquet file, for the types that Parquet itself lacks.
//!
//! It is a FlatBuffer, and the numbers here are those of Arrow's `Message.fbs` and `Schema.fbs`. Arrow's own reader
//! would double the time of a first `foc build`.

use std::collections::HashMap;

use base64::Engine;

use crate::input::formats::gathered::MOST_COLUMNS;

pub(super) const KEY: &str = "ARROW:schema";

/// The number of `Duration` in the union of types.
const DURATION: u8 = 18;

/// What Parquet's schema does not tell of a column.
#[derive(Default)]
pub(super) struct Extra {
    /// If it has durations, their digits of a second.
    pub duration: Option<u32>,
    pub extension: Option<String>,
}

/// By the columns' names. Nothing if the schema is malformed.
pub(super) fn extras(encoded: &str) -> Option<HashMap<String, Extra>> {
    let bytes = base64::engine::general_purpose::STANDARD.decode(encoded).ok()?;
    let bytes = bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?;
    let schema = Place { bytes, at: 0 }.follow()?.field(2)?.follow()?;
    let extra = |field: Place<'_>| {
        let unit = || field.field(3)?.follow()?.field(0)?.read().map(u16::from_le_bytes);
        let is_duration = field.field(2).and_then(|it| it.read()) == Some([DURATION]);
        let mut pairs = field.field(6).and_then(Place::tables).into_iter().flatten().take(64);
        let pair = pairs.find(|pair| pair.text(0) == Some("ARROW:extension:name"));
        let extension = pair.and_then(|pair| pair.text(1)).map(|it| it.chars().take(64).collect());
        let duration = is_duration.then(|| 3 * u32::from(unit().unwrap_or(1).min(3)));
        Some((field.text(0).filter(|it| it.len() < 1 << 12)?.into(), Extra { duration, extension }))
    };
    Some(schema.field(1)?.tables()?.take(MOST_COLUMNS).filter_map(extra).collect())
}

#[derive(Clone, Copy)]
struct Place<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Place<'a> {
    fn read<const N: usize>(self) -> Option<[u8; N]> {
        self.bytes.get(self.at..)?.first_chunk().copied()
    }

    fn plus(self, offset: isize) -> Option<Self> {
        Some(Self { at: self.at.checked_add_signed(offset)?, ..self })
    }

    /// What the offset here points to.
    fn follow(self) -> Option<Self> {
        self.plus(u32::from_le_bytes(self.read()?).try_into().ok()?)
    }

    /// One field of the table here, unless it has its default.
    fn field(self, number: isize) -> Option<Self> {
        let offsets = self.plus((i32::from_le_bytes(self.read()?) as isize).checked_neg()?)?;
        let short = |at: isize| offsets.plus(at)?.read().map(|it| u16::from_le_bytes(it) as isize);
        let (entry, end) = (4 + 2 * number, short(0)?);
        self.plus(short(entry).filter(|&offset| offset > 0 && entry < end)?)
    }

    /// The tables in the vector that the offset here points to.
    fn tables(self) -> Option<impl Iterator<Item = Self>> {
        let start = self.follow()?;
        Some(
            (1..=u32::from_le_bytes(start.read()?) as isize)
                .map_while(move |at| start.plus(4 * at)?.follow()),
        )
    }

    fn text(self, field: isize) -> Option<&'a str> {
        let start = self.field(field)?.follow()?;
        str::from_utf8(
            self.bytes.get(start.at + 4..)?.get(..u32::from_le_bytes(start.read()?) as usize)?,
        )
        .ok()
    }
}
