//! Writes the [definitions](fo_check_plan::definitions): one for each rule, and for each stage and aggregate in it.
//!
//! It walks the formulas that the steps were planned from, after all of those. So a definition can name the
//! step that computes the same, and live checking can start from what a fresh check has found out.

mod parts;
mod terms;

use std::rc::Rc;

use fo_check_plan::definitions::{Definition, Definitions, Root, Source};
use fo_check_plan::{Id, Link, Reducer, Term};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Planner;
use crate::logic::{self, Formula, Node, Var};
use crate::normalise::{Rule, Tuples};
use crate::plan::Told;
use parts::{Conjuncts, Lowering, Register};

/// The error is the reason why a rule is checked afresh.
type Kept<T> = Result<T, &'static str>;

pub(super) struct Definer<'a> {
    planner: &'a mut Planner,
    definitions: Definitions,
    told: Vec<Told>,
    sources: IndexSet<Source>,
    /// The definitions so far, by a formula's key or by an aggregate's number.
    formulas: FxHashMap<Formula, Kept<Callee>>,
    aggregates: FxHashMap<usize, Kept<Callee>>,
}

/// A definition, and for each of its keys a parameter's position, and a column if the key is that row's cell.
#[derive(Clone)]
struct Callee {
    definition: u32,
    keys: Vec<(usize, Option<Rc<str>>)>,
}

/// What a definition is made from: `exists>=count variables. conjuncts`, or an aggregate over those.
#[derive(Default)]
struct Recipe {
    /// An aggregate as it was written.
    text: Option<String>,
    parameters: Vec<Var>,
    count: u32,
    variables: Vec<Var>,
    conjuncts: Vec<Formula>,
    reducer: Option<Reducer>,
    term: Option<logic::Term>,
    /// Whether its keys are a query's answers, which must be rows and elements of the data.
    is_query: bool,
}

impl<'a> Definer<'a> {
    pub fn new(planner: &'a mut Planner) -> Self {
        let (definitions, told, sources, formulas, aggregates) = Default::default();
        Self { planner, definitions, told, sources, formulas, aggregates }
    }

    pub fn finish(self) -> (Definitions, Vec<Told>) {
        (Definitions { sources: Vec::from_iter(self.sources), ..self.definitions }, self.told)
    }

    /// Adds a rule, and gives the number of its root.
    pub fn root(&mut self, rule: &Rule) -> Kept<u32> {
        if rule.forms.iter().any(|&form| form != "has") {
            return Err("a `split`, a `range` or a `median` is not maintained");
        }
        let (head, formula) =
            rule.written.as_ref().map_or((&rule.head, &rule.formula), |it| (&it.head, &it.body));
        let (witness, first) = (&rule.witness, rule.witness.steps.first());
        // In this form, the verdict and the witness share their first stage.
        let by_first = first.filter(|_| witness.decides).map(|first| {
            Formula::exists(1, first.variable, first.formula.clone()).with_sign(witness.when)
        });
        let recipe = self.recipe(head, by_first.as_ref().unwrap_or(formula));
        let definition = self.define(Recipe { is_query: true, ..recipe })?.definition;
        let mut root = Root { definition, ..Root::default() };
        if let Some((first, whole)) = first.zip(witness.whole.as_ref()) {
            root = self.witness(Root { refuted: !witness.when, ..root }, whole, &first.formula)?;
        }
        self.definitions.roots.push(root);
        Ok(self.definitions.roots.len() as u32 - 1)
    }

    /// `first` is what the first variable must satisfy by itself.
    fn witness(
        &mut self,
        root: Root,
        Tuples { head, body }: &Tuples,
        first: &Formula,
    ) -> Kept<Root> {
        let Recipe { variables, conjuncts, .. } = self.recipe(head, body);
        let own =
            Formula::and(first.conjuncts().iter().filter(|it| it.free() == [head[0]]).cloned());
        let (mut lowering, mut all) = (Lowering::new(self), Conjuncts::default());
        lowering.listable(head[0], &own, &mut all)?;
        lowering.bind(&[&head[..], &variables].concat(), &conjuncts, false, &mut all)?;
        let block = lowering.block(1, all)?;
        let registers = head
            .iter()
            .map(|&it| lowering.register(Register::Own(it)))
            .collect::<Kept<Vec<_>>>()?;
        let variables =
            head.iter().map(|&variable| self.planner.name(variable)).zip(registers).collect();
        let definition = Definition { body: block, ..Definition::default() };
        Ok(Root {
            witness: Some(self.add(definition, self.show(body), Told::default())),
            variables,
            ..root
        })
    }

