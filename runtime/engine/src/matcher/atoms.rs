//! The matcher's literals as atoms of the join, over sorted arrays.

use fo_check_base::{Edges, Fuel, Set};
use fo_check_plan::Variable;

use super::filters::Filter;
use super::floors::Floor;
use super::representatives::Solutions;
use crate::join::{Assignment, ENDLESS, End, Join, Mask, Places, Progress, Tuple, Visit, has};
use crate::loops::Question;

/// The fuel that it takes to try one value.
pub(super) const TRY: usize = 3;

/// An atom with the relation that it reads.
#[derive(Clone, Copy)]
pub enum Loaded<'a> {
    In(&'a Set, u8),
    Pair(Edges<'a>, u8, u8),
    Equal(u8, u8),
    /// A formula of another engine, and its arguments.
    Ask(Question<'a>, &'a [Variable]),
}

#[derive(Clone, Copy)]
pub struct Literal<'a> {
    pub(super) atom: Loaded<'a>,
    pub(super) holds: bool,
    pub(super) variables: Mask,
    /// Whether it is a question that a [floor](Floor) can rank the values by.
    pub(super) is_monotone: bool,
}

impl<'a> Literal<'a> {
    pub fn new(atom: Loaded<'a>, holds: bool) -> Self {
        let variables = match atom {
            Loaded::In(_, only) => 1 << only,
            Loaded::Pair(_, a, b) | Loaded::Equal(a, b) => 1 << a | 1 << b,
            Loaded::Ask(_, arguments) => {
                arguments.iter().fold(0, |all, variable| all | 1 << variable)
            }
        };
        let is_monotone =
            matches!(atom, Loaded::Ask(question, _) if question.subquery.is_monotone());
        Self { atom, holds, variables, is_monotone }
    }

    #[inline]
    pub(super) fn passes(&self, fuel: &mut Fuel, values: &Assignment) -> bool {
        self.holds
            == match self.atom {
                Loaded::In(set, only) => set.has(values.get(only)),
                Loaded::Pair(edges, from, to) => edges.has(values.get(from), values.get(to)),
                Loaded::Equal(a, b) => values.get(a) == values.get(b),
                Loaded::Ask(question, arguments) => question
                    .ask(fuel, &Tuple::from_iter(arguments.iter().map(|&it| values.get(it as u8)))),
            }
    }

    /// If it is a pair with just one end bound, the other end and its list.
    #[inline]
    pub(super) fn list(&self, values: &Assignment, bound: Mask) -> Option<(u8, &'a [u32])> {
        let Loaded::Pair(edges, from, to) = self.atom else { return None };
        match (has(bound, from), has(bound, to)) {
            (true, false) => Some((to, edges.items(values.get(from)))),
            (false, true) => Some((from, edges.reversed().items(values.get(to)))),
            _ => None,
        }
    }
}

/// One thread's fuel, and the solutions that it remembers.
pub(super) struct Search<'a> {
    pub fuel: Fuel,
    pub known: &'a mut Solutions,
}

/// The fuel is gone.
pub(super) struct Spent;

impl Search<'_> {
    #[inline]
    pub fn spend(&mut self, fuel: usize) -> Result<(), Spent> {
        if self.fuel.spend(fuel) { Ok(()) } else { Err(Spent) }
    }
}

/// Values for the `wanted` variables. Only the `given` ones constrain them. There are up to `64 * WORDS` literals.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a, const WORDS: usize> {
    pub literals: &'a [Literal<'a>],
    /// One for each variable.
    pub filters: &'a [Filter<'a>],
    /// A longer list belongs to a hub.
    pub hub: usize,
    pub elements: u32,
    pub given: Mask,
    pub wanted: Mask,
    /// Sets of variables, each with a value that none of them may take.
    pub bans: &'a [(Mask, u32)],
    pub floors: &'a [Floor],
}

