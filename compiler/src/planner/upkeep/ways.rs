//! Plans the way back from each part that an edit can change, and tells how far it gets.

use std::cell::Cell;

use fo_check_plan::upkeep::{Gauge, Mask, Part, Term, Way, mask};

/// Which registers the parts of a gauge can give few values.
struct Leads<'a> {
    gauge: &'a Gauge,
    free: Vec<Mask>,
    /// The steps that are left. Without any, nothing leads on.
    fuel: Cell<u32>,
}

/// The most steps for all the ways of one gauge, as blocks inside one another multiply them.
const FUEL: u32 = 200_000;

/// Each part on a way, and whether it must hold.
type Literals = Vec<(u32, bool)>;

impl<'a> Leads<'a> {
    fn new(gauge: &'a Gauge) -> Self {
        Self { gauge, free: gauge.free(), fuel: Cell::new(FUEL) }
    }

    /// The further registers that one literal leads to from the bound ones.
    fn step(&self, (part, holds): (u32, bool), bound: Mask) -> Mask {
        if self.fuel.replace(self.fuel.get().saturating_sub(1)) == 0 {
            return 0;
        }
        let (free, inner) = (self.free[part as usize], self.gauge.parts[part as usize].inner());
        let bound = bound & free;
        let reached = match (&self.gauge.parts[part as usize], holds) {
            _ if bound == free => 0,
            (Part::Is(..), true) => free,
            (Part::Atom(..) | Part::Row(..) | Part::Same(..) | Part::Near(..), true)
                if bound != 0 =>
            {
                free
            }
            (&Part::Path((a, b), ..), true)
                if bound & mask(&[a, b]) != 0 && free & !bound & !mask(&[a, b]) == 0 =>
            {
                free
            }
            (Part::Compare(.., limits) | Part::SameText(.., limits), true) => {
                let ready = limits.iter().filter(|limit| limit.given.registers() & !bound == 0);
                ready.fold(0, |all, limit| all | 1 << limit.register)
            }
            (Part::Block(..), true) => self.follow(&inner, bound, free).0,
            // For one instance, or in a disjunction, some conjunct that is still open must fail.
            (Part::Block(_, variables, ..), false) => {
                let (known, is_implied) =
                    (bound | mask(variables), self.gauge.implied.iter().any(|it| it.1 == part));
                let is_listed = |part: u32| {
                    is_implied && matches!(self.gauge.parts[part as usize], Part::Call(..))
                };
                let open = inner.iter().filter(|it| {
                    self.free[it.0 as usize] & !known != 0
                        && !self.gauge.confines_key(it.0)
                        && !is_listed(it.0)
                });
                let each =
                    Vec::from_iter(open.map(|&(part, holds)| self.step((part, !holds), known)));
                if each.contains(&0) { 0 } else { each.iter().fold(0, |all, it| all | it) }
            }
            _ => 0,
        };
        reached & free & !bound
    }

    /// Goes on until the wanted registers are bound, or nothing leads further. Gives the bound ones, and the
    /// literals that were taken.
    fn follow(&self, literals: &[(u32, bool)], mut bound: Mask, wanted: Mask) -> (Mask, Literals) {
        let mut taken = Vec::new();
        while wanted & !bound != 0 {
            let steps = literals
                .iter()
                .map(|&literal| (literal, self.step(literal, bound)))
                .filter(|it| it.1 != 0);
            let Some((literal, new)) = steps.min_by_key(|it| (!it.0.1, it.1 & wanted == 0)) else {
                break;
            };
            taken.push(literal);
            bound |= new;
        }
        (bound, taken)
    }

    /// A way's conditions, and the registers that are bound where it starts.
    fn conditions(&self, way: &Way) -> (Literals, Mask) {
        let total = way.total.as_ref().map(|it| mask(&it.1));
        let mut bound =
            way.end.map(|end| 1 << end).or(total).unwrap_or(self.free[way.part as usize]);
        let (mut literals, mut from) = (vec![(way.part, true)], way.part);
        if way.through.is_empty() {
            literals = self.gauge.parts[way.part as usize].inner();
        }
        for &around in &way.through {
            let part = &self.gauge.parts[around as usize];
            literals.extend(part.inner().into_iter().filter(|it| it.0 != from));
            match *part {
                Part::Path((a, b), ..) => bound |= mask(&[a, b]),
                _ if self.gauge.reducer.is_none()
                    || around != way.through[way.through.len() - 1] =>
                {
                    literals.push((around, false))
                }
                _ => {}
            }
            from = around;
        }
        literals.extend(
            self.gauge
                .implied
                .iter()
                .filter(|it| literals.contains(&(it.0, false)))
                .map(|it| (it.1, false))
                .collect::<Vec<_>>(),
        );
        (literals, bound)
    }

