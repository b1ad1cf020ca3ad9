//! What a comparison by value tells the data about its sides, so that one which can never hold is found.

use fo_check_plan::{Mentioned, Operand, Reducer, parameters};

use super::expand::Expander;
use crate::logic::Term;
use crate::syntax::Function;

/// Parts of a term beyond so many count as unknown.
const PARTS: usize = 32;

impl Expander<'_> {
    /// Nothing if the sides are numbers on any data.
    pub(super) fn weighed(&self, left: &Term, right: &Term) -> Option<Mentioned> {
        if let (Term::Cell(row, name), Term::Literal(text))
        | (Term::Literal(text), Term::Cell(row, name)) = (left, right)
        {
            return Some(Mentioned::Compared(self.column(*row, name), text.to_string()));
        }
        let [left, right] = [left, right].map(|term| self.operand(term, &mut { PARTS }));
        (!is_number(&left) || !is_number(&right)).then_some(Mentioned::Weighed(left, right))
    }

    fn operand(&self, term: &Term, parts: &mut usize) -> Operand {
        *parts = parts.saturating_sub(1);
        let is_beyond = *parts == 0;
        let mut apply = |name: &str, terms: &[Term]| {
            let all = Vec::from_iter(terms.iter().map(|it| self.operand(it, parts)));
            Operand::apply(name, &all)
        };
        match term {
            _ if is_beyond => Operand::Unknown,
            Term::Cell(row, name) => Operand::Cells(self.column(*row, name)),
            Term::Element(_, columns) => {
                match Vec::from_iter(columns.iter().cloned().map(Operand::Cells)) {
                    all if all.len() > 1 => Operand::Apply("|".into(), all),
                    mut all => all.pop().unwrap_or(Operand::Unknown),
                }
            }
            Term::Literal(text) if parameters::name(text) == Some(parameters::NOW) => {
                apply("date", &[])
            }
            Term::Literal(text) => Operand::like(text),
            Term::Apply(Function::Bounded, inner) => self.operand(&inner[0], parts),
            Term::Apply(Function::If, all) => apply("|", &all[1..]),
            Term::Apply(Function::Read | Function::Part | Function::Step | Function::Scalar, _) => {
                Operand::Unknown
            }
            Term::Apply(function, _)
                if matches!(function, Function::Len | Function::Date)
                    || Operand::TEXTS.contains(&function.spelling()) =>
            {
                apply(function.spelling(), &[])
            }
            Term::Apply(function, arguments) => apply(function.spelling(), arguments),
            Term::Aggregate(number, ..) => match &self.store.derived(*number).0 {
                super::Derived {
                    reducer: Some(Reducer::Min | Reducer::Max),
                    term: Some(term),
                    ..
                } => self.operand(term, parts),
                super::Derived { reducer, term: Some(term), .. } => apply(
                    if *reducer == Some(Reducer::Median) { "median" } else { "sum" },
                    std::slice::from_ref(term),
                ),
                _ => apply("count", &[]),
            },
            _ => Operand::Unknown,
        }
    }
}

fn is_number(operand: &Operand) -> bool {
    match operand {
        Operand::Like(text) => text.parse::<f64>().is_ok_and(f64::is_finite),
        Operand::Apply(name, all) => {
            let others = [&["date"][..], &Operand::TEXTS, &Operand::OF_DATES];
            !others.iter().any(|it| it.contains(&name.as_str())) && all.iter().all(is_number)
        }
        Operand::Cells(_) => false,
        Operand::Unknown => true,
    }
}
