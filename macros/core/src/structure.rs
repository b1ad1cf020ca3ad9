//! Structures from a program's own iterators.

use std::borrow::Cow;
use std::fmt;

use fo_check_base::{EMPTY, Pairs, Result, Rows, memory};
use fo_check_engine::structure::{self, Data, Name, Names, Renumbering, Resolved, Tuple, Tuples};
use fo_check_plan::{Cell, Pattern};
use fo_check_text::composed;

/// The data that rules are checked on: a set of named elements and relations over them.
///
/// A structure never changes, and can be shared between threads.
pub struct Structure(Indexed);

struct Indexed {
    /// In the order in which they were given.
    names: Names,
    /// `None` if elements are numbered in that order.
    renumbering: Option<Renumbering>,
    /// Each with its arity, in order of name.
    relations: Vec<(String, (usize, Tuples))>,
}

impl Structure {
    /// Starts a structure made of your own tuples.
    ///
    /// ```
    /// let map = fo_check_core::Structure::builder()
    ///     .relation("Road", [("Oslo", "Bergen"), ("Oslo", "Hamar")])
    ///     .relation("Depot", ["Oslo"])
    ///     .elements(["Svalbard"])
    ///     .build()?;
    /// assert_eq!(map.len(), 4);
    /// # Ok::<(), fo_check_core::Error>(())
    /// ```
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no element at all.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn for_engine(&self) -> &dyn Data {
        &self.0
    }
}

impl fmt::Debug for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("Structure");
        shown.field("elements", &self.len());
        for (name, tuples) in self.0.relations() {
            shown.field(name, &tuples.len());
        }
        shown.finish()
    }
}

impl Indexed {
    fn find(&self, name: &str, optional: bool) -> Result<Option<&(usize, Tuples)>> {
        match place(&self.relations, name).ok().map(|at| &self.relations[at].1) {
            None if !optional => {
                Err(structure::no_relation(name, self.relations.iter().map(|it| it.0.as_str())))
            }
            found => Ok(found),
        }
    }
}

impl Data for Indexed {
    fn len(&self) -> usize {
        self.names.len()
    }

    fn name(&self, element: u32) -> Cow<'_, str> {
        self.names.name(self.rank(element))
    }

    fn element(&self, name: &str) -> Option<u32> {
        let rank = self.names.find(name)?;
        Some(self.renumbering.as_ref().map_or(rank, |new| new.element[rank as usize]))
    }

    fn rank(&self, element: u32) -> u32 {
        self.renumbering.as_ref().map_or(element, |new| new.rank[element as usize])
    }

    fn relations(&self) -> Vec<(&str, &Tuples)> {
        self.relations.iter().map(|(name, (_, tuples))| (name.as_str(), tuples)).collect()
    }

    fn relation(&self, name: &str, optional: bool) -> Result<Option<&Tuples>> {
        Ok(self.find(name, optional)?.map(|(_, tuples)| tuples))
    }

    fn resolve<'p>(&self, pattern: &'p Pattern) -> Result<Option<Resolved<'_, 'p>>> {
        let Pattern { relation, names, cells, optional, .. } = pattern;
        match self.find(relation, optional.0)? {
            None => Ok(None),
            Some(_) if !names.is_empty() => Err(structure::no_columns(relation)),
            Some(&(arity, _)) if arity != cells.len() => {
                Err(structure::other_arity(relation, arity, cells.len(), ""))
            }
            Some((_, tuples)) => Ok(Some((
                tuples,
                cells.iter().zip(0..).filter(|(cell, _)| **cell != Cell::Ignored).collect(),
            ))),
        }
    }
}

/// Collects tuples into a [`Structure`]; see [`Structure::builder`].
///
/// The first mistake, such as one relation with two arities, is reported by [`Builder::build`].
#[must_use]
pub struct Builder(Result<Draft>);

#[derive(Default)]
struct Draft {
    names: Names,
    /// In order of name.
    relations: Vec<(String, Given)>,
}

/// The tuples of one relation, one after another.
struct Given {
    arity: usize,
    len: usize,
    cells: Vec<u32>,
}

impl Default for Builder {
    fn default() -> Self {
        Self(Ok(Draft::default()))
    }
}

impl Builder {
    /// Adds elements that need not occur in any tuple.
    pub fn elements(self, names: impl IntoIterator<Item = impl Name>) -> Self {
        self.change(|draft| {
            names.into_iter().try_for_each(|name| draft.names.intern_value(&name).map(drop))
        })
    }

    /// Adds tuples to a relation, which exists from now on even if there are none.
    pub fn relation<T: Tuple>(self, name: &str, tuples: impl IntoIterator<Item = T>) -> Self {
        self.add(name, tuples, false)
    }

    /// Adds pairs to a binary relation in both directions. Other tuples are a compile error.
    pub fn symmetric<T: Tuple>(self, name: &str, pairs: impl IntoIterator<Item = T>) -> Self {
        const { assert!(T::ARITY == 2, "`symmetric` takes pairs") };
        self.add(name, pairs, true)
    }

    /// Indexes the tuples, or reports the first mistake.
    pub fn build(self) -> Result<Structure> {
        let Draft { names, relations } = self.0?;
        let index = |(name, Given { arity, len, cells }): (String, Given)| {
            Tuples::check_count(&name, len)?;
            memory::afford(4 * (cells.len() + 2 * names.len()) as u64, "the relations' indexes")?;
            let tuples = match arity {
                2 if !cells.contains(&EMPTY) => {
                    Tuples::Pairs(Pairs::new(names.len(), cells, false))
                }
                _ => Tuples::Rows(Rows::new(arity, len, cells)),
            };
            Ok((name, (arity, tuples)))
        };
        let mut relations = relations.into_iter().map(index).collect::<Result<Vec<_>>>()?;
        let mut all = Vec::from_iter(relations.iter_mut().map(|(_, (_, tuples))| tuples));
        let renumbering = Renumbering::improve(names.len(), &mut all, 0);
        Ok(Structure(Indexed { names, renumbering, relations }))
    }

    fn add<T: Tuple>(
        self,
        name: &str,
        tuples: impl IntoIterator<Item = T>,
        is_mirrored: bool,
    ) -> Self {
        self.change(|Draft { names, relations }| {
            let Given { arity, len, cells } = given(relations, name, T::ARITY);
            if *arity != T::ARITY {
                return Err(structure::changed_arity(name, *arity, T::ARITY));
            }
            for tuple in tuples {
                memory::reserve(cells, 2 * T::ARITY)?;
                tuple.each(&mut |name| {
                    names.intern_value(name).map(|element| cells.push(element))
                })?;
                if let (&[.., from, to], true) = (&cells[..], is_mirrored) {
                    cells.extend([to, from]);
                }
                *len += 1 + usize::from(is_mirrored);
            }
            Ok(())
        })
    }

    fn change(self, change: impl FnOnce(&mut Draft) -> Result<()>) -> Self {
        Self(self.0.and_then(|mut draft| change(&mut draft).map(|()| draft)))
    }
}

/// Where a name is among some that are in order, or else where it belongs.
fn place<T>(named: &[(String, T)], name: &str) -> std::result::Result<usize, usize> {
    named.binary_search_by(|it| it.0.as_str().cmp(name))
}

/// The relation of this name, made with this arity if it is new.
fn given<'r>(relations: &'r mut Vec<(String, Given)>, name: &str, arity: usize) -> &'r mut Given {
    let name = composed(name);
    let at = place(relations, &name).unwrap_or_else(|at| {
        relations.insert(at, (name.into(), Given { arity, len: 0, cells: Vec::new() }));
        at
    });
    &mut relations[at].1
}
