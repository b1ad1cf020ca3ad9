//! Random rules in which logic and values meet, in the shapes that have a rewrite or an operator against a cliff.
//!
//! A shape is a pattern. `[[a;b]]` is one of its options. `~` is any comparison, `^` an order, and `?` a small number.
//! `$x` is a number that goes with the element `x`, and `@(x,y)` puts two elements near each other.

use fastrand::Rng;

pub const DEFINITIONS: &str = "
def link(u,v) := E(u,v) | E(v,u);
def two(u,v) := exists m. E(u,m) & E(m,v);
def fork(u,v) := u != v & exists m. E(u,m) & E(v,m);
def three(u,v) := exists m n. E(u,m) & P(m) & E(n,m) & S(g: n, x: v);
def either(u,v) := u != v & (E(v,u) & P(u) | exists m. E(u,m) & U(g: m, y: v));
def shares(u,v) := exists r s in S. r.g = u & r.x = s.y & s.g = v;
def adds(u,v) := u != v & exists r in S, s in U. r.g = u & r.x + 1 = s.y & s.g = v;
def other(u,v) := exists r s in S. r != s & r.g = u & r.x = s.x & s.g = v;
def close(u,v) := P(u) & dist[E](u,v) <= 3 & P(v);
def cut(w,u,v) := link(u,v) & distinct(w,u,v);
def hop(w,u,v) := E(u,v) & u != w & v != w;
def leave(w,u,v) := link(u,v) & u != w;
def enter(w,u,v) := E(u,v) & v != w;
def leap(w,u,v) := two(u,v) & u != w & v != w;
def skip(w,u,v) := fork(u,v) & u != w & v != w;
def cheap(w,u,v) := exists c. S(g: u, x: v, y: c) & c <= w;
def fan(w,u,v) := u != w & v != w & exists f. E(w,f) & E(u,f) & E(v,f);
def around(w,u,v) := exists m. m != w & E(u,m) & E(m,v);
def bypass(s,t,u,v) := E(u,v) & !(u = s & v = t);
";

