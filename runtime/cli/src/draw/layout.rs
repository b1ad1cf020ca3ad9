//! Takes a small graph, and gives each node a place in the plane, by stress majorisation.

const ROUNDS: usize = 150;

/// Nodes that an edge joins come to lie about 1 apart. The same graph always gets the same places.
pub(super) fn places(len: usize, edges: &[(usize, usize)]) -> Vec<[f64; 2]> {
    let distances = distances(len, edges);
    // A sunflower's spiral, on which no three nodes are in line.
    let spiral = |at: usize| (2.399_963 * at as f64).sin_cos();
    let mut places = Vec::from_iter(
        (0..len).map(|at| <[f64; 2]>::from(spiral(at)).map(|it| it * (at as f64 + 0.5).sqrt())),
    );
    for own in (0..ROUNDS).flat_map(|_| 0..len).filter(|_| len > 1) {
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for (other, &wanted) in distances[own].iter().enumerate().filter(|it| it.0 != own) {
            let way = [0, 1].map(|axis| places[own][axis] - places[other][axis]);
            let (stretch, weight) = (wanted / way[0].hypot(way[1]).max(1e-6), wanted.powi(-2));
            (0..2)
                .for_each(|axis| sum[axis] += weight * (places[other][axis] + stretch * way[axis]));
            weights += weight;
        }
        places[own] = sum.map(|it| it / weights);
    }
    places
}

/// Nodes that no path joins count as a little further apart than any that one does.
fn distances(len: usize, edges: &[(usize, usize)]) -> Vec<Vec<f64>> {
    let mut all = vec![vec![f64::INFINITY; len]; len];
    edges.iter().for_each(|&(a, b)| (all[a][b], all[b][a]) = (1.0, 1.0));
    for via in 0..len {
        for (a, b) in (0..len).flat_map(|a| (0..len).map(move |b| (a, b))) {
            all[a][b] = all[a][b].min(all[a][via] + all[via][b]);
        }
    }
    let apart =
        1.0 + all.iter().flatten().filter(|it| it.is_finite()).fold(1.0, |most, it| it.max(most));
    all.iter_mut().flatten().for_each(|it| *it = it.min(apart));
    all
}
