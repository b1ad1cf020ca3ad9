//! The method of Frick and Grohe, on graphs over numbered elements.
//!
//! A [cover] cuts a Gaifman [graph] into pieces that hold every ball. Each piece is
//! [decomposed](decompose), and a tree [automaton] reads it. [Scattered](scattered) sets and
//! [cores](core) deal with variables that are far from each other.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]
#![allow(clippy::len_without_is_empty, reason = "nothing asks whether these are empty")]

pub mod automaton;
pub mod core;
pub mod cover;
pub mod decompose;
pub mod graph;
pub mod scattered;

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
