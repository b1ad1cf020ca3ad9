//! The upkeep in words: each gauge, and the ways back to it from an edit.

use std::collections::HashSet;

use crate::plan::{Rule, Rules};

/// A rule's gauges, outermost first. Those in `seen` are left out, and the others join them.
pub(super) fn rule(rules: &Rules, rule: &Rule, seen: &mut HashSet<u32>) -> String {
    let title = &rules.program[rule.goal.id()].formula;
    let root = match rule.root {
        Ok(root) => &rules.upkeep.roots[root as usize],
        Err(reason) => {
            return format!("{title}: computed afresh after each edit of its data, as {reason}");
        }
    };
    let mut text = format!("{title}: follows gauge_{}", root.gauge);
    let mut waiting = Vec::from_iter(root.witness.into_iter().chain([root.gauge]));
    while let Some(number) = waiting.pop() {
        if seen.insert(number) {
            let (gauge, told) =
                (&rules.upkeep.gauges[number as usize], &rules.gauges[number as usize]);
            text += &format!("\n  gauge_{number}: {}", told.formula);
            let tally = gauge.is_counted.then_some("a long count or sum is kept as a tally");
            told.ways
                .iter()
                .map(String::as_str)
                .chain(tally)
                .for_each(|line| text += &format!("\n    {line}"));
            waiting.extend(gauge.inputs().into_iter().rev());
        }
    }
    text
}