impl<const WORDS: usize> Goal<'_, WORDS> {
    pub fn start(&self) -> Progress<WORDS> {
        let matters = |&atom: &u32| {
            let literal @ Literal { variables, .. } = &self.literals[atom as usize];
            variables & self.wanted != 0
                && variables & !(self.wanted | self.given) == 0
                && !Filter::takes(literal)
        };
        Progress {
            bound: self.given,
            open: Places::of((0..self.literals.len() as u32).filter(matters)),
        }
    }

    /// Whether there is a solution, which is then left in `values`.
    pub fn find(
        &self,
        search: &mut Search<'_>,
        values: &mut Assignment,
        start: Progress<WORDS>,
    ) -> Result<bool, Spent> {
        Ok(self.solve(search, values, start, &mut |_, _, _| Ok(End::Enough))? == End::Enough)
    }

    #[inline]
    pub fn allows(&self, variable: u8, value: u32) -> bool {
        self.bans.iter().all(|&(variables, banned)| banned != value || !has(variables, variable))
            && self.floors.iter().all(|floor| floor.allows(self.literals, variable, value))
    }

    /// Gives `next` each value of a list that the variable may take beside the `bound` ones.
    #[inline]
    fn each<'s>(
        &self,
        search: &mut Search<'s>,
        (values, bound): (&mut Assignment, Mask),
        (variable, list): (u8, impl Iterator<Item = u32>),
        mut next: impl FnMut(&mut Search<'s>, &mut Assignment) -> Result<End, Spent>,
    ) -> Result<End, Spent> {
        let filter = &self.filters[usize::from(variable)];
        for value in list {
            search.spend(1)?;
            if filter.passes(value, values, bound) && self.allows(variable, value) {
                values.set(variable, value);
                if next(search, values)? == End::Enough {
                    return Ok(End::Enough);
                }
            }
        }
        Ok(End::Done)
    }
}

impl<'s, const WORDS: usize> Join<Search<'s>, WORDS> for Goal<'_, WORDS> {
    type Halt = Spent;

    #[inline]
    fn variables(&self, atom: u32) -> Mask {
        self.literals[atom as usize].variables
    }

    #[inline]
    fn estimate(
        &self,
        _: &mut Search<'s>,
        values: &Assignment,
        at: Progress<WORDS>,
        atom: u32,
    ) -> Result<u64, Spent> {
        let literal = &self.literals[atom as usize];
        let list = literal.holds.then(|| literal.list(values, at.bound)).flatten();
        Ok(list.map_or(ENDLESS, |(variable, list)| {
            self.filters[usize::from(variable)].estimate(list.len())
        }))
    }

    #[inline]
    fn propose(
        &self,
        search: &mut Search<'s>,
        values: &mut Assignment,
        at: Progress<WORDS>,
        atom: u32,
        next: &mut impl FnMut(&mut Search<'s>, &mut Assignment, Mask) -> Result<End, Spent>,
    ) -> Result<End, Spent> {
        let Some((variable, list)) = self.literals[atom as usize].list(values, at.bound) else {
            return Ok(End::Stuck);
        };
        let bound = at.bound | 1 << variable;
        self.each(search, (values, at.bound), (variable, list.iter().copied()), |search, values| {
            next(search, values, bound)
        })
    }

    #[inline]
    fn test(
        &self,
        search: &mut Search<'s>,
        values: &mut Assignment,
        atom: u32,
    ) -> Result<bool, Spent> {
        let passes = self.literals[atom as usize].passes(&mut search.fuel, values);
        if search.fuel.is_gone() { Err(Spent) } else { Ok(passes) }
    }

    fn is_exact(&self, _: u32) -> bool {
        true
    }

    #[inline]
    fn is_reached(&self, bound: Mask) -> bool {
        self.wanted & !bound == 0
    }

    #[inline]
    fn pay(&self, search: &mut Search<'s>) -> Result<(), Spent> {
        search.spend(TRY)
    }

    #[inline]
    fn detour(
        &self,
        search: &mut Search<'s>,
        values: &mut Assignment,
        at: Progress<WORDS>,
        least: u64,
        visit: Visit<'_, Search<'s>, Progress<WORDS>, Spent>,
    ) -> Result<Option<End>, Spent> {
        let open = self.wanted & !at.bound;
        if least > self.hub as u64 && at.bound != self.given && !search.known.is_full() {
            let rest = Self { given: at.bound, wanted: open, ..*self };
            // Whoever wants more has raised a floor, and a better solution may be among the same.
            while rest.recall(search, values)? {
                if visit(search, values, at)? == End::Enough {
                    return Ok(Some(End::Enough));
                } else if self
                    .floors
                    .last()
                    .is_none_or(|floor| !has(open, floor.criterion.variable))
                {
                    break;
                }
            }
            return Ok(Some(End::Done));
        }
        if least < ENDLESS {
            return Ok(None);
        }
        let variable = open.trailing_zeros() as u8;
        let further = Progress { bound: at.bound | 1 << variable, ..at };
        self.each(search, (values, at.bound), (variable, 0..self.elements), |search, values| {
            self.solve(search, values, further, visit)
        })
        .map(Some)
    }
}
