//! How a rule is run. No option but a parameter changes an answer.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use fo_check_base::{Cancel, Error, ErrorKind, Result};
use fo_check_plan::parameters::{NOW, Parameter, Parameters};
use fo_check_plan::{Mention, Mentioned, Plan};
use fo_check_sparse::cover::Cover;
use fo_check_text::{composed, nearest, printable};

use crate::structure::{Name, Scalar};

/// Settings for `Checker::check_with` and `Query::select_with`.
///
/// ```
/// use std::time::Duration;
/// use fo_check::{Cover, Options, Plan, Reader, fo_check};
///
/// let options = Options::new().plan(Plan::Automaton).cover(Cover::Peleg(2)).threads(1);
/// let options = options.timeout(Duration::from_secs(60));
///
/// let map = Reader::new().read("E(1,2). E(2,1).")?;
/// assert!(fo_check!("exists x y. E(x,y) & E(y,x)").check_with(&map, &options)?.holds());
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options(pub(crate) Settings);

/// What [`Options`] come to, for operators to read.
#[derive(Clone, Debug)]
pub struct Settings {
    pub plan: Plan,
    pub cover: Option<Cover>,
    pub threads: usize,
    pub timeout: Option<Duration>,
    pub cancel: Option<Cancel>,
    pub table_bytes: usize,
    pub limit: usize,
    /// Whether failures come with the values of their aggregates.
    pub cites: bool,
    pub parameters: Parameters,
    pub tuning: Tuning,
    pub(crate) listener: Option<Listener>,
}

type Tell = dyn Fn(&str) + Send + Sync;

/// Who is told of warnings at once. [`Options`] can cross `catch_unwind` whatever it holds.
#[derive(Clone)]
pub(crate) struct Listener(Arc<AssertUnwindSafe<Box<Tell>>>);

impl Listener {
    pub fn tell(&self, warning: &str) {
        self.0.0(warning);
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Listener")
    }
}

impl Default for Options {
    fn default() -> Self {
        Self(Settings {
            plan: Plan::Auto,
            cover: None,
            threads: 0,
            timeout: None,
            cancel: None,
            table_bytes: 1 << 30,
            limit: usize::MAX,
            cites: false,
            parameters: Parameters::default(),
            tuning: Tuning::default(),
            listener: None,
        })
    }
}

