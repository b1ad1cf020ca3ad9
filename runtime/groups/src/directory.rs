//! Sorts entries into groups with equal keys, and finds the group for given keys.
//!
//! All keys fold into one whole number. Its high bits index an array, so dense keys need no search,
//! sorted input is not moved, and no choice of keys can cost more than a binary search.

use std::ops::Range;
use std::sync::Arc;

use fo_check_base::{Result, memory, parallel, sort};
use fo_check_values::{Column, NULL};
use hashbrown::HashMap;

use crate::coder::{Coded, Coder, Operand};

/// The folded key of a probe that matches nothing.
const ABSENT: i64 = -1;

/// A key that no entry has.
const UNKNOWN: i64 = i64::MAX;

/// So many keys are quicker counted than searched.
const WINDOW: usize = 8;

/// The entries that one thread sorts at a time, unless one group has more.
const PART: usize = 1 << 15;

/// How one more key joins those before it.
enum Folding {
    /// As a digit: 0 for [`NULL`], and from 1 on for these keys.
    Digit(Range<i64>),
    /// Where digits would overflow, each pair that occurs gets a number.
    Numbered(HashMap<(i64, i64), i64>),
}

impl Folding {
    #[inline(always)]
    fn fold(&self, before: i64, key: i64) -> i64 {
        match self {
            Self::Digit(keys) if before != ABSENT && (key == NULL || keys.contains(&key)) => {
                before * (keys.end - keys.start + 1)
                    + if key == NULL { 0 } else { key - keys.start + 1 }
            }
            Self::Digit(_) => ABSENT,
            Self::Numbered(numbers) => numbers.get(&(before, key)).copied().unwrap_or(ABSENT),
        }
    }

    /// Folds some keys into those `before` them, if there are any.
    fn fold_all(&self, keys: &mut [i64], before: Option<&[i64]>) {
        match before {
            None => keys.iter_mut().for_each(|key| *key = self.fold(0, *key)),
            Some(before) => keys
                .iter_mut()
                .zip(before)
                .for_each(|(key, &before)| *key = self.fold(before, *key)),
        }
    }
}

/// The keys of all entries, folded.
pub(crate) struct Keys {
    foldings: Vec<(Coder, Folding)>,
    pub folded: Vec<i64>,
    /// All folded keys are below this, but for those of entries that are to be left out.
    pub bound: i64,
}

impl Keys {
    pub fn new(len: usize) -> Result<Self> {
        memory::afford(48 * len as u64, "the groups of a table")?;
        Ok(Self { foldings: Vec::new(), folded: vec![0; len], bound: 1 })
    }

