//! One round of finding components: contracts the edges of one shard to stars.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::Column;
use fo_check_values::Cells;

use crate::batch::Batch;
use crate::keys::Groups;

/// The edges are between the last two positions, and those before them are parameters. Each end of the
/// `own` edges gets an edge to the least of its component, which the `known` edges help to find.
pub fn stars(own: &Batch, known: &[Batch], width: usize) -> Result<Batch> {
    let (all, vertex) = (
        Batch::joined([own].into_iter().chain(known), &Column::first(width))?,
        Column::first(width - 1),
    );
    let far = Batch::tuples(
        all.len,
        all.each(&[&vertex[..width - 2], &[Column::At(width - 1)]].concat()),
    );
    let ends = Batch::joined([&all, &far], &vertex)?;
    let (groups, names) =
        (Groups::new(ends.len, &ends.each(&vertex)), ends.column(&Column::At(width - 2)));
    let (firsts, mut parents) = (groups.firsts(), Vec::from_iter(0..groups.count as u32));
    let (mut is_own, [a, b]) = (vec![false; groups.count], &mut [String::new(), String::new()]);
    for edge in 0..all.len {
        let ends = [edge, all.len + edge].map(|end| groups.of[end]);
        ends.iter().for_each(|&end| is_own[end as usize] |= edge < own.len);
        let [first, second] = ends.map(|end| root(&mut parents, end));
        let is_less =
            order(&names, firsts[first as usize], a) < order(&names, firsts[second as usize], b);
        let (least, other) = if is_less { (first, second) } else { (second, first) };
        parents[other as usize] = least;
    }
    let (mut leaves, mut centres) = (Vec::new(), Vec::new());
    for group in (0..groups.count as u32).filter(|&it| is_own[it as usize]) {
        let centre = root(&mut parents, group);
        if centre != group {
            leaves.push(firsts[group as usize]);
            centres.push(firsts[centre as usize]);
        }
    }
    Ok(ends.pick(&leaves).with(Column::At(width - 1), Arc::new(names.pick(&centres))))
}

/// Any order would do that all shards share. By length first, numbers are in their own order.
fn order<'a>(names: &'a Cells, row: u32, spare: &'a mut String) -> (usize, &'a str) {
    let text = names.text(row, spare);
    (text.len(), text)
}

fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}

/// One row, unless each vertex has one centre, and no centre has an edge of its own.
pub fn unsettled(edges: &Batch, above: &[Batch], width: usize) -> Batch {
    let is_settled = above.iter().all(|it| it.len == 0)
        && Groups::new(edges.len, &edges.each(&Column::first(width - 1))).count == edges.len;
    Batch::tuples(
        usize::from(!is_settled),
        (0..width).map(|_| Cells::empty(usize::from(!is_settled))),
    )
}
