//! The shells of terms, conditions, and the records inside operators.

use fo_check_batch::support::TermCode;
use fo_check_plan::automaton::{Alphabet, Mark};
use fo_check_plan::{
    self as plan, Atom, Body, Formula, Function, Id, Order, Reducer, batch, kind, loops, operators,
};

use super::shell::{as_given, constructors, shell};

/// Declares shells for records that have kept their fields.
macro_rules! records {
    ($($name:ident in $module:ident { $($field:ident: $type:ty),* })*) => {$(
        shell!($name { $($field: $type),* });

        impl super::shell::Field for $module::$name {
            type Given<'a> = $name;

            #[inline]
            #[allow(clippy::needless_update, reason = "a record may have more fields by now")]
            fn of($name { $($field),* }: $name) -> Self {
                Self { $($field,)* ..Self::default() }
            }
        }
    )*};
}

records! {
    Reads in loops {
        stages: Vec<Id<kind::Stage>>, pairs: Vec<Id<kind::Pairs>>, tables: Vec<Id<kind::Table>>,
        indexes: Vec<Id<kind::Index>>, graphs: Vec<Id<kind::Graph>>, cores: Vec<Id<kind::Core>>,
        radii: Vec<(Id<kind::Graph>, u32)>, nearby: Vec<(Id<kind::Graph>, Id<kind::Stage>)>
    }
    Apart in operators {
        variables: (usize, usize), unrelated_in: Option<Id<kind::Pairs>>, beyond: Option<u32>,
        graph: Option<Id<kind::Graph>>
    }
    Limit in batch { second: bool, negated: bool, order: Order, key: batch::Key, finite: bool }
    Branch in batch {
        when: Option<Formula>, candidates: batch::Candidates, test: Option<Formula>, term: Option<plan::Term>,
        totals: Option<Id<kind::Totals>>
    }
    Level in batch { formula: String, branches: Vec<batch::Branch> }
    Shown in batch { variable: usize, rows: Id<kind::Rows>, columns: Vec<(String, Id<kind::Column>)> }
}

shell!(Fold { formula: String, reducer: Reducer, is_part: bool, depends_on: Vec<u32>, branches: Vec<batch::Branch> });

impl super::shell::Field for batch::Fold {
    type Given<'a> = Fold;

    #[inline]
    fn of(Fold { formula, reducer, is_part, depends_on, branches }: Fold) -> Self {
        let depends_on = depends_on.into_iter().map(plan::Term::Place).collect();
        Self { formula, reducer, is_part, depends_on, branches }
    }
}

shell!(Probe {
    lookup: Id<kind::JoinIndex>, binds: Vec<u32>, keys: Vec<batch::Key>, limits: Vec<batch::Limit>, near: Vec<plan::Term>
});

impl super::shell::Field for batch::Probe {
    type Given<'a> = Probe;

    #[inline]
    fn of(Probe { lookup, binds, keys, limits, near }: Probe) -> Self {
        Self { join_index: lookup, binds, keys, limits, near }
    }
}

/// An automaton's function takes the very type that a file builds, so that has no shell.
pub trait BuildAlphabet: Sized {
    fn new() -> Self;
    fn marks(self, marks: &[Mark]) -> Self;
    fn relations(self, relations: &[Id<kind::Pairs>]) -> Self;
    fn tables(self, tables: &[Id<kind::Table>]) -> Self;
    fn distances(self, distances: &[(Id<kind::Graph>, u32)]) -> Self;
}

impl BuildAlphabet for Alphabet {
    fn new() -> Self {
        Self::default()
    }

    fn marks(self, marks: &[Mark]) -> Self {
        Self { marks: marks.into(), ..self }
    }

    fn relations(self, relations: &[Id<kind::Pairs>]) -> Self {
        Self { relations: relations.into(), ..self }
    }

    fn tables(self, tables: &[Id<kind::Table>]) -> Self {
        Self { tables: tables.into(), ..self }
    }

