//! Finds a scattered set among few candidates, exactly, by branching with reductions.
//!
//! Variables are *twins* if swapping them changes nothing. A value that fails for one fails for
//! all its twins, so no set is tried twice. Twins that must keep apart need as many groups of
//! mutually close candidates as they are, which bounds the search and says where to branch.

use fixedbitset::FixedBitSet;
use fo_check_base::{Result, Set};

use super::{Ban, Keeper};

pub(super) struct Problem<'a> {
    everyone: &'a Set,
    candidates: Vec<u32>,
    domains: Vec<FixedBitSet>,
    /// For two variables, an index into `kinds`.
    between: Vec<Vec<usize>>,
    kinds: Vec<Kind<'a>>,
    /// The first twin of each variable.
    twin: Vec<usize>,
}

/// The bans between two variables, with what each candidate leaves the other, once asked for.
struct Kind<'a> {
    bans: &'a [Ban<'a>],
    identity: Vec<(usize, u32)>,
    leaves: Vec<Option<FixedBitSet>>,
}

impl<'a> Problem<'a> {
    /// The problem for some `variables`, whose colours make up `everyone`.
    pub fn new(
        everyone: &'a Set,
        colours: &[Set],
        bans: &'a [Vec<Vec<Ban<'a>>>],
        variables: &[usize],
    ) -> Self {
        let (candidates, mut kinds) = (everyone.to_vec(), Vec::<Kind<'_>>::new());
        let mut kind = |bans: &'a [Ban<'a>]| {
            let mut identity: Vec<_> = bans.iter().map(|ban| ban.identity()).collect();
            fo_check_base::sort::few(&mut identity, |&it| it);
            kinds.iter().position(|kind| kind.identity == identity).unwrap_or_else(|| {
                kinds.push(Kind { bans, identity, leaves: vec![None; candidates.len()] });
                kinds.len() - 1
            })
        };
        let row = |&a: &usize| variables.iter().map(|&b| kind(&bans[a][b])).collect();
        let between: Vec<Vec<usize>> = variables.iter().map(row).collect();
        let domains: Vec<_> = variables.iter().map(|&v| among(&candidates, &colours[v])).collect();
        let all = 0..variables.len();
        let are_twins = |a: usize, b: usize| {
            let alike = |c: usize| between[a][c] == between[b][c] && between[c][a] == between[c][b];
            domains[a] == domains[b]
                && between[a][b] == between[b][a]
                && all.clone().all(|c| c == a || c == b || alike(c))
        };
        let twin = all.clone().map(|a| (0..a).find(|&b| are_twins(a, b)).unwrap_or(a)).collect();
        Self { everyone, candidates, domains, between, kinds, twin }
    }

    /// A value for each variable.
    pub fn solve(mut self, keeper: &mut Keeper<'_>) -> Result<Option<Vec<u32>>> {
        let (mut values, domains) = (vec![None; self.domains.len()], self.domains.clone());
        let solved = self.extend(keeper, &mut values, domains)?;
        Ok(solved.then(|| values.iter().flatten().map(|&value| self.candidates[value]).collect()))
    }

    fn leaves(
        &mut self,
        keeper: &mut Keeper<'_>,
        kind: usize,
        value: usize,
    ) -> Result<&FixedBitSet> {
        let Kind { bans, leaves, .. } = &mut self.kinds[kind];
        Ok(match &mut leaves[value] {
            Some(known) => known,
            unknown => {
                let mut left = self.everyone.clone();
                bans.iter()
                    .try_for_each(|&ban| keeper.ban(ban, self.candidates[value], &mut left))?;
                unknown.insert(among(&self.candidates, &left))
            }
        })
    }

    fn extend(
        &mut self,
        keeper: &mut Keeper<'_>,
        values: &mut [Option<usize>],
        mut domains: Vec<FixedBitSet>,
    ) -> Result<bool> {
        keeper.stop.check()?;
        let open: Vec<usize> = (0..values.len()).filter(|&v| values[v].is_none()).collect();
        let Some(&next) = open.iter().min_by_key(|&&v| domains[v].count_ones(..)) else {
            return Ok(true);
        };
        let twins: Vec<usize> =
            open.iter().copied().filter(|&v| self.twin[v] == self.twin[next]).collect();
        for value in self.worth_trying(keeper, &twins, &domains[next])? {
            let mut narrowed = domains.clone();
            for &other in open.iter().filter(|&&other| other != next) {
                narrowed[other].intersect_with(self.leaves(
                    keeper,
                    self.between[next][other],
                    value,
                )?);
            }
            values[next] = Some(value);
            if self.extend(keeper, values, narrowed)? {
                return Ok(true);
            }
            twins.iter().for_each(|&twin| domains[twin].remove(value));
        }
        values[next] = None;
        Ok(false)
    }

    /// The domain without one group of mutually close values for each twin but one. Those groups
    /// cannot hold all the twins, so in every solution one of them has a value that is left.
    fn worth_trying(
        &mut self,
        keeper: &mut Keeper<'_>,
        twins: &[usize],
        domain: &FixedBitSet,
    ) -> Result<Vec<usize>> {
        let mut left = domain.clone();
        for &twin in &twins[1..] {
            let (kind, mut close) = (self.between[twins[0]][twin], left.clone());
            while let Some(value) = close.minimum() {
                let leaves = self.leaves(keeper, kind, value)?;
                close.difference_with(leaves);
                close.remove(value);
                // Two twins may share a value that does not rule out itself.
                left.set(value, leaves.contains(value));
            }
        }
        Ok(left.ones().collect())
    }
}

fn among(candidates: &[u32], set: &Set) -> FixedBitSet {
    let mut bits = FixedBitSet::with_capacity(candidates.len());
    bits.extend((0..candidates.len()).filter(|&index| set.has(candidates[index])));
    bits
}
