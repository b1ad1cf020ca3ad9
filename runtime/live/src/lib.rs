//! Keeps rules up to date while their data is edited.
//!
//! While a batch of edits is applied, the `store` holds the data both as it was and as it will be. For
//! each maintained view in turn, `propagate` follows the `delta` queries to the keys that may have changed. Only those are worked out
//! again, by a `search`. A rule for which that takes too long is checked `afresh` by the executor.
//!
//! This crate is a part of fo-check, and promises nothing by itself. Depend on `fo-check`.

#![forbid(unsafe_code)]

mod afresh;
mod answers;
mod batch;
mod bits;
#[doc(hidden)]
pub mod delta;
mod formula;
mod kept;
mod link;
mod live;
mod memo;
mod propagate;
mod search;
mod start;
mod status;
mod store;
mod tally;
mod term;
mod warm;
mod world;

pub use batch::{Batch, Edit};
pub use live::{Live, LiveRule};
#[doc(hidden)]
pub use start::Start;
pub use status::Status;

/// This crate's manifest and sources, for `foc build` to unpack.
#[cfg(feature = "sources")]
pub static FILES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));
