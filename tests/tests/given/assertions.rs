//! What a failed assertion tells.

use std::panic::{UnwindSafe, catch_unwind};

use fo_check::{fo_assert, fo_debug_assert};

use crate::shop;

pub fn message(assert: impl FnOnce() + UnwindSafe) -> String {
    *catch_unwind(assert).expect_err("it fails").downcast().unwrap()
}

#[test]
fn counterexamples_are_shown_by_debug() {
    let orders = shop().0;
    fo_assert!("forall o in orders. o.total <= $most", orders = &orders, most = 721);
    assert_eq!(
        message(|| fo_assert!("forall o in orders. o.total < $most", orders = &orders, most = 500)),
        "assertion failed: forall o in orders. o.total < $most
  o = orders[1] = Order { id: 2, client: Some(9), total: 500.0 }
  o = orders[2] = Order { id: 3, client: None, total: 720.25 }"
    );
    assert_eq!(
        message(|| fo_assert!(
            "forall x. forall y. E(x,y) -> E(y,x)",
            E = [("a", "{b}"), ("c\n", "a")]
        )),
        "assertion failed: forall x. forall y. E(x,y) -> E(y,x)\n  x = \"a\", y = \"{b}\"\n  x = \"c\\n\", y = \"a\""
    );
}

#[test]
fn each_rule_and_each_conjunct_that_fails_is_told() {
    let edges = [(1, 1), (1, 2)];
    let told = message(|| {
        fo_assert!(
            "deny looped(x): E(x,x);
             check fine: exists x. E(x,_);
             check shape: (exists<=1 x. E(_,x)) & (forall x. E(_,x)) & (exists x. E(x,3));",
            E = &edges
        );
    });
    assert_eq!(
        told,
        "assertion failed: deny looped(x): E(x,x)
  x = 1
assertion failed: check shape: exists<=1 x. E(_,x)
  x = 1
assertion failed: check shape: exists x. E(x,3)"
    );
}

#[test]
fn many_are_counted_and_a_type_may_lack_debug() {
    struct Secret(u8);
    let told = message(|| fo_assert!("!exists s in S. s.0 > 0", S = (0..=25).map(Secret)));
    assert_eq!(told.lines().count(), 12, "{told}");
    assert!(told.ends_with("Secret`, which lacks `Debug`\n  and 15 more"), "{told}");
}

#[test]
fn too_many_to_count_leave_the_witness() {
    let told = message(|| fo_assert!("forall x y z. P(x) & P(y) & P(z) -> x = y", P = 0..100_000));
    assert!(told.contains("\n  x = 0, y = 1, z = 0"), "{told}");
}

#[test]
fn an_error_is_no_pass() {
    let told = message(|| fo_assert!(r#"A("7", _) & A(_, 7)"#, A = [("7", 7)]));
    assert!(told.starts_with("assertion not checked: A(\"7\", _)\n  `7` stands for"), "{told}");
}

#[test]
fn a_debug_assertion_runs_only_in_debug_builds() {
    let failed = catch_unwind(|| fo_debug_assert!("forall x. !P(x)", P = [1]));
    assert_eq!(failed.is_err(), cfg!(debug_assertions));
}
