//! The components of a graph without any one node, from one depth-first search (Hopcroft and Tarjan).
//!
//! Nodes are numbered as the search enters them, so a subtree is a range of numbers. Taking a node out cuts off
//! the subtrees of those of its children from which no edge leads above it. All else stays together.

use fo_check_base::{Lists, NONE};

pub(super) struct Blocks {
    number: Vec<u32>,
    /// By number: the root's number, and the first number after the subtree.
    root: Vec<u32>,
    end: Vec<u32>,
    /// By number, the children that hang on it alone.
    hanging: Lists,
}

impl Blocks {
    /// The graph is symmetric.
    pub fn new(graph: &Lists) -> Self {
        let (mut number, mut end) = (vec![NONE; graph.len()], vec![0; graph.len()]);
        let (mut root, mut hanging) = (Vec::new(), Vec::new());
        // A node's number, the lowest number next to its subtree so far, and the neighbours left.
        let mut path: Vec<(u32, u32, &[u32])> = Vec::new();
        for first in 0..graph.len() as u32 {
            let (mut next, top) = (Some(first), root.len() as u32);
            loop {
                if let Some(node) = next.filter(|&node| number[node as usize] == NONE) {
                    let own = root.len() as u32;
                    number[node as usize] = own;
                    root.push(top);
                    path.push((own, own, graph.of(node)));
                }
                let Some((own, low, left)) = path.last_mut() else { break };
                next = left.split_off_first().copied();
                if let Some(node) = next {
                    *low = (*low).min(number[node as usize]);
                    continue;
                }
                let (child, low) = (*own, *low);
                end[child as usize] = root.len() as u32;
                path.pop();
                if let Some((parent, lowest, _)) = path.last_mut() {
                    *lowest = (*lowest).min(low);
                    hanging.extend((low >= *parent).then_some((*parent, child)));
                }
            }
        }
        Self { number, root, end, hanging: Lists::group(graph.len(), || hanging.iter().copied()) }
    }

    /// A number that two nodes share just if they are connected without `gone`, which may be [`NONE`].
    pub fn component(&self, gone: u32, node: u32) -> i64 {
        let node = self.number[node as usize];
        let Some(&gone) = self.number.get(gone as usize) else {
            return self.root[node as usize].into();
        };
        let children = self.hanging.of(gone);
        match children[..children.partition_point(|&child| child <= node)].last() {
            _ if node == gone => -1,
            Some(&child) if node < self.end[child as usize] => child.into(),
            _ => self.root[node as usize].into(),
        }
    }
}
