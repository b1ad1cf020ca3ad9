//! Short distances as a meeting of two short lists, however large the balls are.
//!
//! The elements are ranked, by falling degree. An element's *label* has those that are the first in
//! rank on all the shortest paths to them, up to the radius. Two elements within the radius both have
//! the first element on their shortest paths. These are the pruned landmark labels of Akiba, Iwata and
//! Yoshida. Each is a part of what its element weakly reaches, which is bounded on planar graphs under
//! a good ranking.

use std::ops::RangeInclusive;

use fo_check_base::{Fuel, NONE, Result, Set, memory, sort};
use smallvec::SmallVec;

use super::Graph;

/// An element by its rank, or by its number in [`Members`], and how far it is.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    element: u32,
    distance: u32,
}

/// A list of entries for each key.
#[derive(Debug)]
struct Entries {
    start: Vec<u32>,
    entries: Vec<Entry>,
}

impl Entries {
    #[inline]
    fn of(&self, key: u32) -> &[Entry] {
        &self.entries[self.start[key as usize] as usize..self.start[key as usize + 1] as usize]
    }
}

/// Each element's label, in order of rank.
#[derive(Debug)]
pub struct Labels {
    pub(super) radius: u32,
    labels: Entries,
}

impl Labels {
    /// Whether two elements are within `radius`, which is at most that of the labels.
    #[inline]
    pub fn within(&self, a: u32, b: u32, radius: u32, fuel: &mut Fuel) -> bool {
        meet(self.labels.of(a), self.labels.of(b), radius, fuel)
    }

    /// The members of a set by the entries of their labels, if there is memory for that.
    pub fn members(&self, set: &Set) -> Option<Members> {
        let all = || set.iter().flat_map(|v| self.labels.of(v).iter().map(move |&it| (v, it)));
        let total: usize = set.iter().map(|v| self.labels.of(v).len()).sum();
        if !memory::has(8 * (total + self.labels.start.len()) as u64) {
            return None;
        }
        let mut start = vec![0; self.labels.start.len() + 1];
        all().for_each(|(_, entry)| start[entry.element as usize + 2] += 1);
        (2..start.len()).for_each(|key| start[key] += start[key - 1]);
        let mut entries = vec![Entry::default(); total];
        for (element, Entry { element: rank, distance }) in all() {
            let next = &mut start[rank as usize + 1];
            entries[*next as usize] = Entry { element, distance };
            *next += 1;
        }
        let mut keys = Vec::new();
        for ends in start.windows(2) {
            let list = &mut entries[ends[0] as usize..ends[1] as usize];
            keys.extend(list.iter().map(|entry| sort::packed((entry.distance, entry.element))));
            sort::numbers(&mut keys);
            for (entry, key) in list.iter_mut().zip(keys.drain(..)) {
                *entry = Entry { element: key as u32, distance: (key >> 32) as u32 };
            }
        }
        Some(Members(Entries { start, entries }))
    }
}

#[inline]
fn meet(mut a: &[Entry], mut b: &[Entry], radius: u32, fuel: &mut Fuel) -> bool {
    fuel.spend(1 + (a.len() + b.len()) / 4);
    while let ([p, ..], [q, ..]) = (a, b) {
        if p.element == q.element && p.distance + q.distance <= radius {
            return true;
        }
        (a, b) =
            (&a[usize::from(p.element <= q.element)..], &b[usize::from(q.element <= p.element)..]);
    }
    false
}

/// For each rank, the members of a set that have it in their labels, nearest first.
pub struct Members(Entries);

/// How far a walk over the members around one element has come.
#[derive(Default)]
pub struct Cursor {
    entry: usize,
    member: usize,
}

impl Members {
    /// The next member in a ring around `centre`, or perhaps inside it. Each comes once, from the first
    /// entry it shares.
    #[inline]
    pub fn next(
        &self,
        labels: &Labels,
        centre: u32,
        ring: &RangeInclusive<u32>,
        cursor: &mut Cursor,
        fuel: &mut Fuel,
    ) -> Option<u32> {
        let (label, least, radius) = (labels.labels.of(centre), *ring.start(), *ring.end());
        while let Some(own) = label.get(cursor.entry).filter(|_| fuel.spend(1)) {
            let members = self.0.of(own.element);
            if cursor.member == 0 && own.distance < least {
                cursor.member = members.partition_point(|it| own.distance + it.distance < least);
            }
            let next = members.get(cursor.member);
            let Some(member) = next.filter(|it| own.distance + it.distance <= radius) else {
                *cursor = Cursor { entry: cursor.entry + 1, member: 0 };
                continue;
            };
            cursor.member += 1;
            if cursor.entry == 0
                || !meet(&label[..cursor.entry], labels.labels.of(member.element), radius, fuel)
            {
                return Some(member.element);
            }
        }
        None
    }
}

