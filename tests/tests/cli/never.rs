//! Rules that cannot fail are pointed out, and those that can are left in peace.

use crate::Folder;

fn folder() -> Folder {
    let rows = "n,name,day,amount,none\n1,ash,2024-02-29,10.0,\n10,bay,2024-03-01,1.0,\n";
    Folder::new().with("t.csv", rows)
}

fn denial(condition: &str) -> String {
    format!("check -e 'deny d(r in t): {condition}' t.csv")
}

#[test]
fn what_cannot_hold_or_has_no_value_is_warned_of() {
    for condition in [
        "r.name < 1",
        "r.day > 2024",
        "r.day > 2024-01-01",
        r#"r.n > "2024-01-01""#,
        r#"r.n > """#,
        "r.n > r.day",
        "r.n < r.n",
        "r.name + 1 > 0",
        "r.day * 2 > 0",
        r#""n" < 0"#,
        r#"date(r.day, "%d/%m/%Y") > "2024-01-01""#,
        "sum{s.name for s in t} > r.n",
        "exists s in t. s.day = r.n",
    ] {
        let done = folder().foc(&denial(condition)).says("never");
        assert!(done.err.starts_with("warning: ") && done.status < Some(2), "{done:?}");
    }
}

#[test]
fn a_rule_that_merely_passes_is_quiet() {
    for condition in [
        "r.n < 0 | r.amount < 0",
        r#"r.day < "2000-01-01" | r.name < "a""#,
        r#"r.day - "2024-01-01" < 0"#,
        "r.none < 0",
        r#"r.name = """#,
        "sum{s.amount for s in t} < r.n",
    ] {
        folder().foc(&format!("{} --strict", denial(condition))).exits(0);
    }
}
