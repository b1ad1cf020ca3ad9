//! A block's states: sets of matches, without those that others make needless.
//!
//! Two matches that differ in one thing become one, if that can hold both: a mask can, and so can a
//! distance that must be short.
//!
//! One match *covers* another if its placement does, and the other's rest implies its own. Whatever
//! completes the other then completes it too. So a match is dropped once those that cover it reach
//! the block's count. The matches that stay are in an order of their own, so that equal sets get one
//! number.

use fo_check_base::{Fuel, NONE, sort};

use super::literals::Literals;
use super::{FALSE, Meter, Part, State, TRUE, implies, kin, merge, mixed, sketch, woven};

/// A placement, a state of the block's rest, and how many assignments have those.
pub(super) type Match = [u32; 3];

pub(super) const PLACEMENT: usize = 0;
pub(super) const REST: usize = 1;
pub(super) const ASSIGNMENTS: usize = 2;

/// A key has 16 bits for the variables placed, 7 for the sketch's zeros, 17 of a hash, and these
/// for the match's place. So those that can cover a match are near it, and mostly before it.
const PLACE_BITS: u32 = 24;
const GROUP_SHIFT: u32 = 48;

pub(super) struct Antichain {
    pub literals: Literals,
    pub count: u32,
    pub has_rest: bool,
    /// The matches offered, each with its sketch once that is needed.
    offered: Vec<(Match, u64)>,
    /// A hash table of their places, by all but what can be merged.
    places: Vec<u32>,
    keys: Vec<u64>,
    /// The antichain, and its matches' sketches.
    pub kept: Vec<Match>,
    sketches: Vec<u64>,
}

impl Antichain {
    pub fn new(literals: Literals, count: u32, has_rest: bool) -> Self {
        let (offered, places, keys, kept, sketches) = Default::default();
        Self { literals, count, has_rest, offered, places, keys, kept, sketches }
    }

    /// Starts afresh, for at most so many matches.
    #[inline]
    pub fn clear(&mut self, most: usize) {
        self.places.clear();
        self.places.resize((2 * most).next_power_of_two().max(16), NONE);
        self.offered.clear();
    }

    /// Whether the block holds if the match's rest does.
    #[inline]
    pub fn is_enough(&self, found: Match) -> bool {
        found[ASSIGNMENTS] >= self.count && self.literals.summary(found[PLACEMENT]).open == 0
    }

    /// Adds a match, or merges it into an earlier one. Tells whether that makes the block true.
    #[inline]
    pub fn offer(&mut self, found: Match, rest: &mut impl Part, meter: &mut Meter) -> bool {
        let [placement, state, assignments] = found;
        // Assignments add up only in equal matches.
        let by_mask = self.literals.summary(placement).kin.filter(|_| self.count == 1);
        let by_rest =
            (self.count == 1 && by_mask.is_none()).then(|| kin(rest, state, true)).flatten();
        let hash = mixed(by_mask.unwrap_or(placement), by_rest.unwrap_or(state));
        let mut at = ((u64::from(hash) * self.places.len() as u64) >> 32) as usize;
        while let Some((other, _)) = self.offered.get_mut(self.places[at] as usize) {
            let merged = match (other[PLACEMENT] == placement, other[REST] == state) {
                (true, true) => Some([placement, state]),
                (false, true) if by_mask.is_some() => {
                    Some([self.literals.merge(other[PLACEMENT], placement, meter), state])
                }
                (true, false) if by_rest.is_some() => {
                    merge(rest, (other[REST], state), true, meter).map(|state| [placement, state])
                }
                _ => None,
            };
            if let Some([placement, state]) = merged.filter(|merged| !merged.contains(&FALSE)) {
                let sum = other[ASSIGNMENTS].saturating_add(assignments).min(self.count);
                *other = [placement, state, sum];
                return state == TRUE && self.is_enough([placement, state, sum]);
            }
            at = (at + 1) & (self.places.len() - 1);
        }
        self.places[at] = self.offered.len() as u32;
        self.offered.push((found, 0));
        state == TRUE && self.is_enough(found)
    }

    /// Bits that a match passes on to those that cover it.
    #[inline]
    pub fn sketch_of(&self, placement: State, of_rest: u64) -> u64 {
        match (self.literals.variables.narrows, self.has_rest) {
            (false, _) => of_rest,
            (true, false) => self.literals.summary(placement).sketch,
            (true, true) => woven(of_rest, self.literals.summary(placement).sketch),
        }
    }

    /// Puts the matches in order, given the sketches of their rests.
    fn sort(&mut self) {
        self.keys.clear();
        for at in 0..self.offered.len() {
            let ([placement, state, _], of_rest) = self.offered[at];
            let (placed, sketch) =
                (self.literals.summary(placement).placed, self.sketch_of(placement, of_rest));
            let group = (placed ^ placed >> 16 ^ placed >> 32 ^ placed >> 48) << GROUP_SHIFT;
            let order = sketch.count_zeros() << 17 | mixed(placement, state) >> 15;
            self.keys.push(group | u64::from(order) << PLACE_BITS | at as u64);
            self.offered[at].1 = sketch;
        }
        sort::numbers(&mut self.keys);
    }

