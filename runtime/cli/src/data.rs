//! Takes the command line's data arguments, and gives the structures that they name.

use std::ffi::OsString;

use fo_check_base::Result;
use fo_check_data::{AnyRule, Reader, Structure};

use crate::{usage, warn};

// A doc comment here would become the description of each command that includes these arguments.
#[allow(missing_docs)]
#[derive(Clone, Debug, clap::Args)]
pub struct DataArgs {
    /// A file, a folder or zip of tables, NAME=FILE to name a relation, or - for standard input
    #[arg(value_name = "DATA", value_hint = clap::ValueHint::AnyPath)]
    pub data: Vec<OsString>,

    /// Read each edge in both directions
    #[arg(long, help_heading = HEADING)]
    undirected: bool,

    /// The files' format: facts, dimacs, edges, metis, graph6, mtx, hgr, obj, off, ply, bench, csv,
    /// tsv, souffle, sqlite, parquet, stl, graphml, osm or pbf [default: told by name and content]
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

    /// This text is an empty cell; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = HEADING)]
    pub null: Vec<String>,

    /// Tables have backslash escapes and \N, as PostgreSQL and MySQL write them
    #[arg(long, help_heading = HEADING)]
    escapes: bool,

    /// Cells that are missing at the end of a row are empty
    #[arg(long, help_heading = HEADING)]
    pad: bool,

    /// Leave out a last row that is labelled Total
    #[arg(long, conflicts_with = "no_totals", help_heading = HEADING)]
    totals: bool,

    /// A last row that is labelled Total is data
    #[arg(long, help_heading = HEADING)]
    no_totals: bool,

    /// The form of dates in columns that leave it open, such as %d/%m/%Y
    #[arg(long, value_name = "FORM", help_heading = HEADING)]
    date_format: Option<String>,

    /// In columns that leave it open, 1,234 is a little more than one
    #[arg(long, conflicts_with = "decimal_point", help_heading = HEADING)]
    decimal_comma: bool,

    /// In columns that leave it open, 1,234 is more than a thousand
    #[arg(long, help_heading = HEADING)]
    decimal_point: bool,
}

const HEADING: &str = "Reading data";

impl DataArgs {
    /// Visits each structure of the data, after printing its warnings to standard error.
    pub fn each(&self, visit: &mut dyn FnMut(Structure) -> Result<()>) -> Result<()> {
        self.each_for(None, 0, visit)
    }

    /// The same on so many threads, and with some rules only what those need.
    pub(crate) fn each_for(
        &self,
        rules: Option<&[&dyn AnyRule]>,
        threads: usize,
        visit: &mut dyn FnMut(Structure) -> Result<()>,
    ) -> Result<()> {
        rules.into_iter().fold(self.reader().threads(threads), Reader::for_rules).each(
            self.inputs()?,
            |structure| {
                structure.warnings().iter().for_each(|warning| warn(warning));
                visit(structure)
            },
        )
    }

    /// The one structure of the data, with all its cells, after printing its warnings.
    pub(crate) fn whole(&self, threads: usize) -> Result<Structure> {
        let structure = self.reader().threads(threads).lean().open_all(self.inputs()?)?;
        structure.warnings().iter().for_each(|warning| warn(warning));
        Ok(structure)
    }

    fn inputs(&self) -> Result<&[OsString]> {
        let given = Some(&self.data[..]).filter(|data| !data.is_empty());
        given.ok_or_else(|| usage("no data is given: name a file, a folder, NAME=FILE or `-`"))
    }

    /// A reader with the flags.
    pub fn reader(&self) -> Reader {
        let reader = Reader::new().undirected(self.undirected).quotes(!self.no_quotes);
        let reader = self
            .null
            .iter()
            .fold(reader.escapes(self.escapes).pad(self.pad), |it, null| it.null(null));
        let reader = (self.totals || self.no_totals)
            .then_some(self.totals)
            .into_iter()
            .fold(reader, Reader::totals);
        let reader = self.skip_lines.into_iter().fold(reader, Reader::skip_lines);
        let header = (self.header || self.no_header).then_some(self.header);
        let reader = header.into_iter().fold(reader, Reader::header);
        let reader = self.delimiter.into_iter().fold(reader, Reader::delimiter);
        let reader = self.format.as_deref().into_iter().fold(reader, Reader::format);
        let reader = self.date_format.as_deref().into_iter().fold(reader, Reader::date_format);
        let comma = (self.decimal_comma || self.decimal_point).then_some(self.decimal_comma);
        let reader = comma.into_iter().fold(reader, Reader::decimal_comma);
        self.encoding.as_deref().into_iter().fold(reader, Reader::encoding)
    }
}

fn delimiter(text: &str) -> std::result::Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, `tab` or `space`"),
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    #[derive(Parser)]
    struct Command {
        #[command(flatten)]
        data: super::DataArgs,
    }

    #[test]
    fn flags_reach_the_reader() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("routes.dat");
        std::fs::write(&path, "Routes\na:\"b\n").unwrap();
        let input = format!("Route={}", path.display());
        let flags = "foc --format csv --no-header --delimiter : --no-quotes --skip-lines 1";
        let command = Command::parse_from(flags.split(' ').chain([&*input]));
        let mut seen = Vec::new();
        let mut visit = |data: fo_check_data::Structure| {
            seen.push(format!("{data:?}"));
            let name = |&element: &u32| data.name(element).into_owned();
            data.relations()[0].tuples.for_each(|tuple| seen.extend(tuple.iter().map(name)));
            Ok(())
        };
        command.data.each(&mut visit).unwrap();
        assert_eq!(seen, ["Structure { elements: 2, Route: 1 }", "a", "\"b"]);
    }
}
