use fo_check_base::NONE;

use super::embedding::Embedding;
use super::{Rooted, is_planar};
use crate::cover::layers::layers;
use crate::cover::{Cover, pieces};
use crate::decompose::methods::by_embedding;
use crate::decompose::noise::Noise;
use crate::decompose::samples::{self, Edges, checked_width, edges, graph, grid, thinned};
use crate::decompose::{Forest, within_band};
use crate::graph::Graph;

/// Asserts that the darts are the graph's, in one circle around each element, and that the faces
/// satisfy Euler's formula. That proves the graph planar.
fn assert_embeds(graph: &Graph) {
    let embedding = Embedding::new(graph).expect("the graph is planar");
    let (darts, number) = (&embedding.darts, |v: u32| embedding.number[v as usize]);
    let renumbered = || graph.lists().pairs().map(|(a, b)| (number(a), number(b)));
    let graph = &Graph::from_edges(graph.len(), renumbered);
    let mut first = vec![NONE; graph.len()];
    (0..).zip(darts).for_each(|(index, dart)| first[dart.tail as usize] = index);
    assert_eq!(darts.len(), graph.lists().total());
    for (v, &first) in (0..).zip(&first) {
        let (mut dart, mut heads) = (first, Vec::new());
        for _ in graph.of(v) {
            assert_eq!(darts[dart as usize].tail, v);
            assert_eq!(embedding.before(embedding.after(dart)), dart);
            heads.push(darts[dart as usize ^ 1].tail);
            dart = darts[dart as usize].next;
        }
        heads.sort_unstable();
        assert_eq!((dart, &*heads), (first, graph.of(v)));
    }
    let (mut seen, mut faces) = (vec![false; darts.len()], 0);
    for mut dart in 0..darts.len() as u32 {
        faces += usize::from(!seen[dart as usize]);
        while !std::mem::replace(&mut seen[dart as usize], true) {
            dart = embedding.after(dart);
        }
    }
    let isolated = first.iter().filter(|&&dart| dart == NONE).count();
    let components = layers(graph).iter().filter(|&&layer| layer == 0).count();
    assert_eq!(graph.len() + faces + isolated, 2 * components + darts.len() / 2);
}

/// Asserts that the graph holds a subdivision of K(5) or K(3,3). That proves it not planar.
fn assert_kuratowski(whole: &Graph) {
    let mut kept = edges(whole);
    for at in (0..kept.len()).rev() {
        let edge = kept.swap_remove(at);
        if is_planar(&graph(whole.len(), &kept)) {
            kept.push(edge);
        }
    }
    let least = graph(whole.len(), &kept);
    let branches: Vec<u32> = (0..least.len() as u32).filter(|&v| least.of(v).len() > 2).collect();
    let path_ends = |v: u32| {
        let end = |&first: &u32| {
            let (mut from, mut at) = (v, first);
            while let &[a, b] = least.of(at) {
                (from, at) = (at, if a == from { b } else { a });
            }
            at
        };
        let mut ends: Vec<u32> = least.of(v).iter().map(end).collect();
        ends.sort_unstable();
        ends
    };
    let far_side = path_ends(branches[0]);
    assert!(matches!((branches.len(), far_side.len()), (5, 4) | (6, 3)));
    for &v in &branches {
        let is_opposite = |&u: &u32| {
            u != v && (branches.len() == 5 || far_side.contains(&u) != far_side.contains(&v))
        };
        assert_eq!(path_ends(v), branches.iter().copied().filter(is_opposite).collect::<Vec<_>>());
    }
}

#[test]
fn every_verdict_on_planarity_has_a_proof() {
    let (noise, mut verdicts) = (&mut Noise(6), [0; 2]);
    for round in 0..1500 {
        let len = 5 + round % 36;
        let mut all = edges(&thinned(&samples::triangulation(len, noise), round % 61, noise));
        all.extend(edges(&samples::random(len, round % 4, noise)));
        let graph = graph(len, &all);
        verdicts[usize::from(is_planar(&graph))] += 1;
        if is_planar(&graph) { assert_embeds(&graph) } else { assert_kuratowski(&graph) }
    }
    assert!(verdicts.iter().all(|&count| count > 400), "{verdicts:?}");
    samples::planar().iter().for_each(assert_embeds);
}

#[test]
fn the_planar_graphs_on_six_labelled_vertices_number_32071() {
    let pairs: Edges = (0..6).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let chosen =
        |set: u32| (0..15).filter(|i| set >> i & 1 == 1).map(|i| pairs[i]).collect::<Edges>();
    assert_eq!((0..1 << 15).filter(|&set| is_planar(&graph(6, &chosen(set)))).count(), 32071);
}

#[test]
fn a_torus_is_refused() {
    let error = by_embedding(&grid(5, 5, true)).err().unwrap();
    assert!(error.to_string().starts_with("the Gaifman graph is not planar"));
}

fn rooted_width(graph: &Graph, innermost: &[u32]) -> (usize, usize) {
    let rooted = Rooted::new(graph, innermost, &mut 0);
    let forest = Forest::eliminate(graph, rooted.order(&mut 0).unwrap(), usize::MAX, &mut 0);
    (checked_width(graph, &forest.unwrap()), rooted.bound)
}

#[test]
fn the_width_is_at_most_three_times_the_depth() {
    for graph in samples::planar() {
        let (width, bound) = rooted_width(&graph, &[]);
        let distances = (0..graph.len() as u32).flat_map(|v| samples::distances(&graph, v));
        let diameter = distances.filter(|&distance| distance != NONE).max().unwrap_or(0);
        assert!(width <= bound && bound <= 3 * diameter as usize);
    }
}

/// Lemma 6.6, with `f(r) = 3r`.
#[test]
fn a_band_is_at_most_three_times_as_wide_as_it_has_layers() {
    let large = [grid(40, 40, false), samples::triangulation(1500, &mut Noise(7))];
    for (graph, radius) in
        samples::planar().iter().chain(&large).flat_map(|g| [(g, 0), (g, 1), (g, 2)])
    {
        let (layer, promised) = (layers(graph), 3 * (2 * radius as usize + 1));
        pieces(graph, Cover::Layers, radius, &mut |piece| {
            let band = samples::induced(graph, &piece.elements);
            let layer_of = |v: u32| layer[piece.elements[v as usize] as usize];
            let first = (0..band.len() as u32).map(layer_of).min().unwrap();
            let innermost: Vec<_> =
                (0..band.len() as u32).filter(|&v| layer_of(v) == first).collect();
            let (width, bound) = rooted_width(&band, &innermost);
            assert!(width <= bound && bound <= promised);
            assert!(within_band(&band, &innermost, promised, 0, &mut 0).is_some());
            Ok(())
        })
        .unwrap();
    }
}

#[test]
fn a_long_ladder_needs_no_deep_stack() {
    let ladder = grid(2, 150_000, false);
    assert!(checked_width(&ladder, &by_embedding(&ladder).unwrap()) <= 3);
}
