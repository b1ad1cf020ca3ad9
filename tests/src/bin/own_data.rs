//! Five rules on a program's own data, each from its `Vec` to the answers: by `fo_find!`, and by the obvious loop.
//!
//! `own_data RULE ELEMENTS` prints the number of answers, and the best seconds by hand and by the macro. The loops
//! index a `Vec` where ids are positions, and use a `HashSet` where they are not. The data has a few faults.

use std::collections::HashSet;
use std::fmt::Debug;
use std::hint::black_box;
use std::time::Instant;

use fo_check::{Result, fo_find};

/// A number below `bound` that looks random.
fn noise(seed: usize, bound: usize) -> usize {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 20) as usize % bound
}

/// The two take turns, so that noise hits both alike.
fn race<A: PartialEq + Debug>(
    len: usize,
    hand: impl Fn() -> Vec<A>,
    rule: impl Fn() -> Result<Vec<A>>,
) {
    let (mut found, wanted) = (rule().expect("the rule runs"), hand());
    let count = found.len();
    let set = |all: &[A]| HashSet::<String>::from_iter(all.iter().map(|it| format!("{it:?}")));
    assert!(count == wanted.len() && set(&found) == set(&wanted), "the answers differ");
    let (calls, mut best) = ((20_000 / len).max(1), [f64::MAX; 2]);
    for _ in 0..if calls > 1 { 50 } else { 9 } {
        for (best, by_hand) in best.iter_mut().zip([true, false]) {
            let start = Instant::now();
            for _ in 0..calls {
                found = black_box(if by_hand { hand() } else { rule().expect("the rule runs") });
            }
            *best = best.min(start.elapsed().as_secs_f64() / calls as f64);
        }
    }
    println!("{} {:e} {:e}", found.len(), best[0], best[1]);
}

#[derive(Debug, PartialEq)]
struct Order {
    id: u64,
    client: u64,
}

struct Client {
    id: u64,
}

fn foreign_key(len: usize) {
    let clients = Vec::from_iter((0..len as u64 / 2).map(|at| Client { id: 1000 + at }));
    let client = |at| 1000 + noise(at, len / 2 + len / 200 + 1) as u64;
    let orders = Vec::from_iter((0..len).map(|at| Order { id: at as u64, client: client(at) }));
    let hand = || {
        let ids: HashSet<u64> = black_box(&clients).iter().map(|client| client.id).collect();
        black_box(&orders).iter().filter(|order| !ids.contains(&order.client)).collect()
    };
    race(len, hand, || {
        fo_find!(
            "query lost(o in orders): !exists c in clients. c.id = o.client",
            orders = &orders,
            clients = &clients
        )
    });
}

/// A grid with a diagonal in one cell of ten.
fn grid(len: usize) -> Vec<(u32, u32)> {
    let (width, mut edges) = (len.isqrt(), Vec::new());
    for at in 0..len {
        let has_right = (at + 1) % width != 0;
        let ends = [(1, has_right), (width, true), (width + 1, has_right && noise(at, 10) < 1)];
        let ends = ends.into_iter().filter(|&(step, is_there)| is_there && at + step < len);
        edges.extend(ends.map(|(step, _)| (at as u32, (at + step) as u32)));
    }
    edges
}

fn lists(len: usize, edges: &[(u32, u32)]) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); len];
    black_box(edges).iter().for_each(|&(from, to)| lists[from as usize].push(to));
    lists
}

fn triangles(len: usize) {
    let edges = Vec::from_iter(grid(len).into_iter().flat_map(|(a, b)| [(a, b), (b, a)]));
    let hand = || {
        let lists = lists(len, &edges);
        let next = |node: u32| &lists[node as usize];
        let is_on_one =
            |&x: &u32| next(x).iter().any(|&y| next(y).iter().any(|&z| next(z).contains(&x)));
        (0..len as u32).filter(is_on_one).collect()
    };
    race(len, hand, || fo_find!("exists y z. E(x,y) & E(y,z) & E(z,x)", E = &edges));
}

#[derive(Debug, PartialEq)]
struct Node {
    id: u32,
    capacity: i64,
}

struct Pipe {
    from: u32,
    flow: i64,
}

