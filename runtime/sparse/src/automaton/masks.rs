//! What a block's literals say about the masks of its variables.
//!
//! A variable is *placed*, or has a mask of the slots that it may still take, with one more bit for
//! "outside this subtree and bag". Placing one narrows the masks of the others.

use fo_check_base::{Fuel, ones};

use super::{Letter, Reads};

/// The mask of a placed variable. No unplaced one has it, as that would end the placement.
pub(super) const PLACED: u32 = 0;

/// The bit for "outside". Bits beyond the bag's slots always equal it.
pub(super) const OUTSIDE: u32 = 1 << 31;

/// A literal of arity at most 2, over variables, with the truth value that it must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    /// The variable has the automaton's mark of this number.
    Mark(usize, u8, bool),
    /// The two variables are a pair of the automaton's binary relation of this number.
    Edge(usize, u8, u8, bool),
    /// The two variables have one value.
    Equal(u8, u8, bool),
}

impl Literal {
    /// The variable has the mark.
    pub fn marked(mark: usize, variable: u8) -> Self {
        Self::Mark(mark, variable, true)
    }

    /// The relation leads from one variable to the other.
    pub fn edge(relation: usize, from: u8, to: u8) -> Self {
        Self::Edge(relation, from, to, true)
    }

    /// The two variables have one value.
    pub fn equal(a: u8, b: u8) -> Self {
        Self::Equal(a, b, true)
    }

    /// The opposite literal.
    #[must_use]
    pub fn negated(mut self) -> Self {
        let (Self::Mark(.., value) | Self::Edge(.., value) | Self::Equal(.., value)) = &mut self;
        *value = !*value;
        self
    }

    fn reads(self) -> Reads {
        match self {
            Self::Mark(mark, ..) => Reads { marks: 1 << (mark % 32), ..Reads::default() },
            Self::Edge(at, ..) => Reads { relations: 1 << (at % 32), ..Reads::default() },
            Self::Equal(..) => Reads::default(),
        }
    }
}

/// A variable, with the literals to apply when it is placed.
#[derive(Default)]
pub(super) struct Variable {
    pub bit: u64,
    /// Whether only the literals read it, and one value will do.
    pub is_private: bool,
    marks: Vec<(usize, bool)>,
    /// Another variable's place, which of the letter's masks, and the truth value.
    others: Vec<(usize, Option<usize>, bool)>,
}

impl Variable {
    /// Whether all the variables that it shares a literal with are placed.
    pub fn is_last(&self, masks: &[u32]) -> bool {
        self.others.iter().all(|other| masks[other.0] == PLACED)
    }

    /// Whether its mask has all that the literals ask of it.
    pub fn is_tested(&self, masks: &[u32]) -> bool {
        self.marks.is_empty() && self.is_last(masks)
    }

    /// Of the slots whose marks the letter tells, those that this variable may take.
    pub fn fitting(&self, letter: &Letter<'_>) -> u32 {
        let fitting = |&(mark, value): &(usize, bool)| match value {
            true => letter.marked(mark),
            false => !letter.marked(mark),
        };
        self.marks.iter().map(fitting).fold(u32::MAX, |all, one| all & one)
    }
}

pub(super) struct Variables {
    /// The free variables that the literals mention, and then the bound ones.
    pub all: Vec<Variable>,
    pub free: usize,
    pub reads: Reads,
    /// Whether any literal narrows a mask.
    pub narrows: bool,
}

