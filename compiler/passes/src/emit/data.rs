//! Trees as the text that a [`Reader`](fo_check_plan::Reader) takes. A tree that occurs twice is written once.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fo_check_plan::{Code, ESCAPES, Tree};
use indexmap::IndexSet;
use proc_macro2::Literal;
use rustc_hash::FxBuildHasher;

/// A tree that is no longer is written out wherever it occurs.
const SHORT: usize = 6;

/// A name is written by its number if that saves so many bytes in all.
const SAVING: usize = 256;

/// A line takes further entries up to this length.
const LINE: usize = 100;

/// A tree, with the numbers of those inside it.
#[derive(PartialEq, Eq, Hash)]
struct Node {
    open: String,
    inner: Vec<usize>,
    close: &'static str,
}

impl Node {
    /// The name of the variant or the field.
    fn name(&self) -> Option<&str> {
        let is_named = self.open.starts_with(|c: char| c.is_ascii_alphabetic());
        is_named.then(|| self.open.trim_end_matches('('))
    }
}

#[derive(Default)]
pub(super) struct Data {
    /// Each comes after those inside it.
    nodes: IndexSet<Node, FxBuildHasher>,
    /// The nodes that are entries, however often they occur.
    entries: Vec<usize>,
}

/// Gives the place of a body's function in the file's table.
type Compile<'a> = &'a mut dyn FnMut(Code<'_>) -> usize;

impl Data {
    /// Adds a tree that gets an entry of its own, and gives its node.
    pub fn entry(&mut self, tree: &Tree<'_>, compile: Compile<'_>) -> usize {
        let node = self.add(tree, compile);
        self.entries.push(node);
        node
    }

    fn add(&mut self, tree: &Tree<'_>, compile: Compile<'_>) -> usize {
        let mut each =
            |all: &[Tree<'_>]| Vec::from_iter(all.iter().map(|tree| self.add(tree, compile)));
        let (open, inner, close) = match tree {
            Tree::Absent => return self.leaf("_".into()),
            Tree::Number(number) => return self.leaf(number.to_string()),
            Tree::Step(step) => return self.leaf(format!("@{}", step.number)),
            &Tree::Code(code) => return self.leaf(compile(code).to_string()),
            Tree::Text(text) => {
                let escaped = ESCAPES
                    .iter()
                    .fold(text.to_string(), |text, (plain, escape)| text.replace(plain, escape));
                return self.leaf(format!("'{escaped}'"));
            }
            Tree::Node(name, all) if all.is_empty() => return self.leaf(name.to_string()),
            Tree::Node(name, all) => (format!("{name}("), each(all), ")"),
            Tree::List(all) => ("[".into(), each(all), "]"),
            Tree::Record(fields) => {
                let given = fields.iter().filter(|field| !matches!(field.1, Tree::Absent));
                let field = |(name, value): &(&str, Tree<'_>)| {
                    let inner = vec![self.add(value, compile)];
                    self.nodes.insert_full(Node { open: name.to_string(), inner, close: "" }).0
                };
                ("{".into(), given.map(field).collect(), "}")
            }
        };
        self.nodes.insert_full(Node { open, inner, close }).0
    }

    fn leaf(&mut self, open: String) -> usize {
        self.nodes.insert_full(Node { open, inner: Vec::new(), close: "" }).0
    }

    /// The text, and for each node that is an entry, its number.
    pub fn finish(mut self, steps: Vec<usize>, definitions: &Tree<'_>) -> (Literal, Vec<usize>) {
        let definitions = self.add(definitions, &mut |_| unreachable!("a definition has no code"));
        let mut uses = vec![0; self.nodes.len()];
        self.nodes.iter().flat_map(|node| &node.inner).for_each(|&inner| uses[inner] += 1);
        // A field is no tree by itself, so its value occurs wherever it does.
        let is_field = |node: &Node| node.close.is_empty() && !node.inner.is_empty();
        for (number, field) in self.nodes.iter().enumerate().filter(|(_, node)| is_field(node)) {
            uses[field.inner[0]] += std::mem::replace(&mut uses[number], 0) - 1;
        }
        self.entries.iter().for_each(|&node| uses[node] = i64::MAX);

        let names = self.frequent_names(&uses);
        let (mut texts, mut entries, mut numbers) = (Vec::new(), names.clone(), Vec::new());
        for (node, uses) in self.nodes.iter().zip(uses) {
            let text = spelt(node, &texts, &names);
            let is_entry = uses == i64::MAX
                || text.len() > if uses > 1 { SHORT } else { 4 * LINE } && uses > 0;
            numbers.push(entries.len());
            texts.push(if is_entry {
                format!("#{}", in_base_36(entries.len()))
            } else {
                text.clone()
            });
            entries.extend(is_entry.then_some(text));
        }
        entries.push(spelt(&Node { open: "[".into(), inner: steps, close: "]" }, &texts, &names));
        entries.push(texts.swap_remove(definitions));

        (in_lines(&entries), numbers)
    }

    /// The names that are worth an entry, and no more than one digit can number.
    fn frequent_names(&self, uses: &[i64]) -> Vec<String> {
        let mut savings = BTreeMap::<&str, usize>::new();
        for (node, &uses) in self.nodes.iter().zip(uses) {
            // A tree with others inside is long enough to be written once.
            let times = if node.inner.is_empty() { uses.clamp(1, 1 << 20) as usize } else { 1 };
            if let Some(name) = node.name() {
                *savings.entry(name).or_default() += times * name.len().saturating_sub(2);
            }
        }
        let mut names = Vec::from_iter(savings.into_iter().filter(|&(_, saving)| saving >= SAVING));
        names.sort_by_key(|&(_, saving)| Reverse(saving));
        names.into_iter().take(36).map(|(name, _)| name.into()).collect()
    }
}

/// One string, whose lines end in a backslash. No entry starts with a space, which that would swallow.
fn in_lines(entries: &[String]) -> Literal {
    let (mut source, mut line) = (String::from('"'), LINE);
    for (number, entry) in entries.iter().enumerate() {
        source.extend((number > 0).then_some(';'));
        if line + entry.len() >= LINE {
            source += "\\\n";
            line = 0;
        }
        let quoted = Literal::string(entry).to_string();
        source += &quoted[1..quoted.len() - 1];
        line += entry.len() + 1;
    }
    (source + "\"").parse().expect("each entry is escaped")
}

fn spelt(node: &Node, texts: &[String], names: &[String]) -> String {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut text = node.open.clone();
    if let Some(number) = names.iter().position(|name| Some(&**name) == node.name()) {
        text.replace_range(..names[number].len(), &format!("${}", in_base_36(number)));
    }
    for inner in node.inner.iter().map(|&inner| &texts[inner]) {
        text.extend((text.ends_with(is_word) && inner.starts_with(is_word)).then_some(' '));
        text += inner;
    }
    text + node.close
}

fn in_base_36(number: usize) -> String {
    let higher = if number < 36 { String::new() } else { in_base_36(number / 36) };
    higher.chars().chain(char::from_digit((number % 36) as u32, 36)).collect()
}
