//! Keeps each variable to the elements of its type, where no relation does that.
//!
//! In `!Town(x)`, `x` must not stand for the numbers of some other argument. So it gets one more atom, a *mark*.

use std::collections::{BTreeSet, HashSet};

use super::{Fitted, Place};
use crate::syntax::{Binder, Expr, ExprKind, Item, ItemKind, Name, Quantifier, Term};

fn mark(anchor: usize) -> String {
    format!("#type{anchor}")
}

/// The definition that has a step's marks.
fn marked_step(name: &str) -> String {
    format!("{name}#marked")
}

impl Fitted {
    /// Tells whether marks are needed, given whether some variable has no guard, and if so adds them.
    pub fn mark(&mut self, is_unguarded: bool) -> bool {
        let elements =
            self.needs.members.iter().filter(|it| it.reads.as_element && it.place != Place::Whole);
        let classes = BTreeSet::from_iter(elements.map(|it| it.anchor));
        let anchors =
            |it: &super::Member| it.place == Place::Whole && !classes.contains(&it.anchor);
        let has_types = classes.len() > 1
            || self.needs.members.iter().any(|it| it.reads.as_element && anchors(it));
        if !has_types || !is_unguarded && !self.classes.has_distance {
            return false;
        }
        let (mut used, mut steps) = (BTreeSet::new(), HashSet::new());
        let mut marked = |variables: &[Binder], body: Expr| {
            let anchors = variables
                .iter()
                .filter(|it| it.values.is_none())
                .filter_map(|it| Some((self.classes.anchor(it)?, Term::of(it))));
            let atoms = anchors.map(|(anchor, variable)| {
                used.insert(anchor);
                Expr::atom(mark(anchor), [variable])
            });
            Expr::all(atoms.chain([body]).collect())
        };
        let defined = self.text.items.iter().filter(|it| it.kind == ItemKind::Definition);
        let defined = HashSet::<String>::from_iter(defined.map(|it| it.name.text.clone()));
        for item in &mut self.text.items {
            let head = if item.kind == ItemKind::Definition { &[] } else { &item.parameters[..] };
            item.body.edit(head, &mut |expr, bound| {
                match &mut expr.kind {
                    ExprKind::Quantified { quantifier, variables, body } => {
                        let holds = *quantifier != Quantifier::Forall;
                        body.replace(|body| {
                            marked(variables, body.with_sign(holds)).with_sign(holds)
                        });
                    }
                    ExprKind::Path { over, .. } if is_unguarded => {
                        for (name, _) in over.iter_mut().filter(|it| defined.contains(&it.0.text)) {
                            let own = marked_step(&name.text);
                            steps.insert(std::mem::replace(&mut name.text, own));
                        }
                    }
                    _ => {}
                }
                expr.replace(|body| marked(bound, body));
            });
        }
        for item in std::mem::take(&mut self.text.items) {
            let Item { kind, name, parameters, .. } = &item;
            let step = (*kind == ItemKind::Definition && steps.contains(&name.text)).then(|| {
                let call = Expr::atom(&name.text, parameters.iter().map(Term::of));
                let (body, name) =
                    (marked(&parameters[parameters.len() - 2..], call), marked_step(&name.text));
                Item { name: Name::made(name), body, ..item.clone() }
            });
            self.text.items.extend([item].into_iter().chain(step));
        }
        self.needs.marks = used.into_iter().map(|anchor| (mark(anchor), anchor)).collect();
        true
    }
}
