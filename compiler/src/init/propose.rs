//! Takes tables, and gives the constraints that they declare, and those for which their data is good evidence.

use fo_check_data::Declared;
use fo_check_values::{Form, Types};

use super::columns::{Named, Table, are_unique, are_within};
use super::names;

/// What holds of fewer rows may well be chance.
const ROWS: usize = 10;

/// So many texts without spaces, all different, are meant to be. So are the cells of what is called like a key.
const TOKENS: usize = 100;

/// So many different texts or scattered numbers, all among some keys, are no chance either.
const MATCHES: usize = 5;

/// The most values of a list, and the most characters of each.
const LISTED: usize = 10;
const LISTED_CHARS: usize = 40;

/// A key of two columns is looked for among so many.
const PAIRED: usize = 4;

pub enum Claim<'t> {
    Key(Vec<&'t Named>),
    Unique(Vec<&'t Named>),
    Required(Vec<&'t Named>),
    References(Vec<&'t Named>, &'t str, Vec<&'t Named>),
    Listed(&'t Named, Vec<String>),
}

/// What is proposed for one table.
#[derive(Default)]
pub struct Claims<'t> {
    pub held: Vec<Claim<'t>>,
    /// Those that its database declares, but that its data does not keep.
    pub broken: Vec<Claim<'t>>,
}

fn has(all: &[&Named], column: &Named) -> bool {
    all.iter().any(|it| std::ptr::eq(*it, column))
}

impl<'t> Claims<'t> {
    fn add(&mut self, claim: Claim<'t>, holds: bool) {
        if holds { &mut self.held } else { &mut self.broken }.push(claim);
    }

    fn all(&self) -> impl Iterator<Item = &Claim<'t>> {
        self.held.iter().chain(&self.broken)
    }

    fn key(&self) -> Option<&[&'t Named]> {
        self.all()
            .find_map(|it| if let Claim::Key(columns) = it { Some(&columns[..]) } else { None })
    }

    /// The columns that tell its rows apart by themselves.
    fn singles(&self) -> impl Iterator<Item = &'t Named> {
        self.held.iter().filter_map(|claim| match claim {
            Claim::Key(all) | Claim::Unique(all) if all.len() == 1 => Some(all[0]),
            _ => None,
        })
    }

    fn refers(&self, column: &Named) -> bool {
        self.all().any(|it| matches!(it, Claim::References(own, ..) if has(own, column)))
    }
}

/// The keys of a table, and all that it declares.
pub fn keys<'t>(table: &'t Table<'_>, all: &'t [Table<'_>]) -> Claims<'t> {
    let mut claims = Claims::default();
    table.relation.declared.iter().for_each(|it| _ = declared(it, table, all, &mut claims));
    let can_be = |it: &&Named| it.is_whole() || it.is_text();
    if claims.key().is_none() {
        let first = table
            .columns
            .first()
            .filter(|it| table.len() >= ROWS && (names::is_key(&it.name) || is_tidy(it)));
        let own = table.columns.iter().filter(|it| names::is_own_key(&it.name, table.name()));
        let key = own
            .chain(first)
            .filter(can_be)
            .find(|it| table.len() > 0 && it.is_full() && are_unique(&[it]));
        claims.held.extend(key.map(|it| vec![it]).or_else(|| pair(table)).map(Claim::Key));
    }
    for column in table.columns.iter().filter(can_be) {
        let is_likely = match column.filled {
            TOKENS.. if names::is_key(&column.name) || column.is_text() && is_tidy(column) => true,
            ROWS.. => names::is_unique(&column.name),
            _ => false,
        };
        if is_likely
            && !claims.singles().any(|it| std::ptr::eq(it, column))
            && are_unique(&[column])
        {
            claims.held.push(Claim::Unique(vec![column]));
        }
    }
    claims
}

/// Whether the first cells look made to tell things apart: numbers that count up, or texts without spaces that are no
/// amounts or dates.
fn is_tidy(named: &Named) -> bool {
    let (cells, spare) = (&named.column.cells, &mut String::new());
    let first = Vec::from_iter(cells.filled().take(1000));
    if named.is_whole() {
        return first.windows(2).all(|two| cells.raw(two[1]) == cells.raw(two[0]) + 1);
    }
    first.into_iter().all(|row| {
        let text = cells.text(row, spare);
        !text.contains(' ')
            && fo_check_values::Value::read(text).is_ok_and(|it| it.size().is_none())
    })
}

/// Two columns that are a key together, though chance would have repeated some of their pairs.
fn pair<'t>(table: &'t Table<'_>) -> Option<Vec<&'t Named>> {
    let is_part =
        |it: &&Named| it.is_full() && (names::is_key(&it.name) || names::is_position(&it.name));
    let parts = Vec::from_iter(
        table.columns.iter().filter(is_part).take(PAIRED).filter(|_| table.len() >= ROWS),
    );
    let mut pairs =
        Vec::from_iter((0..parts.len()).flat_map(|a| (a + 1..parts.len()).map(move |b| [a, b])));
    pairs.sort_by_key(|&[a, b]| (a, !names::is_position(&parts[b].name)));
    let is_key = |both: &[&Named; 2]| {
        are_unique(both) && {
            let [a, b] = both.map(|it| it.distinct().len() as f64);
            let rows = table.len() as f64;
            a.max(b) < rows && rows * rows / (2.0 * a * b) >= 1.0
        }
    };
    pairs.into_iter().find_map(|two| Some(two.map(|at| parts[at])).filter(is_key)).map(Vec::from)
}

fn declared<'t>(
    what: &Declared,
    table: &'t Table<'_>,
    all: &'t [Table<'_>],
    claims: &mut Claims<'t>,
) -> Option<()> {
    match what {
        Declared::Key(names) => {
            let own = table.find(names)?;
            claims.add(
                Claim::Key(own.clone()),
                own.iter().all(|it| it.is_full()) && are_unique(&own),
            );
        }
        Declared::Unique(names) => {
            let own = table.find(names)?;
            claims.add(Claim::Unique(own.clone()), are_unique(&own));
        }
        Declared::Required(name) => {
            let own = table.find(std::slice::from_ref(name)).filter(|it| !it[0].is_full())?;
            claims.broken.push(Claim::Required(own));
        }
        Declared::References(names, target, theirs) => {
            let target = fo_check_text::identifier(target);
            let target = all.iter().find(|it| it.name().eq_ignore_ascii_case(&target))?;
            let key = target
                .relation
                .declared
                .iter()
                .find_map(|it| if let Declared::Key(key) = it { Some(key) } else { None });
            let theirs = target.find(if theirs.is_empty() { key? } else { theirs })?;
            let own = table.find(names).filter(|own| own.len() == theirs.len())?;
            let holds = are_within(&own, &theirs);
            claims.add(Claim::References(own, target.name(), theirs), holds);
        }
    }
    Some(())
}

