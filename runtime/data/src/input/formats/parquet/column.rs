//! Takes the pages of a column that has one cell in each row, and gives those, some rows at a time.
//!
//! A dictionary's entries become cells once, and plain values go straight from their page. Pages in any other
//! encoding are left to the library.

use bytes::{Buf, Bytes};
use fo_check_base::{Result, memory};
use fo_check_values::Cells;
use parquet::basic::{Encoding, LogicalType, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::schema::types::ColumnDescPtr;

use super::damaged;
use super::runs::Runs;
use super::values::Values;
use crate::typed::{Kind, doubles, singles};

pub(super) struct Decoder {
    column: ColumnDescPtr,
    kind: Kind,
    pages: Box<dyn PageReader>,
    /// Its entries, and then an empty cell. The page itself is for the library.
    dictionary: Option<(Cells, Page)>,
    /// The rows that are left of the present page, and their levels, if they can be null.
    left: usize,
    levels: Option<Runs>,
    content: Content,
}

enum Content {
    Codes(Runs),
    Plain(Bytes),
    Other(Box<Values>),
}

impl Decoder {
    pub fn new(column: ColumnDescPtr, kind: Kind, pages: Box<dyn PageReader>) -> Self {
        Self {
            column,
            kind,
            pages,
            dictionary: None,
            left: 0,
            levels: None,
            content: Content::Plain(Bytes::new()),
        }
    }

    pub fn next(&mut self, mut len: usize) -> Result<Cells> {
        let mut parts = Vec::new();
        while len > 0 {
            while self.left == 0 {
                self.turn_page()?;
            }
            let own = self.left.min(len);
            parts.push(self.within_page(own)?);
            (self.left, len) = (self.left - own, len - own);
        }
        Cells::joined(parts)
    }

    /// Whether [`Decoder::plain`] knows the column's type.
    fn is_usual(&self) -> bool {
        !matches!(self.column.physical_type(), Type::BOOLEAN | Type::INT96)
            && self.column.logical_type_ref() != Some(&LogicalType::Float16)
    }

    fn turn_page(&mut self) -> Result<()> {
        let page = self
            .pages
            .get_next_page()
            .map_err(damaged)?
            .ok_or_else(|| damaged("it has fewer cells than rows"))?;
        let (mut bytes, full) = (page.buffer().clone(), self.column.max_def_level());
        let level_bytes = match page {
            Page::DictionaryPage { num_values, .. } => {
                let len = if self.is_usual() { num_values as usize } else { 0 };
                let entries = plain(&self.column, self.kind, &mut bytes, len)?;
                self.dictionary = Some((with_gap(entries), page));
                return Ok(());
            }
            Page::DataPage { .. } if full == 0 => Some(0),
            Page::DataPage { def_level_encoding: Encoding::RLE, .. } => {
                Some(bytes.try_get_u32_le().map_err(damaged)?)
            }
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len: 0, .. } => {
                Some(def_levels_byte_len)
            }
            _ => None,
        };
        let levels = level_bytes
            .filter(|_| self.is_usual())
            .map(|len| taken(&mut bytes, len as usize))
            .transpose()?;
        (self.left, self.levels) = (page.num_values() as usize, None);
        self.content = match page.encoding() {
            Encoding::PLAIN if levels.is_some() => Content::Plain(bytes),
            Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY if levels.is_some() => {
                let width = bytes.try_get_u8().unwrap_or(0);
                Content::Codes(Runs::new(bytes, width.into())?)
            }
            _ => {
                let pages = Pages(
                    [Some(page), self.dictionary.as_ref().map(|it| it.1.clone())]
                        .into_iter()
                        .flatten()
                        .collect(),
                );
                self.content = Content::Other(Box::new(Values::new(
                    self.column.clone(),
                    self.kind,
                    Box::new(pages),
                )));
                return Ok(());
            }
        };
        self.levels = levels
            .filter(|_| full > 0)
            .map(|it| Runs::new(it, full.ilog2() as usize + 1))
            .transpose()?;
        Ok(())
    }

    fn within_page(&mut self, len: usize) -> Result<Cells> {
        let full = self.column.max_def_level() as u32;
        let levels = match &mut self.levels {
            Some(levels) => (!levels.skips(full, len)?).then(|| levels.next(len)).transpose()?,
            None => None,
        };
        let filled =
            levels.as_ref().map_or(len, |all| all.iter().filter(|&&it| it == full).count());
        // Each row's place among some values, or else that of the gap after them.
        let spread = |mut levels: Vec<u32>, places: &mut dyn Iterator<Item = u32>, gap: usize| {
            levels.iter_mut().for_each(|it| {
                *it = if *it == full { places.next().unwrap_or(0) } else { gap as u32 }
            });
            levels
        };
        match (&mut self.content, levels) {
            (Content::Other(values), _) => values.next(len),
            (Content::Plain(bytes), None) => plain(&self.column, self.kind, bytes, len),
            (Content::Plain(bytes), Some(levels)) => {
                let values = with_gap(plain(&self.column, self.kind, bytes, filled)?);
                Ok(values.pick(&spread(levels, &mut (0..), filled)))
            }
            (Content::Codes(_), _) if filled == 0 => Ok(Cells::empty(len).typed(self.kind.types())),
            (Content::Codes(codes), levels) => {
                let (entries, _) = self
                    .dictionary
                    .as_ref()
                    .ok_or_else(|| damaged("it has codes, but no dictionary"))?;
                let (codes, gap) = (codes.next(filled)?, entries.len() - 1);
                if codes.iter().fold(0, |signs, &code| {
                    signs | code | (gap as u32).wrapping_sub(code).wrapping_sub(1)
                }) >> 31
                    == 1
                {
                    return Err(damaged("a code is not in its dictionary"));
                }
                Ok(match levels {
                    Some(levels) => entries.pick(&spread(levels, &mut codes.into_iter(), gap)),
                    None => entries.pick(&codes),
                })
            }
        }
    }
}

