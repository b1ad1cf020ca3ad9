//! Cores: the values of an unguarded variable that are worth trying when it is far from the other
//! variables.
//!
//! Far from them and from every inner core, an element matters only through its *class*: which of
//! some stages it satisfies. From each class, `need` elements are picked greedily, pairwise further
//! apart than `gap`, which is twice the widest margin. No variable has two picks within its margin,
//! so enough picks are far from all variables, and they stand for the class. If there are too few, the
//! class lies within `gap` of them and is kept whole. Either way a core lies in boundedly many
//! balls.

use fo_check_base::{Result, Set, Stop};

use crate::graph::{Graph, scatter, spread};

/// The elements that stand for all far values of a variable.
pub struct Core {
    elements: Vec<u32>,
    certain: bool,
    classes: Vec<(Vec<u32>, Vec<u32>)>,
}

/// How to make a [`Core`].
pub struct Recipe<'a> {
    /// The graph in which `around` and `gap` are measured.
    pub graph: &'a Graph,
    /// Inner cores, each with the radius within which no element is far.
    pub around: &'a [(&'a Core, u32)],
    /// The number of stages that tell classes apart.
    pub signature: usize,
    pub need: u32,
    pub gap: u32,
    /// Whether every value must be listed, not merely enough of them.
    pub complete: bool,
}

/// What a core must know about some elements.
#[derive(Clone, Copy)]
pub enum Question {
    /// Which satisfy what the quantifier's body asks of the variable alone, near or far?
    Allowed,
    /// For which far ones may the body hold?
    Possible,
    /// For which far ones does the body hold, whatever the other variables are?
    Certain,
    /// Which satisfy this stage of the signature?
    Signature(usize),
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

    /// For a complete core, the picks and the members of each class that has enough picks.
    #[inline]
    pub fn classes(&self) -> &[(Vec<u32>, Vec<u32>)] {
        &self.classes
    }

    /// Follows the recipe. `ask` gives those of some elements for which the answer is yes.
    pub fn pick(
        recipe: &Recipe<'_>,
        stop: &Stop,
        ask: &mut dyn FnMut(Question, Set) -> Result<Set>,
    ) -> Result<Self> {
        let &Recipe { graph, need, gap, complete, .. } = recipe;
        let mut near = Set::none(graph.len());
        for &(inner, radius) in recipe.around {
            near.add(&spread(graph, Set::of(graph.len(), inner.elements.iter().copied()), radius));
        }
        let allowed = ask(Question::Allowed, Set::all(graph.len()))?;
        let far = ask(Question::Possible, allowed.clone().without(&near))?;
        if !complete {
            let certain = ask(Question::Certain, far.clone())?;
            let elements = scatter(graph, certain.iter(), need as usize, gap);
            if elements.len() == need as usize {
                return Ok(Self { elements, certain: true, classes: Vec::new() });
            }
        }

        let signature = (0..recipe.signature).map(|at| ask(Question::Signature(at), far.clone()));
        let signature = signature.collect::<Result<Vec<Set>>>()?;
        let (mut kept, mut large, mut waiting) = (allowed.and(&near), Vec::new(), vec![(far, 0)]);
        while let Some((class, settled)) = waiting.pop() {
            stop.check()?;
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
            let picks = (class.len() >= need as usize)
                .then(|| scatter(graph, class.iter(), need as usize, gap));
            let Some(picks) = picks.filter(|picks| picks.len() >= need as usize) else {
                kept.add(&class);
                continue;
            };
            picks.iter().for_each(|&pick| _ = kept.insert(pick));
            if complete {
                large.push((picks, class.to_vec()));
            }
        }
        Ok(Self { elements: kept.to_vec(), certain: false, classes: large })
    }
}
