//! `fo_assert!` and `fo_find!` on a program's own data.

mod assertions;
mod builder;
mod closures;
mod collections;
mod everyday;
mod fields;
mod graphs;

use fo_check::{Result, fo_assert, fo_find};

#[derive(Debug, PartialEq)]
struct Order {
    id: u32,
    client: Option<u64>,
    total: f64,
}

#[derive(Debug)]
struct Client {
    id: u64,
    name: String,
}

fn shop() -> (Vec<Order>, Vec<Client>) {
    let orders = [(1, Some(7), 20.5), (2, Some(9), 500.0), (3, None, 720.25), (4, Some(7), 0.1)];
    let clients = [(7, "Ada"), (8, "Bo")];
    (
        orders.map(|(id, client, total)| Order { id, client, total }).into(),
        clients.map(|(id, name)| Client { id, name: name.into() }).into(),
    )
}

fn ids(orders: Result<Vec<&Order>>) -> Vec<u32> {
    orders.unwrap().iter().map(|order| order.id).collect()
}

#[test]
fn rows_come_back_as_references() -> Result<()> {
    let (orders, clients) = shop();
    let lost: Vec<&Order> = fo_find!(
        "query q(o in orders): !exists c in clients. c.id = o.client",
        orders = &orders,
        clients = &clients,
    )?;
    assert!(
        std::ptr::eq(lost[0], &orders[1]) && std::ptr::eq(lost[1], &orders[2]) && lost.len() == 2
    );

    let pairs: Vec<(&Client, &Order)> = fo_find!(
        "query q(c in clients, o in orders): c.id = o.client",
        orders = &orders,
        clients = &clients
    )?;
    assert_eq!(
        Vec::from_iter(pairs.iter().map(|(c, o)| (&*c.name, o.id))),
        [("Ada", 1), ("Ada", 4)]
    );
    Ok(())
}

#[test]
fn elements_come_back_in_the_type_that_the_caller_asks_of_literals() -> Result<()> {
    let edges = vec![(1, 3), (3, 4), (3, 5)];
    let ends: Vec<u8> = fo_find!("exists=1 y. E(x,y)", E = &edges)?;
    assert_eq!(ends, [1]);
    Ok(())
}

#[test]
fn a_parameter_is_borrowed_and_may_have_a_default() {
    let (orders, clients) = shop();
    let (most, name) = (499.99, String::from("Ada"));
    assert_eq!(
        ids(fo_find!("query q(o in orders): o.total > $most", orders = &orders, most = most)),
        [2, 3]
    );
    assert_eq!(
        ids(fo_find!("query q(o in orders): o.total = $most", orders = &orders, most = 500)),
        [2]
    );
    assert_eq!(
        ids(fo_find!("param most = 500; query q(o in orders): o.total > $most", orders = &orders)),
        [3]
    );
    assert_eq!(
        ids(fo_find!("param d = -0.5; query q(o in orders): o.total + $d < 0", orders = &orders)),
        [4]
    );
    assert_eq!(
        ids(fo_find!("param m = 1; query q(o in orders): o.id > $m", orders = &orders, m = 3)),
        [4]
    );
    assert_eq!(
        ids(fo_find!("query q(o in orders): o.client = $c", orders = &orders, c = None::<u8>)),
        [3]
    );
    fo_assert!("exists c in clients. c.name = $name", clients = &clients, name = name);
    fo_assert!(r#"param name = "Bo"; exists c in clients. c.name = $name"#, clients = &clients);
    assert_eq!(name, "Ada");
}

#[test]
fn a_parameter_adds_no_element() {
    let edges = [(1u32, 2)];
    assert_eq!(fo_find!("x = $p | E(x,_)", E = &edges, p = 9).unwrap(), [1]);
    assert_eq!(fo_find!("x = $p | E(x,_)", E = &edges, p = 2).unwrap(), [1, 2]);
}

#[test]
fn the_core_has_the_first_order_part() {
    let (orders, edges) = (shop().0, [("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]);
    let on_a_triangle = fo_check_core::fo_find!("exists y z. E(x,y) & E(y,z) & E(z,x)", E = &edges);
    assert_eq!(on_a_triangle.unwrap(), ["a", "b", "c"]);
    let near = fo_check_core::fo_find!(
        "dist(x, $from) <= 1 & Late(x)",
        E = &edges,
        from = "d",
        Late = |x: &str| x > "c"
    );
    assert_eq!(near.unwrap(), ["d"]);
    let unknown =
        fo_check_core::fo_find!("orders(client: c) & !Known(c)", orders = &orders, Known = [7u64]);
    assert_eq!(unknown.unwrap(), [9]);
    fo_check_core::fo_assert!("forall x. !E(x,x)", E = &edges);
    fo_check_core::fo_debug_assert!("exists x. !E(x,_)", E = &edges);
}
