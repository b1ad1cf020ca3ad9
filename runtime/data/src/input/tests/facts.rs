use super::{Reader, format, reads, refuses};

#[test]
fn facts_are_read_as_written() {
    let any = Reader::new();
    reads(&any, "E(1,2). E(1, 2).E(2,2).\nP(\"a b\").", "1 2 a b; E: 1,2 2,2; P: a b");
    reads(&any, "P(a). P(\"a\"). P('a'). P(“a”). P(a').", "a a'; P: a a'");
    reads(&any, "P(7). P(07). P(-7). P(1.5). P(\"7\").", "7 07 -7 1.5; P: 7 07 -7 1.5");
    reads(
        &any,
        "#defined P/1.\n#show P/1.\nraining. T(a,\n  b,c).",
        "a b c; P:; raining: ; T: a,b,c",
    );
    reads(&any, r#"P("a\"),%.\\\n")."#, "a\"),%.\\\n; P: a\"),%.\\\n");
    reads(&any, "P(f(1, g(2))). P(f(1,g(2))). P((1, 2)).", "f(1,g(2)) (1,2); P: f(1,g(2)) (1,2)");
    reads(&any, "P(f(a  b)). P(f(ab)). P(+47).", "f(a b) f(ab) +47; P: f(a b) f(ab) +47");
    reads(&any, "", "");
}

#[test]
fn comments_hide_facts() {
    let text =
        "% P(0).\nP(1). % it's P(2).\n%* P(3).\n%* P(4). *% P(5). *% P(a#b).\n%*****\n# P(6).";
    reads(&format("facts"), text, "1 a#b; P: 1 a#b");
}

#[test]
fn intervals_and_pools_are_expanded() {
    let text = "V(1..3). E(1,(2;3)). E(2,3; 3,1). None(2..1).";
    reads(&format("facts"), text, "1 2 3; V: 1 2 3; E: 1,2 1,3 2,3 3,1; None:");
}

#[test]
fn mistakes_name_their_line() {
    for (text, message) in [
        ("E(1,2).\nE(1).", "<text>:2: `E` has arity 1 here, but arity 2 earlier"),
        ("E(1,2).\nE(2,\n\n", ":2: `E(2,` has no closing parenthesis; is the file cut off?"),
        ("E(1,2).\nE(2,3)\n", ":2: `E(2,3)` has no full stop"),
        ("E(1,2)\nE(2,3).", ":2: ...is a full stop missing?"),
        ("P(\"a).\n", ":1: ...no closing quote"),
        ("P(1).\n%* P(2).\n", ":2: a `%*` comment is never closed"),
        ("p(X) :- q(X).", "rules are not read"),
        ("P(1+2).", "arithmetic is not evaluated"),
        ("#const n=3.", "only `#defined` and `#show`"),
        ("-P(b).", "negated facts"),
        ("E(1,).", "an argument is missing"),
        ("V(1..n).", "`1..n` is not read"),
        ("V(1..4000000000).", "limit of 16777216"),
        ("T(1..999,1..999,1..999).", "limit of 16777216"),
        ("#defined E.", "expected `#defined NAME/ARITY`"),
    ] {
        refuses(&format("facts"), text, message);
    }
}
