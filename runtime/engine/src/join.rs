//! The join in an order that follows the data. The matcher and live checking are this, over different storage.
//!
//! It takes a conjunction of atoms, each of which can *estimate* how many values it has for its unbound variables,
//! *propose* them, and *test* an assignment. It gives the assignments that pass every atom. An atom is tested as soon
//! as its variables are bound, and otherwise the one with the least estimate proposes. So a hub's list is read only
//! where nothing shorter leads on.

use fo_check_base::ones;
use fo_check_plan::definitions::VARIABLES;

/// A set of variables.
pub type Mask = u64;

pub type Tuple = smallvec::SmallVec<[u32; 4]>;

/// The variable that always holds 0, and is never bound.
pub const ZERO: u8 = VARIABLES as u8;

#[inline]
pub fn has(mask: Mask, variable: u8) -> bool {
    mask >> variable & 1 == 1
}

/// A value for each variable. Which of them are bound is kept beside it, as a [`Mask`].
#[derive(Clone)]
pub struct Assignment(pub [u32; VARIABLES + 1]);

impl Default for Assignment {
    #[inline]
    fn default() -> Self {
        Self([0; VARIABLES + 1])
    }
}

impl Assignment {
    #[inline]
    pub fn get(&self, variable: u8) -> u32 {
        self.0[usize::from(variable) & VARIABLES]
    }

    #[inline]
    pub fn set(&mut self, variable: u8, value: u32) {
        self.0[usize::from(variable) & VARIABLES] = value;
    }

    #[inline]
    pub fn tuple(&self, variables: &[u8]) -> Tuple {
        variables.iter().map(|&variable| self.get(variable)).collect()
    }

    /// The values of some variables, in the order of their numbers.
    #[inline]
    pub fn of(&self, variables: Mask) -> Tuple {
        ones(variables).map(|variable| self.get(variable as u8)).collect()
    }

    /// Takes over the values of some variables.
    #[inline]
    pub fn take(&mut self, other: &Self, variables: Mask) {
        ones(variables).for_each(|variable| self.set(variable as u8, other.get(variable as u8)));
    }

    /// Binds variables, and gives all that are then bound, unless one has another value already.
    #[inline]
    pub fn bind(
        &mut self,
        mut bound: Mask,
        values: impl IntoIterator<Item = (u8, u32)>,
    ) -> Option<Mask> {
        for (variable, value) in values.into_iter().filter(|&(variable, _)| variable != ZERO) {
            if has(bound, variable) && self.get(variable) != value {
                return None;
            }
            self.set(variable, value);
            bound |= 1 << variable;
        }
        Some(bound)
    }
}

/// A set of up to `64 * N` atoms, by their places.
#[derive(Clone, Copy)]
pub struct Places<const N: usize>(pub [u64; N]);

impl<const N: usize> Places<N> {
    #[inline]
    pub fn of(places: impl Iterator<Item = u32>) -> Self {
        let mut words = [0; N];
        places.for_each(|place| words[place as usize / 64 % N] |= 1 << (place % 64));
        Self(words)
    }

    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let word = self.0.iter().position(|&word| word != 0)?;
            let bit = self.0[word].trailing_zeros();
            self.0[word] &= self.0[word] - 1;
            Some(64 * word as u32 + bit)
        })
    }

    #[inline]
    #[must_use]
    pub fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }
}

/// The variables that are bound, and the atoms that are not tested yet.
#[derive(Clone, Copy)]
pub struct Progress<const N: usize = 1> {
    pub bound: Mask,
    pub open: Places<N>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// All assignments were visited.
    Done,
    /// The visitor wanted no more.
    Enough,
    /// Some variable had no list, or only too long a one.
    Stuck,
}

/// Takes an assignment, and tells whether to go on.
pub type Visit<'v, S, T, H> = &'v mut dyn FnMut(&mut S, &mut Assignment, T) -> Result<End, H>;

/// The estimate of an atom that has nothing to propose.
pub const ENDLESS: u64 = u64::MAX;

/// A list that is no longer is taken without a look at the others.
const SHORT: u64 = 2;

/// Up to `64 * N` atoms. `S` is what they change as they work, such as fuel.
pub trait Join<S, const N: usize = 1> {
    /// Why a search is given up.
    type Halt;

