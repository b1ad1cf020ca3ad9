//! `foc init`: takes data, and gives a first rules file that passes on it.

mod columns;
mod names;
mod propose;

use std::collections::HashSet;
use std::fmt::Write as _;

use fo_check_base::parallel;
use fo_check_data::{AllTexts, Relation, Structure, Tuples};
use fo_check_passes::syntax::is_word;
use fo_check_plan::Mention;
use fo_check_runtime::Result;
use fo_check_runtime::cli::{DataArgs, Watch, usage};
use fo_check_text::{identifier, printable};

use columns::{Named, Table};
use propose::{Claim, Claims};

const PREAMBLE: &str =
    "# These rules hold of the data as it is. Keep those that always must, and add your own.\n";

/// A graph with fewer edges may have no loop, or only edges that go both ways, by chance.
const EDGES: usize = 20;

pub fn rules_for(args: &DataArgs) -> Result<String> {
    let (watch, mut file) = (Watch::start(None), None::<File>);
    watch.doing("reading the data".into());
    args.each_with(&args.reader().for_rules(&[&AllTexts(None)]), &mut |data| {
        let added = Vec::from_iter(data.added_tables().map(|it| Mention::rows(1, 1, it, false)));
        match file.replace(File::of(data.for_mentions(&added)?)) {
            Some(_) => Err(usage("this file has several graphs, and rules are proposed for one")),
            None => Ok(()),
        }
    })?;
    let File { text, .. } = file
        .filter(|it| !it.names.is_empty())
        .ok_or_else(|| usage("the data has no rows, and declares nothing"))?;
    let option = |(name, value): (&str, Option<String>)| {
        format!(
            "option {name}{};\n",
            value.map(|it| format!(" = {}", quoted(&it))).unwrap_or_default()
        )
    };
    let options = String::from_iter(args.options().into_iter().map(option));
    Ok([PREAMBLE, if options.is_empty() { "" } else { "\n" }, &options, &text].concat())
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(&text.replace('\\', "\\\\").replace('"', "\\\"")))
}

fn word(name: &str) -> String {
    if is_word(name) && !["dist", "distinct"].contains(&name) { name.into() } else { quoted(name) }
}

fn listed(table: &str, columns: &[&Named]) -> String {
    format!(
        "{}({})",
        word(table),
        Vec::from_iter(columns.iter().map(|it| word(&it.name))).join(", ")
    )
}

/// A rules file in the making.
#[derive(Default)]
struct File {
    text: String,
    /// Of its rules, in lower case.
    names: HashSet<String>,
}

impl File {
    fn of(data: &Structure) -> Self {
        let threads = parallel::threads(0);
        let tables =
            parallel::each(threads, Vec::from_iter(data.relations()), |(): &mut (), it| {
                Table::new(data, it)
            });
        let all = || Vec::from_iter(0..tables.len());
        let keys =
            parallel::each(threads, all(), |(): &mut (), at| propose::keys(&tables[at], &tables));
        let others =
            parallel::each(threads, all(), |(): &mut (), at| propose::others(at, &tables, &keys));
        let mut file = Self::default();
        for ((table, Claims { held, broken }), others) in tables.iter().zip(&keys).zip(&others) {
            let (before, name) = (file.names.len(), table.name());
            file.text += "\n";
            let mut all = Vec::from_iter(held.iter().chain(others));
            all.sort_by_key(|it| match it {
                Claim::Key(_) | Claim::Unique(_) => 0,
                Claim::Required(_) => 1,
                Claim::References(..) => 2,
                Claim::Listed(..) => 3,
            });
            for claim in all {
                let rule = file.rule(name, claim);
                file.text += &rule;
            }
            for claim in broken {
                let rule = Self::default().rule(name, claim);
                _ = write!(
                    file.text,
                    "# The database declares this, but the data does not keep it:\n# {rule}"
                );
            }
            if file.names.len() == before {
                file.relation(table.relation);
            }
            file.text.truncate(file.text.trim_end().len() + 1);
        }
        file
    }

    /// A name for a rule that no other has.
    fn name(&mut self, words: &[&str]) -> String {
        let name = identifier(&words.join("_"));
        let name = String::from_iter(
            name.chars().map(|c| if is_word(&format!("a{c}")) { c } else { '_' }),
        );
        let name = if is_word(&name) { name } else { format!("_{name}") };
        let mut all = [name.clone()].into_iter().chain((2..).map(|it| format!("{name}_{it}")));
        all.find(|it| self.names.insert(it.to_lowercase())).unwrap_or_default()
    }

    /// Its lines. A constraint cannot choose its name, so it is left out if that is taken.
    fn rule(&mut self, table: &str, claim: &Claim<'_>) -> String {
        let (keyword, columns, target) = match claim {
            Claim::Key(own) => ("key", own, String::new()),
            Claim::Unique(own) => ("unique", own, String::new()),
            Claim::Required(own) => ("required", own, String::new()),
            Claim::References(own, target, theirs) => {
                ("references", own, format!(" -> {}", listed(target, theirs)))
            }
            Claim::Listed(column, texts) => {
                let (name, cell) = (
                    self.name(&[table, &column.name, "listed"]),
                    format!("row.{}", word(&column.name)),
                );
                let filled =
                    if column.is_full() { String::new() } else { format!("{cell} is not null & ") };
                let list = Vec::from_iter(texts.iter().map(|it| quoted(it))).join(", ");
                let doc = printable(&format!(
                    "Each {} in {table} is one of {} values.",
                    column.name,
                    texts.len()
                ))
                .into_owned();
                return format!(
                    "/// {doc}\ndeny {name}(row in {}): {filled}{cell} not in ({list});\n",
                    word(table)
                );
            }
        };
        let words = [table].into_iter().chain(columns.iter().map(|it| &*it.name)).chain([keyword]);
        let is_new = self.names.insert(identifier(&Vec::from_iter(words).join("_")).to_lowercase());
        if is_new {
            format!("{keyword} {}{target};\n", listed(table, columns))
        } else {
            String::new()
        }
    }

    /// What can be said of a relation without a look at its columns.
    fn relation(&mut self, relation: &Relation) {
        let (shown, own) = (printable(&relation.name), word(&relation.name));
        let mut add = |end: &str, doc: &str, keyword: &str, rest: String| {
            let name = self.name(&[&relation.name, end]);
            _ = writeln!(self.text, "/// {shown} {doc}.\n{keyword} {name}{rest};");
        };
        if relation.sheet.len > 0 {
            add("filled", "is not empty", "check", format!(": count{{row in {own}}} > 0"));
        }
        let (Tuples::Pairs(pairs), false, EDGES..) =
            (&relation.tuples, relation.is_table, relation.sheet.len)
        else {
            return;
        };
        let (mut has_loop, mut is_mutual) = (false, true);
        relation.tuples.for_each(|pair| {
            has_loop |= pair[0] == pair[1];
            is_mutual = is_mutual && pairs.forward().has(pair[1], pair[0]);
        });
        if !has_loop {
            add("loop", "joins nothing to itself", "deny", format!("(x): {own}(x,x)"));
        }
        if is_mutual {
            add(
                "one_way",
                "always holds both ways",
                "deny",
                format!("(x,y): {own}(x,y) & !{own}(y,x)"),
            );
        }
    }
}
