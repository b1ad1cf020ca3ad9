//! The two times of a batch of edits, and at which of them a tuple is there.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Before,
    After,
}

impl When {
    pub const BOTH: [Self; 2] = [Self::Before, Self::After];

    /// The other time if `flips`, and otherwise this one.
    #[inline]
    pub fn flipped(self, flips: bool) -> Self {
        if flips == (self == Self::Before) { Self::After } else { Self::Before }
    }
}

/// A bit for each time at which something is absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark(u8);

/// The most symbols, and the most rows of a table. A list keeps a mark in the two bits above them.
pub(crate) const MOST: u32 = (1 << 30) - 1;

impl Mark {
    pub const ALWAYS: Self = Self(0);
    pub const NEVER: Self = Self(3);
    /// For a slot that is not in use.
    pub const FREE: Self = Self(7);

    #[inline]
    pub fn is_at(self, when: When) -> bool {
        self.0 >> when as u8 & 1 == 0
    }

    /// The same, but present or absent after the batch.
    pub fn then(self, is_present: bool) -> Self {
        Self(self.0 & 1 | u8::from(!is_present) << 1)
    }

    /// The time at which it is present, if there is just one.
    pub fn only(self) -> Option<When> {
        When::BOTH.into_iter().find(|&when| self.is_at(when) && !self.is_at(when.flipped(true)))
    }

    /// A list's entry for a number with this mark.
    pub fn entry(self, number: u32) -> u32 {
        number | u32::from(self.0) << 30
    }

    #[inline]
    pub fn of(entry: u32) -> Self {
        Self((entry >> 30) as u8)
    }
}
