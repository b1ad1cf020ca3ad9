//! Eppstein's decomposition of an embedded graph.
//!
//! Takes an embedding and a root; gives an order of elimination for the root's component, of width
//! at most three times the root's greatest distance to an element.
//!
//! A new node in each face, joined to the face's corners, triangulates the graph: one triangle for
//! each dart. Take a breadth-first tree over the new edges. The edges outside it join the triangles
//! into a second tree, and giving each triangle the three paths from its corners to the root makes
//! that a tree decomposition. Neighbours share a face, so a path has no more elements than a
//! shortest path in the graph, and the faces' nodes are dropped. The bags are never written out:
//! from the top of the second tree down, it is enough to note where each element first appears.

use fo_check_base::NONE;

use super::embedding::Embedding;

/// The elements, then the faces, as nodes. Each dart stands for the edge from its tail to its face.
pub(super) struct Radial<'a> {
    embedding: &'a Embedding,
    elements: u32,
    /// For each dart, the node of its face.
    face: Vec<u32>,
    /// Each node's neighbours and the darts to them, from `start[node]` on. A search reads these
    /// faster than the embedding's linked lists.
    corners: Vec<(u32, u32)>,
    start: Vec<usize>,
    /// The nodes of the last search, in order, and for each node the dart that reached it.
    reached: Vec<u32>,
    reached_by: Vec<u32>,
    /// The nodes that have appeared in a bag, and the triangles that have been visited.
    appeared: Vec<bool>,
    visited: Vec<bool>,
}

/// Stands for the dart that reached the root.
const ROOT: u32 = NONE - 1;

impl<'a> Radial<'a> {
    pub fn new(embedding: &'a Embedding) -> Self {
        let (darts, elements) = (&embedding.darts, embedding.number.len());
        let (mut face, mut corners) =
            (vec![NONE; darts.len()], Vec::with_capacity(2 * darts.len()));
        // The elements' half of `corners` is filled once the faces are known.
        corners.resize(darts.len(), (NONE, NONE));
        let mut start = vec![0; elements];
        for mut dart in 0..darts.len() as u32 {
            if face[dart as usize] == NONE {
                start.push(corners.len());
            }
            while face[dart as usize] == NONE {
                face[dart as usize] = start.len() as u32 - 1;
                corners.push((darts[dart as usize].tail, dart));
                dart = embedding.after(dart);
            }
        }
        let nodes = start.len();
        start.push(corners.len());
        darts.iter().for_each(|dart| start[dart.tail as usize] += 1);
        (1..elements).for_each(|v| start[v] += start[v - 1]);
        for (index, dart) in (0..darts.len() as u32).zip(darts).rev() {
            start[dart.tail as usize] -= 1;
            corners[start[dart.tail as usize]] = (face[index as usize], index);
        }
        Self {
            embedding,
            elements: elements as u32,
            reached: Vec::new(),
            reached_by: vec![NONE; nodes],
            appeared: vec![false; nodes],
            visited: vec![false; face.len()],
            face,
            corners,
            start,
        }
    }

    /// Appends the elements of the component of `root` to `order`, the last to be eliminated first.
    pub fn order_component(&mut self, root: u32, order: &mut Vec<u32>) {
        if self.corners(root).is_empty() {
            return order.push(root);
        }
        let root = self.best_root(root);
        if self.reached.first() != Some(&root) {
            self.search(root);
        }
        let (embedding, mut triangles) = (self.embedding, vec![self.corners(root)[0].1]);
        while let Some(dart) = triangles.pop() {
            self.visited[dart as usize] = true;
            let after = embedding.after(dart);
            for corner in [self.face[dart as usize], self.tail(dart), self.tail(after)] {
                let (from, mut node) = (order.len(), Some(corner));
                while let Some(new) = node.filter(|&v| !self.appeared[v as usize]) {
                    self.appeared[new as usize] = true;
                    order.extend((new < self.elements).then_some(new));
                    node = self.parent(new);
                }
                order[from..].reverse();
            }
            let beside = [
                Some(dart ^ 1),
                (!self.is_in_tree(dart)).then(|| embedding.before(dart)),
                (!self.is_in_tree(after)).then_some(after),
            ];
            triangles.extend(beside.into_iter().flatten().filter(|&d| !self.visited[d as usize]));
        }
    }

    /// The root with the smallest bound, of three: the given one, the largest face, and the middle
    /// of a long shortest path.
    fn best_root(&mut self, given: u32) -> u32 {
        let bound = self.search(given);
        let largest = self
            .reached
            .iter()
            .copied()
            .max_by_key(|&node| (node >= self.elements, self.corners(node).len()));
        self.search(self.reached[self.reached.len() - 1]);
        let path: Vec<u32> = self.path_from_furthest().collect();
        let others = [largest.unwrap_or(given), path[path.len() / 2]];
        let others = others.map(|root| (self.search(root), root));
        others.into_iter().filter(|other| other.0 < bound).min().map_or(given, |best| best.1)
    }

    /// Builds the breadth-first tree, and gives the most elements that a bag could then have.
    fn search(&mut self, root: u32) -> usize {
        self.reached.drain(..).for_each(|node| self.reached_by[node as usize] = NONE);
        self.reached.push(root);
        self.reached_by[root as usize] = ROOT;
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            let corners = self.start[node as usize]..self.start[node as usize + 1];
            for &(other, dart) in &self.corners[corners] {
                if self.reached_by[other as usize] == NONE {
                    self.reached_by[other as usize] = dart;
                    self.reached.push(other);
                }
            }
        }
        let on_path = self.path_from_furthest().filter(|&node| node < self.elements).count();
        3 * on_path - if root < self.elements { 2 } else { 0 }
    }

    fn path_from_furthest(&self) -> impl Iterator<Item = u32> {
        std::iter::successors(self.reached.last().copied(), |&node| self.parent(node))
    }

    fn corners(&self, node: u32) -> &[(u32, u32)] {
        &self.corners[self.start[node as usize]..self.start[node as usize + 1]]
    }

    fn tail(&self, dart: u32) -> u32 {
        self.embedding.darts[dart as usize].tail
    }

    fn parent(&self, node: u32) -> Option<u32> {
        match self.reached_by[node as usize] {
            ROOT => None,
            dart if node < self.elements => Some(self.face[dart as usize]),
            dart => Some(self.tail(dart)),
        }
    }

    fn is_in_tree(&self, dart: u32) -> bool {
        let ends = [self.tail(dart), self.face[dart as usize]];
        ends.iter().any(|&node| self.reached_by[node as usize] == dart)
    }
}
