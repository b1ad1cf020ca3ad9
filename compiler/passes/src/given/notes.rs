//! Takes what the walk has noted, and settles which arguments may be tests, and which type each variable has.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::ROW;
use super::needs::{Argument, Form, Member, Needs, Place, Reads, Sort, Test, Usage, Want};
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::syntax::{Binder, Item};

/// Something that has a type.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Member(usize, Place),
    /// One that is bound here, or the ends of the path that is here.
    Variable(Span),
    /// An end of a distance, or what that runs over.
    Link(Span),
}

#[derive(Default)]
pub(super) struct Facts {
    /// Another node of its class, unless it is the root.
    parent: Option<usize>,
    pub reads: Reads,
    /// The nodes at which it stands, in the order of the text.
    pub beside: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Notes {
    pub arguments: Vec<Usage>,
    pub nodes: IndexMap<Node, Facts>,
    pub wants: IndexSet<(usize, Want)>,
    pub alike: IndexSet<(usize, usize)>,
    pub constants: IndexSet<(String, usize)>,
    /// If nothing else gives the first node a type, it takes that of an argument's first element, or of a node.
    pub links: Vec<(usize, usize)>,
    pub hints: Vec<(usize, usize)>,
    /// Where a row stands in an atom, and that atom's argument.
    pub tested_rows: Vec<(Span, usize)>,
    /// Those that are used.
    pub definitions: HashSet<String>,
    pub has_distance: bool,
}

/// What the rules need to be written anew.
pub(super) struct Classes {
    /// By the place where a variable is bound: the member whose type it has, and the one that stands for its class.
    variables: HashMap<Span, (usize, usize)>,
    names: Vec<String>,
    tested_rows: HashSet<Span>,
    definitions: HashSet<String>,
    pub has_distance: bool,
}

impl Notes {
    pub fn new(arguments: &[Argument]) -> Self {
        Self { arguments: arguments.iter().map(Usage::of).collect(), ..Self::default() }
    }

    pub fn node(&mut self, node: Node) -> usize {
        let entry = self.nodes.entry(node);
        let number = entry.index();
        entry.or_default();
        number
    }

    fn root(&self, node: usize) -> usize {
        std::iter::successors(Some(node), |&it| self.nodes[it].parent).last().unwrap_or(node)
    }

