//! What a file of the second format has for live checking, in a module that imports all of this one.
//!
//! Its formulas become [`Definitions`]. Its indexes and delta queries are dropped, as `Live` works those out.

pub use std::default::Default;
pub use std::sync::Arc;
use std::sync::OnceLock;

use fo_check_plan::definitions::{self, Definition, Definitions};
pub use fo_check_plan::kind::names::stage;
use fo_check_plan::{self as plan, Atom, Formula, Id, kind};
pub use fo_check_plan::{Cell, Constant, Function, Order, Pattern, Reducer, View};

use super::shell::{as_given, constructors, shell};

/// The sources so far, to which a term adds its columns, and a pattern itself.
type Sources = Vec<definitions::Source>;

fn source<K>(sources: &mut Sources, source: definitions::Source) -> Id<K> {
    sources.push(source);
    Id::new(sources.len() as u32 - 1)
}

#[derive(Clone)]
pub struct Source(definitions::Source);

constructors! { Source -> Self {
    view(view: View) => Self(definitions::Source::View(view));
    graph(all: bool, relations: Vec<String>, views: Vec<View>) => Self(definitions::Source::Graph(all, relations, views));
}}

#[derive(Clone)]
pub struct Term(Arc<dyn Fn(&mut Sources) -> plan::Term + Send + Sync>);

impl Term {
    fn of(make: impl Fn(&mut Sources) -> plan::Term + Send + Sync + 'static) -> Self {
        Self(Arc::new(make))
    }
}

impl Default for Term {
    fn default() -> Self {
        Self::literal("")
    }
}

constructors! { Term -> Self {
    text(variable: u32, columns: Vec<Pattern>) => Self::of(move |sources| {
        let columns = columns.iter().map(|column| source(sources, definitions::Source::Column(column.clone())));
        plan::Term::Element(variable, columns.collect())
    });
    literal(text: String) => Self::of(move |_| plan::Term::Literal(text.clone()));
    add(a: Term, b: Term) => Self::apply(Function::Add, &[a, b]);
    subtract(a: Term, b: Term) => Self::apply(Function::Subtract, &[a, b]);
    multiply(a: Term, b: Term) => Self::apply(Function::Multiply, &[a, b]);
    apply(function: Function, arguments: Vec<Term>) =>
        Self::of(move |sources| plan::Term::Apply(function, arguments.iter().map(|term| term.0(sources)).collect()));
    date(text: Term, form: String) => Self::of(move |sources| plan::Term::Date(Box::new(text.0(sources)), form.clone()));
    total(gauge: u32, key: Vec<u32>) => Self::of(move |_| plan::Term::Defined(gauge, key.clone()));
}}

/// Makes a part's formula, given its gauge, in which it names other parts by number.
type Make = dyn Fn(&Gauge, &mut Sources) -> Formula + Send + Sync;

#[derive(Clone)]
pub struct Part(Arc<Make>);

impl Part {
    fn of(make: impl Fn(&Gauge, &mut Sources) -> Formula + Send + Sync + 'static) -> Self {
        Self(Arc::new(make))
    }

    fn plain(atom: Atom) -> Self {
        Self::of(move |_, _| atom.clone().into())
    }

    fn comparison(
        limits: Vec<Limit>,
        make: impl Fn(&mut Sources) -> Atom + Send + Sync + 'static,
    ) -> Self {
        Self::of(move |_, sources| {
            let solved = Vec::from_iter(limits.iter().map(
                |&Limit { register, ref own, order, ref given }| plan::Solved {
                    variable: register,
                    own: own.0(sources),
                    order,
                    given: given.0(sources),
                },
            ));
            Atom::Span(Box::new(make(sources)), solved).into()
        })
    }
}

