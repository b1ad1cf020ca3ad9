//! Takes a Parquet file, and gives one relation. Only the columns that are needed are decoded, with a
//! row group on each core.

mod arrow;
mod column;
mod fields;
mod nested;
mod nesting;
mod runs;
mod types;
mod values;

use std::fs::File;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use fo_check_base::{Error, Result, memory, parallel};
use fo_check_text::printable;
use fo_check_values::{Cells, Piece};
use parquet::basic::CompressionCodec;
use parquet::column::page::PageReader;
use parquet::file::metadata::{
    ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData,
};
use parquet::file::serialized_reader::SerializedPageReader;

use super::Target;
use super::gathered::aligned;
use super::sink::{Columns, Deliver, Sink};
use crate::input::quoted;
use crate::input::stream::Lines;
use crate::input::unwind::contained;
use crate::structure::{Member, Search};
use column::Decoder;
use fields::Field;
use nested::Assembler;
use values::Values;

/// The rows of a piece, and of one that is searched for names.
const PIECE: usize = 1 << 15;
const SEARCHED: usize = 1 << 11;

/// The most bytes of the footer, and the most that a column may expand.
const LONGEST_FOOTER: u32 = 256 << 20;
const MOST_EXPANSION: i64 = 100_000;

fn damaged(cause: impl ToString) -> Error {
    let cause = String::from_iter(cause.to_string().chars().take(200));
    Error::input(format!("this Parquet file is cut off or damaged: {}", printable(&cause)))
}

enum Store<'a> {
    File(&'a Path),
    Memory(Bytes),
}

struct Table<'a> {
    store: Store<'a>,
    footer: ParquetMetaData,
    names: Vec<String>,
    fields: Vec<Field<'a>>,
    members: Vec<Member>,
    /// The rows before each row group.
    starts: Vec<u64>,
    /// The row groups to read.
    groups: std::ops::Range<usize>,
}

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let (relation, options) = (target.relation, target.options);
    if target.passes_over(relation, None) {
        return Ok(());
    }
    let mut table = Table::open(lines, target)?;
    let id = target.draft.table(relation, Some(table.names.len()))?;
    target.draft.columns(id, table.names.clone())?;
    target.draft.note_members(id, table.members.iter().copied());
    let why =
        |field: &Field<'_>| if let Field::Unread(why) = field { Some(why.clone()) } else { None };
    target.draft.leave_unread(
        id,
        table.fields.iter().enumerate().filter_map(|(at, field)| Some((at, why(field)?))),
    );
    if let Some(tap) = &mut target.tap {
        tap.found.groups =
            table.footer.row_groups().iter().map(|it| it.num_rows() as u64).collect();
        table.groups = tap.skip_groups();
    }
    let threads = parallel::threads(options.threads);
    let mut positions = Vec::new();
    let read = target.take_in((id, relation, None), |sink, deliver| {
        positions.extend(sink.intake.read.iter().map(|column| column.0));
        table.rows(sink, deliver, threads)
    });
    for position in positions {
        let title = quoted(format!("{relation}.{}", table.names[position]));
        match table.fields[position] {
            Field::Constant("NULL") if options.nulls.iter().all(|it| it != "NULL") => target.draft.warn(format!(
                "{title} has a partition `NULL`, which was read as that text; --null NULL makes its cells empty"
            )),
            Field::Missing => target.draft.warn(format!("some parts of the table lack {title}, so their cells there are empty")),
            _ => {}
        }
    }
    read
}

