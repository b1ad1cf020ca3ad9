//! What the oracle reads off a text before it evaluates anything.

use std::collections::HashMap;

use fo_check_compiler::internal::syntax::{
    Binder, Expr, ExprKind, Item, ItemKind, Name, Quantifier, Term, Text, parse,
};

/// A rules text, parsed: its items and its parameters.
pub struct Rules(pub Vec<Item>, Vec<(Name, Option<Term>)>);

impl Rules {
    /// A bare formula's free variables become its head.
    pub fn parse(text: &str) -> Self {
        let Text { mut items, parameters, .. } =
            parse(text).unwrap_or_else(|mistake| panic!("{}: {text}", mistake.message));
        for item in items.iter_mut().filter(|item| item.kind == ItemKind::Bare) {
            add_free(&item.body, &[], &mut item.parameters);
        }
        Self(items, parameters)
    }

    /// The oracle takes a parameter to be its default.
    pub fn default(&self, parameter: &Name) -> &Term {
        let mut places = self.1.iter().filter(|place| place.0.text == parameter.text);
        places.find_map(|place| place.1.as_ref()).expect("a default")
    }

    pub fn rules(&self) -> impl Iterator<Item = &Item> {
        self.0.iter().filter(|item| item.kind != ItemKind::Definition)
    }

    /// Roughly the most steps that the oracle takes for all rules, on this many elements.
    pub fn steps(&self, len: usize) -> f64 {
        let (mut bodies, mut total) = (HashMap::new(), 0.0);
        for item in &self.0 {
            let body = steps(&item.body, len as f64, &bodies);
            if item.kind == ItemKind::Definition {
                bodies.insert(&*item.name.text, body);
            }
            total += body * (len as f64).powi(item.parameters.len() as i32);
        }
        total
    }

    /// Whether the formula only hands the variable on to an atom, under `&`, `|` and `exists`.
    pub(super) fn hands_on(&self, variable: &str, expr: &Expr) -> bool {
        let users =
            Vec::from_iter(expr.operands().iter().filter(|operand| mentions(operand, variable)));
        let places = expr.terms().into_iter().enumerate();
        let places = Vec::from_iter(
            places.filter(|(_, t)| matches!(t, Term::Variable(v) if v.text == variable)),
        );
        mentions(expr, variable)
            && match (&expr.kind, &places[..]) {
                (ExprKind::Atom { name, .. }, &[(place, _)]) => self
                    .definition(&name.text)
                    .is_none_or(|inner| self.hands_on(&inner.parameters[place].text, &inner.body)),
                (ExprKind::Or(_), _) => users.iter().all(|user| self.hands_on(variable, user)),
                (
                    ExprKind::And(_) | ExprKind::Quantified { quantifier: Quantifier::Exists, .. },
                    _,
                ) => users.len() == 1 && self.hands_on(variable, users[0]),
                _ => false,
            }
    }

    pub(crate) fn definition(&self, name: &str) -> Option<&Item> {
        self.0.iter().find(|item| item.kind == ItemKind::Definition && item.name.text == name)
    }
}

fn mentions(expr: &Expr, variable: &str) -> bool {
    let mut free = Vec::new();
    add_free(expr, &[], &mut free);
    free.iter().any(|name| name.text == variable)
}

fn add_free(expr: &Expr, bound: &[Binder], free: &mut Vec<Binder>) {
    if let ExprKind::Quantified { variables, body, .. } = &expr.kind {
        return add_free(body, &[bound, variables].concat(), free);
    }
    for term in expr.terms() {
        if let Term::Variable(name) = term
            && bound.iter().chain(&*free).all(|other| other.text != name.text)
        {
            free.push(name.clone().into());
        }
    }
    expr.operands().iter().for_each(|operand| add_free(operand, bound, free));
}

fn steps(expr: &Expr, len: f64, bodies: &HashMap<&str, f64>) -> f64 {
    let inner =
        1.0 + expr.operands().iter().map(|operand| steps(operand, len, bodies)).sum::<f64>();
    match &expr.kind {
        ExprKind::Quantified { variables, .. } => inner * len.powi(variables.len() as i32),
        ExprKind::Atom { name, terms, .. } => {
            let blanks = terms.iter().filter(|term| matches!(term, Term::Blank(_))).count();
            bodies.get(&*name.text).map_or(1.0, |body| body * len.powi(blanks as i32))
        }
        _ => inner,
    }
}
