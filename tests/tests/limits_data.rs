//! Nothing recurses on the depth of the data.

use fo_check::{Cover, Options, Plan, Structure, fo_check};

/// Set `FO_CHECK_PATH` for a longer path.
#[test]
fn a_long_path_needs_only_a_small_stack_under_every_plan() {
    let len: u32 = std::env::var("FO_CHECK_PATH").map_or(50_000, |len| len.parse().unwrap());
    let work = move || {
        let path = Structure::builder().symmetric("E", (1..len).map(|v| (v, v + 1)));
        let path = path.relation("Last", [len]).build().unwrap();
        macro_rules! rules {
            ($($plan:tt)*) => {[
                fo_check!("exists x y z. E(x,y) & E(y,z) & E(z,x)" $($plan)*),
                fo_check!("forall x. exists y. Last(y) & dist(x,y) > 1" $($plan)*),
            ]};
        }
        for (options, [triangle, far]) in [
            (Options::new(), rules!()),
            (Options::new().plan(Plan::Loops), rules!()),
            (Options::new().plan(Plan::Automaton), rules!()),
            (Options::new().plan(Plan::Automaton).cover(Cover::Layers), rules!()),
            (Options::new().plan(Plan::Textbook), rules!(, plan = textbook)),
        ] {
            assert_eq!(triangle.check_with(&path, &options).unwrap().to_string(), "false");
            let verdict = far.check_with(&path, &options).unwrap();
            assert_eq!(verdict.to_string(), format!("false: x = {}", len - 1));
        }
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(256 << 10);
    pool.build().unwrap().install(work);
}
