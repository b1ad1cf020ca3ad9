//! Takes a petgraph graph, and gives its nodes as elements, its edges as a relation, and both as tables.

use fo_check_base::{EMPTY, Error, Result};
use fo_check_text::printable;
use fo_check_values::Piece;
use petgraph::visit::{
    EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeReferences, NodeIndexable, NodeRef,
};

use super::columns::push;
use super::{Builder, Draft, Name, Tuple};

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

    /// Adds a table with a row for each node. Its columns are `id`, which is the node's index, and then `columns`,
    /// whose cells `weights` gives as a tuple.
    ///
    /// The cells are elements only for the rules that name the table.
    pub fn node_table<G, T: Tuple, const N: usize>(
        self,
        name: &str,
        graph: G,
        columns: [&str; N],
        mut weights: impl FnMut(G::NodeRef) -> T,
    ) -> Self
    where
        G: IntoNodeReferences + NodeIndexable,
    {
        let row = |node: G::NodeRef| ([graph.to_index(node.id())], weights(node));
        self.graph_table(name, ["id"], columns, graph.node_references().map(row))
    }

    /// The same for edges, with the columns `source` and `target` first. Parallel edges each have a row, and an
    /// undirected edge has only one.
    ///
    /// ```
    /// # use fo_check::{Structure, fo_query};
    /// let graph = petgraph::Graph::<u8, f64>::from_edges([(0, 1, 2.5), (0, 1, 4.0), (1, 2, 6.0)]);
    /// let net = Structure::builder()
    ///     .node_table("Node", &graph, ["spare"], |(_, spare)| spare)
    ///     .edge_table("Edge", &graph, ["flow"], |edge| edge.weight())
    ///     .build()?;
    /// let full = fo_query!("query full(n in Node): sum{e.flow for e in Edge: e.source = n.id} > 6 + n.spare");
    /// assert_eq!(full.select(&net)?.numbers().collect::<Vec<_>>(), [[Some(1)]]);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn edge_table<G, T: Tuple, const N: usize>(
        self,
        name: &str,
        graph: G,
        columns: [&str; N],
        mut weights: impl FnMut(G::EdgeRef) -> T,
    ) -> Self
    where
        G: IntoEdgeReferences + NodeIndexable,
    {
        let row = |edge: G::EdgeRef| {
            ([edge.source(), edge.target()].map(|node| graph.to_index(node)), weights(edge))
        };
        self.graph_table(name, ["source", "target"], columns, graph.edge_references().map(row))
    }

    fn graph_table<T: Tuple, const NODES: usize, const N: usize>(
        self,
        name: &str,
        nodes: [&str; NODES],
        columns: [&str; N],
        rows: impl Iterator<Item = ([usize; NODES], T)>,
    ) -> Self {
        const { assert!(T::ARITY == N, "there must be one weight for each column") };
        self.change(|draft| {
            if let Some(taken) =
                columns.iter().find(|it| nodes.iter().any(|own| own.eq_ignore_ascii_case(it)))
            {
                return Err(Error::input(format!(
                    "`{}` has its column `{taken}` from the graph",
                    printable(name)
                )));
            }
            let mut piece = Piece::new(NODES + N);
            for (nodes, weights) in rows {
                piece.start_row(0);
                let mut columns = piece.columns.iter_mut();
                let mut add = |cell: &dyn Name| {
                    columns.next().into_iter().for_each(|column| push(column, cell));
                    Ok(())
                };
                nodes.iter().try_for_each(|node| add(node))?;
                weights.each(&mut add)?;
            }
            let (table, names) = (
                name.to_owned(),
                Vec::from_iter(nodes.into_iter().chain(columns).map(String::from)),
            );
            draft.offer(name, move |draft| {
                draft.add_table(&table, names.clone(), piece.with_columns(0..NODES + N))
            });
            Ok(())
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
        let element = draft.declare_value(&name)?;
        if element == EMPTY {
            return Err(Error::input(format!("node {} has no name", graph.to_index(node.id()))));
        }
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
