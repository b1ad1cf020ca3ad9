//! The command line.

use std::path::PathBuf;

use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fo_check_runtime::cli::{CheckArgs, DataArgs, QueryArgs, RunArgs};
use fo_check_runtime::tools::{Family, Method};
use fo_check_runtime::{Cover, Plan};

use super::rules::Rules;

/// Checks first-order rules on large sparse data, and compiles them to Rust
#[derive(Parser)]
#[command(
    name = "foc",
    version,
    after_help = "\
Examples:
  foc init tables/ > rules.fo
  foc check rules.fo tables/
  foc check @gtfs feed.zip
  foc check -e 'forall x. Town(x) -> exists y. Depot(y) & dist(x,y) <= 3' map.lp
  foc query -e 'exists=1 y. E(x,y)' roads.gr > dead_ends.csv
  foc build rules.fo -o checker && ./checker check roads.gr

Exit status: 0 if every check holds, 1 if one does not, 2 for any error."
)]
pub enum Command {
    /// Print a first rules file: the keys, references, filled columns and lists of values that
    /// hold in the data
    #[command(after_help = "Example:\n  foc init tables/ > rules.fo")]
    Init {
        #[command(flatten)]
        data: DataArgs,
    },
    /// Run every rule, with no Rust toolchain
    #[command(after_help = "\
Examples:
  foc check rules.fo tables/ --html report.html
  foc check rules.fo Road=roads.csv Town=towns.csv --rule served --json")]
    Check {
        #[command(flatten)]
        rules: Rules,
        #[command(flatten)]
        args: CheckArgs,
        #[command(flatten)]
        cluster: Cluster,
    },
    /// Print all answers of one query, or its rows, as CSV
    #[command(after_help = "\
Examples:
  foc query -e 'E(x,y) & !E(y,x)' roads.gr > one_way.csv
  foc query rules.fo tables/ --rule orders_id_key --rows -o bad.parquet")]
    Query {
        #[command(flatten)]
        rules: Rules,
        #[command(flatten)]
        args: QueryArgs,
    },
    /// Check, and then read batches of edits as lines of JSON, and tell after each what changed
    #[command(after_help = "\
Example:
  echo '{\"delete\": {\"Road\": [[\"a\", \"b\"]]}, \"insert\": {\"Town\": [[\"c\"]]}}' | foc live rules.fo map.lp")]
    Live {
        #[command(flatten)]
        rules: Rules,
        #[command(flatten)]
        args: CheckArgs,
    },
    /// Turn rules into a Rust file
    #[command(after_help = "Example:\n  foc compile rules.fo -o src/rules.rs --runtime ::fo_check")]
    Compile {
        #[command(flatten)]
        rules: Rules,
        /// Write here, not to standard output
        #[arg(short, long, value_name = "FILE.rs")]
        output: Option<PathBuf>,
        /// Write nothing, and exit with status 1 if the output file is stale
        #[arg(long, requires = "output")]
        check: bool,
        /// The path by which the code names the runtime
        #[arg(long, value_name = "PATH", default_value = "::fo_check_runtime")]
        runtime: String,
        #[command(flatten)]
        form: Form,
    },
    /// Turn rules into a native program with the commands `check`, `query` and `live`; needs cargo
    #[command(after_help = "Example:\n  foc build rules.fo -o checker && ./checker check roads.gr")]
    Build {
        #[command(flatten)]
        rules: Rules,
        /// The program to write
        #[arg(short, long, value_name = "PROGRAM")]
        output: PathBuf,
        #[command(flatten)]
        form: Form,
    },
    /// Show the steps of the plan and their methods; with data, also what ran and for how long
    #[command(after_help = "Example:\n  foc explain rules.fo roads.gr --rule served")]
    Explain {
        #[command(flatten)]
        rules: Rules,
        #[command(flatten)]
        args: RunArgs,
        /// Show how `foc live` finds what an edit affects
        #[arg(long, conflicts_with = "data")]
        live: bool,
    },
    /// Print the rules in Gaifman normal form, as a rules file
    #[command(after_help = "Example:\n  foc gaifman -e 'exists x y. P(x) & Q(y) & !E(x,y)'")]
    Gaifman {
        #[command(flatten)]
        rules: Rules,
    },
    /// List the rule sets that foc carries, or print one
    #[command(after_help = "Examples:\n  foc rules gtfs > my-feed.fo\n  foc check @gtfs feed.zip")]
    Rules { name: Option<String> },
    /// Describe the data, and tell whether linear time is promised on it
    #[command(after_help = "Example:\n  foc inspect roads.gr")]
    Inspect {
        #[command(flatten)]
        data: DataArgs,
    },
    /// Print a cover, as a line of JSON for each piece
    #[command(after_help = "Example:\n  foc cover roads.gr --radius 2 --cover peleg:3")]
    Cover {
        #[command(flatten)]
        data: DataArgs,
        /// Each element's ball of this radius lies in some piece
        #[arg(long, value_name = "R")]
        radius: u32,

        #[arg(
            long,
            value_name = "KIND",
            default_value = "layers",
            help = "layers, peleg[:K] or balls"
        )]
        cover: Cover,
    },
    /// Print a tree decomposition in PACE .td form
    #[command(after_help = "Example:\n  foc decompose mesh.off --method planar")]
    Decompose {
        #[command(flatten)]
        data: DataArgs,
        /// [default: the narrowest result of those that are affordable]
        #[arg(long, value_enum)]
        method: Option<Method>,
    },
    /// Print a planar graph in PACE .gr form
    #[command(after_help = "Example:\n  foc generate wheel 100000 15 > wheel.gr")]
    Generate {
        #[arg(value_enum)]
        family: Family,
        /// About this many vertices
        n: u64,
        /// The share of edges to leave out, the same ones on every run
        #[arg(default_value_t = 0, value_parser = clap::value_parser!(u32).range(0..=100))]
        percent: u32,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(foc completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args)]
pub struct Form {
    /// With textbook, compile the Gaifman normal form; the other plans are chosen at run time
    #[arg(long, default_value = "auto", value_parser = PossibleValuesParser::new(["auto", "textbook"])
        .map(|name| if name == "textbook" { Plan::Textbook } else { Plan::Auto }))]
    pub plan: Plan,
}

#[derive(clap::Args)]
pub struct Cluster {
    /// Run on the Dask scheduler at this address; needs the `foc` of the Python package
    #[arg(long = "cluster", value_name = "ADDRESS", conflicts_with = "draw")]
    pub address: Option<String>,
    /// On a cluster, split the data into so many shards [default: as suits the data and the workers]
    #[arg(long, value_name = "N", requires = "address", value_parser = clap::value_parser!(u32).range(1..=65_536))]
    pub shards: Option<u32>,
}
