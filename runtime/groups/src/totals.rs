//! The sum, the least or the greatest of a term over any span of a join index's positions, and its median
//! over each group.

use std::ops::{ControlFlow, Range};

use fo_check_base::{Result, memory, parallel};
use fo_check_values::{Decimal, Fixed, Kind, NULL, Value, Vector, Wide, functions};

use crate::blocks::Extremes;
use crate::coder::Coded;
use crate::join_index::JoinIndex;
use crate::probe::Probe;

/// What an aggregate makes of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduce {
    Sum,
    Least,
    Greatest,
}

impl Reduce {
    /// The result for no values.
    pub fn start(self) -> Value {
        if self == Self::Sum { Value::Number(0.into()) } else { Value::None }
    }

    /// Takes one more value into a result.
    pub fn add(self, result: &mut Value, value: Value) -> Result<()> {
        *result = match (self, &*result, &value) {
            (_, _, Value::None) => return Ok(()),
            (Self::Sum, Value::Number(a), Value::Number(b)) if !b.is_infinite() => {
                Value::Number(a.plus(b)?)
            }
            (Self::Sum, ..) => Value::Spoilt,
            (_, Value::None, _) => value,
            _ => match value.compare(result) {
                None => Value::Spoilt,
                Some(order) if order.is_lt() == (self == Self::Least) => value,
                Some(_) => return Ok(()),
            },
        };
        Ok(())
    }
}

pub struct Totals(Store);

enum Store {
    /// The scale, and the sums before each position. They wrap, but no group's own sum does.
    Wrapping(u32, Vec<i64>),
    Wide(u32, Vec<i128>),
    /// The sum of the numbers before each position, and the count of values that are no finite numbers.
    Exact(Vec<(Decimal, u32)>),
    Extremes(Coded, Extremes),
    /// For each position the number of its group, and the median of each group.
    Medians(Vec<u32>, Vector),
}

impl Totals {
    /// The parts have a value for each position.
    pub fn sums(join_index: &JoinIndex, mut parts: Vec<Vector>, threads: usize) -> Result<Self> {
        let (len, widest) = (join_index.order.len() as u64, join_index.widest());
        let fits = |it: &Fixed| {
            let largest = it.numbers.iter().fold(0, |all, it| all | it.wrapping_abs()) & i64::MAX;
            largest.checked_mul(widest as i64).is_some_and(|it| it < i64::MAX)
        };
        if let Some((Kind::Number, scale)) = Vector::unify(&mut parts)
            && let Some(all) =
                parts.iter().map(|it| it.fixed().filter(|it| fits(it))).collect::<Option<Vec<_>>>()
        {
            let all = Vec::from_iter(all.iter().map(|it| &it.numbers[..]));
            let add = |sum: i64, own| if own == NULL { sum } else { sum.wrapping_add(own) };
            return Ok(Self(Store::Wrapping(
                scale,
                running(&all, threads, add, i64::wrapping_add)?,
            )));
        } else if let Some((scale, all)) = Wide::unify(&mut parts, threads)
            .filter(|it| it.1.iter().all(|it| it.can_add_up(widest)))
        {
            let all = Vec::from_iter(all.iter().map(|it| &it.numbers[..]));
            let add = |sum: i128, own| if own == Wide::NULL { sum } else { sum.wrapping_add(own) };
            return Ok(Self(Store::Wide(scale, running(&all, threads, add, i128::wrapping_add)?)));
        }
        memory::afford(size_of::<(Decimal, u32)>() as u64 * len, "running sums")?;
        let mut sums = Vec::with_capacity(len as usize + 1);
        let mut before = (Decimal::from(0), 0);
        for value in parts.iter().flat_map(|part| (0..part.len()).map(|at| part.get(at))) {
            sums.push(before.clone());
            match value {
                Value::Number(number) if !number.is_infinite() => {
                    before.0 = before.0.plus(&number)?
                }
                other => before.1 += u32::from(other != Value::None),
            }
        }
        sums.push(before);
        Ok(Self(Store::Exact(sums)))
    }

    /// The same for the least and the greatest.
    pub fn extremes(join_index: &JoinIndex, mut coded: Coded) -> Result<Self> {
        memory::afford(12 * join_index.order.len() as u64, "running extremes")?;
        coded.keys = join_index.order.iter().map(|&at| coded.keys[at as usize]).collect();
        let extremes = Extremes::new(&coded.keys, NULL + 1..i64::MAX, join_index.widest());
        Ok(Self(Store::Extremes(coded, extremes)))
    }

