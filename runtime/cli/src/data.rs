//! Takes the command line's data arguments, and gives the structures that they name.

use std::ffi::OsString;

use fo_check_base::Result;
use fo_check_data::{Reader, Structure};
use fo_check_plan::flags::delimiter;

use crate::{usage, warn};

// A doc comment here would become the description of each command that includes these arguments.
#[allow(missing_docs)]
#[derive(Clone, Debug, clap::Args)]
pub struct DataArgs {
    /// A file, a folder or zip of tables, postgresql://HOST/DATABASE, NAME=FILE to name a relation, or - for standard input
    #[arg(value_name = "DATA", value_hint = clap::ValueHint::AnyPath)]
    pub data: Vec<OsString>,

    /// Read each edge in both directions
    #[arg(long, help_heading = HEADING)]
    undirected: bool,

    /// The files' format: facts, dimacs, edges, metis, graph6, mtx, hgr, obj, off, ply, bench, csv,
    /// tsv, souffle, sqlite, parquet, json, workbook, stl, graphml, osm or pbf [default: told by name and content]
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
    null: Vec<String>,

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

    /// The form of dates, such as %d/%m/%Y
    #[arg(long, value_name = "FORM", help_heading = HEADING)]
    date_format: Option<String>,

    /// Numbers have a decimal comma, so 1,234 is a little more than one
    #[arg(long, conflicts_with = "decimal_point", help_heading = HEADING)]
    decimal_comma: bool,

    /// Numbers have a decimal point, so 1,234 is more than a thousand
    #[arg(long, help_heading = HEADING)]
    decimal_point: bool,

    /// Take text tables as they are: spaces and empty rows stay, and no title, total or spelling
    /// is looked for
    #[arg(long, help_heading = HEADING)]
    exact: bool,

    /// Look for no other spellings of numbers and dates than the usual ones, and those of the flags
    #[arg(long, help_heading = HEADING)]
    plain_values: bool,

    /// A flag that Python has set to False, so that no option of the rules sets it.
    #[arg(long, hide = true)]
    pub(crate) unset: Vec<String>,
}

const HEADING: &str = "Reading data";

impl DataArgs {
    /// Visits each structure of the data, after printing its warnings to standard error.
    pub fn each(&self, visit: &mut dyn FnMut(Structure) -> Result<()>) -> Result<()> {
        self.each_with(&self.reader(), visit)
    }

    /// The same with another reader.
    pub fn each_with(
        &self,
        reader: &Reader,
        visit: &mut dyn FnMut(Structure) -> Result<()>,
    ) -> Result<()> {
        reader.each(self.inputs()?, |structure| {
            structure.warnings().iter().for_each(|warning| warn(warning));
            visit(structure)
        })
    }

    pub(crate) fn inputs(&self) -> Result<&[OsString]> {
        let given = Some(&self.data[..]).filter(|data| !data.is_empty());
        given.ok_or_else(|| usage("no data is given: name a file, a folder, NAME=FILE or `-`"))
    }

    /// The flags that were given, as `option` writes them, each with its value if it has one.
    pub fn options(&self) -> Vec<(&'static str, Option<String>)> {
        let switches = [
            ("undirected", self.undirected),
            ("header", self.header),
            ("no_header", self.no_header),
            ("no_quotes", self.no_quotes),
            ("escapes", self.escapes),
            ("pad", self.pad),
            ("totals", self.totals),
            ("no_totals", self.no_totals),
            ("decimal_comma", self.decimal_comma),
            ("decimal_point", self.decimal_point),
            ("exact", self.exact),
            ("plain_values", self.plain_values),
        ];
        let values = [
            ("format", self.format.clone()),
            ("delimiter", self.delimiter.map(String::from)),
            ("skip_lines", self.skip_lines.map(|it| it.to_string())),
            ("encoding", self.encoding.clone()),
            ("date_format", self.date_format.clone()),
        ];
        let nulls = self.null.iter().map(|it| ("null", Some(it.clone())));
        let switches = switches.into_iter().filter(|it| it.1).map(|it| (it.0, None));
        switches.chain(values.into_iter().filter(|it| it.1.is_some())).chain(nulls).collect()
    }

    /// A reader with the flags.
    pub fn reader(&self) -> Reader {
        type Switch = fn(Reader, bool) -> Reader;
        let switches: [(bool, Switch); 6] = [
            (self.undirected, Reader::undirected),
            (self.no_quotes, |reader, _| reader.quotes(false)),
            (self.escapes, Reader::escapes),
            (self.pad, Reader::pad),
            (self.exact, Reader::exact),
            (self.plain_values, Reader::plain_values),
        ];
        let reader =
            switches.iter().filter(|it| it.0).fold(Reader::new(), |reader, it| it.1(reader, true));
        let reader = self.unset.iter().fold(reader, |it, name| it.overruling(name));
        let reader = self.null.iter().fold(reader, |it, null| it.null(null));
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
