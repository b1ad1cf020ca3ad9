//! Rules at and past the limits are answered or refused, by the command, the library and the macro.

use fo_check_compiler::Compiler;
use fo_check_compiler::internal::expand;
use fo_check_tests::foc::capped;

const DATA: &str = "E(1,2). E(2,3). E(3,4). P(1). P(3). Q(2).";
const DEEP: &str = "nested deeper than the limit of 256";
const MANY: &str = "more variables are in scope than the limit of 64";
const LARGE: &str = "larger than the limit of 20000 symbols";

/// The exit status, standard output and standard error of `foc check`, given 4 GB.
fn check(rules: &str) -> (Option<i32>, String, String) {
    let files = [("rules.fo", rules.as_bytes()), ("data.lp", DATA.as_bytes())];
    capped(4000, &files, &["check", "rules.fo", "data.lp", "--threads", "2"])
}

/// What `fo_check!` expands to.
fn expansion(rules: &str) -> String {
    expand(format!("(::fo_check) full check () () {rules:?}").parse().unwrap(), None).to_string()
}

#[track_caller]
fn refused(rules: &str, cause: &str) {
    let (status, _, by_command) = check(rules);
    assert_eq!(status, Some(2), "{by_command}");
    let by_macro = expansion(rules);
    assert!(by_macro.contains("compile_error"));
    for message in [by_command, by_macro, Compiler::new().compile(rules).unwrap_err().to_string()] {
        assert!(message.contains(cause) && message.len() < 1000, "{message}");
    }
}

#[track_caller]
fn answered(rules: &str, holds: bool) {
    let (status, output, message) = check(rules);
    assert_eq!(status, Some(i32::from(!holds)), "{message}");
    assert!(output.starts_with(&format!("main: {holds}")), "{output}");
    assert!(Compiler::new().compile(rules).unwrap().code().contains("pub const MAIN"));
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(separator)
}

fn block(variables: usize, body: &str) -> String {
    format!("exists {}. {body}", joined(variables, " ", |i| format!("x{i}")))
}

/// Definitions in which `@` stands for the one before, and then a sentence about the last.
fn chain(length: usize, [head, first, next, sentence]: [&str; 4]) -> String {
    let using = |text: &str, i: usize| text.replace('@', &format!("d{i}"));
    let rest = joined(length, "", |i| format!("def d{}{head} := {};\n", i + 1, using(next, i)));
    format!("def d0{head} := {first};\n{rest}{}", using(sentence, length))
}

fn alternating(pairs: usize, inner: &str) -> String {
    "(P(x) & (E(y,x) | ".repeat(pairs) + inner + &"))".repeat(pairs)
}

#[test]
fn a_text_may_have_one_mebibyte() {
    let full = "true".to_owned() + &" ".repeat((1 << 20) - 4);
    answered(&full, true);
    refused(&format!("{full} "), "longer than the limit of 1 MiB");
    refused(&full.repeat(5), "longer than the limit of 1 MiB");
}

#[test]
fn nesting_ends_at_256() {
    for (open, close) in [("(", ")"), ("!", ""), ("true -> ", ""), ("true <-> ", "")] {
        let nested = |depth| open.repeat(depth) + "true" + &close.repeat(depth);
        answered(&nested(256), true);
        refused(&nested(257), DEEP);
        refused(&nested(100_000), DEEP);
    }
    refused(&("exists x. ".repeat(100_000) + "true"), DEEP);
    answered(&format!("exists x y. {}", alternating(127, "E(x,y)")), true);
    answered(&format!("forall x. {}Q(x)", "P(x) <-> Q(x) <-> ".repeat(127)), false);
}