    pub fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            self.nodes[a.max(b)].parent = Some(a.min(b));
        }
    }

    /// Each node that is a member, with its argument and its place, in the order of those.
    fn members(&self) -> Vec<(usize, Place, usize)> {
        let member = |(at, node): (usize, &Node)| match node {
            Node::Member(argument, place) => Some((*argument, place.clone(), at)),
            _ => None,
        };
        let all =
            std::collections::BTreeSet::from_iter(self.nodes.keys().enumerate().filter_map(member));
        all.into_iter().collect()
    }

    /// The arguments that are tests or may be: first the names, as the rules first use them, and then the closures.
    /// A name may be one only if other arguments give all its positions a type.
    fn tests(&self) -> Vec<usize> {
        let (members, mut tests) = (self.members(), Vec::new());
        let mut open = Vec::from_iter((0..self.arguments.len()).filter(|&at| {
            let usage = &self.arguments[at];
            matches!(usage.form, Form::Path | Form::Closure(_)) && usage.arity.is_some()
        }));
        let is_closure = |at: usize| self.arguments[at].form != Form::Path;
        open.sort_by_key(|&at| (is_closure(at), self.arguments[at].first.map(|it| it.start)));
        for (done, &argument) in open.iter().enumerate() {
            let is_sure = |it: &(usize, Place, usize)| {
                it.1 != Place::Whole && !open[done..].contains(&it.0) && !tests.contains(&it.0)
            };
            let has_type = |own: usize| {
                members.iter().any(|it| is_sure(it) && self.root(it.2) == self.root(own))
            };
            if is_closure(argument) || members.iter().all(|it| it.0 != argument || has_type(it.2)) {
                tests.push(argument);
            }
        }
        tests
    }

    pub fn settled(mut self) -> Checked<(Needs, Classes)> {
        for at in 0..self.arguments.len() {
            let usage = &self.arguments[at];
            if !usage.is_parameter && !usage.is_table() && usage.arity.is_none() {
                let each = self.node(Node::Member(at, Place::Each));
                self.nodes[each].reads.as_element = true;
            }
        }
        let (tests, mut members) = (self.tests(), self.members());
        if let Some(&(span, _)) = self.tested_rows.iter().find(|it| !tests.contains(&it.1)) {
            return Err(Diagnostic::new(span, "this is a row, which only a closure can take")
                .help("give one of its cells, as in `a.id`"));
        }
        members.retain(|it| !matches!(self.arguments[it.0].form, Form::Closure(_)));
        // Those that can stand for a class, the best first.
        let mut sure =
            Vec::from_iter((0..members.len()).filter(|&at| !tests.contains(&members[at].0)));
        sure.sort_by_key(|&at| match &members[at].1 {
            Place::Field(name) if name == ROW => 0,
            Place::Position(_) | Place::Each => 1,
            Place::Field(_) => 2,
            Place::Whole => 3,
        });
        let sure = Sure { members: &members, order: sure };
        self.give_types(&sure);
        let anchor = |node: usize| sure.of_class(&self, node);
        let own = |node: usize| sure.nearest(&self, node);
        let is_row = |member: usize| members[member].1 == Place::Field(ROW.into());

        let mut needs = Needs::default();
        for (at, (argument, place, node)) in members.iter().cloned().enumerate() {
            let anchor = anchor(node).unwrap_or(at);
            if anchor != at && is_row(anchor) {
                if !tests.contains(&argument) {
                    return Err(self.mixed_rows());
                }
                needs.wants.push((at, Want::Function));
            } else if anchor != at {
                needs.alike.push((anchor, at));
            }
            needs.members.push(Member { argument, place, reads: self.nodes[node].reads, anchor });
        }
        needs.wants.extend(self.wants.iter().filter_map(|&(node, want)| Some((own(node)?, want))));
        needs.alike.extend(self.alike.iter().filter_map(|&(a, b)| own(a).zip(own(b))));
        needs
            .constants
            .extend(self.constants.iter().filter_map(|it| Some((it.0.clone(), anchor(it.1)?))));
        for argument in tests {
            let usage = &self.arguments[argument];
            let sort = |at: usize| {
                let node = self.nodes.get_index_of(&Node::Member(argument, Place::Position(at)))?;
                let first = self.nodes.values().position(|it| it.beside.contains(&node))?;
                own(first)
                    .map(|it| if is_row(it) { Sort::Row(members[it].0) } else { Sort::Element(it) })
            };
            let sorts = (0..usage.arity.unwrap_or(0)).map(sort).collect::<Option<_>>();
            let sorts =
                sorts.ok_or_else(|| untyped(usage.first.unwrap_or_default(), "what this tests"))?;
            needs.tests.push(Test { argument, sorts, demand: 0 });
        }
        let mut variables = HashMap::new();
        for (at, (node, facts)) in self.nodes.iter().enumerate() {
            if let (Node::Variable(span), Some((own, anchor))) = (node, own(at).zip(anchor(at))) {
                if is_row(anchor) {
                    return Err(self.mixed_rows());
                }
                variables.insert(*span, (own, anchor));
            }
            needs.reads_items |=
                matches!(node, Node::Variable(_) | Node::Link(_)) && facts.reads.as_value;
        }
        for (at, usage) in self.arguments.iter_mut().enumerate().filter(|it| it.1.arity == Some(1))
        {
            let Some(own) = needs.members.iter().find(|it| it.argument == at) else { continue };
            usage.is_alone = needs.members.iter().filter(|it| it.anchor == own.anchor).count() == 1;
        }
        let Self { arguments, tested_rows, definitions, has_distance, .. } = self;
        let names = arguments.iter().map(|it| it.name.clone()).collect();
        let tested_rows = tested_rows.into_iter().map(|it| it.0).collect();
        Ok((
            Needs { arguments, ..needs },
            Classes { variables, names, tested_rows, definitions, has_distance },
        ))
    }

    /// A class without a member takes the type of what its distance runs over, or else that of the first element.
    fn give_types(&mut self, sure: &Sure<'_>) {
        let elements = sure.order.iter().map(|&at| &sure.members[at]).filter(|it| {
            self.nodes[it.2].reads.as_element
                && it.1 != Place::Whole
                && it.1 != Place::Field(ROW.into())
        });
        let elements = Vec::from_iter(elements.map(|it| (it.0, it.2)));
        let first_of = |argument: usize| elements.iter().find(|it| it.0 == argument).map(|it| it.1);
        let linked =
            self.links.iter().filter_map(|&(node, argument)| Some((node, first_of(argument)?)));
        let rest = (0..self.nodes.len()).filter_map(|node| Some((node, elements.first()?.1)));
        for (node, other) in Vec::from_iter(linked.chain(self.hints.iter().copied()).chain(rest)) {
            if sure.of_class(self, node).is_none() {
                self.unite(node, other);
            }
        }
    }

    fn mixed_rows(&self) -> Diagnostic {
        let span = self.tested_rows.first().map(|it| it.0).unwrap_or_default();
        Diagnostic::new(span, "a closure takes rows of one table, and is given something else too")
            .help("give the other use a closure of its own")
    }
}

/// The members that are sure to have a type of their own.
struct Sure<'a> {
    members: &'a [(usize, Place, usize)],
    order: Vec<usize>,
}

impl Sure<'_> {
    fn of_class(&self, notes: &Notes, node: usize) -> Option<usize> {
        let root = notes.root(node);
        self.order.iter().copied().find(|&at| notes.root(self.members[at].2) == root)
    }

    /// The node itself, or the first at which it stands, or else one of its class.
    fn nearest(&self, notes: &Notes, node: usize) -> Option<usize> {
        let (mut waiting, mut seen) = (vec![node], HashSet::new());
        while let Some(next) = waiting.pop() {
            if let Some(&member) = self.order.iter().find(|&&at| self.members[at].2 == next) {
                return Some(member);
            }
            waiting.extend(notes.nodes[next].beside.iter().rev().filter(|&&it| seen.insert(it)));
        }
        self.of_class(notes, node)
    }
}

fn untyped(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("nothing ranges over {what}, so it has no type"))
        .help("let it stand in a relation that is a collection or a graph, as in `E(x,y) & Odd(x)`")
}

impl Classes {
    pub fn uses(&self, definition: &Item) -> bool {
        self.definitions.contains(&definition.name.text)
    }

    pub fn is_tested_row(&self, span: Span) -> bool {
        self.tested_rows.contains(&span)
    }

    /// The member that stands for the class of a variable over elements.
    pub fn anchor(&self, variable: &Binder) -> Option<usize> {
        self.variables.get(&variable.span).filter(|_| variable.table.is_none()).map(|it| it.1)
    }

    pub fn sort(&self, variable: &Binder) -> Checked<Sort> {
        let sort = match &variable.table {
            Some(table) => self.names.iter().position(|it| *it == table.text).map(Sort::Row),
            None => self.variables.get(&variable.span).map(|it| Sort::Element(it.0)),
        };
        sort.ok_or_else(|| untyped(variable.span, &format!("`{}`", variable.text)))
    }
}
