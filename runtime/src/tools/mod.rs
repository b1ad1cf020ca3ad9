//! What `foc inspect`, `foc cover`, `foc decompose` and `foc generate` print.

mod cover;
mod decompose;
mod generate;
mod inspect;
#[cfg(test)]
mod tests;

pub use cover::cover;
pub use decompose::{Method, decompose};
pub use generate::{Family, generate};
pub use inspect::inspect;
