//! Normalises one block of existential quantifiers over a normalised body.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::Store;
use crate::logic::{
    Closeness, Formula, Guard, JoinPredicate, Node, Term, Var, bound, closeness, guard,
    is_generator, join_predicate,
};
use crate::rewrites;

impl Store {
    /// `exists variables. body`, normalised.
    pub fn exists(&mut self, variables: &[Var], body: &Formula) -> Formula {
        let outer: Vec<Var> =
            body.free().iter().copied().filter(|v| !variables.contains(v)).collect();
        self.block(variables, body, &outer)
    }

    /// `exists>=count variable. body`, normalised.
    pub fn at_least(&mut self, count: u32, variable: Var, body: &Formula) -> Formula {
        match count {
            0 => Formula::truth(true),
            1 => self.exists(&[variable], body),
            _ => self.quantify(count, variable, body),
        }
    }

    /// `outer` holds the variables bound around the block, outermost first.
    fn block(&mut self, variables: &[Var], body: &Formula, outer: &[Var]) -> Formula {
        if variables.is_empty() {
            return body.clone();
        }
        if let Node::Or(operands) = body.node()
            && self.is_on(rewrites::DISTRIBUTE)
        {
            return Formula::or(
                operands.iter().map(|operand| self.block(variables, operand, outer)),
            );
        }
        // Siblings may bind the same variable, so each quantifier that joins the block gets a new
        // one.
        let opens = |conjunct: &Formula| matches!(conjunct.node(), Node::Exists(1, ..));
        let fresh = |c: &Formula| if opens(c) { self.refreshed(c, &[]) } else { c.clone() };
        let body = Formula::and(body.conjuncts().iter().map(fresh));
        let mut whole = Vec::new();
        if !body.is_local() && self.is_on(rewrites::WHOLE_JOINS) {
            needed_whole(&body, &body.block(&mut |c, _| c == 1).1, &mut whole);
        }
        let (inner, conjuncts) = body.block(&mut |c, it| c == 1 && !whole.contains(&it));
        let mut variables = [variables, &inner].concat();

        if let Some((gone, kept)) = conjuncts.iter().find_map(|c| substitution(c, &variables))
            && self.is_on(rewrites::SUBSTITUTE)
        {
            let replace = |c: &Formula| {
                if c.mentions(gone) { self.rebuilt(c, &[(gone, kept)]) } else { c.clone() }
            };
            let body = Formula::and(conjuncts.iter().map(replace));
            variables.retain(|&variable| variable != gone);
            // `kept` is in scope, so the universe is not empty.
            return self.block(&variables, &body, outer);
        }
        let is_bound = |c: &Formula| c.free().iter().any(|v| variables.contains(v));
        let (bound, mut parts): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(is_bound);
        // Over an empty universe or table, even an unused quantifier is false.
        let used = bound.iter().flat_map(Formula::free).filter(|it| variables.contains(it));
        let mut inhabited = Vec::from_iter(used.chain(outer).map(|it| it.1));
        for &variable in &variables {
            if !inhabited.contains(&variable.1) {
                inhabited.push(variable.1);
                parts.push(self.quantify(1, variable, &Formula::truth(true)));
            }
        }
        for (variables, body) in components(&variables, bound) {
            parts.push(self.component(&variables, &body, outer));
        }
        Formula::and(parts)
    }

    fn component(&mut self, variables: &[Var], body: &Formula, outer: &[Var]) -> Formula {
        if let Node::Or(_) = body.node()
            && self.is_on(rewrites::DISTRIBUTE)
        {
            return self.block(variables, body, outer);
        }
        let lonely = |&variable: &Var| {
            let mut users = body.conjuncts().iter().filter(|conjunct| conjunct.mentions(variable));
            let only = users.next().filter(|_| users.next().is_none())?;
            Some((variable, only, only.projected(variable)?))
        };
        let others = |gone: Var| Vec::from_iter(variables.iter().copied().filter(|&v| v != gone));
        if let Some((variable, atom, projected)) = variables
            .iter()
            .find_map(lonely)
            .filter(|_| !self.keeps_atoms && self.is_on(rewrites::PROJECT))
        {
            let replace = |c: &Formula| if c == atom { projected.clone() } else { c.clone() };
            return self.block(
                &others(variable),
                &Formula::and(body.conjuncts().iter().map(replace)),
                outer,
            );
        }
        let first = self.next_variable(variables, body, outer);
        let inner = self.block(&others(first), body, &[outer, &[first]].concat());
        self.quantify(1, first, &inner)
    }

    /// The variable to bind next, inside the `outer` ones.
    pub fn next_variable(&self, variables: &[Var], body: &Formula, outer: &[Var]) -> Var {
        match (self.is_on(rewrites::REORDER), body.is_local()) {
            (true, true) => best_variable(variables, body, outer),
            (true, false) => closest_variable(variables, body.conjuncts(), outer),
            (false, _) => variables[0],
        }
    }

    /// One quantifier around the conjuncts that need it; a stage, if it can be.
    fn quantify(&mut self, count: u32, variable: Var, body: &Formula) -> Formula {
        let (inside, mut outside): (Vec<_>, Vec<_>) =
            body.conjuncts().iter().cloned().partition(|conjunct| conjunct.mentions(variable));
        let formula = Formula::exists(count, variable, Formula::and(inside));
        outside.push(if formula.free().len() <= 1 { self.stage(&formula) } else { formula });
        Formula::and(outside)
    }
}

