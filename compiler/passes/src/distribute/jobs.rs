//! Makes the job for one query: chooses its anchor, and says where that lies.

use fo_check_plan::{Cell, Pattern, View};

use super::detach::Anchoring;
use super::gather::Gathering;
use super::operations::{Action, At, Column, Job, Output};
use super::ranges::{Candidates, named};
use super::sources::column;
use super::{Distributor, Refusable};
use crate::logic::{Formula, Node, Term, Var, project};
use crate::planner::jobs::Query;
use crate::syntax::Function;

/// One position of what a job gives for each answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Wanted {
    /// An element's name, or a row's number.
    Variable(Var),
    Text(Term),
    /// With whether it is a key.
    Value(Term, bool),
    /// Whether this holds of the only variable.
    Mark(Formula),
}

impl Wanted {
    fn renamed(&self, scope: &[(Var, Var)]) -> Self {
        let new = |old: Var| scope.iter().find(|it| it.0 == old).map_or(old, |it| it.1);
        match self {
            Self::Variable(it) => Self::Variable(new(*it)),
            Self::Text(term) => Self::Text(term.with_variables(&new)),
            Self::Value(term, is_key) => Self::Value(term.with_variables(&new), *is_key),
            Self::Mark(formula) => Self::Mark(formula.canonical(scope, false)),
        }
    }
}

impl Distributor {
    /// The operation that gives what is `wanted` of each answer, in just one shard.
    pub(super) fn job(
        &mut self,
        head: &[Var],
        formula: &Formula,
        wanted: &[Wanted],
    ) -> Refusable<At> {
        let scope = Vec::from_iter(head.iter().zip(0..).map(|(&it, at)| (it, Var(at, it.1))));
        let key = (
            scope.iter().map(|it| it.1).collect(),
            formula.canonical(&scope, false),
            wanted.iter().map(|it| it.renamed(&scope)).collect(),
        );
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let formula = self.store.refreshed(formula, &[]);
        let (anchor, source, formula) = self.anchor(head, &formula);
        let mut anchoring = Anchoring::new(&anchor);
        head.iter()
            .filter(|it| !anchor.contains(it))
            .for_each(|&it| _ = self.claims(&mut anchoring, it, &formula));
        let formula = self.detached(&formula, &mut anchoring)?;
        let mut detached = Vec::new();
        for wanted in wanted {
            detached.push(match wanted {
                Wanted::Variable(_) => wanted.clone(),
                Wanted::Text(term) => Wanted::Text(self.detached_term(term, &mut anchoring)?),
                Wanted::Value(term, is_key) => {
                    Wanted::Value(self.detached_term(term, &mut anchoring)?, *is_key)
                }
                Wanted::Mark(mark) => Wanted::Mark(self.detached(mark, &mut anchoring)?),
            });
        }
        let set = match anchoring.key {
            Some(key) => {
                let columns =
                    Vec::from_iter(key.iter().filter_map(|it| self.key_column(anchor[0], it)));
                self.flow.placed(source, &columns)
            }
            None if anchor[0].is_row() => source,
            None => self.flow.kernel(source, reaches_out(&formula, &anchor)),
        };
        let (gathering, own) = self.anchored(&anchor, set);
        let job = self.finished(gathering, (head, own), &formula, &detached)?;
        let tables = &self.jobs[job].tables;
        let inputs = indexmap::IndexSet::<At>::from_iter(
            [set].into_iter().chain(tables.iter().flat_map(|it| it.inputs.clone())),
        );
        let operation = self.flow.tuples(Action::Job(job), &Vec::from_iter(inputs), wanted.len());
        Ok(*self.known.entry(key).or_insert(operation))
    }

    /// The number of a job that gives a key for each row of a table, where that is read.
    pub(super) fn key_job(&mut self, row: Var, term: &Term, by_text: bool) -> Option<usize> {
        let key = (term.with_variables(&|it| Var(0, it.1)), by_text);
        if !self.keys.contains_key(&key) {
            let (rows, wanted) = (
                self.rows(row),
                if by_text {
                    Wanted::Text(term.clone())
                } else {
                    Wanted::Value(term.clone(), true)
                },
            );
            let (gathering, own) = self.anchored(&[row], rows);
            let job = self.finished(gathering, (&[row], own), &Formula::truth(true), &[wanted]);
            self.keys.insert(key.clone(), job.ok()?);
        }
        Some(self.keys[&key])
    }

    /// The anchor, an operation with all its values, and what is left to ask of them.
    fn anchor(&mut self, head: &[Var], formula: &Formula) -> (Vec<Var>, At, Formula) {
        if let Some(&row) = head.iter().find(|it| it.is_row()) {
            return (vec![row], self.rows(row), formula.clone());
        }
        let conjuncts = Vec::from_iter(
            formula.conjuncts().iter().flat_map(|it| self.opened(it).conjuncts().to_vec()),
        );
        let atoms = conjuncts.iter().rev().filter_map(|conjunct| match conjunct.node() {
            Node::Atom(view, variables) if !variables.is_empty() => {
                Some((conjunct, view, variables))
            }
            _ => None,
        });
        if let Some((atom, view, variables)) = atoms.max_by_key(|it| it.2.len()) {
            let rest = Formula::and(conjuncts.iter().filter(|&it| it != atom).cloned());
            return (variables.clone(), self.view(view), rest);
        }
        let found = head.iter().find_map(|&it| Some((it, self.domain(it, formula)?)));
        let (variable, source) = match found {
            Some((variable, view)) => (variable, self.view(&view)),
            None => (head[0], self.elements()),
        };
        (vec![variable], source, formula.clone())
    }

