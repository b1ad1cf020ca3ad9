//! The library's front: text or a file in, Rust out.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::ToTokens;

use crate::check::{Expect, check};
use crate::diagnostic::{Checked, Diagnostic, Source};
use crate::files::{read_rules, shown, write_whole};
use crate::interpret::Interpreted;
use crate::plan::{Form, Program};
use crate::syntax::parse;
use crate::{emit, gaifman, limits, passes};

/// The passes recurse along formulas, up to the limit on nesting, and may be built unoptimised.
const STACK_BYTES: usize = 256 << 20;

/// A mistake in the rules, with an excerpt and a caret; or a file that could not be read or written.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(pub(crate) String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The same text as `Display`, so that `?` in a build script shows the excerpt.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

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

    /// Sets the path by which generated code names the runtime, such as `::fo_check`.
    pub fn runtime(mut self, path: &str) -> Self {
        self.runtime = path.into();
        self
    }

    /// Compiles the rules' Gaifman normal forms instead, to be run as `Plan::Textbook`.
    pub fn textbook(mut self, textbook: bool) -> Self {
        self.form = if textbook { Form::Textbook } else { Form::Ranges };
        self
    }

    /// Compiles a rules text.
    pub fn compile(&self, text: &str) -> Result<Generated, Error> {
        self.generate(Source::new(None, text.into()))
    }

    /// Compiles `NAME.fo` to `NAME.rs` in `OUT_DIR`, and gives that file's path. Tells Cargo of any
    /// warnings, and to run the build script again when the rules change.
    pub fn build(&self, path: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let path = path.as_ref();
        let folder = std::env::var_os("OUT_DIR");
        let folder = folder
            .ok_or_else(|| Error("OUT_DIR is not set: `build` is for build scripts".into()))?;
        println!("cargo::rerun-if-changed={}", shown(path));
        let generated = self.generate(read_rules(path)?)?;
        for line in generated.warnings.iter().flat_map(|warning| warning.lines()) {
            println!("cargo::warning={line}");
        }
        let output =
            Path::new(&folder).join(path.with_extension("rs").file_name().unwrap_or_default());
        write_whole(&output, generated.code.as_bytes(), None).map(|()| output)
    }

    #[doc(hidden)]
    pub fn generate(&self, source: Source) -> Result<Generated, Error> {
        let parser = syn::Path::parse_mod_style;
        let runtime = syn::parse::Parser::parse_str(parser, &self.runtime).ok();
        let is_relative =
            |path: &syn::Path| ["self", "super"].iter().any(|word| path.segments[0].ident == word);
        let Some(runtime) = runtime.filter(|path| !is_relative(path)) else {
            let path = fo_check_runtime::internal::printable(&self.runtime);
            return Err(Error(format!(
                "`{path}` is not an absolute Rust path, such as `::fo_check` or `crate::runtime`"
            )));
        };
        let planned = Planned::new(source, Expect::Anything, self.form)?;
        let code = emit::file(planned.items(&runtime.to_token_stream())?);
        Ok(Generated { code, warnings: planned.warnings })
    }
}

/// A rules text with its plan.
pub struct Planned {
    pub source: Source,
    pub program: Program,
    pub warnings: Vec<String>,
}

impl Planned {
    pub fn new(source: Source, expect: Expect, form: Form) -> Result<Self, Error> {
        let (program, warnings) = run(&source, |warnings| passes(&source, expect, form, warnings))?;
        Ok(Self { source, program, warnings })
    }

    /// The rules, ready to be run without compiling them further.
    pub fn interpreted(&self) -> Vec<Interpreted<'_>> {
        let (program, source) = (&self.program, &self.source);
        program.rules.iter().map(|rule| Interpreted { program, rule, source }).collect()
    }

    /// A constant for each rule.
    pub fn items(&self, runtime: &TokenStream) -> Result<TokenStream, Error> {
        let mut names = HashMap::new();
        for rule in &self.program.rules {
            let constant = emit::constant_name(&rule.name);
            if let Some(earlier) = names.insert(constant.clone(), &rule.name) {
                let message = format!(
                    "the rules `{earlier}` and `{}` would both be `{constant}` in Rust",
                    rule.name
                );
                let mistake = Diagnostic::new(rule.span, message).help("rename one of them");
                return Err(Error(self.source.render(&mistake)));
            }
        }
        Ok(emit::items(&self.program, runtime))
    }

    /// An expression for the first rule.
    pub fn expression(&self, runtime: &TokenStream) -> TokenStream {
        emit::expression(&self.program, runtime)
    }
}

/// The rules in Gaifman normal form, as a rules file; and any warnings.
pub fn normal_form(source: &Source) -> Result<(String, Vec<String>), Error> {
    run(source, |warnings| {
        let rules = check(parse(&source.text)?, Expect::Anything, warnings)?;
        gaifman::rules_file(&rules, source)
    })
}

/// Runs some passes on a stack of their own, and renders what they have to say.
fn run<T: Send>(
    source: &Source,
    passes: impl FnOnce(&mut Vec<Diagnostic>) -> Checked<T> + Send,
) -> Result<(T, Vec<String>), Error> {
    let mut warnings = Vec::new();
    let result = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = thread.spawn_scoped(scope, || passes(&mut warnings));
        let thread = thread
            .map_err(|error| Error(format!("cannot start the compiler's thread: {error}")))?;
        let result = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        result.map_err(|mistake| Error(source.render(&mistake)))
    })?;
    let shown = warnings.iter().take(limits::WARNINGS).map(|warning| source.render(warning));
    let hidden = warnings.len().saturating_sub(limits::WARNINGS);
    let rest = (hidden > 0).then(|| format!("further warnings are not shown: {hidden}"));
    Ok((result, shown.chain(rest).collect()))
}
