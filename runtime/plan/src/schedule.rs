//! When each of a stage's operators gets to work.

/// The method that evaluates quantifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Plan {
    /// Loops while they are cheap, and the tree automaton where they are not
    #[default]
    Auto,
    /// Loops only: fastest with small degrees, but with no promise around hubs
    Loops,
    /// The tree automaton on every piece whose width and tables allow it
    Automaton,
    /// The paper's Figure 4 on the Gaifman normal form, for rules compiled in that form
    Textbook,
}

/// The rounds in which an operator has a turn. Rounds go on until the stage is decided for all the
/// elements asked about, and each allows more work than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turns {
    Never,
    /// The first round only.
    First,
    /// Every round but the first.
    Later,
    Always,
}

impl Turns {
    /// Whether there is a turn in this round, counted from 0.
    pub fn include(self, round: u32) -> bool {
        self == Self::Always || self == if round == 0 { Self::First } else { Self::Later }
    }
}

impl Plan {
    /// Whether loops go first, and the automaton gets only what they leave.
    #[doc(hidden)]
    pub fn starts_with_loops(self) -> bool {
        matches!(self, Self::Auto | Self::Loops)
    }
}
