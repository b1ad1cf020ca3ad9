//! Random graphs and tables with hubs and large groups, as files.

use std::collections::BTreeSet;

use fastrand::Rng;

/// Each file's name and text.
pub type Files = Vec<(String, String)>;

type Edges = Vec<(usize, usize)>;

/// `head` is such as `E(a,b)`.
pub fn csv(head: &str, rows: impl IntoIterator<Item = String>) -> (String, String) {
    let (name, columns) = head.trim_end_matches(')').split_once('(').expect("a table has columns");
    (
        format!("{name}.csv"),
        rows.into_iter().fold(format!("{columns}\n"), |text, row| text + &row + "\n"),
    )
}

/// A family of `foc generate`, with so many of 100 edges left out.
pub fn planar(family: &str, size: usize, percent: u32) -> Edges {
    let done = crate::foc::foc()
        .args(["generate", family, &size.to_string(), &percent.to_string()])
        .output();
    let text = String::from_utf8(done.expect("foc starts").stdout).expect("foc prints UTF-8");
    let edge =
        |line: &str| line.split_once(' ').and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
    Some(Vec::from_iter(text.lines().filter_map(edge)))
        .filter(|it| !it.is_empty())
        .expect("a known family")
}

fn both_ways(edges: &Edges) -> (String, String) {
    csv("E(a,b)", edges.iter().map(|(a, b)| format!("{a},{b}\n{b},{a}")))
}

/// The triangles of a torus with about so many corners in all.
pub fn torus(size: usize) -> (usize, impl Iterator<Item = [usize; 3]>) {
    let side = (size / 6).isqrt();
    let square = move |at: usize| {
        let corner = |(a, b): (usize, usize)| (at / side + a) % side * side + (at + b) % side;
        [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]].map(|corners| corners.map(corner))
    };
    (side, (0..side * side).flat_map(square))
}

/// A number below about `many`, by Zipf's law.
fn popular(rng: &mut Rng, many: usize) -> usize {
    (many as f64 + 5.0).powf(rng.f64()) as usize
}

pub fn files(kind: &str, n: usize) -> Files {
    let rng = &mut Rng::with_seed(1);
    match kind.split_once(' ').unwrap_or((kind, "")) {
        ("star", _) => vec![
            csv("A(a,b,c)", (1..n).map(|it| format!("{it},{it},0"))),
            csv("C(a,b,c)", ["0,0,0".into()]),
            csv("D(a,b)", ["0,0".into()]),
        ],
        ("reviews", _) => reviews(rng, n),
        ("trips", _) => trips(rng, n),
        ("torus", _) => {
            let faces = torus(n).1.enumerate().filter(|_| rng.u8(..20) > 0);
            vec![csv(
                "In(vertex,face)",
                faces.flat_map(|(face, all)| all.map(|it| format!("{it},f{face}"))),
            )]
        }
        ("streets", _) => {
            let edges = planar("grid", n, 15);
            let arcs = edges.iter().map(|(a, b)| match rng.u8(..10) {
                0 => format!("{a},{b}"),
                1 => format!("{b},{a}"),
                _ => format!("{a},{b}\n{b},{a}"),
            });
            vec![
                csv("E(a,b)", arcs),
                csv("Q(a)", (1..4).map(|it| edges[it * edges.len() / 4].0.to_string())),
            ]
        }
        ("bookings", _) => {
            let stay = |at: usize| {
                let (start, length) = (100 * at + rng.usize(..100), rng.usize(4..930));
                format!(
                    "r{},{start},{},{}",
                    at % 10,
                    start + length,
                    3 * length - 9 * usize::from(rng.u32(..10_000) == 0)
                )
            };
            vec![csv("Stay(room,start,end,price)", (0..n).map(stay))]
        }
        ("tolled", family) => {
            let roads = planar(family, n / 3, 15).into_iter().map(|(a, b)| (a, b, rng.u8(1..100)));
            vec![csv(
                "Road(src,dst,toll)",
                roads.map(|(a, b, toll)| format!("{a},{b},{toll}\n{b},{a},{toll}")),
            )]
        }
        ("gates", _) => {
            let mut wires = BTreeSet::new();
            for gate in 1..n / 2 {
                wires.extend([(); 2].map(|()| (gate - 1 - rng.usize(..gate.min(8)), gate)));
                wires.extend((rng.u8(..10) < 3).then_some((0, gate)));
            }
            let nands = (1..n / 2).filter(|_| rng.u8(..10) < 6).map(|it| it.to_string());
            vec![
                csv("Nand(gate)", nands),
                csv("Wire(src,dst)", wires.iter().map(|(a, b)| format!("{a},{b}"))),
            ]
        }
        ("program", _) => program(rng, n / 2),
        ("people", _) => {
            let person = |at: usize| {
                let mail = if rng.u8(..5) == 0 {
                    String::new()
                } else {
                    format!("m{}", rng.usize(..50 * n))
                };
                let joined = 10 * at + 15 * usize::from(rng.u32(..1000) > 0);
                format!("{at},{mail},t{},{joined}", rng.u8(..99) * u8::from(rng.bool()))
            };
            vec![csv("Person(id,mail,team,joined)", (0..n).map(person))]
        }
        ("baskets", _) => {
            let items = BTreeSet::from_iter((0..n).map(|at| (at / 5, popular(rng, n / 4))));
            vec![csv(
                "Has(basket,item)",
                items.iter().map(|(basket, item)| format!("b{basket},i{item}")),
            )]
        }
        ("islands", _) => {
            let loads =
                (1..=(n / 2).isqrt().pow(2)).map(|node| format!("{node},{}", rng.i8(-50..49)));
            vec![both_ways(&planar("grid", n / 2, 48)), csv("Load(node,kw)", loads)]
        }
        (family, _) => {
            // A vertex has the same marks at each size, or a hub's would change the question.
            let marked = |head, share: u8| {
                let mut rng = Rng::with_seed(share.into());
                csv(head, (1..=n).filter(|_| rng.u8(..100) < share).map(|it| it.to_string()))
            };
            vec![both_ways(&planar(family, n, 15)), marked("P(a)", 30), marked("Q(a)", 2)]
        }
    }
}

