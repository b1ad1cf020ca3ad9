//! Cores: the values of an unguarded variable that are worth trying when it is far from the other
//! variables.
//!
//! Far from them and from every inner core, an element matters only through its *class*: which of
//! some stages it satisfies. From each class, `need` elements are picked greedily, pairwise further
//! apart than `gap`, which is twice the longest link. No variable can be linked to two picks, so
//! enough picks are far from all variables, and they stand for the class. If there are too few, the
//! class lies within `gap` of them and is kept whole. Either way a core lies in boundedly many
//! balls.

use std::sync::Arc;

use super::{Run, Stage};
use crate::error::Result;
use crate::graph::{Graph, scatter, spread};
use crate::loops::Core;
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
                large.push((picks, class.to_vec()));
            }
        }
        Ok(Core { elements: kept.to_vec(), certain: false, classes: large })
    }
}
