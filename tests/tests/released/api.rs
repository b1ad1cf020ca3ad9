//! Every public item that a release has offered, with its signature and its traits. Lines are added
//! here, and never changed: this file compiles against each release that had all its items.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::rc::Rc;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use fo_check::{
    Answers, Builder, Cancel, Checker, Cover, Error, ErrorKind, Name, Options, Plan, Query, Reader,
    Result, Structure, Tuple, Verdict,
};
use fo_check_compiler::{Compiler, Generated};

/// `implements!(A, B: Trait + Other)` compiles only if they do.
macro_rules! implements {
    ($($type:ty),+: $($bounds:tt)+) => {{
        const fn holds<T: ?Sized + $($bounds)+>() {}
        $(holds::<$type>();)+
    }};
}

const _: () = {
    implements!(
        Answers<'_>, Builder, Cancel, Checker, Cover, Error, ErrorKind, Options, Plan, Query,
        Reader, Structure, Verdict, Compiler, Generated, fo_check_compiler::Error:
        Send + Sync + Unpin + UnwindSafe + RefUnwindSafe
    );
    implements!(
        Answers<'_>, Cancel, Checker, Cover, Error, ErrorKind, Options, Plan, Query, Reader,
        Verdict, Compiler, Generated, fo_check_compiler::Error: Clone + Debug
    );
    implements!(Structure: Debug);
    implements!(Checker, Cover, ErrorKind, Plan, Query: Copy);
    implements!(Cover, Error, ErrorKind, Plan, Verdict, fo_check_compiler::Error: Eq);
    implements!(Builder, Cancel, Options, Plan, Reader, Compiler: Default);
    implements!(Answers<'_>, Cover, Verdict: Display);
    implements!(Error, fo_check_compiler::Error: std::error::Error);
    implements!(Cover: FromStr<Err = Error>);
    implements!(str, &str, String, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>, char, dyn Name: Name);
    implements!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize: Name);
    implements!(u8, [u8; 9], &[u8; 2], (u8,), &(u8, char), (u8, u8, u8, u8, u8, u8, u8, u8): Tuple);
};

const _: ([Plan; 4], [Cover; 3], [ErrorKind; 4]) = (
    [Plan::Auto, Plan::Loops, Plan::Automaton, Plan::Textbook],
    [Cover::Layers, Cover::Peleg(2_u32), Cover::Balls],
    [ErrorKind::Input, ErrorKind::Mismatch, ErrorKind::Stopped, ErrorKind::System],
);

type Witness = [(String, String)];

