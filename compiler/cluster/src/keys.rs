//! Tells rows apart by the texts of some columns, however those are stored.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_values::{Cells, Form, NULL, Stored};
use hashbrown::HashMap;

/// A number for each row, from 0 in order of appearance, and how many there are.
#[derive(Default)]
pub struct Groups {
    pub of: Vec<u32>,
    pub count: usize,
}

impl Groups {
    pub fn new(len: usize, columns: &[Arc<Cells>]) -> Self {
        let each = columns.iter().map(|cells| Self::of_column(cells));
        let both = |a: Self, b: Self| {
            Self::of_numbers(
                a.of.iter()
                    .zip(&b.of)
                    .map(|(&high, &low)| i64::from(high) * b.count as i64 + i64::from(low)),
            )
        };
        each.reduce(both).unwrap_or_else(|| Self { of: vec![0; len], count: len.min(1) })
    }

    /// For the rows of two batches, whose columns correspond. The second's numbers come apart.
    pub fn of_two(
        (len, first): (usize, &[Arc<Cells>]),
        (more, second): (usize, &[Arc<Cells>]),
    ) -> Result<(Self, Vec<u32>)> {
        let joined = |(a, b): (&Arc<Cells>, &Arc<Cells>)| {
            Cells::joined(vec![Cells::clone(a), Cells::clone(b)]).map(Arc::new)
        };
        let mut groups = Self::new(
            len + more,
            &first.iter().zip(second).map(joined).collect::<Result<Vec<_>>>()?,
        );
        let others = groups.of.split_off(len);
        Ok((groups, others))
    }

    fn of_column(cells: &Cells) -> Self {
        match cells.stored() {
            Stored::Narrow(_, numbers) => Self::of_numbers(numbers.iter().map(|&it| it.into())),
            Stored::Wide(_, numbers) => Self::of_numbers(numbers.iter().copied()),
            Stored::Coded(codes) => {
                let mut known = HashMap::new();
                let texts = cells.texts().into_iter().flatten().zip(0..);
                let firsts =
                    Vec::from_iter(texts.map(|(text, code)| *known.entry(text).or_insert(code)));
                Self::of_numbers(codes.iter().map(|&code| firsts[code as usize]))
            }
        }
    }

    /// Numbers that lie close together index an array, and others are hashed.
    fn of_numbers(numbers: impl ExactSizeIterator<Item = i64> + Clone) -> Self {
        let (least, most) =
            numbers.clone().fold((i64::MAX, i64::MIN), |(a, b), it| (a.min(it), b.max(it)));
        let (mut count, mut last) = (0, None);
        let mut number = |place: &mut u32| {
            if *place == 0 {
                count += 1;
                *place = count;
            }
            *place - 1
        };
        let of = if most.abs_diff(least) < 8 * numbers.len() as u64 {
            let mut places = vec![0; most.abs_diff(least) as usize + 1];
            numbers.map(|it| number(&mut places[it.abs_diff(least) as usize])).collect()
        } else {
            let mut places = HashMap::new();
            let group = |it: i64| match last {
                Some((same, group)) if same == it => group,
                _ => last.insert((it, number(places.entry(it).or_default()))).1,
            };
            numbers.map(group).collect()
        };
        Self { of, count: count as usize }
    }

    /// The first row of each.
    pub fn firsts(&self) -> Vec<u32> {
        let mut firsts = Vec::with_capacity(self.count);
        (0..).zip(&self.of).for_each(|(row, &group)| {
            firsts.extend((group as usize == firsts.len()).then_some(row))
        });
        firsts
    }
}

fn mixed(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

fn hash_of_text(text: &str) -> u64 {
    match Form::of(text.as_bytes()).and_then(|form| form.read(text.as_bytes())) {
        Some(number) => number as u64,
        None if text.is_empty() => NULL as u64,
        None => text.bytes().fold(0, |hash, byte| mixed(hash, byte.into())),
    }
}

/// The shard that owns each row's key. It depends on the texts alone, and is the same in every process.
pub fn owners(len: usize, columns: &[Arc<Cells>], shards: usize) -> Vec<u32> {
    let (mut hashes, spare) = (vec![0; len], &mut String::new());
    for cells in columns {
        let by_code = Vec::from_iter(cells.texts().into_iter().flatten().map(hash_of_text));
        for (hash, row) in hashes.iter_mut().zip(0..) {
            let word = match cells.form() {
                _ if !by_code.is_empty() => by_code[cells.raw(row) as usize],
                Some(Form::Decimal(..18) | Form::Day | Form::Clock) | None => cells.raw(row) as u64,
                Some(_) => hash_of_text(cells.text(row, spare)),
            };
            *hash = mixed(*hash, word);
        }
    }
    hashes.into_iter().map(|hash| (((mixed(hash, 0) >> 32) * shards as u64) >> 32) as u32).collect()
}
