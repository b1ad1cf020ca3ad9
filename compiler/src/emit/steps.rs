//! One function for each stage, sentence, choice and core, documented by its formula.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::loops::{Nest, joined};
use super::names::{doc, numbered};
use super::{Emitter, data, number};
use crate::plan::{Apart, Choice, Inputs, Quantified, Scattered, Sentence, Stage, Test};

/// A slice of stage functions.
fn stages(stages: &[usize]) -> TokenStream {
    let stages = stages.iter().map(|&stage| numbered("stage", stage));
    quote!(&[#(&#stages),*])
}

/// A test of cores alone.
fn certain(test: &Test, inputs: &Inputs) -> TokenStream {
    let operand = |test: &Test| match test {
        Test::Certain(core) => {
            let core = inputs.core(*core);
            quote!(#core.is_certain())
        }
        _ => {
            let inner = certain(test, inputs);
            quote!((#inner))
        }
    };
    match test {
        Test::All(tests) | Test::Any(tests) => {
            joined(matches!(test, Test::All(_)), tests.iter().map(operand).collect())
        }
        _ => operand(test),
    }
}

impl Emitter<'_> {
    pub(super) fn stage(&mut self, index: usize) -> TokenStream {
        let noted = &self.program.stages[index];
        let mut loops = TokenStream::new();
        let body = match &noted.step {
            Stage::Marked(view) => {
                let view = self.views.view(view);
                quote!(run.marked(todo, &#view))
            }
            Stage::Only(constant) => {
                let constant = data::constant(constant);
                quote!(Ok(run.only(todo, &#constant)))
            }
            Stage::Provided(sentence) => {
                let sentence = numbered("sentence", *sentence);
                quote!(#sentence(run).map(|holds| run.provided(todo, holds)))
            }
            Stage::Not(inner) => {
                let inner = numbered("stage", *inner);
                quote!(run.unless(todo, &#inner))
            }
            Stage::All(all) | Stage::Any(all) => {
                let method = if matches!(noted.step, Stage::All(_)) {
                    quote!(all_of)
                } else {
                    quote!(any_of)
                };
                let all = stages(all);
                quote!(run.#method(todo, #all))
            }
            Stage::Step { count, view, backward, ends } => {
                let (count, view) = (number(*count), self.views.view(view));
                let edges =
                    if *backward { quote!(pairs.backward()) } else { quote!(pairs.forward()) };
                let step = match ends.map(|ends| numbered("stage", ends)) {
                    Some(ends) => quote!(run.leading_to(todo, #count, #edges, &#ends)),
                    None => quote!(run.with_degree(todo, #count, #edges)),
                };
                quote!({ let pairs = run.pairs(&#view)?; #step })
            }
            Stage::Around { count, links, radius, centres } => {
                let (links, radius, centres) =
                    (self.views.links(links), number(*radius), numbered("stage", *centres));
                let count = number(*count);
                quote!({ let graph = run.graph(#links)?; run.around(#count, &graph, #radius, &#centres) })
            }
            Stage::Quantified(stage) => self.quantified(index, stage, &mut loops),
        };
        let (comment, name, id) = (doc(&noted.formula), numbered("stage", index), number(index));
        quote! {
            #comment
            fn #name(run: &mut Run<'_>, within: Set) -> Result<Set> { run.stage(#id, within, &|run, todo| #body) }
            #loops
        }
    }

    fn quantified(
        &mut self,
        index: usize,
        stage: &Quantified,
        items: &mut TokenStream,
    ) -> TokenStream {
        let (loops, value) = Nest::new(format_ident!("Loops{index}"), &stage.inputs, &stage.loops)
            .stage(&stage.test);
        let (inputs, automaton) =
            (self.inputs(&stage.inputs), self.automaton(&stage.automaton, &stage.inputs));
        *items = loops;
        let settled = stage.settled.iter().zip([true, false]).filter(|(test, _)| !test.is(false));
        let settled = settled.map(|(test, value)| {
            let test = certain(test, &stage.inputs);
            quote!(if #test { return Ok(run.provided(todo, #value)); })
        });
        quote!({
            #inputs
            #(#settled)*
            let loops = #value;
            let automaton = #automaton;
            run.decide(todo, |w, x| loops.holds(w, x), &automaton)
        })
    }

    pub(super) fn sentence(&mut self, index: usize) -> TokenStream {
        let noted = &self.program.sentences[index];
        let value = |&sentence: &usize| {
            let sentence = numbered("sentence", sentence);
            quote!(#sentence(run)?)
        };
        let body = match &noted.step {
            Sentence::Holds(view) => {
                let view = self.views.view(view);
                quote!(run.holds(&#view)?)
            }
            Sentence::Found(choice) => {
                let choice = numbered("choice", *choice);
                quote!(#choice(run)?.is_some())
            }
            Sentence::Not(inner) => {
                let inner = value(inner);
                quote!(!#inner)
            }
            Sentence::All(all) => joined(true, all.iter().map(value).collect()),
            Sentence::Any(all) => joined(false, all.iter().map(value).collect()),
        };
        let (comment, name, id) = (doc(&noted.formula), numbered("sentence", index), number(index));
        quote! {
            #comment
            fn #name(run: &mut Run<'_>) -> Result<bool> { run.sentence(#id, &|run| Ok(#body)) }
        }
    }

    pub(super) fn choice(&mut self, index: usize) -> TokenStream {
        let noted = &self.program.choices[index];
        let body = match &noted.step {
            Choice::Nth { count, stage } => {
                let (count, stage) = (number(*count), numbered("stage", *stage));
                quote!(run.nth(#count, &#stage))
            }
            Choice::Scattered(block) => self.scattered(block),
        };
        let (comment, name, id) = (doc(&noted.formula), numbered("choice", index), number(index));
        quote! {
            #comment
            fn #name(run: &mut Run<'_>) -> Result<Option<u32>> { run.choice(#id, &|run| #body) }
        }
    }

    fn scattered(&mut self, block: &Scattered) -> TokenStream {
        let apart = block.apart.iter().map(|&(a, b, apart)| {
            let apart = match apart {
                Apart::Unequal => quote!(Apart::Unequal),
                Apart::Unrelated(pairs) => {
                    let pairs = block.inputs.relation(pairs);
                    quote!(Apart::Unrelated(&#pairs))
                }
                Apart::Beyond(graph, radius) => {
                    let (graph, radius) = (block.inputs.graph(graph), number(radius));
                    quote!(Apart::Beyond(&#graph, #radius))
                }
            };
            let (a, b) = (number(a), number(b));
            quote!((#a, #b, #apart))
        });
        let (inputs, links, colours) =
            (self.inputs(&block.inputs), self.views.links(&block.links), stages(&block.colours));
        let (longest, otherwise) = (number(block.longest), numbered("choice", block.otherwise));
        quote!({
            #inputs
            run.scattered(&Scattered {
                colours: #colours,
                apart: &[#(#apart),*],
                links: #links,
                longest: #longest,
                otherwise: &#otherwise,
            })
        })
    }

    pub(super) fn core(&mut self, index: usize) -> TokenStream {
        let noted = &self.program.cores[index];
        let core = &noted.step;
        let inner = core
            .around
            .iter()
            .map(|&(inner, _)| (numbered("in_core", inner), numbered("core", inner)));
        let (locals, functions): (Vec<_>, Vec<_>) = inner.unzip();
        let radii = core.around.iter().map(|&(_, radius)| number(radius));
        let [allowed, possible, certain] =
            [core.allowed, core.possible, core.certain].map(|s| numbered("stage", s));
        let (links, signature) = (self.views.links(&core.links), stages(&core.signature));
        let (need, gap, complete) = (number(core.need), number(core.gap), core.complete);
        let (comment, name, id) = (doc(&noted.formula), numbered("core", index), number(index));
        quote! {
            /// The values that stand for all far values of
            #comment
            fn #name(run: &mut Run<'_>) -> Result<Arc<Core>> {
                run.core(#id, &|run| {
                    #(let #locals = #functions(run)?;)*
                    let graph = run.graph(#links)?;
                    run.pick(&Recipe {
                        graph: &graph,
                        around: &[#((&#locals, #radii)),*],
                        allowed: &#allowed,
                        possible: &#possible,
                        certain: &#certain,
                        signature: #signature,
                        need: #need,
                        gap: #gap,
                        complete: #complete,
                    })
                })
            }
        }
    }
}
