//! The message for each kind of mistake in a program that uses the macros.
//!
//! `TRYBUILD=overwrite` records the messages anew.

#[test]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("ui/fail/*.rs");
}
