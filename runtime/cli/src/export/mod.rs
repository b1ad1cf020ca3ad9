//! Takes the answers of a query, and writes them, or their rows with all columns, as CSV or Parquet.

mod csv;
mod parquet;

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

use fo_check_base::{Result, parallel};
use fo_check_data::{Structure, resolve};
use fo_check_engine::Answers;
use fo_check_text::{printable, printable_path};
use fo_check_values::{Cells, Column, Hints, Types};

use crate::files::write_with;
use crate::terminal::print_buffered;
use crate::{QueryArgs, rehearse, usage, warn};

/// Some rows of some columns.
pub struct Table {
    /// None if the source has no header.
    names: Option<Vec<String>>,
    columns: Vec<Arc<Column>>,
    rows: Vec<u32>,
    /// About the columns that had to be left out.
    pub warnings: Vec<String>,
}

impl Table {
    /// The rows that a rule's one variable over rows takes, each once and in their table's order.
    pub fn of_rows(rule: &str, data: &Structure, answers: &Answers<'_>) -> Result<Self> {
        let tables = (0..answers.variables().len()).filter_map(|at| Some((at, answers.table(at)?)));
        let [(variable, table)] = Vec::from_iter(tables)[..] else {
            return Err(usage(format!(
                "rows can be written only for a rule with one variable over rows, as in `deny {rule}(o in orders)`"
            )));
        };
        let mut rows = Vec::from_iter(answers.tuples().map(|tuple| tuple[variable]));
        rows.sort_unstable();
        rows.dedup();
        let mut own = Self { names: None, columns: Vec::new(), rows, warnings: Vec::new() };
        let Some(relation) = resolve::relation(data, table, true)? else { return Ok(own) };
        if !relation.is_table && relation.sheet.len > 0 {
            return Err(usage(format!(
                "`{}` does not come from tables alone, so its rows have no cells",
                printable(table)
            )));
        }
        for (at, column) in relation
            .sheet
            .columns
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.as_ref().filter(|_| !relation.is_member(at))?)))
        {
            if let Some((_, why)) = relation.unread.iter().find(|it| it.0 == at) {
                own.warnings
                    .push(format!("`{}` is left out, as it {why}", printable(&column.title)));
                continue;
            }
            own.columns.push(Arc::clone(column));
            relation
                .columns
                .iter()
                .for_each(|all| own.names.get_or_insert_default().push(all[at].clone()));
        }
        Ok(own)
    }

    /// A column of names for each variable.
    fn of_names(answers: &Answers<'_>) -> Self {
        let mut all = vec![Cells::default(); answers.variables().len()];
        answers.iter().for_each(|names| {
            all.iter_mut().zip(names).for_each(|(cells, name)| cells.push(&name))
        });
        let column = |cells: Cells| {
            Arc::new(Column::new(
                String::new(),
                cells.typed(Types::TEXT),
                Arc::default(),
                Hints::default(),
            ))
        };
        Self {
            names: Some(answers.variables().into()),
            columns: all.into_iter().map(column).collect(),
            rows: (0..answers.tuples().len() as u32).collect(),
            warnings: Vec::new(),
        }
    }

    /// Writes it as a Parquet file.
    pub fn to_parquet(&self, out: &mut (dyn Write + Send), threads: usize) -> io::Result<()> {
        parquet::write(self, out, parallel::threads(threads)).map_err(io::Error::other)
    }
}

/// Where `query` writes.
pub(crate) struct Destination<'a> {
    args: &'a QueryArgs,
    is_used: bool,
}

impl<'a> Destination<'a> {
    /// Fails now if the file could not be written.
    pub fn new(args: &'a QueryArgs) -> Result<Self> {
        args.output.as_deref().map_or(Ok(()), rehearse).map(|()| Self { args, is_used: false })
    }

    pub fn write(&mut self, rule: &str, data: &Structure, answers: &Answers<'_>) -> Result<()> {
        let QueryArgs { report, raw, rows, output } = self.args;
        let rows = rows.then(|| Table::of_rows(rule, data, answers)).transpose()?;
        rows.iter().flat_map(|it| &it.warnings).for_each(|warning| warn(warning));
        let (threads, is_shown) =
            (report.run.threads(), output.is_none() && io::stdout().is_terminal());
        let style = csv::Style { raw: *raw, is_shown };
        let as_csv = |out: &mut dyn Write| match &rows {
            Some(table) => style.table(table, out, parallel::threads(threads)),
            None => style.answers(answers, out),
        };
        let Some(path) = output else { return print_buffered(|out| as_csv(out)) };
        self.refuse_to_replace(path, data)?;
        let is_parquet = path
            .extension()
            .is_some_and(|it| ["parquet", "pq"].iter().any(|own| it.eq_ignore_ascii_case(own)));
        write_with(path, None, |file| match &rows {
            _ if !is_parquet => as_csv(file),
            Some(table) => table.to_parquet(file, threads),
            None => Table::of_names(answers).to_parquet(file, threads),
        })
    }

    /// Neither the data nor the answers for an earlier structure may be lost.
    fn refuse_to_replace(&mut self, path: &Path, data: &Structure) -> Result<()> {
        let given = self.args.report.run.data.data.iter().map(Path::new);
        let read = data.relations().iter().flat_map(|it| it.sheet.lines.files()).map(Path::new);
        let real = path.canonicalize().ok().filter(|it| it.is_file());
        let why = match std::mem::replace(&mut self.is_used, true) {
            true => "has the answers for the first of several structures; leave out -o",
            _ if real.is_some() && given.chain(read).any(|it| it.canonicalize().ok() == real) => {
                "is a part of the data; give -o another name"
            }
            _ => return Ok(()),
        };
        Err(usage(format!("{} {why}", printable_path(path))))
    }
}
