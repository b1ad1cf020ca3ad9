//! One pass of the automaton over a forest, which answers for many elements at once (Lemma 4.3).
//!
//! Each subtree has one state with the stage's variable still unplaced, and one for each of its
//! elements that are asked about. Elements with equal states travel together as a class, so the
//! work at a bag is bounded by the number of states. A class is joined once at each bag, with all
//! the other subtrees there.
//!
//! A node's work counts only once it is whole. So a pass that runs out of fuel can go on later.

use fo_check_base::{Lists, NONE, Set, sort};
use rustc_hash::FxHashMap;

use super::piece::Piece;
use super::{FALSE, Letter, Machine, Meter, Reading, State, TRUE, accepts, forget, join};

/// What one lookup in a transition table is charged, in steps.
const LOOKUP: usize = 5;

/// In place of a class's state: it has become a part of another.
const MERGED: State = State::MAX;

#[derive(Clone, Copy)]
struct Node {
    /// Until the node is read, the joined state of its children without classes. Then its own.
    unplaced: State,
    /// Until the node is read, the first of its children with classes. Then its first class.
    first: u32,
    /// The next such child of its parent.
    sibling: u32,
}

/// A class goes by the last of its nodes.
#[derive(Clone, Copy)]
struct Class {
    state: State,
    /// The next class of its subtree, or the one that it has become a part of.
    next: u32,
}

/// What the pass has found out about an element.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Known(bool),
    /// It satisfies the formula exactly if this node does, which may be its own.
    Like(u32),
}

pub(super) struct Pass {
    pub piece: Piece,
    asked: Set,
    /// One for each bag, and then one for each separator that whole trees hang on.
    nodes: Vec<Node>,
    separators: FxHashMap<Box<[u32]>, u32>,
    classes: Vec<Class>,
    /// The next node to read.
    at: usize,
    /// The state of a separate structure beside the piece.
    beside: State,
    /// The classes at the present node, each as its state and its node.
    gathered: Vec<u64>,
    /// The children with classes, each with the joined state of those before it.
    children: Vec<(Node, State)>,
    words: Vec<u32>,
}

impl Pass {
    /// A pass that answers for the nodes `asked`.
    pub fn new(piece: Piece, asked: Set, beside: State, machine: &Machine) -> Self {
        let bags = piece.forest.bags() as usize;
        let empty = Node { unplaced: machine.parts.start(), first: NONE, sibling: NONE };
        let mut nodes = Vec::with_capacity(bags + 1);
        nodes.resize(bags, empty);
        let classes = vec![Class { state: FALSE, next: NONE }; bags];
        let (separators, gathered, children, words) = Default::default();
        Self { piece, asked, nodes, separators, classes, at: 0, beside, gathered, children, words }
    }

    /// Reads on until the end, until the fuel is gone, or until the tables have so many bytes.
    /// Tells whether it has come to the end.
    pub fn read(
        &mut self,
        (reading, incidence): (&Reading, &[Lists]),
        machine: &mut Machine,
        (meter, bytes): (&mut Meter, usize),
    ) -> bool {
        while self.at < self.nodes.len() {
            let unplaced = self.gather(machine, meter);
            if self.at < self.classes.len() {
                let steps = self.piece.spell(reading, incidence, self.at as u32, &mut self.words);
                meter.fuel.spend(steps + LOOKUP * (2 + 2 * self.gathered.len()));
                self.forget(unplaced, reading, machine, meter);
            } else {
                self.close(unplaced, machine, meter);
            }
            if meter.fuel.is_gone() || meter.bytes > bytes {
                break;
            }
        }
        self.at == self.nodes.len()
    }

    pub fn is_past_half(&self) -> bool {
        2 * self.at >= self.nodes.len()
    }

    /// Joins the subtrees under the present node. Gives the state with the variable unplaced.
    #[inline]
    fn gather(&mut self, machine: &mut Machine, meter: &mut Meter) -> State {
        let (parts, Node { mut unplaced, first, .. }) = (&mut *machine.parts, self.nodes[self.at]);
        self.gathered.clear();
        self.children.clear();
        let mut next = first;
        while let Some(&child) = self.nodes.get(next as usize) {
            self.children.push((child, unplaced));
            (unplaced, next) = (join(parts, unplaced, child.unplaced, meter), child.sibling);
        }
        let mut after = parts.start();
        for (at, &(child, before)) in self.children.iter().enumerate().rev() {
            let (others, mut next) = (join(parts, before, after, meter), child.first);
            while let Some(class) = self.classes.get(next as usize) {
                self.gathered.push(sort::packed((join(parts, class.state, others, meter), next)));
                next = class.next;
            }
            if at > 0 {
                after = join(parts, after, child.unplaced, meter);
            }
        }
        meter.fuel.spend(3 * LOOKUP * self.children.len());
        unplaced
    }

