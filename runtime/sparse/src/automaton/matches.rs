//! A block's states: sets of partial matches.
//!
//! A match gives each variable, bound or free, either *placed* or a mask of the slots that it may
//! still take, with one more bit for "outside this subtree and bag". It also holds the state of the
//! block's rest, and how many assignments it stands for. Placing a variable narrows the others'
//! masks by the literals, and an empty mask ends the match. For a conjunctive query this is
//! Eppstein's singly exponential algorithm for subgraph isomorphism.

use fo_check_base::ones;

use super::table::Numbering;
use super::{FALSE, Letter, Meter, Part, State, TRUE, accepts, forget, join};

/// The mask of a placed variable. No unplaced one has it, as that would end the match.
const PLACED: u32 = 0;

/// The bit for "outside". Bits beyond the bag's slots always equal it.
const OUTSIDE: u32 = 1 << 31;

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
}

/// A variable, with the literals to apply when it is placed.
#[derive(Default)]
struct Variable {
    bit: u64,
    marks: Vec<(usize, bool)>,
    /// Another variable's place in a match, which of the letter's masks, and the truth value.
    others: Vec<(usize, Option<usize>, bool)>,
}

pub(super) struct Matches {
    count: u32,
    /// The free variables that the literals mention, and then the bound ones.
    variables: Vec<Variable>,
    free: usize,
    /// A state is its matches in order. A match is the masks, the rest's state and its number of
    /// assignments.
    states: Numbering,
    accepted: rustc_hash::FxHashMap<State, bool>,
    found: Vec<u32>,
    kept: Vec<u32>,
}

impl Matches {
    pub fn new(count: u32, bound: &[u8], literals: &[Literal], rest: State) -> Self {
        let mentioned = literals.iter().fold(0u64, |all, literal| match *literal {
            Literal::Mark(_, a, _) => all | 1 << a,
            Literal::Edge(_, a, b, _) | Literal::Equal(a, b, _) => all | 1 << a | 1 << b,
        });
        let mut order: Vec<u8> = ones(mentioned).map(|v| v as u8).collect();
        order.retain(|variable| !bound.contains(variable));
        let free = order.len();
        order.extend(bound);
        let place = |variable: u8| order.iter().take_while(|&&other| other != variable).count();
        let mut variables: Vec<Variable> =
            order.iter().map(|&v| Variable { bit: 1 << v, ..Variable::default() }).collect();
        for &literal in literals {
            let (a, b, masks, value) = match literal {
                Literal::Mark(mark, a, value) => {
                    variables[place(a)].marks.push((mark, value));
                    continue;
                }
                Literal::Edge(r, a, b, value) => (a, b, [Some(2 * r), Some(2 * r + 1)], value),
                Literal::Equal(a, b, value) => (a, b, [None, None], value),
            };
            variables[place(a)].others.push((place(b), masks[0], value));
            variables[place(b)].others.push((place(a), masks[1], value));
        }
        let start = [vec![u32::MAX; order.len()], vec![rest, 1]].concat();
        let (states, accepted) = (Numbering::starting_with(&start), Default::default());
        Self { count, variables, free, states, accepted, found: Vec::new(), kept: Vec::new() }
    }

    pub fn variables(&self) -> u64 {
        self.variables.iter().fold(0, |all, variable| all | variable.bit)
    }