    fn recipe(&mut self, parameters: &[Var], formula: &Formula) -> Recipe {
        let fresh = self.planner.store.refreshed(formula, &[]);
        let (count, (variables, conjuncts)) = match fresh.node() {
            Node::Exists(count @ 2.., variable, body) => {
                (*count, (vec![*variable], body.conjuncts().into()))
            }
            _ => (1, fresh.block(&mut |count, _| count == 1)),
        };
        Recipe { parameters: parameters.into(), count, variables, conjuncts, ..Recipe::default() }
    }

    /// The formula as text, with each stage that has a definition under that name.
    fn show(&self, formula: &Formula) -> String {
        let name =
            |stage: usize| match self.formulas.get(&self.planner.store.definition(stage).key()) {
                Some(Ok(callee)) => format!("view_{}", callee.definition),
                _ => "stage".into(),
            };
        self.planner.printing_with(&name, |printer| printer.print(formula))
    }

    /// The definition of a formula with one free variable at most.
    fn formula(&mut self, formula: &Formula) -> Kept<Callee> {
        let key = formula.key();
        if !self.formulas.contains_key(&key) {
            let recipe = self.recipe(formula.free(), formula);
            let callee = self.define(recipe);
            if let (Ok(callee), [only]) = (&callee, formula.free()) {
                let stage = self.planner.stages.get(&key).filter(|_| !only.is_row());
                self.definitions.all[callee.definition as usize].stage = stage.copied();
            }
            self.formulas.insert(key.clone(), callee);
        }
        self.formulas[&key].clone()
    }

    fn aggregate(&mut self, number: usize) -> Kept<Callee> {
        if !self.aggregates.contains_key(&number) {
            let (derived, text) = self.planner.store.derived(number).clone();
            let parameters = derived.parameters();
            let derived = self.planner.store.instance(number, &parameters);
            let reducer = derived.reducer;
            let (variables, conjuncts, term) =
                (derived.variables, derived.body.conjuncts().into(), derived.term);
            let callee = self.define(Recipe {
                text: Some(text),
                parameters,
                count: 1,
                variables,
                conjuncts,
                reducer,
                term,
                is_query: false,
            });
            self.aggregates.insert(number, callee);
        }
        self.aggregates[&number].clone()
    }

    fn define(&mut self, recipe: Recipe) -> Kept<Callee> {
        let Recipe { text, parameters, count, variables, conjuncts, reducer, term, is_query } =
            recipe;
        let (mut lowering, mut all) = (Lowering::new(self), Conjuncts::default());
        let term: Option<Term> = term.map(|term| lowering.term(&term)).transpose()?;
        // A total over all the data is searched for no members.
        lowering.bind(
            &variables,
            &conjuncts,
            reducer.is_none() || !parameters.is_empty(),
            &mut all,
        )?;
        let (mut keys, mut registers) = (Vec::new(), Vec::new());
        for (position, &parameter) in parameters.iter().enumerate() {
            for (column, register) in lowering.keys(parameter, is_query, &mut all)? {
                keys.push((position, column));
                registers.push(register);
            }
        }
        let (body, told) = (lowering.block(count, all)?, lowering.told);
        let definition =
            Definition { keys: registers, body, reducer, term, ..Definition::default() };
        let whole = variables
            .iter()
            .rev()
            .fold(Formula::and(conjuncts), |body, &it| Formula::exists(count, it, body));
        let formula = text.unwrap_or_else(|| self.show(&whole));
        Ok(Callee { definition: self.add(definition, formula, told), keys })
    }

    fn add(&mut self, definition: Definition, formula: String, mut told: Told) -> u32 {
        told.formula = formula;
        self.definitions.all.push(definition);
        self.told.push(told);
        self.told.len() as u32 - 1
    }

    fn source<K>(&mut self, source: Source) -> Kept<Id<K>> {
        let views = match &source {
            Source::View(view) => std::slice::from_ref(view),
            Source::Graph(_, _, views) => views,
            _ => &[],
        };
        if views.iter().flat_map(|view| &view.patterns).any(|pattern| pattern.derived.is_some()) {
            return Err("its definitions are too large to be put in their places");
        }
        Ok(Id::new(self.sources.insert_full(source).0 as u32))
    }

    fn graph<K>(&mut self, links: &[Link]) -> Kept<Id<K>> {
        let (mut relations, mut views) = (Vec::new(), Vec::new());
        for link in links {
            match link {
                Link::All => {}
                Link::Relation(name) | Link::Optional(name) => relations.push(name.clone()),
                Link::View(view) => views.push(view.clone()),
            }
        }
        self.source(Source::Graph(links.contains(&Link::All), relations, views))
    }
}