/// Each shape, with the rewrites that some of its rules must reach.
pub const SHAPES: [(&str, &[&str]); 12] = [
    (
        "query q(x): [[;!]]exists y z. @(x,y) & @(y,z) & [[$z ~ $x;!($z ^ $x);z - x ^ ?;y ^ z & z ^ x;x + y ^ z;\
         $y ^ $x & $z ^ $x;z ^ x & !(z ^ x + ?)]] & [[true;x != z;!E(x,z);P(z);dist(x,z) > 1]]",
        &["filters", "matcher"],
    ),
    (
        "query q(x): [[exists b y c. E(x,b) & E(b,y) & E(y,c) & [[E(c,x);!E(c,x);c != x;y != x]] & [[;!]]([[b;x;y]] ^ c) \
         & [[true;x != y;y ^ x;b != c]];exists[[;>=2;>=3]] y. dist[E](x,y) <= [[2;3]] & [[;!]]($y ^ $x);\
         count{y: @(x,y) & y ^ x} ~ ?]]",
        &["matcher", "counts"],
    ),
    (
        "query q(r in S): [[exists a b in U. a.g = r.g & a.x = b.g & b.x = r.x & a.y + b.y ~ r.y;\
         count{a b in U: a.g = r.g & a.x = b.g & b.x = r.x} ~ ?;\
         [[sum;min]]{a.y * b.y for a b in U: a.g = r.g & a.x = b.g & b.x = r.x} ~ r.y;\
         exists a in S. a.g = r.g & E(a.x, r.x) & a.y ^ r.y]]",
        &["either-end"],
    ),
    (
        "query [[q(x,z): exists y u v. S(g: x, x: z) & U(g: x, x: y, y: u) & U(g: y, x: z, y: v) & u ~ v;\
         q(r a b in S): a.g = r.x & a.x = b.g & b.x = r.g & [[true;a < b;a.y ~ b.y]];\
         q(a b in S): a.g = b.g & [[true;a < b;b.x > 0;a.x ~ b.x]];q(a in S, b c in U): a.g = b.g & [[a;b]].x = c.x;\
         q(x,y): exists z u v. S(g: x, x: y, y: u) & U(g: y, x: z, y: v) & z != x & v ~ u;q(x,y,z): @(y,x) & @(y,z) & x ^ z;q(a in S, x): [[true;!E(a.g, x);P(x) & x ^ a.x]];\
         q(a b in S): a < b & [[connected[E];reach[E];E]](a.g, b.x)]]",
        &["tally", "either-end", "functional"],
    ),
    (
        "query q(a in S): [[[[sum{b.x for;max{b.y for;count{]] b in [[S;U]]: [[connected[E];reach[E];link;two]](a.g, b.g) \
         & [[true;b.y ^ a.y;b.x > 0]]} ~ ?;[[exists;!exists;exists>=2]] b in U. [[connected[link];E]](a.g, b.x) & b.y ~ a.y;\
         count{v: U(g: a.g, x: v) [[;& v ^ a.x]]} ~ ?;count{v: exists b in U. b.g = a.g & [[E(b.x, v);b.x = v]]} ~ ?;\
         count{b in U: b.g = a.g & b.x * b.y ~ a.x} ~ ?;exists y w. U(g: y, x: w) & connected[E](a.g, y) & w ^ a.x]]",
        &["functional", "together", "distinct-cells", "remember"],
    ),
    (
        "query q(x): [[[[exists;!exists;exists>=2]] y. [[P(y);y ^ x;y != x;true]] & \
         [[reach[E](x,y) & reach[E](y,x);reach[fork](y,x) & reach[fork](x,y);(!reach[two](x,y) | !reach[two](y,x))]];\
         sum{y for y: reach[E](y,x) & reach[E](x,y)} ~ ?;exists y. [[P(y);y = 1;!P(y)]] & y ~ x & reach[E]([[x,y;y,x]]);\
         forall y. P(y) -> reach[E](x,y);count{y: reach[E](x,y)} ~ x]]",
        &["round-trips", "few-starts"],
    ),
    (
        "query [[q(x,y): [[true;E(x,y)]] & [[;!]][[connected;reach]][#](x,y);q(x): reach[#](x,x);\
         q(x): exists y. P(y) & reach[#]([[x,y;y,x]]);q(x): count{y: [[connected;reach]][#]([[x,y;y,x]])} ~ [[?;x]]]]",
        &["legs"],
    ),
    (
        "query [[q(w): exists x y. link(w,x) & link(w,y) & [[;!]][[connected;reach]][%(w)](x,y);\
         q(w,x): [[;!]][[connected;reach]][%(w)]([[0,x;x,0;x,x;w,x;x,w]]);\
         q(w,x): count{y: [[connected;reach]][%(w)]([[x,y;y,x]])} ~ ?;\
         q(w,x): exists y. P(y) & reach[%(w), %(w)](y,x);q(x,y): E(x,y) & ![[connected;reach]][bypass(x,y)](x,y);\
         q(a in S): [[connected;reach]][%(a.x)](a.g, 1)]]",
        &["avoiding", "legs"],
    ),
    (
        "query q(b in S): [[;!]]exists a in S. [[true;a.g = b.g]] & a.y ~ b.y & [[a < b & [[;!]]exists m in S. a < m & m < b;\
         a.x ^ b.x & [[;!]]exists m in [[S;U]]. [[true;m.g = a.g;m.g = b.g]] & a.x ^ m.x & m.x ^ b.x;\
         a < b & forall m in S. m ^ a | m ^ b;a.x < b.x & count{m in S: a.x < m.x & m.x < b.x} ~ [[0;1]];\
         a.t < b.t & !exists m in S. m.y > 0 & m.t ^ b.t & a.t ^ m.t]]",
        &["between"],
    ),
    (
        "query q(x): [[count{y: [[P(y);true;y ^ x]] & ![[E(x,y);link(y,x);two(x,y)]] & [[true;y != x;dist[E](x,y) > 2]]};\
         count{y z: E(x,y) & E(x,z) & y ^ z & !E(y,z)};[[min;max]]{$y for y: [[dist[E](x,y) <= 3;two(x,y)]] & [[true;P(y)]]};\
         count{y: y != x & [[;!]]([[count{;sum{z for ;max{z for ]]z: E(x,z) & E(z,y)} [[;* 2]] ~ [[?;x;y]])};\
         count{y z: E(x,y) & [[E(z,x);P(z);true]] & [[true;P(x)]]};count{a in S, b in U: a.g = x & b.x = x}]] ~ [[x;x + ?;?]]",
        &["counting", "extremes", "nonempty"],
    ),
    (
        "query [[q(x,y): x ^ y & [[P(y);true]] & forall z. E(x,z) [[<->;->]] [[E(y,z);E(z,y)]];\
         q(x,y): x ^ y & count{z: E(x,z) & E(z,y)} >= 2;q(x): count{y: y ^ x & forall z. E(z,x) <-> E(z,y)} ~ ?;\
         q(x): exists y. y ^ x & forall z. E(x,z) [[<->;->]] E(y,z)]]",
        &["equal-sets", "filters"],
    ),
    ("query q(a in S): [[;!]](*) [[;| a.y = 1;& a.y > 0]]", &["constants"]),
];

