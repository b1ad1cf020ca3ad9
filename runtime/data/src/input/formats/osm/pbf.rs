//! Takes an OpenStreetMap PBF file, and gives its objects, a block at a time.

use fo_check_base::{Error, Result, memory};
use fo_check_text::printable;
use osmpbf::{BlobDecode, BlobReader, Element, PrimitiveBlock, RelMemberType};

use super::{Rows, has_history};
use crate::input::quoted;
use crate::input::stream::Lines;
use crate::input::unwind::contained;

/// The format's own limits, for a block's header and its content.
const LONGEST_HEADER: usize = 64 << 10;
const LONGEST_BLOCK: u64 = 32 << 20;

fn damaged(cause: impl ToString) -> Error {
    Error::input(format!("this PBF file is cut off or damaged: {}", printable(&cause.to_string())))
}

pub(super) fn read(lines: &mut Lines<'_>, rows: &mut Rows<'_>) -> Result<()> {
    let mut has_header = false;
    while rows.goes_on
        && let Some(len) = next_length(lines)?
    {
        let blob =
            BlobReader::new(lines.take(len)?).next().ok_or_else(|| damaged("a block is empty"))?;
        // A block is unpacked whole, and each byte of it can become a number of eight.
        memory::afford(LONGEST_BLOCK.min(1000 * len as u64) * 9, "the objects of a block")?;
        contained(damaged, || match blob.map_err(damaged)?.decode().map_err(damaged)? {
            BlobDecode::OsmHeader(header) => {
                has_header = true;
                header.required_features().iter().try_for_each(|feature| check_feature(feature))
            }
            BlobDecode::OsmData(block) if has_header => objects(&block, rows),
            _ => Ok(()),
        })?;
    }
    if has_header { Ok(()) } else { Err(damaged("it has no header")) }
}

/// The length of the next block. The library would take one that is cut off for the file's end.
fn next_length(lines: &mut Lines<'_>) -> Result<Option<usize>> {
    let ahead = lines.ahead(4 + LONGEST_HEADER)?;
    if ahead.is_empty() {
        return Ok(None);
    }
    let mut reader = BlobReader::new_seekable(std::io::Cursor::new(ahead)).map_err(damaged)?;
    let header = reader
        .next_header_skip_blob()
        .ok_or_else(|| damaged("it ends inside a block"))?
        .map_err(damaged)?
        .0;
    let own = ahead.first_chunk().map_or(0, |&bytes| u32::from_be_bytes(bytes));
    let size = u64::try_from(header.get_blob_size()).ok().filter(|&it| it <= LONGEST_BLOCK);
    let len = 4
        + own as usize
        + size.ok_or_else(|| damaged("a block is longer than the limit of 32 MiB"))? as usize;
    if lines.ahead(len)?.len() < len {
        Err(damaged("it ends inside a block"))
    } else {
        Ok(Some(len))
    }
}

fn check_feature(feature: &str) -> Result<()> {
    match feature {
        "OsmSchema-V0.6" | "DenseNodes" => Ok(()),
        "HistoricalInformation" => Err(has_history()),
        _ => Err(Error::input(format!(
            "this PBF file needs the feature {}, which is not read",
            quoted(feature)
        ))),
    }
}

fn objects(block: &PrimitiveBlock, rows: &mut Rows<'_>) -> Result<()> {
    // The library's own list of tags ends in silence at a text that is missing or no UTF-8.
    let text = |at: usize| {
        let bytes = block.raw_stringtable().get(at);
        bytes
            .and_then(|it| str::from_utf8(it).ok())
            .ok_or_else(|| damaged("a tag has no valid text"))
    };
    let tag = |rows: &mut Rows<'_>, key: usize, value: usize| rows.tag(0, text(key)?, text(value)?);
    let version = |info: &osmpbf::Info<'_>| info.version().filter(|&it| it > 0);
    for element in block.elements() {
        let mut tags = match element {
            Element::DenseNode(node) => {
                rows.start(
                    0,
                    ('n', node.id()),
                    node.info().map(|it| it.version()).filter(|&it| it > 0),
                )?;
                rows.place(0, [Some(node.nano_lat()), Some(node.nano_lon())])?;
                node.raw_tags()
                    .try_for_each(|(key, value)| tag(rows, key as usize, value as usize))?;
                continue;
            }
            Element::Node(node) => {
                rows.start(0, ('n', node.id()), version(&node.info()))?;
                rows.place(0, [Some(node.nano_lat()), Some(node.nano_lon())])?;
                node.raw_tags()
            }
            Element::Way(way) => {
                rows.start(0, ('w', way.id()), version(&way.info()))?;
                way.refs().try_for_each(|id| rows.way_node(0, id))?;
                way.raw_tags()
            }
            Element::Relation(relation) => {
                rows.start(0, ('r', relation.id()), version(&relation.info()))?;
                for member in relation.members() {
                    let kind = match member.member_type {
                        RelMemberType::Node => 'n',
                        RelMemberType::Way => 'w',
                        RelMemberType::Relation => 'r',
                    };
                    rows.member(0, (kind, member.member_id), member.role().map_err(damaged)?)?;
                }
                relation.raw_tags()
            }
        };
        tags.try_for_each(|(key, value)| tag(rows, key as usize, value as usize))?;
    }
    Ok(())
}
