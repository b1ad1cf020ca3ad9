//! The variables and the shared stages that normalised formulas refer to.

use std::rc::Rc;

use fo_check_plan::Rewrite;
use rustc_hash::FxHashMap;

use super::derived::Derived;
use super::relations::Relation;
use crate::check::Optional;
use crate::logic::{Formula, Node, Printer, Sort, Term, Var, word};
use crate::rewrites::{self, Switches};

/// The variables and stages of one rules text.
#[derive(Default)]
pub struct Store {
    names: Vec<Rc<str>>,
    /// Each stage's formula. No variable is bound twice in one.
    stages: Vec<Formula>,
    /// The [depth](Store::depth) of each stage.
    depths: Vec<usize>,
    known: FxHashMap<Formula, usize>,
    /// The symbols made or copied so far.
    pub(super) size: usize,
    /// The most variables in scope in any stage.
    pub variables: usize,
    /// Whether atoms must stay as the language can write them, with no quantifier folded in.
    pub(super) keeps_atoms: bool,
    pub switches: Switches,
    /// The tables, by their sorts.
    pub tables: indexmap::IndexSet<String>,
    /// Those that have a row for each position in a `split` or a `range` without variables, with that number.
    pub lengths: FxHashMap<Sort, Term>,
    pub optional: Optional,
    /// The aggregates and the steps of paths, by their canonical forms and how often the store had
    /// [forgotten](Store::forget) those by then.
    pub(super) derived: indexmap::IndexMap<(Derived, usize), (Derived, String)>,
    pub(super) forgotten: usize,
    /// The derived relations, by their canonical forms.
    pub(super) relations: indexmap::IndexMap<Relation, Relation>,
    /// Other forms of some stages, by the stages' keys.
    pub alternatives: FxHashMap<Formula, Formula>,
}

impl Store {
    pub fn wants_definitions(&self) -> bool {
        !self.switches.no_definitions
    }

    pub fn is_on(&self, rewrite: Rewrite) -> bool {
        self.switches.is_on(rewrite)
    }

    /// Shares no later stage or aggregate with an earlier one. A canonical form drops contradictions, so
    /// two that are equal can name different tables, and a shard has only those of its own formula.
    #[cfg(feature = "distribute")]
    pub fn forget(&mut self) {
        self.known.clear();
        self.forgotten += 1;
    }

    /// A new variable over the elements.
    pub fn variable(&mut self, name: &str) -> Var {
        self.variable_in(name, None)
    }

    pub fn variable_in(&mut self, name: &str, sort: Sort) -> Var {
        self.names.push(name.into());
        Var(self.names.len() as u32 - 1, sort)
    }

    /// A new variable over the rows of a table.
    pub fn row_of(&mut self, name: &str, table: &str) -> Var {
        let sort = self.tables.insert_full(table.into()).0 as u32;
        self.variable_in(name, Some(sort))
    }

    /// The table that a variable ranges over, or nothing at all for an element.
    pub fn table(&self, variable: Var) -> &str {
        variable
            .1
            .map_or("", |sort| self.tables.get_index(sort as usize).map_or("positions", |it| it))
    }

    /// A new variable with the same name.
    pub fn twin(&mut self, variable: Var) -> Var {
        self.names.push(Rc::clone(&self.names[variable.0 as usize]));
        Var(self.names.len() as u32 - 1, variable.1)
    }

    pub fn name(&self, variable: Var) -> &str {
        &self.names[variable.0 as usize]
    }

