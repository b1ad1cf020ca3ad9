//! Shrinks a failing case: drops rules, simplifies formulas, and drops tuples and elements, for as
//! long as some plan is still wrong.

use fo_check_compiler::internal::plan::Form;
use fo_check_compiler::internal::syntax::Expr;

use crate::data::Data;
use crate::differential::{Case, Tally, compare, plan};
use crate::oracle::Rules;

/// `fails` gives the case back, with its complaint, if it still fails.
pub fn shrink(mut case: Case, fails: &dyn Fn(&str, &Data, &Case) -> Option<Case>) -> Case {
    loop {
        let by_text =
            smaller_texts(&case.text).into_iter().find_map(|text| fails(&text, &case.data, &case));
        match by_text
            .or_else(|| smaller_data(&case.data).find_map(|data| fails(&case.text, &data, &case)))
        {
            Some(smaller) => case = smaller,
            None => return case,
        }
    }
}

/// The smallest case found on which the plan of this form disagrees with the oracle.
pub fn shrunk(case: Case, form: Form) -> Case {
    shrink(case, &|text, data, case| {
        let settings = std::slice::from_ref(&case.options);
        compare(&plan(text, form).ok()?, data, settings, &mut Tally::default())
            .err()
            .map(|case| *case)
    })
}

/// The text without one line, or with a subformula replaced by a constant or by one of its
/// operands.
fn smaller_texts(text: &str) -> Vec<String> {
    let lines: Vec<&str> = text.lines().collect();
    let without = |line: usize| [&lines[..line], &lines[line + 1..]].concat().join("\n");
    let (mut texts, rules) = (Vec::from_iter((0..lines.len()).map(without)), Rules::parse(text));
    let mut waiting: Vec<&Expr> = rules.rules().map(|rule| &rule.body).collect();
    while let Some(expr) = waiting.pop() {
        let operands = expr.operands().iter().map(|operand| &text[operand.span.range()]);
        for new in
            operands.chain(["true", "false"]).filter(|new| new.len() < expr.span.range().len())
        {
            texts.push([&text[..expr.span.start], new, &text[expr.span.end..]].concat());
        }
        waiting.extend(expr.operands());
    }
    texts
}

/// The data without one element, or without one tuple.
fn smaller_data(data: &Data) -> impl Iterator<Item = Data> {
    let without_element = |gone: usize| {
        let mut smaller = Data { len: data.len - 1, ..data.clone() };
        for relation in &mut smaller.relations {
            relation.tuples.retain(|tuple| !tuple.contains(&gone));
        }
        smaller.rename(|element| element - usize::from(element > gone));
        smaller
    };
    let tuples = data
        .relations
        .iter()
        .enumerate()
        .flat_map(|(r, relation)| (0..relation.tuples.len()).map(move |t| (r, t)));
    (0..data.len).rev().map(without_element).chain(tuples.map(|(relation, tuple)| {
        let mut smaller = data.clone();
        smaller.relations[relation].tuples.remove(tuple);
        smaller
    }))
}