fn with_gap(mut cells: Cells) -> Cells {
    cells.push("");
    cells
}

fn taken(bytes: &mut Bytes, len: usize) -> Result<Bytes> {
    if len <= bytes.len() {
        Ok(bytes.split_to(len))
    } else {
        Err(damaged("a page is shorter than its values"))
    }
}

/// Takes so many values from the start of some bytes.
fn plain(column: &ColumnDescPtr, kind: Kind, bytes: &mut Bytes, len: usize) -> Result<Cells> {
    let mut fixed = |width: usize| taken(bytes, len.saturating_mul(width));
    memory::afford(16 * len as u64, "its cells")?;
    Ok(match column.physical_type() {
        Type::INT32 => {
            kind.narrow(fixed(4)?.as_chunks().0.iter().map(|&it| i32::from_le_bytes(it)).collect())
        }
        Type::INT64 => {
            kind.cells(fixed(8)?.as_chunks().0.iter().map(|&it| i64::from_le_bytes(it)), None)
        }
        Type::FLOAT => {
            singles(fixed(4)?.as_chunks().0.iter().map(|&it| Some(f32::from_le_bytes(it))))
        }
        Type::DOUBLE => {
            doubles(fixed(8)?.as_chunks().0.iter().map(|&it| Some(f64::from_le_bytes(it))))
        }
        Type::BYTE_ARRAY => {
            let (mut all, mut rest) = (Vec::with_capacity(len.min(bytes.len())), &bytes[..]);
            for _ in 0..len {
                let value = rest.split_first_chunk().and_then(|(len, rest)| {
                    rest.split_at_checked(u32::from_le_bytes(*len) as usize)
                });
                let (value, after) =
                    value.ok_or_else(|| damaged("a page is shorter than its values"))?;
                all.push(Some(value));
                rest = after;
            }
            let cells = kind.of_bytes(all.into_iter())?;
            bytes.advance(bytes.len() - rest.len());
            cells
        }
        _ => match column.type_length() {
            width @ 1.. => {
                kind.of_bytes(fixed(width as usize)?.chunks_exact(width as usize).map(Some))?
            }
            _ => Cells::empty(len),
        },
    })
}

/// Some pages that have been read, backwards.
struct Pages(Vec<Page>);

impl Iterator for Pages {
    type Item = parquet::errors::Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.pop().map(Ok)
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> parquet::errors::Result<Option<Page>> {
        Ok(self.0.pop())
    }

    fn peek_next_page(&mut self) -> parquet::errors::Result<Option<PageMetadata>> {
        Ok(self.0.last().map(|it| PageMetadata {
            num_rows: None,
            num_levels: Some(it.num_values() as usize),
            is_dict: it.is_dictionary_page(),
        }))
    }

    fn skip_next_page(&mut self) -> parquet::errors::Result<()> {
        self.0.pop();
        Ok(())
    }
}