    /// Gives `print` a printer that has these names for stages and for pins.
    pub fn printing(
        &self,
        stage: &dyn Fn(usize) -> String,
        pin: &dyn Fn(u32) -> String,
        print: impl FnOnce(Printer<'_>) -> String,
    ) -> String {
        print(Printer {
            variable: &|variable| self.name(variable).into(),
            stage,
            pin,
            link: &|_| None,
            table: &|sort| match self.lengths.contains_key(&Some(sort)) {
                true => "positions".into(),
                false => word(self.table(Var(0, Some(sort)))),
            },
            written: &|number| self.derived(number).1.clone(),
        })
    }

    pub fn definition(&self, stage: usize) -> &Formula {
        &self.stages[stage]
    }

    /// The formula, or the one that it names if it is a stage.
    pub fn opened(&self, formula: &Formula) -> Formula {
        match formula.node() {
            Node::Stage(stage, _) => self.definition(*stage).clone(),
            _ => formula.clone(),
        }
    }

    /// Whether the formula, or some stage that it reads, has this key.
    pub fn contains(&self, formula: &Formula, key: &Formula) -> bool {
        let (mut waiting, mut seen) = (vec![formula], rustc_hash::FxHashSet::default());
        while let Some(part) = waiting.pop() {
            match part.node() {
                Node::Stage(stage, _) => {
                    waiting.extend(seen.insert(stage).then(|| self.definition(*stage)))
                }
                Node::Exists(..) if part.free().len() <= 1 && part.key() == *key => return true,
                _ => waiting.extend(part.operands()),
            }
        }
        false
    }

    /// The most stages inside one another in the formula. A run recurses along them.
    pub fn depth(&self, formula: &Formula) -> usize {
        match formula.node() {
            Node::Stage(stage, _) => self.depths[*stage],
            _ => formula.operands().iter().map(|operand| self.depth(operand)).max().unwrap_or(0),
        }
    }

    /// A distance of 2 to `most` as a first step and the rest, which meet at a new variable.
    pub fn in_steps(&mut self, formula: &Formula, most: u32) -> Option<(Var, [Formula; 2])> {
        let &Node::Within(ref metric, a, b, radius) = formula.node() else { return None };
        let middle = (2..=most).contains(&radius).then(|| self.variable("via"))?;
        Some((
            middle,
            [(a, 1), (b, radius - 1)]
                .map(|(end, radius)| Formula::within(metric, end, middle, radius)),
        ))
    }

    /// The formula as a block, in which each distance that `is_walked` is a row of single steps.
    pub fn walked(
        &mut self,
        formula: &Formula,
        is_walked: &dyn Fn(&Formula) -> bool,
    ) -> (Vec<Var>, Vec<Formula>) {
        const RADIUS: u32 = 8;
        let (mut variables, written) =
            self.refreshed(formula, &[]).block(&mut |count, _| count == 1);
        let mut conjuncts = Vec::new();
        for mut conjunct in written {
            let is_walked = is_walked(&conjunct);
            while is_walked && let Some((middle, [step, rest])) = self.in_steps(&conjunct, RADIUS) {
                variables.push(middle);
                conjuncts.push(step);
                conjunct = rest;
            }
            conjuncts.push(conjunct);
        }
        (variables, conjuncts)
    }

    /// The formula with free variables replaced by different others, and all bound ones new.
    pub fn refreshed(&mut self, formula: &Formula, scope: &[(Var, Var)]) -> Formula {
        formula.renamed(&mut scope.to_vec(), &mut |variable| self.twin(variable))
    }

    /// The formula, which has at most one free variable, as an atom.
    pub fn stage(&mut self, formula: &Formula) -> Formula {
        let body = self.grouped_within(formula);
        if matches!(body.signed().0.node(), Node::Stage(..) | Node::Truth(_)) {
            return body;
        }
        self.size += body.size();
        self.variables = self.variables.max(body.rank() + body.free().len());
        let stage = *self.known.entry(body.key()).or_insert(self.stages.len());
        if stage == self.stages.len() {
            let body = self.refreshed(&body, &[]);
            self.depths.push(1 + self.depth(&body));
            self.stages.push(body);
        }
        Formula::stage(stage, body.free().first().copied())
    }

    /// Under quantifiers, makes one stage of a connective's operands that are about the same single
    /// variable. That is one bit to test, and its parts see only the elements that earlier ones
    /// pass.
    pub fn grouped(&mut self, formula: &Formula) -> Formula {
        if !self.is_on(rewrites::GROUP) {
            return formula.clone();
        }
        let Some(conjunction) = formula.connective() else {
            return formula.map(|operand| self.grouped(operand));
        };
        if formula.free().len() <= 1 {
            return self.stage(formula);
        }
        let mut groups = indexmap::IndexMap::<Result<&[Var], usize>, Vec<Formula>>::new();
        for (index, operand) in formula.operands().iter().enumerate() {
            let group = if operand.free().len() <= 1 { Ok(operand.free()) } else { Err(index) };
            groups.entry(group).or_default().push(operand.clone());
        }
        let groups =
            groups.into_values().map(|group| self.grouped(&Formula::connect(conjunction, group)));
        Formula::connect(conjunction, groups)
    }

    fn grouped_within(&mut self, formula: &Formula) -> Formula {
        match formula.node() {
            Node::Exists(..) => self.grouped(formula),
            _ => formula.clone(),
        }
    }

    /// The formula normalised afresh, with free variables replaced by any others.
    pub fn rebuilt(&mut self, formula: &Formula, scope: &[(Var, Var)]) -> Formula {
        let renamed = self.refreshed(formula, scope);
        self.normalised(&renamed)
    }

    fn normalised(&mut self, formula: &Formula) -> Formula {
        match formula.node() {
            Node::Exists(1, ..) => {
                let (variables, conjuncts) = formula.block(&mut |count, _| count == 1);
                let body = Formula::and(conjuncts.iter().map(|conjunct| self.normalised(conjunct)));
                self.exists(&variables, &body)
            }
            Node::Exists(count, variable, body) => {
                let body = self.normalised(body);
                self.at_least(*count, *variable, &body)
            }
            _ => formula.map(|operand| self.normalised(operand)),
        }
    }
}
