//! What this layer needs of the data, beyond the engine's needs.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_data::{Lasting, Structure, resolve};
use fo_check_engine::structure::Data;
use fo_check_plan::{Pattern, StepId};
use fo_check_values::{Column, NULL, Sheet, Spelling, Vector};

pub trait Tables: Data {
    fn rows(&self, table: &str, optional: bool) -> Result<Arc<Sheet>>;

    /// The one column that the pattern does not ignore.
    fn column(&self, pattern: &Pattern) -> Result<Arc<Column>>;

    fn has(&self, table: &str, column: &str) -> Result<bool>;

    /// Where a step's result is kept for later runs, if it is.
    fn lasting(&self, _step: StepId) -> Option<&Lasting> {
        None
    }

    /// Whether answers name their rows. If not, they give them by their numbers.
    fn shows_rows(&self) -> bool;

    /// The element of each cell of one of those, with [`NULL`] for none.
    fn elements_of(&self, column: &Arc<Column>, threads: usize) -> Vec<i64>;

    /// The values of some elements, if their names have this spelling.
    fn values_of(&self, elements: &[u32], spelling: &Spelling) -> Result<Vector>;
}

impl Tables for Structure {
    fn rows(&self, table: &str, optional: bool) -> Result<Arc<Sheet>> {
        resolve::rows(self, table, optional)
    }

    fn column(&self, pattern: &Pattern) -> Result<Arc<Column>> {
        resolve::column(self, pattern)
    }

    fn has(&self, table: &str, column: &str) -> Result<bool> {
        resolve::has(self, table, column)
    }

    fn lasting(&self, step: StepId) -> Option<&Lasting> {
        self.lasting(step.number)
    }

    fn shows_rows(&self) -> bool {
        true
    }

    fn elements_of(&self, column: &Arc<Column>, threads: usize) -> Vec<i64> {
        self.elements_of(&column.cells, threads)
    }

    fn values_of(&self, elements: &[u32], spelling: &Spelling) -> Result<Vector> {
        if spelling.is_usual() {
            let number = |&element: &u32| self.vertex_number(element).unwrap_or(NULL);
            let numbers = Vec::from_iter(elements.iter().map(number));
            if !numbers.contains(&NULL) {
                return Ok(Vector::whole(numbers));
            }
        }
        Vector::from_fn(elements.len(), |at| spelling.read(&self.name(elements[at])))
    }
}
