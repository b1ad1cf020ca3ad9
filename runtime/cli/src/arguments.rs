//! The flags of the commands that run rules.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use fo_check_data::Rule;
use fo_check_plan::Plan;
use fo_check_plan::parameters::Parameter;
use fo_check_sparse::cover::Cover;
use fo_check_text::composed;
use fo_check_values::{Decimal, Value};

use crate::draw::Target;
use crate::{DataArgs, Extent, Setup};

/// The arguments of every command that runs rules.
#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub data: DataArgs,
    /// Run only this rule; may be repeated
    #[arg(long = "rule", value_name = "NAME")]
    pub rules: Vec<String>,
    /// Set the parameter $NAME to a number or a text; double quotes make a text of any value. May be
    /// repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = parameter)]
    pub(crate) set: Vec<(String, Parameter)>,

    /// The instant that now() stands for, such as 2024-02-29 or "2024-02-29 10:00" [default: the
    /// start of the run]
    #[arg(long, value_name = "DATE", value_parser = instant)]
    pub now: Option<Parameter>,

    /// The method; every plan gives the same answers
    #[arg(long, value_enum, default_value = "auto")]
    pub plan: Plan,
    /// How the automaton's pieces are cut: layers, peleg[:K] or balls [default: as suits the data]
    #[arg(long, value_name = "KIND")]
    pub(crate) cover: Option<Cover>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Stop with an error after this long, planning and loading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

/// The arguments of `check` and `query`.
#[derive(Args)]
pub struct ReportArgs {
    #[command(flatten)]
    pub run: RunArgs,
    /// Show this many answers of a query [default: 10 for check, all for query]
    #[arg(long, value_name = "N")]
    pub(crate) limit: Option<usize>,
    /// Print a line of JSON for each structure
    #[arg(long)]
    pub(crate) json: bool,
    /// After the report, exit with status 2 if there was any warning
    #[arg(long)]
    strict: bool,
    /// Report an error for each rule whose data is missing or unreadable, and run the others
    #[arg(long)]
    keep_going: bool,
}

impl ReportArgs {
    /// What to do with these rules.
    pub fn setup<'r>(&'r self, rules: &[&'r dyn Rule]) -> fo_check_base::Result<Setup<'r>> {
        Setup::new(&self.run, rules, [self.strict, self.keep_going])
    }
}

/// The arguments of `check`.
#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub report: ReportArgs,
    /// Draw the witnesses and the answers shown, with what is around them, to FILE.dot or, with
    /// Graphviz, to FILE.svg
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath,
        value_parser = PathBufValueParser::new().try_map(Target::new))]
    pub(crate) draw: Option<Target>,
    /// Leave out the rules that hold, and the queries with no answer
    #[arg(short, long, conflicts_with = "json")]
    pub(crate) quiet: bool,
    /// Also write the report as JUnit XML, with a test case for each rule
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub(crate) junit: Option<PathBuf>,
    /// Also write the report as one web page, for those who mend the data
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub(crate) html: Option<PathBuf>,
    /// Also print an annotation for GitHub Actions at each failing row, up to --limit or 1000 a rule
    #[arg(long, conflicts_with = "json")]
    pub(crate) github: bool,
}

impl CheckArgs {
    /// A drawing needs all of the data, and a page whole rows.
    pub fn extent(&self) -> Extent {
        match (&self.draw, &self.html) {
            (Some(_), _) => Extent::Everything,
            (_, Some(_)) => Extent::Rows,
            _ => Extent::Cells,
        }
    }

    /// The answers to show of each query.
    pub fn limit(&self) -> usize {
        self.report.limit.unwrap_or(10)
    }

    /// The answers to keep of each.
    pub fn kept(&self) -> usize {
        self.report.limit.unwrap_or(if self.github { 1000 } else { self.limit() })
    }
}

/// The arguments of `query`.
#[derive(Args)]
pub struct QueryArgs {
    #[command(flatten)]
    pub report: ReportArgs,
    /// In CSV, leave cells as they are even if a spreadsheet would run them as formulas
    #[arg(long)]
    pub(crate) raw: bool,
    /// For a rule with one variable over rows, write those rows with all their columns
    #[arg(long, conflicts_with = "json")]
    pub(crate) rows: bool,
    /// Write here, not to standard output: Parquet if the name ends in .parquet, and otherwise CSV
    #[arg(short, long, value_name = "FILE", conflicts_with = "json", value_hint = clap::ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

/// Seconds since 1970 after an `@` will do too, which is how one process tells another.
fn instant(text: &str) -> Result<Parameter, &'static str> {
    match Value::of_tagged(text) {
        Ok(date @ Value::Date(_)) => Ok(Parameter::new(date.tagged(), true)),
        _ => Err("expected a date such as 2024-02-29 or 2024-02-29T10:00:00+01:00"),
    }
}

fn parameter(text: &str) -> Result<(String, Parameter), &'static str> {
    let text = composed(text);
    let (name, value) =
        text.split_once('=').ok_or("expected a name and a value, as in most=900")?;
    let quoted = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let is_number = ["inf", "-inf"].contains(&value) || Decimal::parse(value) != Ok(None);
    let name = name.strip_prefix('$').unwrap_or(name);
    Ok((name.into(), Parameter::new(quoted.unwrap_or(value).into(), is_number)))
}
