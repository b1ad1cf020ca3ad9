//! Takes a structure and some marked elements, and gives a small part of it around them.
//!
//! Each step is one pass over the tuples, and keeps a bounded number of them. So the time is linear
//! and the size is bounded, whatever the degrees.

use fo_check_base::EMPTY;
use fo_check_data::{Relation, Structure, Tuples};
use rustc_hash::{FxHashMap, FxHashSet};

const RADIUS: usize = 2;
/// The elements shown beside the marked ones.
const NEIGHBOURS: usize = 40;
/// The tuples that one element brings in.
const FAN: usize = 8;
/// The cells shown of one row, and the unary relations shown of one element.
const CELLS: usize = 12;
/// The lines of the picture: one for a pair, and one for each cell of a row.
const LINES: usize = 200;

pub(super) struct Excerpt<'s> {
    /// The marked elements come first.
    pub nodes: Vec<Node<'s>>,
    pub hyperedges: Vec<Hyperedge<'s>>,
    place: FxHashMap<u32, usize>,
    /// The tuples taken, by their relation's place and their own.
    taken: FxHashSet<(usize, usize)>,
    lines: usize,
}

pub(super) struct Node<'s> {
    pub element: u32,
    /// The unary relations that hold of it.
    pub kinds: Vec<&'s str>,
    /// How many of its tuples are not shown.
    pub hidden: usize,
}

/// A tuple of two or more positions.
pub(super) struct Hyperedge<'s> {
    pub relation: &'s Relation,
    /// The position and the node of each cell shown.
    pub cells: Vec<(usize, usize)>,
    /// Whether this is a pair that stands for its mirror image too.
    pub mutual: bool,
}

#[derive(Clone, Copy)]
struct Tuple<'s, 't> {
    id: (usize, usize),
    relation: &'s Relation,
    cells: &'t [u32],
    mutual: bool,
}

impl<'s> Excerpt<'s> {
    /// Where not everything fits, the relations that are `wanted` go first.
    pub fn around(data: &'s Structure, marked: &[u32], wanted: impl Fn(&str) -> bool) -> Self {
        let mut relations = Vec::from_iter(data.relations());
        relations.sort_by_key(|relation| !wanted(&relation.name));
        let (place, taken) = Default::default();
        let mut excerpt =
            Self { nodes: Vec::new(), hyperedges: Vec::new(), place, taken, lines: 0 };
        marked.iter().for_each(|&element| _ = excerpt.node(element));
        let most = excerpt.nodes.len() + NEIGHBOURS;
        excerpt.close(&relations);
        let mut done = 0;
        for _ in 0..RADIUS {
            let frontier = done..excerpt.nodes.len();
            done = frontier.end;
            excerpt.grow(&relations, frontier, most);
            excerpt.close(&relations);
        }
        excerpt.annotate(&relations);
        excerpt
    }

    fn node(&mut self, element: u32) -> usize {
        *self.place.entry(element).or_insert_with(|| {
            self.nodes.push(Node { element, kinds: Vec::new(), hidden: 0 });
            self.nodes.len() - 1
        })
    }

    fn is_new(&self, cell: u32) -> bool {
        cell != EMPTY && !self.place.contains_key(&cell)
    }

    /// Takes the tuples whose elements are all there already.
    fn close(&mut self, relations: &[&'s Relation]) {
        each_tuple(relations, |tuple| {
            if !tuple.cells.iter().any(|&cell| self.is_new(cell)) {
                self.take(tuple, 0);
            }
        });
    }

    /// Takes a few tuples at each node of the frontier, which share the room that is left.
    fn grow(&mut self, relations: &[&'s Relation], frontier: std::ops::Range<usize>, most: usize) {
        let share = ((most - self.nodes.len()) / frontier.len().max(1)).clamp(1, FAN);
        let mut left = vec![share; frontier.len()];
        each_tuple(relations, |tuple| {
            let mut nodes = tuple.cells.iter().filter_map(|cell| self.place.get(cell).copied());
            if let Some(node) = nodes.find(|n| frontier.contains(n) && left[n - frontier.start] > 0)
                && self.take(tuple, most - self.nodes.len())
            {
                left[node - frontier.start] -= 1;
            }
        });
    }

    /// Takes the tuple if it brings no more than `room` new elements. A long row is cut short.
    fn take(&mut self, tuple: Tuple<'s, '_>, room: usize) -> bool {
        if tuple.cells.len() < 2 || self.lines >= LINES || self.taken.contains(&tuple.id) {
            return false;
        }
        let filled = tuple.cells.iter().copied().enumerate().filter(|&(_, cell)| cell != EMPTY);
        let mut cells = Vec::from_iter(filled);
        cells.sort_by_key(|(_, cell)| self.place.get(cell).copied().unwrap_or(usize::MAX));
        cells.truncate(CELLS);
        if cells.is_empty() || cells.iter().filter(|&&(_, cell)| self.is_new(cell)).count() > room {
            return false;
        }
        cells.sort_unstable();
        let cells = Vec::from_iter(cells.iter().map(|&(at, cell)| (at, self.node(cell))));
        self.lines += if tuple.cells.len() == 2 { 1 } else { cells.len() };
        self.hyperedges.push(Hyperedge { relation: tuple.relation, cells, mutual: tuple.mutual });
        self.taken.insert(tuple.id)
    }

    fn annotate(&mut self, relations: &[&'s Relation]) {
        let mut last = vec![None; self.nodes.len()];
        each_tuple(relations, |tuple| {
            for &index in tuple.cells.iter().filter_map(|cell| self.place.get(cell)) {
                let node = &mut self.nodes[index];
                if tuple.cells.len() == 1 && node.kinds.len() < CELLS {
                    node.kinds.push(&tuple.relation.name);
                } else if last[index].replace(tuple.id) != Some(tuple.id) {
                    node.hidden += usize::from(!self.taken.contains(&tuple.id));
                }
            }
        });
    }
}

/// Visits each tuple, and a pair that holds both ways just once.
fn each_tuple<'s>(relations: &[&'s Relation], mut visit: impl FnMut(Tuple<'s, '_>)) {
    for (place, &relation) in relations.iter().enumerate() {
        let mut index = 0;
        relation.tuples.for_each(|cells| {
            index += 1;
            let mutual = match (&relation.tuples, cells) {
                (Tuples::Pairs(pairs), &[a, b]) if a != b => {
                    pairs.is_symmetric() || pairs.backward.of(a).binary_search(&b).is_ok()
                }
                _ => false,
            };
            if !mutual || cells[0] < cells[1] {
                visit(Tuple { id: (place, index), relation, cells, mutual });
            }
        });
    }
}