    pub fn add(&mut self, Coded { mut keys, coder }: Coded, threads: usize) -> Result<()> {
        let widen = |(least, most): (i64, i64), &key: &i64| {
            if key == NULL { (least, most) } else { (least.min(key), most.max(key)) }
        };
        let ends = |keys: &mut [i64], _: &[i64]| keys.iter().fold((i64::MAX, NULL), widen);
        let ends = parallel::zipped(threads, &mut keys, &self.folded, ends).into_iter();
        let (least, most) = ends.fold((i64::MAX, NULL), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        let range = if least > most { 0..0 } else { least..most + 1 };
        let digits = range.end.checked_sub(range.start).and_then(|it| it.checked_add(1));
        let bound =
            digits.and_then(|digits| digits.checked_mul(self.bound)).filter(|&it| it < 1 << 62);
        let mut folding = Folding::Digit(range);
        if bound.is_none() {
            memory::afford(64 * keys.len() as u64, "the groups of a table")?;
            let mut numbers = HashMap::new();
            for pair in self.folded.iter().copied().zip(keys.iter().copied()) {
                let next = numbers.len() as i64;
                numbers.entry(pair).or_insert(next);
            }
            (self.bound, folding) = (numbers.len() as i64, Folding::Numbered(numbers));
        }
        self.bound = bound.unwrap_or(self.bound);
        // The zeros before the first key are never read, so that the system need not provide them.
        let is_first = self.foldings.is_empty();
        parallel::zipped(threads, &mut keys, &self.folded, |keys, before| {
            folding.fold_all(keys, (!is_first).then_some(before));
        });
        self.folded = keys;
        self.foldings.push((coder, folding));
        Ok(())
    }
}

pub(crate) struct Directory {
    foldings: Vec<(Coder, Folding)>,
    bound: i64,
    shift: u32,
    /// Where the entries start whose folded keys have these high bits.
    starts: Vec<u32>,
    /// The folded key at each position, unless the shift is 0.
    keys: Vec<i64>,
    /// No group is larger.
    pub widest: usize,
}

/// The entries by group and then by axis, with the axis in that order.
pub(crate) type Sorted = (Directory, Vec<u32>, Vec<i64>);

impl Directory {
    /// `axis` has a key for each entry, or none at all.
    pub fn sort(Keys { foldings, folded, bound }: Keys, axis: Vec<i64>, threads: usize) -> Sorted {
        let len = folded.len();
        // A longer array pays only if it saves the search altogether.
        let fits =
            |shift: &u32| bound >> shift <= if *shift == 0 { 4 * len } else { len } as i64 + 16;
        let shift = (0..63).find(fits).unwrap_or(63);
        let (starts, order, widest) =
            counted(&folded, shift, (bound >> shift) as usize + 1, threads);
        let is_in_place = order.is_none();
        let mut order = order.unwrap_or_else(|| (0..len as u32).collect());
        let mut directory = Self { foldings, bound, shift, starts, keys: Vec::new(), widest };
        let [mut keys, mut along] =
            [if shift == 0 { Vec::new() } else { folded }, axis].map(|keys| {
                if is_in_place || keys.is_empty() {
                    keys
                } else {
                    parallel::gather(threads, &keys, &order)
                }
            });
        if widest > 1 && !(keys.is_empty() && along.is_empty()) {
            directory.sort_buckets(&mut order, [&mut keys, &mut along], threads);
        }
        // A bucket may have several groups. It pays to know if all those are tiny.
        let has_more =
            |most: usize| keys.iter().zip(&keys[most.min(keys.len())..]).any(|(a, b)| a == b);
        directory.widest = [1, 2, 4]
            .into_iter()
            .find(|&most| shift > 0 && most < widest && !has_more(most))
            .unwrap_or(widest);
        directory.keys = keys;
        (directory, order, along)
    }

