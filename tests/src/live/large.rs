//! Long runs of edits on data that is large enough for each batch to be a small part of it.

use fastrand::Rng;
use fo_check::Options;
use fo_check_engine::Tuning;

use super::{Copy, Edit, Session, Tally};

/// Some rules, their data, and a maker of rows for each table.
pub struct Workload {
    pub rules: &'static str,
    /// Each table's name, its columns if it is no symmetric relation, and its number of rows.
    pub tables: &'static [(&'static str, Option<&'static str>, usize)],
    pub row: fn(&mut Rng, usize) -> Vec<String>,
}

/// The side of the map, whose places are numbered row by row.
const SIDE: usize = 40;

fn road(rng: &mut Rng) -> Vec<String> {
    let from = rng.usize(..SIDE * SIDE);
    vec![from.to_string(), (from + [1, SIDE, SIDE + 1][rng.usize(..5) / 2]).to_string()]
}

fn map(rng: &mut Rng, table: usize) -> Vec<String> {
    if table == 0 { road(rng) } else { vec![rng.usize(..SIDE * SIDE).to_string()] }
}

/// Guarded quantifiers, counting and distances.
pub const ROADS: Workload = Workload {
    rules: "query lonely(x): Town(x) & !exists y. Depot(y) & dist[E](x,y) <= 2;
        query corner(x,y,z): E(x,y) & E(y,z) & E(z,x) & Town(x) & Depot(y);
        deny busy(x): Depot(x) & exists>=3 y. E(x,y) & Town(y);
        check staffed: forall x. Depot(x) & Town(x) -> exists y. E(x,y);",
    tables: &[("E", None, 2400), ("Town", Some("at"), 400), ("Depot", Some("at"), 200)],
    row: map,
};

/// Alternation, quantifiers with no guard, scattered sets and covers.
pub const FAR: Workload = Workload {
    rules: "def covers(x,y) := x = y | E(x,y);
        query twin(x): E(x,_) & exists y. y != x & forall z. E(x,z) <-> E(y,z);
        query open(x): forall y. E(x,y) -> exists z. E(y,z) & z != x & forall w. E(z,w) -> w = y | !E(w,x);
        query backed(x): Town(x) & exists y. Depot(y) & dist[E](x,y) > 3;
        query central(x): forall y. dist[E](x,y) <= 2;
        check spread: exists a b c. Depot(a) & Depot(b) & Town(c) & dist[E](a,b) > 2 & dist[E](a,c) > 2 & dist[E](b,c) > 2;
        check two: exists a b. forall y. covers(a,y) | covers(b,y);",
    ..ROADS
};

/// Paths, where a detour is mostly near.
pub const PATHS: Workload = Workload {
    rules: "def around(v,a,b) := E(v,a) & E(v,b) & E(a,b);
        query fan(v): Town(v) & exists a b. E(v,a) & E(v,b) & !connected[around(v)](a,b);
        query cycle(x): reach[Next](x,x);",
    tables: &[("E", None, 2400), ("Town", Some("at"), 400), ("Next", Some("a,b"), 700)],
    row: |rng, table| {
        let mut row = map(rng, table % 2);
        row.rotate_left(usize::from(table == 2 && rng.bool()));
        row
    },
};

/// Keys, foreign keys, and sums and extremes of groups. A third of all lines are of one order.
pub const SHOP: Workload = Workload {
    rules: "deny repeated(a b in Order): a < b & a.id = b.id;
        deny orphan(l in Line): !exists o in Order. o.id = l.order;
        deny wrong(o in Order): o.total < sum{l.price * l.quantity for l in Line: l.order = o.id};
        query dear(o in Order): max{l.price for l in Line: l.order = o.id} > 9.5;
        query above(o in Order): o.total > sum{l.price for l in Line} / count{l in Line};
        check few: count{l in Line: l.quantity > 2} < 500;",
    tables: &[("Order", Some("id,total"), 600), ("Line", Some("order,price,quantity"), 1500)],
    row: |rng, table| {
        let order = if table == 1 && rng.u8(..3) == 0 { 0 } else { rng.usize(..700) }.to_string();
        let (price, amount) =
            (format!("{}.{}", rng.u8(..10), rng.u8(..10)), rng.u8(1..4).to_string());
        if table == 0 { vec![order, rng.u8(..40).to_string()] } else { vec![order, price, amount] }
    },
};

/// Keys of several columns, keys by value, windows, and orders within a group.
pub const TIMETABLE: Workload = Workload {
    rules: "deny twice(a in Run): exists b in Run. a != b & a.line = b.line & a.day = b.day & a.start = b.start;
        deny alike(a b in Stop): a < b & lower(a.name) = lower(b.name);
        query close(a in Stop): exists b in Stop. a != b & abs(a.km - b.km) < 2;
        deny overtaken(a in Run): exists b in Run. b.line = a.line & b.start > a.start & b.end < a.end;",
    tables: &[("Run", Some("line,day,start,end"), 1200), ("Stop", Some("name,km"), 800)],
    row: |rng, table| match (table, rng.u8(..8)) {
        (0, start) => [rng.u16(..300), rng.u16(..2), start.into(), u16::from(start + rng.u8(1..4))].map(|it| it.to_string()).into(),
        (_, case) => vec![format!("{} {}", ["Halt", "HALT"][usize::from(case % 2)], rng.u16(..5000)), rng.u16(..9000).to_string()],
    },
};

impl Workload {
    /// Makes so many edits, which keep the size steady, and compares after each `period` of them.
    pub fn run(&self, edits: u64, period: u64) -> Result<Tally, String> {
        let (rng, mut copy, mut tally) =
            (&mut Rng::with_seed(1), Copy::default(), Tally::default());
        for (table, &(name, columns, len)) in self.tables.iter().enumerate() {
            copy.add(name, columns.map(|it| it.split(',').map(String::from).collect()), Vec::new());
            copy.apply(&Vec::from_iter((0..len).map(|_| Edit {
                table,
                is_added: true,
                row: (self.row)(rng, table),
            })));
        }
        let tuning = Tuning { reserve: 20_000, shares_fuel: false, ..Tuning::default() };
        let mut session = Session::new(self.rules, copy, &Options::new().threads(1).tuning(tuning));
        while tally.edits < edits {
            let mut edit = || {
                let table = rng.usize(..self.tables.len());
                let rows = &session.copy.tables[table].rows;
                let is_added = rows.len() + rng.usize(..20) < self.tables[table].2 + 10;
                Edit {
                    table,
                    is_added,
                    row: if is_added {
                        (self.row)(rng, table)
                    } else {
                        rows[rng.usize(..rows.len())].1.clone()
                    },
                }
            };
            let batch = Vec::from_iter((0..1 + tally.edits % 7 / 3).map(|_| edit()));
            session.apply(&batch, &mut tally)?;
            if tally.edits / period > tally.comparisons {
                session
                    .compare(&mut tally)
                    .map_err(|it| format!("after {} edits: {it}", tally.edits))?;
            }
        }
        session.compare(&mut tally).map(|()| tally)
    }
}
