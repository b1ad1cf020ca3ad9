//! The delta query from each part that an edit can change, and how far it gets.
//!
//! If a definition has changed through some part, so has each block around that. Each of those then
//! holds before or after the edits, and its other conjuncts hold at that time too. These are the
//! conditions that lead to the keys. At the other time no instance of the block holds, so any
//! instance is one more condition.

use std::cell::Cell;

use fo_check_engine::join::Mask;
use fo_check_plan::{Atom, Formula, Term, Variable};

use super::{Literals, Parts, mask, variables_of};

/// The most steps for all the queries of one definition, as blocks inside one another multiply them.
const FUEL: u32 = 200_000;

/// Leads from a part that has changed to the keys that may have.
#[derive(Clone, Default)]
pub struct Delta {
    pub(crate) part: u32,
    /// The blocks and paths around it, innermost first.
    pub(crate) through: Vec<u32>,
    /// If the part changes with an aggregate, that definition and its key.
    pub(crate) total: Option<(u32, Vec<Variable>)>,
    /// For a distance, the end from which the query starts.
    pub(crate) end: Option<Variable>,
}

/// Which variables the parts of a definition can give few values.
struct Leads<'a> {
    parts: &'a Parts<'a>,
    /// The steps that are left. Without any, nothing leads on.
    fuel: Cell<u32>,
}

impl<'a> Leads<'a> {
    fn new(parts: &'a Parts<'a>) -> Self {
        Self { parts, fuel: Cell::new(FUEL) }
    }

    fn is_implied(&self, part: u32) -> bool {
        self.parts.implied.iter().any(|pair| pair.1 == part)
    }

    /// The further variables that one literal leads to from the bound ones.
    fn step(&self, (part, holds): (u32, bool), bound: Mask) -> Mask {
        if self.fuel.replace(self.fuel.get().saturating_sub(1)) == 0 {
            return 0;
        }
        let (free, inner) = (self.parts.free[part as usize], self.parts.inside(part));
        let bound = bound & free;
        let reached = match (self.parts.part(part), holds) {
            _ if bound == free => 0,
            (Formula::Atom(Atom::Is(..)), true) => free,
            (
                Formula::Atom(Atom::Tuple(..) | Atom::Row(..) | Atom::Equal(..) | Atom::Near(..)),
                true,
            ) if bound != 0 => free,
            (Formula::Path(path), true) => {
                let ends = mask(&[path.ends.0, path.ends.1]);
                if bound & ends != 0 && free & !bound & !ends == 0 { free } else { 0 }
            }
            (Formula::Atom(Atom::Span(_, solved)), true) => {
                let ready = solved.iter().filter(|form| variables_of(&form.given) & !bound == 0);
                ready.fold(0, |all, form| all | 1 << form.variable)
            }
            (Formula::Exists(_), true) => self.follow(inner, bound, free).0,
            // For one instance, or in a disjunction, some conjunct that is still open must fail.
            (Formula::Exists(block), false) => {
                let (known, is_implied) = (bound | mask(&block.variables), self.is_implied(part));
                let is_listed = |part: u32| {
                    is_implied && matches!(self.parts.atom(part), Some(Atom::Defined(..)))
                };
                let open = inner.iter().filter(|&&(part, _)| {
                    self.parts.free[part as usize] & !known != 0
                        && !self.parts.confines_key(part)
                        && !is_listed(part)
                });
                let each =
                    Vec::from_iter(open.map(|&(part, holds)| self.step((part, !holds), known)));
                if each.contains(&0) { 0 } else { each.iter().fold(0, |all, new| all | new) }
            }
            _ => 0,
        };
        reached & free & !bound
    }

    /// Goes on until the wanted variables are bound, or nothing leads further. Gives the bound ones, and the
    /// literals that were taken.
    fn follow(&self, literals: &[(u32, bool)], mut bound: Mask, wanted: Mask) -> (Mask, Literals) {
        let mut taken = Vec::new();
        while wanted & !bound != 0 {
            let steps = literals.iter().map(|&literal| (literal, self.step(literal, bound)));
            let steps = steps.filter(|&(_, new)| new != 0);
            let Some((literal, new)) =
                steps.min_by_key(|&((_, holds), new)| (!holds, new & wanted == 0))
            else {
                break;
            };
            taken.push(literal);
            bound |= new;
        }
        (bound, taken)
    }

    /// The keys that a query leaves unbound, and the literals that it takes.
    fn reach(&self, delta: &Delta) -> (Mask, Literals) {
        let (parts, total) = (self.parts, delta.total.as_ref().map(|(_, key)| mask(key)));
        let mut bound =
            delta.end.map(|end| 1 << end).or(total).unwrap_or(parts.free[delta.part as usize]);
        let (mut literals, mut from) = (vec![(delta.part, true)], delta.part);
        if delta.through.is_empty() {
            literals = parts.inside(delta.part).into();
        }
        for &around in &delta.through {
            literals.extend(parts.inside(around).iter().filter(|literal| literal.0 != from));
            match parts.part(around) {
                Formula::Path(path) => bound |= mask(&[path.ends.0, path.ends.1]),
                _ if parts.definition.reducer.is_none() || around != parts.whole() => {
                    literals.push((around, false))
                }
                _ => {}
            }
            from = around;
        }
        let implied = parts.implied.iter().filter(|pair| literals.contains(&(pair.0, false)));
        literals.extend(Vec::from_iter(implied.map(|pair| (pair.1, false))));
        let keys = mask(&parts.definition.keys);
        let (bound, taken) = self.follow(&literals, bound, keys);
        (keys & !bound, taken)
    }

