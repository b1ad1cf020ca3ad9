//! Takes a table that a host keeps in memory, and adds what the rules need of it to a draft, as if it were a file.

use std::sync::Arc;

use fo_check_base::{Error, Result, parallel};
use fo_check_text::trimmed;
use fo_check_values::{Cells, Piece};

use super::Reader;
use super::formats::cells::column_names;
use super::formats::sink::{Columns, Sink};
use crate::structure::{Draft, Member, Replay, Search};

/// The rows of a piece, and of one that is searched for names.
const PIECE: usize = 1 << 15;
const SEARCHED: usize = 1 << 11;

/// Columns that can be read in any order, by any thread.
pub trait Frame: Send + Sync {
    /// Why none of it could be read.
    fn failure(&self) -> Option<Error> {
        None
    }

    /// The number of columns, unless there is no row to tell it.
    fn arity(&self) -> Option<usize>;

    fn names(&self) -> Option<Vec<&str>>;

    /// Why no rule can read a column, in words that follow its name. Its cells are then empty.
    fn unread(&self, position: usize) -> Option<String>;

    /// Whether a column has lists or records.
    fn is_nested(&self, _position: usize) -> bool {
        false
    }

    /// What some records of such a column have at a path.
    fn members(
        &self,
        batch: usize,
        position: usize,
        rows: std::ops::Range<usize>,
        path: &str,
    ) -> Result<Cells> {
        Ok(self.cells(batch, position, rows)?.members(path))
    }

    /// The columns at the end that pandas has made of an index of whole numbers without a name.
    fn spare_columns(&self) -> usize {
        0
    }

    /// The rows of each of its batches.
    fn batches(&self) -> Vec<usize>;

    /// Some cells of one column of a batch.
    fn cells(&self, batch: usize, position: usize, rows: std::ops::Range<usize>) -> Result<Cells>;
}

/// What a frame stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Table,
    /// A table that is read only for the rules that name it, and only if no other input has its name.
    Added,
    /// Elements that need no tuple to exist.
    Vertices,
    Edges {
        is_symmetric: bool,
    },
}

/// A table that could not be read, which matters only to the rules that name it.
impl Frame for Error {
    fn failure(&self) -> Option<Error> {
        Some(self.clone())
    }

    fn arity(&self) -> Option<usize> {
        None
    }

    fn names(&self) -> Option<Vec<&str>> {
        None
    }

    fn unread(&self, _: usize) -> Option<String> {
        None
    }

    fn batches(&self) -> Vec<usize> {
        Vec::new()
    }

    fn cells(&self, _: usize, _: usize, _: std::ops::Range<usize>) -> Result<Cells> {
        Err(self.clone())
    }
}

#[derive(Clone)]
pub struct Supplied {
    pub name: String,
    pub role: Role,
    pub frame: Arc<dyn Frame>,
}

/// A batch, and some of its rows.
type Stretch = (usize, std::ops::Range<usize>);

/// A position in the frame, and a path within that. Nothing for a column that is left empty.
type Source = Option<(usize, Option<String>)>;

impl Supplied {
    pub(super) fn add_to(&self, draft: &mut Draft, options: &Reader) -> Result<()> {
        let is_spared = options.needs.as_ref().is_some_and(|it| it.of(&self.name).is_none());
        match self.role {
            Role::Added => {
                let (table, options) = (self.clone(), options.clone());
                draft.offer(&self.name, move |draft| table.rows(draft, &options));
                Ok(())
            }
            Role::Table if is_spared => {
                draft.leave_unopened(&self.name, self.replay(options));
                Ok(())
            }
            Role::Table => self.rows(draft, options),
            Role::Vertices => self.each(&mut |names| draft.declare(names[0]).map(drop)),
            Role::Edges { is_symmetric } => {
                let table = draft.table(&self.name, Some(2))?;
                let earlier = draft.pushed(table);
                self.each(&mut |ends| {
                    let ends = [draft.element(ends[0])?, draft.element(ends[1])?];
                    draft.try_push(table, &ends)
                })?;
                if is_symmetric || options.undirected {
                    draft.mirror_after(table, earlier)
                } else {
                    Ok(())
                }
            }
        }
        .map_err(|error| error.at(format_args!("table {}", super::quoted(&self.name))))
    }

    fn arity(&self, options: &Reader) -> Option<usize> {
        let (all, names) = (self.frame.arity()?, self.frame.names().unwrap_or_default());
        let own = all - self.frame.spare_columns();
        Some(if own < all && !options.names_index(&self.name, &names[own..], all) {
            own
        } else {
            all
        })
    }

    /// A batch without rows is one stretch, as it has types.
    fn stretches(&self, size: usize) -> Vec<Stretch> {
        let within = |(batch, len): (usize, usize)| {
            (0..len.max(1)).step_by(size).map(move |from| (batch, from..len.min(from + size)))
        };
        self.frame.batches().into_iter().enumerate().flat_map(within).collect()
    }

