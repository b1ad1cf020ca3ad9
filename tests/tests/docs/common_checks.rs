//! Each rule of the page of common checks holds on good tables, and fails on bad ones.

use std::fs;

use fo_check_tests::foc::foc;
use serde_json::Value;

const CLIENTS: &str = "id,active\nash,yes\nbay,no\n";

const GOOD: [&str; 2] = [
    "id,client,payer,state,code,net,tax,total,placed,sent,error,note
1,bay,bay,sent,A1,36,4,40,2024-02-01,2024-02-03,,
2,bay,bay,sent,A2,26,4,30,2024-02-10,2024-02-11,,
3,ash,ash,new,B7,18,2,20,2024-02-28,2024-02-29,,
",
    "id,total,state\n1,40,sent\n2,30,sent\n3,20,new\n",
];

const BAD: [&str; 2] = [
    "id,client,payer,state,code,net,tax,total,placed,sent,error
1,zed,,new,todo,1,n/a,1,2024-02-10,2024-02-01,x
1,zed,,new,todo,1,2,1,2024-02-10,2024-02-20,
5,,,new,5,1,2,1,2024-02-05,2024-02-15,
6,ash,,new,A1,1,2,2000,2024-02-11,soon,
",
    "id,total,state\n9,9,sent\n",
];

/// The names of the rules with this verdict.
fn with_verdict(holds: bool, rules: &str, [orders, copy]: [&str; 2]) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("orders.csv", orders), ("copy.csv", copy), ("clients.csv", CLIENTS)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut foc = foc();
    foc.args(["check", "--json", "--now", "2024-02-29", "-e", rules]).arg(folder.path());
    let done = foc.output().unwrap();
    let report: Value = serde_json::from_slice(&done.stdout).unwrap_or_else(|_| panic!("{done:?}"));
    let rules = report["rules"].as_array().unwrap().iter();
    rules.filter(|it| it["holds"] == holds).map(|it| it["name"].clone()).collect()
}

#[test]
fn each_rule_tells_good_from_bad() {
    let page = fs::read_to_string(crate::root().join("docs/common-checks.md")).unwrap();
    let rules = page.lines().filter_map(|line| line.strip_suffix(";` |")?.rsplit_once('`'));
    let rules = Vec::from_iter(rules.map(|it| it.1)).join(";\n");
    assert_eq!(with_verdict(false, &rules, GOOD), [""; 0]);
    assert_eq!(with_verdict(true, &rules, GOOD).len(), 41);
    // The bad orders cannot both have one state and have an odd one.
    assert_eq!(with_verdict(true, &rules, BAD), ["odd"]);
    let odd = BAD[0].replace("new", "lost");
    assert!(with_verdict(false, &rules, [&odd, BAD[1]]).contains(&"odd".into()));
}
