//! Small structures that stand for all the data: one with just its tables' columns, and one with a few telling
//! rows. They give the errors, the warnings and the spellings that the whole would.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::Action;
use fo_check_data::shard::{Reads, Schema, Shard};
use fo_check_data::{Structure, resolve};
use fo_check_plan::{Cell, Mentioned, Pattern};
use fo_check_values::{Cells, Column, Notes, Piece, Spelling};

use crate::prepare::reads;
use crate::read::{Sample, Summary};
use crate::state::Run;

/// A pattern's table, and each cell that it does not ignore with its position there.
type Resolved<'s, 'p> = (&'s str, Vec<(&'p Cell, usize)>);

/// What the rules want of one table.
#[derive(Default)]
pub struct Wants {
    /// The positions to read, and those whose values are.
    pub read: BTreeSet<usize>,
    pub valued: BTreeSet<usize>,
    /// The texts that earn a warning if a position lacks them, or with none if all do.
    pub texts: Vec<(Option<usize>, String)>,
    /// The same for forms of dates.
    pub dated: Vec<(usize, String)>,
}

impl Run {
    pub fn schema(&self) -> Result<&Structure> {
        self.schema.get_or_init(|| self.sampled(&[])).as_ref().map_err(Clone::clone)
    }

    /// The data's tables, with the sample rows of each part.
    pub fn sampled(&self, summaries: &[Summary]) -> Result<Structure> {
        let (mut shard, mut samples) =
            (Shard::new(&self.reader()?.hints()), BTreeMap::<&str, Vec<(usize, &Sample)>>::new());
        let mut notes = BTreeMap::<&str, Notes>::new();
        for (at, (part, summary)) in self.state.parts.iter().zip(summaries).enumerate() {
            let (source, mut own) = (&self.state.files[part.file].source, summary.notes.clone());
            own.place(&source.place, if source.groups.is_some() { 0 } else { part.lines_before });
            notes.entry(&source.relation).or_default().append(own);
            let rows = samples.entry(&source.relation).or_default();
            rows.extend(summary.samples.iter().map(|sample| (at, sample)));
        }
        for source in self.state.files.iter().map(|file| &file.source) {
            let rows =
                source.arity.and_then(|_| samples.remove(&*source.relation)).unwrap_or_default();
            let notes =
                source.arity.and_then(|_| notes.remove(&*source.relation)).unwrap_or_default();
            let types =
                |at: usize| notes.columns.get(at).map(|it| it.profile.types).unwrap_or_default();
            let mut columns = Vec::from_iter(
                (0..source.arity.unwrap_or(0)).map(|at| Cells::default().typed(types(at))),
            );
            for (position, cells) in columns.iter_mut().enumerate() {
                let text =
                    |sample: &'_ Sample| sample.cells.get(&position).cloned().unwrap_or_default();
                rows.iter().for_each(|row| cells.push(&text(row.1)));
            }
            let mut piece = Piece::scattered(
                columns,
                rows.iter().map(|&(part, sample)| self.place(part, sample)).collect(),
            );
            piece.notes = notes;
            let reads = source.arity.map(|arity| {
                vec![Reads { elements: true, texts: true, ..Reads::default() }; arity]
            });
            let schema =
                Schema { names: source.columns.clone(), unread: source.unread.clone(), reads };
            shard.add(&source.relation, schema, piece).map_err(|error| error.at(&source.place))?;
        }
        shard.is_partial();
        shard.finish()
    }

    /// A row's number from 0, its file, and its line or 0.
    pub fn place(&self, part: usize, sample: &Sample) -> (u64, Option<Arc<str>>, u64) {
        let part = &self.state.parts[part];
        let source = &self.state.files[part.file].source;
        let line = sample.line.map_or(0, |line| line.saturating_add_signed(part.lines_before));
        (
            part.rows_before + u64::from(sample.row),
            (!source.is_graph).then(|| source.place.as_str().into()),
            line,
        )
    }

    /// An error if the rules do not fit the data, and otherwise any warnings.
    pub fn warnings(&self, data: &Structure) -> Result<Vec<String>> {
        let (mut warnings, options) = (Vec::new(), self.options()?);
        for (rule, goal) in self.rules()? {
            // Elements are looked for only in the columns that were read.
            let is_whole = goal.needs_everything;
            let is_known = |what: &Mentioned| {
                *what != Mentioned::Everything
                    && !(is_whole && matches!(what, Mentioned::Element(_)))
            };
            warnings.extend(rule.fit_some(
                data,
                &Vec::from_iter(
                    rule.mentions_under(&options)?.into_iter().filter(|it| is_known(&it.what)),
                ),
            )?);
        }
        Ok(warnings)
    }

