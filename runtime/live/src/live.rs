//! The public face: rules that stay up to date while their data is edited.

use std::fmt;

use fo_check_base::{Error, ErrorKind, Result, Stop};
use fo_check_data::Rule;
use fo_check_data::Structure;
use fo_check_engine::Options;
use fo_check_text::{identifier, nearest, printable};

use crate::batch::Batch;
use crate::start::Start;
use crate::status::Status;
use crate::world::World;

/// A `Checker` or a `Query`, for [`Live::new`].
pub trait LiveRule: Rule {}

impl<R: Rule> LiveRule for R {}

/// Rules with a copy of their data, which are up to date after each [`Batch`] of edits.
///
/// ```
/// use fo_check::{Batch, Live, Query, Reader, fo_query};
///
/// const ONE_WAY: Query = fo_query!("deny one_way(x,y): Road(x,y) & !Road(y,x)");
///
/// let map = Reader::new().read("Road(a,b). Road(b,a).")?;
/// let mut live = Live::new(&[&ONE_WAY], &map)?;
/// assert!(live.holds());
///
/// let rules = live.apply(&Batch::new().delete("Road", [("b", "a")]))?;
/// assert_eq!(rules[0].added(), [["a", "b"]]);
/// assert!(!live.holds());
/// # Ok::<(), fo_check::Error>(())
/// ```
pub struct Live {
    worlds: Vec<World>,
    /// Each rule's world, and its number there.
    places: Vec<(usize, usize)>,
    statuses: Vec<Status>,
    /// The added tables.
    added: Vec<String>,
    options: Options,
    warnings: Vec<String>,
}

impl Live {
    /// Checks the rules on a structure, which must have been read whole. It is not needed afterwards.
    pub fn new(rules: &[&dyn LiveRule], data: &Structure) -> Result<Self> {
        Self::with_options(rules, data, &Options::new())
    }

    /// [`Live::new`] with options. The timeout holds for each batch, and the limit for each list of changes.
    pub fn with_options(
        rules: &[&dyn LiveRule],
        data: &Structure,
        options: &Options,
    ) -> Result<Self> {
        let rules = Vec::from_iter(rules.iter().map(|&it| it as &dyn Rule));
        let options = &options.clone().from_now();
        Self::from_start(Start::new(&rules, data, options, None)?.0, options)
    }

    #[doc(hidden)]
    pub fn from_start(
        Start { groups, places, added, warnings }: Start,
        options: &Options,
    ) -> Result<Self> {
        let worlds = groups
            .into_iter()
            .map(|(store, rules, first)| World::new(store, rules, first, options));
        let place = |(name, world, rule)| ((world, rule), Status { name, ..Status::default() });
        let (worlds, (places, statuses)) =
            (worlds.collect::<Result<_>>()?, places.into_iter().map(place).unzip());
        let mut live = Self { worlds, places, statuses, added, options: options.clone(), warnings };
        live.stand();
        Ok(live)
    }

    fn stand(&mut self) {
        for (&(world, rule), status) in self.places.iter().zip(&mut self.statuses) {
            self.worlds[world].rules[rule].stand(&self.worlds[world].store, status);
        }
    }

    /// Makes some edits, and tells how each rule then stands. After an error, nothing has changed.
    pub fn apply(&mut self, batch: &Batch) -> Result<&[Status]> {
        batch.edits().try_for_each(|edit| self.check_name(&edit.table))?;
        let settings = self.options.settings();
        let stop = Stop::new(settings.timeout, settings.cancel.clone());
        let tried = self
            .worlds
            .iter_mut()
            .map(|world| world.try_batch(batch, &self.options, &stop))
            .collect::<Result<Vec<_>>>();
        let tried = tried.inspect_err(|_| self.worlds.iter_mut().for_each(World::take_back))?;
        for (&(world, rule), status) in self.places.iter().zip(&mut self.statuses) {
            self.worlds[world].report(&tried[world], rule, settings.limit, status);
        }
        let mut has_moved = false;
        for (world, tried) in self.worlds.iter_mut().zip(tried) {
            world.keep(tried);
            has_moved |= world.compact(&self.options, &stop);
        }
        if has_moved {
            self.stand();
        }
        for (&(world, rule), status) in self.places.iter().zip(&mut self.statuses) {
            status.holds = self.worlds[world].rules[rule].holds(&self.worlds[world].store);
        }
        Ok(&self.statuses)
    }

    fn check_name(&self, table: &str) -> Result<()> {
        if self.worlds.iter().any(|world| world.store.knows(table))
            || self.added.iter().any(|it| *it == table || *it == identifier(table))
        {
            return Ok(());
        }
        let names =
            self.worlds[0].store.schema.relations().iter().map(|it| &it.name).chain(&self.added);
        let hint = nearest(table, names.map(String::as_str))
            .map(|near| format!("; the nearest is `{}`", printable(near.0)));
        Err(Error::new(
            ErrorKind::Mismatch,
            format!("the data has no relation `{}`{}", printable(table), hint.unwrap_or_default()),
        ))
    }

    /// How each rule stands, in the order in which they were given.
    pub fn rules(&self) -> &[Status] {
        &self.statuses
    }

    /// Whether every check is true, and no denial has more answers than it allows.
    pub fn holds(&self) -> bool {
        self.statuses.iter().all(|status| status.holds != Some(false))
    }

    /// All the present answers of the rule at this place among [`Live::rules`]. A check has none.
    pub fn answers(&self, rule: usize) -> Vec<Vec<String>> {
        let Some(&(world, rule)) = self.places.get(rule) else { return Vec::new() };
        let (store, kept) = (&self.worlds[world].store, &self.worlds[world].rules[rule]);
        kept.names(&Vec::from_iter(kept.answers.iter()), store, usize::MAX)
    }

    /// What may make the rules mislead on the data as it was loaded.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Debug for Live {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Live").field(&self.statuses).finish()
    }
}
