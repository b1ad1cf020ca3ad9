//! What the client does between the rounds of reading: it groups the rules, refuses some, and merges what the
//! parts have found out.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fo_check_base::{Error, Result};
use fo_check_cli::usage;
use fo_check_compiler::internal::distribute::{ADVICE, Action, At, Goal, refusal};
use fo_check_data::Rule;
use fo_check_data::parts::{MENDED, PADDED, Share, Source};
use fo_check_text::identifier;

use crate::layout::File;
use crate::read::Summary;
use crate::state::{Run, State};

/// Every shard can have a table of so many bytes, or of a tenth of the data up to the second figure.
const SMALL: [u64; 2] = [1 << 20, 64 << 20];

/// By default, a thread has room for so many shards at once. A packed file counts as so many times its size.
const SHARDS_IN_MEMORY: u64 = 6;
const UNPACKED: u64 = 5;

pub(crate) fn is_called(source: &Source, name: &str) -> bool {
    source.relation == name || source.relation == identifier(name)
}

impl Run {
    /// A run for each set of tables that rules see. The workers have so many `threads`, each with so much `memory`.
    pub fn grouped(
        &self,
        sources: &[Source],
        shards: Option<usize>,
        (threads, memory): (usize, u64),
    ) -> Result<Vec<Self>> {
        let mut sources = sources.to_vec();
        self.reader()?.align(&mut sources);
        let sources = &sources[..];
        self.reader()?.suits(sources)?;
        let is_free = |source: &&Source| {
            source.is_added
                && sources.iter().all(|it| it.is_added || it.relation != source.relation)
        };
        let added = |rule: &dyn Rule| {
            let mentions = rule.mentions();
            let is_named = |source: &&Source| {
                mentions.iter().filter_map(|it| it.relation_name()).any(|it| is_called(source, it))
            };
            BTreeSet::from_iter(
                sources.iter().filter(is_free).filter(is_named).map(|source| &source.relation),
            )
        };
        let (rules, mut groups) = (self.rules()?, BTreeMap::<_, Vec<usize>>::new());
        let is_whole = |goal: &Goal| goal.needs_everything;
        let shared = BTreeSet::from_iter(
            rules.iter().filter(|it| !is_whole(it.1)).flat_map(|it| added(it.0)),
        );
        for (&at, &(rule, goal)) in self.state.goals.iter().zip(&rules) {
            groups
                .entry(if is_whole(goal) { added(rule) } else { shared.clone() })
                .or_default()
                .push(at);
        }
        let bytes: u64 =
            sources.iter().map(|it| it.bytes * if it.is_plain_text { 1 } else { UNPACKED }).sum();
        let memory =
            self.state.asked.memory.map_or(memory, |budget| budget.min(memory)).max(16 << 20);
        let shards = shards.unwrap_or_else(|| {
            threads.max((SHARDS_IN_MEMORY * bytes).div_ceil(memory) as usize).clamp(1, 1 << 16)
        });
        let group = |(added, goals): (BTreeSet<&String>, _)| {
            let usual = sources.iter().filter(|it| !it.is_added);
            let seen = usual
                .chain(sources.iter().filter(|it| it.is_added && added.contains(&it.relation)));
            let files = seen
                .map(|source| File { source: source.clone(), counted: None, stays_whole: false })
                .collect();
            let run = self.with(State { goals, shards, files, ..self.state.clone() })?;
            run.warnings(run.schema()?).map(|_| run)
        };
        let runs = groups.into_iter().map(group).collect::<Result<Vec<_>>>()?;
        let refused = runs.iter().map(Self::refusals).collect::<Result<Vec<_>>>()?.concat();
        if refused.is_empty() {
            Ok(runs)
        } else {
            Err(usage(format!("{}\nhelp: {ADVICE}", refused.join("\n"))))
        }
    }

    /// The rules that would send every shard something large.
    fn refusals(&self) -> Result<Vec<String>> {
        let (compiled, sources) =
            (self.compiled()?, self.state.files.iter().map(|file| &file.source));
        let most = (sources.clone().map(|it| it.bytes).sum::<u64>() / 10).clamp(SMALL[0], SMALL[1]);
        let bytes = |root: At| {
            let actions = Vec::from_iter(
                compiled.needed([root]).into_iter().map(|at| &compiled.plan.operations[at].action),
            );
            sources
                .clone()
                .filter(|source| actions.iter().any(|it| reads(it, source)))
                .map(|it| it.bytes)
                .sum::<u64>()
        };
        let refused = |(_, goal): (_, &Goal)| {
            let needed = compiled.needed(goal.roots());
            let (_, reason) = compiled
                .plan
                .gathering
                .iter()
                .find(|it| needed.contains(&it.0) && bytes(it.0) > most)?;
            Some(refusal(&goal.name, reason))
        };
        Ok(self.rules()?.into_iter().filter_map(refused).collect())
    }

