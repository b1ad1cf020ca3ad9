//! A small check starts no thread and reads no file. This test needs a process to itself.

#![cfg(target_os = "linux")]

use std::fs;

use fo_check::{Column, Structure, fo_assert, fo_check, fo_find};

fn threads() -> usize {
    fs::read_dir("/proc/self/task").unwrap().count()
}

/// The calls that this thread has made to read a file. Asking makes one more.
fn reads() -> u64 {
    let (mut file, mut text) = (fs::File::open("/proc/thread-self/io").unwrap(), [0; 512]);
    let len = std::io::Read::read(&mut file, &mut text).unwrap();
    let mut lines = str::from_utf8(&text[..len]).unwrap().lines();
    lines.find_map(|line| line.strip_prefix("syscr: ")).unwrap().parse().unwrap()
}

#[test]
fn a_small_check_leaves_the_system_alone() {
    let edges = Vec::from_iter((0..10u32).map(|at| (at, (at + 1) % 10)));
    let before = (threads(), reads());

    fo_assert!("forall x. exists=1 y. E(x,y) & reach[E](y,x) & dist(x,y) <= 1", E = &edges);
    let late =
        fo_find!("query q(e in E): sum{f.1 for f in E: f.0 <= e.0} > $most", E = &edges, most = 40);
    assert_eq!(late.unwrap(), [&(8, 9), &(9, 0)]);
    fo_check_core::fo_assert!("!exists x y z. E(x,y) & E(y,z) & E(z,x)", E = &edges);

    let table = [("a", Column::new(0..10))];
    let data = Structure::builder().relation("E", &edges).columns("T", table).build().unwrap();
    assert!(fo_check!("forall t in T. exists y. E(t.a, y) & y < 10").check(&data).unwrap().holds());
    let data = fo_check_core::Structure::builder().symmetric("E", &edges).build().unwrap();
    assert!(fo_check_core::fo_check!("forall x. exists=2 y. E(x,y)").check(&data).unwrap().holds());

    assert_eq!((threads(), reads()), (before.0, before.1 + 1));
}
