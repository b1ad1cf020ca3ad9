//! A motif as code. It names each variable's conditions once, to a visitor, and Rust makes of that
//! one function for each of the questions that the search asks.

use fo_check_base::{Edges, Set};
use fo_check_plan::motif::{self, Conditions};

/// A motif as data.
pub type Tables<'a> = motif::Motif<&'a Set, Edges<'a>>;

/// A motif as code. Variables are numbered, the stage's own being 0.
pub trait Motif: Sync {
    fn variables(&self) -> usize;

    /// Tells the visitor each condition on the variable, for as long as it returns true.
    fn conditions<'a>(&'a self, variable: usize, visitor: &mut impl Visitor<'a>) -> bool;
}

/// Is told the conditions on one variable.
pub trait Visitor<'a> {
    fn differs_from(&mut self, _other: usize) -> bool {
        true
    }

    fn is_in(&mut self, _set: &'a Set) -> bool {
        true
    }

    fn is_not_in(&mut self, _set: &'a Set) -> bool {
        true
    }

    /// The relation leads from the other variable to this one.
    fn follows(&mut self, other: usize, edges: &'a Edges<'a>) -> bool;

    fn does_not_follow(&mut self, _other: usize, _edges: &'a Edges<'a>) -> bool {
        true
    }
}

impl Motif for Tables<'_> {
    fn variables(&self) -> usize {
        self.variables.len()
    }

    #[inline]
    fn conditions<'a>(&'a self, variable: usize, visitor: &mut impl Visitor<'a>) -> bool {
        let Conditions { marks, edges, non_edges, unequal, .. } = &self.variables[variable];
        unequal.iter().all(|&other| visitor.differs_from(other))
            && marks
                .iter()
                .all(|&(set, is)| if is { visitor.is_in(set) } else { visitor.is_not_in(set) })
            && edges.iter().all(|(other, edges)| visitor.follows(*other, edges))
            && non_edges.iter().all(|(other, edges)| visitor.does_not_follow(*other, edges))
    }
}

/// The values of the variables, of which those in the mask are set.
#[derive(Clone, Copy)]
pub(super) struct Bound<'v> {
    pub values: &'v [u32; 64],
    pub mask: u64,
}

impl Bound<'_> {
    #[inline(always)]
    fn value(self, variable: usize) -> Option<u32> {
        (self.mask >> variable & 1 == 1).then(|| self.values[variable])
    }
}

/// A list that leads from a bound variable to an open one.
#[derive(Clone, Copy)]
pub(super) struct Way<'a> {
    pub list: &'a [u32],
    pub from: usize,
    pub to: usize,
}

/// The questions that the search asks of a motif.
pub(super) trait Probe: Sync {
    /// Whether a value for the variable agrees with the bound ones. Edges from the variables in
    /// `known` are known to be there.
    fn fits(&self, variable: usize, value: u32, bound: Bound<'_>, known: u64) -> bool;

    /// The shortest way to any of the `open` variables.
    fn shortest(&self, open: u64, bound: Bound<'_>) -> Option<Way<'_>>;

    fn tables(&self) -> Tables<'_>;
}

impl<M: Motif> Probe for M {
    fn fits(&self, variable: usize, value: u32, bound: Bound<'_>, known: u64) -> bool {
        self.conditions(variable, &mut Fits { value, bound, known })
    }

    fn shortest(&self, open: u64, bound: Bound<'_>) -> Option<Way<'_>> {
        let mut shortest = Shortest { bound, to: 0, best: None };
        for variable in fo_check_base::ones(open) {
            shortest.to = variable as usize;
            self.conditions(shortest.to, &mut shortest);
        }
        shortest.best
    }

    fn tables(&self) -> Tables<'_> {
        let mut variables = vec![Conditions::new(String::new()); self.variables()];
        for (variable, conditions) in variables.iter_mut().enumerate() {
            self.conditions(variable, conditions);
        }
        Tables { variables }
    }
}

struct Fits<'v> {
    value: u32,
    bound: Bound<'v>,
    known: u64,
}

impl<'a> Visitor<'a> for Fits<'_> {
    #[inline(always)]
    fn differs_from(&mut self, other: usize) -> bool {
        self.bound.value(other) != Some(self.value)
    }

    #[inline(always)]
    fn is_in(&mut self, set: &Set) -> bool {
        set.has(self.value)
    }

    #[inline(always)]
    fn is_not_in(&mut self, set: &Set) -> bool {
        !set.has(self.value)
    }

    #[inline]
    fn follows(&mut self, other: usize, edges: &Edges<'_>) -> bool {
        self.known >> other & 1 == 1
            || self.bound.value(other).is_none_or(|from| edges.has(from, self.value))
    }

    #[inline]
    fn does_not_follow(&mut self, other: usize, edges: &Edges<'_>) -> bool {
        self.bound.value(other).is_none_or(|from| !edges.has(from, self.value))
    }
}

struct Shortest<'a, 'v> {
    bound: Bound<'v>,
    to: usize,
    best: Option<Way<'a>>,
}

impl<'a> Visitor<'a> for Shortest<'a, '_> {
    #[inline]
    fn follows(&mut self, from: usize, edges: &'a Edges<'a>) -> bool {
        if let Some(list) = self.bound.value(from).map(|value| edges.items(value))
            && self.best.is_none_or(|best| list.len() < best.list.len())
        {
            self.best = Some(Way { list, from, to: self.to });
        }
        true
    }
}

/// Writes down the edges, which are all that the search looks up in tables.
impl<'a> Visitor<'a> for Conditions<&'a Set, Edges<'a>> {
    fn follows(&mut self, other: usize, edges: &'a Edges<'a>) -> bool {
        self.edges.push((other, *edges));
        true
    }

    fn does_not_follow(&mut self, other: usize, edges: &'a Edges<'a>) -> bool {
        self.non_edges.push((other, *edges));
        true
    }
}
