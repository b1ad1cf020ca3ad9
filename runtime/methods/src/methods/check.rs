//! A verdict, with a witness found one variable at a time. Each choice is made by a formula in which
//! the earlier ones are constants.

use super::prelude::*;

record! {
    pub struct Check {
        pub sentence: Id<kind::Sentence>,
        /// Whether the witness is wanted if the sentence is false, and not if it is true.
        pub refuted: bool,
        /// Each variable of the witness, with the step that chooses it.
        pub witness: Vec<(String, Id<kind::Choice>)>,
        /// Those of its variables that range over rows.
        pub shown: Vec<Shown>,
    }
}

impl Method for Check {
    type Gives = kind::Goal;

    fn explain(&self) -> String {
        let pin =
            |(variable, choice): &_| format!("\nif {}: @{variable} = {choice}", !self.refuted);
        format!(
            "whether {} holds{}",
            self.sentence,
            String::from_iter(self.witness.iter().map(pin))
        )
    }

    fn bound(&self) -> &'static str {
        "constant"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Found> {
        let (holds, mut witness) = (run.get(self.sentence)?, Vec::new());
        for (variable, choice) in self.witness.iter().filter(|_| holds != self.refuted) {
            let Some(element) = run.get(*choice)? else {
                return Ok(Found::Verdict { holds, witness: Vec::new() });
            };
            witness.push((variable.clone(), element));
        }
        let tables = Shown::tables(&self.shown, run)?;
        Ok(Found::WithRows(Box::new(Found::Verdict { holds, witness }), tables))
    }
}