    /// Sorts each bucket by the columns that are not empty.
    fn sort_buckets(&self, mut order: &mut [u32], mut columns: [&mut [i64]; 2], threads: usize) {
        let (mut parts, mut starts) = (Vec::new(), &self.starts[..]);
        while let [first, _, ..] = *starts {
            let last =
                starts.partition_point(|&it| ((it - first) as usize) < PART).min(starts.len() - 1);
            let len = (starts[last] - first) as usize;
            let these = columns.each_mut().map(|it| it.split_off_mut(..len).unwrap_or_default());
            parts.push((&starts[..=last], order.split_off_mut(..len).unwrap_or_default(), these));
            starts = &starts[last..];
        }
        type Part<'a> = (&'a [u32], &'a mut [u32], [&'a mut [i64]; 2]);
        parallel::each(
            threads,
            parts,
            |(rows, packed): &mut (Vec<_>, Vec<u64>), (starts, order, mut columns): Part<'_>| {
                for ends in starts.windows(2).filter(|ends| ends[1] - ends[0] > 1) {
                    let bucket = (ends[0] - starts[0]) as usize..(ends[1] - starts[0]) as usize;
                    if let [[], only] | [only, []] = &mut columns
                        && sort_packed(
                            &mut only[bucket.clone()],
                            &mut order[bucket.clone()],
                            packed,
                        )
                    {
                        continue;
                    }
                    let cell =
                        |column: usize, at: usize| columns[column].get(at).copied().unwrap_or(0);
                    let key = |at: usize| (i128::from(cell(0, at)) << 64) + i128::from(cell(1, at));
                    if bucket.clone().map(key).is_sorted() {
                        continue;
                    }
                    rows.clear();
                    rows.extend(bucket.clone().map(|at| ([cell(0, at), cell(1, at)], order[at])));
                    rows.sort_unstable_by_key(|row| {
                        (i128::from(row.0[0]) << 64) + i128::from(row.0[1])
                    });
                    for (at, (cells, entry)) in bucket.zip(&*rows) {
                        order[at] = *entry;
                        for (column, &cell) in columns.iter_mut().zip(cells) {
                            column.get_mut(at).into_iter().for_each(|it| *it = cell);
                        }
                    }
                }
            },
        );
    }

    /// Whether its keys are the texts of just these columns.
    pub fn is_keyed_by<'a>(&self, mut columns: impl Iterator<Item = &'a Arc<Column>>) -> bool {
        let is_own =
            |coder: &Coder, column| matches!(coder, Coder::Column(own) if Arc::ptr_eq(own, column));
        self.foldings.iter().all(|it| columns.next().is_some_and(|column| is_own(&it.0, column)))
    }

    /// The positions of each group, in order.
    pub fn groups(&self) -> impl Iterator<Item = Range<u32>> {
        let buckets = self.starts.windows(2).map(|ends| ends[0]..ends[1]);
        buckets.flat_map(move |mut rest| {
            std::iter::from_fn(move || {
                let first = rest.clone().next()?;
                let group = match self.keys.get(first as usize) {
                    Some(&key) => narrowed(&self.keys, rest.clone(), &(key..key + 1)),
                    None => rest.clone(),
                };
                rest.start = group.end;
                Some(group)
            })
        })
    }

    /// The positions of the group for each of `len` probes.
    pub fn find(&self, len: usize, keys: Vec<Operand<'_>>) -> Vec<Range<u32>> {
        let mut folded = None;
        for ((coder, folding), operand) in self.foldings.iter().zip(keys) {
            let mut keys =
                coder.spots(operand, |[_, from, to, _]| if from < to { from } else { UNKNOWN });
            folding.fold_all(&mut keys, folded.as_deref());
            folded = Some(keys);
        }
        let folded = folded.unwrap_or_else(|| vec![0; len]);
        let bucket = |&key: &i64| match (key >> self.shift) as usize {
            at if (0..self.bound).contains(&key) => self.starts[at]..self.starts[at + 1],
            _ => 0..0,
        };
        let mut groups = Vec::from_iter(folded.iter().map(bucket));
        for (group, key) in groups.iter_mut().zip(folded).filter(|_| self.shift > 0) {
            // All keys are in order, so a look past the bucket does no harm, and no read here waits for a branch.
            *group = match self.keys[group.start as usize..].first_chunk::<WINDOW>() {
                Some(near) if group.len() <= WINDOW => {
                    let below = |end: i64| near.iter().map(|&it| u32::from(it < end)).sum::<u32>();
                    group.start + below(key)..group.start + below(key + 1)
                }
                _ => narrowed(&self.keys, group.clone(), &(key..key + 1)),
            };
        }
        groups
    }
}

/// Sorts some keys and their entries in a quicker way, if they are few, or if each pair fits one word.
#[inline(always)]
fn sort_packed(keys: &mut [i64], entries: &mut [u32], packed: &mut Vec<u64>) -> bool {
    const FEW: usize = 16;
    if keys.len() <= FEW {
        // Each goes to the place that its comparisons with all others tell, which takes no branch.
        let (mut old_keys, mut old_entries) = ([i64::MAX; FEW], [0; FEW]);
        for (at, (&key, &entry)) in keys.iter().zip(&*entries).enumerate() {
            (old_keys[at], old_entries[at]) = (key, entry);
        }
        let (len, mut taken) = (keys.len(), [0u8; FEW]);
        for (&key, &entry) in old_keys.iter().zip(&old_entries).take(len) {
            let count = |some: &[i64]| some.iter().map(|&it| usize::from(it < key)).sum::<usize>();
            let less = count(&old_keys[..FEW / 2])
                + if len > FEW / 2 { count(&old_keys[FEW / 2..]) } else { 0 };
            let place = less + usize::from(taken[less]);
            (keys[place], entries[place], taken[less]) = (key, entry, taken[less] + 1);
        }
        return true;
    }
    let (least, most) =
        keys.iter().fold((i64::MAX, i64::MIN), |ends, &key| (ends.0.min(key), ends.1.max(key)));
    if most.abs_diff(least) > u32::MAX.into() {
        return false;
    }
    packed.clear();
    packed.extend(
        keys.iter()
            .zip(&*entries)
            .map(|(&key, &entry)| key.abs_diff(least) << 32 | u64::from(entry)),
    );
    sort::numbers(packed);
    for ((key, entry), &both) in keys.iter_mut().zip(entries).zip(&*packed) {
        (*key, *entry) = (least + (both >> 32) as i64, both as u32);
    }
    true
}

