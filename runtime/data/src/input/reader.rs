//! The public face of input: takes options and the names of inputs, and gives structures.

use std::ffi::OsStr;
use std::path::Path;
use std::sync::Arc;

use fo_check_base::{Cancel, Result};
use fo_check_values::Hints;

use super::load;
use super::origin::{Input, Origin};
use super::supplied::Supplied;
use crate::structure::Structure;
use crate::structure::needs::{AnyRule, Need, Needs, Pick};

impl Structure {
    /// Reads a file, a folder or a zip archive of tables, or the database at `postgresql://…`. A file's format is told by
    /// name and content; a [`Reader`] takes options.
    ///
    /// ```no_run
    /// let roads = fo_check::Structure::open("roads.gr")?;
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().open(path)
    }
}

/// Reads structures from files, folders and text in memory.
///
/// Each option is also a flag of `foc`, and error messages call it by that name: `--no-header` is
/// `header(false)`. An option with a wrong value is reported when something is read.
///
/// ```
/// use fo_check::Reader;
///
/// let facts = Reader::new().read("Road(oslo, bergen). Depot(oslo).")?;
/// assert_eq!(facts.len(), 2);
/// let path = Reader::new().format("edges").undirected(true).read("a b\nb c\n")?;
/// assert_eq!(path.len(), 3);
/// # Ok::<(), fo_check::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(super) undirected: bool,
    pub(super) format: Option<String>,
    pub(super) header: Option<bool>,
    pub(super) delimiter: Option<char>,
    pub(super) no_quotes: bool,
    pub(super) skip_lines: Option<usize>,
    pub(super) encoding: Option<String>,
    pub(super) nulls: Vec<String>,
    pub(super) escapes: bool,
    pub(super) pad: bool,
    pub(super) totals: Option<bool>,
    pub(super) hints: Hints,
    pub(super) is_exact: bool,
    pub(super) keeps_going: bool,
    /// The flags that have been set, so that no `option` in the rules changes them.
    pub(super) given: Vec<String>,
    /// What the rules name, if they are known, and the same if nothing else is to be read.
    pub(super) named: Option<Arc<Needs>>,
    pub(super) needs: Option<Arc<Needs>>,
    pub(super) threads: usize,
    pub(super) is_lean: bool,
    /// The bytes of a table that a thread takes at a time, if not the usual number. With 0, one line.
    pub(super) chunk: Option<usize>,
    pub(super) cancel: Option<Cancel>,
}

impl Reader {
    /// A reader that tells everything from each file's name and content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the edges of graph files, and any other binary relation `E`, hold both ways.
    pub fn undirected(self, undirected: bool) -> Self {
        Self { undirected, ..self }.overruling("undirected")
    }

    /// The format of each file that is not found through a folder: `facts`, `dimacs`, `edges`,
    /// `metis`, `graph6`, `mtx`, `hgr`, `obj`, `off`, `ply`, `bench`, `csv`, `tsv`, `souffle`,
    /// `sqlite`, `parquet`, `json`, `workbook`, `stl`, `graphml`, `osm` or `pbf`. A format's usual file extension works too.
    pub fn format(self, name: &str) -> Self {
        Self { format: Some(name.into()), ..self }.overruling("format")
    }

