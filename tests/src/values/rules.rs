//! Random rules over the [random tables](super::tables::Tables::random), in every form of the language.
//!
//! Most quantifiers get one to three ties to an outer variable, as people write them, so that every
//! method is reached. The rest is noise around those.

use fastrand::Rng;

use super::everyday;

pub const DEFINITIONS: &str = "
def link(u,v) := E(u,v) | E(v,u);
def rises(u,v) := E(u,v) & u < v;
def hop(w,u,v) := E(u,v) & u != w & v != w;
def pair(u,v) := exists r in S. r.g = u & r.x = v;
def both(u,v) := exists>=2 w. E(u,w) & E(w,v);
def same(s,t) := s = t;
def within(s,t,c) := abs(s - t) <= c;
";

#[derive(Clone)]
struct Variable {
    name: String,
    table: Option<&'static str>,
}

impl Variable {
    fn binder(&self) -> String {
        self.table.map_or(self.name.clone(), |table| format!("{} in {table}", self.name))
    }
}

struct Writer<'r> {
    rng: &'r mut Rng,
    scope: Vec<Variable>,
    is_everyday: bool,
}

/// A rule with this name, and with up to `depth` quantifiers and aggregates inside each other.
pub fn rule(rng: &mut Rng, name: &str, depth: usize) -> String {
    written(Writer { rng, scope: Vec::new(), is_everyday: false }, name, depth)
}

/// The same with the everyday words too, and their [definitions](everyday::DEFINITIONS).
pub fn everyday_rule(rng: &mut Rng, name: &str, depth: usize) -> String {
    written(Writer { rng, scope: Vec::new(), is_everyday: true }, name, depth)
}

fn written(mut writer: Writer<'_>, name: &str, depth: usize) -> String {
    match writer.rng.u8(..10) {
        0 => format!("check {name}: {};", writer.quantified(depth + 1)),
        1 | 2 => {
            let first = writer.bind();
            let (second, body) = (writer.bind(), writer.body(depth - 1));
            format!("query {name}({first}, {second}): {body};")
        }
        _ => {
            let (head, own) = (writer.bind(), writer.own(0));
            let body = writer.quantified(depth);
            match writer.rng.u8(..8) {
                0 => format!("deny {name}({head}): {own};"),
                1 => format!("deny {name}({head}): {own} | {body};"),
                2 | 3 => format!("deny {name}({head}): {own} & {body};"),
                _ => format!("query {name}({head}): {body};"),
            }
        }
    }
}

