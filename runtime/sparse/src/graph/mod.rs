//! Gaifman graphs: undirected, without loops, over the elements `0..len()`.

mod labels;
mod neighbourhood;
mod search;
mod shores;

use std::sync::{Arc, Mutex, PoisonError};

pub use labels::{Cursor, Labels, Members};
pub use neighbourhood::Neighbourhood;
pub use search::{crowded, explore, scatter, spread};
pub use shores::Shores;

use fo_check_base::{EMPTY, Pairs, Rows, memory};
use fo_check_base::{Error, Result};
use fo_check_base::{Fuel, Lists, NONE};
use labels::Labelling;

/// An undirected graph without loops. Cloning shares the lists.
#[derive(Clone, Debug)]
pub struct Graph {
    lists: Arc<Lists>,
    /// Those that this copy has asked for, and how far all copies have come with them.
    labels: Option<Arc<Labels>>,
    progress: Arc<Mutex<Progress>>,
}

#[derive(Debug, Default)]
struct Progress {
    finished: Option<Arc<Labels>>,
    begun: Option<Labelling>,
    /// Labels of this radius did not fit in memory.
    too_large: Option<u32>,
}

impl Graph {
    /// `lists` must be symmetric and hold no loop.
    pub fn from_lists(lists: Arc<Lists>) -> Self {
        Self { lists, labels: None, progress: Arc::default() }
    }

    /// Works on labels of this radius for as long as the fuel lasts. Tells whether it now has them.
    pub fn label(&mut self, radius: u32, fuel: &mut Fuel) -> bool {
        let shared = Arc::clone(&self.progress);
        let progress = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
        let has =
            |labels: &Option<Arc<Labels>>| labels.as_ref().is_some_and(|it| it.radius >= radius);
        if !has(&progress.finished) && progress.too_large.is_none_or(|least| radius < least) {
            let begun = progress.begun.take().filter(|begun| begun.radius == radius);
            let begun = begun.map_or_else(|| Labelling::new(self, radius), Ok);
            match begun.and_then(|mut begun| Ok((begun.advance(self, fuel)?, begun))) {
                Ok((Some(labels), _)) => progress.finished = Some(Arc::new(labels)),
                Ok((None, begun)) => progress.begun = Some(begun),
                Err(_) => progress.too_large = Some(radius),
            }
        }
        self.labels.clone_from(&progress.finished);
        has(&self.labels)
    }

    /// Its labels, if it has any that reach so far.
    #[inline]
    pub fn labels(&self, radius: u32) -> Option<&Labels> {
        self.labels.as_deref().filter(|labels| labels.radius >= radius)
    }

    /// The graph with these edges, given in either direction or both. Loops are dropped.
    pub fn from_edges<I: Iterator<Item = (u32, u32)>>(len: usize, edges: impl Fn() -> I) -> Self {
        let arcs = || edges().filter(|(a, b)| a != b).flat_map(|(a, b)| [(a, b), (b, a)]);
        Self::from_lists(Arc::new(Lists::group(len, arcs)))
    }

    /// The graph that joins any two elements that share a tuple.
    pub fn of_relations(len: usize, pairs: &[&Pairs], rows: &[&Rows]) -> Result<Self> {
        let is_new = |&(at, it): &(usize, &&Pairs)| {
            pairs[..at].iter().all(|earlier| !Arc::ptr_eq(&earlier.forward, &it.forward))
        };
        let pairs = Vec::from_iter(pairs.iter().enumerate().filter(is_new).map(|it| *it.1));
        let rows: Vec<_> = rows.iter().filter(|r| r.len() > 0 && r.row(0).len() > 1).collect();
        if let ([only], []) = (&*pairs, &*rows)
            && only.is_symmetric()
            && !only.looped
        {
            return Ok(Self::from_lists(Arc::clone(&only.forward)));
        }
        let in_pairs = pairs.iter().map(|pairs| 2 * pairs.forward.total() as u64);
        let in_rows = rows.iter().map(|rows| rows.len() as u64 * (rows.row(0).len() as u64).pow(2));
        let arcs: u64 = in_pairs.chain(in_rows).sum();
        if arcs > u64::from(u32::MAX) {
            return Err(Error::input(
                "the Gaifman graph, which joins any two cells of a row, is past the limit of 2^31 \
                 edges; in a rule, `dist[...]` can take fewer relations or columns",
            ));
        }
        memory::afford(4 * (arcs + len as u64), "the edges of the Gaifman graph")?;
        Ok(Self::from_edges(len, || {
            let in_rows = rows.iter().flat_map(|rows| rows.iter()).flat_map(|row| {
                (0..row.len()).flat_map(move |i| row[..i].iter().map(move |&a| (a, row[i])))
            });
            let in_rows = in_rows.filter(|&(a, b)| a != EMPTY && b != EMPTY);
            pairs.iter().flat_map(|pairs| pairs.forward.pairs()).chain(in_rows)
        }))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.lists.len()
    }

    /// The elements and twice the edges: the cost of one pass over the graph.
    pub fn size(&self) -> usize {
        self.lists.len() + self.lists.total()
    }

    #[inline]
    pub fn lists(&self) -> &Lists {
        &self.lists
    }

    /// The neighbours of `v`, in increasing order.
    #[inline]
    pub fn of(&self, v: u32) -> &[u32] {
        self.lists.of(v)
    }

    #[inline]
    pub fn adjacent(&self, a: u32, b: u32) -> bool {
        let (of_a, of_b) = (self.of(a), self.of(b));
        let (list, other) = if of_a.len() <= of_b.len() { (of_a, b) } else { (of_b, a) };
        list.binary_search(&other).is_ok()
    }

    /// The subgraph on `elements`, numbered by their places in that list, if it has at most
    /// `density` edges for each and fits in memory. `place` must hold those places, and [`NONE`]
    /// for every other element.
    pub fn induced(&self, elements: &[u32], place: &[u32], density: usize) -> Option<Self> {
        let (mut lists, mut headroom) = (Lists::new(), memory::Headroom::default());
        for &v in elements {
            lists.push(self.of(v).iter().map(|&u| place[u as usize]).filter(|&u| u != NONE));
            if lists.total() / 2 > density.saturating_mul(elements.len())
                || !headroom.allows(lists.total())
            {
                return None;
            }
        }
        Some(Self::from_lists(Arc::new(lists)))
    }
}
