//! The library's front: text or a file in, Rust out.

use std::fs;
use std::path::{Path, PathBuf};

#[cfg(feature = "cli")]
use fo_check_runtime::{Live, LiveRule, Options, Structure};
use fo_check_text::{printable, printable_path};
use quote::ToTokens;

use crate::format;
#[cfg(feature = "cli")]
use crate::interpret::Interpret;
use fo_check_passes::Error;
use fo_check_passes::Expect;
use fo_check_passes::Planned;
use fo_check_passes::Source;
use fo_check_passes::plan::Form;
use fo_check_passes::rewrites::Switches;

/// Compiles a rules file from a build script, with the default [`Compiler`].
pub fn build(path: impl AsRef<Path>) -> Result<PathBuf, Error> {
    Compiler::new().build(path)
}

/// Settings for turning rules into Rust.
///
/// ```
/// let generated = fo_check_compiler::Compiler::new()
///     .runtime("::fo_check")
///     .compile("check no_loop: forall x. !E(x,x)")?;
/// assert!(generated.code().contains("pub const NO_LOOP: ::fo_check::Checker"));
/// # Ok::<(), fo_check_compiler::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Compiler {
    runtime: String,
    form: Form,
}

impl Default for Compiler {
    fn default() -> Self {
        Self { runtime: "::fo_check_runtime".into(), form: Form::Ranges }
    }
}

/// A Rust file with one constant for each rule, named after it in capitals.
#[derive(Clone, Debug)]
pub struct Generated {
    code: String,
    warnings: Vec<String>,
}

impl Generated {
    /// The file's text.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Likely slips in the rules, each with its excerpt.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Compiler {
    /// Generated code will name the runtime `::fo_check_runtime`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the path by which generated code names the runtime, such as `::fo_check`. With `::fo_check_core`,
    /// a rule that is not first-order is an error.
    pub fn runtime(mut self, path: &str) -> Self {
        self.runtime = path.into();
        self
    }

    /// Compiles the rules' Gaifman normal forms instead, to be run as `Plan::Textbook`.
    pub fn textbook(mut self, textbook: bool) -> Self {
        self.form = if textbook { Form::Textbook } else { Form::Ranges };
        self
    }

    /// Compiles a rules text. Its imports start at the present folder.
    pub fn compile(&self, text: &str) -> Result<Generated, Error> {
        self.generate(Source::written(text.into(), Path::new(""))?)
    }

    /// Keeps the rules of a text up to date while the data is edited, without compiling them to Rust. It
    /// needs the default features.
    ///
    /// ```
    /// use fo_check_runtime::{Batch, Options, Reader};
    ///
    /// let (rules, map) = ("query one_way(x,y): Road(x,y) & !Road(y,x)", Reader::new().read("Road(a,b).")?);
    /// let mut live = fo_check_compiler::Compiler::new().live(rules, &map, &Options::new())?;
    /// assert_eq!(live.apply(&Batch::new().insert("Road", [("b", "a")]))?[0].removed(), [["a", "b"]]);
    /// # Ok::<(), fo_check_runtime::Error>(())
    /// ```
    #[cfg(feature = "cli")]
    pub fn live(
        &self,
        text: &str,
        data: &Structure,
        options: &Options,
    ) -> fo_check_runtime::Result<Live> {
        let planned = Source::written(text.into(), Path::new(""))
            .and_then(|source| Planned::new(source, Expect::Anything, self.form));
        let planned =
            planned.map_err(|mistake| fo_check_runtime::Error::input(mistake.to_string()))?;
        let rules = planned.interpreted();
        Live::with_options(
            &Vec::from_iter(rules.iter().map(|rule| rule as &dyn LiveRule)),
            data,
            options,
        )
    }

    /// Compiles `NAME.fo` to `NAME.rs` in `OUT_DIR`, and gives that file's path. Tells Cargo of any
    /// warnings, and to run the build script again when the rules change, or a file that they import.
    pub fn build(&self, path: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let path = path.as_ref();
        let folder = std::env::var_os("OUT_DIR");
        let folder =
            folder.ok_or_else(|| Error::new("OUT_DIR is not set: `build` is for build scripts"))?;
        println!("cargo::rerun-if-changed={}", printable_path(path));
        let source = Source::read(path)?;
        source.paths[1..]
            .iter()
            .for_each(|it| println!("cargo::rerun-if-changed={}", printable_path(it)));
        let generated = self.generate(source)?;
        for line in generated.warnings.iter().flat_map(|warning| warning.lines()) {
            println!("cargo::warning={line}");
        }
        let output =
            Path::new(&folder).join(path.with_extension("rs").file_name().unwrap_or_default());
        let draft = output.with_extension("draft");
        fs::write(&draft, generated.code).and_then(|()| fs::rename(draft, &output)).map_err(
            |error| Error::new(format!("cannot write {}: {error}", printable_path(&output))),
        )?;
        Ok(output)
    }

    #[doc(hidden)]
    pub fn generate(&self, source: Source) -> Result<Generated, Error> {
        let parser = syn::Path::parse_mod_style;
        let runtime = syn::parse::Parser::parse_str(parser, &self.runtime).ok();
        let is_relative =
            |path: &syn::Path| ["self", "super"].iter().any(|word| path.segments[0].ident == word);
        let Some(runtime) = runtime.filter(|path| !is_relative(path)) else {
            let path = printable(&self.runtime);
            return Err(Error::new(format!(
                "`{path}` is not an absolute Rust path, such as `::fo_check`"
            )));
        };
        let mut switches = Switches::default();
        switches.core_only =
            runtime.segments.last().is_some_and(|last| last.ident == "fo_check_core");
        let planned = Planned::with(source, Expect::Anything, self.form, switches)?;
        let code = format::file(planned.items(&runtime.to_token_stream())?);
        Ok(Generated { code, warnings: planned.warnings })
    }
}
