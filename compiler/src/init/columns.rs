//! What holds of some columns: the same as `required`, `unique` and `references` would find, without a plan.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use fo_check_data::{Relation, Structure, doubts};
use fo_check_plan::{Mention, Pattern};
use fo_check_text::composed;
use fo_check_values::{Column, Form, Types};

/// A column that a rule can name.
pub struct Named {
    pub name: String,
    pub column: Arc<Column>,
    pub filled: usize,
    /// Whether a rule that reads it gets a warning about how it was read.
    pub is_doubtful: bool,
    /// The keys of its filled cells, in order and each once, with a row that has it.
    distinct: OnceLock<Vec<(i64, u32)>>,
}

pub struct Table<'s> {
    pub relation: &'s Relation,
    pub columns: Vec<Named>,
}

impl<'s> Table<'s> {
    pub fn new(data: &Structure, relation: &'s Relation) -> Self {
        let warnings = |mention| doubts(&mention, data).map_or(0, |all| all.len());
        let of_all = warnings(Mention::rows(1, 1, &relation.name, false));
        let names =
            Vec::from_iter(relation.columns.iter().flatten().map(|it| composed(it).into_owned()));
        let (mut seen, mut twice) = (HashSet::new(), HashSet::new());
        twice.extend(names.iter().filter(|&name| !seen.insert(name)));
        let named = |(at, name): (usize, &String)| {
            let is_usable = !twice.contains(name) && relation.unread.iter().all(|it| it.0 != at);
            let column = Arc::clone(relation.sheet.column(at).filter(|_| is_usable)?);
            let (name, filled) = (name.clone(), column.cells.filled().count());
            let is_doubtful =
                warnings(Mention::texts(1, 1, Pattern::column(&relation.name, &name))) > of_all;
            Some(Named { name, column, filled, is_doubtful, distinct: OnceLock::new() })
        };
        Self { relation, columns: names.iter().enumerate().filter_map(named).collect() }
    }

    pub fn name(&self) -> &str {
        &self.relation.name
    }

    pub fn len(&self) -> usize {
        self.relation.sheet.len
    }

    /// The columns of these names, in any letter case, if it has them all.
    pub fn find(&self, names: &[String]) -> Option<Vec<&Named>> {
        let one = |name: &String| {
            self.columns.iter().find(|it| it.name.eq_ignore_ascii_case(&composed(name.trim())))
        };
        names.iter().map(one).collect()
    }
}

impl Named {
    pub fn is_full(&self) -> bool {
        self.filled == self.column.cells.len()
    }

    pub fn is_whole(&self) -> bool {
        self.column.cells.form() == Some(Form::Decimal(0))
    }

    /// Whether its cells are texts of no one form, as numbers and dates have.
    pub fn is_text(&self) -> bool {
        self.column.cells.form().is_none() && self.column.cells.types().has(Types::TEXT)
    }

    /// The column with one text for cells that `=` finds the same, among themselves and beside another's.
    fn beside(&self, other: &Self) -> Arc<Column> {
        let [own, theirs] = [self, other].map(|it| fo_check_values::Profile::of(&it.column.cells));
        let canonical = own.needs_canonical(theirs).then(|| self.column.canonical(own.types).ok());
        canonical.flatten().unwrap_or_else(|| Arc::clone(&self.column))
    }

    pub fn distinct(&self) -> &[(i64, u32)] {
        self.distinct.get_or_init(|| {
            let rows = Vec::from_iter(self.column.cells.filled());
            let mut keys = Vec::from_iter(self.column.keys(&rows, 1).into_iter().zip(rows));
            keys.sort_unstable_by_key(|it| it.0);
            keys.dedup_by_key(|it| it.0);
            keys.shrink_to_fit();
            keys
        })
    }

    /// Whether one of the first cells comes again, which is quick to tell.
    pub fn repeats_early(&self) -> bool {
        let (cells, mut seen) = (&self.column.cells, HashSet::new());
        cells
            .filled()
            .take(2000)
            .any(|row| !seen.insert(cells.text(row, &mut String::new()).to_string()))
    }

