//! Makes one graph of the steps of paths.
//!
//! A step with several legs, as in `exists m. E(a,m) & E(m,b)`, is never listed. Each place between two legs has a
//! layer of nodes of its own, numbered after the elements. With parameters, a node is such a place together with
//! their values, so that all the graphs are parts of one.

use std::sync::Arc;

use fo_check_base::{Frame, Lists, Result, Set, memory};
use hashbrown::HashMap;

/// One way to make a step.
pub struct Route {
    /// Each assignment has the parameters and two ends. A leg starts where the one before it ends.
    pub legs: Vec<Arc<Frame>>,
    /// Whether a step must end elsewhere than it starts.
    pub is_loopless: bool,
}

pub(super) struct Arcs {
    /// The number of nodes.
    pub len: usize,
    /// Each arc's two nodes.
    pub ends: [Vec<u32>; 2],
    elements: u32,
    /// The layers of loopless routes start at this place, if there are any.
    loopless: Option<u32>,
    nodes: Option<Nodes>,
}

/// The places that each graph has, one graph after another.
struct Nodes {
    /// Each graph's number by its parameters, unless a single parameter is that number itself.
    graphs: Option<HashMap<Vec<u32>, u32>>,
    places: Lists,
}

impl Nodes {
    fn new(legs: &[&Frame], ends: &mut [Vec<u32>; 2]) -> Self {
        let firsts = || legs.iter().flat_map(|leg| leg.column(0)).copied();
        let is_dense =
            legs[0].columns.len() == 3 && firsts().all(|it| it as usize / 64 <= ends[0].len());
        let (mut graphs, mut key) = (HashMap::<Vec<u32>, u32>::new(), Vec::new());
        let mut owners = if is_dense { firsts().collect() } else { Vec::new() };
        for leg in legs.iter().filter(|_| !is_dense) {
            let parameters = Vec::from_iter(0..leg.columns.len() as u32 - 2);
            owners.extend((0..leg.len).map(|at| {
                let (next, key) = (graphs.len() as u32, leg.read(at, &parameters, &mut key));
                graphs
                    .get(key)
                    .copied()
                    .unwrap_or_else(|| *graphs.entry(key.into()).or_insert(next))
            }));
        }
        let count = owners.iter().max().map_or(0, |&last| last as usize + 1);
        let all = || ends.iter().flat_map(|end| owners.iter().copied().zip(end.iter().copied()));
        let nodes =
            Self { graphs: (!is_dense).then_some(graphs), places: Lists::group(count, all) };
        for (end, &graph) in ends.iter_mut().flat_map(|end| end.iter_mut().zip(&owners)) {
            *end = nodes.find(graph, *end).unwrap_or(0);
        }
        nodes
    }

    #[inline]
    fn find(&self, graph: u32, place: u32) -> Option<u32> {
        let lists = Some(&self.places).filter(|lists| (graph as usize) < lists.len())?;
        let (onward, len) = lists.borrow().onward(graph);
        let at = onward[..len].binary_search(&place).ok()?;
        Some((lists.total() - onward.len() + at) as u32)
    }
}

impl Arcs {
    pub fn new(routes: &[Route], elements: usize) -> Result<Self> {
        let sorted =
            [false, true].map(|last| routes.iter().filter(move |it| it.is_loopless == last));
        let routes = Vec::from_iter(sorted.into_iter().flatten());
        let legs = Vec::from_iter(routes.iter().flat_map(|route| &route.legs).map(|leg| &**leg));
        let count: usize = legs.iter().map(|leg| leg.len).sum();
        memory::afford(40 * count as u64, "the steps of paths")?;
        let (mut ends, mut places, mut loopless) =
            ([Vec::new(), Vec::new()], elements as u32, None);
        for route in routes {
            loopless = loopless.or(route.is_loopless.then_some(places));
            let mut from = 0;
            for (at, leg) in route.legs.iter().enumerate() {
                let to = if let Some(next) = route.legs.get(at + 1) {
                    let last =
                        end(leg, 1).iter().chain(end(next, 0)).max().map_or(0, |&last| last + 1);
                    let after = places.checked_add(last).filter(|&it| it < u32::MAX);
                    std::mem::replace(&mut places, after.ok_or_else(memory::exhausted)?)
                } else {
                    0
                };
                for (side, layer) in [from, to].into_iter().enumerate() {
                    ends[side].extend(end(leg, side).iter().map(|&value| layer + value));
                }
                from = to;
            }
        }
        let has_parameters = legs.first().is_some_and(|leg| leg.columns.len() > 2);
        let nodes = has_parameters.then(|| Nodes::new(&legs, &mut ends));
        let len = nodes.as_ref().map_or(places as usize, |nodes| nodes.places.total());
        memory::afford(40 * len as u64, "the steps of paths")?;
        let mut arcs = Self { len, ends, elements: elements as u32, loopless, nodes };
        if places > arcs.elements {
            arcs.trim();
        }
        Ok(arcs)
    }

    /// Drops the arcs that are part of no whole step. They would connect what no step does.
    fn trim(&mut self) {
        let [from, to] = &self.ends;
        // The legs of a route come in order, so one pass each way is enough.
        let mut passed = [Set::none(self.len), Set::none(self.len)];
        let is_passed = |passed: &Set, node: u32| self.element(node).is_some() || passed.has(node);
        for at in 0..from.len() {
            let back = from.len() - 1 - at;
            for (passed, (a, b)) in
                passed.iter_mut().zip([(from[at], to[at]), (to[back], from[back])])
            {
                if is_passed(passed, a) {
                    passed.insert(b);
                }
            }
        }
        let arcs = from.iter().copied().zip(to.iter().copied());
        self.ends = <(_, _)>::into(
            arcs.filter(|&(a, b)| is_passed(&passed[0], a) && is_passed(&passed[1], b)).unzip(),
        );
    }

    /// Nothing if no step of that graph touches the element.
    #[inline]
    pub fn node(&self, parameters: &[u32], element: u32) -> Option<u32> {
        match &self.nodes {
            None => Some(element),
            Some(nodes @ Nodes { graphs: None, .. }) => nodes.find(parameters[0], element),
            Some(nodes @ Nodes { graphs: Some(graphs), .. }) => {
                nodes.find(*graphs.get(parameters)?, element)
            }
        }
    }

    #[inline]
    fn place(&self, node: u32) -> u32 {
        self.nodes.as_ref().map_or(node, |nodes| nodes.places.borrow().onward(0).0[node as usize])
    }

    /// Nothing for a node between two legs.
    #[inline]
    pub fn element(&self, node: u32) -> Option<u32> {
        Some(self.place(node)).filter(|&place| place < self.elements)
    }

    /// Whether its nodes are just the elements.
    pub fn is_plain(&self) -> bool {
        self.nodes.is_none() && self.len == self.elements as usize
    }

    /// Whether some way from an element back to itself is no path.
    pub fn has_false_loops(&self) -> bool {
        self.loopless.is_some()
    }

    /// Whether a way from an element through this other node and back is a path.
    pub fn closes_cycles(&self, node: u32) -> bool {
        self.loopless.is_none_or(|first| self.place(node) < first)
    }

    pub fn pairs(&self, backward: bool) -> impl Iterator<Item = (u32, u32)> {
        let [from, to] =
            [backward, !backward].map(|side| self.ends[usize::from(side)].iter().copied());
        from.zip(to)
    }
}

fn end(leg: &Frame, side: usize) -> &[u32] {
    &leg.columns[leg.columns.len() - 2 + side]
}
