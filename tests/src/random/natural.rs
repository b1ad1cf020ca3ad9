//! Random rules of the shapes that have a rewrite or a method against a cliff. Each is a query over `x`.

use fastrand::Rng;

use super::one_of;

/// Makes one rules text.
pub type Shape = fn(&mut Rng) -> String;

/// Each shape, with the rewrites that some of its rules must reach.
pub const SHAPES: [(Shape, &[&str]); 10] = [
    (inclusions, &["pivot"]),
    (choices, &["choices", "necessary"]),
    (equal_sets, &["equal-sets"]),
    (exceptions, &["exceptions"]),
    (distances, &["labels", "triangles"]),
    (paths, &["intermediates"]),
    (branches, &["instances"]),
    (doubling, &["definitions", "compose"]),
    (cycles, &["orbits"]),
    (cliques, &["cliques"]),
];

/// The text with each of these signs replaced by one of its options, the same one everywhere.
fn filled(rng: &mut Rng, text: &str, options: &[(char, &[&'static str])]) -> String {
    options.iter().fold(text.into(), |text, (sign, all)| text.replace(*sign, one_of(rng, all)))
}

/// A binary condition, with `@` and `%` for its ends.
fn near(rng: &mut Rng) -> &'static str {
    let balls = ["dist(@,%) <= 1", "dist(@,%) <= 2", "dist[E](@,%) <= 3", "dist[link](@,%) <= 2"];
    let ball = one_of(rng, &balls);
    one_of(
        rng,
        &["E(@,%)", "E(%,@)", "link(@,%)", "covers(@,%)", "fork(@,%)", "ends(@,%)", ball, ball],
    )
}

fn between(condition: &str, a: &str, b: &str) -> String {
    format!("({})", condition.replace('@', a).replace('%', b))
}

fn tie(rng: &mut Rng, a: &str, b: &str) -> String {
    between(near(rng), a, b)
}

fn mark(rng: &mut Rng, v: &str) -> String {
    one_of(rng, &["P(@)", "Q(@)", "!P(@)", "!Q(@)", "true"]).replace('@', v)
}

fn count(rng: &mut Rng) -> &'static str {
    one_of(rng, &["exists", "exists", "!exists", "exists>=2", "exists=1", "exists<=2"])
}

fn query(body: &str) -> String {
    format!("query q(x): {body};")
}

fn paths(rng: &mut Rng) -> String {
    let way = |rng: &mut Rng| {
        let steps = [tie(rng, "x", "m"), mark(rng, "m"), tie(rng, "m", "y")];
        format!("({} m. {})", one_of(rng, &["exists", "exists", "exists>=2"]), steps.join(" & "))
    };
    let (ways, joint) = ([way(rng), way(rng)], one_of(rng, &[" & ", " | ", " & !"]));
    query(&format!("exists>={} y. {} & ({})", rng.u8(1..4), mark(rng, "y"), ways.join(joint)))
}

fn choices(rng: &mut Rng) -> String {
    let literal = |rng: &mut Rng| {
        let [a, b] = [(); 2].map(|()| one_of(rng, &["x", "y", "z"]));
        let kind = one_of(rng, &["P(@)", "!Q(@)", "E(@,%)", "!E(@,%)", "@ != %", "dist(@,%) > 1"]);
        between(kind, a, b)
    };
    let [a, b, c, d, e] = [(); 5].map(|()| literal(rng));
    let (first, then) = (tie(rng, "x", "y"), tie(rng, "y", "z"));
    query(&format!(
        "exists y z. {first} & {then} & {} & ({a} | {b} & {c}) & ({d} | {e})",
        mark(rng, "z")
    ))
}

fn equal_sets(rng: &mut Rng) -> String {
    let (one, other) = (near(rng), near(rng));
    let other = if rng.u8(..4) > 0 { one } else { other };
    let (a, b, among) = (between(one, "x", "z"), between(other, "y", "z"), mark(rng, "z"));
    let same = match rng.u8(..4) {
        0 => format!("forall z. {among} -> ({a} <-> {b})"),
        1 => format!("(forall z. {among} & {a} -> {b}) & !exists z. {among} & {b} & !{a}"),
        2 => format!("forall z. {among} & {a} <-> {among} & {b}"),
        _ => "forall z w. T(x,z,w) <-> T(y,z,w)".into(),
    };
    let alternative = one_of(rng, &["y != x", "y != x & P(y)", "link(x,y)", "Q(y)"]);
    query(&format!("{} y. {alternative} & {}({same})", count(rng), one_of(rng, &["", "", "", "!"])))
}

/// Another element's set holds that of `x`. Its members are elements, or pairs.
pub fn inclusions(rng: &mut Rng) -> String {
    let sets = [
        "dist(@,z) <= 2",
        "dist[E](@,z) <= 4",
        "E(@,z)",
        "exists m. E(@,m) & E(m,z)",
        "exists m. link(@,m) & P(m) & link(m,z)",
        "T(@,z,w)",
        "E(@,z) & E(z,w)",
    ];
    let (one, other) = (one_of(rng, &sets), one_of(rng, &sets));
    let other = if rng.u8(..4) > 0 { one } else { other };
    let (own, theirs) = (one.replace('@', "x"), other.replace('@', "y"));
    let members = if one.contains('w') || other.contains('w') { "z w" } else { "z" };
    let (among, arrow) = (mark(rng, "z"), one_of(rng, &["->", "->", "<->"]));
    let compared = format!("forall {members}. {among} -> (({own}) {arrow} ({theirs}))");
    query(&format!("{} y. y != x & {} & {compared}", count(rng), mark(rng, "y")))
}

pub fn exceptions(rng: &mut Rng) -> String {
    let (first, then, own) = (tie(rng, "x", "y"), tie(rng, "y", "z"), mark(rng, "z"));
    let others = one_of(rng, &["z != x", "z != x", "z != x & z != y"]);
    query(&format!("{} y. {first} & {} z. {then} & {own} & {others}", count(rng), count(rng)))
}

pub fn distances(rng: &mut Rng) -> String {
    let apart = "dist$(@,%) ~ #";
    let options: [(char, &[&str]); 3] = [
        ('$', &["", "", "[E]", "[link]"]),
        ('~', &[">", ">", "=", "<="]),
        ('#', &["1", "2", "3", "4"]),
    ];
    let [ring, last] = [(); 2].map(|()| filled(rng, apart, &options));
    let first = if rng.bool() { tie(rng, "x", "y") } else { between(&ring, "x", "y") };
    let (from, to) = if rng.bool() { ("x", "y") } else { ("y", "x") };
    let inner = format!(
        "{} z. {} & {} & {}",
        count(rng),
        tie(rng, from, "z"),
        mark(rng, "z"),
        between(&last, to, "z")
    );
    query(&format!("{} y. {first} & {} & {inner}", count(rng), mark(rng, "y")))
}

fn branches(rng: &mut Rng) -> String {
    let guarded = match rng.bool() {
        true => tie(rng, "x", "y"),
        false => format!("(forall z. {} & !F(x,z) | F(x,y) & P(z))", tie(rng, "x", "y")),
    };
    let loose = one_of(
        rng,
        &["P(y) & Q(x)", "F(x,y)", "A6(y) & !E(x,y)", "forall z. exists w. T(x,y,w) & !T(x,z,w)"],
    );
    query(&format!("{} y. {} & ({guarded} | {loose})", count(rng), mark(rng, "y")))
}

fn doubling(rng: &mut Rng) -> String {
    let text = match rng.bool() {
        true => {
            "def s(a,b) := exists m. $(a,m) & ~(m,b); def s2(a,b) := # exists m. s(a,m) & s(m,b);
             query q(x): exists y. s2(x,y) & ^s2(y,x) & exists z. s2(y,z) & P(z);"
        }
        false => {
            "def s(v,a,b) := a != v & exists m. $(v,m) & ~(a,m) & link(b,m);
             def s2(v,a,b) := exists m. s(v,a,m) & s(v,m,b);
             def s4(v,a,b) := exists m. s2(v,a,m) & s2(v,m,b);
             query q(x): exists a. s(x,a,a) & ^s4(x,a,x);"
        }
    };
    let steps: &[&str] = &["E", "link", "covers", "ends"];
    filled(rng, text, &[('$', steps), ('~', steps), ('#', &["", "s(a,b) |"]), ('^', &["", "!"])])
}

/// A cycle whose conditions turn with it, or all but one.
pub fn cycles(rng: &mut Rng) -> String {
    let names = &["x", "a", "b", "c", "d"][..rng.usize(3..=5)];
    let mut kinds = vec![(1, one_of(rng, &["E(@,%)", "link(@,%)", "link(@,%)"]))];
    let further = ["@ != %", "!link(@,%)", "!E(@,%)", "!F(@,%)", "exists w. link(@,w) & link(%,w)"];
    kinds.extend((0..rng.usize(..3)).map(|_| (rng.usize(1..3), one_of(rng, &further))));
    let turned = |&(step, kind): &(usize, &'static str)| {
        (0..names.len()).map(move |at| between(kind, names[at], names[(at + step) % names.len()]))
    };
    let mut parts = Vec::from_iter(kinds.iter().flat_map(turned));
    parts.extend((rng.u8(..3) == 0).then(|| mark(rng, names[1])));
    rng.shuffle(&mut parts);
    query(&format!("exists {}. {}", names[1..].join(" "), parts.join(" & ")))
}

fn cliques(rng: &mut Rng) -> String {
    let names = &["x", "a", "b", "c"][..rng.usize(3..=4)];
    let joined = one_of(rng, &["E(@,%)", "link(@,%)", "link(%,@) & @ != %", "link(@,%) & @ != %"]);
    let (own, is_uniform) = (mark(rng, "@"), rng.u8(..4) > 0);
    let mut parts = Vec::new();
    for (at, name) in names.iter().enumerate().skip(1) {
        parts.extend(names[..at].iter().map(|earlier| between(joined, earlier, name)));
        parts.push(if is_uniform { own.replace('@', name) } else { mark(rng, name) });
    }
    let block = format!("{}. {}", names[1..].join(" "), parts.join(" & "));
    format!("query q(x): exists {block}; check c: exists x {block};")
}
