//! The plan in words, and after a run what each stage did.

use std::fmt::Write as _;

use fo_check_runtime::internal::Trace;
use fo_check_runtime::support::{Link, Run, View};

use crate::logic::show_links;
use crate::plan::{
    Automaton, Choice, Core, Goal, Inputs, Loops, Part, Program, Rule, Sentence, Source, Stage,
};

/// One step of a program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Stage(usize),
    Sentence(usize),
    Choice(usize),
    Core(usize),
}

/// Explains rules one after another, each step under the first rule that uses it.
pub struct Explainer<'a> {
    program: &'a Program,
    seen: std::collections::HashSet<Step>,
}

impl<'a> Explainer<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, seen: Default::default() }
    }

    /// The rule's steps, outermost first, with what they did in `run`.
    pub fn rule(&mut self, rule: &Rule, run: Option<&Run<'_>>) -> String {
        let (mut text, mut waiting) = goal(rule);
        waiting.reverse();
        while let Some(step) = waiting.pop() {
            if self.seen.insert(step) {
                let (lines, uses) = self.step(step, run);
                let _ = write!(text, "\n  {}", lines.join("\n    "));
                waiting.extend(uses.into_iter().rev());
            }
        }
        text
    }

    /// The step's title and details, and the steps that it uses.
    fn step(&self, step: Step, run: Option<&Run<'_>>) -> (Vec<String>, Vec<Step>) {
        let program = self.program;
        let (kind, index, formula, (details, uses)) = match step {
            Step::Stage(i) => {
                ("stage", i, &program.stages[i].formula, stage(&program.stages[i].step))
            }
            Step::Sentence(i) => {
                ("sentence", i, &program.sentences[i].formula, sentence(&program.sentences[i].step))
            }
            Step::Choice(i) => {
                ("choice", i, &program.choices[i].formula, choice(&program.choices[i].step))
            }
            Step::Core(i) => ("core", i, &program.cores[i].formula, core(&program.cores[i].step)),
        };
        let ran = run.and_then(|run| match step {
            Step::Stage(i) => Some(run.trace(i as u32).map_or("not needed".into(), ran)),
            Step::Core(i) => Some(
                run.core_size(i as u32)
                    .map_or("not needed".into(), |n| format!("ran: kept {n} elements")),
            ),
            _ => None,
        });
        (
            std::iter::once(format!("{kind}_{index}: {formula}"))
                .chain(details)
                .chain(ran)
                .collect(),
            uses,
        )
    }
}

type Described = (Vec<String>, Vec<Step>);

fn goal(rule: &Rule) -> (String, Vec<Step>) {
    let name = &rule.name;
    match &rule.goal {
        Goal::Check { sentence, witnessed, witness } => {
            let mut text = format!("check {name}: sentence_{sentence}");
            for pin in witness {
                let _ =
                    write!(text, "\n  if {witnessed}: @{} = choice_{}", pin.variable, pin.choice);
            }
            let choices = witness.iter().map(|pin| Step::Choice(pin.choice));
            (text, std::iter::once(Step::Sentence(*sentence)).chain(choices).collect())
        }
        Goal::Select { variable, stage } => {
            (format!("query {name}({variable}): stage_{stage}"), vec![Step::Stage(*stage)])
        }
        Goal::List(listing) => {
            let (inputs, loops) = (&listing.inputs, &listing.loops);
            let mut lines = vec![format!("query {name}({}):", listing.variables.join(","))];
            lines.push(format!("each {} in stage_{}", loops.slots[0], listing.first));
            for level in &listing.levels {
                lines.push(format!(
                    "each {} in {}",
                    loops.slots[level.slot],
                    source(&level.source, inputs, loops)
                ));
            }
            lines.extend(ranges(inputs, loops));
            (
                lines.join("\n  "),
                std::iter::once(Step::Stage(listing.first)).chain(used(inputs)).collect(),
            )
        }
    }
}

fn stages(stages: &[usize]) -> Vec<Step> {
    stages.iter().copied().map(Step::Stage).collect()
}

fn used(inputs: &Inputs) -> impl Iterator<Item = Step> {
    inputs.sets.iter().copied().map(Step::Stage).chain(inputs.cores.iter().copied().map(Step::Core))
}

fn stage(stage: &Stage) -> Described {
    match stage {
        Stage::Marked(_) | Stage::Only(_) => Described::default(),
        Stage::Provided(sentence) => (Vec::new(), vec![Step::Sentence(*sentence)]),
        Stage::Not(inner) => (Vec::new(), vec![Step::Stage(*inner)]),
        Stage::All(all) | Stage::Any(all) => (Vec::new(), stages(all)),
        Stage::Step { ends: None, .. } => (vec!["by the lengths of lists".into()], Vec::new()),
        Stage::Step { ends, .. } => {
            (vec!["by one pass over the relation".into()], stages(ends.as_slice()))
        }
        Stage::Around { radius, centres, .. } => (
            vec![format!("by one search of radius {radius} from all of stage_{centres}")],
            stages(&[*centres]),
        ),
        Stage::Quantified(stage) => {
            let Automaton { parts, links, radius, .. } = &stage.automaton;
            let mut lines: Vec<String> = ranges(&stage.inputs, &stage.loops).collect();
            let over = if links.is_empty() {
                String::new()
            } else {
                format!(" over {}", show_links(links))
            };
            lines.push(format!("automaton, radius {radius}{over}: {}", part(parts)));
            (lines, used(&stage.inputs).collect())
        }
    }
}

