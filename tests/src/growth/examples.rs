//! Inputs of any size for the rules in `generated-examples`.

use std::path::Path;

use fastrand::Rng;

use super::tables::{Files, csv, planar, torus};

pub fn files(kind: &str, n: usize) -> Option<Files> {
    let rng = &mut Rng::with_seed(1);
    let lines = |name: &str, lines: Vec<String>| vec![(name.into(), lines.join("\n") + "\n")];
    Some(match kind {
        "orders" | "orders-broken" | "shop" | "shop-broken" | "feed" => copies(kind, n / 20),
        "roads" => {
            let roads = planar("grid", n, 15).into_iter().map(|(a, b)| format!("{a},{b}\n{b},{a}"));
            let every = |head, step| csv(head, (1..n).step_by(step).map(|it| it.to_string()));
            vec![csv("Road(a,b)", roads), every("Town(a)", 7), every("Depot(a)", 3)]
        }
        "subway" => {
            let station = |it: usize| if it == 1 { "Harbour".into() } else { it.to_string() };
            let track =
                |(a, b): (usize, usize)| format!("{},{},L{}", station(a), station(b), (a + b) % 8);
            vec![csv("Track(From,To,Line)", planar("grid", n, 15).into_iter().map(track))]
        }
        "sets" => {
            let sets = (0..n).map(|at| {
                format!("{} {} {}", at + 1, (at + 1) % n + 1, (at + rng.usize(2..9)) % n + 1)
            });
            lines("sets.hgr", [format!("{n} {n}")].into_iter().chain(sets).collect())
        }
        "circuit" => {
            let gate = |at: usize| match (at % 4, at - rng.usize(1..4), at - rng.usize(4..8)) {
                (0, ..) => format!("INPUT(g{at})"),
                (1, a, _) => format!("g{at} = NOT(g{a})"),
                (2, a, b) => format!("g{at} = OR(g{a}, g{b})"),
                (_, a, b) => format!("g{at} = AND(g{a}, g{b})\nOUTPUT(g{at})"),
            };
            lines(
                "circuit.bench",
                (0..8).map(|at| format!("INPUT(g{at})")).chain((8..n).map(gate)).collect(),
            )
        }
        "solid" => {
            let (side, faces) = torus(n);
            let point = |at: usize| {
                let [u, v] = [at / side, at % side]
                    .map(|it| std::f64::consts::TAU * it as f64 / side as f64);
                format!(
                    "{:.6} {:.6} {:.6}",
                    (3.0 + v.cos()) * u.cos(),
                    (3.0 + v.cos()) * u.sin(),
                    v.sin()
                )
            };
            let head = [format!("OFF\n{} {} 0", side * side, 2 * side * side)].into_iter();
            lines(
                "solid.off",
                head.chain((0..side * side).map(point))
                    .chain(faces.map(|[a, b, c]| format!("3 {a} {b} {c}")))
                    .collect(),
            )
        }
        "town" => {
            let (side, mut all) = ((n / 4).isqrt(), vec!["<osm>".to_string()]);
            let place = |at: usize| {
                format!(
                    "lat='{:.4}' lon='{:.4}'",
                    (at / side) as f64 / 1e3,
                    (at % side) as f64 / 1e3
                )
            };
            all.extend((0..side * side).map(|at| format!("<node id='{}' {}/>", at + 1, place(at))));
            for ((a, b), way) in planar("grid", n / 4, 15).into_iter().zip(1..) {
                let more = if rng.u8(..5) == 0 { "<tag k='oneway' v='yes'/>" } else { "" };
                all.push(format!("<way id='{way}'><nd ref='{a}'/><nd ref='{b}'/><tag k='highway' v='primary'/>{more}</way>"));
            }
            lines("town.osm", [all, vec!["</osm>".into()]].concat())
        }
        _ => return None,
    })
}

/// A folder of the examples' data so many times over. Each copy has keys of its own, and lies elsewhere.
fn copies(folder: &str, count: usize) -> Files {
    let folder =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../generated-examples/data").join(folder);
    let copied = |path: std::path::PathBuf| {
        let text = std::fs::read_to_string(&path).expect("the example is text");
        let (header, rows) = text.split_once('\n').expect("a table has a header");
        let cell = |copy: usize, (column, cell): (&str, &str)| match (
            column.to_lowercase().as_str(),
            cell.parse::<f64>(),
        ) {
            _ if cell.is_empty() => String::new(),
            ("id" | "order" | "shelf" | "parent_station", _) => format!("{cell}_{copy}"),
            (name, _) if name.ends_with("_id") => format!("{cell}_{copy}"),
            (name, Ok(degrees)) if name.ends_with("_lat") => {
                format!("{:.3}", degrees - (copy / 500) as f64 / 4.0)
            }
            (name, Ok(degrees)) if name.ends_with("_lon") => {
                format!("{:.3}", degrees + (copy % 500) as f64 / 4.0)
            }
            _ => cell.into(),
        };
        let row = |copy, row: &str| {
            Vec::from_iter(header.split(',').zip(row.split(',')).map(|it| cell(copy, it))).join(",")
                + "\n"
        };
        let all = String::from_iter(
            (0..count).flat_map(|copy| rows.lines().map(move |it| row(copy, it))),
        );
        (
            path.with_extension("csv").file_name().expect("a name").to_string_lossy().into(),
            format!("{header}\n{all}"),
        )
    };
    folder
        .read_dir()
        .expect("the example is there")
        .map(|it| copied(it.expect("a file").path()))
        .collect()
}
