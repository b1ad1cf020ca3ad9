//! Takes a list of inputs, hands each file to its format's reader, and gives the structure.

use std::path::Path;

use fo_check_base::{Error, Result};
use fo_check_text::identifier;

use super::Reader;
use super::folder::{self, Entry, Tables};
use super::format::{FileName, Format};
use super::formats::{self, graph6, relation_names};
use super::opened::{Opened, replay};
use super::origin::Input;
use super::supplied::{Role, Supplied};
use crate::structure::{Draft, Structure};

pub(super) const NO_GRAPH: &str = "--undirected applies to graph files and to a binary relation `E`, and there is none; for a table's first two columns, add --format edges";

/// A structure while its inputs are read.
struct Load {
    draft: Draft,
    options: Reader,
    has_graph: bool,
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
    let mut load = Load::new(options);
    named(inputs.into(), &load.options).iter().try_for_each(|input| load.add(input))?;
    for table in tables {
        load.has_graph |= matches!(table.role, Role::Edges { .. });
        table.add_to(&mut load.draft, &load.options)?;
    }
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
                && stem_of_table(input, options).is_none() =>
        {
            input
        }
        _ => return visit(one(options, inputs)?),
    };
    let mut load = Load::new(options);
    let mut file = Opened::new(input, &load.options)?;
    if file.format != Format::Graph6 {
        load.add_opened(input, file)?;
        return visit(load.finish()?);
    }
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
    matches!(format, Format::Csv | Format::Tsv | Format::Parquet).then_some(name.stem)
}

/// Gives each table the name of its relation, which depends on the names of the others.
pub(super) fn named<'a>(mut inputs: Vec<Input<'a>>, options: &Reader) -> Vec<Input<'a>> {
    let unnamed = inputs.iter_mut().filter(|input| input.relation.is_none());
    let (tables, stems): (Vec<_>, Vec<_>) =
        unnamed.filter_map(|input| stem_of_table(input, options).map(|stem| (input, stem))).unzip();
    for ((table, name), stem) in tables.into_iter().zip(relation_names(&stems)).zip(&stems) {
        table.relation = Some(name).filter(|name| *name != identifier(stem));
    }
    inputs
}

impl Load {
    fn new(options: &Reader) -> Self {
        let (mut options, mut draft) = (options.clone(), Draft::default());
        options.needs.iter_mut().filter(|_| options.undirected).for_each(|it| it.add_whole("E"));
        (draft.hints, draft.threads) = (options.hints.clone(), options.threads);
        (draft.is_for_rules, draft.is_lean) = (options.needs.is_some(), options.is_lean);
        Self { draft, options, has_graph: false }
    }

    /// The readers of graph files have seen to `--undirected` themselves.
    fn finish(mut self) -> Result<Structure> {
        match self.draft.binary("E") {
            Some(edges) if self.options.undirected => self.draft.mirror(edges),
            None if self.options.undirected && !self.has_graph => {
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

    fn add(&mut self, input: &Input<'_>) -> Result<()> {
        if let Some(folder) = input.on_disk().filter(|path| path.is_dir()) {
            return self
                .add_folder(input, folder::entries(folder).map_err(|it| it.at(input.place()))?);
        }
        if let Some((stem, lasting)) = stem_of_table(input, &self.options).zip(input.lasting())
            && let relation = input.relation.clone().unwrap_or_else(|| identifier(&stem))
            && self.spares(&relation)
        {
            self.offer_other_name(input);
            self.draft.leave_unopened(&relation, replay(lasting, &self.options, None));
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
        file.read(&mut self.draft, &self.options, formats::read)
    }

    #[cfg(feature = "zip")]
    fn add_archive(&mut self, input: &Input<'_>, mut file: Opened<'_>) -> Result<()> {
        use super::{origin::Origin, zip::Archive};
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
        match &folder::members(members().map_err(|error| error.at(input.place()))?)[..] {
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
        let tables = Tables::among(entries, folder.relation.as_deref());
        let Tables { usual, added } = tables.map_err(|error| error.at(folder.place()))?;
        let format = self.options.format.take();
        named(usual, &self.options).iter().try_for_each(|table| self.add(table))?;
        for table in named(added, &self.options) {
            let stem = || table.name().map(|name| identifier(&FileName::of(name).stem));
            self.offer(&table, &table.relation.clone().or_else(stem).unwrap_or_default());
        }
        self.options.format = format;
        Ok(())
    }

    /// Makes a file an added table, which is read if a rule names it and no other input has that name.
    fn offer(&mut self, input: &Input<'_>, relation: &str) {
        let Some(input) = input.lasting() else { return };
        let (input, options) =
            (Input { relation: Some(relation.into()), ..input }, self.options.clone());
        self.draft.offer(relation, move |draft| {
            Opened::new(&input, &options)?.read(draft, &options, formats::read)
        });
    }

    /// `T.csv.bgz` is also the table `T_csv`, as it is for any extension that is not known.
    fn offer_other_name(&mut self, input: &Input<'_>) {
        if let Some(stem) = input.name().and_then(|name| FileName::of(name).other_stem) {
            self.offer(input, &identifier(&stem));
        }
    }
}
