//! Groups of places in a grid of cubes, for `metres(…) < c`. What it finds must still be measured.

#[cfg(feature = "run")]
use fo_check_groups::Grid;

use super::prelude::*;

record! {
    pub struct Gridded {
        pub entries: Id<kind::Entries>,
        pub keys: Vec<Key>,
        pub lat: Term,
        pub lon: Term,
        /// A term with no variable.
        pub metres: Term,
    }
}

impl Method for Gridded {
    type Gives = kind::Lookup;

    fn explain(&self) -> String {
        self.keys
            .iter()
            .fold(Survey::default(), Survey::key)
            .term(&self.lat)
            .term(&self.lon)
            .explain(&format!("group {}, in a grid of cubes", self.entries))
    }

    fn bound(&self) -> &'static str {
        "n log n"
    }

    #[cfg(feature = "run")]
    fn run(&self, run: &mut Executor<'_>, (): &mut ()) -> Result<Arc<Lookup>> {
        let values = Evaluator::new(run, self)?;
        let grid = Grid::new(&values.values(&self.metres, &Frame::unit())?.get(0));
        let [lat, lon] =
            [&self.lat, &self.lon].map(|it| values.all_values(run, it, values.get(self.entries)));
        Ok(Arc::new(values.groups(run, self.entries, &self.keys)?.in_grid(grid, &[lat?, lon?])))
    }
}
