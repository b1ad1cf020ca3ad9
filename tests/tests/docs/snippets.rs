//! The Rust that the manual shows, word for word.

#[test]
fn readme() -> fo_check::Result<()> {
    use fo_check::{fo_assert, fo_find};

    #[derive(Debug)]
    struct Order {
        client: u64,
        total: f64,
    }

    let orders = vec![Order { client: 7, total: 20.5 }, Order { client: 9, total: 480.0 }];
    let clients = vec![7u64, 8];

    fo_assert!("forall o in orders. o.total <= $most", orders = &orders, most = 500);

    let lost: Vec<&Order> =
        fo_find!("query q(o in orders): !Client(o.client)", orders = &orders, Client = &clients)?;
    assert_eq!(lost[0].client, 9);
    Ok(())
}

#[test]
fn own_data_page() -> fo_check::Result<()> {
    use fo_check::fo_find;

    let edges: Vec<(u32, u32)> = vec![(1, 3), (3, 4), (3, 5)];

    let ends: Vec<u32> = fo_find!("exists=1 y. E(x,y)", E = &edges)?;
    assert_eq!(ends, [1]);

    let odd = fo_find!("E(x,y) & Odd(x) & Odd(y)", E = &edges, Odd = |v| v % 2 == 1)?;
    assert_eq!(odd, [(1, 3), (3, 5)]);

    let mut graph = petgraph::Graph::<&str, f64>::new();
    let [entry, body, dead] = ["entry", "body", "dead"].map(|name| graph.add_node(name));
    graph.extend_with_edges([(entry, body, 2.5), (entry, body, 4.0), (dead, body, 1.0)]);

    let cut_off = fo_find!("x != $root & !reach[E]($root, x)", E = &graph, root = entry)?;
    assert_eq!(cut_off, [dead]);
    Ok(())
}

#[test]
fn rust_page() -> fo_check::Result<()> {
    use fo_check::{Checker, Structure, fo_check, fo_query};

    const SERVED: Checker = fo_check!("forall x. Town(x) -> exists y. Depot(y) & dist(x,y) <= 3");

    let map = Structure::builder()
        .relation("Road", [("Ashby", "Brill")])
        .relation("Town", ["Brill", "Cove"])
        .relation("Depot", ["Ashby"])
        .build()?;

    let verdict = SERVED.check(&map)?;
    assert!(!verdict.holds());
    assert_eq!(verdict.witness(), Some(&[("x".into(), "Cove".into())][..]));

    let answers = fo_query!(r#"Road("Ashby", x)"#).select(&map)?;
    assert_eq!(answers.iter().collect::<Vec<_>>(), [["Brill"]]);

    fo_check::fo_rules!("tests/docs/rules.fo");
    assert!(!rules::SERVED.check(&map)?.holds());

    let shop = Structure::builder()
        .relation("Sold", [("Rope", 3, "Monday")])
        .symmetric("Beside", [("s1", "s2")])
        .table("Item", ["Name", "Shelf"], [[Some("Rope"), Some("s1")], [Some("Ladder"), None]])
        .elements(["s3"])
        .build()?;
    assert_eq!(shop.len(), 7);

    use fo_check::{Column, Query};

    const LATE: Query = fo_query!(r#"deny late(p in Parcel): p.kg < 2 & p.sent > "2024-02-28""#);

    let kg = Column::decimals([1250, 75], 2);
    let sent = Column::dates([Some((2024, 3, 1)), Some((2024, 2, 29))]);
    let post = Structure::builder().columns("Parcel", [("kg", kg), ("sent", sent)]).build()?;
    let rows = Vec::from_iter(LATE.select(&post)?.rows());
    assert_eq!(rows[0].to_string(), r#"Parcel#2: kg = "0.75", sent = "2024-02-29""#);
    assert!(LATE.is_denial());

    let mut graph = petgraph::Graph::<&str, f64>::new();
    let [a, b] = ["Ashby", "Brill"].map(|name| graph.add_node(name));
    graph.extend_with_edges([(a, b, 2.5), (a, b, 4.0)]);

    let net = Structure::builder()
        .graph("E", &graph)
        .node_table("Town", &graph, ["name"], |(_, name)| name)
        .edge_table("Pipe", &graph, ["flow"], |pipe| pipe.weight())
        .build()?;
    let full = fo_query!("exists y. E(x,y) & sum{p.flow for p in Pipe: p.source = x} > 6");
    assert_eq!(Vec::from_iter(full.select(&net)?.numbers()), [[Some(a.index())]]);

    use fo_check::{Cancel, ErrorKind, Options, Plan};

    let cancel = Cancel::new();
    let options = Options::new().plan(Plan::Loops).threads(1).cancel(&cancel);
    assert!(!SERVED.check_with(&map, &options)?.holds());

    cancel.cancel();
    assert_eq!(SERVED.check_with(&map, &options).unwrap_err().kind(), ErrorKind::Stopped);

    let cancel = Cancel::new();
    let options = Options::new().cancel(&cancel).on_warning(move |warning| {
        eprintln!("giving up: {warning}");
        cancel.cancel();
    });
    assert!(!SERVED.check_with(&map, &options)?.holds());
    Ok(())
}

#[test]
fn live_page() -> fo_check::Result<()> {
    use fo_check::{Batch, Live, Query, Structure, fo_query};

    const ONE_WAY: Query = fo_query!("deny one_way(x,y): Road(x,y) & !Road(y,x)");

    let map = Structure::builder().relation("Road", [("a", "b"), ("b", "a")]).build()?;
    let mut live = Live::new(&[&ONE_WAY], &map)?;
    let rules = live.apply(&Batch::new().delete("Road", [("b", "a")]))?;
    assert_eq!(rules[0].added(), [["a", "b"]]);
    assert!(!live.holds());
    Ok(())
}
