//! Random texts that use the language's every corner, with no regard for sense: definitions within
//! definitions, hidden and unused variables, repeated arguments, `_`, and absent elements.

use fastrand::Rng;

use super::one_of;

const VARIABLES: [&str; 4] = ["x", "y", "z", "w"];
const RELATIONS: [(&str, usize); 9] =
    [("N", 0), ("P", 1), ("Q", 1), ("E", 2), ("E", 2), ("E", 2), ("F", 2), ("T", 3), ("W", 4)];
const COMPARISONS: [&str; 6] = ["<", "<=", "=", "!=", ">=", ">"];

/// Some definitions and rules over the relations of [`structure`](super::structure), one on each
/// line. A few are mistaken: a distance may run over a definition that is no relation.
pub fn text(rng: &mut Rng) -> String {
    let (mut writer, mut text) =
        (Writer { rng, arities: Vec::new(), links: Vec::new() }, String::new());
    for index in 0..writer.rng.usize(..5) {
        let is_link = writer.rng.bool();
        let head = writer.head(if is_link { 2 } else { 0 }, 3);
        let body = if is_link { writer.link(&head) } else { writer.formula(&head, 2, 1) };
        text += &format!("def d{index}({}) := {body};\n", head.join(","));
        writer.arities.push(head.len());
        writer.links.extend(is_link.then_some(index));
    }
    for index in 0..3 {
        let least = usize::from(index > 0);
        let head = writer.head(least, 3);
        let body = writer.formula(&head, 4, 4 - head.len());
        let kind = if head.is_empty() { "check" } else { "query" };
        text += &format!("{kind} r{index}({}): {body};\n", head.join(","));
    }
    text
}

struct Writer<'r> {
    rng: &'r mut Rng,
    /// Of the definitions so far, which are called `d0`, `d1` and so on.
    arities: Vec<usize>,
    /// Those that are meant for distances.
    links: Vec<usize>,
}

impl Writer<'_> {
    /// Different variables; fewer are likelier.
    fn head(&mut self, least: usize, most: usize) -> Vec<&'static str> {
        let mut variables = VARIABLES.to_vec();
        self.rng.shuffle(&mut variables);
        variables.truncate(self.rng.usize(least..=most).min(self.rng.usize(least..=most)));
        variables
    }

    /// Atoms between `|`, each of which uses the whole head.
    fn link(&mut self, head: &[&str]) -> String {
        let atoms = (0..self.rng.usize(1..3)).map(|_| {
            let earlier = self.rng.choice(&self.links).map(|&index| (index, self.arities[index]));
            let mut terms = Vec::from_iter(head.iter().map(ToString::to_string));
            let name = match earlier {
                Some((index, arity)) if arity >= head.len() && self.rng.bool() => {
                    terms.resize_with(arity, || self.term(head));
                    format!("d{index}")
                }
                _ => {
                    let (name, arity) =
                        one_of(self.rng, &RELATIONS[if head.len() > 2 { 7 } else { 3 }..]);
                    terms.resize_with(arity, || self.argument(head));
                    name.into()
                }
            };
            self.rng.shuffle(&mut terms);
            format!("{name}({})", terms.join(","))
        });
        Vec::from_iter(atoms).join(" | ")
    }

    /// A formula of at most this depth, which binds at most `rank` variables at one place.
    fn formula(&mut self, scope: &[&'static str], depth: usize, rank: usize) -> String {
        match self.rng.u8(..10) {
            _ if depth == 0 => self.atom(scope),
            kind if rank > 0 && (kind < 4 || scope.is_empty() && kind < 8) => {
                self.quantified(scope, depth, rank)
            }
            4 => format!("!{}", self.formula(scope, depth - 1, rank)),
            5 => self.atom(scope),
            _ => {
                let connective =
                    one_of(self.rng, &[" & ", " & ", " & ", " | ", " | ", " -> ", " <-> "]);
                let depths = [self.rng.usize(..depth), depth - 1, 0];
                let mut operands = Vec::from_iter(
                    depths[..self.rng.usize(2..4)]
                        .iter()
                        .map(|&depth| self.formula(scope, depth, rank)),
                );
                self.rng.shuffle(&mut operands);
                format!("({})", operands.join(connective))
            }
        }
    }

    fn quantified(&mut self, scope: &[&'static str], depth: usize, rank: usize) -> String {
        let (quantifier, most) = match self.rng.u8(..4) {
            0 => (format!("exists{}", self.bound()), 1),
            1 => ("forall".into(), rank.min(3)),
            _ => ("exists".into(), rank.min(3)),
        };
        let bound = self.head(1, most);
        let body = self.formula(&[scope, &bound].concat(), depth - 1, rank - bound.len());
        format!("({quantifier} {}. {body})", bound.join(" "))
    }

    fn atom(&mut self, scope: &[&str]) -> String {
        let [a, b, c] = [(); 3].map(|()| self.term(scope));
        match self.rng.u8(..32) {
            0 => self.rng.bool().to_string(),
            1..5 => format!("{a} {} {b}", one_of(self.rng, &["=", "!="])),
            5 => format!("distinct({a},{b},{c})"),
            6..8 => format!("dist({a},{b}) {}", self.bound()),
            8..12 => {
                let relation = one_of(self.rng, &RELATIONS).0;
                let link =
                    self.rng.choice(&self.links).map_or("E".into(), |index| format!("d{index}"));
                let over = if self.rng.bool() { link } else { format!("{relation}, {link}") };
                format!("dist[{over}]({a},{b}) {}", self.bound())
            }
            12..14 => {
                let (name, arity) = one_of(self.rng, &RELATIONS[1..]);
                let mut cells = Vec::from_iter(
                    (0..arity).map(|column| format!("c{column}: {}", self.argument(scope))),
                );
                self.rng.shuffle(&mut cells);
                format!("{name}({})", cells[..self.rng.usize(1..=arity)].join(", "))
            }
            14..20 if !self.arities.is_empty() => {
                let index = self.rng.usize(..self.arities.len());
                self.applied(&format!("d{index}"), self.arities[index], scope)
            }
            _ => {
                let (name, arity) = one_of(self.rng, &RELATIONS);
                self.applied(name, arity, scope)
            }
        }
    }

    fn applied(&mut self, name: &str, arity: usize, scope: &[&str]) -> String {
        format!("{name}({})", Vec::from_iter((0..arity).map(|_| self.argument(scope))).join(","))
    }

    fn bound(&mut self) -> String {
        format!("{}{}", one_of(self.rng, &COMPARISONS), self.rng.u8(..4))
    }

    fn argument(&mut self, scope: &[&str]) -> String {
        if self.rng.u8(..6) == 0 { "_".into() } else { self.term(scope) }
    }

    fn term(&mut self, scope: &[&str]) -> String {
        let constant = one_of(self.rng, &["0", "1", "2", "5", "\"absent\""]);
        self.rng.choice(scope).filter(|_| self.rng.u8(..10) > 0).unwrap_or(&constant).to_string()
    }
}
