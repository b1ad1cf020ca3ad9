use fo_check_base::{Error, NONE};

use super::{Cover, Piece, pieces};
use crate::decompose::samples::{self, distances, grid};
use crate::graph::Graph;

const KINDS: [Cover; 6] = [
    Cover::Layers,
    Cover::Balls,
    Cover::Peleg(1),
    Cover::Peleg(2),
    Cover::Peleg(5),
    Cover::Peleg(u32::MAX),
];

fn cover(graph: &Graph, kind: Cover, radius: u32) -> Vec<Piece> {
    let mut all = Vec::new();
    pieces(graph, kind, radius, &mut |piece| {
        all.push(piece);
        Ok(())
    })
    .unwrap();
    all
}

fn size(cover: &[Piece]) -> usize {
    cover.iter().map(|piece| piece.elements.len()).sum()
}

/// Neighbourhoods by their definition.
struct Metric(Vec<Vec<u32>>);

impl Metric {
    fn new(graph: &Graph) -> Self {
        Self((0..graph.len() as u32).map(|v| distances(graph, v)).collect())
    }

    fn is_near(&self, a: u32, b: u32, radius: u32) -> bool {
        self.0[a as usize][b as usize] <= radius.min(NONE - 1)
    }

    fn around(&self, set: &[u32], radius: u32) -> Vec<u32> {
        let is_near = |&v: &u32| set.iter().any(|&u| self.is_near(u, v, radius));
        (0..self.0.len() as u32).filter(is_near).collect()
    }

    fn has_centre(&self, set: &[u32], radius: u32) -> bool {
        (0..self.0.len() as u32).any(|a| set.iter().all(|&v| self.is_near(a, v, radius)))
    }
}

/// Lemma 7.1.
#[test]
fn kernels_are_as_defined_and_hold_every_element() {
    for graph in samples::all() {
        let metric = Metric::new(&graph);
        for radius in [0, 1, 2, 3, 9, u32::MAX] {
            let balls: Vec<_> =
                (0..graph.len() as u32).map(|v| metric.around(&[v], radius)).collect();
            let mut covered = Vec::new();
            for kind in KINDS {
                for Piece { elements, kernel } in cover(&graph, kind, radius) {
                    assert!(elements.is_sorted_by(|a, b| a < b) && !kernel.is_empty());
                    let is_inside = |v: &u32| elements.binary_search(v).is_ok();
                    let is_deep = |v: &&u32| balls[**v as usize].iter().all(is_inside);
                    assert!(kernel.iter().eq(elements.iter().filter(is_deep)), "{kind} {radius}");
                    covered.extend(kernel);
                }
                covered.sort_unstable();
                covered.dedup();
                assert!(covered.drain(..).eq(0..graph.len() as u32), "{kind} {radius}");
            }
        }
    }
}

/// Lemma 6.2, and Figure 1 line by line.
#[test]
fn pelegs_cover_is_the_figures_and_keeps_its_bounds() {
    for graph in samples::all() {
        let (metric, n) = (Metric::new(&graph), graph.len());
        for (k, r) in [(1, 1), (2, 1), (2, 2), (3, 1), (4, 3), (9, 1)] {
            let power = |size: usize| (size as u128).pow(k);
            let found = cover(&graph, Cover::Peleg(k), r);
            assert!(power(size(&found)) <= power(n) * n as u128);
            assert!(found.iter().all(|piece| metric.has_centre(&piece.elements, 2 * k * r)));

            let (mut h, mut expected) = ((0..n as u32).collect::<Vec<_>>(), Vec::new());
            while let Some(&a) = h.first() {
                let mut m = vec![a];
                loop {
                    let mut l = metric.around(&m, r);
                    l.retain(|v| h.contains(v));
                    let next = metric.around(&l, r);
                    if power(next.len()) <= n as u128 * power(m.len()) {
                        expected.push(next);
                        h.retain(|v| !l.contains(v));
                        break;
                    }
                    m = next;
                }
            }
            assert!(found.into_iter().map(|piece| piece.elements).eq(expected));
        }
    }
}

/// Lemma 6.6. The bands' width is tested with the planar decomposition.
#[test]
fn bands_keep_their_bounds() {
    for graph in samples::all() {
        let layer = super::layers::layers(&graph);
        for radius in [0, 1, 2, 7, 8, 20] {
            let found = cover(&graph, Cover::Layers, radius);
            assert!(size(&found) <= (2 * radius as usize + 1).min(17) * graph.len());
            for piece in found {
                let layers = || piece.elements.iter().map(|&v| layer[v as usize]);
                assert!(
                    layers().max().unwrap() - layers().min().unwrap() <= 2 * radius + radius / 8
                );
            }
        }
    }
}

#[test]
fn each_piece_of_the_cover_by_balls_is_a_ball() {
    for graph in samples::all() {
        let metric = Metric::new(&graph);
        for piece in cover(&graph, Cover::Balls, 2) {
            assert!(piece.kernel.iter().any(|&v| metric.around(&[v], 2) == piece.elements));
        }
    }
}

#[test]
fn huge_radii_give_small_covers() {
    let path = grid(1, 100_000, false);
    for kind in KINDS {
        assert_eq!(cover(&path, kind, u32::MAX).len(), 1, "{kind}");
    }
    assert!(size(&cover(&path, Cover::Layers, 20_000)) <= 17 * path.len());
    assert_eq!(cover(&path, Cover::Peleg(u32::MAX), 1).len(), 1);
}

#[test]
fn an_error_ends_the_cover() {
    for kind in KINDS {
        let mut visits = 0;
        let result = pieces(&grid(9, 9, false), kind, 1, &mut |_| {
            visits += 1;
            Err(Error::input("enough"))
        });
        assert_eq!((result, visits), (Err(Error::input("enough")), 1));
    }
}

#[test]
fn names_read_back_and_mistakes_are_explained() {
    KINDS.iter().for_each(|kind| assert_eq!(kind.to_string().parse(), Ok(*kind)));
    assert_eq!("peleg".parse(), Ok(Cover::Peleg(2)));
    let message = |text: &str| text.parse::<Cover>().unwrap_err().to_string();
    assert_eq!(message("ball"), "there is no cover `ball`: choose layers, peleg, peleg:K or balls");
    for text in ["peleg:0", "peleg:", "peleg:-1", "peleg:4294967296"] {
        assert!(message(text).starts_with("K in peleg:K must be a whole number from 1"));
    }
    let error = pieces(&grid(2, 2, false), Cover::Peleg(0), 1, &mut |_| Ok(())).unwrap_err();
    assert_eq!(error.to_string(), message("peleg:0"));
}
