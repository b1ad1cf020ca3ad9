//! Seeded random rules and structures.

mod formulas;
pub mod natural;
mod structures;
mod texts;

pub use formulas::{DEFINITIONS, Formulas, names, rules};
pub use structures::{narrow, structure};
pub use texts::text;

fn one_of<T: Copy>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
