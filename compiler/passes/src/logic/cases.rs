//! Splitting a Boolean combination by cases on one of its parts, which is how a part leaves the
//! scope of a quantifier that it does not depend on.

use super::Formula;

/// A Boolean combination, for each truth value of one of its parts.
pub struct Cases {
    pub condition: Formula,
    pub yes: Formula,
    pub no: Formula,
    /// Whether `no` implies `yes`.
    monotone: bool,
}

impl Cases {
    /// Splits on the outermost operands that are `wanted`, or on nothing if there are none.
    pub fn of(formula: &Formula, wanted: &dyn Fn(&Formula) -> bool) -> Option<Self> {
        if wanted(formula) {
            let [no, yes] = [false, true].map(Formula::truth);
            return Some(Self { condition: formula.clone(), yes, no, monotone: true });
        }
        let (conjunction, operands) = (formula.connective()?, formula.operands());
        let (chosen, others): (Vec<_>, Vec<_>) = operands.iter().cloned().partition(wanted);
        let (inner, others) = if chosen.is_empty() {
            let split = |(index, operand)| Some((index, Self::of(operand, wanted)?));
            let (index, inner) = operands.iter().enumerate().find_map(split)?;
            (inner, [&operands[..index], &operands[index + 1..]].concat())
        } else {
            (Self::of(&Formula::connect(conjunction, chosen), &|_| true)?, others)
        };
        // Wherever else the condition or its negation occurs, its value is known too.
        let (negation, mut monotone) = (inner.condition.negated(), inner.monotone);
        let [yes, no] = [(true, inner.yes), (false, inner.no)].map(|(value, first)| {
            let others = others
                .iter()
                .map(|f| assume(f, [&inner.condition, &negation], value, &mut monotone));
            Formula::connect(conjunction, std::iter::once(first).chain(others))
        });
        Some(Self { condition: inner.condition, yes, no, monotone })
    }

    /// Puts together what a monotone operation has made of the two cases.
    pub fn join(self, yes: Formula, no: Formula) -> Formula {
        if yes == no {
            return yes;
        }
        let otherwise =
            if self.monotone { no } else { Formula::and([self.condition.negated(), no]) };
        Formula::or([Formula::and([self.condition, yes]), otherwise])
    }
}

fn assume(
    formula: &Formula,
    [condition, negation]: [&Formula; 2],
    value: bool,
    monotone: &mut bool,
) -> Formula {
    if formula == condition || formula == negation {
        *monotone &= formula == condition;
        Formula::truth(value == (formula == condition))
    } else if formula.connective().is_some() {
        formula.map(|operand| assume(operand, [condition, negation], value, monotone))
    } else {
        formula.clone()
    }
}