/// A label as it grows. A short one takes one line of the cache, and no allocation.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
struct Growing(SmallVec<[Entry; 7]>);

/// Labels in the making. The work can be left and taken up again.
#[derive(Debug)]
pub(super) struct Labelling {
    pub radius: u32,
    /// The elements by rank, and how many of them have been searched from.
    order: Vec<u32>,
    done: usize,
    labels: Vec<Growing>,
    total: usize,
    /// One more than the rank of the last search that reached each element, or [`NONE`] after its own.
    reached: Vec<u32>,
    /// How far each rank is in the label of the present root.
    from_root: Vec<u32>,
}

impl Labelling {
    /// No distance in a graph is longer, and two of these add up within a `u32`.
    const LONGEST: u32 = NONE / 4;

    pub fn new(graph: &Graph, radius: u32) -> Result<Self> {
        memory::afford(150 * graph.len() as u64, "the labels for distances")?;
        // Along a path, ranks in the order of the elements would make the longest labels.
        const SCATTER: u32 = 0x9E37_79B1;
        const GATHER: u32 = 0x0E8B_2F51;
        const { assert!(SCATTER.wrapping_mul(GATHER) == 1) };
        // Searches from one block of elements tend to read the same memory, so they stay together.
        const BLOCK: u32 = (1 << 13) - 1;
        let turned = |v: u32, by: u32| (v & !BLOCK).wrapping_mul(by) | v.wrapping_mul(by) & BLOCK;
        let key = |v: u32| sort::packed((!graph.of(v).len() as u32, turned(v, SCATTER)));
        let mut order = Vec::from_iter((0..graph.len() as u32).map(key));
        sort::numbers(&mut order);
        Ok(Self {
            radius,
            order: order.into_iter().map(|key| turned(key as u32, GATHER)).collect(),
            done: 0,
            labels: vec![Growing::default(); graph.len()],
            total: 0,
            reached: vec![0; graph.len()],
            from_root: vec![Self::LONGEST; graph.len()],
        })
    }

    /// The labels, if the fuel is enough to finish them. Fails if the memory is not.
    pub fn advance(&mut self, graph: &Graph, fuel: &mut Fuel) -> Result<Option<Labels>> {
        let (mut queue, mut headroom) = (Vec::new(), memory::Headroom::default());
        while self.done < self.order.len() {
            if fuel.is_gone() {
                return Ok(None);
            }
            fuel.spend(self.search(graph, &mut queue));
            if !headroom.allows(2 * self.total) || self.total >= Self::LONGEST as usize {
                return Err(memory::exhausted());
            }
        }
        let (mut start, mut entries) = (vec![0], Vec::with_capacity(self.total));
        for label in self.labels.drain(..) {
            entries.extend_from_slice(&label.0);
            start.push(entries.len() as u32);
        }
        Ok(Some(Labels { radius: self.radius, labels: Entries { start, entries } }))
    }

    /// Searches from the next root, as far as earlier ones do not give the distance. Gives the work.
    fn search(&mut self, graph: &Graph, queue: &mut Vec<(u32, u32)>) -> usize {
        let (root, rank, mut work) = (self.order[self.done], self.done as u32, 0);
        self.done += 1;
        for entry in &self.labels[root as usize].0 {
            self.from_root[entry.element as usize] = entry.distance;
        }
        self.reached[root as usize] = NONE;
        queue.clear();
        queue.push((root, 0));
        let mut next = 0;
        while let Some(&(v, distance)) = queue.get(next) {
            let label = &mut self.labels[v as usize].0;
            (next, work) = (next + 1, work + 2 + label.len() / 4);
            if label.iter().any(|it| self.from_root[it.element as usize] + it.distance <= distance)
            {
                continue;
            }
            label.push(Entry { element: rank, distance });
            self.total += 1;
            let around = if distance < self.radius { graph.of(v) } else { &[] };
            work += around.len() / 2;
            for &u in around {
                if self.reached[u as usize] <= rank {
                    self.reached[u as usize] = rank + 1;
                    queue.push((u, distance + 1));
                }
            }
        }
        for entry in &self.labels[root as usize].0 {
            self.from_root[entry.element as usize] = Self::LONGEST;
        }
        work
    }
}
