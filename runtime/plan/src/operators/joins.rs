//! Operators that decide a quantified stage by a search: joins, and the automaton.

use super::prelude::*;
use crate::automaton::{Alphabet, Automatic, literal};
use crate::formula::{Atom, Variable};
use crate::loops::Nest;

record! {
    /// Looks for values of a block's variables at each element, always from the atom that has the fewest, and
    /// remembers what it finds around hubs.
    pub struct Matcher {
        /// The name of each variable, the stage's own first.
        pub names: Vec<String>,
        /// A conjunction of literals.
        pub body: Formula,
    }
}

impl Operator for Matcher {
    fn turns(&self, _: Plan) -> Turns {
        Turns::Later
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} by matcher"))
    }

    fn explain(&self) -> String {
        format!("matcher, which takes the shortest list next for {}", self.names[1..].join(", "))
    }

    fn bound(&self) -> &'static str {
        "linear on bounded degree"
    }
}

impl Matcher {
    /// The most literals.
    pub const LITERALS: usize = 8192;

    /// The operator for a formula, if that is one block of literals and no clique. In a clique, loops already
    /// extend from the shortest list.
    pub fn of(Automatic { variable, formula }: &Automatic) -> Option<Self> {
        let Formula::Exists(block) = formula else { return None };
        let mut literals = Vec::new();
        for conjunct in block.body.conjuncts() {
            match literal(conjunct)? {
                (Atom::In(_, 0), _) | (Atom::Equal(..), true) => return None,
                // These only keep variables off the edge of a piece.
                (Atom::Inside(..), _) => {}
                _ => literals.push(conjunct.clone()),
            }
        }
        let names = [variable].into_iter().chain(&block.names).cloned().collect();
        (block.count == 1).then(|| Self::new(names, literals)).flatten()
    }

    /// The operator for these literals, unless they are a clique or too many.
    pub fn new(names: Vec<String>, literals: Vec<Formula>) -> Option<Self> {
        let matcher = Self { names, body: Formula::All(literals) };
        let is_clique = matcher.later().all(|v| (0..v).all(|earlier| matcher.joins(earlier, v)));
        let is_small = matcher.body.conjuncts().len() <= Self::LITERALS;
        (is_small && !is_clique).then_some(matcher)
    }

    /// Whether an atom leads to each variable from an earlier one.
    pub fn is_connected(&self) -> bool {
        self.later().all(|v| (0..v).any(|earlier| self.joins(earlier, v)))
    }

    fn later(&self) -> std::ops::Range<Variable> {
        1..self.names.len() as Variable
    }

    fn joins(&self, a: Variable, b: Variable) -> bool {
        self.body.conjuncts().iter().any(|conjunct| {
            matches!(*conjunct, Formula::Atom(Atom::Pair(_, from, to)) if (from.min(to), from.max(to)) == (a, b))
        })
    }
}

record! {
    /// Nested loops over each variable's range.
    ///
    /// In the first round each element gets a little fuel of its own, which finishes those away from
    /// hubs. If all balls are small, loops are linear, and that round has no limit. From the second round on,
    /// half of the fuel goes into labels for the distances, until those are ready.
    pub struct Loops {
        pub reads: Reads,
        /// Elements are taken in order of their degree in this relation.
        pub sorted_by: Option<Id<kind::Pairs>>,
        /// Whether the formula looks only a short way along binary relations.
        pub local: bool,
        /// Whether another operator does better with all that the first round leaves.
        pub gives_way: bool,
        pub code: Body<Nest>,
    }
}

impl Operator for Loops {
    fn turns(&self, plan: Plan) -> Turns {
        match (plan.starts_with_loops(), self.gives_way) {
            (true, false) => Turns::Always,
            (true, true) => Turns::First,
            (false, false) => Turns::Later,
            (false, true) => Turns::Never,
        }
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} by loops"))
    }

    fn explain(&self) -> String {
        let whole = if self.local { ", without limit if degrees are small" } else { "" };
        format!("loops{whole}")
    }

    fn bound(&self) -> &'static str {
        "linear on bounded degree"
    }
}

