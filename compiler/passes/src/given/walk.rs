//! Walks the rules, and notes how they use each argument.
//!
//! Whatever must be equal somewhere, as two positions with one variable, falls into one *class*. A definition is
//! walked once for each pattern of arguments, and all the variables that are given for one parameter share a class.

use std::collections::HashSet;

use fo_check_text::nearest;
use indexmap::IndexSet;

use super::ROW;
use super::needs::{Argument, Form, Place, Usage, Want};
use super::notes::{Node, Notes};
use crate::check::Rules;
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::syntax::{Binder, Expr, ExprKind, Function, Item, Name, Quality, Reducer, Term};

/// What a term stands for. The numbers are nodes, but for a row, which has its argument's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meaning<'a> {
    Variable(usize),
    Row(usize),
    Cell(usize),
    Parameter(usize),
    /// The least or the greatest of what a node holds.
    Extreme(usize),
    Whole(&'a str),
    Quoted(&'a str),
    /// What a function or an aggregate gives.
    Number,
    Text,
    /// A part of a text, or a value of a range. It is a number or a text, as the other side asks.
    Spelt,
    /// One of two, by its place among the choices.
    Choice(usize),
    /// `_`, or a mistake that a later pass reports.
    Nothing,
}

use Meaning::{Cell, Extreme, Parameter, Quoted, Row, Variable, Whole};

type Scope<'a> = Vec<(&'a str, Meaning<'a>)>;
type Placed<'a> = (Meaning<'a>, Span);

struct Walk<'a> {
    rules: &'a Rules,
    notes: Notes,
    entered: HashSet<(&'a str, Vec<Meaning<'a>>)>,
    /// All that each choice may stand for.
    choices: IndexSet<Vec<Meaning<'a>>>,
    reads_clock: bool,
}

/// Also tells whether some rule reads `now()`.
pub(super) fn walk(rules: &Rules, arguments: &[Argument]) -> Checked<(Notes, bool)> {
    let (entered, choices, reads_clock) = Default::default();
    let mut walk = Walk { rules, notes: Notes::new(arguments), entered, choices, reads_clock };
    for rule in &rules.rules {
        let mut scope = Scope::new();
        walk.bind(&rule.parameters, &mut scope)?;
        walk.formula(&rule.body, &mut scope)?;
    }
    Ok((walk.notes, walk.reads_clock))
}

/// What a text in quotes asks of whatever it equals. `""` stands for `None` too.
fn want_of(text: &str) -> Want {
    match text {
        "" => Want::Field,
        "true" | "false" => Want::Word,
        _ => Want::Text,
    }
}

impl<'a> Walk<'a> {
    fn argument(&mut self, name: &Name, is_parameter: bool) -> Checked<usize> {
        let (text, all) = (&name.text, &mut self.notes.arguments);
        let default =
            self.rules.parameters.0.get(text).and_then(|it| it.1.clone()).filter(|_| is_parameter);
        let at = match (all.iter().position(|it| it.name == *text), default) {
            (Some(at), _) => at,
            (None, Some((value, is_number))) => {
                all.push(Usage::of(&Argument {
                    name: text.clone(),
                    form: Form::Default(value, is_number),
                }));
                all.len() - 1
            }
            (None, None) => {
                let near = nearest(text, all.iter().map(|it| it.name.as_str()));
                let help = match near.filter(|near| 3 * near.1 <= text.len()) {
                    Some((near, _)) => format!("did you mean `{near}`?"),
                    None => format!("add `{text} = ...` after the rule"),
                };
                return Err(
                    Diagnostic::new(name.span, format!("there is no argument `{text}`")).help(help)
                );
            }
        };
        let usage = &mut all[at];
        if usage.first.is_some() && usage.is_parameter != is_parameter {
            let message =
                format!("`{text}` is a parameter in one place, and a collection in another");
            return Err(Diagnostic::new(name.span, message).help("give them two names"));
        }
        (usage.first, usage.is_parameter) = (usage.first.or(Some(name.span)), is_parameter);
        if is_parameter { self.no_test(at, name.span).map(|()| at) } else { Ok(at) }
    }

