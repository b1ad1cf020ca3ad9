//! Cores: the values of an unguarded variable that are worth trying when it is far from the other
//! variables.
//!
//! Far from them and from every inner core, an element matters only through its *class*: which of
//! some stages it satisfies. From each class, `need` elements are picked greedily, pairwise further
//! apart than `gap`, which is twice the longest link. No variable can be linked to two picks, so
//! enough picks are far from all variables, and they stand for the class. If there are too few, the
//! class lies within `gap` of them and is kept whole. Either way a core lies in boundedly many balls.

use std::sync::Arc;

use super::stages::spread;
use super::{Run, Stage};
use crate::error::Result;
use crate::graph::Graph;
use crate::loops::Worker;
use crate::set::Set;

/// How to make a [`Core`].
pub struct Recipe<'a> {
    /// The graph in which `around` and `gap` are measured.
    pub graph: &'a Graph,
    /// Inner cores, each with the radius within which no element is far.
    pub around: &'a [(&'a Core, u32)],
    /// What the quantifier's body asks of the variable alone, near or far.
    pub allowed: Stage<'a>,
    /// The far elements for which the body may hold.
    pub possible: Stage<'a>,
    /// The far elements for which the body holds, whatever the other variables are.
    pub certain: Stage<'a>,
    /// The stages that tell classes apart.
    pub signature: &'a [Stage<'a>],
    pub need: u32,
    pub gap: u32,
    /// Whether every value must be listed, not merely enough of them.
    pub complete: bool,
}

/// The elements that stand for all far values of a variable.
pub struct Core {
    elements: Vec<u32>,
    certain: bool,
    /// For a complete core, the picks and the members of each class that has enough picks.
    classes: Vec<(Vec<u32>, Vec<u32>)>,
}

impl Core {
    /// The elements, in increasing order.
    #[inline]
    pub fn elements(&self) -> &[u32] {
        &self.elements
    }

    /// Whether the quantifier is true whatever the other variables are.
    #[inline]
    pub fn is_certain(&self) -> bool {
        self.certain
    }

    /// Visits the elements, and then the members of each class with a pick that passes `test`.
    /// One pick is far, so if none passes, no far member does.
    pub fn any_member(
        &self,
        worker: &mut Worker,
        mut test: impl FnMut(&mut Worker, u32) -> bool,
        mut visit: impl FnMut(&mut Worker, u32) -> bool,
    ) -> bool {
        worker.any(&self.elements, &mut visit)
            || self.classes.iter().any(|(picks, members)| {
                worker.any(picks, &mut test) && worker.any(members, &mut visit)
            })
    }
}

impl Run<'_> {
    /// The core that `compute` makes, asked for only once.
    pub fn core(
        &mut self,
        id: u32,
        compute: &dyn Fn(&mut Run<'_>) -> Result<Core>,
    ) -> Result<Arc<Core>> {
        if !self.cores.contains_key(&id) {
            let core = compute(self)?;
            self.cores.insert(id, Arc::new(core));
        }
        Ok(Arc::clone(&self.cores[&id]))
    }

    /// The size of core `id`, if it was made.
    pub fn core_size(&self, id: u32) -> Option<usize> {
        self.cores.get(&id).map(|core| core.elements.len())
    }

    /// Follows the recipe.
    pub fn pick(&mut self, recipe: &Recipe<'_>) -> Result<Core> {
        let &Recipe { graph, need, gap, complete, .. } = recipe;
        let mut near = self.nothing();
        for &(inner, radius) in recipe.around {
            near.add(&spread(graph, Set::of(graph.len(), inner.elements.iter().copied()), radius));
        }
        let allowed = self.members(recipe.allowed)?;
        let far = (recipe.possible)(self, allowed.clone().without(&near))?;
        if !complete {
            let certain = (recipe.certain)(self, far.clone())?;
            let elements = scatter(graph, certain.iter(), need as usize, gap);
            if elements.len() == need as usize {
                return Ok(Core { elements, certain: true, classes: Vec::new() });
            }
        }

        let signature = recipe.signature.iter().map(|stage| stage(self, far.clone()));
        let signature = signature.collect::<Result<Vec<Set>>>()?;
        let (mut kept, mut large, mut waiting) = (allowed.and(&near), Vec::new(), vec![(far, 0)]);
        while let Some((class, settled)) = waiting.pop() {
            self.stop.check()?;
            if let Some(set) = signature.get(settled) {
                let halves = [class.clone().and(set), class.without(set)];
                waiting.extend(
                    halves
                        .into_iter()
                        .filter(|half| !half.is_empty())
                        .map(|half| (half, settled + 1)),
                );
                continue;
            }
            let picks = scatter(graph, class.iter(), need as usize, gap);
            if picks.len() < need as usize {
                kept.add(&class);
                continue;
            }
            picks.iter().for_each(|&pick| _ = kept.insert(pick));
            if complete {
                large.push((picks, class.iter().collect()));
            }
        }
        Ok(Core { elements: kept.iter().collect(), certain: false, classes: large })
    }
}

/// Greedily picks up to `need` candidates, pairwise further apart than `gap` (the first phase of
/// the paper's Figure 3). A search goes on only through elements that it brings nearer to a pick.
pub(crate) fn scatter(
    graph: &Graph,
    candidates: impl Iterator<Item = u32>,
    need: usize,
    gap: u32,
) -> Vec<u32> {
    let (mut picks, mut queue) = (Vec::new(), Vec::new());
    // How much further than each element the nearest pick's ball reaches, plus one; 0 outside all
    // balls. Zeroed memory costs nothing until it is touched.
    let mut slack = vec![0u32; graph.len()];
    for candidate in candidates {
        if slack[candidate as usize] > 0 {
            continue;
        }
        picks.push(candidate);
        if picks.len() >= need {
            break;
        }
        slack[candidate as usize] = gap.saturating_add(1);
        queue.clear();
        queue.push(candidate);
        let mut next = 0;
        while let Some(&v) = queue.get(next) {
            next += 1;
            let left = slack[v as usize] - 1;
            for &u in graph.of(v).iter().take_while(|_| left > 0) {
                if slack[u as usize] < left {
                    slack[u as usize] = left;
                    queue.push(u);
                }
            }
        }
    }
    picks
}