impl Writer<'_> {
    fn pick(&mut self, options: &'static str) -> &'static str {
        self.rng.choice(Vec::from_iter(options.split(';'))).expect("there are some").trim()
    }

    /// Whether an everyday word is to come now.
    fn wants_word(&mut self, odds: u8) -> bool {
        self.is_everyday && self.rng.u8(..odds) == 0
    }

    fn bind(&mut self) -> String {
        let table = [Some("S"), Some("S"), Some("S"), Some("U"), None][self.rng.usize(..5)];
        let follows = self.scope.last().filter(|_| self.rng.bool());
        let variable = Variable {
            name: format!("v{}", self.scope.len()),
            table: follows.map_or(table, |it| it.table),
        };
        self.scope.push(variable.clone());
        variable.binder()
    }

    /// One of the forms, with its marks filled in: `$` is a variable's number, `@` an element that it
    /// gives, and `~` a comparison. `#` stands for the variable itself, and a second variable has `'`
    /// after its marks.
    fn fill(&mut self, forms: &'static str, variables: [usize; 2]) -> String {
        let (mut text, mut marks) = (String::new(), self.pick(forms).chars().peekable());
        while let Some(mark) = marks.next() {
            let is_second = marks.next_if_eq(&'\'').is_some();
            let Variable { name, table } = self.scope[variables[usize::from(is_second)]].clone();
            text += &match (mark, table) {
                ('$', Some(_)) => format!("{name}.{}", self.pick("x;y")),
                ('@', Some(_)) => format!("{name}.{}", self.pick("g;g;x")),
                ('$' | '@' | '#', _) => name,
                ('~', _) if !text.ends_with('=') => self.pick("<;<=;>;>=;<;>;=;!=").into(),
                ('^', _) => self.pick("<;<=;>;>=").into(),
                ('?', _) => self.pick("0;1;2;3;1;2;-1;0.5;2.0;9223372036854775807").into(),
                _ => mark.into(),
            };
        }
        text
    }

    fn number(&mut self, variable: usize) -> String {
        let forms = match self.rng.u8(..4) {
            _ if self.wants_word(3) => everyday::NUMBERS,
            0 => {
                "$ + ?; $ * $; $ - $; ? * $ + $; -$; abs($); floor($); num($); $ % ?; $ / 2; len($); $ * (1 - $) * (1 + $)"
            }
            _ => "$",
        };
        self.fill(forms, [variable; 2])
    }

    /// A condition on one variable.
    fn own(&mut self, variable: usize) -> String {
        let forms = match (self.rng.u8(..7) / 2, self.scope[variable].table) {
            (_, Some(_)) if self.wants_word(2) => everyday::OF_ROWS,
            _ if self.wants_word(2) => everyday::OF_ANY,
            (3, _) => return self.local(variable),
            (0, _) => {
                return format!("{} {}", self.number(variable), self.fill("~ ?", [variable; 2]));
            }
            (1, Some(_)) => {
                r#"#.t =~ "\\A[aé]"; #.d ~ "2024-02-29"; #.t = "a"; $ = ""; $ != ""; $ ~ $; lower(#.t) ~ "ab";
                text($) ^ "2"; #.d + days(1) ~ "2024-03-01"; date(#.d, "%Y%m%d") ^ "2024-01-01";
                len(#.t) ~ ?; same($, ?); $ = "1"; #.t ^ "a"; U(g: #.g, x: $)"#
            }
            _ => {
                r#"P(@); E(@, _); E(_, @); E(@, @); reach[E](@, @); S(x: @); reach[E](1, @); sqrt($) ^ ?;
                (exists w. P(w) & reach[E](w, @)); (exists w. P(w) & reach[rises](@, w)); $ =~ "1";
                (exists w. P(w) & dist[E](@, w) <= 2); (forall w. E(@, w) -> P(w)); $ / $ ^ ?; @ = 1"#
            }
        };
        self.fill(forms, [variable; 2])
    }

    /// A condition for the paper's methods, in which values only mark single elements.
    fn local(&mut self, variable: usize) -> String {
        let forms = "(exists u. u = @ & exists w. E(u,w) & E(w,u) & w ~ ?);
            (exists u. u = @ & forall w. link(u,w) & w ^ ? -> exists z. E(w,z) & z != u);
            (exists u. u = @ & exists>=2 w. P(w) & w % 2 = 0 & dist[E](u,w) > 1);
            (exists u. u = @ & exists w. dist[E](u,w) <= 2 & !E(u,w) & count{r in S: r.g = w} ^ 2);
            (exists w z. P(w) & w ^ ? & P(z) & z ~ ? & dist[E](w,z) > 2)";
        self.fill(forms, [variable; 2])
    }

    /// A condition that ties two variables.
    fn tie(&mut self, inner: usize, outer: usize) -> String {
        let tables = [inner, outer].map(|it| self.scope[it].table);
        let forms = match (self.rng.u8(..16), tables) {
            _ if self.wants_word(4) => everyday::TIES,
            (0..=2, [Some(_), Some(_)]) => "#.g = #'.g",
            (3, [Some(a), Some(b)]) if a == b => "# != #'; # != #'; # < #'; # ~ #'",
            (4 | 5, [Some(_), Some(_)]) => {
                "#.d ~ #'.d; #.t ~ #'.t; #.d - #'.d ~ days(1); lower(#.t) = lower(#'.t); text($) ~ text($');
                metres(#.lat, #.lon, #'.lat, #'.lon) ^ 130000; 250000 > metres(#'.lat, #'.lon, #.lat, #.lon);
                abs(#.d - #'.d) ^ days(2); #.x < #'.y & #.y > #'.x; $ != $'"
            }
            (0..=2, _) => "E(@, @'); E(@', @); @ = @'; link(@, @'); pair(@', @); U(g: @', y: @)",
            (6 | 7, _) => {
                "reach[E](@, @'); reach[E](@', @); connected[E](@, @'); reach[rises, pair](@', @);
                connected[hop(1)](@, @'); reach[hop(@')](@, 1); connected[hop(@)](@', 0); E(@, @');
                dist[E](@, @') <= 2; dist(@, @') > 1; dist[E](@', @) = 1; connected[both](@, @'); both(@', @);
                (exists w. (exists z. E(@',z) & E(z,w)) & !connected[hop(@')](w, @))"
            }
            (8 | 9, _) => "abs($ - $') ^ ?; within($', $, ?); $ - $' ~ ?; $ + $' ~ ?; $ * $' ~ ?; same($, $'); $' ~ $ + $'",
            (10..=12, _) => "$ ^ $'",
            _ => {
                let order = self.fill("~", [inner; 2]);
                return format!("{} {order} {}", self.number(inner), self.number(outer));
            }
        };
        self.fill(forms, [inner, outer])
    }

    /// A part of the body of the innermost variable.
    fn part(&mut self, depth: usize) -> String {
        let inner = self.scope.len() - 1;
        match self.rng.u8(..20) {
            0 | 1 => format!("!({})", self.part(depth)),
            2 | 3 => {
                format!("({} {} {})", self.part(depth), self.pick("|;|;|;->;<->"), self.part(0))
            }
            4 => {
                let any = self.rng.usize(..=inner);
                self.own(any)
            }
            _ if depth > 0 => self.quantified(depth),
            kind if inner == 0 || kind < 7 => self.own(inner),
            _ => {
                let outer = self.rng.usize(..inner);
                self.tie(inner, outer)
            }
        }
    }

    fn body(&mut self, depth: usize) -> String {
        let mut parts = Vec::from_iter((0..self.rng.usize(1..=3)).map(|_| self.part(0)));
        if depth > 0 {
            parts.truncate(2);
            parts.push(self.part(depth));
        }
        self.rng.shuffle(&mut parts);
        parts.join(" & ")
    }

    /// A quantifier, or a comparison of an aggregate.
    fn quantified(&mut self, depth: usize) -> String {
        let (outer, kind) = (self.scope.len(), self.rng.u8(..12));
        let bound = match outer.checked_sub(1).filter(|_| self.rng.bool()) {
            Some(variable) => self.number(variable),
            None => self.pick("0;1;2;3;7;2.5").into(),
        };
        let (mut binders, mut depth) = (self.bind(), depth - 1);
        let mut first = String::new();
        if depth > 0 && kind != 4 && self.rng.u8(..3) == 0 {
            first = self.part(0) + " & ";
            (binders, depth) = (format!("{binders}, {}", self.bind()), depth - 1);
        }
        let (body, inner) = (first + &self.body(depth), self.scope.len() - 1);
        let order = self.fill("~", [inner; 2]);
        let text = match kind {
            5.. if self.wants_word(2) => {
                let (reducer, term) = (self.pick("avg;median;median;stddev"), self.number(inner));
                // A root and a quotient are cut short, so they are compared only with short numbers.
                let bound = if reducer == "median" { &bound } else { self.pick("0;1;2;0.5") };
                format!("{reducer}{{{term} for {binders}: {body}}} {order} {bound}")
            }
            0..=2 => format!("({}exists {binders}. {body})", self.pick(";;!")),
            3 => format!("(forall {binders}. {body} -> {})", self.part(0)),
            4 => format!("(exists{order}{} {binders}. {body})", self.pick("1;2;3;5;33")),
            5 | 6 => format!("count{{{binders}: {body}}} {order} {bound}"),
            7 if self.scope[inner].table.is_some() => {
                let term = self.fill("#.d; #.t; text($)", [inner; 2]);
                let bound = self.pick(r#""2024-02-29"; "a"; text("1")"#);
                format!("{}{{{term} for {binders}: {body}}} {order} {bound}", self.pick("min;max"))
            }
            8 if self.scope[inner].table.is_some() => {
                let cell = self.fill("@", [inner; 2]);
                let is_keyed = outer == inner && inner > 0 && self.rng.bool();
                let body = if is_keyed { self.fill("@ = @'", [inner, inner - 1]) } else { body };
                format!("count{{w: exists {binders}. {cell} = w & {body}}} {order} {bound}")
            }
            _ => {
                let term = match self.rng.u8(..8) {
                    0 => self.fill("$ - $'", [inner, inner.saturating_sub(1)]),
                    _ => self.number(inner),
                };
                format!(
                    "{}{{{term} for {binders}: {body}}} {order} {bound}",
                    self.pick("sum;sum;min;max")
                )
            }
        };
        self.scope.truncate(outer);
        text
    }
}
