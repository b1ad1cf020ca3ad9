//! How a rule refers to the data. An atom with constants, repeated variables, ignored positions
//! or named columns is a *view*: a relation of smaller arity, built once.

use crate::error::{Error, ErrorKind, Result};
use crate::structure::{Relation, Structure};
use crate::text::{composed, identifier, nearest, printable};

/// An element that a rule names.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    /// The element of this name, if there is one.
    Named(String),
    /// The element that a witness has chosen under this number.
    Pinned(u32),
}

impl Constant {
    /// The element of this name.
    pub fn named(name: &str) -> Self {
        Self::Named(name.into())
    }
}

/// What one position of an atom asks of a tuple.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cell {
    /// Any element, which goes into this column of the view.
    Column(usize),
    /// Just this element.
    Is(Constant),
    /// Any element, but no empty cell.
    Filled,
    /// Anything, even an empty cell.
    Ignored,
}

/// One atom: a relation, and what its positions or named columns must hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pattern {
    pub relation: String,
    /// The name of each cell's column; empty if the cells are positional.
    pub names: Vec<String>,
    pub cells: Vec<Cell>,
}

impl Pattern {
    /// An atom with a cell for each position.
    pub fn new(relation: &str, cells: &[Cell]) -> Self {
        Self { relation: relation.into(), names: Vec::new(), cells: cells.into() }
    }

    /// An atom over some named columns.
    pub fn named(relation: &str, names: &[&str], cells: &[Cell]) -> Self {
        Self {
            names: names.iter().map(|&name| name.into()).collect(),
            ..Self::new(relation, cells)
        }
    }

    /// The relation, and the position in its tuples of each cell.
    pub(crate) fn resolve<'s>(&self, data: &'s Structure) -> Result<(&'s Relation, Vec<usize>)> {
        let relation = relation(data, &self.relation)?;
        let (name, wanted) = (printable(&relation.name), self.cells.len());
        let positions = match (relation.arity, &relation.columns) {
            (None, _) => (0..wanted).collect(),
            (_, Some(columns)) if !self.names.is_empty() => {
                self.names.iter().map(|n| column(&name, columns, n)).collect::<Result<_>>()?
            }
            (_, None) if !self.names.is_empty() => {
                return Err(mismatch(format!(
                    "the columns of `{name}` have no names in the data; give them by position"
                )));
            }
            (Some(arity), _) if arity == wanted => (0..wanted).collect(),
            (Some(arity), columns) => {
                let hint = columns.as_ref().map(|all| format!("; its columns are {}", listed(all)));
                return Err(mismatch(format!(
                    "`{name}` has arity {arity} in the data, but the rule gives it arity {wanted}{}",
                    hint.unwrap_or_default()
                )));
            }
        };
        Ok((relation, positions))
    }
}

/// The union of some patterns that each fill the columns `0..arity`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct View {
    pub arity: usize,
    pub patterns: Vec<Pattern>,
}

impl View {
    /// The tuples that any of the patterns gives.
    pub fn new(arity: usize, patterns: &[Pattern]) -> Self {
        Self { arity, patterns: patterns.into() }
    }
}

/// A source of edges for a Gaifman graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Link {
    /// Every relation of the structure.
    All,
    /// One relation, with all its columns.
    Relation(String),
    View(View),
}

impl Link {
    /// One relation, with all its columns.
    pub fn relation(name: &str) -> Self {
        Self::Relation(name.into())
    }
}

/// Something that a rule's text asks of the data, whether or not its plan ever looks at it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    pub line: u32,
    pub column: u32,
    pub what: Mentioned,
}

/// The subject of a [`Mention`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Mentioned {
    Atom(Pattern),
    Relation(String),
    Element(String),
}

impl Mention {
    /// An atom, whose relation must exist in that shape.
    pub fn atom(line: u32, column: u32, pattern: Pattern) -> Self {
        Self { line, column, what: Mentioned::Atom(pattern) }
    }

    /// A relation that a distance runs over, which must exist.
    pub fn relation(line: u32, column: u32, name: &str) -> Self {
        Self { line, column, what: Mentioned::Relation(name.into()) }
    }

    /// An element's name, which earns a warning if the data lacks it.
    pub fn element(line: u32, column: u32, name: &str) -> Self {
        Self { line, column, what: Mentioned::Element(name.into()) }
    }

    /// The relation that is mentioned, if it is one.
    pub fn relation_name(&self) -> Option<&str> {
        match &self.what {
            Mentioned::Atom(Pattern { relation, .. }) | Mentioned::Relation(relation) => {
                Some(relation)
            }
            Mentioned::Element(_) => None,
        }
    }

    /// An error if the data does not fit, and a warning if it lacks a named element.
    pub(crate) fn check(&self, data: &Structure) -> Result<Option<String>> {
        match &self.what {
            Mentioned::Atom(pattern) => pattern.resolve(data).map(|_| None),
            Mentioned::Relation(name) => relation(data, name).map(|_| None),
            Mentioned::Element(name) => Ok(data.element(name).is_none().then(|| {
                format!(
                    "the data has no element \"{}\", so no relation holds of it",
                    printable(name)
                )
            })),
        }
    }
}

/// The relation of this name, or else the one that a file or a table of this name gave.
pub(crate) fn relation<'s>(data: &'s Structure, name: &str) -> Result<&'s Relation> {
    data.relation(name).or_else(|| data.relation(&identifier(name))).ok_or_else(|| {
        let names = data.relations().iter().map(|relation| relation.name.as_str());
        let hint = match nearest(name, names) {
            Some((near, _)) => format!("the nearest is `{}`", printable(near)),
            None => "it has no relations at all".into(),
        };
        mismatch(format!("the data has no relation `{}`; {hint}", printable(name)))
    })
}

/// The column called `name` exactly, or else the only one that differs just in letter case.
fn column(relation: &str, columns: &[String], name: &str) -> Result<usize> {
    let matching = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..columns.len()).filter(|&index| fits(&composed(&columns[index]))).collect()
    };
    let mut found = matching(&|column| column == name);
    if found.is_empty() {
        found = matching(&|column| column.to_lowercase() == name.to_lowercase());
    }
    let shown = printable(name);
    match found[..] {
        [only] => Ok(only),
        [] => {
            let near = nearest(name, columns.iter().map(String::as_str)).map_or("", |near| near.0);
            let near = printable(near);
            Err(mismatch(format!("`{relation}` has no column `{shown}`; the nearest is `{near}`")))
        }
        _ => {
            let all: Vec<String> = found.iter().map(|&index| columns[index].clone()).collect();
            Err(mismatch(format!(
                "`{shown}` fits several columns of `{relation}`: {}",
                listed(&all)
            )))
        }
    }
}

fn listed(names: &[String]) -> String {
    names.iter().map(|name| format!("`{}`", printable(name))).collect::<Vec<_>>().join(", ")
}

fn mismatch(message: String) -> Error {
    Error::new(ErrorKind::Mismatch, message)
}