const _: () = {
    let _: fn(&Checker) -> &'static str = Checker::name;
    let _: fn(&Checker, &Structure) -> Result<Verdict> = Checker::check;
    let _: fn(&Checker, &Structure, &Options) -> Result<Verdict> = Checker::check_with;
    let _: fn(&Query) -> &'static str = Query::name;
    let _: for<'s> fn(&Query, &'s Structure) -> Result<Answers<'s>> = Query::select;
    let _: for<'s> fn(&Query, &'s Structure, &Options) -> Result<Answers<'s>> = Query::select_with;
    let _: fn(&Verdict) -> bool = Verdict::holds;
    let _: fn(&Verdict) -> Option<&Witness> = Verdict::witness;
    let _: fn(&Verdict) -> &[String] = Verdict::warnings;
    let _: for<'a> fn(&'a Answers<'static>) -> &'a [String] = Answers::variables;
    let _: for<'a> fn(&'a Answers<'static>) -> &'a [String] = Answers::warnings;
    let _: fn(&Answers<'static>) -> usize = Answers::len;
    let _: fn(&Answers<'static>) -> bool = Answers::is_empty;
    let _: fn(&Error) -> ErrorKind = Error::kind;
};

const _: () = {
    let _: fn() -> Options = Options::new;
    let _: fn(Options, Plan) -> Options = Options::plan;
    let _: fn(Options, Cover) -> Options = Options::cover;
    let _: [fn(Options, usize) -> Options; 3] =
        [Options::threads, Options::table_bytes, Options::limit];
    let _: fn(Options, Duration) -> Options = Options::timeout;
    let _: fn(Options, &Cancel) -> Options = Options::cancel;
    let _: fn() -> Cancel = Cancel::new;
    let _: fn(&Cancel) = Cancel::cancel;
};

type Rows = Vec<Vec<Option<u8>>>;
type Visit = fn(Structure) -> Result<()>;

const _: () = {
    let _: fn() -> Builder = Structure::builder;
    let _: fn(PathBuf) -> Result<Structure> = Structure::open;
    let _: fn(&Structure) -> usize = Structure::len;
    let _: fn(&Structure) -> bool = Structure::is_empty;
    let _: fn(&Structure) -> &[String] = Structure::warnings;
    let _: fn(Builder, Vec<u8>) -> Builder = Builder::elements;
    let _: fn(Builder, &str, Vec<[u8; 3]>) -> Builder = Builder::relation::<[u8; 3]>;
    let _: fn(Builder, &str, Vec<[u8; 2]>) -> Builder = Builder::symmetric::<[u8; 2]>;
    let _: fn(Builder, &str, Vec<String>, Rows) -> Builder = Builder::table::<u8>;
    let _: fn(Builder) -> Result<Structure> = Builder::build;
    let _: fn() -> Reader = Reader::new;
    let _: [fn(Reader, bool) -> Reader; 3] = [Reader::undirected, Reader::header, Reader::quotes];
    let _: [fn(Reader, &str) -> Reader; 2] = [Reader::format, Reader::encoding];
    let _: fn(Reader, char) -> Reader = Reader::delimiter;
    let _: fn(Reader, usize) -> Reader = Reader::skip_lines;
    let _: fn(&Reader, PathBuf) -> Result<Structure> = Reader::open;
    let _: fn(&Reader, Vec<u8>) -> Result<Structure> = Reader::read;
    let _: fn(&Reader, Vec<PathBuf>) -> Result<Structure> = Reader::open_all;
    let _: fn(&Reader, Vec<String>, Visit) -> Result<()> = Reader::each;
};

type Compiled<T> = std::result::Result<T, fo_check_compiler::Error>;

const _: () = {
    let _: fn(PathBuf) -> Compiled<PathBuf> = fo_check_compiler::build;
    let _: fn() -> Compiler = Compiler::new;
    let _: fn(Compiler, &str) -> Compiler = Compiler::runtime;
    let _: fn(Compiler, bool) -> Compiler = Compiler::textbook;
    let _: fn(&Compiler, &str) -> Compiled<Generated> = Compiler::compile;
    let _: fn(&Compiler, PathBuf) -> Compiled<PathBuf> = Compiler::build;
    let _: fn(&Generated) -> &str = Generated::code;
    let _: fn(&Generated) -> &[String] = Generated::warnings;
};

/// Rows and values.
const _: () = {
    use fo_check::{AnyRule, Column, Row};
    type Day = (u32, u32, u32);

    implements!(Column, Row: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    implements!(Row: Eq + Display);
    implements!(Checker, Query: AnyRule);
    let _: fn(&Query) -> bool = Query::is_denial;
    let _: fn(&Verdict) -> &[Row] = Verdict::rows;
    let _: fn(&Answers<'_>) -> Vec<Row> = |answers| answers.rows().collect();
    let _: fn(&Row) -> &str = Row::name;
    let _: fn(&Row) -> Option<&str> = Row::file;
    let _: fn(&Row) -> Option<u64> = Row::line;
    let _: fn(&Row) -> &[(String, String)] = Row::cells;
    let _: fn(&Row) -> Option<&str> = Row::sheet;
    let _: fn(&Row) -> &[(String, String)] = Row::key;
    let _: fn(Reader, &str) -> Reader = Reader::date_format;
    let _: fn(Reader, bool) -> Reader = Reader::decimal_comma;
    let _: fn(Reader, usize) -> Reader = Reader::threads;
    let _: fn(Reader, &str) -> Reader = Reader::null;
    let _: [fn(Reader, bool) -> Reader; 3] = [Reader::escapes, Reader::pad, Reader::totals];
    let _: [fn(Reader, bool) -> Reader; 2] = [Reader::exact, Reader::plain_values];
    let _: fn(Reader, &[&dyn AnyRule]) -> Reader = Reader::for_rules;
    let _: fn(Reader, &[&dyn AnyRule]) -> Reader = Reader::options_of;
    let _: fn(Builder, &str, Vec<(String, Column)>) -> Builder = Builder::columns;
    let _: fn(Vec<i64>) -> Column = Column::integers;
    let _: fn(Vec<Option<i64>>, u8) -> Column = Column::decimals;
    let _: fn(Vec<f64>) -> Column = Column::floats;
    let _: fn(Vec<Option<Day>>) -> Column = Column::dates;
    let _: fn(Vec<Option<String>>) -> Column = Column::texts;
};

/// The names in answers outlive the answers.
fn names<'s>(answers: Answers<'s>) -> (usize, Vec<Vec<Cow<'s, str>>>) {
    (answers.iter().len(), answers.iter().collect())
}

#[test]
fn the_runtime_has_the_same_items_as_the_macros() -> fo_check_runtime::Result<()> {
    use fo_check_runtime as rt;
    type Items<'s> = (
        (rt::Answers<'s>, rt::Builder, rt::Cancel, rt::Checker, rt::Cover, rt::Error),
        (rt::ErrorKind, rt::Options, rt::Plan, rt::Query, rt::Reader, rt::Structure, rt::Verdict),
    );
    let _: Option<Items<'_>> = None::<(
        (Answers<'_>, Builder, Cancel, Checker, Cover, Error),
        (ErrorKind, Options, Plan, Query, Reader, Structure, Verdict),
    )>;
    implements!(u8: rt::Name + rt::Tuple);

    const ROADS: Query = fo_check::fo_query!("Road(x,y)",);
    let map = Structure::builder().relation("Road", [("b", "a"), ("a", "c")]).build()?;
    let (len, roads) = names(ROADS.select(&map)?);
    assert_eq!((len, roads.concat().concat()), (2, "baac".into()));
    Ok(())
}

#[test]
fn every_feature_is_still_there() {
    let formats = ["default", "formats", "csv", "mesh", "sqlite", "gzip", "xz", "zstd", "petgraph"];
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..");
    for (folder, features) in [
        ("macros", &formats[..]),
        ("runtime", &formats),
        ("macros", &["parquet", "graphml", "osm", "zip", "bzip2"]),
        ("runtime", &["parquet", "graphml", "osm", "zip", "bzip2"]),
        ("runtime", &["cli", "sources"]),
        ("compiler", &["default", "cli"]),
    ] {
        let manifest = std::fs::read_to_string(root.join(folder).join("Cargo.toml")).unwrap();
        for feature in features {
            assert!(manifest.contains(&format!("\n{feature} = [")), "{folder} lacks {feature}");
        }
    }
}

#[test]
fn live_checking() -> Result<()> {
    use fo_check::{Batch, Live, LiveRule, Status};
    implements!(Live, Batch, Status: Send + Sync + Debug);
    implements!(Batch: Clone + Default);
    implements!(Status: Clone + Display + Eq);
    implements!(Checker, Query: LiveRule + fo_check_runtime::LiveRule);
    type Names = [Vec<String>];
    let _: fn(&[&dyn LiveRule], &Structure) -> Result<Live> = Live::new;
    let _: fn(&[&dyn LiveRule], &Structure, &Options) -> Result<fo_check_runtime::Live> =
        Live::with_options;
    let _: fn(&Compiler, &str, &Structure, &Options) -> Result<Live> = Compiler::live;
    let _: fn(&Live) -> &[fo_check_runtime::Status] = Live::rules;
    let _: fn(&Live) -> &[String] = Live::warnings;
    let _: fn(&Live) -> bool = Live::holds;
    let _: fn(&Live, usize) -> Vec<Vec<String>> = Live::answers;
    let _: fn(&Status) -> &str = Status::name;
    let _: fn(&Status) -> Option<bool> = Status::holds;
    let _: fn(&Status) -> Option<usize> = Status::count;
    let _: [fn(&Status) -> &Names; 2] = [Status::added, Status::removed];
    let _: fn(&Status) -> Witness<'_> = Status::witness;
    let _: fn(&Status) -> bool = Status::was_afresh;
    type Witness<'a> = Option<&'a [(String, String)]>;

    let mut live = Live::new(&[&fo_check::fo_query!("P(x)")], &Reader::new().read("P(1). P(2).")?)?;
    let batch: fo_check_runtime::Batch =
        Batch::new().delete("P", [1]).delete_row("P", ["2"]).insert("P", [3]).insert_row("P", [4]);
    let statuses: &[Status] = live.apply(&batch)?;
    assert_eq!(statuses[0].added(), [["3"], ["4"]]);
    Ok(())
}

#[test]
fn the_core() -> fo_check_core::Result<()> {
    use fo_check_core::{Answers, Builder, Checker, Options, Query, Result, Structure, Verdict};
    implements!(Checker, Query: Copy + Send + Sync + Debug);
    implements!(Structure: Send + Sync + Debug);
    implements!(fo_check_core::Error: std::error::Error + Send + Sync);
    implements!(fo_check_core::ErrorKind, fo_check_core::Plan, fo_check_core::Cover: Copy + Eq);
    implements!(fo_check_core::Cancel: Clone + Send + Sync);
    let _: fn(&Checker, &Structure) -> Result<Verdict> = Checker::check;
    let _: fn(&Checker, &Structure, &Options) -> Result<Verdict> = Checker::check_with;
    let _: for<'s> fn(&Query, &'s Structure) -> Result<Answers<'s>> = Query::select;
    let _: for<'s> fn(&Query, &'s Structure, &Options) -> Result<Answers<'s>> = Query::select_with;
    let _: fn(&Query) -> bool = Query::is_denial;
    let _: fn(&Checker) -> &'static str = Checker::name;
    let _: fn(&Query) -> &'static str = Query::name;

    let builder: Builder = Structure::builder().elements([0]).relation("P", [1]);
    let data = builder.symmetric("E", [(1, 2)]).build()?;
    assert!(data.len() == 3 && !data.is_empty());
    assert!(fo_check_core::fo_check!("exists x y. P(x) & E(y,x)").check(&data)?.holds());
    assert_eq!(fo_check_core::fo_query!("E(x,y)").select(&data)?.len(), 2);
    Ok(())
}
