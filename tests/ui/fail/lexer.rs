//! Mistakes in single tokens.

use fo_check::fo_check;

fn main() {
    fo_check!("P(3rd)");
    fo_check!("P('Oslo')");
    fo_check!("true % remark");
    fo_check!("{ true }");
    fo_check!("dead-end(1)");
    fo_check!("true ^ false");
    fo_check!(r#"P("Oslo)"#);
    fo_check!(r#"P("a\qb")"#);
    fo_check!(r#"P("\u{d800}")"#);
    fo_check!("true \u{1b}[31m");
}
