//! The Rust that the manual shows, word for word.

#[test]
fn readme() -> fo_check::Result<()> {
    use fo_check::{Structure, fo_check, fo_query};

    let roads =
        Structure::builder().symmetric("E", [(7, 9), (9, 12), (12, 7), (12, 15)]).build()?;
    let verdict = fo_check!("exists x y z. E(x,y) & E(y,z) & E(z,x)").check(&roads)?;
    assert_eq!(verdict.to_string(), "true: x = 7, y = 9, z = 12");

    let ends = fo_query!("exists=1 y. E(x,y)").select(&roads)?;
    assert_eq!(ends.iter().collect::<Vec<_>>(), [["15"]]);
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
