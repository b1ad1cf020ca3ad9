//! Random structures. They are long and sparse: on small dense ones every ball is everything, and a
//! wrong radius passes.

use fastrand::Rng;

use super::one_of;
use crate::data::{Data, EMPTY};

/// A structure of up to `most` elements with `N/0`, `P/1`, `Q/1`, `E/2`, `F/2`, `T/3` and `W/4`.
/// The last three may have empty cells. `A0` to `A7` each hold a few elements, as random
/// assignments for the variables `x0` to `x7`.
pub fn structure(rng: &mut Rng, most: usize) -> Data {
    let len = if rng.u8(..20) == 0 { rng.usize(..4) } else { rng.usize(most / 3..=most) };
    let mut name: Vec<usize> = (0..len).collect();
    if rng.bool() {
        rng.shuffle(&mut name);
    }
    let (shape, keep, symmetric) = (rng.u8(..6), one_of(rng, &[50, 90, 100, 100]), rng.bool());
    let (mut e, mut f, mut t) = (Vec::new(), Vec::new(), Vec::new());
    for a in 1..len {
        let back = |rng: &mut Rng, most: usize| name[a.saturating_sub(rng.usize(..=most))];
        let ends = match shape {
            0 | 1 => vec![a - 1],
            2 => vec![rng.usize(a.saturating_sub(4)..a)],
            3 => vec![a - 1, a.saturating_sub(2)],
            4 => vec![if a % 3 == 0 { a - 3 } else { a - 1 }, a.saturating_sub(3)],
            _ => vec![if a < len / 2 { 0 } else { a - 1 }, if a % 4 == 0 { a - 4 } else { a - 1 }],
        };
        for b in ends {
            let mut pair = vec![name[a], name[b]];
            rng.shuffle(&mut pair);
            if rng.u8(..100) < keep {
                e.extend(symmetric.then(|| vec![pair[1], pair[0]]).into_iter().chain([pair]));
            }
        }
        e.extend((rng.u8(..25) == 0).then(|| vec![name[a]; 2]));
        f.extend((shape > 0 && rng.u8(..5) == 0).then(|| vec![back(rng, 2), back(rng, 2)]));
        t.extend(
            (shape > 0 && rng.u8(..8) == 0).then(|| vec![back(rng, 2), back(rng, 2), back(rng, 2)]),
        );
    }
    let mut data = Data { len, relations: Vec::new() };
    [("E", 2, e), ("F", 2, f), ("T", 3, t)]
        .into_iter()
        .for_each(|(name, arity, tuples)| data.add(name, arity, tuples));
    for colour in ["P", "Q"] {
        let (first, density) = (rng.usize(..len.max(1)), one_of(rng, &[10, 50, 90]));
        let pool = if rng.bool() { 0..len } else { first..len.min(first + rng.usize(1..10)) };
        data.add(colour, 1, pool.filter(|_| rng.u8(..100) < density).map(|a| vec![name[a]]));
    }
    for variable in 0..8 {
        data.add(
            &format!("A{variable}"),
            1,
            (0..len.min(rng.usize(1..4))).map(|_| vec![rng.usize(..len)]),
        );
    }
    add_rows(&mut rng.clone(), &mut data, &name);
    data
}

/// The same, but `E` is a part of a random 3-tree, and so has hubs and bags of four. Some of its
/// elements may form a clique too.
pub fn narrow(rng: &mut Rng, most: usize) -> Data {
    let mut data = structure(rng, most);
    let (mut triangles, mut pairs) = (vec![[0, 1, 2]], Vec::new());
    for new in 3..data.len {
        let [a, b, c] = one_of(rng, &triangles[triangles.len().saturating_sub(9)..]);
        triangles.extend([[new, a, b], [new, b, c], [new, a, c]]);
        pairs.extend([[new, a], [new, b], [new, c]]);
    }
    let (keep, is_symmetric) = (one_of(rng, &[45, 60, 85]), rng.u8(..4) > 0);
    pairs.retain(|_| rng.u8(..100) < keep);
    let clique = one_of(rng, &[0, 0, 7]).min(data.len);
    pairs.extend((0..clique).flat_map(|b| (0..b).map(move |a| [a, b])));
    let tuples = pairs.into_iter().flat_map(|[a, b]| match is_symmetric {
        true => vec![vec![a, b], vec![b, a]],
        false => vec![if rng.bool() { vec![a, b] } else { vec![b, a] }],
    });
    data.relations[0].tuples = tuples.collect();
    data
}

/// Adds `N` and `W`, and rows with empty cells. A row's elements are near each other in `order`.
fn add_rows(rng: &mut Rng, data: &mut Data, order: &[usize]) {
    data.add("N", 0, rng.bool().then(Vec::new));
    data.add("W", 4, []);
    let most = if rng.bool() { 0 } else { order.len().div_ceil(8) };
    for relation in data.relations.iter_mut().filter(|r| ["F", "T", "W"].contains(&&*r.name)) {
        for _ in 0..rng.usize(..=most) {
            let last = rng.usize(..order.len());
            let mut cell = |_| order[last.saturating_sub(rng.usize(..3))];
            let mut row = Vec::from_iter((0..relation.arity).map(&mut cell));
            if relation.name != "W" || rng.bool() {
                row[rng.usize(..relation.arity)] = EMPTY;
            }
            relation.tuples.push(row);
        }
    }
}
