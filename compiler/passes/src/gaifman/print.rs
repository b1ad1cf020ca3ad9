//! Normal forms as a rules file that reads back.
//!
//! Shared local formulas and basic local sentences are definitions, each with its radius. Every
//! quantifier in a local formula starts with the distance that makes it local, so the shape can be
//! checked by eye.

use std::fmt::Write as _;

use fo_check_plan::{About, Link, Mention, Mentioned, View};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Gaifman;
use super::far::{balls, everywhere};
use crate::check::{Expect, check};
use crate::diagnostic::Checked;
use crate::limits;
use crate::logic::{Formula, Node, Printer, Var, quoted, word};
use crate::normalise::{Purpose, Rule, Rules, Store, normalise};
use crate::source::Source;
use crate::syntax::parse;

/// The text of rules that [`transform`](super::transform) gave.
pub fn rules_file(Rules { mut store, rules, .. }: Rules, gaifman: Gaifman) -> Checked<String> {
    let mut file = File { gaifman, mark: unused_mark(&rules), ..File::default() };
    for (table, column) in store.optional.iter() {
        let column = column.map(|column| format!(".{}", word(column)));
        let _ =
            writeln!(file.definitions, "optional {}{};", word(table), column.unwrap_or_default());
    }
    for mention in &rules[0].mentions {
        let Mentioned::Parameter(name, _, default) = &mention.what else { continue };
        let spelt = |(text, is_number): &(String, bool)| {
            format!(" = {}", if *is_number { text.clone() } else { quoted(text) })
        };
        let default = default.as_ref().map(spelt).unwrap_or_default();
        let _ = writeln!(file.definitions, "param {name}{default};");
    }
    // For each rule, the lengths of the definitions and of the rules up to it.
    let (mut text, mut ends) = (String::new(), Vec::new());
    for rule in &rules {
        let printed = file.print(&rule.head, &rule.formula, &mut store);
        let (head, body) = printed.ok_or_else(|| limits::normal_form_too_large(rule.span))?;
        let About { doc, is_advice, allowance } = About::of(&rule.mentions);
        text.extend(doc.map(|doc| format!("\n/// {}", fo_check_text::printable(&doc))));
        let _ = match &head[..] {
            [] => writeln!(text, "\ncheck {}: {body};", rule.name),
            _ => writeln!(
                text,
                "\n{} {}({}){}: {body};",
                if rule.is_denial {
                    "deny"
                } else if is_advice {
                    "warn"
                } else {
                    "query"
                },
                rule.name,
                head.join(","),
                allowance.map(|it| format!(" allow {it}")).unwrap_or_default()
            ),
        };
        ends.push([file.definitions.len(), text.len()]);
        if file.definitions.len() + text.len() > limits::TEXT_BYTES {
            return Err(limits::normal_form_too_large(rule.span));
        }
    }
    let whole = Source::new(None, [&*file.definitions, &text].concat());
    reads_back(&whole).map_err(|mistake| {
        let (at, first_rule) = (mistake.span.start, file.definitions.len());
        let (part, at) = at.checked_sub(first_rule).map_or((0, at), |at| (1, at));
        let blamed = ends.partition_point(|ends| ends[part] <= at).min(rules.len() - 1);
        limits::normal_form_too_large(rules[blamed].span)
    })?;
    Ok(whole.text.trim_start().into())
}

/// The limits of the language hold for this file too.
fn reads_back(file: &Source) -> Checked<()> {
    let checked = check(parse(&file.text)?, Expect::Anything, &mut Vec::new())?;
    normalise(&[checked], file, Purpose::Running, Default::default()).map(drop)
}

/// A run of `_` with which no definition takes the name of a relation.
fn unused_mark(rules: &[Rule]) -> String {
    let relations = rules.iter().flat_map(|rule| &rule.mentions).filter_map(Mention::relation_name);
    let taken = relations.filter_map(|name| {
        let rest = ["local", "basic", "link"].iter().find_map(|kind| name.strip_prefix(kind))?;
        Some(rest.bytes().take_while(|&byte| byte == b'_').count())
    });
    "_".repeat(1 + taken.max().unwrap_or(0))
}

#[derive(Default)]
struct File {
    gaifman: Gaifman,
    /// Goes between a definition's kind and its number.
    mark: String,
    definitions: String,
    names: FxHashMap<usize, String>,
    counts: [usize; 2],
    links: IndexSet<View>,
}