impl Variables {
    /// The variables in `shared` are counted, or something else reads them.
    pub fn new(bound: &[u8], literals: &[Literal], shared: u64) -> Self {
        let mentioned = literals.iter().fold(0u64, |all, literal| match *literal {
            Literal::Mark(_, a, _) => all | 1 << a,
            Literal::Edge(_, a, b, _) | Literal::Equal(a, b, _) => all | 1 << a | 1 << b,
        });
        let mut order: Vec<u8> = ones(mentioned).map(|v| v as u8).collect();
        order.retain(|variable| !bound.contains(variable));
        let free = order.len();
        order.extend(bound);
        let place = |variable: u8| order.iter().take_while(|&&other| other != variable).count();
        let mut all: Vec<Variable> =
            order.iter().map(|&v| Variable { bit: 1 << v, ..Variable::default() }).collect();
        all[free..].iter_mut().for_each(|it| it.is_private = shared & it.bit == 0);
        for &literal in literals {
            let (a, b, masks, value) = match literal {
                Literal::Mark(mark, a, value) => {
                    all[place(a)].marks.push((mark, value));
                    continue;
                }
                Literal::Edge(r, a, b, value) => (a, b, [Some(2 * r), Some(2 * r + 1)], value),
                Literal::Equal(a, b, value) => (a, b, [None, None], value),
            };
            all[place(a)].others.push((place(b), masks[0], value));
            all[place(b)].others.push((place(a), masks[1], value));
        }
        // A literal confines a variable to the bag only if it ties it to a placed one.
        let is_tied = |a: usize, but: usize| all[a].others.iter().any(|it| it.2 && it.0 != but);
        let bag = all.iter().enumerate().any(|(a, variable)| {
            variable
                .others
                .iter()
                .any(|&(b, edge, _)| edge.is_some() && is_tied(a, b) && is_tied(b, a))
        });
        let reads =
            literals.iter().fold(Reads { bag, ..Reads::default() }, |all, it| all.and(it.reads()));
        Self { narrows: all.iter().any(|it| !it.others.is_empty()), all, free, reads }
    }

    /// Applies the literals of a variable placed on slot 0, and tells whether the others keep a value.
    /// All of that element's neighbours that are not yet forgotten are in the bag.
    pub fn narrow(&self, masks: &mut [u32], at: usize, letter: &Letter<'_>) -> bool {
        self.all[at].others.iter().all(|&(other, relation, value)| {
            let related = relation.and_then(|mask| letter.neighbours(mask, 0)).unwrap_or(1);
            let before = masks[other];
            masks[other] &=
                if value { related & self.all[other].fitting(letter) } else { !related };
            before == PLACED || masks[other] != 0
        })
    }

    /// Narrows the masks that are confined to the bag, by the literals among their variables. Tells
    /// whether each keeps a value.
    pub fn support(&self, masks: &mut [u32], letter: &Letter<'_>, fuel: &mut Fuel) -> bool {
        let inside = select(masks, |mask| mask != PLACED && mask < OUTSIDE);
        let mut tried = Vec::new();
        ones(inside).filter(|_| inside.count_ones() > 1).all(|at| {
            for slot in ones(masks[at as usize].into()) {
                tried.clear();
                tried.extend_from_slice(masks);
                tried[at as usize] = 1 << slot;
                if !self.can_follow(&mut tried, inside, at as usize, letter, fuel) {
                    masks[at as usize] &= !(1 << slot);
                }
            }
            masks[at as usize] != 0
        })
    }

    /// Whether the `open` variables keep a slot once one of them takes its only one, and so does each
    /// that is then left with one.
    fn can_follow(
        &self,
        masks: &mut [u32],
        open: u64,
        at: usize,
        letter: &Letter<'_>,
        fuel: &mut Fuel,
    ) -> bool {
        let (open, slot, others) =
            (open & !(1 << at), masks[at].trailing_zeros(), &self.all[at].others);
        fuel.spend(others.len());
        for &(other, relation, value) in others.iter().filter(|it| open >> it.0 & 1 == 1) {
            let among = |mask| letter.neighbours(mask, slot).filter(|_| self.reads.bag);
            if let Some(related) = relation.map_or(Some(1 << slot), among) {
                masks[other] &= if value { related } else { !related };
            }
        }
        let next = ones(open).map(|it| it as usize).find(|&it| masks[it].count_ones() < 2);
        next.is_none_or(|next| masks[next] != 0 && self.can_follow(masks, open, next, letter, fuel))
    }
}

/// The variables whose masks pass the test.
pub(super) fn select(masks: &[u32], test: impl Fn(u32) -> bool) -> u64 {
    masks.iter().enumerate().fold(0, |all, (at, &mask)| all | u64::from(test(mask)) << at)
}

/// A mask without slot 0, in the parent's bag. Slots that are new there inherit the outside bit.
pub(super) fn moved(mask: u32, kept: u32) -> u32 {
    let inherited = if mask & OUTSIDE == 0 { 0 } else { !kept };
    let slots = ones(u64::from(kept)).zip(1..);
    slots.fold(inherited, |new, (slot, old)| new | (mask >> old & 1) << slot)
}
