//! Drops the rows of a table that matter to no rule, piece by piece while it is read.
//!
//! A rule's test may read other tables, if those have been read whole. So a large table streams past the small ones
//! that its keys lead to, and only they stay in memory.

use std::any::Any;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use fo_check_base::Result;
use fo_check_plan::Pattern;
use fo_check_values::{Column, Notes, Piece, Sheet};

use super::intake::Intake;
use super::needs::Use;
use super::table::Table;
use super::{Draft, Relation, Structure};

/// A column with no more texts than this keeps a row of each, to suggest in a warning.
const FEW_TEXTS: usize = 16;

/// A test that has found nothing to drop so often in a row is tried on only one piece in so many.
const PATIENCE: usize = 8;

/// The place for a step's result that serves all pieces.
pub type Lasting = OnceLock<Box<dyn Any + Send + Sync>>;

/// Gives the rows that matter, among some of a table that stand in a structure of their own, or nothing if it cannot
/// tell. It may use so many threads.
pub(crate) type Test =
    Arc<AssertUnwindSafe<Box<dyn Fn(&Structure, usize) -> Option<Vec<u32>> + Send + Sync>>>;

/// How to tell the rows of one table that matter to a rule.
#[derive(Clone)]
pub struct Pushdown {
    /// Tells this pushdown from all others.
    pub token: (usize, u32),
    /// A test of each row's own cells.
    pub(crate) own: Option<Test>,
    pub(crate) joined: Option<Joined>,
}

/// A stricter test, which reads other tables.
#[derive(Clone)]
pub(crate) struct Joined {
    pub test: Test,
    pub tables: Vec<String>,
    /// Whether it stands for an atom of the table, where the rule has no variable over its rows.
    pub is_of_atom: bool,
    /// The columns whose texts it needs, beside those that its rule does.
    pub columns: Vec<Pattern>,
    /// The steps that read only the other tables.
    pub lasting: Vec<u32>,
}

impl fmt::Debug for Pushdown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pushdown")
    }
}

/// The results of a joined test that serve all pieces, by their steps.
pub(crate) struct Shared {
    results: AssertUnwindSafe<Vec<(u32, Lasting)>>,
    has_begun: AtomicBool,
}

pub(crate) type Places = Arc<Shared>;

/// The pushdowns of all the rules that read a table.
#[derive(Default)]
pub(crate) struct Sieve {
    /// Each with the places for its joined test, if all the tables for that are here.
    pub pushdowns: Vec<(Pushdown, Option<Places>)>,
    /// The other tables, without their tuples.
    pub others: Vec<Relation>,
    /// The rows that the table is known to have, and those that have come.
    expected: AtomicUsize,
    seen: AtomicUsize,
    /// The pieces since one has lost rows.
    idle: AtomicUsize,
    threads: usize,
}

impl Sieve {
    /// `other` gives a table that has been read whole, by its name.
    pub fn new(
        pushdowns: Vec<Pushdown>,
        threads: usize,
        mut other: impl FnMut(&str) -> Option<Relation>,
    ) -> Self {
        let mut sieve = Self { threads, ..Self::default() };
        for pushdown in pushdowns {
            let places = pushdown.joined.as_ref().and_then(|joined| {
                for table in joined.tables.iter().map(|it| other(it)).collect::<Option<Vec<_>>>()? {
                    sieve.others.extend(
                        sieve.others.iter().all(|it| it.name != table.name).then_some(table),
                    );
                }
                let results = AssertUnwindSafe(
                    joined.lasting.iter().map(|&step| (step, Lasting::new())).collect(),
                );
                Some(Arc::new(Shared { results, has_begun: false.into() }))
            });
            sieve.pushdowns.push((pushdown, places));
        }
        sieve
    }

    /// Says that so many more rows will come.
    pub fn expect(&self, rows: usize) {
        self.expected.fetch_add(rows, Relaxed);
    }

    pub fn expected(&self) -> usize {
        self.expected.load(Relaxed)
    }

