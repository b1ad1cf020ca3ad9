//! Likely slips, made errors so that their text is pinned.

#![deny(deprecated)]

use fo_check::{fo_check, fo_query};

fn main() {
    fo_check!("exists x y. P(x)");
    fo_query!("query q(x,y): P(x)");
    fo_check!("exists x. P(x) -> Q(x)");
    fo_check!("exists x. x != x");
}
