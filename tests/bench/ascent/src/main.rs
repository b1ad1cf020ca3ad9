//! The rules of `graphs.fo` that Datalog with stratified negation states without a cross product,
//! in Ascent. `ascent-peer RULE < GRAPH.gr` prints the answer and the seconds, loading excluded.

use std::time::Instant;

use ascent::ascent_run;

type Arcs = Vec<(u32, u32)>;

macro_rules! count {
    ($arcs:expr, $($rules:tt)*) => {
        ascent_run! { relation e(u32, u32) = $arcs; relation answer(u32); $($rules)* }.answer.len()
    };
}

fn answer(rule: &str, arcs: Arcs) -> Option<usize> {
    Some(match rule {
        "triangle" => count!(arcs, answer(x) <-- e(x, y), e(y, z), e(z, x);),
        "square" => count!(arcs,
            answer(x) <-- e(x, a), e(x, c), if a < c, e(a, b), if b != x, e(b, c);),
        "hole5" => count!(arcs,
            answer(x) <-- e(x, a), e(x, d), if a < d, !e(a, d), e(a, b), if b != x, !e(x, b),
                !e(b, d), e(b, c), e(c, d), if c != x, !e(x, c), !e(a, c);),
        "claw" => count!(arcs,
            answer(x) <-- e(x, a), e(x, b), if a < b, !e(a, b), e(x, c), if b < c, !e(a, c), !e(b, c);),
        "bare_triangle" => count!(arcs,
            relation triangle(u32, u32, u32);
            relation topped(u32, u32, u32);
            triangle(x, y, z) <-- e(x, y), e(y, z), if y < z, e(z, x);
            topped(x, y, z) <-- triangle(x, y, z), e(x, w), e(y, w), e(z, w);
            answer(x) <-- triangle(x, y, z), !topped(x, y, z);),
        "k5" => count!(arcs,
            answer(0) <-- e(a, b), if a < b, e(b, c), if b < c, e(a, c), e(c, d), if c < d, e(a, d),
                e(b, d), e(d, f), if d < f, e(a, f), e(b, f), e(c, f);),
        _ => return None,
    })
}

fn main() -> std::io::Result<()> {
    let mut arcs = Arcs::new();
    for line in std::io::stdin().lines() {
        let ends: Result<Vec<u32>, _> = line?.split_whitespace().map(str::parse).collect();
        if let Ok(&[a, b]) = ends.as_deref()
            && a != b
        {
            arcs.extend([(a, b), (b, a)]);
        }
    }
    arcs.sort_unstable();
    arcs.dedup();
    let (rule, start) = (std::env::args().nth(1).unwrap_or_default(), Instant::now());
    if let Some(count) = answer(&rule, arcs) {
        println!("{count} {}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