    /// A stage's formula, or its negation, with the stage's argument. Any other formula stays.
    pub(super) fn opened(&mut self, formula: &Formula) -> Formula {
        let (&Node::Stage(stage, argument), holds) =
            (formula.signed().0.node(), formula.signed().1)
        else {
            return formula.clone();
        };
        let body = self.store.definition(stage).clone();
        self.size += body.size();
        self.store
            .refreshed(&body, &Vec::from_iter(body.free().iter().copied().zip(argument)))
            .with_sign(holds)
    }

    /// Some columns of the data that have each element of which the formula holds.
    pub(super) fn domain(&self, y: Var, formula: &Formula) -> Option<View> {
        if !formula.mentions(y) {
            return None;
        }
        match formula.node() {
            Node::Atom(view, variables) => {
                Some(project(view, &[variables.iter().position(|&it| it == y)?]))
            }
            &Node::Stage(stage, _) => {
                let body = self.store.definition(stage);
                self.domain(*body.free().first()?, body)
            }
            Node::And(operands) => operands.iter().find_map(|it| self.domain(y, it)),
            Node::Exists(_, _, body) => self.domain(y, body),
            Node::Or(operands) => {
                let views =
                    operands.iter().map(|it| self.domain(y, it)).collect::<Option<Vec<_>>>()?;
                Some(View {
                    arity: 1,
                    patterns: views.into_iter().flat_map(|it| it.patterns).collect(),
                })
            }
            _ => {
                let (row, name, _) = named(formula)?;
                let table = self.store.table(row);
                let Column::At(at) = column(&name) else {
                    return Some(View::new(1, &[self.store.optional.column(table, &name)]));
                };
                let width = self.flow[super::sources::operation_of(table)?].width?;
                let cells = Vec::from_iter(
                    (0..width).map(|it| if it == at { Cell::Column(0) } else { Cell::Ignored }),
                );
                Some(View::new(1, &[Pattern::new(table, &cells)]))
            }
        }
    }

    /// Starts gathering with an anchor. Gives the candidates to which that must be kept too.
    fn anchored(&mut self, anchor: &[Var], set: At) -> (Gathering, (Vec<Var>, At)) {
        let mut gathering = Gathering::default();
        for (at, &variable) in anchor.iter().enumerate() {
            let column = (!variable.is_row()).then_some(Column::At(at));
            gathering.bound.push((variable, Candidates { set, column, group: anchor[0] }));
        }
        if anchor[0].is_row() {
            self.table(&mut gathering, anchor[0]).inputs.push(set);
        }
        (gathering, (anchor.into(), set))
    }

    /// Gathers all that the formula needs around the anchor, and gives the job's number.
    fn finished(
        &mut self,
        mut gathering: Gathering,
        (head, (anchor, set)): (&[Var], (Vec<Var>, At)),
        formula: &Formula,
        wanted: &[Wanted],
    ) -> Refusable<usize> {
        let others = Vec::from_iter(head.iter().copied().filter(|it| !anchor.contains(it)));
        let kept = self.bind(&mut gathering, &others, None, formula)?;
        let formula = self.gathered(&mut gathering, formula)?;
        let (mut terms, mut marks, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
        let place = |variable: &Var| head.iter().position(|it| it == variable).unwrap_or_default();
        for wanted in wanted {
            outputs.push(match wanted {
                Wanted::Variable(it) if !it.is_row() => Output::Name(place(it)),
                Wanted::Variable(it) if self.is_of_data(*it) => Output::Cell(place(it), Column::Id),
                Wanted::Variable(it) => Output::Cell(place(it), Column::At(0)),
                Wanted::Text(Term::Cell(row, name)) => Output::Cell(place(row), column(name)),
                Wanted::Text(term) => {
                    terms.push(Term::apply(
                        Function::Text,
                        [self.gathered_term(&mut gathering, term)?],
                    ));
                    Output::Text
                }
                &Wanted::Value(ref term, is_key) => {
                    terms.push(self.gathered_term(&mut gathering, term)?);
                    Output::Value { is_key }
                }
                Wanted::Mark(mark) => {
                    let mark = self.gathered(&mut gathering, mark)?;
                    marks.push(self.normalised(&mark));
                    Output::Mark
                }
            });
        }
        let own = self.among(&mut gathering, &anchor, set);
        let formula = self.normalised(&Formula::and([own, kept, formula]));
        let table_of =
            |it: &Var| it.is_row().then(|| gathering.tables.get_index_of(self.store.table(*it)))?;
        let places = head.iter().map(table_of).collect();
        self.jobs.push(Job {
            head: places,
            tables: gathering.tables.into_values().collect(),
            outputs,
        });
        self.queries.push(Query { span: self.span, head: head.into(), formula, terms, marks });
        Ok(self.jobs.len() - 1)
    }
}

/// Whether the formula is about other elements than the anchor's.
fn reaches_out(formula: &Formula, anchor: &[Var]) -> bool {
    match formula.node() {
        Node::Within(..) => true,
        Node::Exists(_, variable, _) if !variable.is_row() => true,
        _ => {
            formula.free().iter().any(|it| !it.is_row() && !anchor.contains(it))
                || formula.operands().iter().any(|it| reaches_out(it, anchor))
        }
    }
}
