//! Mistakes in calling the macros. Using a rule that did not compile adds no second error.

use fo_check::{Checker, fo_check, fo_query, fo_rules};

fn main() {
    fo_check!("check a: true; check b: true");
    fo_check!("query q(x): P(x)");
    fo_query!("exists x. P(x)");
    fo_check!("true", plan = loops);
    fo_check!(42);
    let data = fo_check::Structure::builder().build().unwrap();
    let _ = BROKEN.check(&data).unwrap().holds();
    let _ = fo_query!("P(x").select(&data).unwrap().len();
    let _ = missing::RULE.check(&data);
    let _ = mistaken::SERVED.check(&data);
    let _ = clashing::RULE.check(&data);
}

const BROKEN: Checker = fo_check!("exists x.");

fo_rules!("missing.fo");
fo_rules!("mistaken.fo");
fo_rules!("clashing.fo");
fo_rules!("2nd.fo");
