//! Atoms and their views: merging repeated variables, unions, projections, and the Gaifman graph
//! that a formula's atoms make.

use std::rc::Rc;

use fo_check_plan::{Cell, Link, View};

use super::{Formula, Metric, Node, Var};

/// The view with each column moved, or made [`Cell::Filled`] if it has no new place.
fn rearranged(view: &View, arity: usize, place: &dyn Fn(usize) -> Option<usize>) -> View {
    let mut patterns = view.patterns.clone();
    for cell in patterns.iter_mut().flat_map(|pattern| &mut pattern.cells) {
        if let Cell::Column(column) = *cell {
            *cell = place(column).map_or(Cell::Filled, Cell::Column);
        }
    }
    patterns.sort();
    patterns.dedup();
    View { arity, patterns }
}

/// The view's tuples cut down to these columns, or more if a dropped column is used twice.
pub fn project(view: &View, kept: &[usize]) -> View {
    rearranged(view, kept.len(), &|column| kept.iter().position(|&k| k == column))
}

/// The links in canonical form.
pub fn metric(mut links: Vec<Link>) -> Metric {
    links.retain(|link| !matches!(link, Link::View(view) if view.arity < 2));
    links.sort();
    links.dedup();
    if links.contains(&Link::All) { [Link::All].into() } else { links.into() }
}

impl Formula {
    /// The view over these variables, which may repeat.
    pub fn atom(view: &Rc<View>, variables: Vec<Var>) -> Self {
        let different: indexmap::IndexSet<Var> = variables.iter().copied().collect();
        if different.len() == variables.len() {
            return Self::new(Node::Atom(Rc::clone(view), variables));
        }
        let merged = rearranged(view, different.len(), &|c| different.get_index_of(&variables[c]));
        Self::new(Node::Atom(Rc::new(merged), different.into_iter().collect()))
    }

    /// The disjunction with its atoms over the same two or more variables made one atom, such as
    /// `R(x,y) | R(y,x)`. That is one list to loop over, and one literal for the automaton.
    pub fn with_unions(&self) -> Self {
        let mut operands: Vec<Self> = Vec::new();
        let mut atoms = rustc_hash::FxHashMap::<&[Var], usize>::default();
        for operand in self.disjuncts() {
            if let Node::Atom(view, variables) = operand.node()
                && variables.len() >= 2
                && let index = *atoms.entry(operand.free()).or_insert(operands.len())
                && let Some(Node::Atom(first, order)) = operands.get(index).map(Self::node)
            {
                let place = |column: usize| order.iter().position(|&v| v == variables[column]);
                let mut union = rearranged(view, view.arity, &place);
                union.patterns.extend(first.patterns.iter().cloned());
                let union = rearranged(&union, view.arity, &Some);
                operands[index] = Self::atom(&Rc::new(union), order.clone());
            } else {
                operands.push(operand.clone());
            }
        }
        Self::or(operands)
    }

    /// `exists variable` of an atom that leaves two or more variables, as a single atom.
    pub fn projected(&self, variable: Var) -> Option<Self> {
        let Node::Atom(view, variables) = self.node() else { return None };
        let dropped = Cell::Column(variables.iter().position(|&v| v == variable)?);
        let once = |cells: &[Cell]| cells.iter().filter(|&cell| *cell == dropped).count() == 1;
        let kept: Vec<usize> = (0..view.arity).filter(|&c| variables[c] != variable).collect();
        (kept.len() >= 2 && view.patterns.iter().all(|pattern| once(&pattern.cells))).then(|| {
            Self::atom(&Rc::new(project(view, &kept)), kept.iter().map(|&c| variables[c]).collect())
        })
    }

    /// The formula's own Gaifman graph: in it, every true atom keeps its variables near each other.
    pub fn links(&self) -> Metric {
        let (mut links, mut waiting) = (rustc_hash::FxHashSet::default(), vec![self]);
        while let Some(formula) = waiting.pop() {
            match formula.node() {
                Node::Atom(view, _) if view.arity >= 2 => {
                    _ = links.insert(Link::View((**view).clone()))
                }
                Node::Within(metric, ..) => links.extend(metric.iter().cloned()),
                _ => waiting.extend(formula.operands()),
            }
        }
        metric(links.into_iter().collect())
    }
}
