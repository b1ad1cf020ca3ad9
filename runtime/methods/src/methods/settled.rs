//! Decides a stage for all elements at once, where its cores alone settle it.

use super::prelude::*;

record! {
    pub struct Settled {
        /// If this holds, every element satisfies the stage.
        pub everywhere: Option<Id<kind::Sentence>>,
        /// If this holds, none does.
        pub nowhere: Option<Id<kind::Sentence>>,
    }
}

impl Method for Settled {
    type Gives = kind::Stage;

    fn turns(&self, _: Plan) -> Turns {
        Turns::First
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} by cores alone"))
    }

    fn explain(&self) -> String {
        let all = self.everywhere.map(|sentence| format!("all elements if {sentence} holds"));
        let none = self.nowhere.map(|sentence| format!("no element if {sentence} holds"));
        Vec::from_iter(all.into_iter().chain(none)).join(", and ")
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Set> {
        for (sentence, value) in [(self.everywhere, true), (self.nowhere, false)] {
            if sentence.map_or(Ok(false), |sentence| run.get(sentence))? {
                turn.take_everything();
                return Ok(if value { run.everything() } else { run.nothing() });
            }
        }
        Ok(run.nothing())
    }
}
