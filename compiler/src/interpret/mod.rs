//! Runs a plan directly, through the same calls into the runtime that emitted code makes.

mod automaton;
mod loops;

use std::sync::Arc;

use fo_check_runtime::Result;
use fo_check_runtime::internal::{self, Outcome};
use fo_check_runtime::support::{self as rt, Graph, Index, Mention, Pairs, Run, Set, Table};

use crate::diagnostic::{Diagnostic, Span};
use crate::plan::{Apart, Choice, Form, Goal, Inputs, Program, Rule, Scattered, Sentence, Stage};
use crate::source::Source;
use crate::syntax::token_length;

/// One rule of a program, as the command line runs it.
pub struct Interpreted<'a> {
    pub program: &'a Program,
    pub rule: &'a Rule,
    pub source: &'a Source,
}

impl internal::Rule for Interpreted<'_> {
    fn name(&self) -> &str {
        &self.rule.name
    }

    fn is_query(&self) -> bool {
        !matches!(self.rule.goal, Goal::Check { .. })
    }

    fn is_textbook(&self) -> bool {
        self.program.form == Form::Textbook
    }

    fn mentions(&self) -> Vec<Mention> {
        self.rule.mentions.clone()
    }

    fn locate(&self, mention: &Mention, message: &str) -> String {
        let start = self.source.offset(mention.line, mention.column);
        let span = Span { start, end: start + token_length(&self.source.text[start..]) };
        self.source.render(&Diagnostic::new(span, message))
    }

    fn answer<'s>(&self, run: &mut Run<'s>) -> Result<Outcome<'s>> {
        let program = self.program;
        match &self.rule.goal {
            Goal::Check { sentence, witnessed, witness } => {
                let holds = program.sentence(*sentence, run)?;
                let witness = if holds == *witnessed { &witness[..] } else { &[] };
                let choices: Vec<_> =
                    witness.iter().map(|pin| program.chooser(pin.choice)).collect();
                let pins = witness.iter().zip(&choices);
                let pins: Vec<_> =
                    pins.map(|(pin, choice)| (&*pin.variable, pin.pin, choice as _)).collect();
                run.verdict(holds, &pins).map(Outcome::Verdict)
            }
            Goal::Select { variable, stage } => {
                let found = run.members(&program.code(*stage))?;
                Ok(Outcome::Answers(run.select(variable, &found)))
            }
            Goal::List(listing) => {
                let firsts = run.members(&program.code(listing.first))?;
                let loaded = program.load(&listing.inputs, run)?;
                loops::list(run, listing, &loaded, &firsts).map(Outcome::Answers)
            }
        }
    }
}

/// The values of some [`Inputs`].
struct Loaded {
    sets: Vec<Set>,
    pairs: Vec<Pairs>,
    tables: Vec<Table>,
    indexes: Vec<Index>,
    graphs: Vec<Graph>,
    cores: Vec<Arc<rt::Core>>,
}

impl Program {
    fn code(&self, stage: usize) -> impl Fn(&mut Run<'_>, Set) -> Result<Set> {
        move |run, within| {
            run.stage(stage as u32, within, &|run, todo| self.stage(stage, run, todo))
        }
    }