/// The names of the file's own columns.
pub(super) fn columns(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Vec<String>> {
    Ok(Table::open(lines, target)?.names)
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    search: &mut Search<'_>,
) -> Result<()> {
    let table = Table::open(lines, target)?;
    let all = Vec::from_iter(0..table.fields.len());
    for piece in table.groups.clone().flat_map(|group| table.pieces(group, &all, SEARCHED)) {
        if !search.among(&piece?) {
            break;
        }
    }
    Ok(())
}

impl<'a> Table<'a> {
    fn open(lines: &mut Lines<'_>, target: &Target<'a>) -> Result<Self> {
        let store = match target.plain_file {
            Some(path) => Store::File(path),
            None => Store::Memory(lines.rest()?.into()),
        };
        let footer = contained(damaged, || store.footer())?;
        let (own, fields, members) = fields::own(footer.file_metadata(), target)?;
        let all = target.input.siblings.as_ref().map(|it| it.columns(target.options));
        let (sources, names) = (aligned(all, &own), all.unwrap_or(&own).to_vec());
        let member = |(position, source): (usize, &Option<usize>)| {
            let own = source.filter(|it| it + members >= own.len())?;
            Some(Member { position, is_assumed: matches!(fields[own], Field::Nested(_, Some(_))) })
        };
        let members = sources.iter().enumerate().filter_map(member).collect();
        let fields =
            sources.iter().map(|it| it.map_or(Field::Missing, |it| fields[it].clone())).collect();
        let mut rows = 0u64;
        let start = |group: &RowGroupMetaData| {
            let end = rows.saturating_add(group.num_rows() as u64);
            std::mem::replace(&mut rows, end)
        };
        let starts = footer.row_groups().iter().map(start).collect();
        if rows > i32::MAX as u64 && target.tap.is_none() {
            return Err(Error::input("a table has more rows than the limit of 2^31 - 1"));
        }
        Ok(Self {
            store,
            groups: 0..footer.num_row_groups(),
            footer,
            names,
            fields,
            members,
            starts,
        })
    }

    /// Each wave of row groups is delivered while the next is read.
    fn rows(&self, sink: &Columns, deliver: Deliver<'_, Columns>, threads: usize) -> Result<()> {
        let positions = Vec::from_iter(sink.intake.read.iter().map(|column| column.0));
        sink.intake
            .sieve
            .expect(self.footer.row_groups().iter().map(|it| it.num_rows() as usize).sum());
        // A table without rows has types too.
        let typed = |&at: &usize| match self.fields[at] {
            Field::Leaf(_, kind) => Cells::default().typed(kind.types()),
            _ => Cells::default(),
        };
        let mut deliver = |piece| deliver(piece, 0).map(drop);
        if self.footer.row_groups().iter().all(|group| group.num_rows() == 0) {
            deliver(Piece::of(positions.iter().map(typed).collect(), 0))?;
        }
        let mut waiting = Vec::new();
        for wave in Vec::from_iter(self.groups.clone()).chunks(4 * threads).chain([&[][..]]) {
            let groups = Vec::from_iter(
                wave.iter().map(|&it| Mutex::new(self.pieces(it, &positions, PIECE).enumerate())),
            );
            // A thread that has no group left helps with the last ones, as only decoding must take turns.
            let helpers =
                (0..wave.len()).rev().take(threads).cycle().take(threads * threads.min(wave.len()));
            let read = |(): &mut (), at: usize| {
                let next = || groups[at].lock().unwrap_or_else(PoisonError::into_inner).next();
                let finished = |piece: Result<Piece>| {
                    piece.and_then(|mut it| sink.finish(&mut it).map(|()| it))
                };
                Vec::from_iter(
                    std::iter::from_fn(next).map(|(place, piece)| ((at, place), finished(piece))),
                )
            };
            let mut done = Ok(());
            let hand_over = || {
                done =
                    waiting.drain(..).try_for_each(|(_, piece): (_, Result<Piece>)| deliver(piece?))
            };
            let pieces = parallel::each_beside(
                hand_over,
                threads,
                (0..wave.len()).chain(helpers).collect(),
                read,
            );
            done?;
            waiting.extend(pieces.into_iter().flatten());
            waiting.sort_by_key(|it| it.0);
        }
        Ok(())
    }

    /// Some columns of a row group, so many rows at a time, up to the first error.
    fn pieces<'t>(
        &'t self,
        group: usize,
        positions: &'t [usize],
        size: usize,
    ) -> impl Iterator<Item = Result<Piece>> + Send + 't {
        let (first, group) = (self.starts[group], self.footer.row_group(group));
        let (mut left, mut decoders) = (group.num_rows() as usize, Vec::new());
        std::iter::from_fn(move || {
            let len = Some(left.min(size)).filter(|&it| it > 0)?;
            let cells = |(at, &position): (usize, &usize)| {
                let next = || {
                    if at == decoders.len() {
                        decoders.push(self.decoder(group, &self.fields[position], first)?);
                    }
                    decoders[at](len)
                };
                contained(damaged, next).map_err(|error| {
                    error.at(format_args!("column {}", quoted(&self.names[position])))
                })
            };
            let columns: Result<_> = positions.iter().enumerate().map(cells).collect();
            left = if columns.is_ok() { left - len } else { 0 };
            decoders.retain(|_| left > 0);
            Some(columns.map(|columns| Piece::of(columns, len)))
        })
    }

    /// For a row group that has rows, and so many before it.
    fn decoder<'f>(
        &self,
        group: &RowGroupMetaData,
        field: &'f Field<'_>,
        mut first: u64,
    ) -> Result<Next<'f>> {
        let leaf = |leaf: usize| {
            let chunk = group.column(leaf);
            self.store
                .pages(chunk, group.num_rows() as usize)
                .map(|pages| (chunk.column_descr_ptr(), pages))
        };
        Ok(match field {
            &Field::Leaf(number, kind) => {
                let mut decoder =
                    leaf(number).map(|(column, pages)| Decoder::new(column, kind, pages))?;
                Box::new(move |len| decoder.next(len))
            }
            Field::Nested(node, path) => {
                let values = |number| {
                    leaf(number).map(|(column, pages)| {
                        Values::new(column.clone(), types::kind(&column), pages)
                    })
                };
                let mut assembler =
                    Assembler::new(node, node.leaves.clone().map(values).collect::<Result<_>>()?);
                Box::new(move |len| {
                    assembler
                        .next(len)
                        .map(|all| path.iter().fold(all, |all, path| all.members(path)))
                })
            }
            Field::Constant(text) => Box::new(|len| Ok(Cells::repeated(text, len))),
            Field::Index(steps) => Box::new(move |len| {
                first += len as u64;
                Ok(steps.cells(first - len as u64..first))
            }),
            Field::Unread(_) | Field::Missing => Box::new(|len| Ok(Cells::empty(len))),
        })
    }
}

