//! Plans the [upkeep](fo_check_plan::upkeep): a gauge for each rule, and for each stage and aggregate
//! in it, with the ways back from an edit.
//!
//! It walks the formulas that the steps were planned from, after all of those. So a gauge can name the
//! step that computes the same, and start from what a fresh check has found out.

mod indexes;
mod parts;
mod terms;
mod ways;

use std::rc::Rc;

use fo_check_plan::operators::Reducer;
use fo_check_plan::upkeep::{Gauge, Root, Source, Term, Upkeep};
use fo_check_plan::{Link, View};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Planner;
use crate::logic::{self, Formula, Node, Var};
use crate::normalise::{Rule, Tuples};
use crate::plan::Told;
use crate::syntax;
use parts::{Conjuncts, Lowering, Register};

/// The error is the reason why a rule is checked afresh.
type Kept<T> = Result<T, &'static str>;

pub(super) struct Keeper<'a> {
    planner: &'a mut Planner,
    upkeep: Upkeep,
    told: Vec<Told>,
    /// What each source is made of: a view, or the links of a graph.
    sources: IndexSet<Result<View, Vec<Link>>>,
    /// The gauges so far, by a formula's key or by an aggregate's number.
    formulas: FxHashMap<Formula, Kept<Callee>>,
    aggregates: FxHashMap<usize, Kept<Callee>>,
}

/// A gauge, and for each of its keys a parameter's position, and a column if the key is that row's cell.
#[derive(Clone)]
struct Callee {
    gauge: u32,
    keys: Vec<(usize, Option<Rc<str>>)>,
}

/// What a gauge is made from: `exists>=count variables. conjuncts`, or an aggregate over those.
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

impl<'a> Keeper<'a> {
    pub fn new(planner: &'a mut Planner) -> Self {
        let (upkeep, told, sources, formulas, aggregates) = Default::default();
        Self { planner, upkeep, told, sources, formulas, aggregates }
    }

    pub fn finish(self) -> (Upkeep, Vec<Told>) {
        (self.upkeep, self.told)
    }

    /// Adds a rule, and gives the number of its root.
    pub fn root(&mut self, rule: &Rule) -> Kept<u32> {
        let (head, formula) =
            rule.written.as_ref().map_or((&rule.head, &rule.formula), |it| (&it.head, &it.body));
        let (witness, first) = (&rule.witness, rule.witness.steps.first());
        // In this form, the verdict and the witness share their first stage.
        let by_first = first.filter(|_| witness.decides).map(|first| {
            Formula::exists(1, first.variable, first.formula.clone()).with_sign(witness.when)
        });
        let recipe = self.recipe(head, by_first.as_ref().unwrap_or(formula));
        let mut root = Root::new().gauge(self.gauge(Recipe { is_query: true, ..recipe })?.gauge);
        if let Some((first, whole)) = first.zip(witness.whole.as_ref()) {
            root = self.witness(root.refuted(!witness.when), whole, &first.formula)?;
        }
        self.upkeep.roots.push(root);
        Ok(self.upkeep.roots.len() as u32 - 1)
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
        lowering.block(1, all)?;
        let registers = head
            .iter()
            .map(|&it| lowering.register(Register::Own(it)))
            .collect::<Kept<Vec<_>>>()?;
        let mut gauge = Gauge { parts: lowering.parts, ..Gauge::new() };
        indexes::choose(&mut gauge);
        let names = head.iter().map(|&it| self.planner.name(it));
        let variables = names.zip(registers).collect();
        let ways = vec!["the witness stays while it is one, and is then searched for".into()];
        Ok(Root {
            witness: Some(self.add(gauge, Told { formula: self.show(body), ways })),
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

    /// The formula as text, with each stage that has a gauge under that name.
    fn show(&self, formula: &Formula) -> String {
        let name =
            |stage: usize| match self.formulas.get(&self.planner.store.definition(stage).key()) {
                Some(Ok(callee)) => format!("gauge_{}", callee.gauge),
                _ => "stage".into(),
            };
        self.planner.printing_with(&name, |printer| printer.print(formula))
    }

    /// The gauge of a formula with one free variable at most.
    fn formula(&mut self, formula: &Formula) -> Kept<Callee> {
        let key = formula.key();
        if !self.formulas.contains_key(&key) {
            let recipe = self.recipe(formula.free(), formula);
            let callee = self.gauge(recipe);
            if let (Ok(callee), [only]) = (&callee, formula.free()) {
                let stage = self.planner.stages.get(&key).filter(|_| !only.is_row());
                self.upkeep.gauges[callee.gauge as usize].stage = stage.copied();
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
            let reducer = derived.reducer.map(|reducer| match reducer {
                syntax::Reducer::Count => Reducer::Count,
                syntax::Reducer::Sum => Reducer::Sum,
                syntax::Reducer::Min => Reducer::Min,
                syntax::Reducer::Max => Reducer::Max,
            });
            let (variables, conjuncts, term) =
                (derived.variables, derived.body.conjuncts().into(), derived.term);
            let callee = self.gauge(Recipe {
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

    fn gauge(&mut self, recipe: Recipe) -> Kept<Callee> {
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
        lowering.block(count, all)?;
        let Lowering { parts, texts, implied, .. } = lowering;
        let mut gauge = Gauge { keys: registers, parts, implied, reducer, term, ..Gauge::new() };
        indexes::choose(&mut gauge);
        gauge.is_counted = ways::is_counted(&gauge, variables.len());
        let ways = ways::plan(&mut gauge, &texts);
        let whole = variables
            .iter()
            .rev()
            .fold(Formula::and(conjuncts), |body, &it| Formula::exists(count, it, body));
        let formula = text.unwrap_or_else(|| self.show(&whole));
        Ok(Callee { gauge: self.add(gauge, Told { formula, ways }), keys })
    }

    fn add(&mut self, gauge: Gauge, told: Told) -> u32 {
        self.upkeep.gauges.push(gauge);
        self.told.push(told);
        self.told.len() as u32 - 1
    }

    fn source(&mut self, made_of: Result<View, Vec<Link>>) -> Kept<u32> {
        let (mut relations, mut views) = (Vec::new(), Vec::from_iter(made_of.clone()));
        let links = made_of.as_ref().err().map_or(&[][..], |links| links);
        for link in links {
            match link {
                Link::All => {}
                Link::Relation(name) | Link::Optional(name) => relations.push(name.clone()),
                Link::View(view) => views.push(view.clone()),
            }
        }
        if views.iter().flat_map(|view| &view.patterns).any(|it| it.derived.is_some()) {
            return Err("its definitions are too large to be put in their places");
        }
        let source = match &made_of {
            Ok(view) => Source::View(view.clone()),
            Err(links) => Source::Graph(links.contains(&Link::All), relations, views),
        };
        let (number, is_new) = self.sources.insert_full(made_of);
        self.upkeep.sources.extend(is_new.then_some(source));
        Ok(number as u32)
    }
}