fn sentence(sentence: &Sentence) -> Described {
    let uses = match sentence {
        Sentence::Holds(_) => Vec::new(),
        Sentence::Found(choice) => vec![Step::Choice(*choice)],
        Sentence::Not(inner) => vec![Step::Sentence(*inner)],
        Sentence::All(all) | Sentence::Any(all) => {
            all.iter().copied().map(Step::Sentence).collect()
        }
    };
    (Vec::new(), uses)
}

fn choice(choice: &Choice) -> Described {
    match choice {
        Choice::Nth { count, stage } => {
            (vec![format!("element {count} of stage_{stage}")], stages(&[*stage]))
        }
        Choice::Scattered(block) => {
            let (count, longest, otherwise) = (block.colours.len(), block.longest, block.otherwise);
            let line = format!(
                "scattered set of {count} at distances up to {longest}; among many candidates, choice_{otherwise}"
            );
            (vec![line], [stages(&block.colours), vec![Step::Choice(otherwise)]].concat())
        }
    }
}

fn core(core: &Core) -> Described {
    let Core { allowed, possible, certain, need, gap, .. } = core;
    let mut lines = vec![
        format!(
            "{need} of each class of stage_{possible} in stage_{allowed}, further apart than {gap}, or else all of it"
        ),
        format!("enough of them in stage_{certain} settle the quantifier"),
    ];
    lines.extend(core.signature.iter().map(|stage| format!("classes differ in stage_{stage}")));
    lines.extend(
        core.around
            .iter()
            .map(|(inner, radius)| format!("and all within {radius} of core_{inner}")),
    );
    (lines, [stages(&[*allowed, *possible, *certain]), stages(&core.signature)].concat())
}

fn ranges<'a>(inputs: &'a Inputs, loops: &'a Loops) -> impl Iterator<Item = String> + 'a {
    let mut searches: Vec<_> = loops.searches.iter().collect();
    searches.sort_by_key(|search| search.slot);
    searches
        .into_iter()
        .map(|s| format!("range of {}: {}", loops.slots[s.slot], source(&s.source, inputs, loops)))
}

fn source(from: &Source, inputs: &Inputs, loops: &Loops) -> String {
    let (name, inner) =
        (|slot: usize| &loops.slots[slot], |from: &Source| source(from, inputs, loops));
    match from {
        Source::One(slot) => name(*slot).clone(),
        Source::Lists(lists, keyed, floor) => {
            let relation = |view: &View| show_links(&[Link::View(view.clone())]);
            let lists = lists.iter().map(|list| {
                let (relation, owner) =
                    (relation(&inputs.pairs[list.side.pairs]), name(list.owner));
                if list.side.backward {
                    format!("{relation}(*,{owner})")
                } else {
                    format!("{relation}({owner},*)")
                }
            });
            let floor = floor.as_ref().map(|floor| format!(", from {} on", name(floor.after)));
            let keyed = keyed.iter().map(|keyed| {
                let key = Vec::from_iter(keyed.key.iter().map(|&slot| name(slot).as_str()));
                format!("{} under ({})", relation(&inputs.indexes[keyed.index]), key.join(","))
            });
            Vec::from_iter(lists.chain(keyed)).join(" and ") + &floor.unwrap_or_default()
        }
        Source::Ball { centre, radius, .. } => format!("within {radius} of {}", name(*centre)),
        Source::Core(core) => format!("core_{}", inputs.cores[*core]),
        Source::Classes { core, .. } => format!("the classes of core_{}", inputs.cores[*core]),
        Source::Union(all) if all.is_empty() => "nothing".into(),
        Source::Union(all) => Vec::from_iter(all.iter().map(inner)).join(", or "),
        Source::Via(via) => {
            let spare = if via.spare > 0 {
                format!(" but the {} heaviest", via.spare)
            } else {
                String::new()
            };
            format!(
                "({} for each {} in {}{spare})",
                inner(&via.then),
                name(via.slot),
                inner(&via.first)
            )
        }
        Source::Pivot(pivot) => {
            let [then, candidates, otherwise] =
                [&pivot.then, &pivot.candidates, &pivot.otherwise].map(inner);
            format!("{then} for one {} in {candidates}; with none, {otherwise}", name(pivot.slot))
        }
    }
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

fn ran(trace: Trace) -> String {
    let Trace { asked, by_loops, by_automaton, pieces, width, states, time } = trace;
    let mut text = format!("ran: {asked} elements in {:.6} s", time.as_secs_f64());
    if by_loops > 0 {
        let _ = write!(text, "; {by_loops} by loops");
    }
    if by_automaton > 0 {
        let s = if pieces == 1 { "" } else { "s" };
        let _ = write!(
            text,
            "; {by_automaton} by automaton, on {pieces} piece{s} of width up to {width}, with {states} states"
        );
    }
    text
}
