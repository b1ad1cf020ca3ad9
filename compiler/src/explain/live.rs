//! Live checking in words: each maintained view, and its delta queries.

use std::collections::HashSet;

use fo_check_live::delta::Parts;
use fo_check_passes::plan::{Rule, Rules};

/// A rule's views, outermost first. Those in `seen` are left out, and the others join them.
pub(super) fn rule(rules: &Rules, rule: &Rule, seen: &mut HashSet<u32>) -> String {
    let title = &rules.program[rule.goal.id()].formula;
    let root = match rule.root {
        Ok(root) => &rules.definitions.roots[root as usize],
        Err(reason) => {
            return format!("{title}: computed afresh after each edit of its data, as {reason}");
        }
    };
    let mut text = format!("{title}: follows view_{}", root.definition);
    let mut waiting = Vec::from_iter(root.witness.into_iter().chain([root.definition]));
    while let Some(number) = waiting.pop() {
        if seen.insert(number) {
            let (definition, told) =
                (&rules.definitions.all[number as usize], &rules.told[number as usize]);
            text += &format!("\n  view_{number}: {}", told.formula);
            let lines = match root.witness == Some(number) {
                true => vec!["the witness stays while it is one, and is then searched for".into()],
                false => Parts::of(definition).explain(&|atom| told.atom(atom).into()),
            };
            lines.iter().for_each(|line| text += &format!("\n    {line}"));
            waiting.extend(definition.inputs().into_iter().rev());
        }
    }
    text
}