/// The definitions, and on a line of its own one rule of a shape.
pub fn text(shape: usize, rng: &mut Rng) -> String {
    format!("{DEFINITIONS}{};\n", filled(SHAPES[shape % SHAPES.len()].0, rng))
}

fn filled(pattern: &str, rng: &mut Rng) -> String {
    let mut text = pattern.to_string();
    // The innermost choice first. A `]` of the rule's own may come just before the two that close it.
    while let Some(start) = text.rfind("[[") {
        let mut depth = 0;
        let is_end = |c: char| {
            depth += i32::from(c == '[') - i32::from(c == ']');
            depth == 0
        };
        let end = start + text[start..].find(is_end).expect("each choice is closed");
        let option = one_of(rng, &text[start + 2..end - 1]);
        text.replace_range(start..=end, &option);
    }
    let (mut marks, mut done) = (text.chars(), String::new());
    let steps = one_of(rng, "two;fork;three;either;shares;adds;other;close;two, fork;fork, E");
    while let Some(mark) = marks.next() {
        done += &match mark {
            '~' => one_of(rng, "<;<=;>;>=;=;!="),
            '^' => one_of(rng, "<;<=;>;>="),
            '?' => rng.u8(..4).to_string(),
            '#' => steps.clone(),
            '%' => one_of(rng, "hop;hop;cut;leave;enter;leap;skip;cheap;fan;around"),
            '$' => {
                let forms = "_;_;_ % 3;(0 - _);count{r in S: r.g = _};max{r.x for r in U: r.g = _}";
                one_of(rng, forms).replace('_', &marks.next().expect("a variable").to_string())
            }
            '@' => one_of(rng, "E;E;link;link;two"),
            '*' if done.ends_with('(') => {
                let (cell, quote) = (one_of(rng, "a.x;a.g;a.x + 1;lower(a.t)"), one_of(rng, ";\""));
                let constant = |_| format!("{cell} = {quote}{}{quote}", rng.i32(0..60));
                let more = [format!("{cell} = \"\""), format!("\"a\" = {cell}")];
                Vec::from_iter((0..16).map(constant).chain(more)).join(" | ")
            }
            _ => mark.into(),
        };
    }
    done
}

fn one_of(rng: &mut Rng, options: &str) -> String {
    rng.choice(Vec::from_iter(options.split(';'))).expect("there are some").into()
}