    /// The same for medians, which are taken of whole groups only.
    pub fn medians(join_index: &JoinIndex, values: &Vector) -> Result<Self> {
        let order = &join_index.order;
        memory::afford((4 + size_of::<Value>() as u64) * order.len() as u64, "medians")?;
        let (mut groups, mut medians) = (vec![0; order.len()], Vec::new());
        for group in join_index.directory.groups().map(|it| it.start as usize..it.end as usize) {
            groups[group.clone()].fill(medians.len() as u32);
            medians.push(functions::median(values.pick(order[group].iter().copied()))?);
        }
        Ok(Self(Store::Medians(groups, Vector::of(medians))))
    }

    /// The sum for each of `len` assignments, if all are scaled numbers.
    pub fn scaled_sums(&self, len: usize, probe: &mut Probe<'_>) -> Option<Vector> {
        Some(match self.0 {
            Store::Wrapping(scale, ref before) => {
                let numbers =
                    within(before, len, probe, |sum, from, to| sum + to.wrapping_sub(from));
                Vector::Fixed(Fixed { kind: Kind::Number, scale, numbers })
            }
            Store::Wide(scale, ref before) => Vector::Wide(Wide {
                scale,
                numbers: within(before, len, probe, |sum, from, to| sum + to.wrapping_sub(from)),
            }),
            _ => return None,
        })
    }

    pub fn has_scaled_sums(&self) -> bool {
        matches!(self.0, Store::Wrapping(..) | Store::Wide(..))
    }

    /// Takes the values of a span into a result.
    pub fn add(&self, reduce: Reduce, result: &mut Value, span: Range<u32>) -> Result<()> {
        let (from, to) = (span.start as usize, span.end as usize);
        let value = match &self.0 {
            Store::Wrapping(scale, sums) => {
                Value::Number(Decimal::scaled(sums[to].wrapping_sub(sums[from]), *scale))
            }
            Store::Wide(scale, sums) => Wide::value(sums[to].wrapping_sub(sums[from]), *scale),
            Store::Exact(sums) if sums[from].1 != sums[to].1 => Value::Spoilt,
            Store::Exact(sums) => Value::Number(sums[to].0.plus(&sums[from].0.negated())?),
            Store::Medians(..) if from == to => return Ok(()),
            Store::Medians(groups, medians) => medians.get(groups[from] as usize),
            Store::Extremes(Coded { keys, coder }, extremes) => {
                // Taking in both ends shows whether their kinds differ.
                let Some((least, most)) = extremes.within(keys, span) else { return Ok(()) };
                reduce.add(result, coder.value(least))?;
                coder.value(most)
            }
        };
        reduce.add(result, value)
    }
}

/// The sum before each position, and after the last. `add` takes in a number, and `join` a sum.
fn running<T: Copy + Default + Send + Sync>(
    parts: &[&[T]],
    threads: usize,
    add: impl Fn(T, T) -> T + Sync,
    join: impl Fn(T, T) -> T,
) -> Result<Vec<T>> {
    let len = parts.iter().map(|it| it.len()).sum::<usize>();
    memory::afford((size_of::<T>() * len) as u64, "running sums")?;
    let threads = if len < 1 << 16 { 1 } else { threads };
    let totals = parallel::each(threads, parts.into(), |(): &mut (), part: &[T]| {
        part.iter().fold(T::default(), |sum, &own| add(sum, own))
    });
    let (mut before, mut sums) = (T::default(), vec![T::default(); len + 1]);
    let mut rest = &mut sums[1..];
    let jobs = parts.iter().zip(totals).map(|(&part, total)| {
        let after = join(before, total);
        (
            part,
            rest.split_off_mut(..part.len()).unwrap_or_default(),
            std::mem::replace(&mut before, after),
        )
    });
    parallel::each(
        threads,
        jobs.collect(),
        |(): &mut (), (part, sums, mut sum): (&[T], &mut [T], T)| {
            for (&own, place) in part.iter().zip(sums) {
                sum = add(sum, own);
                *place = sum;
            }
        },
    );
    Ok(sums)
}

/// For each assignment, what `add` makes of the running sums at the ends of its spans.
fn within<T: Copy + Default>(
    before: &[T],
    len: usize,
    probe: &mut Probe<'_>,
    add: impl Fn(T, T, T) -> T,
) -> Vec<T> {
    let more =
        |sum, span: &Range<u32>| add(sum, before[span.start as usize], before[span.end as usize]);
    if let Some(groups) = probe.whole_groups() {
        return groups.iter().map(|group| more(T::default(), group)).collect();
    }
    let mut sums = vec![T::default(); len];
    for (at, sum) in sums.iter_mut().enumerate() {
        probe.spans(at, |span| {
            *sum = more(*sum, &span);
            ControlFlow::Continue(())
        });
    }
    sums
}