#[test]
fn nesting_counts_through_definitions() {
    let plain = ["(x)", "P(x)", "@(x)", "exists x. @(x)"];
    answered(&chain(254, plain), true);
    refused(&chain(20_000, plain), DEEP);
    answered(&chain(126, ["(x)", "P(x)", "exists y. E(x,y) & @(y)", "exists x. @(x)"]), false);
    let parentheses = alternating(100, "@(x,y)");
    refused(&chain(100, ["(x,y)", "E(x,y)", &parentheses, "exists x y. @(x,y)"]), DEEP);
    // Each step of a path is evaluated inside the one before.
    let path = joined(30, " & ", |i| format!("E(x{i},x{})", i + 1));
    let path = block(31, &format!("E(x,x0) & {path} & @(x30)"));
    answered(&chain(7, ["(x)", "P(x)", &path, "exists x. @(x)"]), false);
    refused(&chain(100, ["(x)", "P(x)", &path, "exists x. @(x)"]), DEEP);
}

#[test]
fn a_block_may_have_64_variables() {
    let cycle = |len| block(len, &joined(len, " & ", |i| format!("E(x{i},x{})", (i + 1) % len)));
    answered(&cycle(64), false);
    refused(&cycle(65), MANY);
    answered(&block(64, &format!("distinct({})", joined(64, ",", |i| format!("x{i}")))), false);
}

#[test]
fn definitions_that_double_sixty_times_are_answered_or_refused() {
    let unary = "(exists y. E(x,y) & @(y)) | (forall y. E(y,x) -> @(y))";
    answered(&chain(60, ["(x)", "P(x)", unary, "exists x. @(x)"]), true);
    answered(&chain(60, ["", "exists x. P(x)", "@ & (@ | exists x. Q(x))", "@"]), true);
    let binary = |next| chain(60, ["(x,y)", "E(x,y)", next, "exists x y. @(x,y)"]);
    answered(&binary("@(x,y) | @(y,x)"), true);
    refused(&binary("@(x,y) <-> @(y,x)"), LARGE);
    answered(&binary("exists z. @(x,z) & @(z,y)"), false);
    answered(&binary("exists z. @(x,z) & @(y,z)"), true);
    let (first, next) = ("E(x,y) & !E(x,w)", "exists z. @(x,z,w) & @(z,y,w)");
    refused(&chain(60, ["(x,y,w)", first, next, "exists x y w. @(x,y,w)"]), MANY);
}

#[test]
fn wide_formulas_on_one_line_are_answered_or_refused() {
    answered(&format!("exists x. {}", joined(200_000, "&", |_| "P(x)".into())), true);
    answered(&format!("forall x. {}", joined(3_000, " & ", |i| format!("x != {i}"))), false);
    let radii = |count| joined(count, " & ", |i| format!("dist(x,y) <= {}", i + 1));
    answered(&format!("exists x y. E(x,y) & {}", radii(2_000)), true);
    refused(&format!("exists x y. E(x,y) & {}", radii(20_000)), LARGE);
    let definitions = joined(30_000, "", |i| format!("def a{i}:=true;"));
    answered(&(definitions + &joined(70_000, "&", |_| "a29999".into())), true);
}

#[test]
fn the_whole_text_has_a_limit_too() {
    let wide = format!("def d(x,y) := {};", joined(5000, " | ", |i| format!("dist(x,y) = {i}")));
    let large = "the rules up to here are larger than the limit of 4000000 symbols";
    refused(&format!("{wide} exists x y. {}", joined(50_000, "&", |_| "d(x,y)".into())), large);
    let named = format!("def d(x) := {};", joined(20_000, " | ", |i| format!("x = {i}")));
    let rules = joined(20_000, "", |i| format!("query q{i}(x): d(x);"));
    let refusal = Compiler::new().compile(&(named + &rules)).unwrap_err().to_string();
    assert!(refusal.contains(large), "{refusal}");
}

#[test]
fn only_the_first_warnings_are_shown() {
    let rules = format!("exists x. {}", joined(100_000, "&", |_| "x=x".into()));
    let generated = Compiler::new().compile(&rules).unwrap();
    assert_eq!(generated.warnings().len(), 101);
    assert_eq!(generated.warnings()[100], "further warnings are not shown: 99900");
}

#[test]
fn a_mistake_far_along_a_line_has_its_true_column() {
    let rules = "Ü(\"é\") & ".repeat(10_000) + "P(größe,)";
    refused(&rules, ":1:90009");
}
