//! Whether any of some sentences hold. The first that settles it is the last one asked.

use super::prelude::*;

record! {
    pub struct Disjunction {
        pub sentences: Vec<Id<kind::Sentence>>,
    }
}

impl Method for Disjunction {
    type Gives = kind::Sentence;

    fn explain(&self) -> String {
        match self.sentences[..] {
            [] => "false".into(),
            _ => format!("any of {}, asked in this order", listed(&self.sentences)),
        }
    }

    fn bound(&self) -> &'static str {
        "constant"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<bool> {
        for &sentence in &self.sentences {
            if run.get(sentence)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
