//! A term's value for each of some entries, or its one value if it has no variable.

#[cfg(feature = "run")]
use fo_check_values::Vector;

use super::prelude::*;

record! {
    pub struct Measure {
        /// All rows of a table or all elements, in order.
        pub entries: Option<Id<kind::Entries>>,
        pub term: Term,
    }
}

impl Method for Measure {
    type Gives = kind::Values;

    fn explain(&self) -> String {
        Survey::default()
            .term(&self.term)
            .explain(&self.entries.map_or("once".into(), |it| format!("for each of {it}")))
    }

    fn bound(&self) -> &'static str {
        Survey::default().term(&self.term).bound()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Vector>> {
        let values = Evaluator::new(run, self)?;
        let unit = Frame::unit();
        let all = self.entries.map_or(&unit, |entries| values.get(entries));
        values.all_values(run, &self.term, all).map(Arc::new)
    }
}
