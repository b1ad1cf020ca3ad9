//! A block with disjunctions in it, as a disjunction of blocks. Each of those can have guards of its own,
//! be a motif, or fall apart into stages.

use crate::logic::{Formula, Node};
use crate::normalise::Store;

/// The most blocks that one becomes, and the most symbols in them.
const BLOCKS: usize = 16;
const SYMBOLS: usize = 800;

pub(super) fn split(store: &mut Store, formula: &Formula) -> Formula {
    let Node::Exists(1, ..) = formula.node() else {
        return formula.map(|operand| split(store, operand));
    };
    let (variables, written) = formula.block(&mut |count, _| count == 1);
    let written = Formula::and(written);
    let body = simplified(&written, &[]).map_conjuncts(|it| split(store, it));
    let (mut done, mut waiting) = (Vec::new(), std::collections::VecDeque::from([body]));
    while let Some(body) = waiting.pop_front() {
        let blocks = done.len() + waiting.len();
        let is_choice = |it: &&Formula| {
            let ways = blocks + it.operands().len();
            it.connective() == Some(false)
                && it.free().len() > 1
                && ways <= BLOCKS
                && ways * body.size() <= SYMBOLS
        };
        let Some(choice) =
            body.conjuncts().iter().filter(is_choice).min_by_key(|it| it.operands().len())
        else {
            done.push(body);
            continue;
        };
        let with =
            |way: &Formula| body.map_conjuncts(|it| if it == choice { way } else { it }.clone());
        waiting.extend(
            choice
                .operands()
                .iter()
                .map(|way| simplified(&with(way), &[]))
                .filter(|it| !it.is(false)),
        );
    }
    // A block that asks for all that another does adds nothing.
    let asks_more =
        |a: &Formula, b: &Formula| b.conjuncts().iter().all(|it| a.conjuncts().contains(it));
    let mut kept: Vec<Formula> = Vec::new();
    for body in done {
        if !kept.iter().any(|other| asks_more(&body, other)) {
            kept.retain(|other| !asks_more(other, &body));
            kept.push(body);
        }
    }
    if kept == [written] {
        return formula.clone();
    }
    Formula::or(kept.iter().map(|body| store.exists(&variables, body)))
}

/// The formula without the parts that these facts, or the conjuncts beside them, decide.
pub(super) fn simplified(formula: &Formula, facts: &[Formula]) -> Formula {
    for value in [true, false] {
        if facts.iter().any(|fact| implies(fact, &formula.clone().with_sign(value))) {
            return Formula::truth(value);
        }
    }
    let Some(conjunction) = formula.connective() else {
        return formula.map(|body| simplified(body, facts));
    };
    // Each operand may rely on those before it as they have become, and on those after it as they are.
    let mut operands = formula.operands().to_vec();
    for at in 0..operands.len() {
        let others = operands.iter().enumerate().filter(|it| it.0 != at);
        let others = others.map(|it| it.1.clone().with_sign(conjunction));
        let known = Vec::from_iter(
            facts.iter().cloned().chain(others.flat_map(|it| it.conjuncts().to_vec())),
        );
        operands[at] = simplified(&operands[at], &known);
    }
    Formula::connect(conjunction, operands)
}

fn implies(fact: &Formula, formula: &Formula) -> bool {
    match (fact.node(), formula.node()) {
        (Node::Not(fact), Node::Not(formula)) => implies(formula, fact),
        (Node::Within(metric, .., radius), Node::Within(other, .., limit)) => {
            metric == other && radius <= limit && fact.free() == formula.free()
        }
        (Node::Equal(..), Node::Within(..)) => fact.free() == formula.free(),
        _ => fact == formula,
    }
}
