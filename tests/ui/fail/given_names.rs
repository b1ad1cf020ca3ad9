//! Mistakes in the names and the shapes of arguments.

use fo_check::{fo_assert, fo_find};

struct Order {
    total: u32,
}

fn main() {
    let (orders, edges) = (vec![Order { total: 1 }], vec![(1u32, 2u32)]);
    fo_assert!("forall o in orders. o.totl < 5", orders = &orders);
    fo_assert!("forall o in orders. o.total < $most", orders = &orders);
    fo_assert!("forall o in orders. o.total < 5", order = &orders);
    fo_assert!("forall x. E(x,x) | P(x)", E = &edges);
    fo_assert!("forall x. !E(x,x)", E = &edges, E = &edges);
    fo_assert!("forall x. !E(x,x,x)", E = &edges);
    fo_assert!("forall x. !E(x)", E = &edges);
    fo_assert!("forall x. !orders(x,x)", orders = &orders);
    fo_assert!("forall x y. E(x,y) -> Up(x,y)", E = &edges, Up = |x: &u32| *x > 0);
    fo_assert!("forall x. !E(x,x)", E = &edges, Odd = |x: &u32| x % 2 == 1);
    fo_assert!("forall x. Odd(x)", Odd = |x: &u32| x % 2 == 1);
    fo_assert!("query q(x): E(x,x)", E = &edges);
    let _ = fo_find!("exists x. E(x,x)", E = &edges);
    let _ = fo_check_core::fo_find!("E(x,y) & x < y", E = &edges);
}