    /// Forgets the present node's element, and hands its subtree to its parent.
    #[inline]
    fn forget(
        &mut self,
        unplaced: State,
        reading: &Reading,
        machine: &mut Machine,
        meter: &mut Meter,
    ) {
        let (node, parts) = (self.at as u32, &mut *machine.parts);
        let number = machine.letters.number(&self.words, meter);
        let letter = Letter { number, words: &self.words, reading };
        for class in &mut self.gathered {
            let state = forget(parts, (*class >> 32) as State, 0, &letter, meter);
            *class = sort::packed((state, *class as u32));
        }
        if self.asked.has(node) {
            self.gathered.push(sort::packed((forget(parts, unplaced, 1, &letter, meter), node)));
        }
        let unplaced = forget(parts, unplaced, 0, &letter, meter);
        let parent = self.parent(node, parts.start());
        let has_classes = self.gathered.iter().any(|class| (class >> 32) as State > TRUE);
        let mut above = self.nodes[parent];
        let sibling = above.first;
        match has_classes {
            true => above.first = node,
            false => above.unplaced = join(parts, above.unplaced, unplaced, meter),
        }
        if !meter.fuel.is_gone() {
            self.nodes[parent] = above;
            self.commit(unplaced, sibling);
        }
    }

    /// The node that a subtree goes to: its parent, or else that of its separator.
    #[inline]
    fn parent(&mut self, node: u32, start: State) -> usize {
        let forest = &self.piece.forest;
        let known = || self.separators.get(forest.later.of(node)).copied();
        forest.parent(node).or_else(known).map_or_else(
            || {
                self.separators.insert(forest.later.of(node).into(), self.nodes.len() as u32);
                self.nodes.push(Node { unplaced: start, first: NONE, sibling: NONE });
                self.nodes.len() - 1
            },
            |parent| parent as usize,
        )
    }

    /// Ends the classes under a separator. If the forest is whole, that decides them.
    fn close(&mut self, unplaced: State, machine: &mut Machine, meter: &mut Meter) {
        for class in self.gathered.iter_mut().filter(|_| self.piece.forest.is_whole()) {
            let state = join(&mut *machine.parts, (*class >> 32) as State, self.beside, meter);
            let verdict = State::from(!meter.fuel.is_gone() && accepts(&mut *machine.parts, state));
            *class = sort::packed((verdict, *class as u32));
        }
        if meter.fuel.spend(LOOKUP * self.gathered.len()) {
            self.commit(unplaced, NONE);
        }
    }

    /// Merges the gathered classes that have one state, and goes on to the next node.
    #[inline]
    fn commit(&mut self, unplaced: State, sibling: u32) {
        if self.gathered.len() > 1 {
            sort::numbers(&mut self.gathered);
        }
        let (mut first, mut last) = (NONE, FALSE);
        for &class in self.gathered.iter().rev() {
            let (state, node) = ((class >> 32) as State, class as u32);
            self.classes[node as usize] = match state {
                ..=TRUE => Class { state, next: NONE },
                _ if state == last => Class { state: MERGED, next: first },
                _ => Class { state, next: std::mem::replace(&mut first, node) },
            };
            last = state;
        }
        self.nodes[self.at] = Node { unplaced, first, sibling };
        self.at += 1;
    }

    /// Empties the machine's tables, but for the states that the pass still needs and one more.
    pub fn collect(&mut self, also: &mut State, machine: &mut Machine, spared: usize) {
        let mut states = vec![*also];
        self.each_live(&mut |state| states.push(*state));
        machine.keep(&mut states, spared);
        *also = states[0];
        let mut new = states[1..].iter();
        self.each_live(&mut |state| *state = new.next().copied().unwrap_or(FALSE));
    }

    fn each_live(&mut self, visit: &mut dyn FnMut(&mut State)) {
        visit(&mut self.beside);
        for waiting in self.at..self.nodes.len() {
            visit(&mut self.nodes[waiting].unplaced);
            let mut next = self.nodes[waiting].first;
            while let Some(child) = self.nodes.get_mut(next as usize) {
                visit(&mut child.unplaced);
                next = child.first;
                while let Some(class) = self.classes.get_mut(next as usize) {
                    visit(&mut class.state);
                    next = class.next;
                }
                next = child.sibling;
            }
        }
    }

    /// The state of a whole forest that has just been read, with the variable unplaced.
    pub fn state(&self, machine: &Machine) -> State {
        self.nodes.last().map_or(machine.parts.start(), |root| root.unplaced)
    }

    /// Gives each node that was asked about and has a bag, with its verdict, after any that it is like.
    pub fn verdicts(&mut self, visit: &mut dyn FnMut(&Piece, u32, Verdict)) {
        for node in (0..self.classes.len() as u32).rev().filter(|&node| self.asked.has(node)) {
            let class = match self.classes[node as usize] {
                Class { state: MERGED, next } => self.classes[next as usize],
                Class { state, .. } => Class { state, next: node },
            };
            self.classes[node as usize] = class;
            let is_known = class.state <= TRUE;
            let verdict = if is_known {
                Verdict::Known(class.state == TRUE)
            } else {
                Verdict::Like(class.next)
            };
            visit(&self.piece, node, verdict);
        }
    }
}