    /// Drops the rows that matter to no rule, where that is certain.
    pub fn filter(&self, intake: &Intake, piece: &mut Piece) {
        let rows = self.expected().max(self.seen.fetch_add(piece.len, Relaxed));
        // The rule itself will index the other tables again, so this pays only for a larger one.
        let joins = rows > self.others.iter().map(|it| it.sheet.len).sum();
        let can_test =
            |it: &(Pushdown, Option<Places>)| it.0.own.is_some() || joins && it.1.is_some();
        if self.pushdowns.is_empty() || !self.pushdowns.iter().all(can_test) {
            return;
        }
        let idle = self.idle.fetch_add(1, Relaxed);
        if idle >= PATIENCE && !idle.is_multiple_of(PATIENCE) {
            return;
        }
        let sheet = Arc::new(intake.lend(piece));
        let rows =
            self.wanted(intake, (&sheet, piece), joins).filter(|it| it.len() < piece.len / 2);
        let columns = Arc::unwrap_or_clone(sheet).columns.into_iter().flatten();
        piece.columns = columns
            .map(|it| Arc::try_unwrap(it).map_or_else(|it| it.cells.clone(), |it| it.cells))
            .collect();
        if let Some(rows) = rows {
            self.idle.store(0, Relaxed);
            piece.keep(&rows);
        }
    }

    fn wanted(
        &self,
        intake: &Intake,
        (sheet, piece): (&Arc<Sheet>, &Piece),
        joins: bool,
    ) -> Option<Vec<u32>> {
        let mut rows = Vec::new();
        for (position, uses) in &intake.read {
            for used in uses {
                rows.extend(samples(sheet.column(*position)?, used)?);
            }
        }
        let others = if joins { &self.others[..] } else { &[] };
        let mut alone =
            Structure::excerpt(intake, Arc::clone(sheet), piece.notes.clone(), others).ok()?;
        for (Pushdown { own, joined, .. }, places) in &self.pushdowns {
            alone.inputs.lasting = places.clone().filter(|_| joins);
            // The other threads have to wait for what the first piece works out for all.
            let is_first =
                alone.inputs.lasting.as_ref().is_some_and(|it| !it.has_begun.swap(true, Relaxed));
            let strict = joined
                .as_ref()
                .filter(|_| alone.inputs.lasting.is_some())
                .and_then(|it| it.test.0(&alone, if is_first { self.threads } else { 1 }));
            rows.extend(strict.or_else(|| own.as_ref()?.0(&alone, 1))?);
        }
        rows.sort_unstable();
        rows.dedup();
        Some(rows)
    }
}

impl Structure {
    /// Some rows of one table, and other tables.
    fn excerpt(
        intake: &Intake,
        sheet: Arc<Sheet>,
        notes: Notes,
        others: &[Relation],
    ) -> Result<Self> {
        let mut relations = vec![Table::without_tuples(intake, sheet, notes)?];
        relations.extend_from_slice(others);
        let mut alone = Draft::default().index()?.with_relations(relations);
        alone.inputs.is_excerpt = true;
        Ok(alone)
    }

    /// Where a step's result is kept for all pieces, if this is one and that reads only other tables.
    #[doc(hidden)]
    pub fn lasting(&self, step: u32) -> Option<&Lasting> {
        self.inputs.lasting.as_ref()?.results.iter().find(|it| it.0 == step).map(|it| &it.1)
    }
}

/// The rows that keep a column's warnings and its spelling as they would be with all rows.
fn samples(column: &Column, used: &Use) -> Option<Vec<u32>> {
    let texts = || column.cells.texts().into_iter().flatten();
    Some(match used {
        Use::Values => {
            let firsts = &column.meaning().ok().filter(|_| column.stands_alone())?.firsts;
            let pointed =
                texts().find(|text| text.contains('.')).and_then(|text| column.row_of(text));
            firsts.iter().map(|first| first.1).chain(pointed).collect()
        }
        Use::Matched(text) => match column.row_of(text) {
            Some(row) => vec![row],
            None => texts().take(FEW_TEXTS).filter_map(|it| column.row_of(it)).chain([0]).collect(),
        },
        Use::Dated(form) => {
            Vec::from_iter(column.cells.first_dated(form).or_else(|| column.cells.filled().next()))
        }
        Use::Elements | Use::Texts => Vec::new(),
    })
}
