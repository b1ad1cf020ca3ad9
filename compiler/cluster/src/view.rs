//! What the client must know of a run to make its tasks: how they depend on each other, and nothing of what they do.

use fo_check_base::Result;
use fo_check_compiler::internal::distribute::{self as plan, Action, At};

use crate::prepare::reads;
use crate::state::Run;

#[derive(serde::Serialize)]
pub struct View {
    pub shards: usize,
    pub limit: usize,
    /// Each part's shard, and whether it must be read beforehand.
    pub parts: Vec<(usize, bool)>,
    pub operations: Vec<Operation>,
    pub goals: Vec<Goal>,
}

#[derive(serde::Serialize)]
pub struct Operation {
    /// The action's name, in lower case.
    pub kind: String,
    pub inputs: Vec<At>,
    pub is_single: bool,
    pub splits: bool,
    /// The parts that it starts from, if it is a scan.
    pub parts: Option<Vec<usize>>,
}

#[derive(serde::Serialize)]
pub struct Listing {
    pub answers: At,
    pub leading: At,
    pub is_row: Vec<bool>,
}

#[derive(serde::Serialize)]
pub struct Goal {
    pub number: usize,
    pub is_query: bool,
    pub listing: Listing,
    /// The verdict that has a witness, and the candidates for each of its variables with the pin.
    pub when: Option<bool>,
    pub steps: Vec<(Listing, At)>,
}

impl From<&plan::Listing> for Listing {
    fn from(plan::Listing { variables, answers, leading }: &plan::Listing) -> Self {
        Self {
            answers: *answers,
            leading: *leading,
            is_row: variables.iter().map(|it| it.1.is_some()).collect(),
        }
    }
}

impl Run {
    pub fn view(&self) -> Result<View> {
        let (compiled, state, wants) = (self.compiled()?, &self.state, self.wants()?);
        let is_whole = self.rules()?.iter().any(|it| it.1.needs_everything);
        let source = |part: usize| &state.files[state.parts[part].file].source;
        let operation = |plan::Operation { action, inputs, is_single }: &plan::Operation| {
            let is_read = |&part: &usize| {
                reads(action, source(part))
                    && (!state.parts[part].is_vertices || matches!(action, Action::Elements(_)))
            };
            let is_scan = matches!(
                action,
                Action::Rows(_) | Action::Tuples(_) | Action::Links(_) | Action::Elements(_)
            );
            let kind = format!("{action:?}")
                .chars()
                .take_while(char::is_ascii_alphabetic)
                .collect::<String>()
                .to_lowercase();
            let parts = is_scan.then(|| (0..state.parts.len()).filter(is_read).collect());
            Operation {
                kind,
                inputs: inputs.clone(),
                is_single: *is_single,
                splits: action.splits(),
                parts,
            }
        };
        let goal =
            |(&number, (rule, goal)): (&usize, (&dyn fo_check_data::Rule, &plan::Goal))| Goal {
                number,
                is_query: rule.is_query(),
                listing: (&goal.listing).into(),
                when: goal.witness.as_ref().map(|it| it.0),
                steps: goal
                    .witness
                    .iter()
                    .flat_map(|it| &it.1)
                    .map(|step| ((&step.0).into(), step.1))
                    .collect(),
            };
        // A text that is cut by bytes is read even for its names alone, as that shows whether the cuts are right.
        let is_read = |at: usize| {
            let is_cut = matches!(state.parts[at].share, fo_check_data::parts::Share::Bytes(_));
            !state.parts[at].is_vertices
                && (is_whole || is_cut || wants.contains_key(&*source(at).relation))
        };
        Ok(View {
            shards: state.shards,
            limit: compiled.request.flags.limit(),
            parts: (0..state.parts.len()).map(|at| (state.parts[at].shard, is_read(at))).collect(),
            operations: compiled.plan.operations.iter().map(operation).collect(),
            goals: state.goals.iter().zip(self.rules()?).map(goal).collect(),
        })
    }
}
