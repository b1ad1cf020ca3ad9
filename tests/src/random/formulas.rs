//! Random formulas that reach the planner's every path.
//!
//! Quantifiers are mostly unguarded, and some formulas have the symmetric, scattered and covering
//! shapes that the planner treats specially, which chance alone would never produce.

use fastrand::Rng;

use super::one_of;

/// The definitions that random formulas use.
pub const DEFINITIONS: &str = "\
def link(a,b) := E(a,b) | E(b,a);
def ends(a,b) := T(a,_,b);
def covers(a,b) := a = b | E(a,b);
def fork(a,b) := exists c. E(a,c) & E(b,c) & !P(c);
";

/// Makes formulas over the variables `x0`, `x1` and so on, numbered by depth.
pub struct Formulas<'r> {
    pub rng: &'r mut Rng,
    pub counting: bool,
    /// Every quantified subformula made, with the number of variables in scope around it.
    pub parts: Vec<(String, usize)>,
}

impl Formulas<'_> {
    /// A quantified formula of this rank, with `scope` variables around it.
    pub fn quantified(&mut self, scope: usize, rank: usize) -> String {
        let text = match self.rng.u8(..12) {
            0 if rank > 1 => self.pattern(scope, rank),
            1 if rank > 1 => self.scattered(scope, rank),
            2 if rank > 1 => self.covering(scope, rank),
            3 if rank > 1 && scope > 0 && self.counting => self.paths(scope),
            4 if rank > 1 && scope > 0 => self.anchored(scope),
            _ => self.plain(scope, rank),
        };
        self.parts.push((text.clone(), scope));
        text
    }

    fn plain(&mut self, scope: usize, rank: usize) -> String {
        let literals = self.rng.usize(1..=if rank > 1 { 2 } else { 3 });
        let mut parts: Vec<String> = (0..literals).map(|_| self.literal(scope + 1)).collect();
        parts.extend((rank > 1).then(|| self.quantified(scope + 1, rank - 1)));
        parts.extend((rank > 1 && self.rng.u8(..4) == 0).then(|| self.quantified(scope + 1, 1)));
        self.rng.shuffle(&mut parts);
        let join = |a, b| {
            format!("({a} {} {b})", one_of(self.rng, &["&", "&", "&", "|", "|", "->", "<->"]))
        };
        let body = parts.into_iter().reduce(join).unwrap_or_default();
        let quantifier = match self.rng.u8(..if self.counting { 10 } else { 8 }) {
            0..4 => "exists",
            4..8 => "forall",
            _ => one_of(
                self.rng,
                &[
                    "exists>=2",
                    "exists>=3",
                    "exists<=1",
                    "exists!",
                    "exists<3",
                    "exists!=2",
                    "exists>0",
                ],
            ),
        };
        format!("({quantifier} x{scope}. {body})")
    }

    /// Edges and non-edges among a block and one outer variable, closed under some swap.
    fn pattern(&mut self, scope: usize, rank: usize) -> String {
        let (first, last) = (scope.saturating_sub(1), scope + rank - 1);
        let swap = [self.rng.usize(scope..=last), self.rng.usize(scope..=last)];
        let mirror = |v: usize| {
            if v == swap[0] {
                swap[1]
            } else if v == swap[1] {
                swap[0]
            } else {
                v
            }
        };
        let mut parts = Vec::new();
        for (a, b) in (first..=last).flat_map(|b| (first..b).map(move |a| (a, b))) {
            let kind = one_of(
                self.rng,
                &["E(@,%)", "E(%,@)", "E(@,%)", "!E(@,%)", "@ != %", "true", "dist(@,%) <= 2"],
            );
            for (a, b) in [(a, b), (mirror(a), mirror(b)), (mirror(b), mirror(a))]
                .into_iter()
                .take(self.rng.usize(1..=2))
            {
                parts.push(kind.replace('@', &format!("x{a}")).replace('%', &format!("x{b}")));
            }
        }
        format!("(exists {}. {})", names(scope..=last), parts.join(" & "))
    }

    /// An element that several short paths lead to.
    fn paths(&mut self, scope: usize) -> String {
        let (x, y, z, count) = (scope - 1, scope, scope + 1, self.rng.u8(1..4));
        let [first, second] = [(); 2].map(|()| one_of(self.rng, &["E", "link", "covers"]));
        let (outer, inner) = (self.literal(y + 1), self.literal(z + 1));
        let inner = if self.rng.bool() { inner } else { "true".into() };
        format!(
            "(exists x{y}. {outer} & exists>={count} x{z}. {first}(x{x},x{z}) & {second}(x{z},x{y}) & {inner})"
        )
    }

    /// An element at some distance from a few others, which make an inner core that it is linked
    /// to.
    fn anchored(&mut self, scope: usize) -> String {
        let (x, y, z, radius) = (scope - 1, scope, scope + 1, self.rng.u8(1..4));
        let (outer, comparison) = (self.literal(y + 1), one_of(self.rng, &["=", "=", "<=", ">"]));
        let inner =
            one_of(self.rng, &["exists @. A7(@) & % & !E(#,@)", "forall @. A7(@) -> % | E(#,@)"]);
        let inner = inner.replace('%', &format!("dist(x{y},@) {comparison} {radius}"));
        let inner = inner.replace('@', &format!("x{z}")).replace('#', &format!("x{x}"));
        // Inside a disjunction, the inner quantifier cannot be instantiated to spare the core.
        format!("(exists x{y}. {outer} & (x{y} = x{x} & A6(x{y}) | {inner}))")
    }

    /// A block whose variables have colours and keep apart.
    fn scattered(&mut self, scope: usize, rank: usize) -> String {
        let (last, uniform) = (scope + rank - 1, self.rng.bool());
        let kinds = [
            "dist(@,%) > 1",
            "dist(@,%) > 2",
            "dist[E](@,%) > 4",
            "@ != %",
            "!covers(@,%)",
            "!E(@,%)",
            "true",
        ];
        let (kind, colour) = (one_of(self.rng, &kinds), one_of(self.rng, &["P", "Q"]));
        let mut parts = Vec::new();
        for b in scope..=last {
            parts.push(format!(
                "{}(x{b})",
                if uniform { colour } else { one_of(self.rng, &["P", "Q", "!P"]) }
            ));
            for a in scope..b {
                let kind = if uniform { kind } else { one_of(self.rng, &kinds) };
                parts.push(kind.replace('@', &format!("x{a}")).replace('%', &format!("x{b}")));
            }
        }
        format!("(exists {}. {})", names(scope..=last), parts.join(" & "))
    }

    /// A block whose variables must cover every element of some kind between them.
    fn covering(&mut self, scope: usize, rank: usize) -> String {
        let (y, uniform) = (scope + rank - 1, self.rng.u8(..4) > 0);
        let kinds = ["covers(@,%)", "E(%,@)", "dist(@,%) <= 2", "link(@,%) & !Q(@)"];
        let kind = one_of(self.rng, &kinds);
        let way = |v: usize| {
            let kind = if uniform { kind } else { one_of(self.rng, &kinds) };
            kind.replace('@', &format!("x{v}")).replace('%', &format!("x{y}"))
        };
        let ways = Vec::from_iter((scope..y).map(way)).join(" | ");
        let outer = if scope > 0 { format!("link(x0,x{y})") } else { format!("Q(x{y})") };
        let condition = if self.rng.bool() { outer } else { format!("P(x{y})") };
        let extra = if self.rng.bool() { self.literal(y) } else { "true".into() };
        format!("(exists {}. {extra} & forall x{y}. {condition} -> {ways})", names(scope..=y - 1))
    }

    /// A literal about the innermost of `scope` variables.
    fn literal(&mut self, scope: usize) -> String {
        let rng = &mut *self.rng;
        let (x, y, z) = (scope - 1, rng.usize(..(scope - 1).max(1)), rng.usize(..scope));
        let (radius, constant) = (rng.u8(..4), rng.u8(..12));
        let comparison = one_of(rng, &["<=", "<=", "<=", "<", ">", ">=", "=", "!="]);
        let atom = match rng.u8(if x == y { 0..7 } else { 0..32 }) {
            0 | 1 => format!("P(x{x})"),
            2 | 3 => format!("Q(x{x})"),
            4 => one_of(rng, &["E(@,@)", "E(@,_)", "T(_,@,@)", "link(_,@)", "T(c2: @)"])
                .replace('@', &format!("x{x}")),
            5 => format!("dist(x{x},{constant}) {comparison} {radius}"),
            6 => one_of(rng, &["@ = %", "E(@,%)", "covers(%,@)", "fork(@,%)"])
                .replace('@', &format!("x{x}"))
                .replace('%', &constant.to_string()),
            7..11 => format!("E(x{x},x{y})"),
            11..15 => format!("E(x{y},x{x})"),
            15..18 => format!("x{x} = x{y}"),
            18..22 => format!("dist(x{x},x{y}) {comparison} {radius}"),
            22 | 23 => format!(
                "dist[{}](x{y},x{x}) <= {radius}",
                one_of(rng, &["E", "F, T", "link", "ends, E"])
            ),
            24 | 25 => format!("T(x{y},x{x},x{z})"),
            26 => format!("F(x{x},x{y})"),
            27 => format!("T(c2: x{x}, C0: x{y})"),
            28 => format!("distinct(x{x},x{y},{constant})"),
            _ => format!("{}(x{x},x{y})", one_of(rng, &["link", "covers", "fork", "ends"])),
        };
        if rng.bool() { format!("({atom})") } else { format!("!({atom})") }
    }
}