    /// Each text with the number of its cells, unless there are more than `most`.
    pub fn texts(&self, most: usize) -> Option<Vec<(String, usize)>> {
        let (cells, spare, mut found) =
            (&self.column.cells, &mut String::new(), Vec::<(String, usize, i64)>::new());
        for row in cells.filled() {
            let known = found.iter().position(|it| it.2 == cells.raw(row));
            match known.or_else(|| found.iter().position(|it| it.0 == cells.text(row, spare))) {
                Some(at) => (found[at].1, found[at].2) = (found[at].1 + 1, cells.raw(row)),
                None if found.len() == most => return None,
                None => found.push((cells.text(row, spare).into(), 1, cells.raw(row))),
            }
        }
        Some(found.into_iter().map(|it| (it.0, it.1)).collect())
    }

    /// Whether another column has the text of each filled cell. Most that do not are told by the first few.
    pub fn is_within(&self, other: &Self) -> bool {
        let has = |row: u32| {
            let key = other.column.key_of(self.column.cells.text(row, &mut String::new()));
            key.is_some_and(|key| other.distinct().binary_search_by_key(&key, |it| it.0).is_ok())
        };
        self.column.cells.filled().take(64).all(has) && self.distinct().iter().all(|it| has(it.1))
    }
}

/// The rows in which none of the columns is empty.
fn complete(columns: &[&Named]) -> Vec<u32> {
    let is_filled = |it: &&Named, row| {
        it.is_full() || !it.column.cells.text(row, &mut String::new()).is_empty()
    };
    columns[0]
        .column
        .cells
        .filled()
        .filter(|&row| columns[1..].iter().all(|it| is_filled(it, row)))
        .collect()
}

/// The places of some rows, in the order of their keys in several columns.
fn sorted(keys: &[Vec<i64>]) -> Vec<u32> {
    let mut order = Vec::from_iter(0..keys[0].len() as u32);
    order.sort_by(|&a, &b| tuple(keys, a).cmp(tuple(keys, b)));
    order
}

fn tuple(keys: &[Vec<i64>], at: u32) -> impl Iterator<Item = i64> {
    keys.iter().map(move |it| it[at as usize])
}

/// Whether no two rows have the same cells, with none of them empty.
pub fn are_unique(columns: &[&Named]) -> bool {
    if let [only] = columns
        && Arc::ptr_eq(&only.beside(only), &only.column)
    {
        return !only.repeats_early() && only.distinct().len() == only.filled;
    }
    let rows = complete(columns);
    // Most columns that repeat do so soon.
    [rows.len().min(1 << 14), rows.len()].into_iter().all(|len| {
        let keys = Vec::from_iter(columns.iter().map(|it| it.beside(it).keys(&rows[..len], 1)));
        sorted(&keys).windows(2).all(|two| tuple(&keys, two[0]).ne(tuple(&keys, two[1])))
    })
}

/// Whether some row of the others has the cells of each row that has none empty.
pub fn are_within(own: &[&Named], others: &[&Named]) -> bool {
    if let ([own], [other]) = (own, others)
        && own.is_within(other)
    {
        return true;
    }
    let pairs = Vec::from_iter(own.iter().zip(others).map(|(a, b)| (a.beside(b), b.beside(a))));
    let rows = complete(others);
    let keys = Vec::from_iter(pairs.iter().map(|it| it.1.keys(&rows, 1)));
    let (order, spare) = (sorted(&keys), &mut String::new());
    complete(own).into_iter().all(|row| {
        let wanted = pairs.iter().map(|(own, other)| other.key_of(own.cells.text(row, spare)));
        wanted.collect::<Option<Vec<_>>>().is_some_and(|wanted| {
            order.binary_search_by(|&at| tuple(&keys, at).cmp(wanted.iter().copied())).is_ok()
        })
    })
}
