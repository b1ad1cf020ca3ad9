//! The paths along some steps. Components are found once, when they are first asked for.

#[cfg(feature = "run")]
use fo_check_groups::Paths;

use super::prelude::*;

record! {
    pub struct PathsOf {
        /// The parameters of each step, and then its two ends.
        pub steps: Id<kind::Entries>,
    }
}

impl Method for PathsOf {
    type Gives = kind::Paths;

    fn explain(&self) -> String {
        format!("union-find, or strong components, over {}", self.steps)
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Paths>> {
        Paths::new(&*run.get(self.steps)?, run.data().len()).map(Arc::new)
    }
}
