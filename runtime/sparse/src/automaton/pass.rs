//! One pass of the automaton over a forest, which answers for many elements at once (Lemma 4.3).
//!
//! Each subtree has one state with the stage's variable still unplaced, and one for each of its
//! elements that are asked about. Elements with equal states travel together as a class, so the
//! work at a bag is bounded by the number of states.

use fo_check_base::NONE;

use super::letter::{Letter, LetterBuilder};
use super::table::Numbering;
use super::{FALSE, Meter, Part, State, TRUE, accepts, forget, join};

/// What one lookup in a transition table is charged, in steps.
const LOOKUP: usize = 6;

/// An automaton's parts with all that they have learnt.
pub(super) struct Machine {
    parts: Box<dyn Part>,
    letters: Numbering,
}

/// Nodes with one state, as the ends of a chain.
#[derive(Clone, Copy)]
struct Class {
    state: State,
    first: u32,
    last: u32,
}

/// The joined states of some subtrees under one bag.
#[derive(Clone)]
struct Subtree {
    unplaced: State,
    classes: Vec<Class>,
}

/// The chains of all classes, and those that are decided.
struct Chains {
    next: Vec<u32>,
    accepted: Vec<u32>,
}

impl Chains {
    /// Sets decided classes aside, and merges those with equal states.
    fn regroup(&mut self, classes: &mut Vec<Class>) {
        self.accepted.extend(classes.iter().filter(|c| c.state == TRUE).map(|class| class.first));
        classes.retain(|class| class.state > TRUE);
        classes.sort_unstable_by_key(|class| class.state);
        classes.dedup_by(|later, earlier| {
            later.state == earlier.state && {
                self.next[std::mem::replace(&mut earlier.last, later.last) as usize] = later.first;
                true
            }
        });
    }
}

impl Machine {
    pub fn new(parts: Box<dyn Part>) -> Self {
        Self { parts, letters: Numbering::default() }
    }

    pub fn start(&self) -> State {
        self.parts.start()
    }

    /// Reads the piece, as if beside a separate structure that gave the state `beside`. Gives the
    /// nodes `asked` about that satisfy the formula, and the state with the variable unplaced.
    /// Gives nothing if the meter runs out.
    pub fn read(
        &mut self,
        piece: &LetterBuilder<'_>,
        asked: &dyn Fn(u32) -> bool,
        beside: State,
        meter: &mut Meter,
    ) -> Option<(Vec<u32>, State)> {
        let (parts, len) = (&mut *self.parts, piece.elements.len());
        let empty = Subtree { unplaced: parts.start(), classes: Vec::new() };
        let mut below = vec![empty; len + 1];
        let mut chains = Chains { next: vec![NONE; len], accepted: Vec::new() };
        let mut words = Vec::new();
        for node in 0..len as u32 {
            let steps = piece.spell(node, &mut words);
            let number = self.letters.number(&words, meter);
            let letter = Letter { number, words: &words, reading: piece.reading };
            let mut classes = std::mem::take(&mut below[node as usize].classes);
            let unplaced = below[node as usize].unplaced;
            for class in &mut classes {
                class.state = forget(parts, class.state, 0, &letter, meter);
            }
            if asked(node) {
                let state = forget(parts, unplaced, 1, &letter, meter);
                classes.push(Class { state, first: node, last: node });
            }
            let unplaced = forget(parts, unplaced, 0, &letter, meter);
            chains.regroup(&mut classes);

            let parent = &mut below[piece.forest.parent(node).map_or(len, |p| p as usize)];
            let lookups = 2 + 2 * classes.len() + parent.classes.len();
            for class in &mut classes {
                class.state = join(parts, class.state, parent.unplaced, meter);
            }
            for class in &mut parent.classes {
                class.state = join(parts, class.state, unplaced, meter);
            }
            parent.unplaced = join(parts, parent.unplaced, unplaced, meter);
            if parent.classes.is_empty() {
                parent.classes = classes;
            } else {
                parent.classes.extend(classes);
            }
            chains.regroup(&mut parent.classes);
            if !meter.fuel.spend(steps + LOOKUP * lookups) {
                return None;
            }
        }
        let root = &mut below[len];
        for class in &mut root.classes {
            let state = join(parts, class.state, beside, meter);
            class.state = if accepts(parts, state) { TRUE } else { FALSE };
        }
        chains.regroup(&mut root.classes);
        let chain = |&first: &u32| {
            std::iter::successors(Some(first), |&node| {
                Some(chains.next[node as usize]).filter(|&n| n != NONE)
            })
        };
        let accepted = chains.accepted.iter().flat_map(chain).collect();
        (!meter.fuel.is_gone()).then_some((accepted, root.unplaced))
    }
}
