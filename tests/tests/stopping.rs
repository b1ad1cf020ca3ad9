//! A timeout or a cancellation ends a run with an error, and never with an answer.
//!
//! Each piece of work here would take very long if nothing stopped it.

use std::time::Duration;

use fo_check::{Cancel, ErrorKind, Options, Plan, Result, Structure, fo_check, fo_query};

const SOON: Duration = Duration::from_millis(300);

/// Stops the work in both ways, on one thread and on several.
fn stops<T: std::fmt::Debug>(plan: Plan, work: impl Fn(&Options) -> Result<T>) {
    let timed = work(&Options::new().plan(plan).threads(1).timeout(SOON)).unwrap_err();
    assert_eq!(timed.kind(), ErrorKind::Stopped);
    assert_eq!(timed.to_string(), "no answer within the timeout of 0.3 s");

    let handle = Cancel::new();
    let cancelled = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(SOON);
            handle.cancel();
        });
        work(&Options::new().plan(plan).threads(3).cancel(&handle)).unwrap_err()
    });
    assert_eq!(cancelled.kind(), ErrorKind::Stopped);
    assert_eq!(cancelled.to_string(), "the run was cancelled");
}

fn graph(edges: impl IntoIterator<Item = (u32, u32)>) -> Structure {
    Structure::builder().symmetric("E", edges).build().unwrap()
}

/// Many paths, and no cycle of odd length. Random edges leave the automaton few states to merge.
fn bipartite(left: u32, right: u32) -> Structure {
    let mut random = fastrand::Rng::with_seed(1);
    let pairs = (0..left).flat_map(|a| (0..right).map(move |b| (a, left + b)));
    graph(pairs.filter(|_| random.bool()))
}

#[test]
fn loops_and_the_automaton_stop() {
    let odd_cycle = fo_check!(
        "exists a b c d e f g h i j k. distinct(a,b,c,d,e,f,g,h,i,j,k) & E(a,b) & E(b,c) & E(c,d)
         & E(d,e) & E(e,f) & E(f,g) & E(g,h) & E(h,i) & E(i,j) & E(j,k) & E(k,a)"
    );
    // Narrow enough to be given to the automaton.
    let data = bipartite(24, 20_000);
    for plan in [Plan::Auto, Plan::Loops, Plan::Automaton] {
        stops(plan, |options| odd_cycle.check_with(&data, options));
    }
}

#[test]
fn a_listing_stops() {
    let (walks, data) = (fo_query!("E(a,b) & E(b,c) & E(c,d) & E(d,e)"), bipartite(400, 400));
    for plan in [Plan::Auto, Plan::Loops, Plan::Automaton] {
        stops(plan, |options| Ok(walks.select_with(&data, &options.clone().limit(1))?.len()));
    }
}

#[test]
fn the_search_for_a_scattered_set_stops() {
    let independent = fo_check!(
        "def far(x,y) := x != y & !E(x,y);
         def row(x,a,b,c) := far(x,a) & far(x,b) & far(x,c);
         def all(x,y,z,a,b,c) := row(x,a,b,c) & row(y,a,b,c) & row(z,a,b,c);
         def own(a,b,c) := far(a,b) & far(a,c) & far(b,c);
         exists a b c d e f g h i. own(a,b,c) & own(d,e,f) & own(g,h,i)
            & all(a,b,c,d,e,f) & all(a,b,c,g,h,i) & all(d,e,f,g,h,i)"
    );
    // Four dense parts hold two independent vertices each, as each is the complement of a graph
    // without triangles. It takes three cliques to cover a part, so no simple bound shows that.
    let pairs = (0..4 * 299u32).flat_map(|a| (0..a).map(move |b| (a, b)));
    let data = graph(pairs.filter(|(a, b)| a / 299 == b / 299 && (a - b) % 3 != 1));
    for plan in [Plan::Auto, Plan::Loops, Plan::Automaton] {
        stops(plan, |options| independent.check_with(&data, options));
    }
}

#[test]
fn a_run_that_is_stopped_from_the_start_gives_no_answer() {
    let (data, handle) = (graph([(1, 2)]), Cancel::new());
    handle.cancel();
    for options in [Options::new().cancel(&handle), Options::new().timeout(Duration::ZERO)] {
        for rule in [
            fo_check!("true"),
            fo_check!("exists x y. E(x,y)"),
            fo_check!("exists x y. x != y & !E(x,y)", plan = textbook),
        ] {
            assert_eq!(rule.check_with(&data, &options).unwrap_err().kind(), ErrorKind::Stopped);
        }
        let listed = fo_query!("E(x,y)").select_with(&data, &options);
        assert_eq!(listed.unwrap_err().kind(), ErrorKind::Stopped);
    }
}

#[test]
fn an_endless_timeout_and_an_idle_handle_change_nothing() {
    let options = Options::new().timeout(Duration::MAX).cancel(&Cancel::new());
    let verdict = fo_check!("exists x y. E(x,y)").check_with(&graph([(1, 2)]), &options);
    assert_eq!(verdict.unwrap().to_string(), "true: x = 1, y = 2");
}