/// Sorts keys by their high bits. Gives where each bucket starts and the last ends, the entry at each
/// position unless all are in place, and the size of the largest bucket.
fn counted(
    keys: &[i64],
    shift: u32,
    buckets: usize,
    threads: usize,
) -> (Vec<u32>, Option<Vec<u32>>, usize) {
    let (mut starts, bucket) = (vec![0u32; buckets + 1], |key: &i64| (key >> shift) as usize);
    if let Some(widest) = in_place(keys, bucket, &mut starts, threads) {
        return (starts, None, widest as usize);
    }
    starts.fill(0);
    keys.iter().for_each(|key| starts[bucket(key) + 1] += 1);
    let (mut total, mut widest) = (0, 0);
    for start in &mut starts {
        // This is the start of the bucket before, until the entries have moved it on.
        (*start, total, widest) = (total, total + *start, widest.max(*start));
    }
    let mut order = vec![0; keys.len()];
    for (entry, key) in (0..).zip(keys) {
        let next = &mut starts[bucket(key) + 1];
        order[*next as usize] = entry;
        *next += 1;
    }
    (starts, Some(order), widest as usize)
}

/// If the keys are in the order of their buckets, fills in where those start, and gives the size of the largest.
fn in_place(
    keys: &[i64],
    bucket: impl Fn(&i64) -> usize + Sync,
    starts: &mut [u32],
    threads: usize,
) -> Option<u32> {
    if !keys.iter().step_by(1 + keys.len() / 256).is_sorted_by_key(&bucket) {
        return None;
    }
    // Each part has some buckets, and the keys that are in them if all are in order.
    let (mut parts, mut from) = (Vec::new(), 0);
    for (first, ends) in (0..).step_by(PART).zip(starts[1..].chunks_mut(PART)) {
        let len = keys[from..].partition_point(|key| bucket(key) < first + ends.len());
        parts.push((first, ends, from..from + len));
        from += len;
    }
    let widest = parallel::each(
        threads,
        parts,
        |(): &mut (), (first, ends, own): (usize, &mut [u32], Range<usize>)| {
            let (mut before, mut is_sorted) = (first, true);
            for (key, end) in keys[own.clone()].iter().zip(own.start as u32 + 1..) {
                *ends.get_mut(bucket(key).wrapping_sub(first))? = end;
                (before, is_sorted) = (bucket(key), is_sorted & (before <= bucket(key)));
            }
            let (mut start, mut widest) = (own.start as u32, 0);
            for end in ends {
                *end = start.max(*end);
                (start, widest) = (*end, widest.max(*end - start));
            }
            is_sorted.then_some(widest)
        },
    );
    widest.into_iter().try_fold(0, |most, own| Some(most.max(own?))).filter(|_| from == keys.len())
}

/// The positions of a sorted stretch whose keys lie in an interval.
#[inline(always)]
pub(crate) fn narrowed(keys: &[i64], stretch: Range<u32>, interval: &Range<i64>) -> Range<u32> {
    let keys = &keys[stretch.start as usize..stretch.end as usize];
    let below = |end: i64| match keys {
        [first, ..] if end <= *first => 0,
        [.., last] if end > *last => keys.len(),
        _ => keys.partition_point(|&key| key < end),
    };
    stretch.start + below(interval.start) as u32..stretch.start + below(interval.end) as u32
}
