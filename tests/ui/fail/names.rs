//! Mistakes in names and scopes.

use fo_check::fo_check;

fn main() {
    fo_check!("");
    fo_check!("P(x)");
    fo_check!("forall town. P(twon)");
    fo_check!("exists x x. P(x)");
    fo_check!("E(1,2) & E(1)");
    fo_check!("def d(x) := P(x); d(1,2)");
    fo_check!("def d(x) := P(x); d(Name: 1)");
    fo_check!("def d(x) := d(x); d(1)");
    fo_check!("def d := true; def d := false; d");
    fo_check!("def dist(x,y) := E(x,y); true");
    fo_check!("def d(x,y) := !E(x,y); dist[d](1,2) <= 2");
    fo_check!("T(A: 1, A: 2)");
    fo_check!("distinct(1)");
    fo_check!("1 = _");
    fo_check!("check c(x): P(x)");
    fo_check!("query q: true");
    fo_check!("check c: true; check c: false");
    fo_check!("check c: true; false");
    fo_check!("def d(x) := P(x);\n\tcheck größe: forall x.\n\t\td(x) & d(größe)");
}