impl Options {
    /// The `Auto` plan on all cores, with no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    pub fn plan(self, plan: Plan) -> Self {
        Self(Settings { plan, ..self.0 })
    }

    /// Fixes how the automaton's pieces are cut. By default a narrow structure is a single piece,
    /// and any other is cut into layers, or by Peleg's method where those are too wide.
    pub fn cover(self, cover: Cover) -> Self {
        Self(Settings { cover: Some(cover), ..self.0 })
    }

    /// Sets the number of threads; 0 is one for each core. With `fo-check` those are rayon's current pool.
    pub fn threads(self, threads: usize) -> Self {
        Self(Settings { threads, ..self.0 })
    }

    /// Ends the run with an error of kind [`Stopped`](fo_check_base::ErrorKind::Stopped) after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self(Settings { timeout: Some(timeout), ..self.0 })
    }

    /// Ends the run with an error of kind [`Stopped`](fo_check_base::ErrorKind::Stopped) once the handle
    /// is cancelled.
    pub fn cancel(self, handle: &Cancel) -> Self {
        Self(Settings { cancel: Some(handle.clone()), ..self.0 })
    }

    /// Caps an automaton's tables, by default at 1 GiB, and what loops remember at half as much.
    /// Reaching the cap costs time only.
    pub fn table_bytes(self, table_bytes: usize) -> Self {
        Self(Settings { table_bytes, ..self.0 })
    }

    /// Keeps only the first answers of a query. All of them are still counted.
    pub fn limit(self, limit: usize) -> Self {
        Self(Settings { limit, ..self.0 })
    }

    /// Sets a parameter, which a rule writes as `$name`, to a number, a text or an element.
    ///
    /// ```
    /// # use fo_check::{Options, Reader, fo_query};
    /// let map = Reader::new().read("Road(ashby, brill). Road(brill, cove).")?;
    /// let next = fo_query!("Road($start, x)").select_with(&map, &Options::new().param("start", "brill"))?;
    /// assert_eq!(next.iter().collect::<Vec<_>>(), [["cove"]]);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn param(self, name: &str, value: impl Name) -> Self {
        let is_number = value.scalar().is_some_and(Scalar::is_number);
        self.with(&composed(name), Parameter::new(composed(&value.text()).into(), is_number))
    }

    /// Sets the instant that `now()` stands for. By default it is the start of the run, or of a `Live`.
    #[inline]
    pub fn now(self, now: SystemTime) -> Self {
        let (sign, since) = match now.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(since) => ("", since),
            Err(before) => ("-", before.duration()),
        };
        let instant = format!("@{sign}{}.{:06}", since.as_secs(), since.subsec_micros());
        self.with(NOW, Parameter::new(instant, true))
    }

    /// The same with the present instant, unless one is set.
    #[doc(hidden)]
    #[inline]
    pub fn from_now(self) -> Self {
        if self.0.parameters.get(NOW).is_some() { self } else { self.now(SystemTime::now()) }
    }

    #[doc(hidden)]
    #[inline]
    pub fn citing(self, cites: bool) -> Self {
        Self(Settings { cites, ..self.0 })
    }

    #[doc(hidden)]
    pub fn with(mut self, name: &str, parameter: Parameter) -> Self {
        self.0.parameters.set(name, parameter);
        self
    }

    /// Calls `listener` as soon as a rule turns out to be slow on the data at hand, from any thread, and before
    /// most of the wait. The outcome has the warning too. To give up instead, cancel the run from `listener`.
    pub fn on_warning(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        let listener = Listener(Arc::new(AssertUnwindSafe(Box::new(listener))));
        Self(Settings { listener: Some(listener), ..self.0 })
    }

    /// The options under which a rule runs: its form decides what `Auto` means, and its parameters get their defaults.
    #[doc(hidden)]
    pub fn for_rule(&self, name: &str, is_textbook: bool, mentions: &[Mention]) -> Result<Self> {
        let mut own = match (self.0.plan, is_textbook) {
            (Plan::Auto, true) => self.clone().plan(Plan::Textbook),
            (Plan::Textbook, false) => {
                return Err(mismatch(format!(
                    "rule `{name}` was not compiled for the textbook plan; give `--plan textbook` to \
                     `foc build` or `foc compile`, or `plan = textbook` to the macro"
                )));
            }
            _ => self.clone(),
        };
        for mention in mentions {
            match &mention.what {
                Mentioned::Parameter(known, ..) if own.0.parameters.get(known).is_some() => {}
                Mentioned::Parameter(unset, ..) if unset == NOW => own = own.from_now(),
                Mentioned::Parameter(unset, _, Some((text, is_number))) => {
                    own = own.with(unset, Parameter::new(text.clone(), *is_number));
                }
                Mentioned::Parameter(unset, true, None) => {
                    let message = format!(
                        "the parameter `${unset}` is not set; give `--set {unset}=VALUE`, or a default as \
                         in `param {unset} = 5;`"
                    );
                    return Err(mismatch(mention.locate(name, &message)));
                }
                _ => {}
            }
        }
        Ok(own)
    }

    /// Fails if a parameter is set that no rule with these mentions knows.
    #[doc(hidden)]
    pub fn check_known(&self, mentions: &[Mention]) -> Result<()> {
        let known = mentions.iter().filter_map(|mention| match &mention.what {
            Mentioned::Parameter(name, ..) => Some(name.as_str()),
            _ => None,
        });
        let mut unknown = self
            .0
            .parameters
            .names()
            .filter(|&it| it != NOW && !known.clone().any(|own| own == it));
        unknown.next().map_or(Ok(()), |name| {
            let near =
                nearest(name, known.clone()).map(|it| format!("; the nearest is `{}`", it.0));
            let (name, near) = (printable(name), near.unwrap_or_default());
            Err(mismatch(format!("`{name}` is set, but the rules have no such parameter{near}")))
        })
    }

    #[doc(hidden)]
    pub fn settings(&self) -> &Settings {
        &self.0
    }

    #[doc(hidden)]
    pub fn tuning(self, tuning: Tuning) -> Self {
        Self(Settings { tuning, ..self.0 })
    }
}

fn mismatch(message: String) -> Error {
    Error::new(ErrorKind::Mismatch, message)
}

/// Thresholds of the work budget. Tests shrink them, so that small inputs take every path.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The fuel that each element gets in the first round.
    pub first_allowance: u64,
    /// The fuel that one element of a piece costs the automaton, table misses aside.
    pub element_cost: u64,
    /// An automaton whose tables have more memory than this drops the states that are out of use.
    pub working_bytes: usize,
    /// A local stage on a graph with no larger degree runs as plain loops.
    pub small_degree: usize,
    /// What the matcher finds around elements of larger degree is remembered.
    pub hub_degree: usize,
    /// A search that takes this much fuel is remembered, if it can recur.
    pub costly_search: u64,
    /// The fringe that the automaton reads first is narrower than this.
    pub single_width: usize,
    /// No wider piece is given to the automaton.
    pub widest: usize,
    /// The elements that one thread takes at a time.
    pub batch: usize,
    /// A scattered set with no more candidates is found by branching.
    pub few_candidates: usize,
    /// A round with less fuel than this is over in a second or so, and gets no warning.
    pub patience: u64,
    /// No more steps of paths, or answers, are listed before another way is tried.
    pub most_listed: u64,
    /// The fuel that each maintained view has for a batch of edits, besides its share of what the data's size allows.
    pub reserve: u64,
    /// Whether there is such a share.
    pub shares_fuel: bool,
    /// A count or a sum that takes more fuel than this gets a tally.
    pub costly_count: u64,
    /// A list that is no longer is taken without a look for a shorter way.
    pub short_list: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            first_allowance: 100,
            element_cost: 64,
            working_bytes: 4 << 20,
            small_degree: 12,
            hub_degree: 16,
            costly_search: 16,
            single_width: 6,
            widest: 30,
            batch: 4096,
            few_candidates: 2048,
            patience: 1 << 28,
            most_listed: 1 << 30,
            reserve: 8192,
            shares_fuel: true,
            costly_count: 64,
            short_list: 32,
        }
    }
}
