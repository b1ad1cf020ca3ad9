//! Takes JSON Lines or an array of records, and gives one relation, with a column for each key.
//!
//! The text is cut into blocks where records seem to start, and those are parsed on all cores. A block counts only if
//! the one before it has ended just there. Otherwise it is parsed again, with what that has left over.

mod keys;
mod records;
mod shape;

use fo_check_base::memory::{self, Account};
use fo_check_base::{Result, Stop, parallel};

use super::Target;
use super::gathered::{Gathered, Part};
use crate::input::stream::{Lines, check_length};
use crate::structure::Search;
use keys::{Keys, MOST_MEMBERS, Wishes};
use records::{Expect, Parser};

const BLOCK: usize = 1 << 19;

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let relation = target.relation;
    if target.passes_over(relation, None) {
        return Ok(());
    }
    let (gathered, overflows) = gather(lines, target)?;
    if overflows && target.need(relation).is_none() {
        lines.warn(format!("the records have more than {MOST_MEMBERS} members, so only those that rules name are columns"));
    }
    target.take_gathered((relation, None), gathered).map(drop)
}

/// The names of the file's own columns.
pub(super) fn columns(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<Vec<String>> {
    Ok(gather(lines, target)?.0.names)
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    search: &mut Search<'_>,
) -> Result<()> {
    let visit = &mut |part: Part, keys: &Keys| {
        search.among(&part.piece(keys.columns().into_iter().map(Some)))
    };
    parts(lines, target, visit).map(drop)
}

/// With it comes whether members were left out.
fn gather(lines: &mut Lines<'_>, target: &Target<'_>) -> Result<(Gathered, bool)> {
    let mut all = Vec::new();
    let keys = parts(lines, target, &mut |part, _| {
        all.push(part);
        true
    })?;
    let (columns, mut positions) = (keys.columns(), vec![None; keys.all.len()]);
    columns.iter().zip(0..).for_each(|(&key, position)| positions[key] = Some(position));
    all.iter_mut().for_each(|part| part.renumber(|key| positions[key]));
    let names = columns.iter().map(|&it| keys.all[it].name.clone()).collect();
    let members = columns.iter().filter(|&&it| keys.all[it].parent.is_some()).count();
    Ok((Gathered { names, members, parts: all }, keys.overflows))
}

/// Visits the rows for as long as `visit` says so. Each column has the number of its key.
fn parts(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    visit: &mut dyn FnMut(Part, &Keys) -> bool,
) -> Result<Keys> {
    let (options, need, memory) =
        (target.options, target.need(target.relation), Account::default());
    let wishes = Wishes {
        need: need.as_ref(),
        named: options.named.as_ref().and_then(|it| it.of(target.relation)),
    };
    let (parser, threads) =
        (Parser { wishes, memory: &memory }, parallel::threads(options.threads));
    let (stop, size) =
        (Stop::new(None, options.cancel.clone()), options.chunk.unwrap_or(BLOCK).max(1));
    let (mut before, mut keys, mut expect) = (lines.number(), Keys::default(), Expect::Anything);
    let (opening, guess) = shape(lines.ahead(1 << 12)?);
    // What is left over, and how long that must grow before it is parsed again.
    let (mut left, mut enough, mut wave) = (Vec::new(), 0, blocks(lines, 1, size, &opening)?);
    while !wave.is_empty() {
        stop.check()?;
        let (mut next, count) = (Ok(Vec::new()), (2 * wave.len()).min(16 * threads));
        let read_on = || next = blocks(lines, count, size, &opening);
        let parse = |(): &mut (), bytes: Vec<u8>| {
            let block =
                bytes.starts_with(&opening[1..]).then(|| parser.block(&bytes, guess, false).ok());
            (bytes, block.flatten())
        };
        let parsed = parallel::each_beside(read_on, threads, wave, parse);
        wave = next?;
        let last = parsed.len() - 1;
        for (at, (mut bytes, guessed)) in parsed.into_iter().enumerate() {
            let (is_last, is_right) =
                (at == last && wave.is_empty(), left.is_empty() && expect == guess);
            if !left.is_empty() {
                memory::reserve(&mut left, bytes.len())?;
                left.append(&mut bytes);
                if left.len() < enough && !is_last {
                    continue;
                }
                bytes = std::mem::take(&mut left);
            }
            let block = guessed
                .filter(|_| is_right && !is_last)
                .map_or_else(|| parser.block(&bytes, expect, is_last), Ok);
            let mut block = block.map_err(|(line, error)| {
                lines.blame(before + line);
                error
            })?;
            left = bytes.split_off(block.len);
            check_length(left.len()).inspect_err(|_| lines.blame(before + block.lines + 1))?;
            let numbers = keys.absorb(block.keys, wishes)?;
            block.part.renumber(|key| numbers[key]);
            (block.part.lines_before, enough) = (before, 2 * left.len());
            (before, expect) = (before + block.lines, block.expect);
            if !visit(block.part, &keys) {
                return Ok(keys);
            }
        }
    }
    lines.blame(0);
    if expect == Expect::Anything {
        lines.warn("this file is empty, so its table has no rows");
    }
    Ok(keys)
}

/// The last byte before a record and the first ones of that, as the start of a text shows them, and what is expected
/// between those.
fn shape(start: &[u8]) -> (Vec<u8>, Expect) {
    let first = memchr::memchr(b'{', start).unwrap_or(0);
    if !start[..first].contains(&b'[') {
        return (b"\n{".into(), Expect::Line);
    }
    match memchr::memrchr(b'\n', &start[..first]) {
        Some(end) => (start[end..=first].into(), Expect::Item),
        // On one line, a record is known by its first key.
        None => {
            let key = start[first..].split(|&c| c == b':').next().unwrap_or_default();
            let has =
                |before: &[u8]| memchr::memmem::find(start, &[before, key].concat()).is_some();
            let before = [&b",\n"[..], b",\r\n", b", "]
                .into_iter()
                .find(|it| has(it))
                .map_or(b',', |it| it[it.len() - 1]);
            ([&[before], key].concat(), Expect::Item)
        }
    }
}

/// The next blocks, each of which ends where a record seems to start, if it has such a place.
fn blocks(
    lines: &mut Lines<'_>,
    count: usize,
    size: usize,
    opening: &[u8],
) -> Result<Vec<Vec<u8>>> {
    let mut all = Vec::new();
    while all.len() < count {
        let ahead = lines.ahead(size)?;
        let len = match ahead.get(..size) {
            Some(full) => memchr::memmem::rfind(full, opening).map_or(size, |at| at + 1),
            None if ahead.is_empty() => break,
            None => ahead.len(),
        };
        all.push(lines.take(len)?.into());
    }
    Ok(all)
}
