//! Separation: what a formula says when one variable, `y`, is far from everything else in it.
//!
//! Every variable lies near some *roots*: `y`, the other free variables, or cores. Each inner
//! quantifier is split into its part near `y` and the rest. An atom across the two sides is false,
//! and tells how far "far" must be from each root: its *margin*. Then each side is pulled out of the
//! other's quantifiers, by cases. What is left is a Boolean combination of local formulas about `y`
//! alone and formulas without `y`. It is equivalent wherever `y` is beyond every margin.

use crate::logic::{Balls, Cases, Formula, Metric, Node, Var};

pub struct Separated {
    /// The formula for a far `y`.
    pub far: Formula,
    /// `y` is far if it lies in none of these balls.
    pub margins: Balls,
    /// Whether a near `y` that satisfies the formula always satisfies `far` too: every atom that
    /// was cut occurs negatively, and no count was split.
    pub only_negative: bool,
}

/// Separates `y` in a formula whose quantifiers have the ranges given. A core is a ball of radius 0
/// around a variable of its own. Gives nothing if that takes more than `fuel` steps.
pub fn separate(
    formula: &Formula,
    y: Var,
    range: &dyn Fn(&Formula) -> (Metric, Balls),
    fuel: usize,
) -> Option<Separated> {
    let (places, margins) = (Vec::new(), Balls::default());
    let mut separation = Separation { y, range, places, margins, only_negative: true, fuel };
    let far = separation.split(formula, true)?;
    Some(Separated { far, margins: separation.margins, only_negative: separation.only_negative })
}

struct Separation<'a> {
    y: Var,
    range: &'a dyn Fn(&Formula) -> (Metric, Balls),
    /// The balls around roots that hold each bound variable in scope. Either `y` is the only
    /// root, or it is none of them.
    places: Vec<(Var, Balls)>,
    margins: Balls,
    only_negative: bool,
    fuel: usize,
}

/// One side of a split quantifier.
struct Half {
    is_near_y: bool,
    range: Balls,
    place: Balls,
    body: Formula,
}

impl Separation<'_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(steps)?;
        Some(())
    }

    fn place(&self, variable: Var) -> Balls {
        let bound = self.places.iter().rev().find(|entry| entry.0 == variable);
        bound.map_or_else(|| Balls([(variable, 0)].into()), |entry| entry.1.clone())
    }

    fn is_near_y(&self, variable: Var) -> bool {
        let bound = self.places.iter().rev().find(|entry| entry.0 == variable);
        bound.map_or(variable == self.y, |entry| entry.1.contains_key(&self.y))
    }

    /// Makes sure that the two places are further apart than `gap`.
    fn widen(&mut self, near_y: &Balls, other: &Balls, gap: u32) {
        self.margins.add(other, near_y[&self.y].saturating_add(gap));
    }

    fn split(&mut self, formula: &Formula, positive: bool) -> Option<Formula> {
        self.spend(1)?;
        if !formula.free().iter().any(|&variable| self.is_near_y(variable)) {
            return Some(formula.clone());
        }
        if let Some(conjunction) = formula.connective() {
            let operands = formula.operands().iter().map(|operand| self.split(operand, positive));
            return Some(Formula::connect(conjunction, operands.collect::<Option<Vec<_>>>()?));
        }
        let length = match formula.node() {
            Node::Not(inner) => return Some(self.split(inner, !positive)?.negated()),
            Node::Exists(count, z, body) => {
                return self.split_quantifier(formula, *count, *z, body, positive);
            }
            Node::Within(.., radius) => *radius,
            Node::Atom(..) => 1,
            Node::Truth(_) | Node::Is(..) | Node::Equal(..) | Node::Stage(..) => 0,
            // An order or a path holds between far elements too, so it must never be cut.
            Node::Test(_) if formula.is_local() => 0,
            Node::Test(_) | Node::And(_) | Node::Or(_) => return None,
        };
        let mut sides = [Balls::default(), Balls::default()];
        for &variable in formula.free() {
            sides[usize::from(self.is_near_y(variable))].add(&self.place(variable), 0);
        }
        if sides[0].is_empty() {
            return Some(formula.clone());
        }
        self.widen(&sides[1], &sides[0], length);
        self.only_negative &= !positive;
        Some(Formula::truth(false))
    }

    fn split_quantifier(
        &mut self,
        whole: &Formula,
        count: u32,
        z: Var,
        body: &Formula,
        positive: bool,
    ) -> Option<Formula> {
        let ((metric, balls), mut halves) = ((self.range)(whole), Vec::new());
        for is_near_y in [true, false] {
            let (mut range, mut place) = (Balls::default(), Balls::default());
            for (&centre, &radius) in balls.iter().filter(|(v, _)| self.is_near_y(**v) == is_near_y)
            {
                range.widen(centre, radius);
                place.add(&self.place(centre), radius);
            }
            if !range.is_empty() {
                self.places.push((z, place));
                let body = self.split(body, positive)?;
                halves.push(Half { is_near_y, range, place: self.places.pop()?.1, body });
            }
        }
        // How many values each half has to supply, for each way of reaching the count.
        let ways: Vec<[u32; 2]> = match &halves[..] {
            [near, rest] if count > 1 => {
                // Counts add up only over disjoint halves.
                self.widen(&near.place, &rest.place, 0);
                self.only_negative = false;
                self.spend(count as usize)?;
                (0..=count).map(|here| [here, count - here]).collect()
            }
            _ => [[count, 0], [0, count]].into_iter().take(halves.len()).collect(),
        };
        let mut cases = Vec::new();
        for way in ways {
            let mut parts = Vec::new();
            for (half, count) in halves.iter().zip(way).filter(|&(_, count)| count > 0) {
                self.places.push((z, half.place.clone()));
                parts.push(self.pull_out(count, z, &half.body, half, &metric)?);
                self.places.pop();
            }
            cases.push(Formula::and(parts));
        }
        Some(Formula::or(cases))
    }

    /// The quantifier over one half, with all that belongs to the other side moved out of it.
    fn pull_out(
        &mut self,
        count: u32,
        z: Var,
        body: &Formula,
        half: &Half,
        metric: &Metric,
    ) -> Option<Formula> {
        self.spend(body.size())?;
        let is_foreign = |v: &Var| self.is_near_y(*v) != half.is_near_y;
        if !body.free().iter().any(is_foreign) {
            return Some(Formula::exists(count, z, half.range.restrict(metric, z, body.clone())));
        }
        if count == 1 && body.connective() == Some(false) {
            let (own, mut parts): (Vec<_>, Vec<_>) =
                body.operands().iter().cloned().partition(|f| !f.free().iter().any(is_foreign));
            parts.push(Formula::or(own));
            let parts = parts.iter().map(|part| self.pull_out(1, z, part, half, metric));
            return Some(Formula::or(parts.collect::<Option<Vec<_>>>()?));
        }
        let cases = Cases::of(body, &|f| !f.free().is_empty() && f.free().iter().all(is_foreign))?;
        let yes = self.pull_out(count, z, &cases.yes, half, metric)?;
        let no = self.pull_out(count, z, &cases.no, half, metric)?;
        let joined = cases.join(yes, no);
        self.spend(joined.size()).map(|()| joined)
    }
}
