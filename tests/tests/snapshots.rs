//! The plans of the example rules, as `foc explain` prints them. A change to the planner shows here.

use std::fs;
use std::path::Path;

use fo_check::Plan;
use fo_check_compiler::internal::Explainer;
use fo_check_compiler::internal::plan::Form;
use fo_check_tests::differential::plan;

#[test]
fn plans() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["../generated-examples/src", "bench"].map(|it| fs::read_dir(root.join(it)));
    let files = folders.into_iter().flat_map(Result::unwrap).map(|entry| entry.unwrap().path());
    let files = Vec::from_iter(files.filter(|path| path.extension().is_some_and(|it| it == "fo")));
    assert!(files.len() > 14, "{files:?}");
    for path in files {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let form = if name == "textbook" { Form::Textbook } else { Form::Ranges };
        let planned = plan(&fs::read_to_string(&path).unwrap(), form).unwrap();
        let mut explainer = Explainer::new(&planned.plan, Plan::Auto);
        let rules = Vec::from_iter(planned.plan.rules.iter().map(|it| explainer.rule(it, None)));
        let maintenance =
            Vec::from_iter(planned.plan.rules.iter().map(|it| explainer.maintenance(it)));
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, rules.join("\n\n"));
            if path.starts_with(root.join("bench")) {
                insta::assert_snapshot!(format!("{name}-live"), maintenance.join("\n\n"));
            }
        });
    }
}