fn reviews(rng: &mut Rng, n: usize) -> Files {
    let makes = csv(
        "Makes(brand,product)",
        (0..n / 10).map(|it| format!("b{},p{it}", popular(rng, n / 100))),
    );
    let product =
        |rng: &mut Rng| (((n / 10 - 1) as f64).powf(rng.f64().powf(0.3)) * rng.f64()) as usize;
    let said = BTreeSet::from_iter((0..n).map(|_| (product(rng), popular(rng, n))));
    let said = Vec::from_iter(said.iter().map(|(product, user)| format!("p{product},u{user}")));
    let scores = csv(
        "Score(product,user,score)",
        said.iter().map(|key| format!("{key},{}", rng.u8(1..8).min(5))),
    );
    let text = |(at, key)| {
        if rng.u8(..3) == 0 {
            format!("{key},t{}", popular(rng, 1000))
        } else {
            format!("{key},text{at}")
        }
    };
    vec![makes, scores, csv("Text(product,user,text)", said.iter().enumerate().map(text))]
}

fn trips(rng: &mut Rng, n: usize) -> Files {
    let routes =
        Vec::from_iter((0..=n / 2000).map(|_| rng.choose_multiple(0..200.max(n / 200), 20)));
    let mut calls = Vec::new();
    for trip in 0..n / 20 {
        let start = rng.usize(300..1380);
        for (at, stop) in routes[rng.usize(..routes.len())].iter().enumerate() {
            let time = start + 2 * at - 9 * usize::from(rng.u32(..1000) == 0);
            calls.push(format!("t{trip},s{stop},{}:{:02}:00,{}", time / 60, time % 60, at + 1));
        }
    }
    let services =
        (0..n / 20).map(|trip| format!("t{trip},{}", ["week", "sat", "sun"][rng.usize(..3)]));
    vec![csv("Trip(trip,service)", services), csv("Call(trip,stop,time,place)", calls)]
}

/// Blocks that fall through, skip ahead or loop back. Each value is made in one block and used a little later.
fn program(rng: &mut Rng, blocks: usize) -> Files {
    let mut jumps = BTreeSet::from_iter((1..blocks).map(|block| (block - 1, block)));
    for block in 5..blocks - 3 {
        jumps.extend(
            (rng.u8(..10) < 3).then(|| (block, [block - 5, block + 2, block + 3][rng.usize(..3)])),
        );
    }
    let made = Vec::from_iter((0..blocks / 2).map(|value| (value, rng.usize(..blocks - 9))));
    vec![
        csv("Next(src,dst)", jumps.iter().map(|(a, b)| format!("{a},{b}"))),
        csv("Def(value,block)", made.iter().map(|(value, block)| format!("v{value},{block}"))),
        csv(
            "Use(value,block)",
            made.iter().map(|(value, block)| format!("v{value},{}", block + rng.usize(1..9))),
        ),
    ]
}