    /// Where each of its columns comes from, and their names if it has any. Members come last.
    fn sources(&self, options: &Reader) -> (Vec<Source>, Vec<String>) {
        let (arity, names) = (self.arity(options).unwrap_or(0), self.frame.names());
        let names = names
            .map(|it| column_names(it.into_iter().take(arity).map(trimmed)))
            .unwrap_or_default();
        // Lists and records give no elements to rules that have no use for them.
        let is_read = |&at: &usize| {
            !self.frame.is_nested(at)
                || options.names_nested(&self.name, (at, names.get(at).map_or("", |it| it)))
        };
        let own = (0..arity).map(|at| Some(at).filter(is_read).map(|at| (at, None)));
        let members = options.assumed_members(&self.name, &names, |at| self.frame.is_nested(at));
        let sources =
            own.chain(members.iter().map(|it| Some((it.1, Some(it.2.clone()))))).collect();
        (sources, names.into_iter().chain(members.into_iter().map(|it| it.0)).collect())
    }

    fn piece<'a>(
        &self,
        (batch, rows): Stretch,
        sources: impl Iterator<Item = &'a Source>,
    ) -> Result<Piece> {
        let cells = |source: &Source| {
            let &Some((position, ref path)) = source else { return Ok(Cells::empty(rows.len())) };
            let cells = match path {
                Some(path) => self.frame.members(batch, position, rows.clone(), path),
                None => self.frame.cells(batch, position, rows.clone()),
            };
            cells.map_err(|error| {
                let name =
                    self.frame.names().map_or((position + 1).to_string(), |it| it[position].into());
                error.at(format_args!("column {}", super::quoted(name)))
            })
        };
        Ok(Piece::of(sources.map(cells).collect::<Result<_>>()?, rows.len()))
    }

    /// Visits the names in each row of a graph's vertices or edges.
    fn each(&self, visit: &mut dyn FnMut(&[&str]) -> Result<()>) -> Result<()> {
        let (width, mut spares) = (self.frame.arity().unwrap_or(0), [String::new(), String::new()]);
        (0..width)
            .find_map(|at| self.frame.unread(at))
            .map_or(Ok(()), |why| Err(Error::input(format!("a node {why}"))))?;
        for stretch in self.stretches(PIECE) {
            let piece =
                self.piece(stretch, Vec::from_iter((0..width).map(|at| Some((at, None)))).iter())?;
            for row in 0..piece.len as u32 {
                let [first, last] = &mut spares;
                let names =
                    [piece.columns[0].text(row, first), piece.columns[width - 1].text(row, last)];
                if names.contains(&"") {
                    return Err(Error::input("a node's name is empty"));
                }
                visit(&names)?;
            }
        }
        Ok(())
    }

    fn rows(&self, draft: &mut Draft, options: &Reader) -> Result<()> {
        self.frame.failure().map_or(Ok(()), Err)?;
        let (sources, names) = self.sources(options);
        let id = draft.table(&self.name, self.arity(options).map(|_| sources.len()))?;
        let Some(arity) = self.arity(options) else { return Ok(()) };
        if self.frame.names().is_some() {
            draft.columns(id, names)?;
        }
        draft.note_members(
            id,
            (arity..sources.len()).map(|position| Member { position, is_assumed: true }),
        );
        draft.leave_unread(id, (0..arity).filter_map(|at| Some((at, self.frame.unread(at)?))));
        let need = options.needs.as_ref().map(|it| it.of(&self.name).cloned().unwrap_or_default());
        let (sink, threads) =
            (Columns::new(draft, id, need.as_ref(), options)?, parallel::threads(options.threads));
        sink.intake.sieve.expect(self.frame.batches().iter().sum());
        sink.take_in((draft, ""), Some(self.replay(options)), |sink, deliver| {
            let read = |stretch| {
                let mut piece =
                    self.piece(stretch, sink.intake.read.iter().map(|column| &sources[column.0]))?;
                sink.finish(&mut piece).map(|()| piece)
            };
            let deliver = |piece| deliver(piece, 0).map(drop);
            parallel::in_waves((threads, 16 * threads), &self.stretches(PIECE), read, deliver)
        })
    }

    pub(super) fn replay(&self, options: &Reader) -> Replay {
        let (table, nulls, sources) =
            (self.clone(), options.nulls.clone(), self.sources(options).0);
        Arc::new(move |search: &mut Search<'_>| {
            table.stretches(SEARCHED).into_iter().all(|stretch| {
                table.piece(stretch, sources.iter()).is_ok_and(|mut piece| {
                    piece.columns.iter_mut().for_each(|cells| cells.empty_out(&nulls));
                    search.among(&piece)
                })
            });
        })
    }
}
