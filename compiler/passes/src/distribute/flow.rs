//! Builds operations, each at most once, and knows where their rows lie.

use indexmap::IndexSet;

use super::operations::{Action, At, Column, Content, Job, Operation, Output};

#[derive(Clone, Default)]
pub struct Facts {
    /// The length of its tuples, unless they are the rows of a table.
    pub width: Option<usize>,
    pub has_ids: bool,
    /// If each row lies with the owner of its key, the columns of that.
    pub placed_by: Option<Vec<Column>>,
    /// The exchanges that lead to it.
    pub depth: usize,
}

#[derive(Default)]
pub struct Flow {
    pub operations: IndexSet<Operation>,
    facts: Vec<Facts>,
}

impl std::ops::Index<At> for Flow {
    type Output = Facts;

    fn index(&self, at: At) -> &Facts {
        &self.facts[at]
    }
}

impl Flow {
    pub fn is_single(&self, at: At) -> bool {
        self.operations[at].is_single
    }

    /// What it costs to look up the keys in this operation.
    pub fn cost(&self, at: At) -> usize {
        if self.is_single(at) { 0 } else { 1 + self[at].depth }
    }

    pub fn add(&mut self, action: Action, inputs: &[At], is_single: bool, mut facts: Facts) -> At {
        facts.depth = usize::from(action.splits())
            + inputs.iter().map(|&it| self[it].depth).max().unwrap_or(0);
        facts.placed_by.take_if(|_| is_single);
        let (at, is_new) =
            self.operations.insert_full(Operation { action, inputs: inputs.into(), is_single });
        self.facts.extend(is_new.then_some(facts));
        at
    }

    /// An operation that reads the data.
    pub fn scan(&mut self, action: Action, width: Option<usize>) -> At {
        let has_ids = !matches!(action, Action::Links(_));
        self.add(action, &[], false, Facts { width, has_ids, ..Facts::default() })
    }

    /// One that makes new tuples, wherever its first input lies.
    pub fn tuples(&mut self, action: Action, inputs: &[At], width: usize) -> At {
        let is_single = inputs.first().is_none_or(|&it| self.is_single(it));
        self.add(action, inputs, is_single, Facts { width: Some(width), ..Facts::default() })
    }

    /// One that keeps some rows of its first input.
    pub fn filter(&mut self, action: Action, inputs: &[At]) -> At {
        self.add(action, inputs, self.is_single(inputs[0]), self[inputs[0]].clone())
    }

    /// One that keeps the first positions of some tuples, which are their key.
    pub fn narrowed(&mut self, action: Action, input: At, width: usize) -> At {
        self.add(
            action,
            &[input],
            self.is_single(input),
            Facts { width: Some(width), ..self[input].clone() },
        )
    }

    /// The columns that tell rows apart.
    pub fn identity(&self, at: At) -> Vec<Column> {
        self[at].width.map_or_else(|| vec![Column::Id], Column::first)
    }

    pub fn keys(&mut self, at: At, columns: &[Column]) -> At {
        let is_placed = self[at].placed_by.as_deref() == Some(columns);
        let placed_by = is_placed.then(|| Column::first(columns.len()));
        let facts = Facts { width: Some(columns.len()), placed_by, ..Facts::default() };
        self.add(Action::Keys(columns.into()), &[at], self.is_single(at), facts)
    }

