//! Assembles a planned automaton from the runtime's generic parts, each behind a box.

use fo_check_runtime::support::{self as rt, Always, Block, Both, Distance, Not, Row, boxed};

use super::Loaded;
use crate::plan::{Automaton, Mark, Part};

pub(super) fn with<T>(
    plan: &Automaton,
    loaded: &Loaded,
    work: impl FnOnce(&rt::Automaton<'_>) -> T,
) -> T {
    let mark = |mark: &Mark| match *mark {
        Mark::In(set) => rt::Mark::In(&loaded.sets[set]),
        Mark::Within(depth) => rt::Mark::Within(depth),
    };
    work(&rt::Automaton {
        parts: &|| assemble(&plan.parts),
        marks: &Vec::from_iter(plan.marks.iter().map(mark)),
        edges: &Vec::from_iter(plan.edges.iter().map(|&pairs| &loaded.pairs[pairs])),
        tables: &Vec::from_iter(plan.tables.iter().map(|&table| &loaded.tables[table])),
        distances: &Vec::from_iter(
            plan.distances.iter().map(|(&graph, &most)| (&loaded.graphs[graph], most)),
        ),
        links: &plan.links,
        cores: &Vec::from_iter(loaded.cores.iter().map(|core| &**core)),
        radius: plan.radius,
    })
}

fn assemble(part: &Part) -> Box<dyn rt::Part> {
    match part {
        Part::Always => boxed(Always),
        Part::Not(inner) => boxed(Not(assemble(inner))),
        Part::Both(parts) => boxed(Both::new(assemble(&parts[0]), assemble(&parts[1]))),
        Part::Block { count, bound, literals, rest } => {
            boxed(Block::new(*count, bound, literals, assemble(rest)))
        }
        Part::Row { table, variables } => boxed(Row::new(*table, variables)),
        &Part::Distance { graph, ends: [a, b], radius } => {
            boxed(Distance::new(graph, a, b, radius))
        }
    }
}
