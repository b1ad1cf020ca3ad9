//! Takes what some rules mention, and gives the tables, columns and rows that must be read for them.

use std::collections::HashMap;

use fo_check_base::{Error, ErrorKind};
use fo_check_plan::{Cell, Mention, Mentioned, Pattern, partner};
use fo_check_text::{composed, identifier};

use fo_check_values::Spelling;

use super::sieve::Pushdown;

/// A `Checker` or a `Query`, for [`Reader::for_rules`](crate::Reader::for_rules).
pub trait AnyRule {
    #[doc(hidden)]
    fn add_needs(&self, needs: &mut Needs);
}

/// Asks for all the texts of one table, or else of every table, though no rule reads them.
pub struct AllTexts(pub Option<String>);

impl AnyRule for AllTexts {
    fn add_needs(&self, needs: &mut Needs) {
        let need = match &self.0 {
            Some(table) => needs.tables.entry(identifier(table)).or_default(),
            None => needs.others.get_or_insert_default(),
        };
        need.is_shown = true;
    }
}

/// What must be read.
#[derive(Clone, Debug, Default)]
pub struct Needs {
    everything: bool,
    tables: HashMap<String, Need>,
    /// What is needed of any other table.
    others: Option<Need>,
    /// Those that the rules' files set, each with its value.
    pub(crate) flags: Vec<(String, String)>,
}