    /// The different tuples of several operations.
    pub fn union(&mut self, parts: &[At]) -> At {
        let mut parts = parts.to_vec();
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] {
            return only;
        }
        let has_ids = parts.iter().all(|&it| self[it].has_ids);
        let facts = Facts { width: self[parts[0]].width, has_ids, ..Facts::default() };
        let is_single = parts.iter().all(|&it| self.is_single(it));
        self.add(Action::Distinct(self.identity(parts[0])), &parts, is_single, facts)
    }

    /// Takes in what was sent, or if `is_single` all of something. Tuples lose their repeats.
    fn collect(&mut self, sent: At, is_single: bool) -> At {
        let action =
            self[sent].width.map_or(Action::Concatenate, |it| Action::Distinct(Column::first(it)));
        self.add(action, &[sent], is_single, self[sent].clone())
    }

    /// All its rows, in one place.
    pub fn gathered(&mut self, at: At) -> At {
        if self.is_single(at) { at } else { self.collect(at, true) }
    }

    /// Its rows on their way to the owners of their keys.
    pub fn spread(&mut self, at: At, columns: &[Column]) -> At {
        let facts = Facts { placed_by: Some(columns.into()), ..self[at].clone() };
        self.add(Action::Spread(columns.into()), &[at], self.is_single(at), facts)
    }

    /// Its rows, each with the owner of its key.
    pub fn placed(&mut self, at: At, columns: &[Column]) -> At {
        if self[at].placed_by.as_deref() == Some(columns) {
            return at;
        }
        let sent = self.spread(at, columns);
        let facts = Facts { placed_by: Some(columns.into()), ..self[sent].clone() };
        let action =
            facts.width.map_or(Action::Concatenate, |it| Action::Distinct(Column::first(it)));
        self.add(action, &[sent], false, facts)
    }

    /// Its different tuples, each in one shard. With `near`, that is the shard which first read it, so
    /// that neighbours tend to stay together.
    pub fn kernel(&mut self, at: At, near: bool) -> At {
        let placed = self.placed(at, &self.identity(at));
        if !near || !self[at].has_ids {
            return placed;
        }
        let facts = Facts { placed_by: None, ..self[at].clone() };
        let sent = self.add(Action::Return, &[placed], false, facts.clone());
        self.add(Action::Concatenate, &[sent], false, facts)
    }

    /// For each shard, the rows of `table` that agree with some row of its `set`, and perhaps others. Each
    /// pair has a column of the table and one of the set.
    pub fn fetched(&mut self, table: At, set: At, pairs: &[(Column, Column)]) -> At {
        if self.is_single(table) {
            return table;
        }
        let partner =
            |column: &Column| pairs.iter().find(|it| it.1 == *column).map(|it| it.0.clone());
        let alike = self[set]
            .placed_by
            .as_ref()
            .and_then(|it| it.iter().map(partner).collect::<Option<Vec<_>>>());
        if let Some(columns) = alike {
            return self.placed(table, &columns);
        }
        let (own, theirs): (Vec<_>, Vec<_>) = pairs.iter().cloned().unzip();
        let keys = self.keys(set, &theirs);
        if self.is_single(set) {
            let matching = self.filter(Action::Matching(own, true), &[table, keys]);
            return self.gathered(matching);
        }
        let (placed, asked) =
            (self.placed(table, &own), self.tuples(Action::Ask(own.len()), &[keys], own.len()));
        let facts = Facts { placed_by: None, ..self[table].clone() };
        let replies = self.add(Action::Reply(own), &[placed, asked], false, facts.clone());
        self.add(Action::Concatenate, &[replies], false, facts)
    }

    /// The elements within a radius of some, and the links that lead there: a halo, in one exchange for each step.
    pub fn ball(&mut self, links: At, centres: At, radius: u32) -> (At, Vec<At>) {
        let (mut seen, mut last, mut edges) = (centres, centres, Vec::new());
        for _ in 0..radius {
            let out = self.fetched(links, last, &[(Column::At(0), Column::At(0))]);
            let ends = self.keys(out, &[Column::At(1)]);
            last = self.filter(Action::Matching(Column::first(1), false), &[ends, seen]);
            seen = self.union(&[seen, last]);
            edges.push(out);
        }
        (seen, edges)
    }

    /// For edges between the last two positions, each end with the least element of its component.
    /// Each shard first contracts its own edges. Then each round joins the borders, and halves the paths.
    pub fn components(&mut self, edges: At, width: usize) -> At {
        let (ends, stars) = (Column::first(width - 1), Action::Stars(width));
        let centres = Vec::from_iter((0..width - 2).chain([width - 1]).map(Column::At));
        let contracted = self.tuples(stars.clone(), &[edges], width);
        let first = self.placed(contracted, &ends);
        let state = self.filter(Action::Carry, &[first]);
        let above =
            self.fetched(state, state, &Vec::from_iter(ends.iter().cloned().zip(centres.clone())));
        let unsettled = self.tuples(Action::Unsettled(width), &[state, above], width);
        let joined = self.tuples(stars, &[state, above], width);
        let next = self.placed(joined, &ends);
        let settled = self.filter(Action::Repeat, &[state, next, unsettled]);
        let roots = self.keys(settled, &[centres, vec![Column::At(width - 1)]].concat());
        let all = self.union(&[settled, roots]);
        self.placed(all, &ends)
    }

    /// The columns that each operation must give, for these roots to have all of theirs. Nothing if it is not needed.
    pub fn columns(&self, roots: &[At], jobs: &[Job]) -> Vec<Option<Vec<Column>>> {
        let mut wanted: Vec<Option<Vec<Column>>> = vec![None; self.facts.len()];
        roots.iter().for_each(|&root| wanted[root] = Some(Vec::new()));
        for (at, Operation { action, inputs, .. }) in self.operations.iter().enumerate().rev() {
            let Some(own) = &mut wanted[at] else { continue };
            own.extend(self.identity(at));
            own.sort();
            own.dedup();
            let own = own.clone();
            let mut ask = |input: At, columns: &[Column]| {
                wanted[input].get_or_insert_default().extend_from_slice(columns);
            };
            inputs.iter().for_each(|&input| ask(input, &[]));
            match action {
                Action::Keys(columns) => ask(inputs[0], columns),
                Action::Spread(columns)
                | Action::Reply(columns)
                | Action::Matching(columns, _)
                | Action::Firsts(columns, _) => {
                    ask(inputs[0], &[&own[..], columns].concat());
                }
                Action::Return => ask(inputs[0], &[&own[..], &[Column::Id]].concat()),
                Action::Concatenate | Action::Distinct(_) => {
                    inputs.iter().for_each(|&input| ask(input, &own))
                }
                Action::Leading(_) => {
                    inputs.iter().skip(1).for_each(|&ranks| ask(ranks, &[Column::Id]))
                }
                Action::Job(job) => {
                    for (place, table) in jobs[*job].tables.iter().enumerate() {
                        let columns = jobs[*job].read_of(place);
                        table.inputs.iter().for_each(|&input| ask(input, &columns));
                    }
                }
                _ => {}
            }
        }
        wanted
    }
}

impl Job {
    /// The columns that it reads from the inputs of one of its tables.
    pub fn read_of(&self, table: usize) -> Vec<Column> {
        let copied = self.tables[table].columns.iter().filter_map(|local| match &local.holds {
            Content::Copy(column) => Some(column),
            _ => None,
        });
        let given = self.outputs.iter().filter_map(|output| match output {
            Output::Cell(variable, column) if self.head[*variable] == Some(table) => Some(column),
            _ => None,
        });
        copied.chain(given).cloned().collect()
    }
}
