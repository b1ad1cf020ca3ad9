//! Takes a structure apart for those who edit it, and puts one together from the edited rows.

use std::sync::Arc;

use fo_check_base::{EMPTY, Error, ErrorKind, Pairs, Result, Rows, memory};
use fo_check_values::{Cells, Column, Hints, NULL, Notes, Profile, Sheet, Spelling};

use super::needs::{Needs, Use, not_read};
use super::{Draft, Relation, Structure, Tuples, Unread};

/// All that is known of a relation, but for its rows.
#[derive(Clone, Default)]
pub struct Outline {
    pub name: String,
    pub arity: Option<usize>,
    pub columns: Option<Vec<String>>,
    /// Whether its rows have cells and may repeat. Otherwise it is a set of tuples.
    pub is_table: bool,
    pub is_symmetric: bool,
    /// By position, for the columns whose values are read.
    pub spellings: Vec<Option<Spelling>>,
    pub unread: Vec<Unread>,
    members: Vec<super::Member>,
    notes: Arc<Notes>,
}

/// The rows of a relation. Each cell is an element, or [`EMPTY`].
pub struct Content {
    /// One row after another.
    pub cells: Vec<u32>,
    pub len: usize,
    /// The rows that a variable ranges over. In a graph's file, an edge that comes twice is two.
    pub counted: usize,
}

impl Structure {
    /// Each relation with its rows, which are made as they are asked for. Fails unless all was read.
    #[doc(hidden)]
    pub fn parts(&self) -> Result<impl Iterator<Item = Result<(Outline, Content)>>> {
        if self.is_partly_read() || self.relations.iter().any(|it| !it.pushdowns.is_empty()) {
            return Err(Error::new(
                ErrorKind::Mismatch,
                "data that is edited must have been read whole, not for some rules",
            ));
        }
        Ok(self.relations.iter().map(|relation| {
            let Relation { name, arity, columns, is_table, is_symmetric, unread, notes, .. } =
                relation;
            let outline = Outline {
                name: name.clone(),
                arity: *arity,
                columns: columns.clone(),
                is_table: *is_table,
                is_symmetric: *is_symmetric,
                spellings: Vec::new(),
                unread: unread.clone(),
                members: relation.members.clone(),
                notes: Arc::clone(notes),
            };
            Ok((outline, self.content(relation)?))
        }))
    }

    fn content(&self, relation: &Relation) -> Result<Content> {
        let (arity, counted) = (relation.arity.unwrap_or(0), relation.sheet.len);
        let mut cells = Vec::new();
        if !relation.is_table {
            memory::reserve(&mut cells, relation.tuples.len() * arity)?;
            let mut len = 0;
            relation.tuples.for_each(|tuple| {
                if !relation.is_symmetric || tuple[0] <= tuple[1] {
                    cells.extend_from_slice(tuple);
                    len += 1;
                }
            });
            return Ok(Content { cells, len, counted });
        }
        memory::reserve(&mut cells, counted * arity)?;
        cells.resize(counted * arity, EMPTY);
        for position in 0..arity {
            let column = relation.sheet.column(position).ok_or_else(not_read)?;
            for (row, element) in self.elements_of(&column.cells, 1).into_iter().enumerate() {
                cells[row * arity + position] =
                    if element == NULL { EMPTY } else { element as u32 };
            }
        }
        Ok(Content { cells, len: counted, counted })
    }

    /// The elements that were declared, and so exist without a tuple.
    #[doc(hidden)]
    pub fn declared(&self) -> impl Iterator<Item = u32> {
        self.declared.iter().cloned().flatten().map(|read| self.renumbered(read))
    }
}

impl Outline {
    pub fn profile(&self, position: usize) -> Profile {
        self.notes.columns.get(position).map(|note| note.profile).unwrap_or_default()
    }

    /// The positions whose cells these rules take as elements, and those whose texts they read.
    pub fn wanted(&self, needs: &Needs) -> [Vec<usize>; 2] {
        let positions = 0..self.arity.unwrap_or(0);
        if !self.is_table {
            return [positions.collect(), Vec::new()];
        }
        let uses = |at: usize| {
            let name = self.columns.as_ref().map(|names| &*names[at]);
            needs.of(&self.name).map(|need| need.uses(at, name)).unwrap_or_default()
        };
        let is_whole = needs.is_everything() || self.is_symmetric;
        let elements =
            positions.clone().filter(|&at| is_whole || uses(at).contains(&Use::Elements));
        let texts = positions.filter(|&at| uses(at).iter().any(|it| *it != Use::Elements));
        [elements.collect(), texts.collect()]
    }
}

/// A structure in the making, whose elements are numbered as they are named.
#[derive(Default)]
pub struct Assembly {
    draft: Draft,
    relations: Vec<Relation>,
}

impl Assembly {
    /// The element of this name. All elements come before the first relation.
    pub fn element(&mut self, name: &str) -> Result<u32> {
        self.draft.element(name)
    }

    /// Adds a relation. `content` has the cells at the positions `stored`, and `texts` has whole columns.
    pub fn add(
        &mut self,
        outline: &Outline,
        stored: Vec<usize>,
        content: Content,
        texts: Vec<(usize, Cells)>,
    ) -> Result<()> {
        let Outline {
            name,
            arity,
            columns,
            is_table,
            is_symmetric,
            spellings,
            unread,
            members,
            notes,
        } = outline.clone();
        let (Content { mut cells, mut len, counted }, width) = (content, stored.len());
        let elements = self.draft.elements() as usize;
        memory::afford(16 * cells.len() as u64 + 8 * elements as u64, "the relations' indexes")?;
        let tuples = if width == 2 && !cells.contains(&EMPTY) {
            Tuples::Pairs(Pairs::new(elements, cells, is_symmetric))
        } else {
            if is_symmetric {
                (0..len).for_each(|row| cells.extend([cells[2 * row + 1], cells[2 * row]]));
                len *= 2;
            }
            let rows = if Some(width) == arity { Rows::new } else { Rows::unsorted };
            Tuples::Rows(rows(width, len, cells))
        };
        let mut sheet = Sheet::bare(&name, counted);
        sheet.columns.resize(arity.unwrap_or(0), None);
        for (position, cells) in texts {
            let settled =
                Some(Box::new(spellings.get(position).cloned().flatten().unwrap_or_default()));
            let own = columns
                .as_ref()
                .map_or_else(|| (position + 1).to_string(), |it| it[position].clone());
            let hints = Hints { settled, ..Hints::default() };
            let column = Column::new(format!("{name}.{own}"), cells, Arc::default(), hints);
            sheet.columns[position] = Some(Arc::new(column));
        }
        let (stored, sheet) =
            (Some(stored).filter(|_| width < arity.unwrap_or(0)), Arc::new(sheet));
        let pushdowns = Vec::new();
        self.relations.push(Relation {
            name,
            arity,
            columns,
            tuples,
            stored,
            sheet,
            is_table,
            pushdowns,
            unread,
            members,
            declared: Vec::new(),
            notes,
            positions: Default::default(),
            is_symmetric,
            spellings,
        });
        Ok(())
    }

    pub fn finish(self) -> Result<Structure> {
        Ok(self.draft.index()?.with_relations(self.relations))
    }
}
