"""Random rules that mix logic and values, as people write them. Each is a query named `r`.

Those on graphs read an undirected relation E, marks P and Q, a table Site(vertex, size) and a table
Road(src, dst, toll) with both directions of most edges. Those on tables read Makes(brand, product),
Review(product, user, score, day) and Follows(user, other).

A form is a pattern. `<<a;b>>` is one of its options, `^` any order, and `?` a small number.
"""

import re
from random import Random

STEPS = {
    "two": "def two(a,b) := exists m. E(a,m) & E(m,b)<<; & a != b; & P(m)>>;",
    "up": "def up(a,b) := E(a,b) & a < b;",
    "cheap": "def cheap(a,b) := exists t. Road(a,b,t) & t < <<30;60>>;",
    "without": "def without(v,a,b) := E(a,b) & a != v & b != v;",
    "before": "def before(v,a,b) := Road(a,b,_) & <<a;b>> != v;",
    "size": "def size(v,s) := Site(v,s);",
    "alike": "def alike(a,b) := exists p. Review(product: p, user: a)"
    " & Review(product: p, user: b);",
    "fellow": "def fellow(a,b) := exists r s in Review. r.user = a & s.user = b"
    " & r.product = s.product;",
    "apart": "def apart(v,a,b) := Follows(a,b) & a != v & b != v;",
}

ON_GRAPHS = {
    "symmetry breakers": [
        "query r(x): exists y z. E(x,y) & E(y,z) & E(z,x) & y ^ z <<;& P(y);& x ^ y>>",
        "query r(x): exists a y b. E(x,a) & E(a,y) & E(y,b) & E(b,x) & x <<!=;^>> y & a ^ b"
        " <<;& !E(a,b);& !E(x,y)>>",
        "query r(x,y,z): E(x,y) & E(y,z) & E(z,x) & x < y & y < z <<;& P(x)>>",
        "query r(x): exists y. y ^ x <<;& P(y)>> & forall z. E(x,z) <-> E(y,z)",
        "query r(x): exists a b. E(x,a) & E(x,b) & a < b & <<!E(a,b);Q(a) & Q(b);P(a) & !P(b)>>",
        "query r(x): <<;!>>exists y. dist[E](x,y) <= <<2;3>> & y ^ x <<;& Q(y);& P(y)>>",
    ],
    "counts": [
        "query r(x): count{y: <<E(x,y);dist[E](x,y) <= 2>> <<;& P(y);& y ^ x>>} ^ ?",
        "query r(x): count{y: E(x,y) & P(y)} * 2 ^ count{y: E(x,y)}",
        "query r(x): exists y. E(x,y) & count{z: E(x,z) & E(y,z)} <<^ ?;* 2 ^ count{z: E(x,z)}>>",
        "query r(x): exists y. y <<!=;^>> x & !E(x,y) & count{z: E(x,z) & E(z,y)} >= <<2;3>>",
        "query r(x): count{y z: E(x,y) & E(x,z) & E(y,z) & y < z} ^ <<?;count{y: E(x,y)}>>",
        "query r(x): count{y: Q(y) & !E(x,y)} ^ <<?;count{y: Q(y)} - 1>>",
        "query r(x): forall y. E(x,y) -> count{z: E(y,z)} ^ count{z: E(x,z)}",
    ],
    "weights": [
        "query r(x): exists s. size(x,s) & forall y t. E(x,y) & size(y,t) -> t ^ s",
        "query r(x): exists y z s t. E(x,y) & E(y,z) & z != x & size(x,s) & size(z,t) & t ^ s + 90",
        "query r(x): exists s. size(x,s) & <<sum;max;min>>{t for y t: E(x,y) & size(y,t)} ^ s",
        "query r(x,z): exists y u v w. Road(x,z,w) & Road(x,y,u) & Road(y,z,v) & u + v ^ w",
        "query r(x): sum{t for y t: Road(x,y,t)} ^ sum{t for y t: Road(y,x,t)} + ?",
        "query r(x): exists y z u v. Road(x,y,u) & Road(y,z,v) & <<;z != x &>> v ^ u + 50",
        "query r(x): exists y s t. Q(y) & size(x,s) & size(y,t) & t ^ s <<;& !E(x,y)>>",
    ],
    "rows": [
        "query r(r in Road): exists a b in Road. a.src = r.src & a.dst = b.src & b.dst = r.dst"
        " & a.toll + b.toll ^ r.toll",
        "query r(r in Road): !exists b in Road. b.src = r.dst & b.dst = r.src"
        " <<;& b.toll = r.toll>>",
        "query r(r in Road): forall b in Road. b.src = r.dst & b.dst != r.src -> b.toll ^ r.toll",
        "query r(a in Site): <<;!>>exists b in Site. E(a.vertex, b.vertex) & b.size ^ a.size",
        "query r(a b in Road): a.src = b.src & a < b <<;& a.toll = b.toll;& a.toll ^ b.toll>>",
        "query r(r in Road): exists a b in Site. a.vertex = r.src & b.vertex = r.dst"
        " & a.size + b.size ^ r.toll",
    ],
    "aggregates by key": [
        "query r(r in Road): r.toll * ? ^ <<sum;max;min>>{b.toll for b in Road: b.src = r.src}",
        "query r(a in Site): a.size ^ sum{b.size for b in Site: E(a.vertex, b.vertex)}",
        "query r(a in Site): <<sum{b.size for ;max{b.size for ;count{>>b in Site:"
        " connected[<<E;cheap>>](a.vertex, b.vertex) <<;& b.size ^ a.size>>} ^ 50",
        "query r(r in Road): count{t: Road(src: r.<<src;dst>>, toll: t)} ^ ?",
        "query r(r in Road): count{b in Road: b.src = r.src & b.toll ^ r.toll} < ?",
    ],
    "paths": [
        "query r(v): exists a b. E(v,a) & E(v,b) & <<;a < b &>> !connected[without(v)](a,b)",
        "query r(x): <<;!>>exists d. Q(d) & reach[<<cheap;up>>](d,x) <<;& reach[cheap](x,d)>>",
        "query r(x,y): E(x,y) & <<;!>>connected[<<two;cheap>>](x,y)",
        "query r(x): count{y: connected[<<E;cheap;two>>](x,y) <<;& Q(y)>>} ^ <<?;100>>",
        "query r(v): exists u. E(v,u) & !reach[before(v)](<<1,u;u,1>>)",
        "query r(x): count{y: reach[cheap](x,y) & reach[cheap](y,x)} ^ ?",
        "query r(x): <<;!>>exists y. connected[cheap](x,y) & y ^ x <<;& P(y)>>",
    ],
}

