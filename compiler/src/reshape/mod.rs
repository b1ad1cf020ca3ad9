//! Other forms of a stage's formula, for the elements on which loops do not finish at once.
//!
//! As written, a formula is one nest of loops, which is best on small degrees. Around hubs it is better
//! taken apart into pieces that have methods of their own. The planner keeps both, as rivals.

mod choices;
mod exceptions;
mod implied;
mod sets;
mod triangles;

pub use implied::necessary;
pub use sets::with_classes;
pub use triangles::{too_near, without_known_distances};

use crate::logic::Formula;
use crate::normalise::Store;
use crate::rewrites;

/// A larger formula is left as it is.
pub const SIZE: usize = 200;

pub struct Rival {
    pub form: Formula,
    /// Whether it does without classes, which take a sort.
    pub is_light: bool,
}

/// An equivalent formula, if any rewrite has one. The matcher deals with a motif's exceptions itself.
pub fn rival(store: &mut Store, formula: &Formula, is_motif: bool) -> Option<Rival> {
    let mut form = with_classes(store, formula);
    let is_light = form == *formula;
    if !is_motif && store.is_on(rewrites::EXCEPTIONS) {
        form = each_stage(store, &form, exceptions::counted);
    }
    if store.is_on(rewrites::CHOICES) {
        form = each_stage(store, &form, choices::split);
    }
    form = each_stage(store, &form, implied::strengthened);
    (!store.contains(&form, &formula.key())).then_some(Rival { form, is_light })
}

/// Rewrites each stage of a Boolean combination.
fn each_stage(
    store: &mut Store,
    form: &Formula,
    rewrite: fn(&mut Store, &Formula) -> Formula,
) -> Formula {
    if form.connective().is_some() || !form.signed().1 {
        return form.map(|operand| each_stage(store, operand, rewrite));
    }
    let opened = store.opened(form);
    let scope = Vec::from_iter(opened.free().iter().copied().zip(form.free().iter().copied()));
    if opened.rank() == 0 || opened.size() > 2 * SIZE || !opened.is_local() || scope.is_empty() {
        return form.clone();
    }
    let opened = store.refreshed(&opened, &scope);
    let changed = rewrite(store, &opened);
    if changed == opened { form.clone() } else { store.rebuilt(&changed, &[]) }
}
