//! Takes the command line's data arguments, and gives the structures that they name.

use std::ffi::OsString;

use super::Reader;
use crate::error::Result;
use crate::structure::Structure;

// A doc comment here would become the description of each command that includes these arguments.
#[allow(missing_docs)]
#[derive(Clone, Debug, clap::Args)]
pub struct DataArgs {
    /// A file, a folder of tables, NAME=FILE to name a file's relation, or - for standard input
    #[arg(value_name = "DATA", value_hint = clap::ValueHint::AnyPath)]
    pub data: Vec<OsString>,

    /// Read each edge in both directions
    #[arg(long, help_heading = HEADING)]
    undirected: bool,

    /// The files' format: facts, dimacs, edges, metis, graph6, mtx, hgr, obj, off, ply, bench, csv,
    /// tsv, souffle or sqlite [default: told by name and content]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    format: Option<String>,

    /// The first row names the columns, whatever it looks like
    #[arg(long, conflicts_with = "no_header", help_heading = HEADING)]
    header: bool,

    /// The first row is data
    #[arg(long, help_heading = HEADING)]
    no_header: bool,

    /// The character between cells, or "tab" or "space"
    #[arg(long, value_name = "CHAR", value_parser = delimiter, help_heading = HEADING)]
    delimiter: Option<char>,

    /// A double quote is an ordinary character
    #[arg(long, help_heading = HEADING)]
    no_quotes: bool,

    /// Pass over N lines at the top of each file
    #[arg(long, value_name = "N", help_heading = HEADING)]
    skip_lines: Option<usize>,

    /// The encoding of text without a byte-order mark, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,
}

const HEADING: &str = "Reading data";

impl DataArgs {
    /// Visits each structure of the data, after printing its warnings to standard error.
    pub fn each(&self, visit: &mut dyn FnMut(Structure) -> Result<()>) -> Result<()> {
        let reader = Reader {
            undirected: self.undirected,
            format: self.format.clone(),
            header: (self.header || self.no_header).then_some(self.header),
            delimiter: self.delimiter,
            no_quotes: self.no_quotes,
            skip_lines: self.skip_lines.unwrap_or(0),
            encoding: self.encoding.clone(),
        };
        reader.each(&self.data, |structure| {
            let style = anstyle::AnsiColor::Yellow.on_default().bold();
            for warning in structure.warnings() {
                anstream::eprintln!("{style}warning{style:#}: {warning}");
            }
            visit(structure)
        })
    }
}

fn delimiter(text: &str) -> std::result::Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, `tab` or `space`"),
    }
}
