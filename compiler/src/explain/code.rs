//! Loops and automata in words.

use fo_check_plan::automaton::Assembler;
use fo_check_plan::loops::{Levels, Searches, Side, Source};
use fo_check_plan::{Atom, Block, Code, Formula, Id, Variable, kind};

use fo_check_passes::plan::Rules;

pub(super) fn lines(code: Code<'_>, rules: &Rules) -> Vec<String> {
    match code {
        Code::Nest(nest) => ranges(&nest.searches, rules),
        Code::Levels(Levels { searches, levels, .. }) => {
            let levels = levels.iter().map(|level| {
                let from = source(&level.source, &searches.names, rules);
                format!("each {} in {from}", searches.names[level.variable as usize])
            });
            levels.chain(ranges(searches, rules)).collect()
        }

        Code::Automatic(planned) => vec![Words.part(&planned.formula)],
        Code::Arithmetic(_) => Vec::new(),
    }
}

fn ranges(Searches { names, all, .. }: &Searches, rules: &Rules) -> Vec<String> {
    let mut searches = Vec::from_iter(all);
    searches.sort_by_key(|search| search.variable);
    let searches = searches.into_iter();
    searches
        .map(|it| {
            format!(
                "range of {}: {}",
                names[it.variable as usize],
                source(&it.source, names, rules)
            )
        })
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
        Source::One(variable) => names[*variable as usize].clone(),
        Source::Lists(lists, keyed, floor) => {
            let lists = lists.iter().map(|it| list(it.side, &names[it.owner as usize], rules));
            let floor =
                floor.as_ref().map(|floor| format!(", from {} on", names[floor.after as usize]));
            let keyed = keyed.iter().map(|keyed| {
                let key =
                    Vec::from_iter(keyed.key.iter().map(|&variable| &*names[variable as usize]));
                format!("{} under ({})", rules.relations[&keyed.index.number()], key.join(","))
            });
            Vec::from_iter(lists.chain(keyed)).join(" and ") + &floor.unwrap_or_default()
        }
        Source::Sparing { list: it, spare, .. } => {
            format!("{} but the {spare} heaviest", list(it.side, &names[it.owner as usize], rules))
        }
        Source::Ball { centre, radius, among: Some((set, _)), least: least @ 1.., .. } => {
            format!("{set} from {least} to {radius} away from {}", names[*centre as usize])
        }
        Source::Ball { centre, radius, among: Some((set, _)), .. } => {
            format!("{set} within {radius} of {}", names[*centre as usize])
        }
        Source::Ball { centre, radius, .. } => {
            format!("within {radius} of {}", names[*centre as usize])
        }
        Source::Core(core) => core.to_string(),
        Source::Classes { core, .. } => format!("the classes of {core}"),
        Source::Union(all) if all.is_empty() => "nothing".into(),
        Source::Union(all) => Vec::from_iter(all.iter().map(inner)).join(", or "),
        Source::Via(via) => {
            format!(
                "({} for each {} in {}{})",
                inner(&via.then),
                names[via.variable as usize],
                inner(&via.first),
                via.among.map(|set| format!(" and {set}")).unwrap_or_default()
            )
        }
        Source::Pivot(pivot) => {
            let [then, candidates, otherwise] =
                [&pivot.then, &pivot.candidates, &pivot.otherwise].map(inner);
            let one = &names[pivot.variable as usize];
            let chosen = format!("{then} for one {one} in {candidates}");
            match &pivot.otherwise {
                Source::Union(all) if all.is_empty() => chosen,
                _ => format!("{chosen}; with none, {otherwise}"),
            }
        }
    }
}

/// The automaton's type.
struct Words;

impl Assembler for Words {
    type Part = String;

    fn always(&mut self) -> String {
        "Always".into()
    }

    fn not(&mut self, operand: String) -> String {
        format!("Not<{operand}>")
    }

    fn both(&mut self, left: String, right: String) -> String {
        format!("Both<{left}, {right}>")
    }

    fn block(&mut self, block: &Block, literals: &[(&Atom, bool)], rest: &[&Formula]) -> String {
        format!(
            "Block<{} bound, {} literals, {}>",
            block.variables.len(),
            literals.len(),
            self.all(rest)
        )
    }

    fn row(&mut self, _: Id<kind::Table>, _: &[Variable]) -> String {
        "Row".into()
    }

    fn distance(&mut self, _: Id<kind::Graph>, _: [Variable; 2], radius: u32) -> String {
        format!("Distance<{radius}>")
    }
}
