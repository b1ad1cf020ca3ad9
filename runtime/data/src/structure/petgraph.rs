//! Takes a petgraph graph, and gives its nodes as elements and its edges as a relation.

use fo_check_base::{EMPTY, Error, Result};
use fo_check_text::printable;
use petgraph::visit::{
    EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeReferences, NodeIndexable, NodeRef,
};

use super::{Builder, Draft, Name};

impl Builder {
    /// Adds a petgraph graph's nodes, named by their indices, and its edges as a relation, which is
    /// symmetric if the graph is undirected.
    ///
    /// ```
    /// # use fo_check::Structure;
    /// let graph = petgraph::graph::UnGraph::<(), ()>::from_edges([(0, 1), (1, 2)]);
    /// let path = Structure::builder().graph("E", &graph).build()?;
    /// assert_eq!(path.len(), 3);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn graph<G>(self, relation: &str, graph: G) -> Self
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        self.named_graph(relation, graph, |node| graph.to_index(node.id()))
    }

    /// Like [`Builder::graph`], but `name` names each node. For most graph types it is given the
    /// pair of a node's identifier and its weight. Two nodes of one name are an error.
    ///
    /// ```
    /// # use fo_check::Structure;
    /// let mut graph = petgraph::Graph::new();
    /// let (oslo, bergen) = (graph.add_node("Oslo"), graph.add_node("Bergen"));
    /// graph.add_edge(oslo, bergen, 463);
    /// let map = Structure::builder().named_graph("Road", &graph, |(_, town)| town).build()?;
    /// assert_eq!(map.len(), 2);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn named_graph<G, N: Name>(
        self,
        relation: &str,
        graph: G,
        name: impl FnMut(G::NodeRef) -> N,
    ) -> Self
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        self.change(|draft| {
            let elements = elements(draft, graph, name)?;
            let table = draft.table(relation, Some(2))?;
            let earlier = draft.pushed(table);
            for edge in graph.edge_references() {
                let ends = [edge.source(), edge.target()];
                draft.push(table, &ends.map(|node| elements[graph.to_index(node)]));
            }
            if graph.is_directed() { Ok(()) } else { draft.mirror_after(table, earlier) }
        })
    }
}

/// The element for each node's index. The indices of removed nodes have none.
fn elements<G: IntoNodeReferences + NodeIndexable, N: Name>(
    draft: &mut Draft,
    graph: G,
    mut name: impl FnMut(G::NodeRef) -> N,
) -> Result<Vec<u32>> {
    let (mut elements, mut taken) = (vec![EMPTY; graph.node_bound()], Vec::new());
    for node in graph.node_references() {
        let name = name(node);
        let element = draft.declare(&name.text())?;
        taken.resize(taken.len().max(element as usize + 1), false);
        if std::mem::replace(&mut taken[element as usize], true) {
            let name = printable(&name.text()).into_owned();
            return Err(Error::input(format!("two nodes are called `{name}`")));
        }
        elements[graph.to_index(node.id())] = element;
    }
    Ok(elements)
}

#[cfg(test)]
mod tests {
    use petgraph::Graph;
    use petgraph::graphmap::DiGraphMap;
    use petgraph::stable_graph::StableUnGraph;

    use crate::input::tests::shown;
    use crate::structure::Structure;

    #[test]
    fn removed_nodes_leave_gaps_and_isolated_ones_stay() {
        let mut graph = StableUnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3), (3, 3)]);
        graph.remove_node(1.into());
        let structure = Structure::builder().graph("E", &graph).build().unwrap();
        assert_eq!(shown(&structure), "0 2 3; E: 2,3 3,2 3,3");
    }

    #[test]
    fn directed_edges_keep_their_direction() {
        let graph = DiGraphMap::<_, ()>::from_edges([("b", "a"), ("a", "c")]);
        let structure = Structure::builder().named_graph("R", &graph, |(node, _)| node).build();
        assert_eq!(shown(&structure.unwrap()), "b a c; R: b,a a,c");
    }

    #[test]
    fn nodes_are_not_merged_by_name() {
        let mut graph = Graph::<_, ()>::new();
        graph.add_node("Paris");
        graph.add_node("Paris");
        let built = Structure::builder().named_graph("E", &graph, |(_, town)| town).build();
        assert_eq!(built.unwrap_err().to_string(), "two nodes are called `Paris`");
    }
}
