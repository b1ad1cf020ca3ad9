//! The everyday words on structs.

use fo_check::{fo_assert, fo_find};

use crate::assertions::message;
use crate::{ids, shop};

#[test]
fn lists_nulls_and_choices() {
    let orders = shop().0;
    let listed = fo_find!("query q(o in orders): o.client not in (7, 8)", orders = &orders);
    assert_eq!(ids(listed), [2, 3]);
    assert_eq!(ids(fo_find!("query q(o in orders): o.client is null", orders = &orders)), [3]);
    let chosen = fo_find!(
        "query q(o in orders): coalesce(o.client, 0) + if(o.total > 600, 7, 0) = 7",
        orders = &orders
    );
    assert_eq!(ids(chosen), [1, 3, 4]);
}

#[test]
fn functions_and_aggregates() {
    let (orders, clients) = shop();
    let dear = fo_find!(
        "query q(o in orders): round(o.total) > median{p.total for p in orders}",
        orders = &orders
    );
    assert_eq!(ids(dear), [2, 3]);
    fo_assert!(
        r#"check mean: avg{o.id for o in orders} = 2.5 & stddev{o.id for o in orders} < 2;
           check short: exists c in clients. concat(upper(substr(c.name, 1, 2)), c.id) = "AD7";
           check parts: exists c in clients, k in split(c.name, "d"). k = "a";
           check no_gap: forall i in range(1, 4). exists o in orders. o.id = i;"#,
        orders = &orders,
        clients = &clients
    );
}

#[test]
fn constraints_and_allowances() {
    let (orders, clients) = shop();
    fo_assert!(
        "key orders(id); required orders(client) allow 25%; warn w(o in orders): o.id > 3;",
        orders = &orders
    );
    let told = message(|| {
        fo_assert!("references orders(client) -> clients(id)", orders = &orders, clients = &clients)
    });
    assert!(told.contains("orders[1]") && !told.contains("orders[2]"), "{told}");
    assert_eq!(ids(fo_find!("unique orders(client)", orders = &orders)), [4]);
}

#[test]
fn a_computed_text_finds_its_element() {
    let (orders, clients) = shop();
    let known = fo_find!(
        "query q(o in orders): Known(coalesce(o.client, 8))",
        orders = &orders,
        Known = [8u64, 9]
    );
    assert_eq!(ids(known), [2, 3]);
    fo_assert!("exists=1 c in clients. Loud(upper(c.name))", clients = &clients, Loud = ["BO"]);
}
