//! Scattered sets in several colours: variables that each have a set of candidates, and must
//! otherwise only keep apart (Lemma 7.2 and Figure 3).
//!
//! A greedy choice usually succeeds. If not, a variable whose colour has more elements, pairwise
//! further apart than twice the longest distance, than it has rivals can always be placed last, and
//! is set aside. The other candidates lie in a few balls. If they are few,
//! branching settles it; if many, the general plan does, with its automaton on their neighbourhood.

mod exact;

use std::collections::HashMap;

use fo_check_base::{Lists, Pairs, Result, Set, Stop};

use crate::graph::{Graph, scatter, spread};
use exact::Problem;

/// The most memory that remembered balls may take.
const BALL_BYTES: usize = 64 << 20;

/// A way for one variable to keep apart from another.
#[derive(Clone, Copy)]
pub enum Apart<'a> {
    Unequal,
    /// The two are not a pair of this relation.
    Unrelated(&'a Pairs),
    /// The two are further apart than this.
    Beyond(&'a Graph, u32),
}

/// Balls by graph, radius and centre. A witness asks for the same ones again and again. Each
/// keeps its graph alive, so that no other graph can get the same address.
#[derive(Default)]
pub struct Balls(HashMap<(usize, u32, u32), (Set, Graph)>);

/// What a value of one variable rules out for another: the kind, and whether it is read backwards.
#[derive(Clone, Copy)]
struct Ban<'a>(Apart<'a>, bool);

impl Ban<'_> {
    /// Equal for bans that rule out the same elements.
    fn identity(self) -> (usize, u32) {
        let address = |lists: &Lists| std::ptr::from_ref(lists).addr();
        match self.0 {
            Apart::Unequal => (0, 0),
            Apart::Unrelated(pairs) => {
                (address(if self.1 { &pairs.backward } else { &pairs.forward }), 0)
            }
            Apart::Beyond(graph, radius) => (address(graph.lists()), radius),
        }
    }
}

/// What a search has found.
pub enum Finding {
    /// The first variable's value in some solution, if there is one.
    Settled(Option<u32>),
    /// Nothing so far.
    Open,
}

/// Variables that only have to keep apart.
pub struct Scattered<'a> {
    /// The candidates of each variable.
    colours: &'a [Set],
    bans: Vec<Vec<Vec<Ban<'a>>>>,
    /// The variables, those with few candidates first.
    order: Vec<usize>,
}

/// Keeps variables apart, by applying their bans.
pub struct Keeper<'a> {
    pub balls: &'a mut Balls,
    pub stop: &'a Stop,
}

impl<'a> Scattered<'a> {
    /// `apart` names variables by their places in `colours`.
    pub fn new(colours: &'a [Set], apart: &[(usize, usize, Apart<'a>)]) -> Self {
        let m = colours.len();
        let mut bans = vec![vec![Vec::new(); m]; m];
        for &(a, b, apart) in apart {
            bans[a][b].push(Ban(apart, false));
            bans[b][a].push(Ban(apart, true));
        }
        let mut order: Vec<usize> = (0..m).collect();
        let sizes = Vec::from_iter(colours.iter().map(|it| it.len()));
        fo_check_base::sort::few(&mut order, |&variable| sizes[variable]);
        Self { colours, bans, order }
    }

    /// Gives each variable its first candidate that is left.
    pub fn greedily(&self, keeper: &mut Keeper<'_>) -> Result<Finding> {
        if self.colours[self.order[0]].is_empty() {
            return Ok(Finding::Settled(None));
        }
        let first = self.place(keeper, &self.order, &[])?;
        Ok(if first.is_some() { Finding::Settled(first) } else { Finding::Open })
    }

    /// Searches by branching, unless more than `few` candidates are left for that. In `graph`,
    /// variables that are not apart are within `longest`.
    pub fn exactly(
        &self,
        keeper: &mut Keeper<'_>,
        graph: &Graph,
        longest: u32,
        few: usize,
    ) -> Result<Finding> {
        let (Self { colours, bans, order }, gap) = (self, longest.saturating_mul(2));
        let (mut hard, mut aside) = (order.clone(), Vec::new());
        let mut picked: Vec<(&Set, usize)> = Vec::new();
        for colour in *colours {
            let known = picked.iter().find(|(other, _)| *other == colour).map(|entry| entry.1);
            let count = || scatter(graph, colour.iter(), colours.len(), gap).len();
            picked.push((colour, known.unwrap_or_else(count)));
            keeper.stop.check()?;
        }
        let rivals =
            |v: usize, hard: &[usize]| hard.iter().filter(|&&u| !bans[v][u].is_empty()).count();
        while let Some(index) = hard.iter().position(|&v| picked[v].1 > rivals(v, &hard)) {
            aside.insert(0, hard.remove(index));
        }
        let mut candidates = Set::none(graph.len());
        hard.iter().for_each(|&variable| candidates.add(&colours[variable]));
        if candidates.len() > few {
            return Ok(Finding::Open);
        }
        let Some(values) = Problem::new(&candidates, colours, bans, &hard).solve(keeper)? else {
            return Ok(Finding::Settled(None));
        };
        self.place(keeper, &[hard, aside].concat(), &values).map(Finding::Settled)
    }

    /// Places the variables in order, the first few on `given` and each other on its first
    /// candidate left. Gives variable 0's value if all find a place.
    fn place(
        &self,
        keeper: &mut Keeper<'_>,
        order: &[usize],
        given: &[u32],
    ) -> Result<Option<u32>> {
        let (mut left, mut first) = (self.colours.to_vec(), None);
        for (index, &variable) in order.iter().enumerate() {
            let Some(value) = given.get(index).copied().or_else(|| left[variable].iter().next())
            else {
                return Ok(None);
            };
            first = if variable == 0 { Some(value) } else { first };
            for &later in order.iter().skip(given.len().max(index + 1)) {
                for &ban in &self.bans[variable][later] {
                    keeper.ban(ban, value, &mut left[later])?;
                }
            }
        }
        Ok(first)
    }
}

impl Keeper<'_> {
    /// Takes out of `set` what the ban rules out beside `value`.
    fn ban(&mut self, ban: Ban<'_>, value: u32, set: &mut Set) -> Result<()> {
        match ban.0 {
            Apart::Unequal => set.remove(value),
            Apart::Unrelated(pairs) => {
                let edges = if ban.1 { pairs.backward() } else { pairs.forward() };
                edges.items(value).iter().for_each(|&other| set.remove(other));
            }
            Apart::Beyond(graph, radius) => {
                let balls = &mut self.balls.0;
                if balls.len() * (graph.len() / 8 + 64) > BALL_BYTES {
                    balls.clear();
                }
                let ball = || (spread(graph, Set::of(graph.len(), [value]), radius), graph.clone());
                let key = (ban.identity().0, radius, value);
                set.take_out(&balls.entry(key).or_insert_with(ball).0);
            }
        }
        self.stop.check()
    }
}
