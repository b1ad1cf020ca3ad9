//! A regular expression, made ready to search once for all runs.

#[cfg(feature = "run")]
use fo_check_base::Error;
#[cfg(feature = "run")]
use fo_check_exec::Searcher;
#[cfg(feature = "run")]
use regex::Regex;
#[cfg(feature = "run")]
use std::sync::OnceLock;

use super::prelude::*;

record! {
    pub struct Regular {
        pub pattern: String,
        pub ready: Ready,
    }
}

impl Method for Regular {
    type Gives = kind::Regex;

    fn explain(&self) -> String {
        "a lazy automaton over the text".into()
    }

    #[cfg(feature = "run")]
    fn run(&self, _: &mut Executor<'_>, (): &mut ()) -> Result<Searcher> {
        let regex = self.ready.0.get_or_init(|| Regex::new(&self.pattern)).clone();
        let regex =
            regex.map_err(|error| Error::input(format!("a pattern cannot be used: {error}")))?;
        Ok(Arc::new(move |texts| {
            // Threads that share an expression queue for its scratch space. A copy has its own.
            let copy = (texts.len() > 1000).then(|| regex.clone());
            texts
                .map(|text| text.is_some_and(|text| copy.as_ref().unwrap_or(&regex).is_match(text)))
        }))
    }
}

/// The expression, once it has been needed. Generated code never sets this.
#[derive(Clone, Default)]
pub struct Ready(#[cfg(feature = "run")] OnceLock<std::result::Result<Regex, regex::Error>>);

fo_check_plan::field!(Ready, |_ready| fo_check_plan::Argument::Absent);