    /// Notes a use that no closure can have.
    fn no_test(&mut self, argument: usize, span: Span) -> Checked<()> {
        let usage = &mut self.notes.arguments[argument];
        match usage.form {
            Form::Closure(_) => {
                let message = format!(
                    "`{}` is a closure, so it can only test variables and cells",
                    usage.name
                );
                return Err(Diagnostic::new(span, message).help(
                    "apply it to those, as in `Odd(x)`, and let it capture all else; a path can take a definition that has it",
                ));
            }
            Form::Path => usage.form = Form::Other,
            _ => {}
        }
        Ok(())
    }

    fn table(&mut self, name: &Name) -> Checked<usize> {
        let argument = self.argument(name, false)?;
        self.no_test(argument, name.span)?;
        self.notes.arguments[argument].has_rows = true;
        Ok(argument)
    }

    /// The ways of a choice, or anything else alone.
    fn ways(&self, meaning: Meaning<'a>) -> Vec<Meaning<'a>> {
        if let Meaning::Choice(at) = meaning { self.choices[at].clone() } else { vec![meaning] }
    }

    fn bind(&mut self, binders: &'a [Binder], scope: &mut Scope<'a>) -> Checked<()> {
        for binder in binders {
            let meaning = match (&binder.table, &binder.values) {
                (Some(table), _) => Row(self.table(table)?),
                (_, Some(list)) if matches!(**list, Term::Apply(Function::List, ..)) => {
                    return Err(Diagnostic::new(list.span(), "a rule on a program's own data cannot range over a field")
                        .help("give the items as an argument of their own, each with the key of its owner"));
                }
                (_, Some(values)) => self.term(values, scope)?,
                _ => Variable(self.notes.node(Node::Variable(binder.span))),
            };
            scope.push((&binder.text, meaning));
        }
        Ok(())
    }

    fn formula(&mut self, expr: &'a Expr, scope: &mut Scope<'a>) -> Checked<()> {
        let (outer, mut terms) = (scope.len(), Vec::new());
        for term in expr.terms() {
            terms.push((self.term(term, scope)?, term.span()));
        }
        match &expr.kind {
            ExprKind::Quantified { variables, .. } => self.bind(variables, scope)?,
            ExprKind::Atom { name, columns, .. } => self.atom(name, columns, &terms)?,
            ExprKind::Equal(..) | ExprKind::Distinct(_) => {
                for (at, a) in terms.iter().enumerate() {
                    terms[..at].iter().for_each(|b| self.same(b.0, a.0));
                }
            }
            ExprKind::Among(..) => terms[1..].iter().for_each(|it| self.same(terms[0].0, it.0)),
            ExprKind::Is(_, Quality::Null) => self.is_null(terms[0].0),
            ExprKind::Is(..) => self.read(terms[0].0, Want::Value, false),
            ExprKind::Has(table, column) => {
                let field = self.table(table).and_then(|table| self.field(table, column))?;
                self.is_null(Cell(field));
            }
            ExprKind::Order(..) => self.compared(terms[0].0, terms[1].0),
            ExprKind::Test(..) => terms.iter().for_each(|it| self.read(it.0, Want::Value, true)),
            ExprKind::Path { over, .. } => {
                let (own, mut rest) = (self.notes.node(Node::Variable(expr.span)), &terms[..]);
                for (name, leading) in over {
                    let leading = rest.split_off(..leading.len()).unwrap_or_default();
                    self.atom(name, &[], &[leading, &[(Variable(own), name.span); 2]].concat())?;
                    self.link(name)?;
                }
                rest.iter().for_each(|end| self.stand(end.0, own));
            }
            ExprKind::Distance { over, .. } => self.distance(over, &terms)?,
            _ => {}
        }
        expr.operands().iter().try_for_each(|operand| self.formula(operand, scope))?;
        scope.truncate(outer);
        Ok(())
    }

    /// The argument that a path or a distance runs over, unless the name is a definition's.
    fn link(&mut self, name: &Name) -> Checked<Option<usize>> {
        if self.rules.definitions.contains_key(&name.text) {
            return Ok(None);
        }
        let argument = self.argument(name, false)?;
        self.no_test(argument, name.span).map(|()| Some(argument))
    }

    /// Its ends need not have one type, as a relation may join two.
    fn distance(&mut self, over: &'a [Name], ends: &[Placed<'a>]) -> Checked<()> {
        let mut first = None;
        for name in over {
            let own = self.notes.node(Node::Link(name.span));
            match self.link(name)? {
                Some(argument) => self.notes.links.push((own, argument)),
                None => self.linked(&self.rules.definitions[&name.text], own)?,
            }
            first = first.or(Some(own));
        }
        for &(end, span) in ends {
            let own = self.notes.node(Node::Link(span));
            self.stand(end, own);
            self.notes.hints.extend(first.map(|first| (own, first)));
        }
        self.notes.has_distance = true;
        Ok(())
    }

