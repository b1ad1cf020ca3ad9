//! `foc compile` and `foc gaifman`: rules in, text out.

use crate::{Folder, RULES};

#[test]
fn the_same_code_goes_to_standard_output_or_to_a_file() {
    let folder = Folder::new();
    let code = folder.foc("compile rules.fo").exits(0).out;
    assert!(code.contains("pub const SERVED: ::fo_check_runtime::Checker"), "{code}");
    assert!(code.contains("pub const DEAD_END: ::fo_check_runtime::Query"), "{code}");
    folder.foc("compile rules.fo -o rules.rs").prints(0, "");
    assert_eq!(folder.read("rules.rs"), code);
}

#[test]
fn flags_choose_the_runtime_and_the_form() {
    let folder = Folder::new();
    let code = folder.foc("compile -e true --runtime ::fo_check").exits(0).out;
    assert!(code.contains("pub const MAIN: ::fo_check::Checker"), "{code}");
    assert!(!code.contains("fo_check_runtime") && !code.contains(".textbook()"), "{code}");
    assert!(folder.foc("compile -e true --plan textbook").exits(0).out.contains(".textbook()"));
    folder.foc("compile -e true --runtime 'not a path'").refuses("not an absolute Rust path");
}

#[test]
fn check_tells_a_stale_file_and_writes_nothing() {
    let (folder, line) = (Folder::new(), "compile rules.fo -o rules.rs --check");
    folder.foc(line).refuses("cannot read rules.rs");
    folder.foc("compile rules.fo --check").refuses("--output");
    folder.foc("compile rules.fo -o rules.rs").prints(0, "");
    folder.foc(line).prints(0, "");
    let code = folder.read("rules.rs").replace('\n', "\r\n");
    let folder = folder.with("rules.rs", &code);
    folder.foc(line).prints(0, "");
    let folder = folder.with("rules.fo", &RULES.replace("<= 1", "<= 2"));
    folder.foc(line).exits(1).says("rules.rs is stale");
    assert_eq!(folder.read("rules.rs"), code);
}

#[test]
fn a_mistake_leaves_the_files_as_they_were() {
    let folder = Folder::new().with("rules.rs", "old");
    folder.foc("compile -e 'exists x.' -o rules.rs").refuses("expected a formula");
    folder.foc("compile rules.fo -o ./rules.fo").refuses("would replace the rules file");
    assert_eq!([folder.read("rules.rs"), folder.read("rules.fo")], ["old", RULES]);
}

#[test]
fn the_normal_form_reads_back_with_the_same_meaning() {
    let more = "check apart: exists x y. Town(x) & Depot(y) & !Road(y,x);
                query unlinked(x): Town(x) & exists y. Depot(y) & !Road(y,x);";
    let folder = Folder::new().with("rules.fo", &format!("{RULES}{more}"));
    let form = folder.foc("gaifman rules.fo").exits(0).out;
    assert!(form.contains("# basic local sentence: radius "), "{form}");
    let folder = folder.with("form.fo", &form).with("near.lp", "Road(a,b). Town(b). Depot(a).");
    for (data, status) in [("map.lp", 1), ("near.lp", 1)] {
        let [given, normal] = ["rules.fo", "form.fo"].map(|rules| {
            let mut report =
                folder.foc(&format!("check {rules} {data} --json")).exits(status).json();
            // The normal form starts with other quantifiers.
            for rule in report[0].as_array_mut().unwrap() {
                rule.as_object_mut().unwrap().remove("witness");
            }
            report
        });
        assert_eq!(given, normal);
    }
}
