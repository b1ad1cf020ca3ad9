//! Takes some bytes of JSON, and gives the rows of the records that are whole in them.

use std::ops::Range;

use fo_check_base::Error;
use fo_check_base::memory::Account;
use fo_check_values::Cells;
use jiter::{Jiter, JiterError, JiterErrorType, JsonErrorType, Peek};

use super::keys::{Keys, Wishes};
use super::shape::{Shape, line_ends};
use crate::input::formats::gathered::Part;
use crate::input::quoted;
use crate::typed::utf8;

/// What may come next between records.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Expect {
    Anything,
    /// Records with only spaces and line ends between them.
    Line,
    /// In an array: after its bracket, after a comma, and after a record.
    First,
    Item,
    Comma,
    Nothing,
}

pub(super) struct Block {
    pub part: Part,
    pub keys: Keys,
    /// The bytes that have been read, their line ends, and what may follow them.
    pub len: usize,
    pub lines: u64,
    pub expect: Expect,
}

enum Fault {
    Syntax(JiterError),
    /// With its offset in the record.
    Other(Error, usize),
}

impl From<JiterError> for Fault {
    fn from(error: JiterError) -> Self {
        Self::Syntax(error)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Parser<'a> {
    pub wishes: Wishes<'a>,
    pub memory: &'a Account,
}

/// One record while it is read.
struct Record<'a> {
    wishes: Wishes<'a>,
    keys: Keys,
    /// From 1.
    number: usize,
    /// The key of each cell that is read, and the bytes of its value.
    cells: Vec<(usize, Range<usize>)>,
    shape: Shape<'a>,
}

impl<'a> Record<'a> {
    /// Finds the cells of the record with which the bytes start, and takes its shape.
    fn parse(&mut self, bytes: &'a [u8]) -> Result<(usize, u64), Fault> {
        let mut json = Jiter::new(bytes).with_allow_inf_nan();
        self.cells.clear();
        self.number += 1;
        self.shape.begin(bytes);
        self.object(&mut json, None)?;
        let len = json.current_index();
        self.shape.finish(len, &self.cells);
        Ok((len, line_ends(&bytes[..len])))
    }

    fn object(&mut self, json: &mut Jiter<'_>, parent: Option<usize>) -> Result<(), Fault> {
        let (mut last, mut own) = (None::<usize>, json.known_object()?);
        while let Some(name) = own {
            let all = &self.keys.all;
            let guess =
                last.map_or_else(|| parent.map_or(0, |it| all[it].first), |it| all[it].next);
            let found = self.keys.find((parent, name), guess, self.wishes);
            let (peek, start) = (json.peek()?, json.current_index());
            let Some(number) = found.map_err(|error| Fault::Other(error, start))? else {
                json.known_skip(peek)?;
                self.shape.add(start..json.current_index(), None, false);
                own = json.next_key()?;
                continue;
            };
            match (last.replace(number), parent) {
                (Some(before), _) => self.keys.all[before].next = number,
                (_, Some(parent)) => self.keys.all[parent].first = number,
                _ => {}
            }
            let key = &mut self.keys.all[number];
            let (is_read, is_entered) = (key.is_read, key.is_entered);
            if std::mem::replace(&mut key.seen, self.number) == self.number
                && (is_read || is_entered)
            {
                let twice = format!("this record has the key {} twice", quoted(&key.name));
                return Err(Fault::Other(Error::input(twice), start));
            }
            match peek {
                Peek::Object if is_entered => self.object(json, Some(number))?,
                _ => {
                    json.known_skip(peek)?;
                    self.shape.add(
                        start..json.current_index(),
                        is_read.then_some(number),
                        is_entered,
                    );
                }
            }
            if is_read && peek != Peek::Null {
                self.cells.push((number, start..json.current_index()));
            }
            own = json.next_key()?;
        }
        Ok(())
    }
}