    fn variables(&self, atom: u32) -> Mask;

    /// Roughly the number of values that [`Join::propose`] would give, or else [`ENDLESS`].
    fn estimate(
        &self,
        state: &mut S,
        values: &Assignment,
        at: Progress<N>,
        atom: u32,
    ) -> Result<u64, Self::Halt>;

    /// Binds some of the atom's variables to each of its values in turn, and tells `next` all that are then bound.
    fn propose(
        &self,
        state: &mut S,
        values: &mut Assignment,
        at: Progress<N>,
        atom: u32,
        next: &mut impl FnMut(&mut S, &mut Assignment, Mask) -> Result<End, Self::Halt>,
    ) -> Result<End, Self::Halt>;

    /// Whether the atom holds. All its variables are bound.
    fn test(&self, state: &mut S, values: &mut Assignment, atom: u32) -> Result<bool, Self::Halt>;

    /// Whether all that the atom proposes passes it.
    fn is_exact(&self, atom: u32) -> bool;

    /// Whether an assignment to these variables is what is searched for.
    fn is_reached(&self, bound: Mask) -> bool;

    /// Pays for one assignment.
    fn pay(&self, state: &mut S) -> Result<(), Self::Halt>;

    /// May go on in some other way than through the atom with the `least` estimate, and must if that is endless.
    fn detour(
        &self,
        state: &mut S,
        values: &mut Assignment,
        at: Progress<N>,
        least: u64,
        visit: Visit<'_, S, Progress<N>, Self::Halt>,
    ) -> Result<Option<End>, Self::Halt>;

    /// Visits each assignment that reaches the goal and passes the tests that are due, some more than once.
    #[inline]
    fn solve(
        &self,
        state: &mut S,
        values: &mut Assignment,
        at: Progress<N>,
        visit: Visit<'_, S, Progress<N>, Self::Halt>,
    ) -> Result<End, Self::Halt> {
        go_on(self, state, values, at, due(self, at), visit)
    }
}

/// The open atoms whose variables are all bound.
#[inline]
fn due<S, const N: usize>(atoms: &(impl Join<S, N> + ?Sized), at: Progress<N>) -> Places<N> {
    Places::of(at.open.iter().filter(|&atom| atoms.variables(atom) & !at.bound == 0))
}

#[inline]
fn go_on<S, const N: usize, J: Join<S, N> + ?Sized>(
    atoms: &J,
    state: &mut S,
    values: &mut Assignment,
    at: Progress<N>,
    due: Places<N>,
    visit: Visit<'_, S, Progress<N>, J::Halt>,
) -> Result<End, J::Halt> {
    atoms.pay(state)?;
    for atom in due.iter() {
        if !atoms.test(state, values, atom)? {
            return Ok(End::Done);
        }
    }
    let at = Progress { open: at.open.without(due), ..at };
    if atoms.is_reached(at.bound) {
        visit(state, values, at)
    } else {
        extend(atoms, state, values, at, visit)
    }
}

/// Binds more variables, and goes on.
fn extend<S, const N: usize, J: Join<S, N> + ?Sized>(
    atoms: &J,
    state: &mut S,
    values: &mut Assignment,
    at: Progress<N>,
    visit: Visit<'_, S, Progress<N>, J::Halt>,
) -> Result<End, J::Halt> {
    let (mut least, mut best) = (ENDLESS, 0);
    for atom in at.open.iter() {
        let estimate = atoms.estimate(state, values, at, atom)?;
        if estimate < least {
            (least, best) = (estimate, atom);
        }
        if least <= SHORT {
            break;
        }
    }
    if let Some(end) = atoms.detour(state, values, at, least, visit)? {
        return Ok(end);
    }
    let open = at.open.without(Places::of(atoms.is_exact(best).then_some(best).into_iter()));
    // One list binds the same variables each time, so the same atoms are due.
    let mut known: Option<(Mask, Places<N>)> = None;
    atoms.propose(state, values, at, best, &mut |state, values, bound| {
        let at = Progress { bound, open };
        let due = known
            .filter(|&(before, _)| before == bound)
            .map_or_else(|| due(atoms, at), |known| known.1);
        known = Some((bound, due));
        go_on(atoms, state, values, at, due, visit)
    })
}
