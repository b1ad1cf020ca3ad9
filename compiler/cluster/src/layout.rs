//! Takes the files of the data, and divides them into parts, each of which belongs to one shard.
//!
//! A table's shards are consecutive stretches of it, with about as many bytes each.

use std::collections::HashMap;

use fo_check_data::parts::{HEAD, Reading, Share, Source};
use serde::{Deserialize, Serialize};

/// The most bytes of text, and the most rows, that are read as one part.
const PART_BYTES: u64 = 32 << 20;
const PART_ROWS: u64 = 1 << 22;

#[derive(Clone, Serialize, Deserialize)]
pub struct File {
    pub source: Source,
    /// Its rows, if it had to be read once to count them.
    pub counted: Option<Reading>,
    /// Whether a cut between its bytes has gone wrong.
    pub stays_whole: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Part {
    pub file: usize,
    pub share: Share,
    pub shard: usize,
    /// Whether its rows are the vertices that the file declares.
    pub is_vertices: bool,
    /// Once all have been read: its rows, those of its table before it, and what to add to its lines.
    pub rows: u64,
    pub rows_before: u64,
    pub lines_before: i64,
}

/// For each file, the shards that it goes to, each with where its stretch ends, as a share of the file.
fn stretches(files: &[File], shards: usize) -> Vec<Vec<(usize, f64)>> {
    let mut tables = HashMap::<&str, (f64, f64)>::new();
    let size = |file: &File| file.source.bytes.max(1) as f64;
    files.iter().for_each(|file| tables.entry(&file.source.relation).or_default().1 += size(file));
    let each = files.iter().map(|file| {
        let (before, total) = tables.entry(&file.source.relation).or_default();
        let [from, to] = [*before, *before + size(file)].map(|it| it / *total * shards as f64);
        *before += size(file);
        if to - from < 0.5 {
            return vec![((from.midpoint(to) as usize).min(shards - 1), 1.0)];
        }
        let (first, last) = (from as usize, (to.ceil() as usize).min(shards) - 1);
        (first..=last)
            .map(|it| (it, if it == last { 1.0 } else { (it as f64 + 1.0 - from) / (to - from) }))
            .collect()
    });
    each.collect()
}

impl File {
    fn is_cut_by_bytes(&self) -> bool {
        self.source.is_plain_text && !self.stays_whole && self.source.bytes >= 4 * HEAD
    }
}

/// The files that must be counted before they can be divided.
pub fn uncounted(files: &[File], shards: usize) -> Vec<usize> {
    let is_open = |file: &File| {
        file.counted.is_none() && file.source.groups.is_none() && !file.is_cut_by_bytes()
    };
    let stretches = stretches(files, shards);
    (0..files.len()).filter(|&at| is_open(&files[at]) && stretches[at].len() > 1).collect()
}

pub fn divide(files: &[File], shards: usize) -> Vec<Part> {
    let mut parts = Vec::new();
    for ((at, file), stretches) in files.iter().enumerate().zip(stretches(files, shards)) {
        let mut add = |is_vertices, shard, share| {
            parts.push(Part {
                file: at,
                share,
                shard,
                is_vertices,
                rows: 0,
                rows_before: 0,
                lines_before: 0,
            });
        };
        if let Some(count) = file.source.vertices {
            cut(&stretches, count, PART_ROWS, &|end| end)
                .for_each(|(shard, rows)| add(true, shard, Share::Rows(rows)));
        }
        let mut rows = |len, most, end: &dyn Fn(u64) -> u64| {
            cut(&stretches, len, most, end)
                .for_each(|(shard, rows)| add(false, shard, Share::Rows(rows)));
        };
        match (&file.source.groups, &file.counted) {
            (Some(groups), _) => {
                let ends = Vec::from_iter(groups.iter().scan(0u64, |end, &len| {
                    *end = end.saturating_add(len);
                    Some(*end)
                }));
                let len = ends.last().copied().unwrap_or(0);
                // A row group that is cut is decoded twice, so a cut moves to a group's end if that is near.
                let near = len / 4 / stretches.len() as u64;
                let moved = |cut: u64| {
                    ends.iter()
                        .copied()
                        .min_by_key(|it| it.abs_diff(cut))
                        .filter(|it| it.abs_diff(cut) <= near.min(PART_ROWS))
                };
                rows(len, PART_ROWS, &|cut| moved(cut).unwrap_or(cut));
            }
            (_, Some(counted)) => rows(counted.rows, 1 << 31, &|end| end),
            _ if file.is_cut_by_bytes() => {
                cut(&stretches, file.source.bytes, PART_BYTES, &|end| end.max(HEAD))
                    .for_each(|(shard, bytes)| add(false, shard, Share::Bytes(bytes)))
            }
            _ => add(false, stretches[0].0, Share::Rows(0..u64::MAX)),
        }
    }
    parts
}

/// Ranges that cover `0..len`, each with its shard and not much longer than `most`. `moved` may shift a cut.
fn cut(
    stretches: &[(usize, f64)],
    len: u64,
    most: u64,
    moved: &dyn Fn(u64) -> u64,
) -> impl Iterator<Item = (usize, std::ops::Range<u64>)> + use<> {
    let (mut ranges, mut from) = (Vec::new(), 0);
    for &(shard, share) in stretches {
        let (start, end) =
            (from, if share == 1.0 { len } else { (share * len as f64) as u64 }.max(from));
        let count = (end - start).div_ceil(most);
        for piece in 1..=count {
            let to =
                start + (u128::from(end - start) * u128::from(piece) / u128::from(count)) as u64;
            let to = if to == len { len } else { moved(to).clamp(from, len) };
            ranges.extend((from < to).then_some((shard, from..to)));
            from = to;
        }
    }
    ranges.into_iter()
}
