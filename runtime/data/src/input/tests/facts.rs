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

#[test]
fn what_a_solver_would_work_out_is_warned_of() {
    for term in ["5-2", "6/2", "3**1", "(1+2)*1", "0x3", "f(1+2)", "|3|"] {
        super::warns(
            &Reader::new(),
            format!("p({term})."),
            &format!("{term}; p: {term}"),
            "arithmetic",
        );
    }
    reads(
        &Reader::new(),
        "p(-3). p(2024-02-29). p(a-1). p(\"5-2\").",
        "-3 2024-02-29 a-1 5-2; p: -3 2024-02-29 a-1 5-2",
    );
}

#[test]
fn a_row_of_stars_opens_a_comment_only_if_one_is_closed() {
    reads(&format("facts"), "%*****\n Towns.\n*****%\np(2).\n", "2; p: 2");
    reads(&format("facts"), "%*****\np(1).\n%* p(3). *%\n%*****\np(2).\n", "1 2; p: 1 2");
}

#[test]
fn each_arity_of_a_name_is_a_relation() {
    super::warns(
        &Reader::new(),
        "q(1).\nq(1,2). q(2).",
        "1 2; q: 1 2; q/2: 1,2",
        ":2: `q` has arity 2 here, but arity 1 earlier",
    );
}
