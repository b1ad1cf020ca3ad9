//! The tuples of some entries together.

use super::prelude::*;

record! {
    pub struct Merge {
        pub parts: Vec<Id<kind::Entries>>,
        pub width: usize,
        /// Whether each must come only once.
        pub distinct: bool,
    }
}

impl Method for Merge {
    type Gives = kind::Entries;

    fn explain(&self) -> String {
        format!("all of {}{}", listed(&self.parts), if self.distinct { ", each once" } else { "" })
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Frame>> {
        let (mut all, variables) =
            (Frame::joined([], self.width)?, Vec::from_iter(0..self.width as u32));
        self.parts.iter().try_for_each(|&part| all.append(&*run.get(part)?, &variables))?;
        Ok(Arc::new(if self.distinct { all.distinct()? } else { all }))
    }
}
