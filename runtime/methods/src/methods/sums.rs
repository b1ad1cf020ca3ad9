//! The running sums of a term along a lookup, so that a span's sum is one difference.

#[cfg(feature = "run")]
use fo_check_groups::Totals;

use super::prelude::*;

record! {
    pub struct Sums {
        pub lookup: Id<kind::Lookup>,
        /// Over the variables of its entries.
        pub term: Term,
    }
}

impl Method for Sums {
    type Gives = kind::Totals;

    fn explain(&self) -> String {
        Survey::default().term(&self.term).explain(&format!("prefix sums along {}", self.lookup))
    }

    fn bound(&self) -> &'static str {
        Survey::default().term(&self.term).bound()
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Totals>> {
        let values = Evaluator::new(run, self)?;
        let lookup = values.get(self.lookup);
        Totals::sums(lookup, &values.all_values(run, &self.term, &lookup.entries)?).map(Arc::new)
    }
}