constructors! { Part -> Self {
    atom(source: u32, variables: Vec<u32>, _indexes: Vec<Vec<u32>>) => Self::plain(Atom::Tuple(Id::new(source), variables));
    row(table: String, row: u32, cells: Vec<(String, u32)>, _indexes: Vec<Vec<u32>>) =>
        Self::plain(Atom::Row(table, row, cells));
    element(variable: u32) => Self::plain(Atom::Element(variable));
    is(variable: u32, text: String) => Self::plain(Atom::Is(variable, text));
    same(a: u32, b: u32) => Self::plain(Atom::Equal(a, b));
    earlier(a: u32, b: u32) => Self::plain(Atom::Earlier(a, b));
    near(graph: u32, ends: (u32, u32), radius: u32) => Self::plain(Atom::Near(Id::new(graph), ends.0, ends.1, radius));
    call(gauge: u32, key: Vec<u32>) => Self::plain(Atom::Defined(gauge, key));
    compare(left: Term, order: Order, right: Term, limits: Vec<Limit>) =>
        Self::comparison(limits, move |sources| Atom::Compare(left.0(sources), order, right.0(sources)));
    same_text(left: Term, right: Term, limits: Vec<Limit>) =>
        Self::comparison(limits, move |sources| Atom::SameText(left.0(sources), right.0(sources)));
    matches(text: Term, pattern: String) => Self::of(move |_, sources| {
        let regex = source(sources, definitions::Source::Predicate("=~".into(), pattern.clone()));
        Atom::Test(regex, text.0(sources), plan::Term::default()).into()
    });
    block(count: u32, variables: Vec<u32>, holding: Vec<u32>, failing: Vec<u32>) => Self::of(move |gauge, sources| {
        let literals = holding.iter().map(|&part| (part, true)).chain(failing.iter().map(|&part| (part, false)));
        let body = Formula::All(literals.map(|(part, holds)| gauge.formula(part, sources).with_sign(holds)).collect());
        Formula::Exists(Box::new(plan::Block { count, variables: variables.clone(), body, ..Default::default() }))
    });
    path(ends: (u32, u32), step: u32, from_to: (u32, u32), is_directed: bool) => Self::of(move |gauge, sources| {
        Formula::Path(Box::new(plan::Path { ends, step: gauge.formula(step, sources), from_to, is_directed }))
    });
}}

shell!(Limit { register: u32, own: Term, order: Order, given: Term });
shell!(Way { part: u32, through: Vec<u32>, total: Option<(u32, Vec<u32>)>, end: Option<u32> });
shell!(Root { gauge: u32, witness: Option<u32>, variables: Vec<(String, u32)>, refuted: bool });
shell!(Gauge {
    keys: Vec<u32>, parts: Vec<Part>, implied: Vec<(u32, u32)>, reducer: Option<Reducer>, term: Option<Term>,
    ways: Vec<Way>, is_counted: bool, is_listed: bool, stage: Option<Id<kind::Stage>>
});

as_given!(Limit, Part, Root, Source, Term, Way);

impl Gauge {
    fn formula(&self, part: u32, sources: &mut Sources) -> Formula {
        let mut formula = self.parts[part as usize].0(self, sources);
        if let (Formula::Exists(block), Some(pair)) =
            (&mut formula, self.implied.iter().find(|pair| pair.0 == part))
        {
            block.otherwise = Some(self.formula(pair.1, sources).negated());
        }
        formula
    }

    fn definition(self, sources: &mut Sources) -> Definition {
        let body = self.formula(self.parts.len() as u32 - 1, sources);
        let Self { keys, reducer, term, is_listed, stage, .. } = self;
        Definition { keys, body, reducer, term: term.map(|term| term.0(sources)), is_listed, stage }
    }
}

#[derive(Default)]
pub struct Upkeep(pub(crate) Arc<Definitions>);

impl Upkeep {
    pub fn new() -> Self {
        Self::default()
    }

    #[must_use]
    pub fn sources(mut self, sources: &[Source]) -> Self {
        Arc::make_mut(&mut self.0).sources =
            sources.iter().map(|source| source.0.clone()).collect();
        self
    }

    #[must_use]
    pub fn roots(mut self, roots: &[Root]) -> Self {
        let root = |Root { gauge, witness, variables, refuted }| definitions::Root {
            definition: gauge,
            witness,
            variables,
            refuted,
        };
        Arc::make_mut(&mut self.0).roots = roots.iter().cloned().map(root).collect();
        self
    }
}

/// A file's upkeep. It is put together once, when a rule first goes live.
pub struct Lazy {
    whole: fn() -> Upkeep,
    gauges: &'static [fn() -> Gauge],
    made: OnceLock<Arc<Upkeep>>,
}

impl Lazy {
    /// `whole` gives all but the gauges.
    pub const fn new(whole: fn() -> Upkeep, gauges: &'static [fn() -> Gauge]) -> Self {
        Self { whole, gauges, made: OnceLock::new() }
    }

    pub fn get(&self) -> Arc<Upkeep> {
        Arc::clone(self.made.get_or_init(|| {
            let mut upkeep = (self.whole)();
            let Definitions { sources, all, .. } = Arc::make_mut(&mut upkeep.0);
            *all = self.gauges.iter().map(|gauge| gauge().definition(sources)).collect();
            Arc::new(upkeep)
        }))
    }
}
