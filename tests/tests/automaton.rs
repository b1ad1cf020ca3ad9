//! The automaton agrees with the oracle on data of small width, and would not with any of its shortcuts spoilt.

use fastrand::Rng;
use fo_check::{Options, Plan};
use fo_check_base::Fuel;
use fo_check_compiler::internal::plan::Form;
use fo_check_compiler::internal::{Interpret, Planned};
use fo_check_data::Rule;
use fo_check_engine::{Tuning, assembled};
use fo_check_plan::Body;
use fo_check_plan::operators::Automaton;
use fo_check_sparse::automaton::{Letter, Machine, Meter, Part, Reads, Region, Size, State};
use fo_check_tests::data::Data;
use fo_check_tests::differential::{Case, Tally, compare, plan, start};
use fo_check_tests::random::natural::{cycles, distances, exceptions, inclusions};
use fo_check_tests::random::{DEFINITIONS, narrow};
use fo_check_tests::shrink::shrunk;

const SEEDS: u64 = 160;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    /// A state implies all others.
    Implies,
    /// Two states merge into the first.
    Merge,
    /// A variable is sure of a value on one slot too many.
    Sure,
    /// The regions include those of the other truth value.
    Regions,
    /// A state that should be kept becomes the start.
    Keep,
    /// A part reads nothing of a letter, as far as those around it know.
    Reads,
}

struct Spoilt(Box<dyn Part>, Fault);

impl Part for Spoilt {
    fn start(&self) -> State {
        self.0.start()
    }

    fn forget(&mut self, state: State, here: u64, letter: &Letter<'_>, meter: &mut Meter) -> State {
        self.0.forget(state, here, letter, meter)
    }

    fn join(&mut self, a: State, b: State, meter: &mut Meter) -> State {
        self.0.join(a, b, meter)
    }

    fn accepts(&mut self, state: State) -> bool {
        self.0.accepts(state)
    }

    fn implies(&self, a: State, b: State, fuel: &mut Fuel) -> bool {
        self.1 == Fault::Implies || self.0.implies(a, b, fuel)
    }

    fn sketch(&self, state: State) -> u64 {
        if self.1 == Fault::Implies { 0 } else { self.0.sketch(state) }
    }

    fn kin(&self, state: State, holds: bool) -> Option<u32> {
        self.0.kin(state, holds)
    }

    fn merge(&mut self, a: State, b: State, holds: bool, meter: &mut Meter) -> Option<State> {
        self.0.merge(a, b, holds, meter).map(|both| if self.1 == Fault::Merge { a } else { both })
    }

    fn sure(&self, state: State, value: bool, variable: u64) -> u32 {
        let slots = self.0.sure(state, value, variable);
        slots | slots << u32::from(self.1 == Fault::Sure)
    }

    fn regions<'a>(&'a self, state: State, holds: bool, found: &mut Vec<Region<'a>>) {
        self.0.regions(state, holds, found);
        if self.1 == Fault::Regions {
            self.0.regions(state, !holds, found);
        }
    }

    fn size(&self) -> Size {
        self.0.size()
    }

    fn keep(&mut self, states: &mut [State], spared: usize) {
        self.0.keep(states, spared);
        if self.1 == Fault::Keep {
            states.iter_mut().for_each(|state| *state = (*state).min(self.0.start()));
        }
    }

    fn free(&self) -> u64 {
        self.0.free()
    }

    fn reads(&self) -> Reads {
        if self.1 == Fault::Reads { Reads::default() } else { self.0.reads() }
    }
}

/// Leaves each automaton a spoilt machine, as if from an earlier run.
fn spoil(planned: &Planned, fault: Fault) {
    let operators = planned.plan.program.0.iter().flat_map(|step| &step.operators);
    for automaton in operators.filter_map(|operator| operator.as_a::<Automaton>()) {
        let Body::Planned(code) = &automaton.code else { unreachable!() };
        let dress = |part| Box::new(Spoilt(part, fault)) as Box<dyn Part>;
        let machine = Machine::new(assembled(&automaton.alphabet, &code.formula, &dress));
        *automaton.learnt.machines() = vec![Box::new(machine)];
    }
}

fn by_automaton() -> Options {
    Options::new().threads(1).plan(Plan::Automaton)
}

