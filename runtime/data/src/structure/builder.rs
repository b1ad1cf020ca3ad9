//! Structures from a program's own iterators.

use fo_check_base::{Error, Result};
use fo_check_text::printable;
use fo_check_values::Piece;

use super::{Column, Draft, Name, Structure, Tuple};

/// Collects tuples into a [`Structure`]; see [`Structure::builder`].
///
/// The first mistake, such as one relation with two arities, is reported by [`Builder::build`].
#[must_use]
pub struct Builder(pub(crate) Result<Draft>);

impl Default for Builder {
    fn default() -> Self {
        Self(Ok(Draft::default()))
    }
}

impl Builder {
    /// Adds elements that need not occur in any tuple.
    pub fn elements(self, names: impl IntoIterator<Item = impl Name>) -> Self {
        self.change(|draft| names.into_iter().try_for_each(|it| draft.declare_value(&it).map(drop)))
    }

    /// Adds tuples to a relation, which exists from now on even if there are none.
    ///
    /// ```
    /// let roads = vec![(1, 2), (2, 3)];
    /// let map = fo_check::Structure::builder().relation("Road", &roads).relation("Depot", [4]).build()?;
    /// assert_eq!(map.len(), 4);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn relation<T: Tuple>(self, name: &str, tuples: impl IntoIterator<Item = T>) -> Self {
        self.add(name, tuples, false)
    }

    /// Adds pairs to a binary relation in both directions. Other tuples are a compile error.
    pub fn symmetric<T: Tuple>(self, name: &str, pairs: impl IntoIterator<Item = T>) -> Self {
        const { assert!(T::ARITY == 2, "`symmetric` takes pairs") };
        self.add(name, pairs, true)
    }

    /// Adds rows to a relation with named columns, whose number need not be known in advance.
    /// `None` is an empty cell.
    ///
    /// ```
    /// # use fo_check::{Structure, fo_query};
    /// let rows = [[Some("Rope"), Some("s1")], [Some("Ladder"), None]];
    /// let shop = Structure::builder().table("Item", ["Name", "Shelf"], rows).build()?;
    /// let unshelved = fo_query!("Item(Name: n) & !exists s. Item(Name: n, Shelf: s)");
    /// assert_eq!(unshelved.select(&shop)?.iter().collect::<Vec<_>>(), [["Ladder"]]);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn table<N: Name>(
        self,
        name: &str,
        columns: impl IntoIterator<Item = impl AsRef<str>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Option<N>>>,
    ) -> Self {
        self.change(|draft| {
            let columns: Vec<String> = columns.into_iter().map(|c| c.as_ref().into()).collect();
            let (arity, mut row) = (columns.len(), Vec::new());
            let table = draft.table(name, Some(arity))?;
            draft.columns(table, columns)?;
            let mut piece = Piece::new(arity);
            for (index, cells) in rows.into_iter().enumerate() {
                row.clear();
                piece.start_row(0);
                for cell in cells {
                    let text = cell.as_ref().map(Name::text);
                    if let Some(column) = piece.columns.get_mut(row.len()) {
                        column.push(text.as_deref().unwrap_or(""));
                    }
                    row.push(draft.value(&cell)?);
                }
                if row.len() != arity {
                    return Err(Error::input(format!(
                        "row {} of `{}` has {} cells, but there are {arity} columns",
                        index + 1,
                        printable(name),
                        row.len()
                    )));
                }
                draft.push(table, &row);
            }
            draft.keep_rows(table, piece)?;
            Ok(())
        })
    }

    /// Adds a table by its named columns, which must all have one length.
    ///
    /// ```
    /// # use fo_check::{Column, Structure, fo_query};
    /// let columns = [
    ///     ("name", Column::texts([Some("Rope"), Some("Ladder")])),
    ///     ("price", Column::decimals([Some(1250), None], 2)),
    /// ];
    /// let shop = Structure::builder().columns("Item", columns).build()?;
    /// let dear = fo_query!("query dear(i in Item): i.price > 9.99");
    /// assert_eq!(dear.select(&shop)?.iter().collect::<Vec<_>>(), [["Item#1"]]);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn columns(
        self,
        name: &str,
        columns: impl IntoIterator<Item = (impl AsRef<str>, Column)>,
    ) -> Self {
        self.change(|draft| {
            let (mut names, mut piece) = (Vec::<String>::new(), Piece::new(0));
            for (column, cells) in columns {
                let place =
                    format!("column `{}` of `{}`", printable(column.as_ref()), printable(name));
                let cells = cells.0.map_err(|error| error.at(&place))?;
                let (len, first) =
                    (cells.len(), piece.columns.first().map_or(cells.len(), |it| it.len()));
                if len != first {
                    return Err(Error::input(format!(
                        "{place} has {len} cells, but the first has {first}"
                    )));
                }
                names.push(column.as_ref().into());
                piece.columns.push(cells);
            }
            (0..piece.columns.first().map_or(0, |it| it.len())).for_each(|_| piece.start_row(0));
            draft.add_table(name, names, piece)
        })
    }

    /// Indexes the tuples, or reports the first mistake.
    pub fn build(self) -> Result<Structure> {
        self.0?.finish()
    }

    fn add<T: Tuple>(
        self,
        name: &str,
        tuples: impl IntoIterator<Item = T>,
        mirrored: bool,
    ) -> Self {
        self.change(|draft| {
            let (table, mut row) = (draft.table(name, Some(T::ARITY))?, Vec::new());
            let earlier = draft.pushed(table);
            for tuple in tuples {
                row.clear();
                tuple.each(&mut |name| draft.value(name).map(|element| row.push(element)))?;
                draft.push(table, &row);
            }
            if mirrored { draft.mirror_after(table, earlier) } else { Ok(()) }
        })
    }

    pub(crate) fn change(self, change: impl FnOnce(&mut Draft) -> Result<()>) -> Self {
        Self(self.0.and_then(|mut draft| change(&mut draft).map(|()| draft)))
    }
}