    /// The files whose parts do not add up to what one reader would find. One reader must go through those.
    pub fn doubtful(&self, summaries: &[Summary]) -> Vec<usize> {
        let mut files = BTreeMap::<usize, Vec<&Summary>>::new();
        let cut = self
            .state
            .parts
            .iter()
            .zip(summaries)
            .filter(|it| matches!(it.0.share, Share::Bytes(_)));
        cut.for_each(|(part, summary)| files.entry(part.file).or_default().push(summary));
        files.retain(|_, parts| {
            let (first, rows) =
                (&parts[0].reading, parts.iter().map(|it| it.reading.rows).sum::<u64>());
            parts.iter().any(|it| it.has_failed || it.reading.warnings != first.warnings)
                || first.declared.is_some_and(|it| it != rows)
        });
        files.into_keys().collect()
    }

    /// The run with each part's place and each column's spelling, and the warnings about the data.
    pub fn settled(&self, summaries: &[Summary]) -> Result<(Self, Vec<String>)> {
        let (mut state, mut warnings) = (self.state.clone(), Vec::new());
        let (mut rows, mut lines) = (HashMap::<&str, u64>::new(), vec![0; state.files.len()]);
        let sources = Vec::from_iter(state.files.iter().map(|it| it.source.clone()));
        warnings.extend(self.reader()?.not_read(self.compiled()?.request.inputs(), &sources));
        warnings.extend(sources.into_iter().filter_map(|it| it.warning));
        warnings.extend(
            state.files.iter().filter_map(|it| it.counted.clone()).flat_map(|it| it.warnings),
        );
        let tables = self.compiled()?.request.tables();
        let [names_padded, names_mended] =
            [PADDED, MENDED].map(|own| tables.iter().any(|it| it == own));
        let is_own = state.files.iter().any(|it| it.source.relation == MENDED);
        warnings.extend(
            (names_mended && !is_own).then(|| format!("a cluster lists no faults in `{MENDED}`")),
        );
        let padded = state
            .parts
            .iter()
            .zip(summaries)
            .find(|it| names_padded && !it.1.notes.padded.is_empty());
        warnings.extend(padded.map(|(part, _)| {
            format!(
                "{}: some rows have too few cells, but a cluster does not list them in `{PADDED}`",
                state.files[part.file].source.place
            )
        }));
        for (part, Summary { reading, .. }) in state.parts.iter_mut().zip(summaries) {
            let file = &self.state.files[part.file];
            let before = rows.entry(&file.source.relation).or_default();
            (part.rows_before, part.lines_before) =
                (*before, lines[part.file] as i64 - reading.head_lines as i64);
            part.rows = reading.rows;
            *before += reading.rows;
            lines[part.file] += reading.lines;
            if reading.rows >> 32 > 0 {
                return Err(Error::input(
                    "one shard has more rows of this file than the limit of 2^32",
                )
                .at(&file.source.place));
            }
            warnings.extend(reading.warnings.iter().filter(|_| file.counted.is_none()).cloned());
        }
        let placed = self.with(state.clone())?;
        let samples = placed.sampled(summaries)?;
        warnings.extend(samples.warnings().iter().cloned().chain(placed.warnings(&samples)?));
        state.evidence = placed.evidence(&samples)?;
        for table in samples.relations() {
            state.profiles.insert(
                table.name.clone(),
                (0..table.arity.unwrap_or(0)).map(|at| table.profile(at)).collect(),
            );
        }
        Ok((self.with(state)?, warnings))
    }
}

/// Whether an operation reads a file's rows.
pub fn reads(action: &Action, source: &Source) -> bool {
    match action {
        Action::Rows(table) | Action::Links(Some(table)) => is_called(source, table),
        Action::Tuples(view) => view.patterns.iter().any(|it| is_called(source, &it.relation)),
        Action::Links(None) | Action::Elements(_) => true,
        _ => false,
    }
}
