//! Recognises the stages that take linear time on every structure.

use super::Planner;
use crate::logic::{Formula, Node, Var};
use crate::plan::{Form, Stage};

/// A search keeps this many centres at most for each element.
const CROWD: u32 = 16;

impl Planner {
    /// A quantifier whose body is one link to `x`, and otherwise about its own variable only.
    pub(super) fn linear(&mut self, formula: &Formula, x: Var) -> Option<Stage> {
        let (Node::Exists(count, y, body), Form::Ranges) = (formula.node(), self.program.form)
        else {
            return None;
        };
        let (links, own): (Vec<_>, Vec<_>) =
            body.conjuncts().iter().cloned().partition(|c| c.mentions(x));
        let (own, differs) = (Formula::and(own), Formula::equal(x, *y).negated());
        let link = match &links[..] {
            [link] => link,
            [link, other] | [other, link]
                if *other == differs
                    && matches!(link.node(), Node::Within(..))
                    && *count < CROWD =>
            {
                return Some(self.others_around(*count, [x, *y], link, &own));
            }
            _ => return None,
        };
        match link.node() {
            Node::Atom(view, variables) if view.arity == 2 => Some(Stage::Step {
                count: *count,
                view: (**view).clone(),
                backward: variables[1] == x,
                ends: (!own.is(true)).then(|| self.stage(&own)),
            }),
            Node::Within(metric, .., radius) if *count <= CROWD => Some(Stage::Around {
                count: *count,
                links: metric.to_vec(),
                radius: *radius,
                centres: self.stage(&own),
            }),
            _ => None,
        }
    }

    /// `x` lies in its own ball. So if it satisfies `own`, it takes one more to have `count`
    /// others.
    fn others_around(
        &mut self,
        count: u32,
        [x, y]: [Var; 2],
        near: &Formula,
        own: &Formula,
    ) -> Stage {
        let around = |count| Formula::exists(count, y, Formula::and([near.clone(), own.clone()]));
        let not_itself = self.store.refreshed(own, &[(y, x)]).negated();
        Stage::Any(vec![
            self.stage(&Formula::and([not_itself, around(count)])),
            self.stage(&around(count + 1)),
        ])
    }
}
