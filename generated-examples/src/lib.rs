//! Example rules, compiled. Each module is what `foc compile` makes of the `.fo` file beside it,
//! and needs only `fo-check-runtime`. Their inputs are in `data/`.
//!
//! After a change to a `.fo` file or to the compiler, write all modules again with
//! `REGENERATE=1 cargo test -p fo-check-tests --test cli examples`.

#![deny(warnings)]
#![forbid(unsafe_code)]

#[rustfmt::skip]
pub mod circuit_sat;
#[rustfmt::skip]
pub mod dominating_set;
#[rustfmt::skip]
pub mod extension;
#[rustfmt::skip]
pub mod foreign_keys;
#[rustfmt::skip]
pub mod gtfs;
#[rustfmt::skip]
pub mod homomorphism;
#[rustfmt::skip]
pub mod hyperedges;
#[rustfmt::skip]
pub mod independent_set;
#[rustfmt::skip]
pub mod meshes;
#[rustfmt::skip]
pub mod netlists;
#[rustfmt::skip]
pub mod orders;
#[rustfmt::skip]
pub mod osm;
#[rustfmt::skip]
pub mod roads;
#[rustfmt::skip]
pub mod set_cover;
#[rustfmt::skip]
pub mod solids;
#[rustfmt::skip]
pub mod subgraph;
#[rustfmt::skip]
pub mod subway;
#[rustfmt::skip]
pub mod textbook;
