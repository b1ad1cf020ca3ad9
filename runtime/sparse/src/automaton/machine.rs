//! An automaton's parts, with all that they have learnt.

use super::table::Numbering;
use super::{Part, Size, State};

/// Its tables depend on no structure, so it can go on from one to the next.
pub struct Machine {
    pub(super) parts: Box<dyn Part>,
    pub(super) letters: Numbering,
}

impl Machine {
    pub fn new(parts: Box<dyn Part>) -> Self {
        Self { parts, letters: Numbering::default() }
    }

    pub(super) fn size(&self) -> Size {
        self.parts.size().and(self.letters.size())
    }

    /// Empties the tables but for these states, which get new numbers. Inner parts with no more
    /// than `spared` bytes stay as they are, as long as the letters can.
    pub(super) fn keep(&mut self, states: &mut [State], mut spared: usize) {
        if self.letters.size().bytes > spared {
            (self.letters, spared) = (Numbering::default(), 0);
        }
        self.parts.keep(states, spared);
    }
}
