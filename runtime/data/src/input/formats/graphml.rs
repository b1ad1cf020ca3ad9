//! Takes a GraphML file, and gives `E`, and the tables `Node` and `Edge` with a column for each attribute.
//!
//! Nested graphs are read as one. Ports, and the drawings that editors keep in their own tags, are
//! passed over.

use std::collections::HashMap;
use std::sync::Arc;

use fo_check_base::{Error, Result, memory};
use fo_check_text::trimmed;
use fo_check_values::Types;

use super::Target;
use super::held::Held;
use super::xml::{self, Item, Tag};
use crate::input::quoted;
use crate::input::stream::{Lines, check_length};
use crate::typed::Typed;

const MOST_KEYS: usize = 4096;

/// Each table, the tag of its rows, and the attributes of that tag which are its first columns.
const KINDS: [(&str, &str, &[&str]); 2] =
    [("Node", "node", &["id"]), ("Edge", "edge", &["source", "target"])];

/// A text, and the type that its key gives it.
type Cell = (String, Types);

/// A cell that does not fit its type is a text.
fn typed((text, types): &Cell) -> Typed<'_> {
    let word = trimmed(text);
    let is = |words: [&str; 2]| words.iter().any(|it| it.eq_ignore_ascii_case(word));
    match (*types, word.parse::<f64>()) {
        (Types::TEXT, _) => Typed::Text(text),
        (Types::BOOLEAN, _) if is(["true", "1"]) || is(["false", "0"]) => {
            Typed::Boolean(is(["true", "1"]))
        }
        (Types::NUMBER, Ok(number)) if number.is_nan() => Typed::Null,
        (Types::NUMBER, Ok(_)) => Typed::Written(Types::NUMBER, word),
        _ => Typed::Text(word),
    }
}

/// What is declared of one table's attributes.
#[derive(Default)]
struct Attributes {
    names: Vec<String>,
    defaults: Vec<Cell>,
    /// The place of each key among those.
    places: HashMap<String, usize>,
}

/// A node or an edge whose end has not come yet.
struct Open {
    kind: usize,
    line: u64,
    cells: Vec<Cell>,
}

#[derive(Default)]
struct Document {
    attributes: [Attributes; 2],
    /// Every key's id with its type, and the last of them.
    keys: HashMap<String, Types>,
    key: String,
    /// From the first graph on.
    tables: Option<[Held; 2]>,
    open: Vec<Open>,
    /// Whether each graph around the present tag is directed.
    graphs: Vec<bool>,
    /// Each edge's ends, and whether it is directed.
    edges: Vec<([u32; 2], bool)>,
    /// Inside a `data` or a `default`: its key, its text, and how deep within it the present tag is.
    value: Option<(String, String, usize)>,
    top_graphs: usize,
    /// Whether edges are undirected by default, in the last graph.
    is_undirected: bool,
}

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let mut document = Document::default();
    xml::read(lines, "graphml", &mut |item| document.take(item, target).map(|()| true))?;
    if document.top_graphs > 1 {
        lines.warn_at(0, "this file has several graphs, which were read as one");
    }
    let (draft, edges) = (&mut *target.draft, std::mem::take(&mut document.edges));
    let relation = draft.table("E", Some(2))?;
    for ([from, to], is_directed) in edges {
        draft.try_push(relation, &[from, to])?;
        if !is_directed {
            draft.push_mirrored(relation, [from, to])?;
        }
    }
    if draft.pushed(relation) == 0 && document.is_undirected {
        draft.mirror(relation);
    }
    let tables = document.tables.ok_or_else(|| Error::input("this GraphML file has no graph"))?;
    tables
        .map(Arc::new)
        .iter()
        .try_for_each(|it| it.supply(draft, target.options, target.input.place()))
}