impl Parser<'_> {
    /// An error comes with its line, from 1. Unless the bytes are the last, a record that they cut off is left over.
    pub fn block(
        self,
        bytes: &[u8],
        mut expect: Expect,
        is_last: bool,
    ) -> Result<Block, (u64, Error)> {
        let mut record = Record {
            wishes: self.wishes,
            keys: Keys::default(),
            number: 0,
            cells: Vec::new(),
            shape: Shape::default(),
        };
        let (mut part, mut at, mut lines) = (Part::default(), 0, 0);
        while let Some(&next) = bytes.get(at) {
            expect = match (expect, next) {
                (_, b' ' | b'\t' | b'\r' | b'\n' | 0x1e | 0x1a) => expect,
                (Expect::Anything, b'[') => Expect::First,
                (Expect::Comma, b',') => Expect::Item,
                (Expect::First | Expect::Comma, b']') => Expect::Nothing,
                (Expect::Anything | Expect::Line | Expect::First | Expect::Item, b'{') => {
                    let rest = &bytes[at..];
                    match self.record(rest, &mut record, &mut part, lines + 1) {
                        Ok((len, ends)) => (at, lines) = (at + len, lines + ends),
                        // The end of the bytes can also look like a wrong number, word or escape.
                        Err(Fault::Syntax(error))
                            if !is_last && (is_cut(&error) || error.index + 12 > rest.len()) =>
                        {
                            break;
                        }
                        Err(fault) => {
                            let (error, offset) = fault.told(rest);
                            return Err((
                                lines
                                    + 1
                                    + line_ends(rest[..offset.min(rest.len())].trim_ascii_end()),
                                error,
                            ));
                        }
                    }
                    expect = if matches!(expect, Expect::First | Expect::Item) {
                        Expect::Comma
                    } else {
                        Expect::Line
                    };
                    continue;
                }
                _ => return Err((lines + 1, misplaced(expect, &bytes[at..]))),
            };
            (at, lines) = (at + 1, lines + u64::from(next == b'\n'));
        }
        if is_last && matches!(expect, Expect::First | Expect::Item | Expect::Comma) {
            return Err((
                lines + 1,
                Error::input("the array of records is never closed; is the file cut off?"),
            ));
        }
        Ok(Block { part, keys: record.keys, len: at, lines, expect })
    }

    /// Adds the record with which the bytes start, and gives its length and its line ends.
    fn record<'a>(
        self,
        bytes: &'a [u8],
        record: &mut Record<'a>,
        part: &mut Part,
        line: u64,
    ) -> Result<(usize, u64), Fault> {
        let size =
            record.shape.read(bytes, &mut record.cells).map_or_else(|| record.parse(bytes), Ok)?;
        part.start_row(line);
        for (key, value) in record.cells.drain(..) {
            let json = &bytes[value.clone()];
            let push = |cells: &mut Cells| match cells.push_usual_json(json) {
                true => Ok(()),
                false => utf8(json).map(|it| cells.push_json(it)),
            };
            part.fill(key, self.memory, push).map_err(|error| Fault::Other(error, value.start))?;
        }
        Ok(size)
    }
}

fn is_cut(error: &JiterError) -> bool {
    use JsonErrorType::*;
    matches!(
        error.error_type,
        JiterErrorType::JsonError(
            EofWhileParsingList
                | EofWhileParsingObject
                | EofWhileParsingString
                | EofWhileParsingValue
        )
    )
}

impl Fault {
    fn told(self, record: &[u8]) -> (Error, usize) {
        let error = match self {
            Self::Other(error, offset) => return (error, offset + 1),
            Self::Syntax(error) => error,
        };
        let message = match error.error_type {
            _ if is_cut(&error) => {
                return (Error::input("this record is never closed; is the file cut off?"), 0);
            }
            JiterErrorType::JsonError(JsonErrorType::RecursionLimitExceeded) => {
                "lists and records are nested past the limit of 200".into()
            }
            cause => format!(
                "this is not valid JSON: {cause}, at {}",
                shown(&record[error.index.min(record.len())..])
            ),
        };
        (Error::input(message), error.index + 1)
    }
}

fn shown(rest: &[u8]) -> String {
    match rest.split(|&c| c == b'\n' || c == b'\r').next() {
        Some(line @ [_, ..]) => quoted(line),
        _ => "the end of the line".into(),
    }
}

fn misplaced(expect: Expect, rest: &[u8]) -> Error {
    let wanted = match expect {
        Expect::Comma => "`,` or `]` after a record",
        Expect::Nothing => "the end of the file after the array",
        _ => "a row, which is a record in braces",
    };
    Error::input(format!("expected {wanted}, found {}", shown(rest)))
}
