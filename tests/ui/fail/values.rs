//! Mistakes in rules about values.

use fo_check::{fo_check, fo_query};

fn main() {
    fo_check!(r#"exists a in T. a.name =~ "[a-""#);
    fo_check!(r#"exists a in T. date(a.day, "%Y%!") > 0"#);
    fo_check!("exists x. x.price > 0");
    fo_check!("exists a in T. a > 0");
    fo_check!("exists a in T, b in U. a = b");
    fo_check!("exists a in T. P(a.x + 1)");
    fo_check!("exists a in T. len(a.x + 1) > 0");
    fo_check!("exists a in T. abs(a.x, a.y) > 0");
    fo_check!("exists a in T. sqr(a.x) > 0");
    fo_check!("exists a in T. 0 < a.x < 9");
    fo_check!("sum{a.x for b in T} > 0");
    fo_check!("mode{a.x for a in T} > 0");
    fo_check!("def step(a,b,c) := T(a,b,c); exists x. reach[step](x,x)");
    fo_query!("def dear(r in T) := r.x > 9; query q(u in U): dear(u)");
    fo_check!("exists x y. x < y", plan = textbook);
}