    /// The way in words.
    fn tell(&self, way: &Way, texts: &[String]) -> String {
        let (keys, (literals, bound)) = (mask(&self.gauge.keys), self.conditions(way));
        let (bound, taken) = self.follow(&literals, bound, keys);
        let is_told = |it: &&(u32, bool)| !matches!(self.gauge.parts[it.0 as usize], Part::Is(..));
        let steps =
            Vec::from_iter(taken.iter().filter(is_told).map(
                |&(part, holds)| match &self.gauge.parts[part as usize] {
                    Part::Block(_, variables, ..)
                        if !holds
                            && (!variables.is_empty()
                                || self.gauge.implied.iter().any(|it| it.1 == part)) =>
                    {
                        "one instance of a quantifier"
                    }
                    _ => &*texts[part as usize],
                },
            ));
        let from = match (&way.total, way.end) {
            (Some((gauge, _)), _) => format!("gauge_{gauge}"),
            (_, Some(_)) => format!("the balls of {}", texts[way.part as usize]),
            _ => texts[way.part as usize].clone(),
        };
        let is_path =
            way.through.iter().any(|&it| matches!(self.gauge.parts[it as usize], Part::Path(..)));
        let how = match (keys & !bound, &steps[..]) {
            (0, _) if is_path => {
                "nothing if a detour is near, and otherwise along the paths, or afresh".into()
            }
            (0, []) => "directly".into(),
            (0, _) => format!("through {}", steps.join(", then ")),
            _ if self.fuel.get() == 0 => {
                "along the shortest lists, or afresh if there are none".into()
            }
            _ => "no way leads back, so it is computed afresh".into(),
        };
        format!("from {from}: {how}")
    }
}

/// Gives the gauge its ways, and a line for each.
pub(super) fn plan(gauge: &mut Gauge, texts: &[String]) -> Vec<String> {
    let (leads, body) = (Leads::new(gauge), gauge.parts.len() as u32 - 1);
    let totals = |terms: Vec<&Term>| {
        let total = |leaf: &Term| {
            if let Term::Total(gauge, key) = leaf { Some((*gauge, key.clone())) } else { None }
        };
        Vec::from_iter(terms.into_iter().flat_map(Term::leaves).filter_map(total))
    };
    let own = totals(gauge.term.iter().collect()).into_iter();
    let mut ways =
        Vec::from_iter(own.map(|total| Way { part: body, total: Some(total), ..Way::new() }));
    let mut waiting = vec![Way::new().part(body)];
    while let Some(way) = waiting.pop() {
        match &gauge.parts[way.part as usize] {
            Part::Atom(..) | Part::Row(..) | Part::Element(_) | Part::Call(..) => ways.push(way),
            &Part::Near(_, (a, b), _) => {
                let keys = mask(&gauge.keys);
                let length = |way: &Way| {
                    let (literals, bound) = leads.conditions(way);
                    let (bound, taken) = leads.follow(&literals, bound, keys);
                    (keys & !bound != 0, taken.len())
                };
                ways.extend([a, b].map(|end| way.clone().end(end)).into_iter().min_by_key(length));
            }
            part => {
                ways.extend(
                    totals(part.terms())
                        .into_iter()
                        .map(|total| Way { total: Some(total), ..way.clone() }),
                );
                let through = [&[way.part], &way.through[..]].concat();
                waiting.extend(
                    part.inner().iter().rev().map(|it| Way::new().part(it.0).through(&through)),
                );
            }
        }
    }
    let lines = ways.iter().map(|way| leads.tell(way, texts)).collect();
    gauge.ways = ways;
    lines
}

/// Whether the block is a plain count or aggregate over so many variables, which lists lead to.
pub(super) fn is_counted(gauge: &Gauge, variables: usize) -> bool {
    let (leads, body) = (Leads::new(gauge), &gauge.parts[gauge.parts.len() - 1]);
    let Part::Block(count, registers, ..) = body else { return false };
    let mut lists = body.inner();
    lists.retain(|it| {
        !matches!(gauge.parts[it.0 as usize], Part::Near(..) | Part::Path(..) | Part::Block(..))
    });
    let wanted = mask(registers);
    match (&gauge.keys[..], gauge.reducer) {
        ([], reducer) => reducer.is_some() || *count > 1,
        (keys, reducer) => {
            (reducer.is_some() || variables == 1)
                && wanted & !leads.follow(&lists, mask(keys), wanted).0 == 0
        }
    }
}
