//! Programs that use the macros, and the message for each kind of mistake in one.
//!
//! `TRYBUILD=overwrite` records the messages anew.

#[test]
fn programs_run_and_mistakes_are_explained() {
    let cases = trybuild::TestCases::new();
    cases.pass("ui/pass/*.rs");
    cases.compile_fail("ui/fail/*.rs");
}
