//! Reads one part of a file: the columns that the rules want, or the names in all of them.

use std::collections::{BTreeMap, BTreeSet};

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::Column;
use fo_check_data::parts::{Reading, Share};
use fo_check_values::{Cells, Form, NULL, Notes, Piece, Spelling};
use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use crate::batch::{Batch, whole};
use crate::state::Run;

/// A column keeps a row for each of its first texts, to suggest in a warning.
const FEW_TEXTS: usize = 16;

/// One row of a part, with its cells by position.
#[derive(Serialize, Deserialize)]
pub struct Sample {
    pub row: u32,
    pub line: Option<u64>,
    pub cells: BTreeMap<usize, String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Summary {
    pub reading: Reading,
    /// Whether it met a fault, which may come of where the file was cut.
    pub has_failed: bool,
    pub samples: Vec<Sample>,
    /// With a note for each position.
    pub notes: Notes,
}

fn line() -> Column {
    Column::Cell("line".into())
}

/// A row's [id](Column::Id).
pub fn id(part: usize, row: usize) -> i64 {
    ((part as i64) << 32) + row as i64
}

/// Some rows of a part's batch.
pub fn samples(batch: &Batch, rows: impl IntoIterator<Item = u32>) -> Vec<Sample> {
    let sample = |row: u32| {
        let mut sample = Sample { row, line: None, cells: BTreeMap::new() };
        for (column, cells) in &batch.columns {
            match column {
                Column::At(at) => {
                    _ = sample.cells.insert(*at, cells.text(row, &mut String::new()).into())
                }
                _ => sample.line = Some(cells.raw(row) as u64),
            }
        }
        sample
    };
    rows.into_iter().map(sample).collect()
}

/// The first row with each of these texts.
fn rows_with<'a>(
    cells: &Cells,
    is_wanted: impl Fn(&str) -> bool,
    wanted: impl Iterator<Item = &'a str>,
) -> Vec<u32> {
    let mut raws: HashSet<i64> = match (cells.texts(), cells.form()) {
        (Some(texts), _) => texts.zip(0..).filter(|it| is_wanted(it.0)).map(|it| it.1).collect(),
        (_, Some(form)) => wanted.filter_map(|text| form.read(text.as_bytes())).collect(),
        _ => HashSet::new(),
    };
    let rows = if raws.is_empty() { 0 } else { cells.len() as u32 };
    (0..rows).filter(|&row| raws.remove(&cells.raw(row))).collect()
}

/// The names found so far, in order.
#[derive(Default)]
struct Search {
    /// Those to find, if not all are.
    left: Option<HashSet<String>>,
    seen: HashSet<String>,
    found: Cells,
}

impl Search {
    fn among(&mut self, piece: Piece) -> Result<bool> {
        let (mut hits, spare) = (Vec::new(), &mut String::new());
        for (at, cells) in piece.columns.iter().enumerate() {
            match &self.left {
                Some(left) => hits.extend(
                    rows_with(cells, |it| left.contains(it), left.iter().map(String::as_str))
                        .into_iter()
                        .map(|row| (row, at)),
                ),
                None => {
                    let mut raws = HashSet::<i64>::from_iter([NULL]);
                    hits.extend(
                        (0..piece.len as u32)
                            .filter(|&row| raws.insert(cells.raw(row)))
                            .map(|row| (row, at)),
                    );
                }
            }
        }
        hits.sort_unstable();
        for (row, at) in hits {
            let text = piece.columns[at].text(row, spare);
            let is_new = match &mut self.left {
                Some(left) => left.remove(text),
                None => !self.seen.contains(text) && self.seen.insert(text.into()),
            };
            if is_new && !text.is_empty() {
                self.found.push(text);
            }
        }
        Ok(self.left.as_ref().is_none_or(|left| !left.is_empty()))
    }
}

impl Run {
    /// Reads a whole file, and keeps nothing of it.
    pub fn count(&self, file: usize) -> Result<Reading> {
        let whole = (&self.state.files[file].source, &Share::Rows(0..u64::MAX));
        Ok(self.reader()?.part(whole, &[], (), |(), _| Ok(true))?.1)
    }

