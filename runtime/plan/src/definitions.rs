//! What the rules of one text say, with no choice of how to work it out. Live checking starts from this.
//!
//! A rule, a stage or an aggregate is a [`Definition`]: a truth or a value for each *key*. Its atoms name their
//! relations by their places among the [`Source`]s, and not by steps.

use std::collections::BTreeSet;

use crate::formula::{Atom, Formula, Variable};
use crate::id::Id;
use crate::kind::Stage;
use crate::term::{Reducer, Term};
use crate::tree::{record, variants};
use crate::view::{Pattern, View};

/// The most variables of one definition. A join keeps one more for itself.
pub const VARIABLES: usize = 63;

/// The most conjuncts of one block.
pub const CONJUNCTS: usize = 64;

record! {
    pub struct Definitions {
        pub sources: Vec<Source>,
        /// Each reads only those before it.
        pub all: Vec<Definition>,
        pub roots: Vec<Root>,
    }
}

variants! {
    /// What an atom or a term reads.
    #[derive(PartialEq, Eq, Hash)]
    pub enum Source {
        View(view: View),
        /// The Gaifman graph of all relations, or else of some relations and views.
        Graph(all: bool, relations: Vec<String>, views: Vec<View>),
        Column(column: Pattern),
        /// One of the [predicates](crate::predicates), with its right side if that is a literal.
        Predicate(spelling: String, literal: String),
    }
}

record! {
    /// One rule.
    pub struct Root {
        /// Its keys are a query's answers. A check's has none.
        pub definition: u32,
        /// A definition whose block has the variables of a check's witness.
        pub witness: Option<u32>,
        /// Their names and numbers there.
        pub variables: Vec<(String, Variable)>,
        /// Whether the witness is wanted if the check is false, and not if it is true.
        pub refuted: bool,
    }
}

record! {
    pub struct Definition {
        pub keys: Vec<Variable>,
        /// A block. All conjunctions in it are blocks too, with no variables, and disjunctions their negations.
        pub body: Formula,
        /// For an aggregate, what is made of that block's assignments.
        pub reducer: Option<Reducer>,
        pub term: Option<Term>,
        /// Whether others list its members, so that it is best known for all keys.
        pub is_listed: bool,
        /// The step of the plan that computes the same.
        pub stage: Option<Id<Stage>>,
    }
}

impl Definitions {
    pub fn source<K>(&self, id: Id<K>) -> &Source {
        &self.sources[id.number() as usize]
    }

    /// Some definitions and all that they read, directly or not.
    pub fn below(&self, tops: impl IntoIterator<Item = u32>) -> BTreeSet<u32> {
        let (mut waiting, mut seen) = (Vec::from_iter(tops), BTreeSet::new());
        while let Some(number) = waiting.pop() {
            if seen.insert(number) {
                waiting.extend(self.all[number as usize].inputs());
            }
        }
        seen
    }
}

impl Definition {
    /// The definitions that it reads, some perhaps more than once.
    pub fn inputs(&self) -> Vec<u32> {
        let mut atoms = Vec::new();
        add_atoms(&self.body, &mut atoms);
        let called = atoms.iter().filter_map(|atom| match atom {
            Atom::Defined(number, _) => Some(*number),
            _ => None,
        });
        let terms = atoms.iter().flat_map(|atom| atom.terms()).chain(&self.term);
        let totals = terms.flat_map(Term::leaves).filter_map(|leaf| match leaf {
            Term::Defined(number, _) => Some(*number),
            _ => None,
        });
        called.chain(totals).collect()
    }
}

fn add_atoms<'a>(formula: &'a Formula, atoms: &mut Vec<&'a Atom>) {
    match formula {
        Formula::Atom(atom) => atoms.push(atom),
        Formula::Not(inner) => add_atoms(inner, atoms),
        Formula::All(all) | Formula::Any(all) => all.iter().for_each(|part| add_atoms(part, atoms)),
        Formula::Exists(block) => {
            [&block.body]
                .into_iter()
                .chain(&block.otherwise)
                .for_each(|part| add_atoms(part, atoms));
        }
        Formula::Path(path) => add_atoms(&path.step, atoms),
        Formula::Loop(_) | Formula::Fold(..) => {}
    }
}