    /// Nothing if the data lacks what is optional.
    pub fn resolved<'p>(&self, pattern: &'p Pattern) -> Result<Option<Resolved<'_, 'p>>> {
        Ok(resolve::resolve(pattern, self.schema()?)?
            .map(|(relation, cells)| (&*relation.name, cells)))
    }

    /// The same for one column, which the data may lack.
    pub fn position(&self, table: &str, column: &str) -> Result<Option<(&str, usize)>> {
        let pattern = Pattern::optional(Pattern::column(table, column), true, &[column]);
        Ok(self.resolved(&pattern)?.map(|(table, cells)| (table, cells[0].1)))
    }

    /// By the data's names for the tables.
    pub fn wants(&self) -> Result<BTreeMap<&str, Wants>> {
        let (mut tables, mut names) = (BTreeMap::<_, Wants>::new(), Vec::new());
        let options = self.options()?;
        let mentions = self.rules()?.into_iter().map(|it| it.0.mentions_under(&options));
        for mention in mentions.collect::<Result<Vec<_>>>()?.concat() {
            let (pattern, is_valued, text) = match &mention.what {
                Mentioned::Atom(pattern) | Mentioned::Texts(pattern) => (pattern, false, None),
                Mentioned::Values(pattern)
                | Mentioned::Kinds(pattern)
                | Mentioned::Compared(pattern, _) => (pattern, true, None),
                Mentioned::Matched(pattern, text) | Mentioned::Dated(pattern, text) => {
                    (pattern, false, Some(text))
                }
                Mentioned::Element(name) => {
                    names.push((None, name.clone()));
                    continue;
                }
                _ => continue,
            };
            let Some((table, cells)) = self.resolved(pattern)? else { continue };
            let wants = tables.entry(table).or_default();
            for (_, position) in cells {
                wants.read.insert(position);
                wants.valued.extend(is_valued.then_some(position));
                match (&mention.what, text.cloned()) {
                    (Mentioned::Dated(..), form) => {
                        wants.dated.extend(form.map(|form| (position, form)))
                    }
                    (_, text) => wants.texts.extend(text.map(|text| (Some(position), text))),
                }
            }
        }
        let compiled = self.compiled()?;
        for at in compiled.needed(self.rules()?.iter().flat_map(|it| it.1.roots())) {
            let action = &compiled.plan.operations[at].action;
            let sources = self.state.files.iter().map(|file| &file.source);
            for source in
                sources.filter(|it| !matches!(action, Action::Elements(_)) && reads(action, it))
            {
                let wants = tables.entry(&source.relation).or_default();
                wants.read.extend(
                    (0..source.arity.unwrap_or(0)).filter(|_| matches!(action, Action::Links(_))),
                );
            }
        }
        tables.values_mut().for_each(|wants| wants.texts.extend(names.clone()));
        Ok(tables)
    }

    /// For each column whose values are read, the few texts that settle its spelling.
    pub fn evidence(&self, samples: &Structure) -> Result<Vec<(String, usize, Vec<String>)>> {
        let (mut evidence, reader) = (Vec::new(), self.reader()?);
        for (table, wants) in self.wants()? {
            let sheet = resolve::rows(samples, table, true)?;
            for (position, column) in
                wants.valued.into_iter().filter_map(|at| Some((at, sheet.column(at)?)))
            {
                let text = |row: u32| column.cells.text(row, &mut String::new()).to_string();
                let texts =
                    Spelling::evidence(&column.cells, &reader.hints()).into_iter().map(text);
                evidence.push((table.into(), position, texts.collect()));
            }
        }
        Ok(evidence)
    }

    /// How the whole of a column is spelt, if its values are read.
    pub fn spelling(&self, column: Option<(&str, usize)>) -> Result<Option<Spelling>> {
        let Some((table, position, texts)) =
            self.state.evidence.iter().find(|it| Some((&*it.0, it.1)) == column)
        else {
            return Ok(None);
        };
        let mut cells = Cells::default().typed(self.profile((table, *position)).types);
        texts.iter().for_each(|text| cells.push(text));
        let column = Column::new(String::new(), cells, Arc::default(), self.reader()?.hints());
        Ok(Some(column.meaning()?.spelling.clone()))
    }
}
