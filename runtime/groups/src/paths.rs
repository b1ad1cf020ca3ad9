//! The paths along a relation, which may have parameters.
//!
//! With parameters, a node is an element together with their values, so that all the graphs are
//! parts of one.

use std::sync::OnceLock;

use fo_check_base::{Lists, Result, Set, memory};
use hashbrown::HashMap;

use crate::search::Searches;
use crate::strong::Strong;
use fo_check_base::Frame;

pub struct Paths {
    nodes: Option<Nodes>,
    len: usize,
    /// Each step's two nodes.
    steps: [Vec<u32>; 2],
    /// Each is made when it is first needed.
    components: OnceLock<Vec<u32>>,
    members: OnceLock<Lists>,
    lists: [OnceLock<Lists>; 2],
    strong: OnceLock<Strong>,
}

/// The elements that each graph has, one graph after another.
struct Nodes {
    /// Each graph's number, by its parameters. A single parameter is that number itself.
    graphs: HashMap<Vec<u32>, u32>,
    elements: Lists,
}

impl Nodes {
    #[inline]
    fn find(&self, graph: u32, element: u32) -> Option<u32> {
        let lists = Some(&self.elements).filter(|lists| (graph as usize) < lists.len())?;
        let (onward, len) = lists.borrow().onward(graph);
        onward[..len]
            .binary_search(&element)
            .ok()
            .map(|at| (lists.total() - onward.len() + at) as u32)
    }
}

impl Paths {
    /// Each assignment of `steps` has the parameters, and then two of so many elements.
    pub fn new(steps: &Frame, elements: usize) -> Result<Self> {
        memory::afford(40 * (steps.len + elements) as u64, "the steps of paths")?;
        let [parameters @ .., from, to] = &steps.columns[..] else {
            unreachable!("a step has two ends")
        };
        let (components, members, lists, strong) = Default::default();
        let mut paths = Self {
            nodes: None,
            len: elements,
            steps: [from.clone(), to.clone()],
            components,
            members,
            lists,
            strong,
        };
        let mut graphs = HashMap::new();
        let mut number = |at: usize| {
            let next = graphs.len() as u32;
            *graphs.entry(Vec::from_iter(parameters.iter().map(|it| it[at]))).or_insert(next)
        };
        let owners: Vec<u32> = match parameters {
            [] => return Ok(paths),
            [only] => only.clone(),
            _ => (0..steps.len).map(&mut number).collect(),
        };
        let ends = || {
            [from, to].into_iter().flat_map(|end| owners.iter().copied().zip(end.iter().copied()))
        };
        let count = owners.iter().max().map_or(0, |&last| last as usize + 1);
        let nodes = Nodes { graphs, elements: Lists::group(count, ends) };
        for ends in &mut paths.steps {
            ends.iter_mut()
                .zip(&owners)
                .for_each(|(end, &graph)| *end = nodes.find(graph, *end).unwrap_or(0));
        }
        Ok(Self { len: nodes.elements.total(), nodes: Some(nodes), ..paths })
    }

    /// Nothing if no step of that graph touches the element.
    #[inline]
    fn node(&self, parameters: &[u32], element: u32) -> Option<u32> {
        match (&self.nodes, parameters) {
            (None, _) => Some(element),
            (Some(nodes), &[graph]) => nodes.find(graph, element),
            (Some(nodes), _) => nodes.find(*nodes.graphs.get(parameters)?, element),
        }
    }

    fn element(&self, node: u32) -> u32 {
        self.nodes.as_ref().map_or(node, |nodes| nodes.elements.borrow().onward(0).0[node as usize])
    }

    fn lists(&self, backward: bool) -> &Lists {
        let (from, to) = (&self.steps[usize::from(backward)], &self.steps[usize::from(!backward)]);
        let pairs = || from.iter().copied().zip(to.iter().copied());
        self.lists[usize::from(backward)].get_or_init(|| Lists::group(self.len, pairs))
    }

    /// The least node that each is connected to, by union-find.
    fn components(&self) -> &[u32] {
        self.components.get_or_init(|| {
            let mut above = Vec::from_iter(0..self.len as u32);
            for (&a, &b) in self.steps[0].iter().zip(&self.steps[1]) {
                let [a, b] = [a, b].map(|mut node| {
                    while above[node as usize] != node {
                        above[node as usize] = above[above[node as usize] as usize];
                        node = above[node as usize];
                    }
                    node
                });
                above[a.max(b) as usize] = a.min(b);
            }
            (0..self.len).for_each(|node| above[node] = above[above[node] as usize]);
            above
        })
    }

    /// A number that two elements share just if they are connected.
    #[inline]
    pub fn component(&self, parameters: &[u32], element: u32) -> i64 {
        let alone = self.len as i64 + i64::from(element);
        self.node(parameters, element).map_or(alone, |node| self.components()[node as usize].into())
    }

    /// The first `most` elements that are connected to one.
    pub fn connected(&self, parameters: &[u32], element: u32, most: usize) -> Vec<u32> {
        let Some(node) = self.node(parameters, element) else { return vec![element] };
        let pairs = || self.components().iter().copied().zip(0..);
        let members = self.members.get_or_init(|| Lists::group(self.len, pairs));
        members
            .of(self.components()[node as usize])
            .iter()
            .take(most)
            .map(|&it| self.element(it))
            .collect()
    }

    /// The first `most` elements that paths lead to from one, or lead from to it.
    pub fn reached(
        &self,
        parameters: &[u32],
        element: u32,
        backward: bool,
        most: usize,
    ) -> Vec<u32> {
        let steps = self.lists(backward);
        let search = |node| Searches::default().reached(steps, steps.of(node), u32::MAX, most);
        self.node(parameters, element)
            .into_iter()
            .flat_map(search)
            .map(|it| self.element(it))
            .collect()
    }

    /// All that paths lead to from some elements, or lead from to them. There are no parameters.
    pub fn spread(&self, from: &Set, backward: bool) -> Set {
        let (lists, mut found, mut waiting) =
            (self.lists(backward), Set::none(self.len), from.to_vec());
        while let Some(node) = waiting.pop() {
            waiting.extend(lists.of(node).iter().filter(|&&next| found.insert(next)));
        }
        found
    }

    /// For each assignment, whether a path leads from one variable's value to the other's.
    pub fn reaches(&self, frame: &Frame, parameters: &[u32], ends: [u32; 2]) -> Vec<bool> {
        let strong = self.strong.get_or_init(|| Strong::new(self.lists(false)));
        let (mut open, values) = (Vec::new(), &mut Vec::new());
        let mut settle = |at: usize| {
            let parameters = frame.read(at, parameters, values);
            let [from, to] = ends.map(|end| self.node(parameters, frame.column(end)[at]));
            let [from, to] = [from?, to?].map(|node| strong.component[node as usize]);
            let known = strong.settled(from, to);
            open.extend(known.is_none().then_some((from, to, at)));
            known
        };
        let mut found = Vec::from_iter((0..frame.len).map(|at| settle(at) == Some(true)));
        open.sort_unstable();
        for same in open.chunk_by(|a, b| a.0 == b.0) {
            let answers = strong.search(same[0].0, &Vec::from_iter(same.iter().map(|it| it.1)));
            same.iter().zip(answers).for_each(|(question, answer)| found[question.2] = answer);
        }
        found
    }
}
