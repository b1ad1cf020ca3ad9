//! The columns in which a variable over the elements stands. Where its value is read, they tell how
//! that is spelt, and are warned of if their kinds differ.

use std::collections::HashMap;
use std::rc::Rc;

use fo_check_plan::{Cell, Pattern};

use crate::check::Rules;
use crate::logic::Var;
use crate::syntax::{Binder, Expr, ExprKind, Name, Term};

/// No more columns than this are kept for one variable.
const MOST: usize = 8;

#[derive(Default)]
pub struct Origins<'a> {
    of_variables: HashMap<Var, Rc<[Pattern]>>,
    /// By a definition's name and a parameter's position.
    of_parameters: HashMap<(&'a str, usize), Vec<Pattern>>,
}

impl<'a> Origins<'a> {
    pub fn of(&self, variable: Var) -> Rc<[Pattern]> {
        self.of_variables.get(&variable).cloned().unwrap_or_default()
    }

    /// Notes the columns of a variable that has this name in some formulas.
    pub fn note(&mut self, rules: &'a Rules, variable: Var, name: &str, bodies: &[&'a Expr]) {
        let mut found = self.of(variable).to_vec();
        bodies.iter().for_each(|body| self.find(rules, name, body, &mut Vec::new(), &mut found));
        self.of_variables.insert(variable, found.into());
    }

    /// `rows` are the variables that have been bound on the way to `expr`.
    fn find(
        &mut self,
        rules: &'a Rules,
        name: &str,
        expr: &'a Expr,
        rows: &mut Vec<&'a Binder>,
        found: &mut Vec<Pattern>,
    ) {
        let (outer, is_it) =
            (rows.len(), |term: &Term| matches!(term, Term::Variable(it) if it.text == name));
        let new = match &expr.kind {
            ExprKind::Quantified { variables, .. }
                if variables.iter().any(|it| it.text == name) =>
            {
                return;
            }
            ExprKind::Quantified { variables, .. } => {
                rows.extend(variables);
                Vec::new()
            }
            ExprKind::Atom { name: relation, columns, terms } => {
                let places = (0..terms.len()).filter(|&at| is_it(&terms[at]));
                places.flat_map(|at| self.at(rules, relation, columns, (at, terms.len()))).collect()
            }
            ExprKind::Equal(Term::Cell(row, column), other)
            | ExprKind::Equal(other, Term::Cell(row, column))
                if is_it(other) =>
            {
                let table = rows
                    .iter()
                    .rev()
                    .find(|it| it.text == row.text)
                    .and_then(|it| it.table.as_ref());
                Vec::from_iter(table.map(|table| rules.optional.column(&table.text, &column.text)))
            }
            _ => Vec::new(),
        };
        for column in new {
            found.extend((found.len() < MOST && !found.contains(&column)).then_some(column));
        }
        expr.operands().iter().for_each(|operand| self.find(rules, name, operand, rows, found));
        rows.truncate(outer);
    }

    /// The columns behind one position of an atom.
    fn at(
        &mut self,
        rules: &'a Rules,
        relation: &'a Name,
        columns: &[Name],
        (at, arity): (usize, usize),
    ) -> Vec<Pattern> {
        let Some(definition) = rules.definitions.get(&relation.text) else {
            return vec![column_of(rules, relation, columns, (at, arity))];
        };
        if !self.of_parameters.contains_key(&(&*relation.text, at)) {
            let (mut rows, mut found) = (Vec::from_iter(&definition.parameters), Vec::new());
            self.find(
                rules,
                &definition.parameters[at].text,
                &definition.body,
                &mut rows,
                &mut found,
            );
            self.of_parameters.insert((&relation.text, at), found);
        }
        self.of_parameters[&(&*relation.text, at)].clone()
    }
}

/// The pattern for one position of a relation's atom.
pub fn column_of(
    rules: &Rules,
    relation: &Name,
    columns: &[Name],
    (at, arity): (usize, usize),
) -> Pattern {
    let cells = (0..arity).map(|other| if other == at { Cell::Column(0) } else { Cell::Ignored });
    match columns.get(at) {
        Some(column) => rules.optional.column(&relation.text, &column.text),
        None => rules.optional.pattern(&relation.text, Vec::new(), cells.collect()),
    }
}
