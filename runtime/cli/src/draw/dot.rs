//! Takes excerpts, and gives Graphviz's DOT language. Names from the data appear only in quoted
//! labels, never as identifiers, and with everything escaped that Graphviz would interpret.

use std::fmt::Write as _;

use fo_check_data::Structure;
use fo_check_text::printable;

use super::excerpt::{Excerpt, Hyperedge};
use super::rows::Card;

/// A longer name is cut short.
const NAME_CHARS: usize = 60;

/// One rule's part of the picture.
pub(super) struct Panel<'a> {
    pub title: String,
    /// The fill of the marked nodes.
    pub colour: &'static str,
    /// The variables of each marked node.
    pub variables: Vec<Vec<&'a str>>,
    pub rows: Vec<Card>,
    pub excerpt: Excerpt<'a>,
}

/// The whole file, from the panels' [clusters](Panel::cluster) and a line to put under them.
pub(super) fn graph(clusters: &[String], note: &str) -> String {
    format!(
        "digraph witnesses {{\n  \
         graph [fontname=Helvetica, rankdir=LR, nodesep=0.15, label=\"{note}\"];\n  \
         node [fontname=Helvetica, fontsize=11, shape=box, style=rounded];\n  \
         edge [fontname=Helvetica, fontsize=9, color=gray40, arrowsize=0.7];\n\
         {}}}\n",
        clusters.concat()
    )
}

impl Panel<'_> {
    /// `number` keeps its identifiers apart from those of the other panels.
    pub fn cluster(&self, data: &Structure, number: usize) -> String {
        let mut out = format!("  subgraph cluster_{number} {{\n    label=\"{}\";\n", self.title);
        for (index, node) in self.excerpt.nodes.iter().enumerate() {
            let (mut label, mut style) = (text(&data.name(node.element)), String::new());
            if let Some(variables) = self.variables.get(index) {
                label = format!("{} = {label}", listed(variables));
                style = format!(", style=\"rounded,filled,bold\", fillcolor={}", self.colour);
            }
            if !node.kinds.is_empty() {
                let _ = write!(label, "\\n{}", listed(&node.kinds));
            }
            if node.hidden > 0 {
                let _ = write!(label, "\\n+{} more", node.hidden);
            }
            let _ = writeln!(out, "    n{number}_{index} [label=\"{label}\"{style}];");
        }
        for (index, Card { name, variables, cells, elements }) in self.rows.iter().enumerate() {
            let variables = listed(&Vec::from_iter(variables.iter().map(String::as_str)));
            let cells = String::from_iter(
                cells.iter().map(|(column, cell)| format!("{}: {}\\l", text(column), text(cell))),
            );
            let (id, name, colour) = (format!("r{number}_{index}"), text(name), self.colour);
            let _ = writeln!(
                out,
                "    {id} [label=\"{variables} = {name}\\n{cells}\", style=\"filled,bold\", fillcolor={colour}];"
            );
            for (column, element) in elements {
                if let Some(to) =
                    self.excerpt.nodes.iter().position(|node| node.element == *element)
                {
                    let _ = writeln!(
                        out,
                        "    {id} -> n{number}_{to} [label=\"{}\", dir=none];",
                        text(column)
                    );
                }
            }
        }
        for (index, hyperedge) in self.excerpt.hyperedges.iter().enumerate() {
            write_hyperedge(
                &mut out,
                hyperedge,
                &format!("t{number}_{index}"),
                &format!("n{number}_"),
            );
        }
        out + "  }\n"
    }
}

/// A pair is an edge. Any other tuple is a node `id`, with a line to each cell.
fn write_hyperedge(out: &mut String, hyperedge: &Hyperedge<'_>, id: &str, node: &str) {
    let name = text(&hyperedge.relation.name);
    if let (Some(2), [(_, from), (_, to)]) = (hyperedge.relation.arity, &hyperedge.cells[..]) {
        let arrow = if hyperedge.mutual { ", dir=none" } else { "" };
        let _ = writeln!(out, "    {node}{from} -> {node}{to} [label=\"{name}\"{arrow}];");
        return;
    }
    let _ =
        writeln!(out, "    {id} [label=\"{name}\", shape=oval, style=filled, fillcolor=gray90];");
    for &(position, to) in &hyperedge.cells {
        let column = match &hyperedge.relation.columns {
            Some(columns) => text(&columns[position]),
            None => (position + 1).to_string(),
        };
        let _ = writeln!(out, "    {id} -> {node}{to} [label=\"{column}\", dir=none];");
    }
}

fn listed(names: &[&str]) -> String {
    Vec::from_iter(names.iter().map(|name| text(name))).join(", ")
}

/// The name as it must stand between the quotes of a label.
pub(super) fn text(name: &str) -> String {
    let end = name.char_indices().nth(NAME_CHARS).map_or(name.len(), |(end, _)| end);
    let mut text = String::new();
    for c in printable(&name[..end]).chars() {
        match c {
            '"' | '\\' => text.extend(['\\', c]),
            // Graphviz reads entities even in plain labels.
            '&' => text.push_str("&amp;"),
            // XML, and so SVG, has no way to write these.
            '\u{fffe}' | '\u{ffff}' => text.extend(std::iter::once('\\').chain(c.escape_unicode())),
            _ => text.push(c),
        }
    }
    if end < name.len() { text + "…" } else { text }
}