/// What must be read of one table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Need {
    /// Whether all its cells are elements.
    pub whole: bool,
    /// Whether all its texts are read.
    pub is_shown: bool,
    pub columns: HashMap<Pick, Vec<Use>>,
    /// The names with dots among those, as they are written. Each may be a member of a record.
    pub paths: Vec<String>,
    /// The numbers of cells that atoms give it by position.
    pub arities: Vec<usize>,
    /// The rows that matter to each of its rules, unless one of them needs all.
    pushdowns: Vec<Option<Pushdown>>,
    /// The spellings that are settled already, by position.
    pub spellings: Vec<(usize, Spelling)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pick {
    Position(usize),
    /// In lower case.
    Name(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Use {
    Elements,
    Texts,
    Values,
    Matched(String),
    Dated(String),
}

impl Needs {
    /// Adds one rule's needs. It has a pushdown if it mentions one.
    pub fn add(&mut self, mentions: &[Mention], pushdown: Option<Pushdown>) {
        let filtered = mentions
            .iter()
            .find(|it| matches!(it.what, Mentioned::Pushdown(..) | Mentioned::Sifted(..)));
        let is_of_atom =
            pushdown.as_ref().and_then(|it| it.joined.as_ref()).is_some_and(|it| it.is_of_atom);
        for mention in mentions {
            self.everything |= mention.what == Mentioned::Everything;
            if let Mentioned::Flag(name, value) = &mention.what {
                let flag = (name.clone(), value.clone());
                self.flags.extend((!self.flags.contains(&flag)).then_some(flag));
            }
            let Some(table) = mention.relation_name() else { continue };
            let need = self.tables.entry(identifier(table)).or_default();
            if filtered.and_then(Mention::relation_name) != Some(table) {
                need.pushdowns.push(None);
            }
            match &mention.what {
                Mentioned::Atom(pattern) => {
                    need.pushdowns.extend((!is_of_atom).then_some(None));
                    need.add(pattern, &Use::Elements);
                }
                Mentioned::Items(column, _) => {
                    need.pushdowns.push(None);
                    need.add(column, &Use::Texts);
                }
                Mentioned::Texts(column) => need.add(column, &Use::Texts),
                Mentioned::Values(column)
                | Mentioned::Kinds(column)
                | Mentioned::Compared(column, _) => need.add(column, &Use::Values),
                Mentioned::Matched(column, text) => need.add(column, &Use::Matched(text.clone())),
                Mentioned::Dated(column, form) => need.add(column, &Use::Dated(form.clone())),
                Mentioned::Pushdown(..) | Mentioned::Sifted(..) => {
                    need.pushdowns.extend((Some(mention) == filtered).then(|| pushdown.clone()));
                }
                Mentioned::Rows(..) => {}
                _ => need.whole = true,
            }
        }
    }

    /// Asks for what the tests need that will sift rows, once all rules have been added.
    pub(crate) fn with_sieves(mut self) -> Self {
        for joined in Vec::from_iter(
            self.tables.values().flat_map(Need::pushdowns).filter_map(|it| it.joined),
        ) {
            for column in &joined.columns {
                self.tables
                    .entry(identifier(&column.relation))
                    .or_default()
                    .add(column, &Use::Texts);
            }
        }
        self
    }

    /// Whether this table is to be read after all others.
    pub(crate) fn waits(&self, table: &str) -> bool {
        self.of(table).is_some_and(|need| need.pushdowns().iter().any(|it| it.joined.is_some()))
    }

    /// Asks for all cells of a table whose tuples will hold both ways. Its rows do not tell those, so they sift no other.
    pub(crate) fn add_mirrored(&mut self, table: &str) {
        self.tables.entry(table.into()).or_default().whole = true;
        for pushdown in self.tables.values_mut().flat_map(|it| it.pushdowns.iter_mut().flatten()) {
            pushdown.joined.take_if(|joined| joined.tables.iter().any(|it| it == table));
        }
    }

    pub fn is_everything(&self) -> bool {
        self.everything
    }

    /// The value that the rules' files give a flag.
    pub fn flag(&self, name: &str) -> Option<&str> {
        self.flags.iter().find(|it| it.0 == name).map(|it| &*it.1)
    }

    /// Whether some rule may read this table.
    pub(crate) fn may_read(&self, table: &str) -> bool {
        self.everything || self.of(table).is_some()
    }

    /// The tables that the rules name, unless any may be wanted.
    pub(crate) fn tables(&self) -> Option<impl Iterator<Item = &str>> {
        self.others.is_none().then(|| self.tables.keys().map(String::as_str))
    }

    pub(crate) fn of(&self, table: &str) -> Option<&Need> {
        self.tables.get(&identifier(table)).or(self.others.as_ref())
    }
}

impl Need {
    /// The texts at these positions.
    pub fn texts(positions: impl Iterator<Item = usize>) -> Self {
        Self {
            columns: positions.map(|at| (Pick::Position(at), vec![Use::Texts])).collect(),
            ..Self::default()
        }
    }

    fn add(&mut self, pattern: &Pattern, used: &Use) {
        for (at, _) in pattern.cells.iter().enumerate().filter(|cell| *cell.1 != Cell::Ignored) {
            let path = pattern.names.get(at).map(|name| partner::split(name).0.to_string());
            self.paths.extend(path.filter(|it| it.contains('.') && !self.paths.contains(it)));
            let name = pattern.names.get(at).map(|name| Pick::Name(name.to_lowercase()));
            let uses = self.columns.entry(name.unwrap_or(Pick::Position(at))).or_default();
            uses.extend((uses.last() != Some(used)).then(|| used.clone()));
        }
        if pattern.names.is_empty() && !self.arities.contains(&pattern.cells.len()) {
            self.arities.push(pattern.cells.len());
        }
    }

    /// The same, but with all cells as elements if `whole`.
    pub fn with_all_elements(&self, whole: bool) -> Self {
        Self { whole: self.whole || whole, ..self.clone() }
    }

    /// What the column at this position, with this name, is used for.
    pub fn uses(&self, position: usize, name: Option<&str>) -> Vec<Use> {
        let picks = [Pick::Position(position)]
            .into_iter()
            .chain(name.map(|it| Pick::Name(composed(it).to_lowercase())));
        let uses = picks.filter_map(|pick| self.columns.get(&pick)).flatten().cloned();
        uses.chain(self.whole.then_some(Use::Elements))
            .chain(self.is_shown.then_some(Use::Texts))
            .collect()
    }

    /// The same, with the texts at some more positions.
    pub fn with_texts(mut self, positions: impl Iterator<Item = usize>) -> Self {
        positions
            .for_each(|at| self.columns.entry(Pick::Position(at)).or_default().push(Use::Texts));
        self
    }

    /// Whether a rule names the column at this position, or a member of it.
    pub fn names(&self, position: usize, name: &str) -> bool {
        self.columns.contains_key(&Pick::Position(position))
            || self.has_name(name)
            || self.paths_within(name).next().is_some()
    }

    fn has_name(&self, name: &str) -> bool {
        self.columns.contains_key(&Pick::Name(composed(name).to_lowercase()))
    }

    /// Whether all columns are read.
    pub fn is_all(&self) -> bool {
        self.whole || self.is_shown
    }

    /// Whether a column may be read, wherever it turns out to stand.
    pub fn may_use(&self, name: &str) -> bool {
        self.is_all()
            || self.has_name(name)
            || self.columns.keys().any(|it| matches!(it, Pick::Position(_)))
    }

    /// The names that stand for members of this column, each with the path from there on.
    pub fn paths_within<'a>(&'a self, column: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let column = composed(column).to_lowercase();
        self.paths.iter().filter_map(move |name| {
            let mut dots = name.match_indices('.').map(|it| it.0);
            dots.find(|&at| name[..at].to_lowercase() == column)
                .map(|at| (&**name, &name[at + 1..]))
        })
    }

    /// None, unless each rule has one.
    pub fn pushdowns(&self) -> Vec<Pushdown> {
        let all: Option<Vec<Pushdown>> = self.pushdowns.iter().cloned().collect();
        all.filter(|_| !self.whole).unwrap_or_default()
    }
}

pub(crate) fn not_read() -> Error {
    Error::new(
        ErrorKind::Mismatch,
        "this structure was read for other rules, and lacks what this one needs",
    )
}