fn sums(len: usize) {
    let nodes = Vec::from_iter((0..len as u32).map(|id| Node { id, capacity: 800 }));
    let pipe = |at| Pipe { from: noise(at, len) as u32, flow: noise(!at >> 1, 200) as i64 };
    let pipes = Vec::from_iter((0..3 * len).map(pipe));
    let hand = || {
        let mut totals = vec![0; nodes.len()];
        black_box(&pipes).iter().for_each(|pipe| totals[pipe.from as usize] += pipe.flow);
        nodes.iter().filter(|node| totals[node.id as usize] > node.capacity).collect()
    };
    race(len, hand, || {
        fo_find!(
            "query full(n in nodes): sum{p.flow for p in pipes: p.from = n.id} > n.capacity",
            nodes = &nodes,
            pipes = &pipes,
        )
    });
}

fn unreachable_blocks(len: usize) {
    // Each block falls through or jumps a little way on, and every other one has a branch too.
    let ways = |at: usize| {
        let branch = (at + 8 - noise(at, 16).min(at + 8), at.is_multiple_of(2));
        [(at + 1 + usize::from(noise(at, 9) == 0), true), branch]
            .map(|(to, is_there)| (at, to, is_there))
    };
    let jumps = (0..len).flat_map(ways).filter(|it| it.2);
    let jumps = Vec::from_iter(jumps.map(|(from, to, _)| (from as u32, to.min(len - 1) as u32)));
    let hand = || {
        let (lists, mut seen, mut waiting) = (lists(len, &jumps), vec![false; len], vec![0]);
        while let Some(block) = waiting.pop() {
            if !std::mem::replace(&mut seen[block as usize], true) {
                waiting.extend(&lists[block as usize]);
            }
        }
        (0..len as u32).filter(|&block| !seen[block as usize]).collect()
    };
    race(len, hand, || fo_find!("b != $entry & !reach[Jump]($entry, b)", Jump = &jumps, entry = 0));
}

#[derive(Debug, PartialEq)]
struct HalfEdge {
    id: u32,
    origin: u32,
    twin: u32,
    next: u32,
}

/// A torus of squares. Each square's half-edges go right, up, left and down.
fn torus(len: usize) -> Vec<HalfEdge> {
    let width = (len / 4).isqrt();
    let height = len.div_ceil(4 * width);
    let square = |x: usize, y: usize| (x % width + y % height * width) as u32;
    let half_edge = |at: usize| {
        let (x, y, side) = (at / 4 % width, at / 4 / width, at % 4);
        let (dx, dy) = [(0, 0), (1, 0), (1, 1), (0, 1)][side];
        let (across_x, across_y) = [(0, height - 1), (1, 0), (0, 1), (width - 1, 0)][side];
        let twin = 4 * square(x + across_x, y + across_y) + (side as u32 + 2) % 4;
        HalfEdge {
            id: at as u32,
            origin: square(x + dx, y + dy),
            twin,
            next: (at - side + (side + 1) % 4) as u32,
        }
    };
    (0..4 * width * height).map(half_edge).collect()
}

fn half_edges(len: usize) {
    let mut mesh = torus(len);
    (0..len).step_by(1000).for_each(|at| mesh[at].twin = mesh[at].next);
    let hand = || {
        let is_sound = |own: &HalfEdge| {
            let (twin, next) = (&mesh[own.twin as usize], &mesh[own.next as usize]);
            twin.id != own.id && twin.twin == own.id && twin.origin == next.origin
        };
        black_box(&mesh).iter().filter(|own| !is_sound(own)).collect()
    };
    race(len, hand, || {
        fo_find!(
            "query torn(h in mesh): !exists t n in mesh.
                t.id = h.twin & n.id = h.next & t != h & t.twin = h.id & t.origin = n.origin",
            mesh = &mesh,
        )
    });
}

fn main() {
    let words = Vec::from_iter(std::env::args().skip(1));
    let len = words.get(1).and_then(|it| it.parse().ok()).expect("usage: own_data RULE ELEMENTS");
    match &*words[0] {
        "foreign_key" => foreign_key(len),
        "triangles" => triangles(len),
        "sums" => sums(len),
        "unreachable" => unreachable_blocks(len),
        "half_edges" => half_edges(len),
        other => panic!("there is no rule `{other}`"),
    }
}