    fn distances(self, distances: &[(Id<kind::Graph>, u32)]) -> Self {
        Self { distances: distances.into(), ..self }
    }
}

/// A function as a body. A file builds its plan once, so the few bytes are never freed.
pub(super) fn body<P, F: Send + Sync + 'static>(code: Option<F>) -> Body<P> {
    code.map_or(Body::Missing, |code| Body::Compiled(Box::leak(Box::new(code))))
}

as_given!(TermCode);

pub enum Term {}

constructors! { Term -> plan::Term {
    cell(row: u32, column: Id<kind::Column>) => plan::Term::Cell(row, column);
    element(variable: u32, columns: Vec<Id<kind::Column>>) => plan::Term::Element(variable, columns);
    literal(text: String) => plan::Term::Literal(text);
    place(variable: u32) => plan::Term::Place(variable);
    known(variable: u32, values: Id<kind::Values>) => plan::Term::Known(variable, values);
    constant(values: Id<kind::Values>) => plan::Term::Constant(values);
    component(paths: Id<kind::Paths>, parameters: Vec<u32>, of: u32) => plan::Term::Component(paths, parameters, of);
    apply(function: Function, arguments: Vec<plan::Term>) => plan::Term::Apply(function, arguments);
    date(text: Box<plan::Term>, form: String) => plan::Term::Date(text, form);
    fused(code: Option<TermCode>, inputs: Vec<plan::Term>) => plan::Term::Fused(body(code), inputs);
    fold(fold: Box<batch::Fold>) => plan::Term::Fold(fold);
}}

pub enum Condition {}

constructors! { Condition -> Formula {
    all(operands: Vec<Formula>) => Formula::All(operands);
    any(operands: Vec<Formula>) => Formula::Any(operands);
    fails(operand: Box<Formula>) => Formula::Not(operand);
    compare(left: plan::Term, order: Order, right: plan::Term) => Atom::Compare(left, order, right).into();
    same_text(left: plan::Term, right: plan::Term) => Atom::SameText(left, right).into();
    matches(text: plan::Term, regex: Id<kind::Predicate>) => Atom::Test(regex, text, plan::Term::default()).into();
    holds(sentence: Id<kind::Sentence>) => Atom::Holds(sentence).into();
    in_stage(variable: u32, stage: Id<kind::Stage>) => Atom::In(stage, variable).into();
    selected(row: u32, rows: Id<kind::Selection>) => Atom::Selected(rows, row).into();
    chosen(row: u32, choice: Id<kind::Choice>) => Atom::Chosen(choice, row).into();
    pair(pairs: Id<kind::Pairs>, from: u32, to: u32) => Atom::Pair(pairs, from, to).into();
    tuple(table: Id<kind::Table>, variables: Vec<u32>) => Atom::Tuple(table, variables).into();
    near(graph: Id<kind::Graph>, from: u32, to: u32, radius: u32) => Atom::Near(graph, from, to, radius).into();
    reaches(paths: Id<kind::Paths>, given: Vec<u32>, from: u32, to: u32) => Atom::Reaches(paths, given, from, to).into();
    at_least(count: u32, fold: Box<batch::Fold>) => Formula::Fold(count, fold);
}}

pub enum Key {}

constructors! { Key -> batch::Key {
    value(term: plan::Term) => batch::Key::Value(term);
    text(term: plan::Term) => batch::Key::Text(term);
}}

pub enum Candidates {}

constructors! { Candidates -> batch::Candidates {
    found(probe: batch::Probe) => batch::Candidates::Found(probe);
    one(place: plan::Term) => batch::Candidates::One(place);
    ball(graph: Id<kind::Graph>, centre: u32, radius: u32) => batch::Candidates::Ball(graph, centre, radius);
    reached(paths: Id<kind::Paths>, parameters: Vec<u32>, from: u32, backward: bool) =>
        batch::Candidates::Reached(paths, parameters, from, backward);
    connected(paths: Id<kind::Paths>, parameters: Vec<u32>, from: u32) =>
        batch::Candidates::Connected(paths, parameters, from);
}}
