//! Takes a table that a host keeps in memory, and adds what the rules need of it to a draft, as if it were a file.

use std::sync::Arc;

use fo_check_base::{Error, Result, parallel};
use fo_check_text::trimmed;
use fo_check_values::{Cells, Piece};

use super::Reader;
use super::formats::cells::column_names;
use super::formats::sink::{Columns, Sink};
use crate::structure::{Draft, Replay, Search};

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

    fn piece(
        &self,
        (batch, rows): Stretch,
        positions: impl Iterator<Item = usize>,
    ) -> Result<Piece> {
        let cells = |position: usize| {
            self.frame.cells(batch, position, rows.clone()).map_err(|error| {
                let name =
                    self.frame.names().map_or((position + 1).to_string(), |it| it[position].into());
                error.at(format_args!("column {}", super::quoted(name)))
            })
        };
        Ok(Piece::of(positions.map(cells).collect::<Result<_>>()?, rows.len()))
    }

    /// Visits the names in each row of a graph's vertices or edges.
    fn each(&self, visit: &mut dyn FnMut(&[&str]) -> Result<()>) -> Result<()> {
        let (width, mut spares) = (self.frame.arity().unwrap_or(0), [String::new(), String::new()]);
        (0..width)
            .find_map(|at| self.frame.unread(at))
            .map_or(Ok(()), |why| Err(Error::input(format!("a node {why}"))))?;
        for stretch in self.stretches(PIECE) {
            let piece = self.piece(stretch, 0..width)?;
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
        let id = draft.table(&self.name, self.arity(options))?;
        let Some(arity) = self.arity(options) else { return Ok(()) };
        if let Some(names) = self.frame.names() {
            draft.columns(id, column_names(names.into_iter().take(arity).map(trimmed)))?;
        }
        draft.leave_unread(id, (0..arity).filter_map(|at| Some((at, self.frame.unread(at)?))));
        let need = options.needs.as_ref().map(|it| it.of(&self.name).cloned().unwrap_or_default());
        let (sink, threads) =
            (Columns::new(draft, id, need.as_ref(), options), parallel::threads(options.threads));
        sink.take_in((draft, ""), Some(self.replay(options)), |sink, deliver| {
            let read = |stretch| {
                let mut piece =
                    self.piece(stretch, sink.intake.read.iter().map(|column| column.0))?;
                sink.finish(&mut piece).map(|()| piece)
            };
            let deliver = |piece| deliver(piece, 0).map(drop);
            parallel::in_waves((threads, 16 * threads), &self.stretches(PIECE), read, deliver)
        })
    }

    fn replay(&self, options: &Reader) -> Replay {
        let (table, nulls, arity) = (self.clone(), options.nulls.clone(), self.arity(options));
        Arc::new(move |search: &mut Search<'_>| {
            let all = 0..arity.unwrap_or(0);
            table.stretches(SEARCHED).into_iter().all(|stretch| {
                table.piece(stretch, all.clone()).is_ok_and(|mut piece| {
                    piece.columns.iter_mut().for_each(|cells| cells.empty_out(&nulls));
                    search.among(&piece)
                })
            });
        })
    }
}