impl Document {
    fn take(&mut self, item: Item<'_>, target: &mut Target<'_>) -> Result<()> {
        match (item, &mut self.value) {
            (Item::Text(part), Some((_, text, 0))) => {
                check_length(text.len()).map(|()| text.push_str(part))?
            }
            (Item::Start(_), Some((.., depth))) => *depth += 1,
            (Item::End(_), Some((.., depth @ 1..))) => *depth -= 1,
            (Item::End(name), Some(_)) => self.end_value(name == "default"),
            (Item::Start(tag), None) => self.start(&tag, target)?,
            (Item::End("graph"), None) => _ = self.graphs.pop(),
            (Item::End("node" | "edge"), None) => {
                if let (Some(Open { kind, line, cells }), Some(tables)) =
                    (self.open.pop(), &mut self.tables)
                {
                    tables[kind].add(line, cells.iter().map(typed))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &Tag<'_>, target: &mut Target<'_>) -> Result<()> {
        match tag.name {
            "key" => self.declare(tag)?,
            "default" => self.value = Some((self.key.clone(), String::new(), 0)),
            "data" => match tag.needs("key")? {
                key if !self.keys.contains_key(key) => {
                    return Err(Error::input(format!("no `key` declares {}", quoted(key))));
                }
                key => self.value = Some((key.into(), String::new(), 0)),
            },
            // A port's data are not its node's.
            "port" | "desc" => self.value = Some(Default::default()),
            "graph" => {
                self.top_graphs += usize::from(self.graphs.is_empty());
                self.is_undirected = tag.get("edgedefault") != Some("directed");
                self.graphs.push(!self.is_undirected);
                let table = |kind: usize| {
                    let names = self.attributes[kind].names.iter().map(String::as_str);
                    Held::new(KINDS[kind].0, KINDS[kind].2.iter().copied().chain(names))
                };
                self.tables.get_or_insert_with(|| [0, 1].map(table));
            }
            "node" | "edge" => {
                let (kind, outside) =
                    (usize::from(tag.name == "edge"), || Error::input("this stands in no `graph`"));
                let by_default = *self.graphs.last().ok_or_else(outside)?;
                let mut ends = Vec::new();
                for name in KINDS[kind].2 {
                    let name = Some(trimmed(tag.needs(name)?)).filter(|it| !it.is_empty());
                    ends.push(name.ok_or_else(|| Error::input("a node's name is empty"))?);
                }
                let elements = ends
                    .iter()
                    .map(|name| target.draft.element(name))
                    .collect::<Result<Vec<_>>>()?;
                if let [from, to] = elements[..] {
                    memory::reserve(&mut self.edges, 1)?;
                    self.edges.push((
                        [from, to],
                        tag.get("directed").map_or(by_default, |it| ["true", "1"].contains(&it)),
                    ));
                }
                let cells = ends
                    .into_iter()
                    .map(|end| (end.into(), Types::TEXT))
                    .chain(self.attributes[kind].defaults.iter().cloned());
                self.open.push(Open { kind, line: tag.line, cells: cells.collect() });
            }
            "hyperedge" => return Err(Error::input("hyperedges are not read; make each a node")),
            "locator" => {
                return Err(Error::input("this refers to another file, which is not opened"));
            }
            _ => {}
        }
        Ok(())
    }

    fn declare(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.tables.is_some() {
            return Err(Error::input("a `key` must come before the first `graph`"));
        } else if self.keys.len() == MOST_KEYS {
            return Err(Error::input(format!("there are more keys than the limit of {MOST_KEYS}")));
        }
        self.key = tag.needs("id")?.into();
        let types = match tag.get("attr.type") {
            Some("boolean") => Types::BOOLEAN,
            Some("int" | "long" | "float" | "double" | "integer") => Types::NUMBER,
            _ => Types::TEXT,
        };
        self.keys.insert(self.key.clone(), types);
        let name = tag.get("attr.name").or(tag.get("yfiles.type").is_none().then_some(&self.key));
        for (attributes, kind) in self.attributes.iter_mut().zip(KINDS) {
            let Some(name) =
                name.filter(|_| [kind.1, "all"].contains(&tag.get("for").unwrap_or("all")))
            else {
                continue;
            };
            // An attribute has a key for each of its types, where its values have several.
            let place = attributes.names.iter().position(|it| it == name).unwrap_or_else(|| {
                attributes.names.push(name.into());
                attributes.defaults.push(Cell::default());
                attributes.names.len() - 1
            });
            attributes.places.insert(self.key.clone(), place);
        }
        Ok(())
    }

    fn end_value(&mut self, is_default: bool) {
        let Some((key, text, _)) = self.value.take() else { return };
        // Lines with nothing on them are only the layout of the file.
        let is_layout = text.contains('\n') && trimmed(&text).is_empty();
        let text = (
            if is_layout { String::new() } else { text },
            self.keys.get(&key).copied().unwrap_or_default(),
        );
        if is_default {
            for Attributes { defaults, places, .. } in &mut self.attributes {
                places.get(&key).into_iter().for_each(|&place| defaults[place].clone_from(&text));
            }
        } else if self.open.len() >= self.graphs.len()
            && let Some(Open { kind, cells, .. }) = self.open.last_mut()
            && let Some(place) = self.attributes[*kind].places.get(&key)
        {
            cells[KINDS[*kind].2.len() + place] = text;
        }
    }
}