/// Finds the quantifiers that join two variables of which a test compares a term, such as the component
/// of `a` in `connected[fan(v)]`. Only in a list of such a join's pairs can that test be looked up.
fn needed_whole(formula: &Formula, tests: &[Formula], found: &mut Vec<Var>) {
    let is_compared = |new: Var, shared: Var| {
        tests.iter().filter(|test| test.free().len() > 2).any(|test| {
            matches!(join_predicate(test, &[new], &[shared]), JoinPredicate::Compared { inner, .. } if inner.term.variables().contains(&shared))
        })
    };
    for conjunct in formula.conjuncts() {
        let Node::Exists(1, variable, body) = conjunct.node() else { continue };
        match *conjunct.free() {
            [a, b] if (is_compared(a, b) || is_compared(b, a)) && is_generator(conjunct) => {
                found.push(*variable)
            }
            _ => needed_whole(body, tests, found),
        }
    }
}

/// A variable of the block that the conjunct makes equal to another variable, and that other.
fn substitution(conjunct: &Formula, block: &[Var]) -> Option<(Var, Var)> {
    let &Node::Equal(a, b) = conjunct.node() else { return None };
    [(b, a), (a, b)].into_iter().find(|(gone, _)| block.contains(gone))
}

/// The conjuncts in groups that share no variable of the block, each with its variables.
pub fn components(block: &[Var], mut conjuncts: Vec<Formula>) -> Vec<(Vec<Var>, Formula)> {
    let mut components = Vec::new();
    while let Some(first) = conjuncts.first() {
        let mut variables: Vec<Var> =
            block.iter().copied().filter(|&v| first.mentions(v)).collect();
        let mut next = 0;
        while let Some(&variable) = variables.get(next) {
            for &other in conjuncts.iter().filter(|c| c.mentions(variable)).flat_map(Formula::free)
            {
                if block.contains(&other) && !variables.contains(&other) {
                    variables.push(other);
                }
            }
            next += 1;
        }
        let inside = conjuncts.extract_if(.., |c| variables.iter().any(|&v| c.mentions(v)));
        let body = Formula::and(inside);
        components.push((block.iter().copied().filter(|v| variables.contains(v)).collect(), body));
    }
    components
}

/// The variable that the conjuncts tie most closely to the outer ones. Of those with no join predicate, one
/// that leads to a position is best, then a row, and then one with a condition of its own.
pub fn closest_variable(variables: &[Var], conjuncts: &[Formula], outer: &[Var]) -> Var {
    let cost = |&&variable: &&Var| {
        let mut predicates =
            Vec::from_iter(conjuncts.iter().map(|it| closeness(it, variable, outer)));
        predicates.sort_unstable();
        let [best, next] = [0, 1].map(|at| predicates.get(at).copied().unwrap_or(Closeness::None));
        // A position follows all that its values are made of.
        let mut bounds = conjuncts.iter().filter_map(bound);
        let is_early = |(own, len): (Var, &Term)| {
            own == variable && len.variables().iter().any(|it| variables.contains(it))
        };
        let is_early = bounds.clone().any(is_early);
        let leads = bounds
            .any(|(own, len)| variables.contains(&own) && len.variables().contains(&variable));
        (
            is_early,
            best,
            next,
            !leads,
            !variable.is_row(),
            !conjuncts.iter().any(|it| it.free() == [variable]),
        )
    };
    *variables.iter().min_by_key(cost).unwrap_or(&variables[0])
}

/// The best variable to bind next: one that many relations guard, from the outermost variables.
/// It has the fewest values, and keeps the radius small. Among unguarded ones, one with a condition
/// of its own is best.
fn best_variable(variables: &[Var], body: &Formula, outer: &[Var]) -> Var {
    // Guards are costly to find in a large block. A negation is never one, and a variable that
    // shares no conjunct with an outer one is guarded only through a better candidate.
    let predicates = body.conjuncts().iter().filter(|c| c.signed().1 && c.free().len() > 1);
    let predicates = Formula::and(predicates.cloned());
    let touches = |c: &&Formula| c.free().iter().any(|v| outer.contains(v));
    let touching: FxHashSet<&Var> =
        predicates.conjuncts().iter().filter(touches).flat_map(Formula::free).collect();
    let cost = |&&variable: &&Var| {
        let others: Vec<Var> = variables.iter().copied().filter(|&v| v != variable).collect();
        let found =
            touching.contains(&variable).then(|| guard(&predicates, variable, outer, &others));
        let Some(guard) = found.flatten() else {
            let own = |c: &Formula| c.free() == [variable] && c.signed().1;
            return (u64::MAX, Reverse(usize::from(body.conjuncts().iter().any(own))), 0);
        };
        let lists = if let Guard::Lists(lists) = &guard { lists.len() } else { 0 };
        let near = guard.near();
        let latest = near.keys().filter_map(|v| outer.iter().position(|o| o == v)).max();
        (guard.length(), Reverse(lists), latest.unwrap_or(0))
    };
    *variables.iter().min_by_key(cost).unwrap_or(&variables[0])
}
