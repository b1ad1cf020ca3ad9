//! Takes a list of inputs, hands each file to its format's reader, and gives the structure.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_text::identifier;
use fo_check_values::Mark;

use super::Reader;
use super::folder::{self, Entry, Tables};
use super::format::{FileName, Format};
use super::formats::held::Held;
use super::formats::{self, graph6, relation_names};
use super::opened::{Opened, replay};
use super::origin::{Input, Origin};
use super::siblings::Siblings;
use super::stamp::Stamp;
use super::supplied::{Role, Supplied};
use crate::structure::{Draft, Structure};
use crate::typed::Typed;

pub(super) const NO_GRAPH: &str = "--undirected applies to graph files and to a binary relation `E`, and there is none; for a table's first two columns, add --format edges";

/// The added table with the rows that `--pad` has filled.
pub const PADDED: &str = "Padded";

/// The added table with other faults that the readers have passed over.
pub const MENDED: &str = "Mended";

/// A structure while its inputs are read.
struct Load {
    draft: Draft,
    options: Reader,
    has_graph: bool,
    /// The files that have been read, each with its name for messages.
    stamps: Vec<(Stamp, PathBuf, String)>,
    /// The tables that are read after all others, each with the format that was given for it.
    waiting: Vec<(Input<'static>, Option<String>)>,
    is_only_input: bool,
    /// Why the sheets of some workbooks in folders are not known.
    unlisted: Vec<Error>,
}

/// The one structure that the inputs make together.
pub(super) fn one(options: &Reader, inputs: &[Input<'_>]) -> Result<Structure> {
    with(options, inputs, &[])
}

/// The same, with some tables from memory after them.
pub(super) fn with(
    options: &Reader,
    inputs: &[Input<'_>],
    tables: &[Supplied],
) -> Result<Structure> {
    let mut load =
        Load { is_only_input: inputs.len() == 1 && tables.is_empty(), ..Load::new(options) };
    named(inputs.into(), &load.options)
        .iter()
        .try_for_each(|input| load.add_named(input, |load| load.add(input)))?;
    let mut waiting = Vec::new();
    for table in tables {
        load.has_graph |= matches!(table.role, Role::Edges { .. });
        if table.role == Role::Table && load.waits(&table.name) {
            load.draft.postpone(&table.name, table.replay(&load.options))?;
            waiting.push(table);
        } else {
            load.add_supplied(table)?;
        }
    }
    load.draft.has_all_others = true;
    waiting.into_iter().try_for_each(|table| load.add_supplied(table))?;
    load.finish()
}

/// Like [`one`], but a lone file of many graphs gives a structure for each.
pub(super) fn each(
    options: &Reader,
    inputs: &[Input<'_>],
    visit: &mut dyn FnMut(Structure) -> Result<()>,
) -> Result<()> {
    let input = match inputs {
        [input]
            if !input.on_disk().is_some_and(Path::is_dir)
                && !matches!(input.origin, Origin::Server(..))
                && stem_of_table(input, options).is_none() =>
        {
            input
        }
        _ => return visit(one(options, inputs)?),
    };
    let mut load = Load::new(options);
    let mut file = match Opened::new(input, &load.options) {
        Ok(file) if file.format == Format::Graph6 => file,
        file => {
            load.add_named(input, |load| {
                load.or_give_up(table_of(input), |load| load.add_opened(input, file?))
            })?;
            return visit(load.finish()?);
        }
    };
    file.read(&mut load.draft, &load.options, graph6::read_first)?;
    loop {
        visit(std::mem::take(&mut load.draft).finish()?)?;
        if !file.read(&mut load.draft, &load.options, graph6::read_next)? {
            return Ok(());
        }
    }
}

/// The name of a file without its extensions, if that name or `--format` says that it is one table.
fn stem_of_table(input: &Input<'_>, options: &Reader) -> Option<String> {
    let name = FileName::of(input.lasting()?.name()?);
    let given = options.format.as_deref().map(|name| Format::named(name).ok());
    let format = input.format.or(given.unwrap_or(name.format))?;
    matches!(format, Format::Csv | Format::Tsv | Format::Parquet | Format::Json)
        .then_some(name.stem)
}

/// The warning for an input with these tables, none of which a rule names.
pub(super) fn not_read(place: &str, tables: &[String]) -> String {
    let names = Vec::from_iter(tables.iter().take(4).map(super::quoted)).join(" or ");
    let more = if tables.len() > 4 { " or its other tables" } else { "" };
    format!("{place}: this is not read, as no rule names {names}{more}")
}

/// The relation of a file that its name or the user's shows to have just one.
fn table_of(input: &Input<'_>) -> Option<String> {
    let name = input.name().map(FileName::of);
    let is_table = |name: &FileName| input.format.or(name.format).is_some_and(Format::is_table);
    input.relation.clone().or_else(|| Some(identifier(&name.filter(is_table)?.stem)))
}

/// Gives each table the name of its relation, which depends on the names of the others, and its other parts.
pub(super) fn named<'a>(mut inputs: Vec<Input<'a>>, options: &Reader) -> Vec<Input<'a>> {
    let unnamed = inputs.iter_mut().filter(|input| input.relation.is_none());
    let (tables, stems): (Vec<_>, Vec<_>) =
        unnamed.filter_map(|input| stem_of_table(input, options).map(|stem| (input, stem))).unzip();
    for ((table, name), stem) in tables.into_iter().zip(relation_names(&stems)).zip(&stems) {
        table.relation = Some(name).filter(|name| *name != identifier(stem));
    }
    let mut parts = HashMap::<_, Vec<_>>::new();
    for input in &mut inputs {
        let format = input.format.or_else(|| FileName::of(input.name()?).format);
        if let Some(table) = table_of(input).filter(|_| format.is_some_and(Format::names_each_cell))
        {
            parts.entry(table).or_default().push(input);
        }
    }
    for parts in parts.into_values().filter(|parts| parts.len() > 1) {
        let siblings =
            Arc::new(Siblings::new(parts.iter().filter_map(|it| it.lasting()).collect()));
        parts.into_iter().for_each(|part| part.siblings = Some(Arc::clone(&siblings)));
    }
    inputs
}

impl Load {
    fn new(options: &Reader) -> Self {
        let (mut options, mut draft) = (options.clone(), Draft::default());
        options
            .needs
            .iter_mut()
            .filter(|_| options.undirected)
            .for_each(|it| Arc::make_mut(it).add_mirrored("E"));
        (draft.hints, draft.threads, draft.is_lean) =
            (options.hints(), options.threads, options.is_lean);
        draft.inputs.flags = Some(options.given.clone());
        Self {
            draft,
            options,
            has_graph: false,
            stamps: Vec::new(),
            waiting: Vec::new(),
            is_only_input: false,
            unlisted: Vec::new(),
        }
    }

    /// Adds an input that the user has named, and warns if no rule reads it.
    fn add_named(
        &mut self,
        input: &Input<'_>,
        add: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let failures = self.draft.inputs.failures.len();
        self.draft.touched.clear();
        add(self)?;
        let mut tables = std::mem::take(&mut self.draft.touched);
        let is_read = self
            .options
            .named
            .as_ref()
            .is_none_or(|named| tables.iter().any(|it| named.may_read(it)));
        if !is_read && !tables.is_empty() && self.draft.inputs.failures.len() == failures {
            tables.dedup();
            self.draft.warn(not_read(input.place(), &tables));
        }
        Ok(())
    }

    /// If reading is to go on after an error, that is kept for the rules that name the input's `table`, or else any
    /// relation that it has given or may have had.
    fn or_give_up(
        &mut self,
        table: Option<String>,
        add: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let before = self.draft.touched.len();
        match add(self) {
            Err(error) if self.options.keeps_going => {
                let relations = [&self.draft.touched[before..], table.as_slice()].concat();
                self.draft.fail(&relations, error, table.is_none())
            }
            outcome => outcome,
        }
    }

    /// Offers an added table with a row for each mark, if there are any. The marks' texts are a fourth column.
    fn offer_marks(
        &mut self,
        name: &'static str,
        columns: &[&str],
        marks: &[(String, Mark)],
    ) -> Result<()> {
        let mut held = Held::new(name, columns.iter().copied());
        for (table, Mark { file, line, text }) in marks {
            let cells = [
                Typed::Text(table),
                Typed::Text(file),
                Typed::Whole(*line as i64),
                Typed::Text(text),
            ];
            held.add(0, cells.into_iter().take(columns.len()))?;
        }
        let (held, options) = (Arc::new(held), self.options.clone());
        if !marks.is_empty() {
            self.draft.offer(name, move |draft| held.supply(draft, &options, ""));
        }
        Ok(())
    }

    /// The readers of graph files have seen to `--undirected` themselves.
    fn finish(mut self) -> Result<Structure> {
        self.draft.has_all_others = true;
        for (input, format) in std::mem::take(&mut self.waiting) {
            self.options.format = format;
            self.add(&input)?;
        }
        for (stamp, path, place) in &self.stamps {
            stamp.check(path).map_err(|error| error.at(place))?;
        }
        let named = self.options.named.as_ref().and_then(|it| it.tables());
        if named.is_some_and(|mut all| all.any(|it| !self.draft.has(it))) {
            self.unlisted.iter().for_each(|error| self.draft.warn(error.to_string()));
        }
        let (padded, mended) = (self.draft.take_padded(), self.draft.take_mended());
        self.offer_marks(PADDED, &["table", "file", "line"], &padded)?;
        self.offer_marks(MENDED, &["table", "file", "line", "fault"], &mended)?;
        match self.draft.binary("E") {
            Some(edges) if self.options.undirected => self.draft.mirror(edges),
            None if self.options.undirected
                && !self.has_graph
                && self.draft.inputs.failures.is_empty() =>
            {
                return Err(Error::input(NO_GRAPH));
            }
            _ => {}
        }
        self.draft.finish()
    }

    /// Whether it is known that no rule needs this relation.
    fn spares(&self, relation: &str) -> bool {
        self.options.needs.as_ref().is_some_and(|needs| needs.of(relation).is_none())
    }

    /// Whether a table is better read after all others, and those have not been read yet.
    fn waits(&self, relation: &str) -> bool {
        !self.draft.has_all_others
            && self.options.needs.as_ref().is_some_and(|it| it.waits(relation))
    }

    fn add_supplied(&mut self, table: &Supplied) -> Result<()> {
        self.or_give_up(Some(table.name.clone()), |load| {
            table.add_to(&mut load.draft, &load.options)
        })
    }

    fn add(&mut self, input: &Input<'_>) -> Result<()> {
        self.or_give_up(table_of(input), |load| load.add_or_fail(input))
    }

    fn add_or_fail(&mut self, input: &Input<'_>) -> Result<()> {
        if let Origin::Server(address, _) = &input.origin {
            return self.add_server(input, address).map_err(|error| error.at(input.place()));
        }
        if let Some(folder) = input.on_disk().filter(|path| path.is_dir()) {
            let entries = folder::entries(folder, input.relation.is_some(), &self.options);
            return self.add_folder(input, entries.map_err(|it| it.at(input.place()))?);
        }
        if let Some((stem, lasting)) = stem_of_table(input, &self.options).zip(input.lasting())
            && let relation = input.relation.clone().unwrap_or_else(|| identifier(&stem))
            && (self.spares(&relation) || self.waits(&relation))
        {
            let replay = replay(lasting.clone(), &self.options, None);
            if self.spares(&relation) {
                self.offer_other_name(input);
                self.draft.leave_unopened(&relation, replay);
            } else {
                self.draft.postpone(&relation, replay)?;
                self.waiting.push((lasting, self.options.format.clone()));
            }
            return Ok(());
        }
        self.add_opened(input, Opened::new(input, &self.options)?)
    }

    fn add_opened(&mut self, input: &Input<'_>, mut file: Opened<'_>) -> Result<()> {
        let name = input.name().map(FileName::of).filter(|_| input.relation.is_none());
        match (file.format, name) {
            (Format::Zip, _) => return self.add_archive(input, file),
            // A text file that looks like an edge list may be meant as a table, as a feed's are.
            (Format::Edges, Some(name)) if name.is_text && self.options.format.is_none() => {
                let relation = identifier(&name.stem);
                self.offer(&Input { format: Some(Format::Csv), ..input.clone() }, &relation);
                if self.spares("E") && !self.spares(&relation) && input.lasting().is_some() {
                    return Ok(());
                }
            }
            (format, _) if format.is_table() => self.offer_other_name(input),
            _ => {}
        }
        self.has_graph |= file.format.is_graph();
        file.read(&mut self.draft, &self.options, formats::read)?;
        let stamp = file.stamp.zip(input.on_disk());
        self.stamps.extend(stamp.map(|(stamp, path)| (stamp, path.into(), input.place().into())));
        Ok(())
    }

    fn add_server(&mut self, input: &Input<'_>, address: &str) -> Result<()> {
        if let Some(name) = &input.relation {
            return Err(Error::input(format!(
                "a database names its own relations, so it cannot be called {}",
                super::quoted(name)
            )));
        }
        #[cfg(feature = "postgres")]
        return formats::postgres::read(
            (address, input.place(), self.is_only_input),
            &mut self.draft,
            &self.options,
        );
        #[cfg(not(feature = "postgres"))]
        Err(super::feature_is_off("PostgreSQL", "postgres"))
    }

    #[cfg(feature = "zip")]
    fn add_archive(&mut self, input: &Input<'_>, mut file: Opened<'_>) -> Result<()> {
        use super::zip::{Archive, Member};
        let mut members = || {
            let archive = match (file.plain_file, &input.origin) {
                (_, Origin::Member(_)) => {
                    return Err(Error::input(
                        "this is an archive within an archive; unpack it first",
                    ));
                }
                (Some(path), _) => {
                    Archive::File(std::path::absolute(path).unwrap_or_else(|_| path.into()))
                }
                (None, _) => Archive::Memory(file.lines.rest()?.into()),
            };
            archive.members(input.place())
        };
        let members = members().map_err(|error| error.at(input.place()))?;
        if members.iter().any(Member::is_of_an_office) {
            return match input.lasting() {
                Some(_) => self.add(&Input { format: Some(Format::Workbook), ..input.clone() }),
                None => Err(Error::input("this seems to be a workbook; give --format workbook")
                    .at(input.place())),
            };
        }
        match &folder::members(members)[..] {
            [(_, only)]
                if self.options.format.is_some()
                    || !only.name().is_some_and(|it| FileName::of(it).is_text) =>
            {
                self.add(&Input { relation: input.relation.clone(), ..only.clone() })
            }
            entries => self.add_folder(input, entries.into()),
        }
    }

    #[cfg(not(feature = "zip"))]
    fn add_archive(&mut self, input: &Input<'_>, _: Opened<'_>) -> Result<()> {
        Err(super::feature_is_off("a zip archive", "zip").at(input.place()))
    }

    fn add_folder(&mut self, folder: &Input<'_>, entries: Vec<Entry>) -> Result<()> {
        let tables = Tables::among(entries, folder.relation.as_deref(), &self.options);
        let Tables { usual, added, later, warning } =
            tables.map_err(|error| error.at(folder.place()))?;
        warning.into_iter().for_each(|warning| self.draft.warn(warning));
        let format = self.options.format.take();
        named(usual, &self.options).iter().try_for_each(|table| self.add(table))?;
        for table in named(added, &self.options) {
            let stem = || table.name().map(|name| identifier(&FileName::of(name).stem));
            self.offer(&table, &table.relation.clone().or_else(stem).unwrap_or_default());
        }
        self.offer_later(later);
        self.options.format = format;
        Ok(())
    }

    /// Offers JSON files and the sheets of workbooks, unless other tables have their names.
    fn offer_later(&mut self, files: Vec<Input<'static>>) {
        let is_workbook = |it: &Input<'_>| {
            it.name().is_some_and(|it| FileName::of(it).format == Some(Format::Workbook))
        };
        let (workbooks, others): (Vec<_>, Vec<_>) = files.into_iter().partition(is_workbook);
        let mut tables = Vec::from_iter(
            named(others, &self.options).into_iter().filter_map(|it| Some((table_of(&it)?, it))),
        );
        let is_lacking =
            |table: &str| !self.draft.has(table) && tables.iter().all(|it| it.0 != table);
        // Only the inside of a workbook tells its sheets.
        #[cfg(feature = "workbook")]
        if self
            .options
            .named
            .as_ref()
            .is_none_or(|it| it.tables().is_none_or(|mut all| all.any(is_lacking)))
        {
            for workbook in workbooks {
                match formats::workbook::tables_of(&workbook, &self.options) {
                    Ok(sheets) => tables.extend(sheets),
                    Err(error) => self.unlisted.push(error),
                }
            }
        }
        tables.retain(|it| !self.draft.has(&it.0));
        tables.iter().for_each(|(relation, table)| self.offer(table, relation));
    }

    fn offer(&mut self, input: &Input<'_>, relation: &str) {
        input.offer(relation, &mut self.draft, &self.options);
    }

    /// `T.csv.bgz` is also the table `T_csv`, as it is for any extension that is not known.
    fn offer_other_name(&mut self, input: &Input<'_>) {
        if let Some(stem) = input.name().and_then(|name| FileName::of(name).other_stem) {
            self.offer(input, &identifier(&stem));
        }
    }
}
