//! Formulas as text in the rules language.

use std::fmt::Write as _;

use fo_check_plan::{Cell, Constant, Link, Pattern, View, parameters};
use fo_check_text::printable;

use super::{Formula, Node, Term, Test, Var};
use crate::syntax::{Function, is_word};

/// Prints formulas, renaming a variable where it would hide another.
pub struct Printer<'a> {
    pub variable: &'a dyn Fn(Var) -> String,
    pub stage: &'a dyn Fn(usize) -> String,
    pub pin: &'a dyn Fn(u32) -> String,
    /// The name of a definition for a view that a distance runs over, if it has one.
    pub link: &'a dyn Fn(&View) -> Option<String>,
    /// A table by its sort, and an aggregate or some steps as they were written.
    pub table: &'a dyn Fn(u32) -> String,
    pub written: &'a dyn Fn(usize) -> String,
}

type Scope = Vec<(Var, String)>;

impl Printer<'_> {
    pub fn print(&self, formula: &Formula) -> String {
        self.with_head(formula.free(), formula).1
    }

    /// The names given to the variables of `head`, which must include the free ones, and the text.
    pub fn with_head(&self, head: &[Var], formula: &Formula) -> (Vec<String>, String) {
        let (mut scope, mut text) = (Scope::new(), String::new());
        head.iter().for_each(|&variable| self.bind(variable, &mut scope));
        self.formula(formula, &mut scope, &mut text);
        (scope.into_iter().map(|entry| entry.1).collect(), text)
    }

    fn bind(&self, variable: Var, scope: &mut Scope) {
        let plain = (self.variable)(variable);
        let mut names = std::iter::once(plain.clone()).chain((2..).map(|n| format!("{plain}{n}")));
        let name = names.find(|name| scope.iter().all(|entry| entry.1 != *name));
        scope.push((variable, name.unwrap_or(plain)));
    }

    fn formula(&self, formula: &Formula, scope: &mut Scope, out: &mut String) {
        if let Some(conjunction) = formula.connective() {
            for (index, operand) in formula.operands().iter().enumerate() {
                out.push_str(if index == 0 {
                    ""
                } else if conjunction {
                    " & "
                } else {
                    " | "
                });
                let loose = matches!(operand.signed().0.node(), Node::Or(_) | Node::Exists(..));
                out.push_str(if loose { "(" } else { "" });
                self.formula(operand, scope, out);
                out.push_str(if loose { ")" } else { "" });
            }
            return;
        }
        let (inner, positive) = formula.signed();
        let (not, equals) = if positive { ("", "=") } else { ("!", "!=") };
        let name = |v: &Var| scope.iter().rev().find(|e| e.0 == *v).map_or("?", |e| e.1.as_str());
        let _ = match inner.node() {
            Node::Atom(view, variables) => {
                let names: Vec<&str> = variables.iter().map(name).collect();
                write!(out, "{not}{}", self.view(view, &names))
            }
            Node::Is(a, constant) => {
                write!(out, "{} {equals} {}", name(a), self.constant(constant))
            }
            Node::Equal(a, b) => write!(out, "{} {equals} {}", name(a), name(b)),
            Node::Within(metric, a, b, radius) => {
                let over = if **metric == [Link::All] {
                    String::new()
                } else {
                    format!("[{}]", self.links(metric))
                };
                let sign = if positive { "<=" } else { ">" };
                write!(out, "dist{over}({},{}) {sign} {radius}", name(a), name(b))
            }
            Node::Stage(stage, argument) => {
                write!(out, "{not}{}({})", (self.stage)(*stage), argument.as_ref().map_or("", name))
            }
            Node::Test(test) => {
                let test = self.test(test, &|it| name(&it).into());
                if positive { write!(out, "{test}") } else { write!(out, "!({test})") }
            }
            Node::Exists(count, variable, body) => {
                self.bind(*variable, scope);
                let count = if *count > 1 { format!(">={count}") } else { String::new() };
                let table = variable.1.map(|sort| format!(" in {}", (self.table)(sort)));
                let _ = write!(
                    out,
                    "{not}exists{count} {}{}. ",
                    scope[scope.len() - 1].1,
                    table.unwrap_or_default()
                );
                self.formula(body, scope, out);
                scope.pop();
                Ok(())
            }
            _ => write!(out, "{}", inner.is(true)),
        };
    }

    fn test(&self, test: &Test, name: &dyn Fn(Var) -> String) -> String {
        let term = |term| self.term(term, name);
        match test {
            Test::Compare(Term::Component(steps, _, a), _, Term::Component(.., b)) => {
                format!("connected[{}]({},{})", (self.written)(*steps), name(*a), name(*b))
            }
            Test::Reach(steps, _, [a, b]) => {
                format!("reach[{}]({},{})", (self.written)(*steps), name(*a), name(*b))
            }
            Test::Compare(a, order, b) => format!("{} {} {}", term(a), order.sign(), term(b)),
            Test::SameText(Term::Literal(text), _) if parameters::asked_about(text).is_some() => {
                format!("${} is a number", parameters::asked_about(text).unwrap_or_default())
            }
            Test::SameText(a, Term::Literal(text)) | Test::SameText(Term::Literal(text), a) => {
                format!("{} = {}", term(a), quoted(text))
            }
            Test::SameText(a, b) => format!("{} = {}", term(a), term(b)),
            Test::Predicate(a, spelling, Term::Literal(text)) => {
                format!("{} {spelling} {}", term(a), quoted(text))
            }
            Test::Predicate(a, spelling, b) => format!("{} {spelling} {}", term(a), term(b)),
        }
    }

    pub fn term(&self, term: &Term, name: &dyn Fn(Var) -> String) -> String {
        let precedence = |term: &Term| match term {
            Term::Apply(Function::Add | Function::Subtract, _) => 0,
            Term::Apply(Function::Multiply | Function::Divide | Function::Remainder, _) => 1,
            _ => 2,
        };
        match term {
            Term::Cell(row, column) | Term::Named(row, column) => {
                format!("{}.{}", name(*row), word(fo_check_plan::partner::split(column).0))
            }
            Term::Element(it, _) | Term::Place(it) => name(*it),
            Term::Apply(Function::Bounded, inner) => self.term(&inner[0], name),
            Term::Apply(Function::Scalar, inner) => self.term(&inner[0], name),
            Term::Apply(Function::Items, list) => {
                format!("the length of {}", self.term(&list[0], name))
            }
            Term::Apply(Function::Item, all) => self.term(&all[1], name),
            Term::Apply(Function::Member, all) => {
                format!("{}.{}", self.term(&all[0], name), self.term(&all[1], name))
            }
            Term::Apply(function @ (Function::Parts | Function::Steps), all) => {
                let source =
                    if *function == Function::Parts { Function::Split } else { Function::Range };
                format!("the length of {}", self.term(&Term::Apply(source, all.clone()), name))
            }
            Term::Literal(text)
                if text.parse::<f64>().is_ok() && text.ends_with(|c: char| c.is_ascii_digit()) =>
            {
                text.to_string()
            }
            Term::Literal(text) => quoted(text),
            Term::Has(table, column) => format!("({} has {})", word(table), quoted(column)),
            Term::Aggregate(id, ..) => (self.written)(*id),
            Term::Strong(steps, it) => {
                format!("the strong component of {} in {}", name(*it), (self.written)(*steps))
            }
            Term::Component(steps, _, it) => {
                format!("the component of {} in {}", name(*it), (self.written)(*steps))
            }
            Term::Apply(function, operands) if precedence(term) < 2 => {
                let [a, b] = [0, 1].map(|side| match self.term(&operands[side], name) {
                    text if precedence(&operands[side]) < precedence(term) + side => {
                        format!("({text})")
                    }
                    text => text,
                });
                format!("{a} {} {b}", function.spelling())
            }
            Term::Apply(function, all) => {
                format!(
                    "{}({})",
                    function.spelling(),
                    Vec::from_iter(all.iter().map(|it| self.term(it, name))).join(", ")
                )
            }
        }
    }

    fn links(&self, links: &[Link]) -> String {
        let named = |link: &Link| match link {
            Link::View(view) => (self.link)(view).map_or_else(|| link.clone(), Link::Relation),
            _ => link.clone(),
        };
        show_links(&Vec::from_iter(links.iter().map(named)))
    }

    fn constant(&self, constant: &Constant) -> String {
        match constant {
            Constant::Named(name) => quoted(name),
            Constant::Pinned(pin) => (self.pin)(*pin),
        }
    }

    /// An atom, with these names for the view's columns.
    pub fn view(&self, view: &View, names: &[&str]) -> String {
        let pattern = |pattern: &Pattern| {
            let cell = |(index, cell): (usize, &Cell)| {
                let column = pattern.names.get(index).map(|name| format!("{}: ", word(name)));
                column.unwrap_or_default()
                    + &match cell {
                        Cell::Column(column) => names[*column].into(),
                        Cell::Is(constant) => self.constant(constant),
                        Cell::Filled | Cell::Ignored => "_".into(),
                    }
            };
            let cells: Vec<String> = pattern.cells.iter().enumerate().map(cell).collect();
            format!("{}({})", word(&pattern.relation), cells.join(","))
        };
        let patterns: Vec<String> = view.patterns.iter().map(pattern).collect();
        if let [only] = &patterns[..] {
            only.clone()
        } else {
            format!("({})", patterns.join(" | "))
        }
    }
}

/// The relations that some links come from.
pub fn show_links(links: &[Link]) -> String {
    let names = links.iter().flat_map(|link| match link {
        Link::All => vec!["all relations".into()],
        Link::Relation(name) | Link::Optional(name) => vec![word(name)],
        Link::View(view) => view.patterns.iter().map(|pattern| word(&pattern.relation)).collect(),
    });
    Vec::from_iter(names.collect::<indexmap::IndexSet<String>>()).join(", ")
}

pub fn word(name: &str) -> String {
    if is_word(name) && !["dist", "distinct"].contains(&name) { name.into() } else { quoted(name) }
}

/// A text in quotes, or the parameter that it stands for.
pub fn quoted(name: &str) -> String {
    if let Some(name) = parameters::name(name) {
        return format!("{}{name}", if name == parameters::NOW { "" } else { "$" });
    }
    format!("\"{}\"", printable(&name.replace('\\', "\\\\").replace('"', "\\\"")))
}
