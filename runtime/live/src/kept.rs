//! One rule as it stands, and what a batch changes about it.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::Duration;

use fo_check_base::Result;
use fo_check_data::Rule;
use fo_check_data::resolve;
use fo_check_engine::Options;
use fo_check_plan::definitions::Definitions;
use fo_check_plan::{Allowance, Mentioned};

use crate::afresh::{Found, Witness, reads};
use crate::answers::Answers;
use crate::delta::Parts;
use crate::formula::Frame;
use crate::link::Linker;
use crate::memo::Reading;
use crate::search::{End, Halt, Halting, Search};
use crate::status::Status;
use crate::store::{Sort, Store, Tuple, When};

pub(crate) struct Kept {
    pub rule: Arc<dyn Rule + Send + Sync>,
    /// None if it is always checked afresh.
    root: Option<Root>,
    /// The relations that it depends on.
    reads: Vec<usize>,
    /// How long its last fresh check took.
    pub time: Duration,
    /// For a query, with the sort of each variable.
    pub answers: Answers,
    sorts: Vec<Sort>,
    allowance: Option<Allowance>,
    /// For a check.
    pub verdict: Option<bool>,
    witness: Witness,
}

struct Root {
    maintained: usize,
    /// The maintained view of a witness, and the verdict at which one is wanted.
    witness: Option<(usize, bool)>,
    /// Its variables, each with its sort and its register.
    variables: Vec<(String, Sort, u8)>,
}

pub(crate) enum Change {
    None,
    /// Only a fresh check can tell.
    Unknown,
    /// Each tells whether it comes from a fresh check.
    Verdict(bool, Witness, bool),
    /// The answers that have gone, and those that have come.
    Answers([Vec<Tuple>; 2], bool),
}

impl Root {
    fn new(definitions: &Definitions, root: u32, linker: &mut Linker<'_>) -> Result<Self> {
        let root = &definitions.roots[root as usize];
        let mut variables = Vec::new();
        for (maintained, (name, register)) in root
            .witness
            .iter()
            .flat_map(|&it| root.variables.iter().map(move |variable| (it, variable)))
        {
            let table = Parts::of(&definitions.all[maintained as usize])
                .row(*register)
                .map(|(table, _)| table);
            variables.push((
                name.clone(),
                table.map(|it| linker.store.relation(it)).transpose()?,
                *register as u8,
            ));
        }
        let witness = root
            .witness
            .map(|it| linker.root(definitions, it))
            .transpose()?
            .map(|it| (it, !root.refuted));
        Ok(Self { maintained: linker.root(definitions, root.definition)?, witness, variables })
    }

    /// A witness after the batch: the old one if it still is one.
    fn witness(&self, search: &mut Search<'_>, holds: bool, old: &Witness) -> Halting<Witness> {
        let Some((maintained, _)) = self.witness.filter(|it| it.1 == holds) else {
            return Ok(Witness::new());
        };
        let (block, mut frame, mut found) =
            (&search.maintained_views[maintained].block, Frame::default(), Witness::new());
        let as_before = frame
            .bind(0, self.variables.iter().zip(old).map(|(variable, old)| (variable.2, old.2)));
        for bound in as_before.filter(|&it| it != 0).into_iter().chain([0]) {
            if found.is_empty() {
                search.assignments(
                    &mut frame,
                    block,
                    bound,
                    When::After,
                    &mut |_, frame, ()| {
                        found.extend(self.variables.iter().map(|(name, sort, register)| {
                            (name.clone(), *sort, frame.get(*register))
                        }));
                        Ok(End::Enough)
                    },
                )?;
            }
        }
        Ok(found)
    }
}

impl Kept {
    /// Starts from what a fresh check has found in some time.
    pub fn new(
        rule: Arc<dyn Rule + Send + Sync>,
        (found, time): (Found, Duration),
        options: &Options,
        linker: &mut Linker<'_>,
    ) -> Result<Self> {
        linker.parameters = rule.options(options)?.settings().parameters.clone();
        // A maintained view compares two cells by their own texts.
        let mut definitions = rule.definitions();
        for mention in rule.mentions() {
            let Mentioned::Joined(columns) = &mention.what else { continue };
            if resolve::canonical(&linker.store.schema, &columns[0])?.is_some() {
                definitions = None;
            }
        }
        let root = definitions
            .map(|(definitions, root)| Root::new(&definitions, root, linker))
            .transpose()?;
        let (reads, (answers, sorts, verdict, witness)) =
            (reads(&*rule, linker.store)?, Default::default());
        let allowance = rule.about().allowance;
        let blank = Self { rule, root, reads, time, answers, sorts, allowance, verdict, witness };
        Ok(match found {
            Found::Verdict(holds, witness) => Self { verdict: Some(holds), witness, ..blank },
            Found::Answers(answers, sorts) => Self { answers, sorts, ..blank },
        })
    }

    pub fn root(&self) -> Option<usize> {
        self.root.as_ref().map(|root| root.maintained)
    }

