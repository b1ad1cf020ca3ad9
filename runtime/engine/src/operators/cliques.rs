//! Decides a stage by a search for cliques.

use crate::clique::Finder;
use fo_check_base::{Fuel, ones};

use super::prelude::*;

impl Run for Cliques {
    type Value = Set;

    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        let pairs = run.get(self.pairs)?;
        if !pairs.is_symmetric() || pairs.looped && !self.are_distinct {
            return Ok(run.nothing());
        }
        let sets = self.among.iter().map(|&id| run.members(id)).collect::<Result<Vec<_>>>()?;
        let Some(among) = sets.first().filter(|&first| sets[1..].iter().all(|it| it == first))
        else {
            return Ok(run.nothing());
        };
        let (mut found, stop) = (run.nothing(), run.stop());
        let allowance =
            turn.allowance.saturating_mul(if run.budget().is_some() { 1 } else { FAVOUR });
        let words = run.settings().tuning.batch.div_ceil(usize::BITS as usize);
        let batches =
            turn.todo.words_mut().chunks_mut(words).zip(found.words_mut().chunks_mut(words));
        let batches = batches
            .zip((0..).step_by(words))
            .filter(|((todo, _), _)| todo.iter().any(|&word| word != 0));
        run.threads().each(batches.collect(), &|((todo, found), word): (_, u32)| {
            let open: u32 = todo.iter().map(|word| word.count_ones()).sum();
            let fuel = Fuel::new(stop, allowance.saturating_mul(open.into()));
            let finder = Finder { edges: pairs.forward(), fuel, stack: Vec::new() };
            decide(self.others, (todo, found), word * usize::BITS, among, finder);
        })?;
        Ok(found)
    }
}

/// This search gets far more for its fuel than loops do, so outside a budget it has so many times their share.
const FAVOUR: u64 = 16;

/// Decides the elements of a batch, which starts at `first`, for as long as the fuel lasts.
fn decide(
    others: u32,
    (todo, found): (&mut [usize], &mut [usize]),
    first: u32,
    among: &Set,
    mut finder: Finder<'_>,
) {
    let (edges, size, len) = (finder.edges, others as usize, todo.len() as u32 * usize::BITS);
    // These are in no clique with members of `among`, so no such member needs them. The last place
    // stands for all elements outside the batch.
    let mut is_refuted = vec![false; len as usize + 1];
    for ((todo, found), start) in
        todo.iter_mut().zip(found).zip((first..).step_by(usize::BITS as usize))
    {
        *todo &= edges.long_from(start, others);
        for bit in ones(*todo as u64) {
            let (x, stack) = (start + bit, &mut finder.stack);
            let (list, is_member) = (edges.items(x), among.has(x));
            let is_left = |&&y: &&u32| {
                (y != x) & !(is_member & is_refuted[y.wrapping_sub(first).min(len) as usize])
            };
            stack.clear();
            if list.iter().filter(is_left).count() >= size {
                let fits = |&&y: &&u32| among.has(y) && edges.items(y).len() >= size;
                stack.extend(list.iter().filter(is_left).filter(fits));
            }
            let holds = stack.len() >= size && finder.has_clique(0, size);
            if finder.fuel.is_gone() {
                return;
            }
            (*todo, *found) = (*todo ^ 1 << bit, *found | usize::from(holds) << bit);
            is_refuted[(x - first) as usize] = !holds;
        }
    }
}
