//! Answers questions about paths, however their steps are held.

use std::cell::Cell;
use std::sync::Arc;

use fo_check_base::{Frame, NONE, Result};
use fo_check_engine::{Executor, TUPLE};
use fo_check_groups::{self as groups, Avoiding, Recent};
use fo_check_plan::batch::Route;
use fo_check_plan::kind;
use fo_check_plan::operators::PathsOf;
use fo_check_values::Vector;
use rustc_hash::FxHashMap;

use super::meter::Cause;
use super::{Evaluator, Loaded};
use crate::layer::Values;

/// The steps for all values of the parameters are listed if they are no more than so many times the data.
const PASSES: u64 = 24;

#[allow(clippy::large_enum_variant, reason = "a step has one, behind a pointer")]
pub enum Paths {
    Listed(groups::Paths),
    /// If the parameter is a row, with the element that each names.
    Avoiding(Avoiding, Option<Arc<Vector>>),
    OneAtATime(OneAtATime),
}

fo_check_engine::whole! { Values: kind::Paths => Arc<Paths>, }

/// Lists the steps for one value of the parameters when it is asked about, and keeps those of the latest.
pub struct OneAtATime {
    formula: String,
    routes: Vec<Route>,
    loaded: Arc<Loaded>,
    recent: Recent<Vec<u32>, groups::Paths>,
}

impl Paths {
    pub fn new(run: &mut Executor<'_>, operator: &PathsOf) -> Result<Self> {
        let list = |run: &mut Executor<'_>| {
            let route = |route: &Route| {
                let legs = route.legs.iter().map(|&leg| run.get(leg)).collect::<Result<_>>()?;
                Ok(groups::Route { legs, is_loopless: route.is_loopless })
            };
            let routes = operator.routes.iter().map(route).collect::<Result<Vec<_>>>()?;
            let paths = groups::Paths::new(&routes, run.data().len())?;
            run.stop().count(paths.size() as u64);
            Ok(paths)
        };
        if operator.avoids != (false, false) {
            let named = operator.named.map(|named| run.get(named)).transpose()?;
            return Ok(Self::Avoiding(Avoiding::new(list(run)?, operator.avoids.into()), named));
        } else if !operator.has_parameters() {
            return list(run).map(Self::Listed);
        }
        let room = (PASSES * run.size()).min(run.settings().tuning.most_listed);
        // A smaller budget around this step will grow, and must not settle how the steps are held.
        if run.budget().is_some_and(|outer| outer < TUPLE * room) {
            return list(run).map(Self::Listed);
        } else if let Some(paths) = run.within_budget(TUPLE * room, list)? {
            return Ok(Self::Listed(paths));
        }
        let routes = Vec::from_iter(
            operator.routes.iter().map(|it| Route { legs: Vec::new(), ..it.clone() }),
        );
        let (loaded, recent) =
            (Evaluator::lasting(run, &routes)?.into_loaded(), Recent::new(room as usize));
        Ok(Self::OneAtATime(OneAtATime { formula: run.formula().into(), routes, loaded, recent }))
    }

    /// The paths of steps that have no parameters.
    pub fn plain(&self) -> &groups::Paths {
        let Self::Listed(paths) = self else { unreachable!("steps without parameters are listed") };
        paths
    }
}

/// The element that a value of the parameter stands for.
fn gone(named: &Option<Arc<Vector>>, value: u32) -> u32 {
    let named = named.as_ref().and_then(|named| named.fixed());
    named.map_or(value, |named| named.numbers[value as usize].try_into().unwrap_or(NONE))
}

