//! Offers a stage with one quantifier to the operators that recognise a shape.

use fo_check_plan::kind::{Graph, Pairs, Stage};
use fo_check_plan::operators::{self, Around, Connective};
use fo_check_plan::shape::{Conjunct, Planning, Shape};
use fo_check_plan::{AnyOperator, Id, Link, View};

use super::Planner;
use crate::logic::{Formula, Node, Var};
use crate::plan::Form;
use crate::rewrites;

struct Asking<'a> {
    planner: &'a mut Planner,
    own: &'a Formula,
}

impl Planning for Asking<'_> {
    fn own(&mut self) -> Id<Stage> {
        self.planner.stage(self.own)
    }

    fn pairs(&mut self, view: &View) -> Id<Pairs> {
        self.planner.pairs(view)
    }

    fn graph(&mut self, links: &[Link]) -> Id<Graph> {
        self.planner.graph(links)
    }
}

fn joining_conjunct(conjunct: &Formula, x: Var) -> (Conjunct<'_>, bool) {
    let (atom, holds) = conjunct.signed();
    let joining_conjunct = match atom.node() {
        Node::Atom(view, ends) if view.arity == 2 => {
            Conjunct::Pair { view, backward: ends[1] == x }
        }
        Node::Within(links, .., radius) => Conjunct::Within { links, radius: *radius },
        Node::Equal(..) => Conjunct::Equal,
        _ => Conjunct::Other,
    };
    (joining_conjunct, holds)
}

impl Planner {
    /// An operator of its own for the stage, if one can take it.
    pub(super) fn by_shape(&mut self, formula: &Formula, x: Var) -> Option<AnyOperator> {
        let (&Node::Exists(count, y, ref body), Form::Ranges) = (formula.node(), self.form) else {
            return None;
        };
        let (shared, own): (Vec<_>, Vec<_>) =
            body.conjuncts().iter().cloned().partition(|c| c.mentions(x));
        let (own, differs) = (&Formula::and(own), Formula::equal(x, y).negated());
        if let Some(near) = shared
            .iter()
            .find(|joining_conjunct| matches!(joining_conjunct.node(), Node::Within(..)))
            && shared.len() == 2
            && shared.contains(&differs)
            && count < Around::MOST
            && self.is_on(rewrites::OTHERS_AROUND)
        {
            return Some(Box::new(self.others_around(count, [x, y], near, own)));
        }
        let joining = shared.iter().map(|conjunct| joining_conjunct(conjunct, x)).collect();
        let on = Vec::from_iter(operators::rewrites().filter(|&rewrite| self.is_on(rewrite)));
        let shape = Shape { count, joining, has_own: !own.is(true) };
        operators::recognise(&shape, &mut Asking { planner: self, own }, &|it| on.contains(&it))
    }

    /// `x` lies in its own ball. So if it satisfies `own`, it takes one more to have `count`
    /// others.
    fn others_around(
        &mut self,
        count: u32,
        [x, y]: [Var; 2],
        near: &Formula,
        own: &Formula,
    ) -> Connective {
        let around = |count| Formula::exists(count, y, Formula::and([near.clone(), own.clone()]));
        let not_itself = self.store.refreshed(own, &[(y, x)]).negated();
        let stages = [
            self.stage(&Formula::and([not_itself, around(count)])),
            self.stage(&around(count + 1)),
        ];
        Connective {
            is_conjunction: false,
            operands: stages.map(|stage| (stage.id(), false)).into(),
        }
    }
}
