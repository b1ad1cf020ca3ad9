//! Renaming variables, and a form in which formulas that differ only in names and order are equal.

use super::{Formula, Node, Var};

/// Canonical names for bound variables count down from here, clear of all real variables.
const HIGHEST: u32 = u32::MAX;

impl Formula {
    /// An atom of any kind with its variables replaced.
    pub fn with_variables(&self, new: &dyn Fn(Var) -> Var) -> Self {
        match self.node() {
            Node::Atom(view, variables) => {
                Self::atom(view, variables.iter().map(|&v| new(v)).collect())
            }
            Node::Is(a, constant) => Self::constant(new(*a), constant.clone()),
            Node::Equal(a, b) => Self::equal(new(*a), new(*b)),
            Node::Within(metric, a, b, radius) => Self::within(metric, new(*a), new(*b), *radius),
            Node::Stage(stage, argument) => Self::stage(*stage, argument.map(new)),
            Node::Test(test) => Self::test(test.with_variables(new)),
            _ => self.clone(),
        }
    }

    /// Replaces free variables as `scope` says, later entries first, and each bound variable by
    /// what `fresh` makes of it.
    pub fn renamed(&self, scope: &mut Vec<(Var, Var)>, fresh: &mut dyn FnMut(Var) -> Var) -> Self {
        match self.node() {
            Node::Exists(count, variable, body) => {
                let new = fresh(*variable);
                scope.push((*variable, new));
                let body = body.renamed(scope, fresh);
                scope.pop();
                Self::exists(*count, new, body)
            }
            _ if self.operands().is_empty() => self.with_variables(&|v| look_up(scope, v)),
            _ => self.map(|operand| operand.renamed(scope, fresh)),
        }
    }

    /// A key for a formula with at most one free variable, whatever that is called.
    pub fn key(&self) -> Self {
        self.canonical(&self.free().iter().map(|&v| (v, Var(0, v.1))).collect::<Vec<_>>(), false)
    }

    /// The formula with free variables replaced, bound ones named by depth and operands sorted.
    /// With `undirected`, binary atoms lose their direction.
    pub fn canonical(&self, scope: &[(Var, Var)], undirected: bool) -> Self {
        self.canonical_at(&mut scope.to_vec(), 0, undirected)
    }

    fn canonical_at(&self, scope: &mut Vec<(Var, Var)>, depth: u32, undirected: bool) -> Self {
        if let Some(conjunction) = self.connective() {
            let each = |operand: &Self| operand.canonical_at(scope, depth, undirected);
            let mut operands: Vec<Self> = self.operands().iter().map(each).collect();
            operands.sort_by_key(|operand| operand.0.hash);
            return Self::connect(conjunction, operands);
        }
        match self.node() {
            Node::Not(inner) => inner.canonical_at(scope, depth, undirected).negated(),
            Node::Exists(count, variable, body) => {
                scope.push((*variable, Var(HIGHEST - depth, variable.1)));
                let body = body.canonical_at(scope, depth + 1, undirected);
                scope.pop();
                Self::exists(*count, Var(HIGHEST - depth, variable.1), body)
            }
            Node::Atom(view, variables) if undirected && view.arity == 2 => {
                let [a, b] = [0, 1].map(|i| look_up(scope, variables[i]));
                Self::atom(view, vec![a.min(b), a.max(b)])
            }
            _ => self.with_variables(&|v| look_up(scope, v)),
        }
    }
}

fn look_up(scope: &[(Var, Var)], variable: Var) -> Var {
    scope.iter().rev().find(|entry| entry.0 == variable).map_or(variable, |entry| entry.1)
}
