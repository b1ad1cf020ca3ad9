//! Keeps a road map valid while it is edited: an edit that breaks a rule is undone at once.
//!
//! ```sh
//! echo 'close elmstow fenwick' | cargo run -p fo-check-examples --example editor
//! ```
//!
//! Each line is `build A B`, `close A B` or `town A`. A road runs both ways.

use fo_check_examples::roads::{DEAD_END, NO_LOOP, NO_TRAP, SERVED};
use fo_check_runtime::{Batch, Live, Reader, Result};

fn island() -> Result<Live> {
    let map = Reader::new().read(include_str!("../data/island.lp"))?;
    Live::new(&[&NO_LOOP, &NO_TRAP, &SERVED, &DEAD_END], &map)
}

/// The batch for a command, and the one that undoes it.
fn batches(command: &str) -> Option<[Batch; 2]> {
    let roads = |a, b| {
        [
            Batch::new().insert("Road", [(a, b), (b, a)]),
            Batch::new().delete("Road", [(a, b), (b, a)]),
        ]
    };
    match Vec::from_iter(command.split_whitespace())[..] {
        ["build", a, b] => Some(roads(a, b)),
        ["close", a, b] => {
            let [build, close] = roads(a, b);
            Some([close, build])
        }
        ["town", a] => Some([Batch::new().insert("Town", [a]), Batch::new().delete("Town", [a])]),
        _ => None,
    }
}

/// Makes an edit unless it breaks a rule, and tells what came of it.
fn edit(map: &mut Live, command: &str) -> Result<String> {
    let Some([change, undo]) = batches(command) else {
        return Ok("say `build A B`, `close A B` or `town A`".into());
    };
    let rules = map.apply(&change)?;
    let Some(broken) = rules.iter().find(|rule| rule.holds() == Some(false)) else {
        return Ok(format!("done\n{}", rules[3]));
    };
    let refusal = format!("refused\n{broken}");
    map.apply(&undo).map(|_| refusal)
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let mut map = island()?;
    for command in std::io::stdin().lines() {
        println!("{}", edit(&mut map, &command?)?);
    }
    Ok(())
}

#[test]
fn a_road_can_be_closed_only_once_its_town_has_another() -> Result<()> {
    let mut map = island()?;
    assert_eq!(edit(&mut map, "close elmstow fenwick")?, "refused\nserved: false\n  x = fenwick");
    assert_eq!(edit(&mut map, "build fenwick cove")?, "done\ndead_end: 1 answer\n  - fenwick");
    assert_eq!(
        edit(&mut map, "close elmstow fenwick")?,
        "done\ndead_end: 3 answers\n  + elmstow\n  + fenwick"
    );
    assert!(map.holds());
    Ok(())
}
