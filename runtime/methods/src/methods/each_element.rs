//! The elements of a stage, as entries.

use super::prelude::*;

record! {
    pub struct EachElement {
        pub stage: Id<kind::Stage>,
    }
}

impl Method for EachElement {
    type Gives = kind::Entries;

    fn explain(&self) -> String {
        format!("those in {}", self.stage)
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Frame>> {
        Ok(Arc::new(Frame::of(run.members(self.stage)?.to_vec())))
    }
}
