//! A relation with all that is known of its columns and its rows.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use fo_check_engine::structure::Tuples;
use fo_check_text::composed;
use fo_check_values::{Note, Notes, Profile, Sheet, Spelling};

/// The position of a column that no rule can read, and why, in words that follow its name. Its cells are empty.
pub type Unread = (usize, String);

/// A column that repeats a member of another column's records, as `address.city` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub position: usize,
    /// Whether nothing but a rule says that there is such a member.
    pub is_assumed: bool,
}

/// A constraint that a database declares on some columns of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declared {
    Key(Vec<String>),
    Unique(Vec<String>),
    Required(String),
    /// With the other table and its columns, which are its key if there are none.
    References(Vec<String>, String, Vec<String>),
}

/// A relation of a structure.
#[derive(Clone)]
pub struct Relation {
    pub name: String,
    /// `None` for an empty relation whose source does not tell its arity: it fits any atom.
    pub arity: Option<usize>,
    /// The columns' names, where the source has a header.
    pub columns: Option<Vec<String>>,
    pub tuples: Tuples,
    /// The positions that the tuples have, if not all.
    pub(crate) stored: Option<Vec<usize>>,
    /// Its rows, which have cells only if it comes from tables alone.
    pub sheet: Arc<Sheet>,
    pub is_table: bool,
    /// If rows were dropped, the tokens of the pushdowns whose rows were kept.
    pub(crate) pushdowns: Vec<(usize, u32)>,
    pub unread: Vec<Unread>,
    pub members: Vec<Member>,
    pub declared: Vec<Declared>,
    /// With a note for each position, if it comes from tables.
    pub(crate) notes: Arc<Notes>,
    /// The positions of each column's name, in lower case.
    pub(crate) positions: OnceLock<HashMap<String, Vec<usize>>>,
    /// Whether its source says that each pair holds both ways.
    pub(crate) is_symmetric: bool,
    /// By position, in a copy of data that has been edited.
    pub(crate) spellings: Vec<Option<Spelling>>,
}

impl Relation {
    pub(crate) fn note(&self, position: usize) -> Option<&Note> {
        self.notes.columns.get(position)
    }

    pub fn is_member(&self, position: usize) -> bool {
        self.members.iter().any(|it| it.position == position)
    }

    pub fn profile(&self, position: usize) -> Profile {
        self.note(position).map(|note| note.profile).unwrap_or_default()
    }

    /// Its table's name and its own, for messages.
    pub(crate) fn title(&self, position: usize) -> String {
        let own = self
            .columns
            .as_ref()
            .map_or_else(|| (position + 1).to_string(), |it| it[position].clone());
        format!("{}.{own}", self.name)
    }

    /// The positions of the columns whose names differ from this one in letter case at most.
    pub(crate) fn alike(&self, name: &str) -> &[usize] {
        let positions = self.positions.get_or_init(|| {
            let mut positions = HashMap::<_, Vec<_>>::new();
            for (position, column) in self.columns.iter().flatten().enumerate() {
                positions.entry(composed(column).to_lowercase()).or_default().push(position);
            }
            positions
        });
        positions.get(&name.to_lowercase()).map_or(&[], Vec::as_slice)
    }

    /// The same in a structure with more elements.
    pub(super) fn over(&self, elements: usize) -> Self {
        let mut same = self.clone();
        if let Tuples::Pairs(pairs) = &mut same.tuples {
            pairs.lengthen(elements);
        }
        same
    }
}
