//! Arguments whose types do not suit the rule.

use fo_check::{fo_assert, fo_find};

#[derive(Hash, PartialEq, Eq)]
struct Id(u32);

struct Order {
    id: Id,
    name: String,
    total: u32,
    weights: Vec<f64>,
}

fn check(orders: &[Order], edges: &[(u32, u32)]) {
    fo_assert!("forall o p in orders. o.name != p.total", orders = orders);
    fo_assert!("forall o in orders. o.name < 5", orders = orders);
    fo_assert!(r#"forall o in orders. o.total = "5""#, orders = orders);
    fo_assert!("forall o p in orders. o.id <= p.id", orders = orders);
    fo_assert!("forall o in orders. E(o.id, _)", orders = orders, E = edges);
    fo_assert!("forall o p in orders. o.weights = p.weights", orders = orders);
    fo_assert!("forall o in orders. o.total < $most", orders = orders, most = "5");
    fo_assert!("forall o in orders. o.total < 5", orders = 7u8);
    fo_assert!("forall x. E(x,_) -> Long(x)", E = edges, Long = |x: &String| x.len() > 1);
    let _: Vec<String> = fo_find!("E(x,_)", E = edges).unwrap();
}

fn main() {
    check(&[], &[]);
}
