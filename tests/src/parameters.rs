//! Turns the constants of a text into parameters, which must change no answer.

use std::ops::Range;

use fastrand::Rng;
use fo_check_compiler::internal::syntax::{Expr, ExprKind, Function, Term, parse};

/// The same rules, in which most constants are parameters with those defaults. Each keeps its line.
pub fn with_parameters(text: &str, rng: &mut Rng) -> String {
    let mut places = constants(text);
    places.retain(|_| rng.u8(..4) > 0);
    let (mut changed, mut defaults) =
        (text.trim_end().trim_end_matches(';').to_string(), Vec::new());
    for (number, place) in places.into_iter().enumerate() {
        defaults.push(format!("p{number} = {}", &text[place.clone()]));
        changed.replace_range(place, &format!(" $p{number}"));
    }
    match &defaults[..] {
        [] => text.into(),
        _ => format!("{changed};\nparam {};\n", defaults.join(", ")),
    }
}

/// Where the constants of a text are, from the last to the first.
pub fn constants(text: &str) -> Vec<Range<usize>> {
    let (items, mut constants) = (parse(text).expect("no mistake").items, Vec::new());
    items.iter().for_each(|item| in_formula(&item.body, &mut constants));
    let mut places = Vec::from_iter(constants.iter().map(|term| term.span().range()));
    places.sort_by_key(|place| std::cmp::Reverse(place.start));
    // The `0` of `-t` is written nowhere.
    places.retain(|place| &text[place.clone()] != "-");
    places
}

fn in_formula<'a>(expr: &'a Expr, found: &mut Vec<&'a Term>) {
    match &expr.kind {
        ExprKind::Test(text, ..) => in_term(text, found),
        _ => expr.terms().into_iter().chain(expr.ranges()).for_each(|term| in_term(term, found)),
    }
    expr.operands().iter().for_each(|operand| in_formula(operand, found));
}

fn in_term<'a>(term: &'a Term, found: &mut Vec<&'a Term>) {
    match term {
        Term::Constant(_) | Term::Whole(_) => found.push(term),
        Term::Apply(Function::Date, arguments, _) => in_term(&arguments[0], found),
        Term::Apply(_, arguments, _) => arguments.iter().for_each(|it| in_term(it, found)),
        Term::Aggregate(it) => {
            it.term.iter().for_each(|term| in_term(term, found));
            in_formula(&it.body, found);
        }
        _ => {}
    }
}
