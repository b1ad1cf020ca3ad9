//! Loops, motifs and automata in words.

use fo_check_plan::Code;
use fo_check_plan::automaton::Part;
use fo_check_plan::loops::{Levels, Searches, Side, Source};
use fo_check_plan::motif::Motif;

use crate::plan::Rules;

pub(super) fn lines(code: Code<'_>, rules: &Rules) -> Vec<String> {
    match code {
        Code::Nest(nest) => ranges(&nest.searches, rules),
        Code::Levels(Levels { searches, levels, .. }) => {
            let levels = levels.iter().map(|level| {
                let from = source(&level.source, &searches.names, rules);
                format!("each {} in {from}", searches.names[level.variable])
            });
            levels.chain(ranges(searches, rules)).collect()
        }
        Code::Motif(planned) => motif(planned, rules),
        Code::Parts(parts) => vec![part(&parts.root)],
        Code::Arithmetic(_) => Vec::new(),
    }
}

fn ranges(Searches { names, all }: &Searches, rules: &Rules) -> Vec<String> {
    let mut searches = Vec::from_iter(all);
    searches.sort_by_key(|search| search.variable);
    let searches = searches.into_iter();
    searches
        .map(|it| format!("range of {}: {}", names[it.variable], source(&it.source, names, rules)))
        .collect()
}

/// The elements that `owner` leads to.
fn list(side: Side, owner: &str, rules: &Rules) -> String {
    let relation = &rules.relations[&side.pairs.number()];
    if side.backward { format!("{relation}(*,{owner})") } else { format!("{relation}({owner},*)") }
}

fn source(from: &Source, names: &[String], rules: &Rules) -> String {
    let inner = |from: &Source| source(from, names, rules);
    match from {
        Source::One(variable) => names[*variable].clone(),
        Source::Lists(lists, keyed, floor) => {
            let lists = lists.iter().map(|it| list(it.side, &names[it.owner], rules));
            let floor = floor.as_ref().map(|floor| format!(", from {} on", names[floor.after]));
            let keyed = keyed.iter().map(|keyed| {
                let key = Vec::from_iter(keyed.key.iter().map(|&variable| &*names[variable]));
                format!("{} under ({})", rules.relations[&keyed.index.number()], key.join(","))
            });
            Vec::from_iter(lists.chain(keyed)).join(" and ") + &floor.unwrap_or_default()
        }
        Source::Sparing { list: it, spare, .. } => {
            format!("{} but the {spare} heaviest", list(it.side, &names[it.owner], rules))
        }
        Source::Ball { centre, radius, among: Some((set, _)), least: least @ 1.., .. } => {
            format!("{set} from {least} to {radius} away from {}", names[*centre])
        }
        Source::Ball { centre, radius, among: Some((set, _)), .. } => {
            format!("{set} within {radius} of {}", names[*centre])
        }
        Source::Ball { centre, radius, .. } => format!("within {radius} of {}", names[*centre]),
        Source::Core(core) => core.to_string(),
        Source::Classes { core, .. } => format!("the classes of {core}"),
        Source::Union(all) if all.is_empty() => "nothing".into(),
        Source::Union(all) => Vec::from_iter(all.iter().map(inner)).join(", or "),
        Source::Via(via) => {
            format!(
                "({} for each {} in {}{})",
                inner(&via.then),
                names[via.variable],
                inner(&via.first),
                via.among.map(|set| format!(" and {set}")).unwrap_or_default()
            )
        }
        Source::Pivot(pivot) => {
            let [then, candidates, otherwise] =
                [&pivot.then, &pivot.candidates, &pivot.otherwise].map(inner);
            let one = &names[pivot.variable];
            format!("{then} for one {one} in {candidates}; with none, {otherwise}")
        }
    }
}

fn motif(Motif { variables }: &Motif, rules: &Rules) -> Vec<String> {
    let lines = variables.iter().skip(1).map(|variable| {
        let lists =
            variable.edges.iter().map(|&(from, side)| list(side, &variables[from].name, rules));
        let lists = Vec::from_iter(lists);
        let from = if lists.is_empty() { "all elements".into() } else { lists.join(" or ") };
        format!("{} from {from}", variable.name)
    });
    lines.collect()
}

fn part(outer: &Part) -> String {
    match outer {
        Part::Always => "Always".into(),
        Part::Not(inner) => format!("Not<{}>", part(inner)),
        Part::Both(parts) => format!("Both<{}, {}>", part(&parts[0]), part(&parts[1])),
        Part::Block { bound, literals, rest, .. } => {
            format!("Block<{} bound, {} literals, {}>", bound.len(), literals.len(), part(rest))
        }
        Part::Row { .. } => "Row".into(),
        Part::Distance { radius, .. } => format!("Distance<{radius}>"),
    }
}