ON_TABLES = [
    "query r(a b in Review): a < b & a.product = b.product <<;& a.user = b.user;& a.day = b.day>>",
    "query r(a in Review): count{u: Review(product: a.product, user: u)} ^ <<?;100>>",
    "query r(a in Review): a.score * count{b in Review: b.product = a.product}"
    " ^ sum{b.score for b in Review: b.product = a.product}",
    "query r(b in Review): exists a in Review. a.product = b.product & a.day < b.day"
    " & a.score <<^;!=>> b.score & !exists m in Review. m.product = <<a;b>>.product"
    " & a.day < m.day & m.day < b.day",
    "query r(b): Makes(b,_) & <<sum{r.score for ;max{r.day for ;count{>>r in Review:"
    " Makes(b, r.product)} ^ 100",
    "query r(m in Makes): count{u: exists r in Review. r.product = m.product & r.user = u} ^ ?",
    "query r(a in Review): exists b in Review. Follows(a.user, b.user) & b.product = a.product"
    " & b.day ^ a.day",
    "query r(a in Review): exists m n in Makes, b in Review. m.product = a.product"
    " & n.brand = m.brand & b.product = n.product & b.user = a.user & b.score ^ a.score",
    "query r(u): exists v w. Follows(u,v) & Follows(v,w) & Follows(w,u) & text(v) ^ text(w)",
    "query r(u): count{v: Follows(v,u)} ^ ? * count{v: Follows(u,v)}",
    "query r(u): Follows(u,_) & count{v: connected[<<alike;fellow;Follows>>](u,v)} ^ 100",
    "query r(u,v): Follows(u,v) & <<;!>>reach[Follows](v,u)",
    "query r(v): exists a b. Follows(a,v) & Follows(b,v) & !connected[apart(v)](a,b)",
    "query r(u,v): text(u) < text(v) & Follows(u,_) & forall w. Follows(u,w) <-> Follows(v,w)",
]


def filled(form: str, chance: Random) -> str:
    while found := re.search(r"<<((?:(?!<<|>>).)*)>>", form):
        form = form[: found.start()] + chance.choice(found[1].split(";")) + form[found.end() :]
    form = re.sub(r"\^", lambda _: chance.choice(["<", "<=", ">", ">="]), form)
    return re.sub(r"\?", lambda _: str(chance.randint(2, 5)), form)


def rule(chance: Random, on_tables: bool) -> str:
    form = chance.choice(ON_TABLES if on_tables else chance.choice(list(ON_GRAPHS.values())))
    text = filled(form, chance)
    used = [step for name, step in STEPS.items() if re.search(rf"[ \[]{name}[(\]]", text)]
    return " ".join([*(filled(step, chance) for step in used), f"{text};"])