impl Loops {
    /// Up to this radius, the balls of a graph of small degree count as small.
    pub const SMALL_RADIUS: u32 = 8;
}

record! {
    /// Loops that find each match once, from its least element, and report all the elements that a symmetry
    /// turns that one into.
    ///
    /// This decides all elements at once, and has no early exit. So it leaves a stage to the other operators
    /// unless most elements are asked about, degrees are small, and a sample shows that matches are rare.
    pub struct Orbits {
        pub reads: Reads,
        /// Elements are taken in order of their degree in this relation.
        pub sorted_by: Option<Id<kind::Pairs>>,
        /// The formula has its symmetries only if these relations are symmetric.
        pub symmetric: Vec<Id<kind::Pairs>>,
        pub code: Body<Nest>,
    }
}

impl Operator for Orbits {
    fn turns(&self, plan: Plan) -> Turns {
        if plan.starts_with_loops() { Turns::First } else { Turns::Never }
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} by orbits"))
    }

    fn explain(&self) -> String {
        "each match once, from its least element, if degrees are small and matches rare".into()
    }
}

record! {
    /// The elements that lie in a clique with so many others. It leaves a stage to the other operators unless
    /// the relation is symmetric and the same elements may stand for each variable.
    pub struct Cliques {
        pub pairs: Id<kind::Pairs>,
        pub others: u32,
        /// The conditions that the other variables have on themselves.
        pub among: Vec<Id<kind::Stage>>,
        /// Whether the formula says that all differ. If not, the relation must have no loops.
        pub are_distinct: bool,
    }
}

impl Operator for Cliques {
    fn turns(&self, plan: Plan) -> Turns {
        match (plan.starts_with_loops(), self.others) {
            (false, _) => Turns::Never,
            // Loops find a triangle sooner than its candidates are put in order.
            (true, ..=2) => Turns::Later,
            (true, _) => Turns::Always,
        }
    }

    fn report(&self, decided: usize, _: &Trace) -> Option<String> {
        (decided > 0).then(|| format!("{decided} as cliques"))
    }

    fn explain(&self) -> String {
        let (others, among) = (self.others, listed(&self.among));
        format!("a clique with {others} others of {among}, if {} is symmetric", self.pairs)
    }

    fn bound(&self) -> &'static str {
        "n log n on bounded arboricity"
    }
}

record! {
    /// The paper's method: the tree automaton, on the decomposed pieces of a cover.
    pub struct Automaton {
        pub alphabet: Alphabet,
        /// The formula's Gaifman graph.
        pub graph: Id<kind::Graph>,
        /// The formula looks no further than `radius` from its variable and from these cores.
        pub cores: Vec<Id<kind::Core>>,
        pub radius: u32,
        pub code: Body<Automatic>,
        pub learnt: crate::automaton::Learnt,
    }
}

impl Operator for Automaton {
    fn turns(&self, plan: Plan) -> Turns {
        match plan {
            Plan::Auto => Turns::Later,
            Plan::Loops => Turns::Never,
            _ => Turns::First,
        }
    }

    fn report(&self, decided: usize, trace: &Trace) -> Option<String> {
        let [pieces, width, states, misses] =
            ["pieces", "width", "states", "misses"].map(|name| trace.figure(name));
        let pieces = format!("{pieces} piece{}", if pieces == 1 { "" } else { "s" });
        (decided > 0).then(|| {
            format!(
                "{decided} by automaton, on {pieces} of width up to {width}, with {states} states and {misses} transitions"
            )
        })
    }

    fn explain(&self) -> String {
        format!("automaton, radius {} in {}", self.radius, self.graph)
    }

    fn bound(&self) -> &'static str {
        "linear on bounded local tree-width"
    }
}