/// All else of a table, given the `keys` of all.
pub fn others<'t>(own: usize, tables: &'t [Table<'_>], keys: &[Claims<'t>]) -> Vec<Claim<'t>> {
    let (table, claims, mut found) = (&tables[own], &keys[own], Vec::new());
    let is_declared = |it: &Named| {
        table
            .relation
            .declared
            .iter()
            .any(|own| matches!(own, Declared::Required(name) if name.trim() == it.name))
    };
    let is_required = |it: &&Named| {
        it.is_full()
            && (table.len() >= ROWS && !it.is_doubtful || is_declared(it))
            && !has(claims.key().unwrap_or_default(), it)
    };
    let required = Vec::from_iter(table.columns.iter().filter(is_required));
    found.extend((!required.is_empty()).then_some(Claim::Required(required)));
    for column in table.columns.iter().filter(|it| it.filled > 0 && !claims.refers(it)) {
        found.extend(reference(column, own, tables, keys).or_else(|| list(column)));
    }
    found
}

/// The key that a column's cells are among, if its name or those cells show that they are meant to be.
fn reference<'t>(
    column: &'t Named,
    own: usize,
    tables: &'t [Table<'_>],
    keys: &[Claims<'t>],
) -> Option<Claim<'t>> {
    let is_single = keys[own].singles().any(|it| std::ptr::eq(it, column));
    let mut targets = Vec::new();
    for (at, key) in
        keys.iter().enumerate().flat_map(|(at, it)| it.singles().map(move |key| (at, key)))
    {
        let is_key = keys[at].key().is_some_and(|it| has(it, key));
        let score = match names::points_at(&column.name, tables[at].name(), &key.name) {
            0 if at == own && is_key && names::points_back(&column.name) => 1,
            score => score,
        };
        // Two keys with the same cells could point either way, unless a name tells.
        let is_possible = !std::ptr::eq(key, column)
            && (!is_single || score > 1 && at != own)
            && (is_key || score > 0);
        targets.extend(is_possible.then_some((score, tables[at].name(), key)));
    }
    targets.sort_by_key(|it| std::cmp::Reverse(it.0));
    let is_dense = |key: &Named| {
        let ends = key.distinct().first().zip(key.distinct().last());
        key.is_whole() && ends.is_some_and(|(a, b)| b.0.abs_diff(a.0) / 20 < key.filled as u64)
    };
    let fits = |&(score, _, key): &(u8, &str, &Named)| {
        (score > 0 || !is_dense(key))
            && column.is_within(key)
            && (score > 0 || column.distinct().len() >= MATCHES)
    };
    targets
        .into_iter()
        .find(fits)
        .map(|(_, table, key)| Claim::References(vec![column], table, vec![key]))
}

/// A few values, none of which is so rare that others are likely to be missing.
fn list(column: &Named) -> Option<Claim<'_>> {
    let cells = &column.column.cells;
    let can_be = (column.is_text() || column.is_whole())
        && !column.is_doubtful
        && names::words(&column.name).last().is_none_or(|it| it != "id");
    let mut texts = (can_be && column.filled >= 2 * ROWS && cells.types() != Types::BOOLEAN)
        .then(|| column.texts(LISTED))??;
    let is_word = |text: &str| {
        Form::of(text.as_bytes()).is_none()
            || ["0", "1"].contains(&text)
            || names::is_kind(&column.name)
    };
    let is_listed = texts.len() > 1
        && 4 * texts.len() <= column.filled
        && texts.iter().all(|(text, count)| {
            *count > 1 && text.chars().count() <= LISTED_CHARS && is_word(text)
        });
    texts.sort();
    is_listed.then(|| Claim::Listed(column, texts.into_iter().map(|it| it.0).collect()))
}
