//! Picks a core: the few values that stand for all far values of a variable. The paper's crate has
//! the argument.

#[cfg(feature = "run")]
use fo_check_sparse::core::{Core, Question, Recipe};

use super::prelude::*;

record! {
    pub struct Pick {
        /// The graph in which `around` and `gap` are measured.
        pub graph: Id<kind::Graph>,
        /// Inner cores, each with the radius within which no element is far.
        pub around: Vec<(Id<kind::Core>, u32)>,
        /// What the quantifier's body asks of the variable alone, near or far.
        pub allowed: Id<kind::Stage>,
        /// The far elements for which the body may hold.
        pub possible: Id<kind::Stage>,
        /// The far elements for which the body holds, whatever the other variables are.
        pub certain: Id<kind::Stage>,
        /// The stages that tell classes apart.
        pub signature: Vec<Id<kind::Stage>>,
        /// The picks wanted from each class.
        pub need: u32,
        /// Picks are further apart than this.
        pub gap: u32,
        /// Whether every value must be listed, not merely enough of them.
        pub complete: bool,
    }
}

impl Method for Pick {
    type Gives = kind::Core;

    fn report(&self, _: usize, trace: &Trace) -> Option<String> {
        Some(format!("kept {} elements", trace.figure("kept")))
    }

    fn explain(&self) -> String {
        let Self { allowed, possible, certain, need, gap, .. } = self;
        let mut lines = vec![
            format!(
                "{need} of each class of {possible} in {allowed}, further apart than {gap}, or else all of it"
            ),
            format!("enough of them in {certain} settle the quantifier"),
        ];
        lines.extend(self.signature.iter().map(|stage| format!("classes differ in {stage}")));
        let around = self.around.iter();
        lines.extend(around.map(|(inner, radius)| format!("and all within {radius} of {inner}")));
        lines.join("\n")
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Core>> {
        let inner = self.around.iter().map(|&(inner, radius)| Ok((run.get(inner)?, radius)));
        let inner = inner.collect::<Result<Vec<_>>>()?;
        let (&Self { need, gap, complete, .. }, graph) = (self, &run.get(self.graph)?);
        let around = &Vec::from_iter(inner.iter().map(|(inner, radius)| (&**inner, *radius)));
        let recipe = Recipe { graph, around, signature: self.signature.len(), need, gap, complete };
        let core = Core::pick(&recipe, &run.stop().clone(), &mut |question, within| {
            let stage = match question {
                Question::Allowed => self.allowed,
                Question::Possible => self.possible,
                Question::Certain => self.certain,
                Question::Signature(at) => self.signature[at],
            };
            run.among(stage, within)
        })?;
        run.tracing().note("kept", |_| core.elements().len());
        Ok(Arc::new(core))
    }
}