impl Evaluator<'_> {
    fn for_one(&self, all: &OneAtATime, parameters: &[u32]) -> Result<Arc<groups::Paths>> {
        if let Some(known) = all.recent.get(&parameters.to_vec()) {
            return Ok(known);
        }
        let given =
            Frame { len: 1, columns: parameters.iter().map(|&value| vec![value]).collect() };
        let (own, mut routes) = (Evaluator::of(&all.loaded, self.data), Vec::new());
        for Route { for_one, is_loopless, .. } in &all.routes {
            let mut legs = Vec::new();
            for ways in for_one {
                let mut leg = Frame::joined([], parameters.len() + 2)?;
                own.list(ways, given.clone(), true, &mut |steps, head| leg.append(&steps, head))?;
                legs.push(Arc::new(leg));
            }
            routes.push(groups::Route { legs, is_loopless: *is_loopless });
        }
        let paths = groups::Paths::new(&routes, self.data.len())?;
        let size = paths.size();
        self.loaded.meter.spend(size, size as u64, Cause::Steps(&all.formula))?;
        Ok(all.recent.add(parameters.into(), paths, size + 64))
    }

    /// What `answer` gives for the assignments that have the same parameters, for each such part.
    fn by_parameters<T: Clone + Default>(
        &self,
        (all, parameters): (&OneAtATime, &[u32]),
        frame: &Frame,
        answer: impl Fn(&groups::Paths, &Frame) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let (mut parts, mut found) =
            (FxHashMap::<_, Vec<u32>>::default(), vec![T::default(); frame.len]);
        for at in 0..frame.len {
            parts
                .entry(frame.read(at, parameters, &mut Vec::new()).to_vec())
                .or_default()
                .push(at as u32);
        }
        for (values, places) in parts {
            let answers = answer(&*self.for_one(all, &values)?, &frame.pick(&places))?;
            places.into_iter().zip(answers).for_each(|(at, answer)| found[at as usize] = answer);
        }
        Ok(found)
    }

    pub(super) fn components(
        &self,
        paths: &Paths,
        parameters: &[u32],
        of: u32,
        frame: &Frame,
    ) -> Result<Vec<i64>> {
        let listed = |paths: &groups::Paths, frame: &Frame| {
            let values = &mut Vec::new();
            let component =
                |(at, &element)| paths.component(frame.read(at, parameters, values), element);
            Ok(frame.column(of).iter().enumerate().map(component).collect())
        };
        match paths {
            Paths::Listed(paths) => listed(paths, frame),
            Paths::Avoiding(paths, named) => {
                let both = frame.column(parameters[0]).iter().zip(frame.column(of));
                Ok(both
                    .map(|(&own, &element)| paths.component(gone(named, own), element))
                    .collect())
            }
            Paths::OneAtATime(all) => self.by_parameters((all, parameters), frame, listed),
        }
    }

    pub(super) fn reaches(
        &self,
        paths: &Paths,
        parameters: &[u32],
        ends: [u32; 2],
        frame: &Frame,
    ) -> Result<Vec<bool>> {
        let spent = Cell::new(0);
        let meter = &|work: usize| {
            spent.set(spent.get() + work as u64);
            self.loaded.meter.spend(work, spent.get() / frame.len as u64, Cause::Searches)
        };
        let listed =
            |paths: &groups::Paths, frame: &Frame| paths.reaches(frame, parameters, ends, meter);
        match paths {
            Paths::Listed(paths) => listed(paths, frame),
            Paths::Avoiding(paths, named) => {
                let gone =
                    Vec::from_iter(frame.column(parameters[0]).iter().map(|&own| gone(named, own)));
                paths.reaches(ends.map(|end| frame.column(end)), &gone, meter)
            }
            Paths::OneAtATime(all) => self.by_parameters((all, parameters), frame, listed),
        }
    }

    /// The first `most` elements that paths lead to from one, backward or not; or else that it is connected to.
    pub(super) fn along(
        &self,
        (paths, parameters): (&Paths, &[u32]),
        (from, backward): (u32, Option<bool>),
        most: usize,
    ) -> Result<Vec<u32>> {
        let listed = |paths: &groups::Paths| match backward {
            Some(backward) => paths.reached(parameters, from, backward, most),
            None => paths.connected(parameters, from, most),
        };
        Ok(match (paths, backward) {
            (Paths::Listed(paths), _) => listed(paths),
            (Paths::Avoiding(paths, named), Some(backward)) => {
                paths.reached(gone(named, parameters[0]), from, backward, most)
            }
            (Paths::Avoiding(paths, named), None) => {
                paths.connected(gone(named, parameters[0]), from, most)
            }
            (Paths::OneAtATime(all), _) => listed(&*self.for_one(all, parameters)?),
        })
    }
}
