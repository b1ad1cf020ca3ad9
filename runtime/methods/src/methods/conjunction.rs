//! Whether all of some sentences hold. The first that settles it is the last one asked.

use super::prelude::*;

record! {
    pub struct Conjunction {
        pub sentences: Vec<Id<kind::Sentence>>,
    }
}

impl Method for Conjunction {
    type Gives = kind::Sentence;

    fn explain(&self) -> String {
        match self.sentences[..] {
            [] => "true".into(),
            _ => format!("all of {}, asked in this order", listed(&self.sentences)),
        }
    }

    fn bound(&self) -> &'static str {
        "constant"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<bool> {
        for &sentence in &self.sentences {
            if !run.get(sentence)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
