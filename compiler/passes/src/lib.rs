//! The compiler's passes: from the text of some rules to a plan, and from that to Rust.
//!
//! `passes` names each in order, and is the place to start reading.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check-compiler`.

#![forbid(unsafe_code)]

mod check;
mod decode;
mod diagnostic;
#[cfg(feature = "distribute")]
pub mod distribute;
mod emit;
mod error;
mod gaifman;
mod given;
mod imports;
mod limits;
mod locality;
mod logic;
mod macros;
mod normalise;
mod passes;
pub mod plan;
mod planned;
mod planner;
mod reshape;
pub mod rewrites;
mod source;
pub mod syntax;

pub use check::Expect;
pub use emit::constant_name;
pub use error::Error;
pub use gaifman::Layout;
pub use imports::Loader;
pub use macros::expand;
#[cfg(feature = "distribute")]
pub use passes::distributed;
pub use passes::normal_form;
pub use planned::Planned;
pub use source::{File, Source};
