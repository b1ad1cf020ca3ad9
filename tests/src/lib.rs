//! What the tests share: a brute-force oracle, random rules and structures, and their comparison.

pub mod data;
pub mod differential;
pub mod foc;
pub mod fuzz;
pub mod growth;
pub mod live;
pub mod oracle;
pub mod parameters;
pub mod random;
pub mod shrink;
pub mod values;