/// One rule on some structures, which all go through the same tables. The second setting has tables that
/// drop states at almost every bag, and in the third the automaton shares a narrower fringe with loops.
fn seed(seed: u64, fault: Option<Fault>, tally: &mut Tally) -> Result<(), Box<Case>> {
    let rng = &mut Rng::with_seed(seed);
    let shape = [inclusions, distances, inclusions, exceptions, cycles][seed as usize % 5];
    let planned = plan(&format!("{DEFINITIONS}{}", shape(rng)), Form::Ranges).unwrap();
    let cramped = Tuning { working_bytes: 1 << rng.u8(6..14), ..Tuning::default() };
    let shared = Tuning {
        first_allowance: 1,
        element_cost: 0,
        small_degree: 0,
        single_width: rng.usize(2..5),
        ..Tuning::default()
    };
    let settings =
        [by_automaton(), by_automaton().tuning(cramped), Options::new().threads(1).tuning(shared)];
    for data in [(); 3].map(|()| narrow(rng, if seed % 5 == 4 { 12 } else { 22 })) {
        for options in &settings {
            fault.inspect(|&fault| spoil(&planned, fault));
            compare(&planned, &data, std::slice::from_ref(options), tally)?;
        }
    }
    Ok(())
}

#[test]
fn alternation_counts_and_distances_on_small_width() {
    let mut tally = Tally::default();
    for number in 0..SEEDS {
        if let Err(case) = seed(number, None, &mut tally) {
            panic!("seed {number}: {:?}", shrunk(*case, Form::Ranges));
        }
    }
    assert!(tally.mixed * 4 > tally.pairs && tally.alike > 100, "{tally:?}");
}

#[test]
fn each_spoilt_shortcut_is_noticed() {
    use Fault::*;
    for fault in [Implies, Merge, Sure, Regions, Keep, Reads] {
        let is_noticed = |number| seed(number, Some(fault), &mut Tally::default()).is_err();
        assert!((0..SEEDS).any(is_noticed), "{fault:?}");
    }
}

/// The most that one of a run's automata notes under this name.
fn figure(planned: &Planned, data: &Data, options: &Options, name: &str) -> usize {
    let structure = data.structure();
    let mut run = start(planned, &structure, options);
    planned.interpreted()[0].answer(&mut run).unwrap();
    let traces = planned.plan.program.0.iter().filter_map(|step| run.trace(step.id));
    traces.map(|trace| trace.figure(name)).max().unwrap()
}

/// A random 3-tree, less some of its edges.
fn stacked(len: usize) -> Data {
    let (rng, mut faces) = (&mut Rng::with_seed(0), vec![[0, 1, 2]]);
    let (mut data, mut edges) = (Data { len, relations: Vec::new() }, Vec::new());
    for new in 3..len {
        let [a, b, c] = faces.swap_remove(rng.usize(..faces.len()));
        faces.extend([[new, a, b], [new, b, c], [new, a, c]]);
        let kept = [a, b, c].into_iter().filter(|_| rng.u8(..100) >= 15);
        edges.extend(kept.flat_map(|old| [vec![new, old], vec![old, new]]));
    }
    data.add("E", 2, edges);
    data
}

const WITHIN: &str =
    "query q(x): exists y. x != y & forall z. dist[E](x,z) <= 3 -> dist[E](y,z) <= 3;";

#[test]
fn a_second_run_has_the_tables_of_the_first() {
    let (planned, data) = (plan(WITHIN, Form::Ranges).unwrap(), stacked(200));
    let [first, second] = [(); 2].map(|()| figure(&planned, &data, &by_automaton(), "misses"));
    assert!(second * 10 < first, "{first}, then {second}");
}

#[test]
fn the_tables_level_off() {
    let options = by_automaton().tuning(Tuning { working_bytes: 1 << 19, ..Tuning::default() });
    let [(few, early), (many, late)] = [4_000, 40_000].map(|len| {
        let of = |name| figure(&plan(WITHIN, Form::Ranges).unwrap(), &stacked(len), &options, name);
        (of("states"), of("misses"))
    });
    assert!(many < 2 * few && late < 12 * early, "{few} and {early}, then {many} and {late}");
}
