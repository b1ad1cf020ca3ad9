use super::degree::by_least_degree;
use super::methods::{by_degree, by_separators, narrowest};
use super::noise::Noise;
use super::samples::{self, Edges, checked_width, graph, grid, k_tree, thinned};
use super::{Forest, separator, within, within_band};
use crate::graph::Graph;

/// The tree-width, as the best way to eliminate each subset first.
fn tree_width(graph: &Graph) -> usize {
    let mut best = vec![0; 1 << graph.len()];
    for set in 1..best.len() {
        let with_last = |last: usize| {
            let (mut seen, mut stack) = (1usize << last, vec![last as u32]);
            while let Some(v) = stack.pop() {
                for &u in graph.of(v) {
                    stack.extend((set & !seen & 1 << u != 0).then_some(u));
                    seen |= 1 << u;
                }
            }
            usize::max(best[set ^ 1 << last], (seen & !set).count_ones() as usize)
        };
        best[set] = (0..graph.len()).filter(|v| set >> v & 1 == 1).map(with_last).min().unwrap();
    }
    best[best.len() - 1]
}

#[test]
fn every_method_gives_a_tree_decomposition() {
    for graph in samples::all() {
        let by_degree = checked_width(&graph, &by_degree(&graph).unwrap());
        let by_separators = checked_width(&graph, &by_separators(&graph).unwrap());
        assert!(checked_width(&graph, &narrowest(&graph).unwrap()) <= by_degree.min(by_separators));
    }
}

#[test]
fn least_degree_takes_an_element_of_least_degree_and_adds_no_needless_edge() {
    // Hubs next to each other, in small bags and in large ones.
    let with_hubs = [(900, 1500), (700, 2100)].map(|(len, count)| {
        let noise = &mut Noise(9);
        let mut edges = samples::edges(&samples::random(len, count / 2, noise));
        edges.extend((0..count).map(|_| (noise.below(6) as u32, noise.below(len) as u32)));
        graph(len, &edges)
    });
    for graph in samples::all().into_iter().chain(with_hubs) {
        let forest = by_degree(&graph).unwrap();
        let again = Forest::eliminate(&graph, forest.order.clone(), usize::MAX, &mut 0).unwrap();
        assert_eq!(forest.later, again.later);
        let mut lists: Vec<_> = (0..graph.len() as u32).map(|v| graph.of(v).to_vec()).collect();
        for (index, &v) in forest.order.iter().enumerate() {
            let bag = lists[v as usize].clone();
            assert!(forest.order[index..].iter().all(|&u| lists[u as usize].len() >= bag.len()));
            for &u in &bag {
                lists[u as usize].retain(|&w| w != v && !bag.contains(&w));
                lists[u as usize].extend(bag.iter().filter(|&&w| w != u));
            }
        }
    }
}

#[test]
fn least_degree_takes_linear_work_at_hubs() {
    let edges: Edges = (3..50_000).flat_map(|v| [(0, v), (1, v), (2, v), (v - 1, v)]).collect();
    let (graph, mut work) = (graph(50_000, &edges), 0);
    assert_eq!(checked_width(&graph, &by_least_degree(&graph, 4, &mut work).unwrap()), 4);
    assert!(work < 5 * graph.size() as u64, "{work}");
}

#[test]
fn the_narrowest_is_within_one_of_the_tree_width_on_small_graphs() {
    let noise = &mut Noise(3);
    for round in 0..40 {
        let graph = samples::random(11, 10 + round, noise);
        let width = checked_width(&graph, &narrowest(&graph).unwrap());
        assert!((0..=1).contains(&(width - tree_width(&graph))));
    }
}

#[test]
fn separators_stay_within_five_times_the_tree_width() {
    let noise = &mut Noise(4);
    for (k, round) in (1..=5).flat_map(|k| (0..6).map(move |round| (k, round))) {
        let graph = thinned(&k_tree(60 + 47 * round, k, noise), 7 * round, noise);
        let order = separator::order(&graph, k + 1..=k + 1, &[], &mut 0, u64::MAX).unwrap();
        let forest = Forest::eliminate(&graph, order, usize::MAX, &mut 0).unwrap();
        assert!(checked_width(&graph, &forest) <= 5 * k + 4);
        assert!(checked_width(&graph, &by_separators(&graph).unwrap()) <= 5 * k + 4);
    }
}

#[test]
fn separators_succeed_after_the_minors_show_nothing() {
    let noise = &mut Noise(8);
    let graph = thinned(&k_tree(1003, 3, noise), 5, noise);
    let wide = noise.sample(500, graph.len());
    let order = separator::order(&graph, 4..=4, &wide, &mut 0, u64::MAX).unwrap();
    assert!(checked_width(&graph, &Forest::eliminate(&graph, order, 19, &mut 0).unwrap()) >= 3);
}

#[test]
fn separators_keep_to_their_allowance() {
    let (torus, mut work) = (grid(60, 60, true), 0);
    assert!(separator::order(&torus, 6..=6, &[], &mut work, 1_000_000).is_none());
    assert!((1_000_000..1_000_000 + 20 * torus.size() as u64).contains(&work), "{work}");
}

#[test]
fn separators_fail_only_where_the_tree_width_is_as_large() {
    let (noise, mut failures) = (&mut Noise(5), 0);
    for round in 0..120 {
        let (graph, s) = (samples::random(12, 6 + round / 3, noise), 1 + round % 2);
        match separator::order(&graph, s..=s, &[], &mut 0, u64::MAX) {
            Some(order) => assert!(Forest::eliminate(&graph, order, 5 * s - 1, &mut 0).is_some()),
            None => {
                assert!(tree_width(&graph) >= s);
                failures += 1;
            }
        }
    }
    assert!(failures > 20);
}

#[test]
fn separators_take_far_less_than_quadratic_work() {
    let work = |columns| {
        let mut work = 0;
        separator::order(&grid(3, columns, false), 4..=4, &[], &mut work, u64::MAX).unwrap();
        work
    };
    assert!(work(8000) < 20 * work(1000));
}

#[test]
fn within_keeps_to_its_cap() {
    for graph in samples::all() {
        let by_degree = by_degree(&graph).unwrap().width();
        let arbitrary: Vec<u32> = (0..graph.len() as u32).step_by(7).collect();
        for (cap, innermost) in (0..24).flat_map(|cap| [(cap, &[][..]), (cap, &arbitrary)]) {
            match within_band(&graph, innermost, cap, u64::MAX, &mut 0) {
                Some(forest) => assert!(checked_width(&graph, &forest) <= cap),
                None => assert!(by_degree > cap),
            }
        }
    }
}

#[test]
fn within_fails_cheaply_on_a_hopeless_cap() {
    let torus = grid(250, 250, true);
    for cap in [4, 8, 16, 24, 30] {
        let mut work = 0;
        assert!(within(&torus, cap, &mut work).is_none());
        assert!((1..200 * torus.size() as u64).contains(&work), "cap {cap}: {work}");
    }
}