/// Gives the cells of a column's next rows.
type Next<'a> = Box<dyn FnMut(usize) -> Result<Cells> + Send + 'a>;

impl Store<'_> {
    fn footer(&self) -> Result<ParquetMetaData> {
        use parquet::file::reader::ChunkReader;
        fn read(store: &impl ChunkReader) -> Result<ParquetMetaData> {
            let tail = store.get_bytes(store.len().saturating_sub(8), 8).map_err(damaged)?;
            let len = match tail.split_first_chunk() {
                Some((&len, b"PAR1")) => u32::from_le_bytes(len),
                Some((_, b"PARE")) => return Err(Error::input("this Parquet file is encrypted")),
                _ => return Err(damaged("it does not end in `PAR1`")),
            };
            if len > LONGEST_FOOTER {
                return Err(Error::input("the footer is longer than the limit of 256 MiB"));
            }
            let start = store
                .len()
                .checked_sub(8 + u64::from(len))
                .ok_or_else(|| damaged("its footer is longer than it"))?;
            memory::afford(32 * u64::from(len), "the footer's entries")?;
            let footer = store.get_bytes(start, len as usize).map_err(damaged)?;
            nesting::check(&footer)?;
            ParquetMetaDataReader::decode_metadata(&footer).map_err(damaged)
        }
        match self {
            Self::File(path) => read(&File::open(path).map_err(damaged)?),
            Self::Memory(content) => read(content),
        }
    }

    /// The pages of one column of a row group. A file is opened anew, so that no two share a position.
    fn pages(&self, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Box<dyn PageReader>> {
        if chunk.compression_codec() == CompressionCodec::LZO {
            return Err(Error::input(
                "it is compressed with LZO, which is not supported; write it with zstd or Snappy",
            ));
        }
        let (packed, size) = (chunk.compressed_size(), chunk.uncompressed_size());
        if size / MOST_EXPANSION > packed {
            return Err(Error::input(format!(
                "its pages expand past the limit of {MOST_EXPANSION} times their size"
            )));
        }
        memory::afford(2 * size.clamp(0, i32::MAX.into()) as u64, "its pages")?;
        Ok(match self {
            Self::File(path) => {
                let file = Arc::new(File::open(path).map_err(damaged)?);
                Box::new(SerializedPageReader::new(file, chunk, rows, None).map_err(damaged)?)
            }
            Self::Memory(content) => Box::new(
                SerializedPageReader::new(Arc::new(content.clone()), chunk, rows, None)
                    .map_err(damaged)?,
            ),
        })
    }
}
