//! How a relation's tuples are stored: a binary one as adjacency lists, any other as rows.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use fo_check_base::{Pairs, Rows};
use fo_check_text::composed;
use fo_check_values::{Note, Notes, Profile, Sheet, Spelling};

/// The position of a column that no rule can read, and why, in words that follow its name. Its cells are empty.
pub type Unread = (usize, String);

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
    pub(crate) sheet: Arc<Sheet>,
    pub(crate) is_table: bool,
    /// If rows were dropped, the tokens of the sieves whose rows were kept.
    pub(crate) sieves: Vec<(usize, u32)>,
    pub(crate) unread: Vec<Unread>,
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

    /// Roughly the memory of one index of the tuples.
    pub(super) fn bytes(&self) -> u64 {
        4 * match &self.tuples {
            Tuples::Pairs(pairs) => pairs.forward.len() + pairs.forward.total(),
            Tuples::Rows(rows) => rows.cells() + 2 * rows.len(),
        } as u64
    }
}

#[derive(Clone)]
pub enum Tuples {
    /// Arity 2, with no empty cell.
    Pairs(Pairs),
    Rows(Rows),
}

/// The relations' tuples: those that are stored as pairs, and the others.
pub fn by_form<'s>(
    relations: impl IntoIterator<Item = &'s Relation>,
) -> (Vec<&'s Pairs>, Vec<&'s Rows>) {
    let (mut pairs, mut rows) = (Vec::new(), Vec::new());
    for relation in relations {
        match &relation.tuples {
            Tuples::Pairs(these) => pairs.push(these),
            Tuples::Rows(these) => rows.push(these),
        }
    }
    (pairs, rows)
}

impl Tuples {
    #[allow(clippy::len_without_is_empty, reason = "nothing asks whether it is empty")]
    pub fn len(&self) -> usize {
        match self {
            Self::Pairs(pairs) => pairs.forward.total(),
            Self::Rows(rows) => rows.len(),
        }
    }

    /// Visits the tuples: in increasing order and each once, unless they lack some columns.
    pub fn for_each(&self, mut visit: impl FnMut(&[u32])) {
        match self {
            Self::Pairs(pairs) => pairs.forward.pairs().for_each(|(a, b)| visit(&[a, b])),
            Self::Rows(rows) => rows.iter().for_each(visit),
        }
    }

    /// Makes each element `e` the element `new[e]`. `old` is the inverse of `new`.
    pub(super) fn renumber(&mut self, old: &[u32], new: &[u32]) {
        match self {
            Self::Pairs(pairs) => pairs.renumber(old, new),
            Self::Rows(rows) => rows.renumber(new),
        }
    }
}
