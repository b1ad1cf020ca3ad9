//! Takes a Parquet footer, and fails if its schema is nested too deeply.
//!
//! The library follows a schema by recursion, so a deep one would overflow the stack. This walks the
//! footer first, which is in Thrift's compact protocol.

use fo_check_base::{Error, Result};

const DEEPEST: usize = 100;

/// The types of the protocol that have a part here.
const I32: u8 = 5;
const LIST: u8 = 9;
const STRUCT: u8 = 12;

/// The field of the footer that lists the schema depth first, and that of an entry which counts its children.
const SCHEMA: i64 = 2;
const CHILDREN: i64 = 5;

pub(super) fn check(footer: &[u8]) -> Result<()> {
    let (mut rest, mut open) = (Thrift(footer), Vec::new());
    let walked = rest.fields(&mut |rest, id, kind| {
        if id != SCHEMA {
            return rest.skip(kind, 0);
        }
        for _ in 0..rest.list().filter(|it| (kind, it.1) == (LIST, STRUCT))?.0 {
            let mut children = 0;
            rest.fields(&mut |rest, id, kind| match id {
                CHILDREN => {
                    rest.signed().filter(|_| kind == I32).map(|count| children = count as i32)
                }
                _ => rest.skip(kind, 0),
            })?;
            // Each group around the entry has so many children still to come.
            open.last_mut().into_iter().for_each(|left| *left -= 1);
            open.push(children);
            if open.len() > DEEPEST {
                return None;
            }
            while open.pop_if(|left| *left <= 0).is_some() {}
        }
        Some(())
    });
    walked.ok_or_else(|| match open.len() > DEEPEST {
        true => Error::input(format!("its columns are nested past the limit of {DEEPEST}")),
        false => super::damaged("its footer is malformed"),
    })
}

/// What is left to read. Each method gives nothing if that is malformed.
struct Thrift<'a>(&'a [u8]);

impl Thrift<'_> {
    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn number(&mut self) -> Option<u64> {
        let len = 1 + self.0.iter().take(10).position(|byte| byte & 0x80 == 0)?;
        Some(
            self.0
                .split_off(..len)?
                .iter()
                .rfold(0, |high, byte| high << 7 | u64::from(byte & 0x7f)),
        )
    }

    fn signed(&mut self) -> Option<i64> {
        self.number().map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// A list's length, and the type of its items.
    fn list(&mut self) -> Option<(u64, u8)> {
        let head = self.byte()?;
        Some((if head >> 4 == 15 { self.number()? } else { (head >> 4).into() }, head & 15))
    }

    /// Has `read` take each field of a record, given its number and its type.
    fn fields(&mut self, read: &mut dyn FnMut(&mut Self, i64, u8) -> Option<()>) -> Option<()> {
        let mut id = 0i16;
        while let head @ 1.. = self.byte()? {
            id = if head >> 4 == 0 {
                self.signed()? as i16
            } else {
                id.checked_add((head >> 4).into())?
            };
            read(self, id.into(), head & 15)?;
        }
        Some(())
    }

    fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        let len = match kind {
            _ if depth > DEEPEST => return None,
            // A truth value is a part of its field's head, but takes a byte in a list.
            1 | 2 => 0,
            3 => 1,
            4..=6 => self.number().map(|_| 0)?,
            7 => 8,
            8 => self.number()?,
            LIST | 10 => {
                let (len, kind) = self.list()?;
                return (0..len).try_for_each(|_| self.skip(kind.max(3), depth + 1));
            }
            STRUCT => return self.fields(&mut |rest, _, kind| rest.skip(kind, depth + 1)),
            _ => return None,
        };
        self.0.split_off(..usize::try_from(len).ok()?).map(drop)
    }
}
