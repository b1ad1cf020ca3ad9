//! The breadth-first search for a ball. It grows only as far as it is asked to, in any kind of graph.
//!
//! [`Stamps`] mark elements in an array, which is quickest, and a hash table in memory that follows the ball.

use std::collections::HashMap;
use std::hash::BuildHasher;

use crate::NONE;
use crate::error::Result;
use crate::lists::Lists;
use crate::memory;

/// The neighbours of one element that are added first. Each later step adds as many again as there are.
const STRIDE: usize = 16;

pub trait Adjacency {
    /// No less than the number of neighbours.
    fn degree(&self, element: u32) -> usize;

    /// The neighbours that stand at these places of the element's list.
    fn among(&self, element: u32, places: std::ops::Range<usize>) -> impl Iterator<Item = u32>;

    #[inline]
    fn neighbours(&self, element: u32) -> impl Iterator<Item = u32> {
        self.among(element, 0..self.degree(element))
    }
}

impl Adjacency for Lists {
    #[inline]
    fn degree(&self, element: u32) -> usize {
        self.of(element).len()
    }

    #[inline]
    fn among(&self, element: u32, places: std::ops::Range<usize>) -> impl Iterator<Item = u32> {
        self.of(element)[places].iter().copied()
    }
}

/// The distance of each element that has been reached.
pub trait Marks {
    /// More than any distance, if it has not been.
    fn distance(&self, element: u32) -> u32;

    /// Notes the distance, if that is less than the known one.
    fn lower(&mut self, element: u32, distance: u32) -> bool;

    /// Forgets all distances, of which none is more than this.
    fn clear(&mut self, greatest: u32);
}

/// A distance is its stamp less `base`, so forgetting costs nothing.
#[derive(Default)]
pub struct Stamps {
    stamps: Vec<u32>,
    base: u32,
}

impl Stamps {
    /// Zeroed memory costs nothing until it is touched.
    pub fn new(elements: usize) -> Self {
        Self { stamps: vec![0; elements], base: 1 }
    }

    /// The same, if there is memory for it.
    pub fn afford(elements: usize) -> Result<Self> {
        Ok(Self { stamps: memory::zeros(elements, "the searches for distances")?, base: 1 })
    }
}

impl Marks for Stamps {
    #[inline]
    fn distance(&self, element: u32) -> u32 {
        self.stamps[element as usize].checked_sub(self.base).unwrap_or(NONE)
    }

    #[inline]
    fn lower(&mut self, element: u32, distance: u32) -> bool {
        // A stamp from before wraps round to more than any distance.
        let stamp = &mut self.stamps[element as usize];
        let is_lower = distance < stamp.wrapping_sub(self.base);
        if is_lower {
            *stamp = self.base + distance;
        }
        is_lower
    }

    #[inline]
    fn clear(&mut self, greatest: u32) {
        self.base += greatest + 1;
        if u64::from(self.base) + self.stamps.len() as u64 >= u64::from(u32::MAX) {
            self.stamps.fill(0);
            self.base = 1;
        }
    }
}

impl<S: BuildHasher> Marks for HashMap<u32, u32, S> {
    #[inline]
    fn distance(&self, element: u32) -> u32 {
        self.get(&element).copied().unwrap_or(NONE)
    }

    #[inline]
    fn lower(&mut self, element: u32, distance: u32) -> bool {
        let known = self.entry(element).or_insert(NONE);
        distance < std::mem::replace(known, distance.min(*known))
    }

    fn clear(&mut self, _: u32) {
        self.clear();
    }
}

#[derive(Default)]
pub struct Ball<M> {
    marks: M,
    /// The elements that the present search has reached, nearest first.
    reached: Vec<u32>,
    /// How many of them have had their neighbours added.
    expanded: usize,
    /// How many neighbours of the next one have been added. A hub's come a few at a time.
    begun: usize,
    /// The greatest distance that earlier searches have left marked.
    greatest: u32,
}

impl<M: Marks> Ball<M> {
    pub fn new(marks: M) -> Self {
        Self { marks, reached: Vec::new(), expanded: 0, begun: 0, greatest: 0 }
    }