/// The variables with these numbers, between spaces.
pub fn names(numbers: impl Iterator<Item = usize>) -> String {
    Vec::from_iter(numbers.map(|number| format!("x{number}"))).join(" ")
}

/// One random formula of this rank, as rules: a query, checks with witnesses, and each quantified
/// subformula under random assignments, both as a list of tuples and as a stage. Most formulas are
/// true of everything or of nothing, so a few are drawn until one is `telling`.
pub fn rules(
    rng: &mut Rng,
    rank: usize,
    counting: bool,
    telling: &dyn Fn(&str) -> bool,
) -> Vec<String> {
    let mut formulas = Formulas { rng, counting, parts: Vec::new() };
    let mut formula = formulas.quantified(1, rank);
    while formulas.rng.u8(..20) > 0 && !telling(&formula) {
        formulas.parts.clear();
        formula = formulas.quantified(1, rank);
    }
    let sentence = formulas.quantified(0, rank + 1);
    let mut rules = vec![
        format!("query whole(x0): {formula}"),
        format!("check some: exists x0. {formula}"),
        format!("check all: forall x0. {formula}"),
        format!("check closed: {sentence}"),
    ];
    for (index, (part, scope)) in formulas.parts.iter().enumerate().filter(|(_, part)| part.1 > 1) {
        let assigned = |v: usize| format!("A{v}(x{v}) & ");
        let head = names(0..*scope).replace(' ', ",");
        let others: String = (1..*scope).map(assigned).collect();
        let some: String =
            (0..*scope).filter(|_| *scope > 2 || formulas.rng.bool()).map(assigned).collect();
        rules.push(format!("query tuples{index}({head}): {some}{part}"));
        rules.push(format!("query stage{index}(x0): exists {}. {others}{part}", names(1..*scope)));
    }
    rules
}