    /// What the batch has changed, once all dirty keys are known.
    pub fn follow(&self, search: &mut Search<'_>) -> Halting<Change> {
        let is_edited = |store: &Store| {
            self.reads.iter().any(|&it| !store.relations[it].table.changes.is_empty())
        };
        let Some(root) = &self.root else {
            return Ok(if is_edited(search.store) { Change::Unknown } else { Change::None });
        };
        let holds = |search: &mut Search<'_>, key: &[u32]| {
            Ok(matches!(search.read(root.maintained, key, When::After)?, Reading::Truth(true)))
        };
        let memo = &search.memos[root.maintained];
        if let Some(before) = self.verdict {
            let holds = if memo.has_changed() { holds(search, &[])? } else { before };
            let is_same = holds == before
                && (root.witness.is_none_or(|it| it.1 != holds) || !is_edited(search.store));
            return Ok(if is_same {
                Change::None
            } else {
                Change::Verdict(holds, root.witness(search, holds, &self.witness)?, false)
            });
        }
        if memo.is_lost {
            return Ok(if is_edited(search.store) { Change::Unknown } else { Change::None });
        }
        let mut changes = [Vec::new(), Vec::new()];
        for at in 0..memo.dirty.len() {
            let key = search.memos[root.maintained].dirty.get_index(at).ok_or(Halt)?.0.clone();
            let is_answer = holds(search, &key)?;
            changes[usize::from(is_answer)]
                .extend((is_answer != self.answers.has(&key)).then_some(key));
        }
        Ok(Change::Answers(changes, false))
    }

    /// How the results of a fresh check differ from the present ones.
    pub fn compare(&self, found: Found) -> Change {
        match found {
            Found::Verdict(holds, witness) => Change::Verdict(holds, witness, true),
            Found::Answers(answers, _) => Change::Answers(
                [self.answers.without(&answers), answers.without(&self.answers)],
                true,
            ),
        }
    }

    pub fn keep(&mut self, change: Change) {
        match change {
            Change::None | Change::Unknown => {}
            Change::Verdict(holds, witness, _) => {
                (self.verdict, self.witness) = (Some(holds), witness)
            }
            Change::Answers([gone, come], _) => {
                gone.iter().for_each(|it| self.answers.set(it, false));
                come.iter().for_each(|it| self.answers.set(it, true));
            }
        }
    }

    /// Makes a status that of the present results, with no changes.
    pub fn stand(&self, store: &Store, status: &mut Status) {
        let count = self.verdict.is_none().then(|| self.answers.len());
        (status.holds, status.count, status.witness) =
            (self.holds(store), count, named(&self.witness, store));
    }

    /// Between batches. What a denial allows may change with the rows of its table.
    pub fn holds(&self, store: &Store) -> Option<bool> {
        let rows = || self.sorts.iter().flatten().map(|&it| store.relations[it].count()).sum();
        let allowed = self.allowance.map_or(0, |it| it.of(rows()));
        self.verdict.or(self.rule.is_denial().then_some(self.answers.len() as u64 <= allowed))
    }

    /// Takes a status from the present results to those after a change, but for whether it [holds](Self::holds).
    pub fn report(&self, change: &Change, store: &Store, limit: usize, status: &mut Status) {
        (status.added, status.removed) = Default::default();
        status.was_afresh = matches!(change, Change::Verdict(.., true) | Change::Answers(_, true));
        match change {
            Change::None | Change::Unknown => {}
            Change::Verdict(_, witness, _) => status.witness = named(witness, store),
            Change::Answers([gone, come], _) => {
                status.count = Some(self.answers.len() + come.len() - gone.len());
                (status.removed, status.added) =
                    (self.names(gone, store, limit), self.names(come, store, limit));
            }
        }
    }

    /// The first of some answers in words. Rows are in the order of their numbers, and shorter names come first.
    pub fn names(&self, answers: &[Tuple], store: &Store, limit: usize) -> Vec<Vec<String>> {
        let order = |a: &&Tuple, b: &&Tuple| {
            let rank = |sort: Sort, it: u32| match sort {
                Some(relation) => (store.relations[relation].number(it), ""),
                None => (store.symbols.text(it).len() as u64, store.symbols.text(it)),
            };
            let mut each =
                self.sorts.iter().zip(a.iter().zip(b.iter())).filter(|it| it.1.0 != it.1.1);
            each.next()
                .map_or(Ordering::Equal, |(&sort, (&a, &b))| rank(sort, a).cmp(&rank(sort, b)))
        };
        let mut first = Vec::from_iter(answers);
        if first.len() > limit {
            first.select_nth_unstable_by(limit, order);
            first.truncate(limit);
        }
        first.sort_unstable_by(order);
        first
            .iter()
            .map(|answer| {
                self.sorts.iter().zip(*answer).map(|(&sort, &it)| store.name(sort, it)).collect()
            })
            .collect()
    }
}

fn named(witness: &Witness, store: &Store) -> Vec<(String, String)> {
    witness
        .iter()
        .map(|(variable, sort, value)| (variable.clone(), store.name(*sort, *value)))
        .collect()
}