    /// A definition that a distance runs over. It is atoms joined by `|`.
    fn linked(&mut self, definition: &'a Item, own: usize) -> Checked<()> {
        let mut variables = Vec::new();
        for parameter in &definition.parameters {
            variables
                .push((Variable(self.notes.node(Node::Variable(parameter.span))), parameter.span));
        }
        variables.iter().take(1).for_each(|first| self.stand(first.0, own));
        self.call(definition, &variables)?;
        let (mut waiting, mut seen) = (vec![&definition.body], HashSet::new());
        while let Some(expr) = waiting.pop() {
            waiting.extend(expr.operands());
            if let ExprKind::Atom { name, .. } = &expr.kind
                && self.link(name)?.is_none()
                && seen.insert(&name.text)
            {
                waiting.push(&self.rules.definitions[&name.text].body);
            }
        }
        Ok(())
    }

    fn atom(&mut self, name: &'a Name, columns: &[Name], terms: &[Placed<'a>]) -> Checked<()> {
        if let Some(definition) = self.rules.definitions.get(&name.text) {
            return self.call(definition, terms);
        }
        let argument = self.argument(name, false)?;
        let is_testable = |it: &Placed<'_>| matches!(it.0, Variable(_) | Cell(_) | Row(_));
        if terms.is_empty() || !columns.is_empty() || !terms.iter().all(is_testable) {
            self.no_test(argument, name.span)?;
        }
        let usage = &mut self.notes.arguments[argument];
        match usage.form {
            Form::Closure(arity) if arity != terms.len() => {
                let (text, len) = (&name.text, terms.len());
                let message =
                    format!("`{text}` has arity {len} here, but its closure takes {arity}");
                return Err(Diagnostic::new(name.span, message));
            }
            _ if columns.is_empty() => usage.arity = Some(terms.len()),
            _ => usage.has_names = true,
        }
        for (at, &(mut meaning, span)) in terms.iter().enumerate() {
            let own = match columns.get(at) {
                Some(column) => self.field(argument, column)?,
                None => self.notes.node(Node::Member(argument, Place::Position(at))),
            };
            self.notes.nodes[own].reads.as_element |=
                meaning != Meaning::Nothing || columns.is_empty();
            if let Row(table) = meaning {
                self.notes.tested_rows.push((span, argument));
                meaning = Cell(self.notes.node(Node::Member(table, Place::Field(ROW.into()))));
            }
            self.stand(meaning, own);
        }
        Ok(())
    }

    fn call(&mut self, definition: &'a Item, terms: &[Placed<'a>]) -> Checked<()> {
        let (name, mut scope, mut handed) = (&*definition.name.text, Scope::new(), Vec::new());
        for (at, (parameter, &(mut meaning, span))) in
            definition.parameters.iter().zip(terms).enumerate()
        {
            if meaning == Meaning::Nothing && !self.rules.blanks.allows(name, at) {
                meaning = match &parameter.table {
                    Some(_) => self
                        .bind(std::slice::from_ref(parameter), &mut scope)
                        .map(|()| scope.remove(at).1)?,
                    None => Variable(self.notes.node(Node::Variable(span))),
                };
            }
            if let Variable(actual) = meaning {
                let formal = self.notes.node(Node::Variable(parameter.span));
                handed.push((actual, formal));
                meaning = Variable(formal);
            }
            scope.push((&parameter.text, meaning));
        }
        self.notes.definitions.insert(name.into());
        if self.entered.insert((name, scope.iter().map(|it| it.1).collect())) {
            self.formula(&definition.body, &mut scope)?;
        }
        handed.into_iter().for_each(|(actual, formal)| self.stand(Variable(actual), formal));
        Ok(())
    }

    fn field(&mut self, argument: usize, name: &Name) -> Checked<usize> {
        let is_part = |part: &str| {
            part.parse::<u16>().is_ok_and(|it| it.to_string() == part)
                || crate::emit::is_field(part)
        };
        if !name.text.split('.').all(is_part) {
            return Err(Diagnostic::new(
                name.span,
                format!("`{}` cannot name a field in Rust", name.text),
            )
            .help(
                "write `o.total`, `e.0` for a tuple, or `o.address.town` for a field of a field",
            ));
        }
        Ok(self.notes.node(Node::Member(argument, Place::Field(name.text.clone()))))
    }

    fn term(&mut self, term: &'a Term, scope: &mut Scope<'a>) -> Checked<Meaning<'a>> {
        let bound = |name: &Name| {
            scope.iter().rev().find(|it| it.0 == name.text).map_or(Meaning::Nothing, |it| it.1)
        };
        Ok(match term {
            Term::Variable(name) => bound(name),
            Term::Constant(name) => Quoted(&name.text),
            Term::Whole(name) => Whole(&name.text),
            Term::Decimal(_) => Meaning::Number,
            Term::Blank(_) => Meaning::Nothing,
            Term::Parameter(name) => {
                let argument = self.argument(name, true)?;
                Parameter(self.notes.node(Node::Member(argument, Place::Whole)))
            }
            Term::Cell(row, column) => match bound(row) {
                Row(argument) => Cell(self.field(argument, column)?),
                _ => Meaning::Nothing,
            },
            Term::Apply(function, arguments, _) => {
                let each = arguments.iter().map(|it| self.term(it, scope));
                let each = each.collect::<Checked<Vec<_>>>()?;
                self.function(*function, &each)
            }
            Term::Aggregate(it) => {
                let outer = scope.len();
                self.bind(&it.variables, scope)?;
                self.formula(&it.body, scope)?;
                let each =
                    it.term.as_ref().map_or(Ok(Meaning::Number), |term| self.term(term, scope))?;
                scope.truncate(outer);
                let is_extreme = matches!(it.reducer, Reducer::Min | Reducer::Max);
                self.read(each, if is_extreme { Want::Value } else { Want::Number }, false);
                match (each.node(), is_extreme) {
                    (_, true) if matches!(each, Meaning::Choice(_) | Meaning::Spelt) => {
                        Meaning::Spelt
                    }
                    (Some(node), true) => Extreme(node),
                    (_, true) if matches!(each, Meaning::Text | Quoted(_)) => Meaning::Text,
                    _ => Meaning::Number,
                }
            }
        })
    }

    fn function(&mut self, function: Function, arguments: &[Meaning<'a>]) -> Meaning<'a> {
        use Function::*;
        self.reads_clock |= function == Now;
        let (texts, result) = match function {
            If | Coalesce => {
                let ways = &arguments[usize::from(function == If)..];
                ways.iter().filter(|_| function == Coalesce).for_each(|&way| self.is_null(way));
                let ways = IndexSet::<_>::from_iter(ways.iter().flat_map(|&way| self.ways(way)));
                return Meaning::Choice(self.choices.insert_full(Vec::from_iter(ways)).0);
            }
            Lower | Upper | Trim | Text | Substr => (1, Meaning::Text),
            Concat => (arguments.len(), Meaning::Text),
            Len | Date => (2, Meaning::Number),
            Split => (2, Meaning::Spelt),
            Range => (0, Meaning::Spelt),
            _ => (0, Meaning::Number),
        };
        for (at, &argument) in arguments.iter().enumerate() {
            self.read(argument, if at < texts { Want::Value } else { Want::Number }, at < texts);
        }
        result
    }

    fn is_null(&mut self, meaning: Meaning<'a>) {
        for way in self.ways(meaning).into_iter().filter(|it| matches!(it, Cell(_) | Parameter(_)))
        {
            self.same(way, Quoted(""));
        }
    }

    /// Something stands for an element of a node's class.
    fn stand(&mut self, meaning: Meaning<'a>, node: usize) {
        match meaning {
            // The element is found by its text.
            Meaning::Text | Meaning::Spelt | Meaning::Choice(_) => {
                let own = self.notes.node(Node::Link(Span { start: node, end: usize::MAX }));
                self.stand(Variable(own), node);
                [meaning, Variable(own)]
                    .into_iter()
                    .for_each(|it| self.read(it, Want::Value, true));
            }
            Variable(own) | Cell(own) | Parameter(own) => {
                self.notes.nodes[own].reads.as_element = true;
                self.notes.nodes[own].beside.push(node);
                self.notes.unite(own, node);
            }
            Whole(text) | Quoted(text) => {
                self.notes.constants.insert((text.into(), node));
                let want = if meaning == Whole(text) { Want::Number } else { want_of(text) };
                self.notes.wants.insert((node, want));
            }
            _ => {}
        }
    }

    /// The value of something is read, or its text.
    fn read(&mut self, meaning: Meaning<'a>, want: Want, is_spelt: bool) {
        for node in self.ways(meaning).into_iter().filter_map(Meaning::node) {
            let reads = &mut self.notes.nodes[node].reads;
            (reads.as_value, reads.as_text) = (true, reads.as_text || is_spelt);
            self.notes.wants.insert((node, want));
        }
    }

    /// What `=` means depends on its sides, as in `normalise`.
    fn same(&mut self, a: Meaning<'a>, b: Meaning<'a>) {
        match (a, b) {
            (choice @ Meaning::Choice(_), other) | (other, choice @ Meaning::Choice(_)) => {
                self.ways(choice).into_iter().for_each(|way| self.same(way, other));
            }
            (Meaning::Spelt, other) | (other, Meaning::Spelt) => {
                self.read(other, Want::Value, true)
            }
            (Variable(own), Cell(cell)) | (Cell(cell), Variable(own)) => {
                self.notes.nodes[cell].reads.as_element = true;
                self.stand(Variable(own), cell);
            }
            (Variable(own), other @ (Variable(_) | Parameter(_) | Whole(_) | Quoted(_)))
            | (other @ (Parameter(_) | Whole(_) | Quoted(_)), Variable(own)) => {
                self.stand(other, own)
            }
            (Cell(first), Cell(second)) => {
                [first, second]
                    .into_iter()
                    .for_each(|it| self.notes.nodes[it].reads.as_code = true);
                self.notes.unite(first, second);
            }
            (Cell(own) | Parameter(own), Parameter(given)) | (Parameter(given), Cell(own)) => {
                self.read(Cell(own), Want::Field, false);
                self.notes.unite(own, given);
            }
            (own @ (Cell(_) | Parameter(_)), Quoted(text))
            | (Quoted(text), own @ (Cell(_) | Parameter(_))) => {
                self.read(own, want_of(text), !text.is_empty());
            }
            _ => self.compared(a, b),
        }
    }

    fn compared(&mut self, a: Meaning<'a>, b: Meaning<'a>) {
        for (own, other) in [(a, b), (b, a)] {
            let want = match other {
                Whole(_) | Meaning::Number => Want::Number,
                Quoted(_) | Meaning::Text => Want::Text,
                _ => Want::Value,
            };
            self.read(own, want, false);
        }
        self.notes.alike.extend(a.node().zip(b.node()));
    }
}

impl Meaning<'_> {
    /// The node whose type it has.
    fn node(self) -> Option<usize> {
        if let Variable(node) | Cell(node) | Parameter(node) | Extreme(node) = self {
            Some(node)
        } else {
            None
        }
    }
}