    pub fn read(&self, part: usize) -> Result<(Batch, Summary)> {
        let (part, reader, mut wants) = (&self.state.parts[part], self.reader()?, self.wants()?);
        let source = &self.state.files[part.file].source;
        let wants = wants.remove(&*source.relation).unwrap_or_default();
        let positions =
            Vec::from_iter(wants.read.iter().copied().filter(|_| source.arity.is_some()));
        let keep = |pieces: &mut Vec<Piece>, piece| {
            pieces.push(piece);
            Ok(true)
        };
        let (mut pieces, reading) =
            match reader.part((source, &part.share), &positions, Vec::new(), keep) {
                Err(_) if matches!(part.share, Share::Bytes(_)) => {
                    return Ok((
                        Batch::default(),
                        Summary { has_failed: true, ..Summary::default() },
                    ));
                }
                read => read?,
            };
        let mut batch =
            Batch { len: pieces.iter().map(|piece| piece.len).sum(), ..Batch::default() };
        if source.groups.is_none() && !source.is_graph {
            let lines = pieces.iter().flat_map(|it| {
                (0..it.len as u32).map(|row| it.lines().line(row).unwrap_or(0) as i64)
            });
            batch = batch.with(line(), whole(lines));
        }
        let (mut rows, mut notes) =
            (BTreeSet::from_iter((batch.len > 0).then_some(0)), Notes::default());
        for piece in &mut pieces {
            piece.survey();
            notes.append(std::mem::take(&mut piece.notes));
        }
        notes.padded.truncate(1);
        notes.spread(positions.iter().copied(), source.arity.unwrap_or(0));
        for (at, &position) in positions.iter().enumerate() {
            let cells = Cells::joined(
                pieces.iter_mut().map(|it| std::mem::take(&mut it.columns[at])).collect(),
            )?;
            rows.extend(cells.filled().next());
            if wants.valued.contains(&position) {
                rows.extend(Spelling::evidence(&cells, &reader.hints()));
                notes.columns[position].tally = Some(Spelling::tally(&cells));
            }
            for (_, form) in wants.dated.iter().filter(|it| it.0 == position) {
                rows.extend(cells.first_dated(form));
            }
            for (matched, text) in
                wants.texts.iter().filter(|it| it.0.is_none_or(|it| it == position))
            {
                let others = if matched.is_some() { FEW_TEXTS } else { 0 };
                let few = Vec::from_iter(cells.texts().into_iter().flatten().take(others));
                let is_wanted = |it: &str| it == text || few.contains(&it);
                let found = rows_with(&cells, is_wanted, [&**text].into_iter());
                let spare = &mut String::new();
                rows.extend(found.iter().find(|&&row| cells.text(row, spare) == text));
                rows.extend(found.iter().take(4 * FEW_TEXTS));
            }
            batch = batch.with(Column::At(position), cells);
        }
        let samples = samples(&batch, rows);
        Ok((batch, Summary { reading, has_failed: false, samples, notes }))
    }

    /// The names in a part, or just some, in the order in which it first has them.
    pub fn names(&self, part: usize, only: Option<&[String]>) -> Result<Cells> {
        let part = &self.state.parts[part];
        let source = &self.state.files[part.file].source;
        if let (true, Share::Rows(vertices)) = (part.is_vertices, &part.share) {
            let all = vertices.start as i64 + 1..vertices.end as i64 + 1;
            let Some(names) = only else { return Ok(whole(all)) };
            let numbers = names.iter().filter_map(|name| Form::Decimal(0).read(name.as_bytes()));
            return Ok(whole(
                BTreeSet::from_iter(numbers.filter(|it| all.contains(it))).into_iter(),
            ));
        } else if source.vertices.is_some() {
            return Ok(Cells::default());
        }
        let (all, left) = (
            Vec::from_iter(0..source.arity.unwrap_or(0)),
            only.map(|names| names.iter().cloned().collect()),
        );
        let search = Search { left, ..Search::default() };
        Ok(self.reader()?.part((source, &part.share), &all, search, Search::among)?.0.found)
    }
}
