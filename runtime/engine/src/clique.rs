//! Finds so many elements that a symmetric relation joins pairwise.
//!
//! Among few or very many candidates, each is tried with those of its neighbours that have longer
//! lists. That is linear on planar graphs, and on all others of bounded arboricity (Chiba and Nishizeki).
//! In between, candidates are bit sets, and a greedy colouring bounds the clique: it has at most one
//! element of each colour.

use fo_check_base::{Edges, Fuel, Set};

/// The numbers of candidates that are worth a matrix of bits.
const DENSE: std::ops::Range<usize> = 12..2048;

pub(crate) struct Finder<'a> {
    pub edges: Edges<'a>,
    pub fuel: Fuel,
    /// The sorted candidates of each level, one after another.
    pub stack: Vec<u32>,
}

impl Finder<'_> {
    /// Whether the candidates from this place of the stack on hold a clique of `size`.
    pub fn has_clique(&mut self, from: usize, size: usize) -> bool {
        let to = self.stack.len();
        if size <= 1 || to - from < size {
            return to - from >= size;
        }
        if size > 2 && DENSE.contains(&(to - from)) {
            let rows = self.matrix(from);
            return self.fits(&rows, Set::all(to - from), size);
        }
        (from..to).any(|at| {
            let (edges, first) = (self.edges, self.stack[at]);
            let weight = |element| (edges.items(element).len(), element);
            self.neighbours(first, from..to, |stack, place| {
                stack.extend(Some(stack[place]).filter(|&other| weight(other) > weight(first)));
            });
            let found = !self.fuel.is_gone() && self.has_clique(to, size - 1);
            self.stack.truncate(to);
            found
        })
    }

    /// Visits the places of those candidates that are joined to `element`, in order.
    fn neighbours(
        &mut self,
        element: u32,
        places: std::ops::Range<usize>,
        mut visit: impl FnMut(&mut Vec<u32>, usize),
    ) {
        let list = self.edges.items(element);
        if !self.fuel.spend(1 + list.len().min(places.len())) {
            return;
        }
        if list.len() < places.len() {
            for other in list {
                if let Ok(at) = self.stack[places.clone()].binary_search(other) {
                    visit(&mut self.stack, places.start + at);
                }
            }
        } else {
            for place in places {
                if self.edges.has(element, self.stack[place]) {
                    visit(&mut self.stack, place);
                }
            }
        }
    }

    /// For each candidate, the others that it is joined to.
    fn matrix(&mut self, from: usize) -> Vec<Set> {
        let to = self.stack.len();
        let mut rows = vec![Set::none(to - from); to - from];
        for at in from + 1..to {
            self.neighbours(self.stack[at], from..at, |_, other| {
                rows[at - from].insert((other - from) as u32);
                rows[other - from].insert((at - from) as u32);
            });
        }
        rows
    }

    /// Whether `open` holds a clique of `size`. That needs an element which fewer colours leave out.
    fn fits(&mut self, rows: &[Set], mut open: Set, size: usize) -> bool {
        if size == 0 || !self.fuel.spend(rows.len()) {
            return size == 0;
        }
        let mut uncoloured = open.clone();
        for _ in 1..size {
            let mut allowed = uncoloured.clone();
            while let Some(next) = allowed.least() {
                uncoloured.remove(next);
                allowed.remove(next);
                allowed.take_out(&rows[next as usize]);
            }
        }
        uncoloured.to_vec().into_iter().rev().any(|next| {
            open.remove(next);
            self.fits(rows, open.clone().and(&rows[next as usize]), size - 1)
        })
    }
}
