//! What `foc inspect`, `foc cover`, `foc decompose` and `foc generate` print.

mod cover;
mod decompose;
mod generate;
mod inspect;
#[cfg(test)]
mod tests;

pub use cover::cover;
pub use decompose::{Method, decompose};
pub use generate::{Family, generate};
pub use inspect::inspect;

use fo_check_base::{Result, memory};
use fo_check_data::Structure;
use fo_check_sparse::graph::Graph;

/// The Gaifman graph of all the structure's relations.
fn gaifman_graph(structure: &Structure) -> Result<Graph> {
    let (pairs, rows) =
        fo_check_data::by_form(structure.relations().iter().map(|relation| &relation.tuples));
    Graph::of_relations(structure.len(), &pairs, &rows)
}

/// The Gaifman graph, if there is memory to decompose it and to embed it in the plane. The sizes
/// are measured ones, rounded up.
fn graph_to_decompose(structure: &Structure) -> Result<Graph> {
    let graph = gaifman_graph(structure)?;
    let planar_arcs = graph.lists().total().min(6 * graph.len());
    memory::afford((96 * graph.len() + 32 * planar_arcs) as u64, "the decomposition's arrays")?;
    Ok(graph)
}
