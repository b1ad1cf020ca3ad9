//! Seeded graphs for the tests of covers and decompositions, and the definitions they are held to.

use fo_check_base::{NONE, Rows};

use super::Forest;
use super::noise::Noise;
use crate::graph::Graph;

pub type Edges = Vec<(u32, u32)>;

pub fn graph(len: usize, edges: &[(u32, u32)]) -> Graph {
    Graph::from_edges(len, || edges.iter().copied())
}

pub fn edges(graph: &Graph) -> Edges {
    graph.lists().pairs().filter(|(a, b)| a < b).collect()
}

/// The graph renumbered at random, with `percent` of its edges left out.
pub fn thinned(whole: &Graph, percent: usize, noise: &mut Noise) -> Graph {
    let number = noise.sample(whole.len(), whole.len());
    let kept = edges(whole).into_iter().filter(|_| noise.below(100) >= percent);
    let kept: Edges = kept.map(|(a, b)| (number[a as usize], number[b as usize])).collect();
    graph(whole.len(), &kept)
}

pub fn union(a: &Graph, b: &Graph) -> Graph {
    let shift = a.len() as u32;
    let shifted = edges(b).into_iter().map(|(u, v)| (u + shift, v + shift));
    graph(a.len() + b.len(), &edges(a).into_iter().chain(shifted).collect::<Edges>())
}

/// A grid, or with `wrapped` a torus.
pub fn grid(rows: u32, columns: u32, wrapped: bool) -> Graph {
    let edges = || {
        (0..rows * columns).flat_map(move |v| {
            let (row, column) = (v / columns, v % columns);
            let right = (wrapped || column + 1 < columns).then_some(v - column + (v + 1) % columns);
            let down = (wrapped || row + 1 < rows).then_some((v + columns) % (rows * columns));
            right.into_iter().chain(down).map(move |u| (v, u))
        })
    };
    Graph::from_edges((rows * columns) as usize, edges)
}

pub fn random(len: usize, edges: usize, noise: &mut Noise) -> Graph {
    let edges = (0..edges).map(|_| (noise.below(len) as u32, noise.below(len) as u32));
    graph(len, &edges.collect::<Edges>())
}

/// A maximal planar graph: each new element goes into a face or onto an edge.
pub fn triangulation(len: usize, noise: &mut Noise) -> Graph {
    let mut faces = vec![[0, 1, 2], [2, 1, 0]];
    for v in 3..len as u32 {
        let [a, b, c] = faces.swap_remove(noise.below(faces.len()));
        faces.extend([[b, c, v], [c, a, v]]);
        let beyond = |face: &[u32; 3]| (0..3).find(|&i| face[i] == b && face[(i + 1) % 3] == a);
        let across = faces.iter().enumerate().find_map(|(at, face)| Some((at, beyond(face)?)));
        let (at, d) = across.map(|(at, i)| (at, faces[at][(i + 2) % 3])).unwrap();
        if d == c || noise.below(8) == 0 {
            faces.push([a, b, v]);
        } else {
            faces[at] = [a, d, v];
            faces.push([d, b, v]);
        }
    }
    graph(len, &faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect::<Edges>())
}

/// A graph of tree-width exactly `k`: each new element is joined to a clique of `k`.
pub fn k_tree(len: usize, k: usize, noise: &mut Noise) -> Graph {
    let (mut cliques, mut edges) = (vec![(0..=k as u32).collect::<Vec<_>>()], Edges::new());
    edges.extend((0..=k as u32).flat_map(|a| (0..a).map(move |b| (a, b))));
    for v in k as u32 + 1..len as u32 {
        let recent = noise.below(cliques.len().min(1 + len % 20));
        let mut clique = cliques[cliques.len() - 1 - recent].clone();
        clique[noise.below(k + 1)] = v;
        edges.extend(clique.iter().map(|&u| (u, v)));
        cliques.push(clique);
    }
    graph(len, &edges)
}

/// The Gaifman graph of a random ternary relation.
fn hypergraph(len: usize, noise: &mut Noise) -> Graph {
    let cells = (0..len / 2 * 3).map(|_| noise.below(len) as u32).collect();
    Graph::of_relations(len, &[], &[&Rows::new(3, len / 2, cells)]).unwrap()
}

/// Planar graphs, connected or not, from trees to triangulations.
pub fn planar() -> Vec<Graph> {
    let noise = &mut Noise(1);
    let star: Edges = (1..90).map(|v| (0, v)).collect();
    let mut all = vec![graph(0, &[]), graph(3, &[]), graph(90, &star), grid(1, 70, false)];
    for round in 0..12 {
        let (mesh, grid) = (triangulation(4 + 13 * round, noise), grid(round as u32 + 2, 9, false));
        all.extend([0, 15, 50].map(|percent| thinned(&mesh, percent, noise)));
        all.push(thinned(&union(&mesh, &grid), 5, noise));
    }
    all
}

/// The planar graphs, and tori, hypergraphs, graphs with hubs, dense graphs and unions.
pub fn all() -> Vec<Graph> {
    let (noise, mut all) = (&mut Noise(2), planar());
    for round in 1..6 {
        let (torus, hyper) = (grid(round as u32 + 2, 11, true), hypergraph(20 * round, noise));
        all.push(thinned(&union(&torus, &hyper), 0, noise));
        all.extend([torus, hyper, random(8 * round, 10 * round * round, noise)]);
        let mut hubs = edges(&random(150, 100, noise));
        hubs.extend((0..100 * round).map(|_| (noise.below(round) as u32, noise.below(150) as u32)));
        all.push(graph(150, &hubs));
    }
    all
}

/// The distance of every element from `from`, or [`NONE`].
pub fn distances(graph: &Graph, from: u32) -> Vec<u32> {
    let mut distance = vec![NONE; graph.len()];
    let mut queue = std::collections::VecDeque::from([(from, 0)]);
    while let Some((v, steps)) = queue.pop_front() {
        if distance[v as usize] == NONE {
            distance[v as usize] = steps;
            queue.extend(graph.of(v).iter().map(|&u| (u, steps + 1)));
        }
    }
    distance
}

pub fn induced(graph: &Graph, elements: &[u32]) -> Graph {
    let mut place = vec![NONE; graph.len()];
    (0..).zip(elements).for_each(|(index, &v)| place[v as usize] = index);
    graph.induced(elements, &place, usize::MAX).unwrap()
}

/// Asserts that the forest is a tree decomposition of the graph, and gives its width.
pub fn checked_width(graph: &Graph, forest: &Forest) -> usize {
    assert_eq!(forest.order.len(), graph.len());
    let mut node = vec![NONE; graph.len()];
    (0..).zip(&forest.order).for_each(|(index, &v)| node[v as usize] = index);
    assert!(!node.contains(&NONE), "an element has no bag");
    for (a, b) in graph.lists().pairs().map(|(a, b)| (node[a as usize], node[b as usize])) {
        assert!(forest.later.of(a.min(b)).contains(&a.max(b)), "an edge is in no bag");
    }
    for (node, other) in forest.later.pairs() {
        let parent = forest.parent(node).unwrap();
        assert!(parent > node);
        assert!(other == parent || forest.later.of(parent).contains(&other), "bags are apart");
    }
    forest.width()
}