    #[inline]
    fn covers(&self, wide: Match, other: Match, rest: &impl Part, fuel: &mut Fuel) -> bool {
        self.literals.covers(wide[PLACEMENT], other[PLACEMENT])
            && implies(rest, other[REST], wide[REST], fuel)
    }

    /// What the kept matches from a place on leave of the count, for one that they may cover.
    #[inline]
    fn missing(
        &self,
        from: usize,
        (found, sketch): (Match, u64),
        rest: &impl Part,
        fuel: &mut Fuel,
    ) -> u32 {
        let (mut left, others) = (self.count, &self.sketches[from..]);
        fuel.spend(others.len() / 4);
        for (&other, wide) in self.kept[from..].iter().zip(others) {
            if sketch & !wide == 0
                && other[ASSIGNMENTS] > 0
                && self.covers(other, found, rest, fuel)
            {
                left = left.saturating_sub(other[ASSIGNMENTS]);
                if left == 0 {
                    break;
                }
            }
        }
        left
    }

    /// Makes the antichain of the matches offered.
    #[inline]
    pub fn thin(&mut self, rest: &impl Part, fuel: &mut Fuel) {
        self.kept.clear();
        self.sketches.clear();
        if self.offered.len() >> PLACE_BITS > 0 {
            return fuel.exhaust();
        }
        self.offered.iter_mut().for_each(|(found, of_rest)| *of_rest = sketch(rest, found[REST]));
        self.sort();
        let (keys, mut has_dropped) = (std::mem::take(&mut self.keys), false);
        for group in keys.chunk_by(|a, b| (a ^ b) >> GROUP_SHIFT == 0) {
            let from = self.kept.len();
            for key in group {
                let offered = self.offered[(key & ((1 << PLACE_BITS) - 1)) as usize];
                if fuel.spend(6) && self.missing(from, offered, rest, fuel) > 0 {
                    self.kept.push(offered.0);
                    self.sketches.push(offered.1);
                }
            }
            // A later match may cover an earlier one too, if it has the same sketch.
            for at in (from..self.kept.len()).filter(|_| group.len() > 1) {
                let (found, from) = (self.kept[at], if self.count == 1 { at } else { from });
                self.kept[at][ASSIGNMENTS] = 0;
                if fuel.spend(2) {
                    let left = self.missing(from, (found, self.sketches[at]), rest, fuel);
                    self.kept[at][ASSIGNMENTS] = left.min(found[ASSIGNMENTS]);
                    has_dropped |= left == 0;
                }
            }
        }
        self.keys = keys;
        if has_dropped {
            self.drop_empty();
        }
    }

    /// Drops the matches that stand for no assignment.
    fn drop_empty(&mut self) {
        let mut kept = self.kept.iter();
        self.sketches.retain(|_| kept.next().is_some_and(|it| it[ASSIGNMENTS] > 0));
        self.kept.retain(|it| it[ASSIGNMENTS] > 0);
    }

    /// The sketch of the whole. The match that has no bound variable placed tells most about the
    /// free ones, so it has bits of its own.
    pub fn sketch(&self) -> u64 {
        let mut sketches = [0; 2];
        for (found, sketch) in self.kept.iter().zip(&self.sketches) {
            let bound =
                self.literals.summary(found[PLACEMENT]).placed >> self.literals.variables.free;
            sketches[usize::from(bound != 0)] |= sketch;
        }
        woven(sketches[0], sketches[1])
    }

    /// Whether some `others` make the block true wherever these `matches` do. Each assignment needs
    /// one of its own that covers it, unless those that cover it reach the count by themselves.
    #[inline]
    pub fn is_covered(
        &self,
        matches: &[Match],
        others: &[Match],
        rest: &impl Part,
        fuel: &mut Fuel,
    ) -> bool {
        let (mut taken, mut at) =
            (if self.count > 1 { vec![0; others.len()] } else { Vec::new() }, 0);
        matches.iter().all(|&found| {
            let (mut wanted, mut missing) = (found[ASSIGNMENTS], self.count);
            // Both are in one order, so the search goes on from where the last one ended.
            for _ in others {
                let other = others[at];
                if fuel.spend(2) && self.covers(other, found, rest, fuel) {
                    missing = missing.saturating_sub(other[ASSIGNMENTS]);
                    if let Some(taken) = taken.get_mut(at) {
                        let share = wanted.min(other[ASSIGNMENTS] - *taken);
                        (*taken, wanted) = (*taken + share, wanted - share);
                    }
                    if wanted == 0 || missing == 0 {
                        return true;
                    }
                }
                at = if at + 1 == others.len() { 0 } else { at + 1 };
            }
            false
        })
    }
}
