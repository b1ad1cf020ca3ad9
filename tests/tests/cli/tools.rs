//! The commands that need no rules: `generate`, `inspect`, `cover` and `decompose`.

use serde_json::Value;

use crate::Folder;

#[test]
fn generate_gives_planar_graphs_and_the_same_ones_each_time() {
    Folder::new().foc("generate grid 4").prints(0, "p tw 4 4\n1 2\n3 4\n1 3\n2 4\n");
    for family in ["grid", "wheel", "book", "stacked", "quilt"] {
        let folder = Folder::new().with_graph("thin.gr", &format!("{family} 200 30"));
        let thin = folder.read("thin.gr");
        folder.foc(&format!("generate {family} 200 30")).prints(0, &thin);
        assert!(folder.foc(&format!("generate {family} 200")).out.len() > thin.len());
        assert!(folder.foc("inspect thin.gr").exits(0).out.contains("planar: yes"), "{family}");
    }
    Folder::new().foc("generate grid 1").refuses("N must be from 4");
    Folder::new().foc("generate grid 9 101").refuses("PERCENT");
}

#[test]
fn inspect_tells_whether_linear_time_is_promised() {
    let folder = Folder::new().with("dense.lp", "E(1..40,1..40).");
    let report = folder.foc("inspect map.lp").exits(0).out;
    for part in ["elements: 4", "Road/2: 3 tuples", "degree: 3, at bay", "Linear time is promised"]
    {
        assert!(report.contains(part), "no {part} in {report}");
    }
    let report = folder.foc("inspect dense.lp").exits(0).out;
    assert!(report.contains("planar: no") && report.contains("is not promised"), "{report}");
}

#[test]
fn every_cover_has_each_ball_in_the_piece_whose_kernel_holds_its_centre() {
    let folder = Folder::new().with("path.txt", "1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n");
    for flag in ["", "--cover layers", "--cover peleg", "--cover peleg:3", "--cover balls"] {
        let mut centres = Vec::new();
        for line in folder.foc(&format!("cover path.txt --radius 1 {flag}")).exits(0).out.lines() {
            let piece: Value = serde_json::from_str(line).unwrap();
            let [elements, kernel] = ["elements", "kernel"].map(|key| -> Vec<u32> {
                let names = piece[key].as_array().unwrap().iter();
                names.map(|name| name.as_str().unwrap().parse().unwrap()).collect()
            });
            let mut balls = kernel.iter().flat_map(|v| (v - 1).max(1)..=(v + 1).min(7));
            assert!(balls.all(|v| elements.contains(&v)), "{flag}: {line}");
            centres.extend(kernel);
        }
        assert!((1..=7).all(|v| centres.contains(&v)), "{flag}: {centres:?}");
    }
    folder.foc("cover path.txt").refuses("--radius");
}

#[test]
fn every_method_puts_each_edge_in_a_bag() {
    let folder = Folder::new().with_graph("grid.gr", "grid 16").with("k5.lp", "E(1..5,1..5).");
    for flag in ["", "--method degree", "--method separator", "--method planar"] {
        let out = folder.foc(&format!("decompose grid.gr {flag}")).exits(0).out;
        let bags = out.lines().filter_map(|line| line.strip_prefix("b "));
        let bags = Vec::from_iter(bags.map(|bag| Vec::from_iter(bag.split(' ').skip(1))));
        let widest = bags.iter().map(Vec::len).max().unwrap();
        assert!(out.starts_with(&format!("s td {} {widest} 16\n", bags.len())), "{out}");
        for edge in folder.read("grid.gr").lines().skip(1) {
            assert!(bags.iter().any(|bag| edge.split(' ').all(|v| bag.contains(&v))), "{out}");
        }
    }
    folder.foc("decompose k5.lp --method planar").refuses("not planar");
}
