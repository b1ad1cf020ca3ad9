//! The shells of the operators.

use std::any::Any;

use fo_check_base::{Result, Set};
use fo_check_engine::loops::Inputs;
use fo_check_engine::matcher::{self, Memory};
use fo_check_engine::operators::{AutomatonCode, ListingCode, LoopsCode};
use fo_check_engine::{Executor, Turn, Work};
use fo_check_plan::automaton::Alphabet;
use fo_check_plan::batch::{Key, Level, Route, Shown, Way};
use fo_check_plan::kind::*;
use fo_check_plan::loops::Reads;
use fo_check_plan::operators::{self as now, Connective, Layout, Role, Scan};
use fo_check_plan::{Constant, Field, Formula, Id, Operator, Pattern, Plan, Term, Turns, View};

use super::formulas::body;
use super::shell::{as_given, shell};
use super::steps::{Method, Ready};
use crate::released::motif::Matching;

type MotifCode = fn(&Inputs, Matching<'_>) -> Result<Set>;

as_given!(AutomatonCode, ListingCode, LoopsCode, MotifCode);

/// Declares shells. Without a `=>`, the operator has kept its name and its fields.
macro_rules! methods {
    ($($name:ident { $($field:ident: $type:ty),* } -> $kind:ty $(=> $operator:expr)?;)*) => {$(
        shell!($name { $($field: $type),* });

        impl Method for $name {
            type Gives = $kind;

            #[inline]
            fn ready(self) -> Ready {
                let Self { $($field),* } = self;
                methods!(@ $name { $($field),* } $($operator)?)
            }
        }
    )*};
    (@ $name:ident $fields:tt) => { Ready::of(now::$name $fields) };
    (@ $name:ident $fields:tt $operator:expr) => { $operator };
}

fn connect<K: Kind>(is_conjunction: bool, steps: &[Id<K>], negated: bool) -> Ready {
    Ready::of(Connective {
        is_conjunction,
        operands: steps.iter().map(|step| (step.id(), negated)).collect(),
    })
}

fn filter(rows: Option<Id<Rows>>, test: Formula) -> Ready {
    Ready::of(now::Filter { rows, test })
}

fn group(entries: Id<Entries>, keys: Vec<Key>, layout: Layout) -> Ready {
    Ready::of(now::Group { entries, keys, layout })
}

methods! {
    PairsOf { view: View } -> Pairs => Ready::of(Scan { view });
    TableOf { view: View } -> Table => Ready::of(Scan { view });
    IndexOf { view: View } -> Index => Ready::of(Scan { view });
    Marked { view: View } -> Stage => Ready::of(Scan { view });
    Holds { view: View } -> Sentence => Ready::of(Scan { view });
    EachTuple { view: View } -> Entries => Ready::of(Scan { view });
    Gaifman {
        all: bool, relations: Vec<String>, optional: Vec<String>, pairs: Vec<Id<Pairs>>, tables: Vec<Id<Table>>
    } -> Graph;
    Derive { entries: Id<Entries> } -> Index;
    Compose { first: Id<Index>, then: Id<Index>, shared: Vec<usize>, keeps: bool } -> Index;
    Alike { entries: Id<Entries>, leading: Id<Entries> } -> Index;
    AlikeNearby { graph: Id<Graph>, radius: u32, centres: Id<Stage> } -> Index;

    Only { constant: Constant } -> Stage;
    Provided { sentence: Id<Sentence> } -> Stage;
    Unless { stage: Id<Stage> } -> Stage => connect(true, &[stage], true);
    AllOf { stages: Vec<Id<Stage>> } -> Stage => connect(true, &stages, false);
    AnyOf { stages: Vec<Id<Stage>> } -> Stage => connect(false, &stages, false);
    Negation { sentence: Id<Sentence> } -> Sentence => connect(true, &[sentence], true);
    Conjunction { sentences: Vec<Id<Sentence>> } -> Sentence => connect(true, &sentences, false);
    Disjunction { sentences: Vec<Id<Sentence>> } -> Sentence => connect(false, &sentences, false);
    Exists { choice: Id<Choice> } -> Sentence;
    Certain { core: Id<Core> } -> Sentence;

    Degree { count: u32, pairs: Id<Pairs>, backward: bool } -> Stage =>
        Ready::of(now::Neighbours { count, pairs, backward, ends: None });
    Neighbours { count: u32, pairs: Id<Pairs>, backward: bool, ends: Id<Stage> } -> Stage =>
        Ready::of(now::Neighbours { count, pairs, backward, ends: Some(ends) });
    Around { count: u32, graph: Id<Graph>, radius: u32, centres: Id<Stage> } -> Stage;
    Settled { everywhere: Option<Id<Sentence>>, nowhere: Option<Id<Sentence>> } -> Stage;
    Needing { stage: Id<Stage> } -> Stage;
    Instead { stage: Id<Stage>, is_original: bool, is_first: bool, is_light: bool } -> Stage =>
        Ready::of(now::Alternative { stage, role: match (is_original, is_first, is_light) {
            (true, true, _) => Role::Written,
            (true, false, _) => Role::Deep,
            (false, _, true) => Role::Light,
            (false, _, false) => Role::Heavy,
        }});
    Cliques { pairs: Id<Pairs>, others: u32, among: Vec<Id<Stage>>, are_distinct: bool } -> Stage;
    Orbits { reads: Reads, sorted_by: Option<Id<Pairs>>, symmetric: Vec<Id<Pairs>>, code: Option<LoopsCode> } -> Stage =>
        Ready::of(now::Orbits { reads, sorted_by, symmetric, code: body(code) });
    Loops { reads: Reads, sorted_by: Option<Id<Pairs>>, local: bool, gives_way: bool, code: Option<LoopsCode> } -> Stage =>
        Ready::of(now::Loops { reads, sorted_by, local, gives_way, code: body(code) });
    Matcher { reads: Reads, code: Option<MotifCode> } -> Stage => {
        let inputs = reads.steps();
        Ready(Box::new(Matcher { reads, code }), inputs)
    };
    Automaton {
        alphabet: Alphabet, graph: Id<Graph>, cores: Vec<Id<Core>>, radius: u32, code: Option<AutomatonCode>
    } -> Stage => Ready::of(now::Automaton { alphabet, graph, cores, radius, code: body(code), learnt: Default::default() });

    Nth { count: u32, stage: Id<Stage> } -> Choice => Ready::of(now::Nth { count, of: stage.id() });
    NthRow { count: u32, rows: Id<Selection> } -> Choice => Ready::of(now::Nth { count, of: rows.id() });
    Scattered {
        colours: Vec<Id<Stage>>, apart: Vec<now::Apart>, graph: Id<Graph>, longest: u32, otherwise: Id<Choice>
    } -> Choice;
    Pick {
        graph: Id<Graph>, around: Vec<(Id<Core>, u32)>, allowed: Id<Stage>, possible: Id<Stage>, certain: Id<Stage>,
        signature: Vec<Id<Stage>>, need: u32, gap: u32, complete: bool
    } -> Core;

    RowsOf { table: String, optional: bool } -> Rows;
    ColumnOf { pattern: Pattern } -> Column;
    ElementsOf { column: Id<Column> } -> Values;
    Measure { entries: Option<Id<Entries>>, term: Term } -> Values;
    Filter { rows: Id<Rows>, test: Formula } -> Selection => filter(Some(rows), test);
    Sift { test: Formula } -> Stage => filter(None, test);
    Decide { test: Formula } -> Sentence => filter(None, test);
    Regular { pattern: String } -> Predicate =>
        Ready::of(now::Prepare { spelling: "=~".into(), literal: pattern, ..Default::default() });
    EachRow { rows: Id<Rows>, only: Option<Id<Selection>> } -> Entries =>
        Ready::of(now::Each { of: only.map_or(rows.id(), Id::id) });
    EachElement { stage: Id<Stage> } -> Entries => Ready::of(now::Each { of: stage.id() });
    Extend { from: Id<Entries>, test: Option<Formula>, levels: Vec<Level>, head: Vec<u32> } -> Entries =>
        Ready::of(extend(from, test, Way { levels, head }));
    Merge { parts: Vec<Id<Entries>>, width: usize, distinct: bool } -> Entries;

    Grouped { entries: Id<Entries>, keys: Vec<Key>, distinct: Option<u32> } -> JoinIndex =>
        group(entries, keys, Layout::Unsorted(distinct));
    Sorted { entries: Id<Entries>, keys: Vec<Key>, axis: Key } -> JoinIndex => group(entries, keys, Layout::Sorted(axis));
    Swept { entries: Id<Entries>, keys: Vec<Key>, first: Key, second: Key } -> JoinIndex =>
        group(entries, keys, Layout::Extremes(first, second));
    Layered { entries: Id<Entries>, keys: Vec<Key>, first: Key, second: Key } -> JoinIndex =>
        group(entries, keys, Layout::Layers(first, second));
    Gridded { entries: Id<Entries>, keys: Vec<Key>, lat: Term, lon: Term, metres: Term } -> JoinIndex =>
        group(entries, keys, Layout::Grid(lat, lon, metres));
    Sums { lookup: Id<JoinIndex>, term: Term } -> Totals => Ready::of(now::Summarise { join_index: lookup, term, is_sum: true, is_median: false });
    Extremes { lookup: Id<JoinIndex>, term: Term } -> Totals => Ready::of(now::Summarise { join_index: lookup, term, is_sum: false, is_median: false });
    PathsOf { steps: Id<Entries> } -> Paths =>
        Ready::of(now::PathsOf { routes: vec![Route { legs: vec![steps], ..Default::default() }], ..Default::default() });
    Reachable { paths: Id<Paths>, from: Id<Stage>, backward: bool } -> Stage;

    Check { sentence: Id<Sentence>, refuted: bool, witness: Vec<(String, Id<Choice>)>, shown: Vec<Shown> } -> Goal =>
        Ready::of(now::CheckRows { check: now::Check { sentence, refuted, witness }, shown });
    Select { variable: String, stage: Id<Stage> } -> Goal =>
        Ready::of(now::Tuples { variables: vec![variable], first: stage, ..Default::default() });
    Tuples { variables: Vec<String>, first: Id<Stage>, reads: Reads, code: Option<ListingCode> } -> Goal =>
        Ready::of(now::Tuples { variables, first, reads, code: body(code) });
    List {
        variables: Vec<String>, from: Id<Entries>, test: Option<Formula>, levels: Vec<Level>, head: Vec<u32>,
        shown: Vec<Shown>
    } -> Goal =>
        Ready::of(now::List { variables, tuples: extend(from, test, Way { levels, head }), shown, ..Default::default() });
}

fn extend(from: Id<Entries>, test: Option<Formula>, way: Way) -> now::Extend {
    now::Extend { from, test, ways: vec![way] }
}

impl Work for Matcher {
    fn turns(&self, plan: Plan) -> Turns {
        now::Matcher::default().turns(plan)
    }

    fn work(&self, run: &mut Executor<'_>, turn: &mut Turn) -> Result<Box<dyn Any>> {
        let code = self.code.expect("a file gives each matcher its code");
        let start =
            |run: &mut Executor<'_>| Ok((Inputs::load(run, &self.reads)?, Memory::default()));
        let found = turn.with_kept(run, start, |run, turn, (inputs, memory)| {
            code(inputs, Matching(matcher::Matching { run, turn, memory }))
        });
        Ok(Box::new(found?))
    }
}