    /// Whether the first row of a table or an edge list names the columns.
    pub fn header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }.overruling("header")
    }

    /// The ASCII character between the cells of a table or an edge list.
    pub fn delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }.overruling("delimiter")
    }

    /// Whether `"` encloses cells, as it does by default, or is an ordinary character.
    pub fn quotes(self, quotes: bool) -> Self {
        Self { no_quotes: !quotes, ..self }.overruling("quotes")
    }

    /// Passes over this many lines at the top of each text file. No title is then looked for.
    pub fn skip_lines(self, skip_lines: usize) -> Self {
        Self { skip_lines: Some(skip_lines), ..self }.overruling("skip_lines")
    }

    /// The encoding of text without a byte-order mark, by any of its
    /// [labels](https://encoding.spec.whatwg.org/#names-and-labels), such as `windows-1251`.
    pub fn encoding(self, label: &str) -> Self {
        Self { encoding: Some(label.into()), ..self }.overruling("encoding")
    }

    /// Makes this text an empty cell in every table. Call it once for each such text.
    pub fn null(mut self, text: &str) -> Self {
        self.nulls.push(text.into());
        self.overruling("null")
    }

    /// Whether tables have backslash escapes and `\N`, as PostgreSQL and MySQL write them.
    pub fn escapes(self, escapes: bool) -> Self {
        Self { escapes, ..self }.overruling("escapes")
    }

    /// Whether cells that are missing at the end of a row are empty, and no error.
    pub fn pad(self, pad: bool) -> Self {
        Self { pad, ..self }.overruling("pad")
    }

    /// Whether a last row that is labelled `Total` is left out, or is data.
    pub fn totals(self, totals: bool) -> Self {
        Self { totals: Some(totals), ..self }.overruling("totals")
    }

    /// The form of dates, such as `%d/%m/%Y`, in each column where some cell has it.
    pub fn date_format(mut self, form: &str) -> Self {
        self.hints.date_format = Some(form.into());
        self.overruling("date_format")
    }

    /// Whether the decimal mark is a comma or a point, in each column where some cell has that mark.
    pub fn decimal_comma(mut self, decimal_comma: bool) -> Self {
        self.hints.decimal_comma = Some(decimal_comma);
        self.overruling("decimal_comma")
    }

    /// Whether text tables are taken as they are: spaces and empty rows stay, and no title, total or spelling is
    /// looked for.
    ///
    /// ```
    /// # use fo_check::{Reader, fo_query};
    /// let crops = Reader::new().exact(true).read("id,kind\n1,rye\n2,rye \n")?;
    /// assert_eq!(fo_query!(r#"query padded(c in Table): c.kind =~ " $""#).select(&crops)?.len(), 1);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn exact(self, is_exact: bool) -> Self {
        Self { is_exact, ..self }.overruling("exact")
    }

    /// Whether numbers and dates have only their usual spellings, and those that other options give.
    pub fn plain_values(mut self, is_plain: bool) -> Self {
        self.hints.is_plain = is_plain;
        self.overruling("plain_values")
    }

    /// Whether a table that cannot be read is an error only for the rules that name it.
    #[doc(hidden)]
    pub fn keep_going(self, keeps_going: bool) -> Self {
        Self { keeps_going, ..self }.overruling("keep_going")
    }

    /// The number of threads that read a table; 0 is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Reads only the tables, columns and rows that these rules need. Their answers are the same as
    /// on the whole data. Another rule gets an error if it needs more. It applies their
    /// [options](Reader::options_of) too.
    ///
    /// To put answers in order, a query may read the files again. So they must not change while the
    /// structure is in use.
    ///
    /// ```no_run
    /// # use fo_check::{Query, Reader, fo_query};
    /// const FREE: Query = fo_query!("deny free(l in lines): l.price <= 0");
    /// let shop = Reader::new().for_rules(&[&FREE]).open("shop")?;
    /// println!("{}", FREE.select(&shop)?);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn for_rules(self, rules: &[&dyn AnyRule]) -> Self {
        let reader = self.options_of(rules);
        let needs = reader.named.as_deref().filter(|needs| !needs.is_everything());
        Self { needs: needs.map(|it| Arc::new(it.clone().with_sieves())), ..reader }
    }

    /// Applies each `option` of these rules' files, unless it has been set here. All of the data is read.
    ///
    /// ```
    /// # use fo_check::{Query, Reader, fo_query};
    /// const UNKNOWN: Query = fo_query!(r#"option null = "NA"; query unknown(r in Table): r.age = """#);
    /// let people = Reader::new().options_of(&[&UNKNOWN]).read("name,age\nAda,NA\n")?;
    /// assert_eq!(UNKNOWN.select(&people)?.len(), 1);
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn options_of(self, rules: &[&dyn AnyRule]) -> Self {
        let mut needs = Needs::default();
        rules.iter().for_each(|rule| rule.add_needs(&mut needs));
        self.knowing(needs)
    }

    /// The same, given all that the rules need.
    #[doc(hidden)]
    pub fn knowing(self, needs: Needs) -> Self {
        let reader = self.with_flags(&needs.flags);
        Self { named: Some(Arc::new(needs)), ..reader }
    }

    /// Reads only what these rules need, though [`Reader::options_of`] was given more.
    #[doc(hidden)]
    pub fn only_for(self, rules: &[&dyn AnyRule]) -> Self {
        Self { named: self.named.clone(), ..self.for_rules(rules) }
    }

    /// Whether a rule may want the last of a table's columns, which come of a pandas index and have these names.
    pub(super) fn names_index(&self, table: &str, index: &[impl AsRef<str>], arity: usize) -> bool {
        let is_named = |need: &Need| {
            need.arities.contains(&arity)
                || index.iter().any(|it| need.columns.contains_key(&Pick::Name(it.as_ref().into())))
        };
        self.named.as_ref().is_none_or(|named| named.of(table).is_some_and(is_named))
    }

    /// Whether a rule may want this column of lists or records, or a member of it.
    pub(super) fn names_nested(&self, table: &str, (position, name): (usize, &str)) -> bool {
        self.named.as_ref().is_none_or(|named| {
            named.of(table).is_some_and(|it| it.is_shown || it.names(position, name))
        })
    }

    /// The names in the rules that are none of a table's `columns`, but may be members of one that is `open`. Each comes
    /// with the position of that, and the path from there on.
    pub(super) fn assumed_members(
        &self,
        table: &str,
        columns: &[String],
        open: impl Fn(usize) -> bool,
    ) -> Vec<(String, usize, String)> {
        let Some(need) = self.named.as_ref().and_then(|it| it.of(table)) else { return Vec::new() };
        let mut found = Vec::<(String, usize, String)>::new();
        for at in (0..columns.len()).filter(|&at| open(at)) {
            for (name, path) in need.paths_within(&columns[at]) {
                let is_new = columns.iter().all(|it| it.to_lowercase() != name.to_lowercase())
                    && found.iter().all(|it| it.0 != name);
                found.extend(is_new.then(|| (name.into(), at, path.into())));
            }
        }
        found
    }

    /// For a structure that is checked only once, and must take little memory.
    #[doc(hidden)]
    pub fn lean(self) -> Self {
        Self { is_lean: true, ..self }
    }

    #[doc(hidden)]
    pub fn chunk(self, bytes: usize) -> Self {
        Self { chunk: Some(bytes), ..self }
    }

    /// Stops reading tables once the handle is cancelled.
    #[doc(hidden)]
    pub fn cancel(self, handle: &Cancel) -> Self {
        Self { cancel: Some(handle.clone()), ..self }
    }

    #[doc(hidden)]
    pub fn hints(&self) -> Hints {
        Hints { is_plain: self.hints.is_plain || self.is_exact, ..self.hints.clone() }
    }

    /// The texts that stand for an empty cell.
    #[doc(hidden)]
    pub fn nulls(&self) -> &[String] {
        &self.nulls
    }

    /// Like [`Reader::open_all`], and then adds some tables from memory.
    #[doc(hidden)]
    pub fn open_with(
        &self,
        inputs: &[std::ffi::OsString],
        tables: &[Supplied],
    ) -> Result<Structure> {
        load::with(self, &parsed(inputs), tables)
    }

    /// Reads a file, or a folder or a zip archive of tables.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Structure> {
        load::one(self, &[Input::path(path.as_ref())])
    }

    /// Reads a file's content from memory. A table, having no file name, is called `Table`.
    pub fn read(&self, content: impl AsRef<[u8]>) -> Result<Structure> {
        load::one(self, &[Input::new(Origin::Memory(content.as_ref()))])
    }

    /// Reads several inputs into one structure. Each is written as on the command line: a file, a
    /// folder, `-` for standard input, or `NAME=FILE` to name a file's relation.
    ///
    /// ```no_run
    /// let map = fo_check::Reader::new().open_all(["Road=roads.gr", "Depot.csv"])?;
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn open_all(
        &self,
        inputs: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<Structure> {
        load::one(self, &parsed(inputs))
    }

    /// Visits each graph of a graph6 or sparse6 file, or else the one structure that
    /// [`Reader::open_all`] gives. It stops at the first error, also one from `visit`.
    ///
    /// ```no_run
    /// let mut sizes = Vec::new();
    /// fo_check::Reader::new().each(["cubic.g6"], |graph| {
    ///     sizes.push(graph.len());
    ///     Ok(())
    /// })?;
    /// # Ok::<(), fo_check::Error>(())
    /// ```
    pub fn each(
        &self,
        inputs: impl IntoIterator<Item = impl AsRef<OsStr>>,
        mut visit: impl FnMut(Structure) -> Result<()>,
    ) -> Result<()> {
        load::each(self, &parsed(inputs), &mut visit)
    }
}

fn parsed(inputs: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Vec<Input<'static>> {
    inputs.into_iter().map(|input| Input::parse(input.as_ref())).collect()
}
