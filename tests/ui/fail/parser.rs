//! Mistakes in the grammar.

use fo_check::fo_check;

fn main() {
    fo_check!("true &");
    fo_check!("(true");
    fo_check!("true)");
    fo_check!("P(1), P(2)");
    fo_check!("exists x. P(x).");
    fo_check!("P(1) = P(2)");
    fo_check!("P(1) P(2)");
    fo_check!("check a: true check b: true");
    fo_check!("check: true");
    fo_check!("check a true");
    fo_check!("def d(x) = P(x)");
    fo_check!("query q(1): true");
    fo_check!("exists . true");
    fo_check!("exists x P(x)");
    fo_check!("exists x true");
    fo_check!("exists>=2 x y. E(x,y)");
    fo_check!("exists>=many x. P(x)");
    fo_check!("exists>=4294967296 x. P(x)");
    fo_check!("dist(1,2)");
    fo_check!("dist(1) <= 2");
    fo_check!("dist[](1,2) <= 2");
    fo_check!("P(New York)");
    fo_check!("P(1 & P(2)");
    fo_check!("P(1,)");
    fo_check!("Track(Album: 1, 2)");
    fo_check!("1 < 2");
    fo_check!("exist x. P(x)");
    fo_check!("Forall x. P(x)");
    fo_check!("Raining");
}
