//! The least and the greatest of a term in blocks of a lookup, of which a span has few.

#[cfg(feature = "run")]
use fo_check_groups::Totals;

use super::prelude::*;

record! {
    pub struct Extremes {
        pub lookup: Id<kind::Lookup>,
        /// Over the variables of its entries.
        pub term: Term,
    }
}

impl Method for Extremes {
    type Gives = kind::Totals;

    fn explain(&self) -> String {
        Survey::default()
            .term(&self.term)
            .explain(&format!("a tree of extremes along {}", self.lookup))
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Totals>> {
        let values = Evaluator::new(run, self)?;
        let lookup = values.get(self.lookup);
        Totals::extremes(lookup, values.all_values(run, &self.term, &lookup.entries)?).map(Arc::new)
    }
}