    fn tell(&self, delta: &Delta, text: &dyn Fn(&Formula) -> String) -> String {
        let (parts, (unbound, taken)) = (self.parts, self.reach(delta));
        let told =
            taken.iter().filter(|literal| !matches!(parts.atom(literal.0), Some(Atom::Is(..))));
        let steps = Vec::from_iter(told.map(|&(part, holds)| match parts.part(part) {
            Formula::Exists(block)
                if !holds && (!block.variables.is_empty() || self.is_implied(part)) =>
            {
                "one instance of a quantifier".into()
            }
            Formula::Exists(block) => {
                if block.variables.is_empty() { "a choice" } else { "a quantifier" }.into()
            }
            atom => text(atom),
        }));
        let from = match (&delta.total, delta.end) {
            (Some((definition, _)), _) => format!("view_{definition}"),
            (_, Some(_)) => format!("the balls of {}", text(parts.part(delta.part))),
            _ => text(parts.part(delta.part)),
        };
        let is_path =
            delta.through.iter().any(|&around| matches!(parts.part(around), Formula::Path(_)));
        let how = match (unbound, &steps[..]) {
            (0, _) if is_path => {
                "nothing if a detour is near, and otherwise along the paths, or afresh".into()
            }
            (0, []) => "directly".into(),
            (0, _) => format!("through {}", steps.join(", then ")),
            _ if self.fuel.get() == 0 => {
                "along the shortest lists, or afresh if there are none".into()
            }
            _ => "nothing leads to the keys, so it is computed afresh".into(),
        };
        format!("from {from}: {how}")
    }
}

/// Each aggregate in some terms, with its key.
fn totals<'t>(
    terms: impl IntoIterator<Item = &'t Term>,
) -> impl Iterator<Item = (u32, Vec<Variable>)> {
    terms.into_iter().flat_map(Term::leaves).filter_map(|leaf| match leaf {
        Term::Defined(definition, key) => Some((*definition, key.clone())),
        _ => None,
    })
}

impl Parts<'_> {
    pub(crate) fn deltas(&self) -> Vec<Delta> {
        let (leads, whole) = (Leads::new(self), Delta { part: self.whole(), ..Delta::default() });
        let mut deltas = Vec::from_iter(
            totals(&self.definition.term)
                .map(|total| Delta { total: Some(total), ..whole.clone() }),
        );
        let mut waiting = vec![whole];
        while let Some(delta) = waiting.pop() {
            match self.atom(delta.part) {
                Some(Atom::Tuple(..) | Atom::Row(..) | Atom::Element(_) | Atom::Defined(..)) => {
                    deltas.push(delta)
                }
                Some(&Atom::Near(_, a, b, _)) => {
                    let length = |delta: &Delta| {
                        let (unbound, taken) = leads.reach(delta);
                        (unbound != 0, taken.len())
                    };
                    deltas.extend(
                        [a, b]
                            .map(|end| Delta { end: Some(end), ..delta.clone() })
                            .into_iter()
                            .min_by_key(length),
                    );
                }
                Some(atom) => deltas.extend(
                    totals(atom.terms()).map(|total| Delta { total: Some(total), ..delta.clone() }),
                ),
                None => {
                    let through = [&[delta.part], &delta.through[..]].concat();
                    let inner = self.inside(delta.part).iter().rev();
                    waiting.extend(inner.map(|&(part, _)| Delta {
                        part,
                        through: through.clone(),
                        ..Delta::default()
                    }));
                }
            }
        }
        deltas
    }

    /// Whether lists lead from a key straight to the assignments of a plain count or aggregate, so that a tally
    /// is cheap to keep.
    pub(crate) fn is_counted(&self) -> bool {
        let Formula::Exists(block) = &self.definition.body else { return false };
        let mut lists = self.inside(self.whole()).to_vec();
        lists.retain(|literal| {
            self.atom(literal.0).is_some_and(|atom| !matches!(atom, Atom::Near(..)))
        });
        let cells = block
            .variables
            .iter()
            .filter_map(|&variable| self.row(variable))
            .map(|(_, cells)| cells.len());
        let (wanted, is_single) =
            (mask(&block.variables), block.variables.len() == 1 + cells.sum::<usize>());
        match (&self.definition.keys[..], self.definition.reducer) {
            ([], reducer) => reducer.is_some() || block.count > 1,
            (keys, reducer) => {
                (reducer.is_some() || is_single)
                    && wanted & !Leads::new(self).follow(&lists, mask(keys), wanted).0 == 0
            }
        }
    }

    /// How the definition is maintained, in lines. `text` gives the words for an atom or a path.
    pub fn explain(&self, text: &dyn Fn(&Formula) -> String) -> Vec<String> {
        let leads = Leads::new(self);
        let tally = self.is_counted().then(|| "a long count or sum is kept as a tally".into());
        self.deltas().iter().map(|delta| leads.tell(delta, text)).chain(tally).collect()
    }
}
