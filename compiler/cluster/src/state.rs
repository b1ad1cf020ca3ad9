//! All that a task must know besides its batches. It goes to each worker once, which plans the rules again.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fo_check_base::{Cancel, Result};
use fo_check_cli::usage;
use fo_check_compiler::internal::Source;
use fo_check_compiler::internal::distribute::{At, Distribution, Goal, needed};
use fo_check_compiler::internal::distributed;
use fo_check_compiler::internal::foc::mistake;
use fo_check_data::Rule;
use fo_check_data::{Reader, Structure};
use fo_check_plan::Plan;
use fo_check_values::Profile;
use serde::{Deserialize, Serialize};

use crate::layout::{File, Part};
use fo_check_compiler::internal::File as RulesFile;
use fo_check_compiler::internal::foc::Request;

/// What the user has asked for.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Asked {
    pub arguments: Vec<OsString>,
    /// The folder at which its paths start.
    pub base: PathBuf,
    /// The fields of each [`File`](RulesFile) of rules.
    pub rules: Vec<(Option<String>, String, Vec<usize>, bool)>,
    pub memory: Option<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct State {
    pub asked: Asked,
    /// Stands for the version and the plan, which must be the same everywhere.
    pub digest: (String, u64),
    /// The rules that run on these files, by their places among the goals.
    pub goals: Vec<usize>,
    pub shards: usize,
    pub files: Vec<File>,
    pub parts: Vec<Part>,
    /// For each table and position whose values are read, the texts that settle its spelling.
    pub evidence: Vec<(String, usize, Vec<String>)>,
    /// For each table, the profile of each position, once all parts are read.
    pub profiles: BTreeMap<String, Vec<Profile>>,
}

pub struct Compiled {
    pub request: Arc<Request>,
    pub plan: Distribution,
    /// The steps of its jobs.
    pub program: Arc<fo_check_engine::Runnable>,
}

impl Compiled {
    pub fn new(request: Arc<Request>) -> Result<Self> {
        if request.flags.report.run.plan == Plan::Textbook
            || request.flags.extent() == fo_check_cli::Extent::Everything
        {
            return Err(usage(
                "--plan textbook and --draw need all the data in one process, so a cluster has neither",
            ));
        }
        // A parameter that is missing or unknown is refused before any work.
        _ = request.options(&Default::default())?;
        let names = Vec::from_iter(request.rules()?.into_iter().map(Rule::name));
        let plan = distributed(&request.planned.source, &names).map_err(mistake)?;
        Ok(Self { request, program: Arc::new(fo_check_batch::link(&plan.program)), plan })
    }

    pub fn digest(&self) -> (String, u64) {
        let mut hasher = DefaultHasher::new();
        (&self.plan.operations, &self.plan.columns).hash(&mut hasher);
        (env!("CARGO_PKG_VERSION").into(), hasher.finish())
    }

    /// The operations that these need, themselves included, in order.
    pub fn needed(&self, roots: impl IntoIterator<Item = At>) -> Vec<At> {
        needed(|at| &self.plan.operations[at].inputs, roots)
    }
}

/// A state, with what follows from it.
pub struct Run {
    pub state: State,
    compiled: OnceLock<Result<Arc<Compiled>>>,
    pub schema: OnceLock<Result<Structure>>,
}

impl Run {
    pub fn new(state: State, compiled: Option<Arc<Compiled>>) -> Self {
        Self {
            state,
            compiled: compiled.map_or_else(OnceLock::new, |it| Ok(it).into()),
            schema: OnceLock::new(),
        }
    }

    pub fn with(&self, state: State) -> Result<Self> {
        Ok(Self::new(state, Some(Arc::clone(self.compiled()?))))
    }

    /// Those of the request, with its parameters.
    pub fn options(&self) -> Result<fo_check_engine::Options> {
        self.compiled()?.request.options(&Default::default())
    }

    pub fn compiled(&self) -> Result<&Arc<Compiled>> {
        /// A run has several states, one after another, which share their rules.
        static LAST: Mutex<Option<(Asked, Arc<Compiled>)>> = Mutex::new(None);
        let compile = || {
            let (asked, mut last) =
                (&self.state.asked, LAST.lock().unwrap_or_else(PoisonError::into_inner));
            let compiled = match last.take().filter(|last| last.0 == *asked) {
                Some(last) => last.1,
                None => {
                    let file = |(name, text, imports, is_imported)| RulesFile {
                        name,
                        text,
                        imports,
                        is_imported,
                    };
                    let source = Source::joined(asked.rules.iter().cloned().map(file).collect());
                    Arc::new(Compiled::new(Arc::new(Request::new(
                        asked.arguments.clone(),
                        Some(source),
                        false,
                    )?))?)
                }
            };
            *last = Some((asked.clone(), Arc::clone(&compiled)));
            let (own, wanted) = (compiled.digest(), &self.state.digest);
            let message = || {
                format!(
                    "a worker has another build of fo-check ({}) than the client ({}); install the same wheel everywhere",
                    own.0, wanted.0
                )
            };
            if own == *wanted { Ok(compiled) } else { Err(usage(message())) }
        };
        self.compiled.get_or_init(compile).as_ref().map_err(Clone::clone)
    }

    pub fn plan(&self) -> Result<&Distribution> {
        Ok(&self.compiled()?.plan)
    }

    pub fn reader(&self) -> Result<Reader> {
        Ok(self.compiled()?.request.reader(&Cancel::new()))
    }

    pub fn profile(&self, (table, position): (&str, usize)) -> Profile {
        self.state
            .profiles
            .get(table)
            .and_then(|all| all.get(position))
            .copied()
            .unwrap_or_default()
    }

    /// The rules that run on these files, with their goals.
    pub fn rules(&self) -> Result<Vec<(&dyn Rule, &Goal)>> {
        let Compiled { request, plan, .. } = &**self.compiled()?;
        let rules = request.rules()?;
        Ok(self.state.goals.iter().map(|&at| (rules[at], &plan.goals[at])).collect())
    }
}