    /// Calls `work` with the code of some stages.
    fn with_code<T>(&self, stages: &[usize], work: impl FnOnce(&[internal::Stage<'_>]) -> T) -> T {
        let code: Vec<_> = stages.iter().map(|&stage| self.code(stage)).collect();
        work(&Vec::from_iter(code.iter().map(|code| code as _)))
    }

    fn stage(&self, stage: usize, run: &mut Run<'_>, todo: Set) -> Result<Set> {
        match &self.stages[stage].step {
            Stage::Marked(view) => run.marked(todo, view),
            Stage::Only(constant) => Ok(run.only(todo, constant)),
            Stage::Provided(sentence) => {
                self.sentence(*sentence, run).map(|holds| run.provided(todo, holds))
            }
            Stage::Not(inner) => run.unless(todo, &self.code(*inner)),
            Stage::All(stages) => self.with_code(stages, |code| run.all_of(todo, code)),
            Stage::Any(stages) => self.with_code(stages, |code| run.any_of(todo, code)),
            Stage::Step { count, view, backward, ends } => {
                let pairs = run.pairs(view)?;
                let edges = if *backward { pairs.backward() } else { pairs.forward() };
                match ends {
                    Some(ends) => run.leading_to(todo, *count, edges, &self.code(*ends)),
                    None => run.with_degree(todo, *count, edges),
                }
            }
            Stage::Around { count, links, radius, centres } => {
                let graph = run.graph(links)?;
                run.around(*count, &graph, *radius, &self.code(*centres))
            }
            Stage::Quantified(stage) => {
                let loaded = self.load(&stage.inputs, run)?;
                if let Some(value) = loops::settled(stage, &loaded) {
                    return Ok(run.provided(todo, value));
                }
                let test = loops::test(stage, &loaded);
                automaton::with(&stage.automaton, &loaded, |automaton| {
                    run.decide(todo, test, automaton)
                })
            }
        }
    }

    fn sentence(&self, sentence: usize, run: &mut Run<'_>) -> Result<bool> {
        let some_is = |value: bool, sentences: &[usize], run: &mut Run<'_>| {
            let mut values = sentences.iter().map(|&sentence| self.sentence(sentence, run));
            values.find(|found| *found != Ok(!value)).transpose().map(|found| found.is_some())
        };
        run.sentence(sentence as u32, &|run| match &self.sentences[sentence].step {
            Sentence::Holds(view) => run.holds(view),
            Sentence::Found(choice) => Ok(self.chooser(*choice)(run)?.is_some()),
            Sentence::Not(inner) => Ok(!self.sentence(*inner, run)?),
            Sentence::All(sentences) => Ok(!some_is(false, sentences, run)?),
            Sentence::Any(sentences) => some_is(true, sentences, run),
        })
    }

    fn chooser(&self, choice: usize) -> impl Fn(&mut Run<'_>) -> Result<Option<u32>> {
        move |run| {
            run.choice(choice as u32, &|run| match &self.choices[choice].step {
                Choice::Nth { count, stage } => run.nth(*count, &self.code(*stage)),
                Choice::Scattered(block) => self.scattered(block, run),
            })
        }
    }

    fn scattered(&self, block: &Scattered, run: &mut Run<'_>) -> Result<Option<u32>> {
        let loaded = self.load(&block.inputs, run)?;
        let kind = |apart: Apart| match apart {
            Apart::Unequal => rt::Apart::Unequal,
            Apart::Unrelated(pairs) => rt::Apart::Unrelated(&loaded.pairs[pairs]),
            Apart::Beyond(graph, radius) => rt::Apart::Beyond(&loaded.graphs[graph], radius),
        };
        let apart = &Vec::from_iter(block.apart.iter().map(|&(a, b, apart)| (a, b, kind(apart))));
        let (links, longest, otherwise) =
            (&block.links[..], block.longest, &self.chooser(block.otherwise));
        self.with_code(&block.colours, |colours| {
            run.scattered(&rt::Scattered { colours, apart, links, longest, otherwise })
        })
    }

    fn core(&self, id: usize, run: &mut Run<'_>) -> Result<Arc<rt::Core>> {
        let core = &self.cores[id].step;
        run.core(id as u32, &|run| {
            let inner =
                core.around.iter().map(|&(inner, radius)| Ok((self.core(inner, run)?, radius)));
            let (inner, graph) = (inner.collect::<Result<Vec<_>>>()?, run.graph(&core.links)?);
            self.with_code(&core.signature, |signature| {
                run.pick(&rt::Recipe {
                    graph: &graph,
                    around: &Vec::from_iter(
                        inner.iter().map(|(inner, radius)| (&**inner, *radius)),
                    ),
                    allowed: &self.code(core.allowed),
                    possible: &self.code(core.possible),
                    certain: &self.code(core.certain),
                    signature,
                    need: core.need,
                    gap: core.gap,
                    complete: core.complete,
                })
            })
        })
    }

    fn load(&self, inputs: &Inputs, run: &mut Run<'_>) -> Result<Loaded> {
        Ok(Loaded {
            sets: inputs
                .sets
                .iter()
                .map(|&set| run.members(&self.code(set)))
                .collect::<Result<_>>()?,
            pairs: inputs.pairs.iter().map(|view| run.pairs(view)).collect::<Result<_>>()?,
            tables: inputs.tables.iter().map(|view| run.table(view)).collect::<Result<_>>()?,
            indexes: inputs.indexes.iter().map(|view| run.index(view)).collect::<Result<_>>()?,
            graphs: inputs.graphs.iter().map(|links| run.graph(links)).collect::<Result<_>>()?,
            cores: inputs.cores.iter().map(|&core| self.core(core, run)).collect::<Result<_>>()?,
        })
    }
}
