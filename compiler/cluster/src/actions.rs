//! The operations that only move, match and drop rows.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::Column;

use crate::batch::{Batch, whole};
use crate::keys::{Groups, owners};

/// A batch for each shard, with the rows that go there.
pub fn split(batch: &Batch, routes: impl Iterator<Item = (u32, u32)>, shards: usize) -> Vec<Batch> {
    let mut rows = vec![Vec::new(); shards];
    routes.for_each(|(row, shard)| rows[shard as usize].push(row));
    rows.iter().map(|rows| batch.pick(rows)).collect()
}

/// The `wanted` columns of each row, for the owner of its key.
pub fn spread(batch: &Batch, key: &[Column], wanted: &[Column], shards: usize) -> Vec<Batch> {
    split(&batch.only(wanted), (0..).zip(owners(batch.len, &batch.each(key), shards)), shards)
}

pub fn ask(keys: &Batch, width: usize, (shard, shards): (usize, usize)) -> Vec<Batch> {
    let (key, asker) = (Column::first(width), whole(std::iter::repeat_n(shard as i64, keys.len)));
    spread(
        &keys.clone().with(Column::Asker, asker),
        &key,
        &[&key[..], &[Column::Asker]].concat(),
        shards,
    )
}

pub fn reply(
    table: &Batch,
    key: &[Column],
    asked: &[Batch],
    wanted: &[Column],
    shards: usize,
) -> Result<Vec<Batch>> {
    let theirs = Column::first(key.len());
    let asked = Batch::joined(asked, &[&theirs[..], &[Column::Asker]].concat())?;
    let (groups, of_rows) =
        Groups::of_two((asked.len, &asked.each(&theirs)), (table.len, &table.each(key)))?;
    let (askers, mut starts) = (asked.column(&Column::Asker), vec![0; groups.count + 2]);
    groups.of.iter().for_each(|&group| starts[group as usize + 2] += 1);
    (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
    let mut sorted = vec![0; asked.len];
    for (row, &group) in (0..).zip(&groups.of) {
        sorted[starts[group as usize + 1]] = askers.raw(row) as u32;
        starts[group as usize + 1] += 1;
    }
    let routes = (0..).zip(of_rows).flat_map(|(row, group)| {
        sorted[starts[group as usize]..starts[group as usize + 1]]
            .iter()
            .map(move |&shard| (row, shard))
    });
    Ok(split(&table.only(wanted), routes, shards))
}

/// One row for each key: that with the least id, if the batch has ids.
pub fn distinct(batch: &Batch, key: &[Column]) -> Batch {
    let groups = Groups::new(batch.len, &batch.each(key));
    let mut kept = groups.firsts();
    if let Some((_, ids)) = batch.columns.iter().find(|it| it.0 == Column::Id) {
        for (row, &group) in (0..).zip(&groups.of) {
            let kept = &mut kept[group as usize];
            *kept = if ids.raw(row) < ids.raw(*kept) { row } else { *kept };
        }
    }
    batch.pick(&kept)
}

/// Each row once, in the order of its table.
pub fn in_order(batch: Batch) -> Batch {
    let ids = batch.column(&Column::Id);
    if (1..batch.len as u32).all(|row| ids.raw(row - 1) < ids.raw(row)) {
        return batch;
    }
    let mut rows = Vec::from_iter(0..batch.len as u32);
    rows.sort_by_key(|&row| ids.raw(row));
    rows.dedup_by_key(|&mut row| ids.raw(row));
    batch.pick(&rows)
}

/// For each row, the first row of `other` with the same key.
pub fn partners(
    batch: &Batch,
    key: &[Column],
    other: &Batch,
    theirs: &[Column],
) -> Result<Vec<Option<u32>>> {
    let (groups, of_rows) =
        Groups::of_two((other.len, &other.each(theirs)), (batch.len, &batch.each(key)))?;
    let firsts = groups.firsts();
    Ok(of_rows.into_iter().map(|group| firsts.get(group as usize).copied()).collect())
}

pub fn firsts(batch: &Batch, key: &[Column], most: u32) -> Batch {
    let groups = Groups::new(batch.len, &batch.each(key));
    let mut counts = vec![0; groups.count];
    batch.filter(|row| {
        counts[groups.of[row as usize] as usize] += 1;
        counts[groups.of[row as usize] as usize] <= most
    })
}

pub fn alike(batch: &Batch, firsts: &[Column]) -> Batch {
    let (own, firsts) = (batch.each(&Column::first(firsts.len())), batch.each(firsts));
    let (a, b) = (&mut String::new(), &mut String::new());
    batch.filter(|row| {
        own.iter().zip(&firsts).all(|(own, first)| own.text(row, a) == first.text(row, b))
    })
}

/// Each two different elements that share a tuple, in both orders.
pub fn pairs(len: usize, columns: &[Arc<fo_check_values::Cells>]) -> Result<Batch> {
    let (mut parts, [a, b]) = (Vec::new(), &mut [String::new(), String::new()]);
    for (at, first) in columns.iter().enumerate() {
        for second in &columns[..at] {
            let both = Batch::tuples(len, [Arc::clone(first), Arc::clone(second)]).filter(|row| {
                let (first, second) = (first.text(row, a), second.text(row, b));
                !first.is_empty() && !second.is_empty() && first != second
            });
            let both = distinct(&both, &Column::first(2));
            parts.extend([
                Batch::tuples(both.len, both.each(&[Column::At(1), Column::At(0)])),
                both,
            ]);
        }
    }
    Batch::joined(&parts, &Column::first(2))
}

/// The first answers, in order, each followed by its cells' ranks. With no `is_row`, they have those already.
pub fn leading(
    answers: &Batch,
    is_row: &[bool],
    ranks: &Batch,
    width: usize,
    limit: usize,
) -> Result<Batch> {
    let mut ranked = answers.clone();
    for (at, &is_row) in is_row.iter().enumerate() {
        let own = [Column::At(at)];
        let cells = match is_row {
            true => answers.column(&own[0]),
            false => {
                let (found, ids) =
                    (partners(answers, &own, ranks, &Column::first(1))?, ranks.column(&Column::Id));
                Arc::new(whole(found.into_iter().map(|row| row.map_or(0, |row| ids.raw(row)))))
            }
        };
        ranked = ranked.with(Column::At(width + at), cells);
    }
    let order = ranked.each(&Column::first(2 * width)[width..]);
    let compare =
        |&a: &u32, &b: &u32| order.iter().map(|it| it.raw(a)).cmp(order.iter().map(|it| it.raw(b)));
    let mut rows = Vec::from_iter(0..ranked.len as u32);
    if limit < rows.len() {
        rows.select_nth_unstable_by(limit, compare);
        rows.truncate(limit);
    }
    rows.sort_unstable_by(compare);
    Ok(ranked.pick(&rows))
}