    /// Forgets all, and starts a search from some centres.
    #[inline]
    pub fn start(&mut self, centres: impl IntoIterator<Item = u32>) {
        self.end();
        self.marks.clear(std::mem::take(&mut self.greatest));
        self.go_on(centres);
    }

    /// Starts a search that passes only where it is nearer than the earlier ones, which must have ended.
    #[inline]
    pub fn go_on(&mut self, centres: impl IntoIterator<Item = u32>) {
        self.end();
        self.reached.extend(centres.into_iter().filter(|&centre| self.marks.lower(centre, 0)));
    }

    /// The same from the centre of an earlier one, for a graph that has changed.
    pub fn again(&mut self, centre: u32) {
        self.end();
        self.reached.push(centre);
    }

    #[inline]
    fn end(&mut self) {
        self.greatest =
            self.greatest.max(self.reached.last().map_or(0, |&last| self.marks.distance(last)));
        self.reached.clear();
        (self.expanded, self.begun) = (0, 0);
    }

    #[inline]
    pub fn reached(&self) -> &[u32] {
        &self.reached
    }

    /// Those of them whose neighbours are not all added yet, and how many the first has added.
    #[inline]
    pub fn waiting(&self) -> (&[u32], usize) {
        (&self.reached[self.expanded..], self.begun)
    }

    /// [`NONE`] for an element that no search has reached.
    #[inline]
    pub fn distance(&self, element: u32) -> u32 {
        self.marks.distance(element)
    }

    /// Adds some more neighbours, and tells how many it has read. It gives nothing if they would lie beyond `radius`.
    #[inline]
    pub fn grow(&mut self, graph: &impl Adjacency, radius: u32) -> Option<usize> {
        let &from = self.reached.get(self.expanded)?;
        let distance = Some(self.marks.distance(from)).filter(|&distance| distance < radius)?;
        let (first, degree) = (self.begun, graph.degree(from));
        let end = degree.min(STRIDE + 2 * first);
        for to in graph.among(from, first..end) {
            if self.marks.lower(to, distance + 1) {
                self.reached.push(to);
            }
        }
        self.expanded += usize::from(end == degree);
        self.begun = if end == degree { 0 } else { end };
        Some(end - first)
    }

    /// Grows to its radius, for as long as `pay` accepts the work.
    #[inline]
    pub fn fill(
        &mut self,
        graph: &impl Adjacency,
        radius: u32,
        mut pay: impl FnMut(usize) -> bool,
    ) -> &[u32] {
        while self.grow(graph, radius).is_some_and(&mut pay) {}
        &self.reached
    }

    /// The `index`-th nearest element, if it is within `radius` and `pay` accepts the work.
    #[inline]
    pub fn nth(
        &mut self,
        graph: &impl Adjacency,
        index: usize,
        radius: u32,
        mut pay: impl FnMut(usize) -> bool,
    ) -> Option<u32> {
        while index >= self.reached.len() && self.grow(graph, radius).is_some_and(&mut pay) {}
        self.reached.get(index).copied().filter(|&element| self.marks.distance(element) <= radius)
    }
}

/// Whether two elements of a symmetric graph are within `radius`, unless `pay` refuses the work. Each layer is added
/// on the side that has fewer edges to follow, and the last is only looked at.
pub fn are_near<M: Marks>(
    balls: &mut [Ball<M>; 2],
    graph: &impl Adjacency,
    (ends, radius): ([u32; 2], u32),
    mut pay: impl FnMut(usize) -> bool,
) -> bool {
    (0..2).for_each(|side| balls[side].start([ends[side]]));
    let mut radii = [0; 2];
    for step in (0..radius).take_while(|_| ends[0] != ends[1]) {
        let edges = [0, 1].map(|side| {
            balls[side].waiting().0.iter().map(|&from| graph.degree(from)).sum::<usize>()
        });
        let side = usize::from(edges[1] < edges[0]);
        if !pay(1 + edges[side]) || edges[side] == 0 {
            break;
        }
        let mut next = balls[side].waiting().0.iter().flat_map(|&from| graph.neighbours(from));
        if next.any(|to| balls[1 - side].distance(to) != NONE) {
            return true;
        }
        drop(next);
        radii[side] += u32::from(step + 1 < radius);
        balls[side].fill(graph, radii[side], |_| true);
    }
    ends[0] == ends[1]
}