    #[cold]
    pub fn forget(
        &mut self,
        rest: &mut dyn Part,
        state: State,
        here: u64,
        letter: &Letter<'_>,
        meter: &mut Meter,
    ) -> State {
        let k = self.variables.len();
        let fits = |v: &Variable| v.marks.iter().all(|&(mark, value)| letter.mark(mark) == value);
        let fitting = (0..k).fold(0u64, |all, i| all | u64::from(fits(&self.variables[i])) << i);
        // A stack of matches, each with the next variable to decide on and those placed here.
        let mut waiting = self.states.get(state).to_vec();
        let mut progress = vec![(0, here); waiting.len() / (k + 2)];
        let mut current = vec![0; k + 2];
        self.found.clear();
        'matches: while let Some((from, mut placed)) = progress.pop() {
            if !meter.fuel.spend(2 * k + 8) {
                return FALSE;
            }
            current.copy_from_slice(&waiting[waiting.len() - (k + 2)..]);
            waiting.truncate(waiting.len() - (k + 2));
            for (i, variable) in self.variables.iter().enumerate().skip(from) {
                let (mask, is_free) = (current[i], i < self.free);
                let can = mask & 1 == 1 && fitting >> i & 1 == 1;
                if is_free && here & variable.bit == 0 || !is_free && !can {
                    // Slot 0 must go now, or placing a later variable would count on it.
                    current[i] &= !1;
                    if mask == 1 {
                        continue 'matches;
                    }
                    continue;
                }
                if !is_free && mask != 1 {
                    current[i] &= !1;
                    waiting.extend_from_slice(&current);
                    progress.push((i + 1, placed));
                }
                (current[i], placed) = (PLACED, placed | variable.bit);
                if !can || !narrow(&mut current, variable, letter) {
                    continue 'matches;
                }
            }
            current[k] = forget(rest, current[k], placed, letter, meter);
            if current[k] != FALSE {
                current[..k].iter_mut().for_each(|mask| *mask = moved(*mask, letter.kept()));
                self.found.extend_from_slice(&current);
            }
        }
        self.settle(meter)
    }

    #[cold]
    pub fn join(&mut self, rest: &mut dyn Part, a: State, b: State, meter: &mut Meter) -> State {
        let k = self.variables.len();
        let described =
            |m| (select(m, k, |mask| mask == PLACED), select(m, k, |mask| mask < OUTSIDE), m);
        let others: Vec<_> = self.states.get(b).chunks_exact(k + 2).map(described).collect();
        self.found.clear();
        for (placed, inside, one) in self.states.get(a).chunks_exact(k + 2).map(described) {
            if !meter.fuel.spend(others.len() / 2 + k) {
                return FALSE;
            }
            // A variable placed on one side must be free to lie outside the other.
            for (also, _, other) in others.iter().filter(|o| placed & o.1 == 0 && o.0 & inside == 0)
            {
                let from = self.found.len();
                self.found.extend(one[..k].iter().zip(*other).map(|(p, q)| p & q));
                let alive = select(&self.found[from..], k, |mask| mask == PLACED) == placed | also;
                meter.fuel.spend(k + 4);
                match if alive { join(rest, one[k], other[k], meter) } else { FALSE } {
                    FALSE => self.found.truncate(from),
                    state => self.found.extend([state, one[k + 1].max(other[k + 1])]),
                }
            }
        }
        self.settle(meter)
    }

    /// The state of the matches found. A match is dropped once those that *dominate* it, with the
    /// same variables placed, the same rest and masks at least as wide, reach the count.
    fn settle(&mut self, meter: &mut Meter) -> State {
        let (k, count) = (self.variables.len(), self.count);
        let keyed = |m| {
            let m: &[u32] = m;
            let narrowness: u32 = m[..k].iter().map(|mask| mask.count_zeros()).sum();
            ((select(m, k, |mask| mask == PLACED), m[k]), narrowness, m)
        };
        let mut sorted: Vec<_> = self.found.chunks_exact(k + 2).map(keyed).collect();
        sorted.sort_unstable();
        self.kept.clear();
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            let from = self.kept.len();
            for same in group.chunk_by(|a, b| a.2[..k] == b.2[..k]) {
                if !meter.fuel.spend(12 * same.len() + (self.kept.len() - from) / 8) {
                    return FALSE;
                }
                let masks = &same[0].2[..k];
                let wider = |other: &&[u32]| masks.iter().zip(*other).all(|(p, q)| p & !q == 0);
                let mut dominating = self.kept[from..].chunks_exact(k + 2).filter(wider);
                let Some(missing) = dominating
                    .try_fold(count, |left, m| left.checked_sub(m[k + 1]).filter(|&left| left > 0))
                else {
                    continue;
                };
                let assignments = same.iter().fold(0u32, |sum, m| sum.saturating_add(m.2[k + 1]));
                if same[0].0.1 == TRUE && assignments >= count && masks.iter().all(|&m| m == PLACED)
                {
                    return TRUE;
                }
                self.kept.extend_from_slice(&same[0].2[..=k]);
                self.kept.push(assignments.min(missing));
            }
        }
        if self.kept.is_empty() { FALSE } else { self.states.number(&self.kept, meter) }
    }

    pub fn accepts(&mut self, rest: &mut dyn Part, state: State) -> bool {
        let k = self.variables.len();
        *self.accepted.entry(state).or_insert_with(|| {
            let complete = |m: &&[u32]| m[..k].iter().all(|&mask| mask == PLACED);
            let matches = self.states.get(state).chunks_exact(k + 2).filter(complete);
            let assignments = matches.filter(|m| accepts(rest, m[k])).map(|m| u64::from(m[k + 1]));
            assignments.sum::<u64>() >= u64::from(self.count)
        })
    }
}

/// The variables of a match whose masks pass the test.
fn select(m: &[u32], k: usize, test: impl Fn(u32) -> bool) -> u64 {
    m[..k].iter().enumerate().fold(0, |all, (i, &mask)| all | u64::from(test(mask)) << i)
}

/// Applies the literals of a variable placed on slot 0; tells whether the match lives. All of that
/// element's neighbours that are not yet forgotten are in the bag.
fn narrow(masks: &mut [u32], variable: &Variable, letter: &Letter<'_>) -> bool {
    variable.others.iter().all(|&(other, relation, value)| {
        let related = relation.map_or(1, |mask| letter.neighbours(mask));
        let before = masks[other];
        masks[other] &= if value { related } else { !related };
        before == PLACED || masks[other] != 0
    })
}

/// A mask without slot 0, in the parent's bag. Slots that are new there inherit the outside bit.
fn moved(mask: u32, kept: u32) -> u32 {
    let inherited = if mask & OUTSIDE == 0 { 0 } else { !kept };
    let slots = ones(u64::from(kept)).zip(1..);
    slots.fold(inherited, |new, (slot, old)| new | (mask >> old & 1) << slot)
}
