//! Offers a stage with one quantifier to the methods that recognise a shape.

use fo_check_methods::methods::all::{AnyOf, Around};
use fo_check_methods::{AnyMethod, methods};
use fo_check_plan::kind::{Graph, Pairs, Stage};
use fo_check_plan::shape::{Planning, Shape, Tie};
use fo_check_plan::{Id, Link, View};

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

fn tie(conjunct: &Formula, x: Var) -> (Tie<'_>, bool) {
    let (atom, holds) = conjunct.signed();
    let tie = match atom.node() {
        Node::Atom(view, ends) if view.arity == 2 => Tie::Pair { view, backward: ends[1] == x },
        Node::Within(links, .., radius) => Tie::Within { links, radius: *radius },
        Node::Equal(..) => Tie::Equal,
        _ => Tie::Other,
    };
    (tie, holds)
}

impl Planner {
    /// A method of its own for the stage, if one can take it.
    pub(super) fn by_shape(&mut self, formula: &Formula, x: Var) -> Option<AnyMethod> {
        let (&Node::Exists(count, y, ref body), Form::Ranges) = (formula.node(), self.form) else {
            return None;
        };
        let (tied, own): (Vec<_>, Vec<_>) =
            body.conjuncts().iter().cloned().partition(|c| c.mentions(x));
        let (own, differs) = (&Formula::and(own), Formula::equal(x, y).negated());
        if let Some(near) = tied.iter().find(|tie| matches!(tie.node(), Node::Within(..)))
            && tied.len() == 2
            && tied.contains(&differs)
            && count < Around::MOST
            && self.is_on(rewrites::OTHERS_AROUND)
        {
            return Some(AnyMethod::new(self.others_around(count, [x, y], near, own)));
        }
        let ties = tied.iter().map(|conjunct| tie(conjunct, x)).collect();
        let on = Vec::from_iter(methods::rewrites().filter(|&rewrite| self.is_on(rewrite)));
        let shape = Shape { count, ties, has_own: !own.is(true) };
        methods::recognise(&shape, &mut Asking { planner: self, own }, &|it| on.contains(&it))
    }

    /// `x` lies in its own ball. So if it satisfies `own`, it takes one more to have `count`
    /// others.
    fn others_around(
        &mut self,
        count: u32,
        [x, y]: [Var; 2],
        near: &Formula,
        own: &Formula,
    ) -> AnyOf {
        let around = |count| Formula::exists(count, y, Formula::and([near.clone(), own.clone()]));
        let not_itself = self.store.refreshed(own, &[(y, x)]).negated();
        let stages = vec![
            self.stage(&Formula::and([not_itself, around(count)])),
            self.stage(&around(count + 1)),
        ];
        AnyOf { stages }
    }
}
