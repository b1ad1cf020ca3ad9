//! Scattered sets in several colours: variables that each have a set of candidates, and must
//! otherwise only keep apart (Lemma 7.2 and Figure 3).
//!
//! A greedy choice usually succeeds. If not, a variable whose colour has more elements, pairwise
//! further apart than twice the longest distance, than it has rivals can always be placed last, and
//! is set aside. The other candidates lie in a few balls. If they are few,
//! [branching](super::exact) settles it; if many, the general plan does, with its automaton on
//! their neighbourhood.

use std::collections::HashMap;

use super::exact::Problem;
use super::{Choice, Run, Stage};
use crate::error::Result;
use crate::graph::{Graph, scatter, spread};
use crate::set::Set;
use crate::structure::Pairs;
use crate::view::Link;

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

/// A block of variables that only have to keep apart.
pub struct Scattered<'a> {
    /// The candidates of each variable.
    pub colours: &'a [Stage<'a>],
    pub apart: &'a [(usize, usize, Apart<'a>)],
    /// What makes up a graph in which variables that are not apart are within `longest`.
    pub links: &'a [Link],
    pub longest: u32,
    /// Chooses the first variable's value by the general plan.
    pub otherwise: Choice<'a>,
}

/// Balls by graph, radius and centre. A witness asks for the same ones again and again.
#[derive(Default)]
pub(super) struct Balls(HashMap<(usize, u32, u32), Set>);

/// What a value of one variable rules out for another: the kind, and whether it is read backwards.
#[derive(Clone, Copy)]
pub(super) struct Ban<'a>(Apart<'a>, bool);

impl Ban<'_> {
    /// Equal for bans that rule out the same elements.
    pub fn identity(self) -> (usize, u32) {
        let address = |lists: &crate::lists::Lists| std::ptr::from_ref(lists).addr();
        match self.0 {
            Apart::Unequal => (0, 0),
            Apart::Unrelated(pairs) => {
                (address(if self.1 { &pairs.backward } else { &pairs.forward }), 0)
            }
            Apart::Beyond(graph, radius) => (address(graph.lists()), radius),
        }
    }
}

impl Run<'_> {
    /// The first variable's value in some solution, if there is one.
    pub fn scattered(&mut self, block: &Scattered<'_>) -> Result<Option<u32>> {
        let m = block.colours.len();
        let colours = block.colours.iter().map(|colour| self.members(colour));
        let colours = colours.collect::<Result<Vec<Set>>>()?;
        let mut bans = vec![vec![Vec::new(); m]; m];
        for &(a, b, apart) in block.apart {
            bans[a][b].push(Ban(apart, false));
            bans[b][a].push(Ban(apart, true));
        }
        let mut order: Vec<usize> = (0..m).collect();
        order.sort_by_cached_key(|&variable| colours[variable].len());
        if colours[order[0]].is_empty() {
            return Ok(None);
        }
        if let Some(first) = self.greedily(&colours, &bans, &order, &[])? {
            return Ok(Some(first));
        }

        let (graph, gap) = (self.graph(block.links)?, block.longest.saturating_mul(2));
        let (mut hard, mut aside) = (order, Vec::new());
        let mut picked: Vec<(&Set, usize)> = Vec::new();
        for colour in &colours {
            let known = picked.iter().find(|(other, _)| *other == colour).map(|entry| entry.1);
            picked.push((
                colour,
                known.unwrap_or_else(|| scatter(&graph, colour.iter(), m, gap).len()),
            ));
            self.stop.check()?;
        }
        let rivals =
            |v: usize, hard: &[usize]| hard.iter().filter(|&&u| !bans[v][u].is_empty()).count();
        while let Some(index) = hard.iter().position(|&v| picked[v].1 > rivals(v, &hard)) {
            aside.insert(0, hard.remove(index));
        }
        let mut candidates = self.nothing();
        hard.iter().for_each(|&variable| candidates.add(&colours[variable]));
        if candidates.len() > self.options.tuning.few_candidates {
            return (block.otherwise)(self);
        }
        let Some(values) = Problem::new(&candidates, &colours, &bans, &hard).solve(self)? else {
            return Ok(None);
        };
        self.greedily(&colours, &bans, &[hard, aside].concat(), &values)
    }

    /// Places the variables in order, the first few on `given` and each other on its first
    /// candidate left. Gives variable 0's value if all find a place.
    fn greedily(
        &mut self,
        colours: &[Set],
        bans: &[Vec<Vec<Ban<'_>>>],
        order: &[usize],
        given: &[u32],
    ) -> Result<Option<u32>> {
        let (mut left, mut first) = (colours.to_vec(), None);
        for (index, &variable) in order.iter().enumerate() {
            let Some(value) = given.get(index).copied().or_else(|| left[variable].iter().next())
            else {
                return Ok(None);
            };
            first = if variable == 0 { Some(value) } else { first };
            for &later in order.iter().skip(given.len().max(index + 1)) {
                for &ban in &bans[variable][later] {
                    self.ban(ban, value, &mut left[later])?;
                }
            }
        }
        Ok(first)
    }

    /// Takes out of `set` what the ban rules out beside `value`.
    pub(super) fn ban(&mut self, ban: Ban<'_>, value: u32, set: &mut Set) -> Result<()> {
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
                let ball = || spread(graph, Set::of(graph.len(), [value]), radius);
                set.take_out(balls.entry((ban.identity().0, radius, value)).or_insert_with(ball));
            }
        }
        self.stop.check()
    }
}