impl File {
    /// The head's names and the formula's text, after defining all that it uses.
    fn print(
        &mut self,
        head: &[Var],
        formula: &Formula,
        store: &mut Store,
    ) -> Option<(Vec<String>, String)> {
        self.define_parts(formula, store)?;
        Some(self.printed(head, &with_distances(formula), store))
    }

    fn printed(&self, head: &[Var], formula: &Formula, store: &Store) -> (Vec<String>, String) {
        let link =
            |view: &View| Some(format!("link{}{}", self.mark, self.links.get_index_of(view)? + 1));
        let (variable, stage) = (|v| store.name(v).into(), |stage| self.names[&stage].clone());
        Printer {
            variable: &variable,
            stage: &stage,
            pin: &|_| String::new(),
            link: &link,
            table: &|_| String::new(),
            written: &|_| String::new(),
        }
        .with_head(head, formula)
    }

    fn define_parts(&mut self, formula: &Formula, store: &mut Store) -> Option<()> {
        match formula.node() {
            Node::Stage(stage, _) if !self.names.contains_key(stage) => {
                self.define(*stage, formula, store)?
            }
            Node::Within(metric, ..) => {
                for link in metric.iter() {
                    if let Link::View(view) = link {
                        self.define_link(view, store);
                    }
                }
            }
            _ => formula
                .operands()
                .iter()
                .try_for_each(|operand| self.define_parts(operand, store))?,
        }
        (self.definitions.len() <= limits::TEXT_BYTES).then_some(())
    }

    fn define_link(&mut self, view: &View, store: &mut Store) {
        let (index, new) = self.links.insert_full(view.clone());
        if new {
            let columns: Vec<Var> = (0..view.arity).map(|_| store.variable("x")).collect();
            let (head, body) = self.printed(
                &columns,
                &Formula::atom(&view.clone().into(), columns.clone()),
                store,
            );
            let _ = writeln!(
                self.definitions,
                "\ndef link{}{}({}) := {body};",
                self.mark,
                index + 1,
                head.join(",")
            );
        }
    }

    fn define(&mut self, stage: usize, atom: &Formula, store: &mut Store) -> Option<()> {
        let definition = store.definition(stage).clone();
        let (kind, comment, (head, body)) = if definition.free().is_empty() {
            let basic = self.gaifman.basics.get(atom)?.clone();
            self.define_parts(&basic.local, store)?;
            let picks: Vec<Var> =
                (1..=basic.count).map(|i| store.variable(&format!("x{i}"))).collect();
            let pairs = (0..picks.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
            let mut parts: Vec<String> = pairs
                .map(|(i, j)| format!("dist(x{},x{}) > {}", i + 1, j + 1, 2 * basic.radius))
                .collect();
            for &pick in &picks {
                let scope = Vec::from_iter(basic.local.free().iter().map(|&own| (own, pick)));
                let local = store.refreshed(&basic.local, &scope);
                parts.push(self.printed(&[pick], &local, store).1);
            }
            parts.retain(|part| part != "true");
            parts.extend(parts.is_empty().then(|| "true".into()));
            let picks: Vec<&str> = picks.iter().map(|&pick| store.name(pick)).collect();
            let comment =
                format!("basic local sentence: radius {}, count {}", basic.radius, basic.count);
            (1, comment, (Vec::new(), format!("exists {}. {}", picks.join(" "), parts.join(" & "))))
        } else {
            let comment =
                format!("local formula: radius {}", self.gaifman.radius(&definition, store)?);
            (0, comment, self.print(definition.free(), &definition, store)?)
        };
        self.counts[kind] += 1;
        let name = format!("{}{}{}", ["local", "basic"][kind], self.mark, self.counts[kind]);
        writeln!(self.definitions, "\n# {comment}\ndef {name}({}) := {body};", head.join(","))
            .ok()?;
        self.names.insert(stage, name);
        Some(())
    }
}

/// The formula with each quantifier's balls written first in its body.
fn with_distances(formula: &Formula) -> Formula {
    let Node::Exists(count, z, body) = formula.node() else { return formula.map(with_distances) };
    let near = balls(formula);
    let near =
        near.iter().map(|(&centre, &radius)| Formula::within(&everywhere(), centre, *z, radius));
    Formula::exists(*count, *z, Formula::and([Formula::or(near), with_distances(body)]))
}
