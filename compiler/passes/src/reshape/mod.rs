//! The passes from one form of a stage's formula to another, in one list.
//!
//! As written, a formula is one nest of loops, which is best on small degrees. Around hubs it is better
//! taken apart into pieces that have operators of their own. The planner keeps both, as alternatives.

mod choices;
mod exceptions;
mod implied;
mod sets;
mod triangles;

pub use implied::necessary;
pub use triangles::too_near;

use fo_check_plan::Rewrite;

use crate::logic::Formula;
use crate::normalise::Store;
use crate::rewrites;

/// A larger formula is left as it is.
pub const SIZE: usize = 200;

/// When the formula that a pass gives is used.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// Always, as it is never worse.
    Always,
    /// As an alternative. It needs a sort, and then pays for comparisons and listings too.
    Sorting,
    /// As an alternative, unless the matcher takes the stage. That deals with exceptions itself.
    WithoutMatcher,
    Alternative,
}

struct Pass {
    rewrite: Rewrite,
    used: Use,
    apply: fn(&mut Store, &Formula) -> Formula,
}

/// Each gets what the one before it gave.
const PASSES: [Pass; 5] = [
    Pass { rewrite: rewrites::TRIANGLES, used: Use::Always, apply: with_fewer_distances },
    Pass { rewrite: rewrites::EQUAL_SETS, used: Use::Sorting, apply: sets::with_classes },
    Pass {
        rewrite: rewrites::EXCEPTIONS,
        used: Use::WithoutMatcher,
        apply: |store, form| each_stage(store, form, exceptions::counted),
    },
    Pass {
        rewrite: rewrites::CHOICES,
        used: Use::Alternative,
        apply: |store, form| each_stage(store, form, choices::split),
    },
    Pass {
        rewrite: rewrites::NECESSARY,
        used: Use::Alternative,
        apply: |store, form| each_stage(store, form, implied::strengthened),
    },
];

fn run(store: &mut Store, formula: &Formula, uses: &[Use]) -> Formula {
    PASSES.iter().filter(|pass| uses.contains(&pass.used)).fold(formula.clone(), |form, pass| {
        if store.is_on(pass.rewrite) { (pass.apply)(store, &form) } else { form }
    })
}

/// The formula after the passes that always improve it.
pub fn simplified(store: &mut Store, formula: &Formula) -> Formula {
    if formula.size() <= SIZE { run(store, formula, &[Use::Always]) } else { formula.clone() }
}

/// The formula with classes in place of its equations between sets.
pub fn with_classes(store: &mut Store, formula: &Formula) -> Formula {
    if formula.size() <= SIZE { run(store, formula, &[Use::Sorting]) } else { formula.clone() }
}

pub struct OtherForm {
    pub form: Formula,
    /// Whether it does without classes, which take a sort.
    pub is_light: bool,
}

/// An equivalent formula, if any pass has one.
pub fn alternative(store: &mut Store, formula: &Formula, has_matcher: bool) -> Option<OtherForm> {
    let sorted = with_classes(store, formula);
    let uses = if has_matcher {
        &[Use::Alternative][..]
    } else {
        &[Use::WithoutMatcher, Use::Alternative]
    };
    let form = run(store, &sorted, uses);
    (!store.contains(&form, &formula.key()))
        .then(|| OtherForm { form, is_light: sorted == *formula })
}

fn with_fewer_distances(store: &mut Store, formula: &Formula) -> Formula {
    let fewer = (formula.rank() > 0 && formula.is_local())
        .then(|| triangles::without_known_distances(formula));
    fewer
        .filter(|fewer| fewer != formula)
        .map_or_else(|| formula.clone(), |fewer| store.rebuilt(&fewer, &[]))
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
