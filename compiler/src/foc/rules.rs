//! Where a command's rules come from: files, or `-e TEXT`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use fo_check_runtime::cli::{RunArgs, Watch, usage, warn};
use fo_check_runtime::{Error, Plan, Result};
use fo_check_text::printable_path;

use fo_check_passes::Expect;
use fo_check_passes::Planned;
use fo_check_passes::Source;
use fo_check_passes::plan::Form;
use fo_check_passes::rewrites::Switches;

#[derive(clap::Args)]
pub struct Rules {
    /// A rules file, or @NAME for a set that `foc rules` lists; leave it out with -e. Further .fo
    /// files may follow it, before any data
    #[arg(value_name = "RULES", required_unless_present = "text")]
    file: Option<PathBuf>,
    /// The rules themselves, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    /// The rules that stand among the data's arguments.
    #[arg(skip)]
    further: Vec<PathBuf>,
}

impl Rules {
    pub fn source(self) -> Result<Source> {
        let read = |file: &PathBuf| {
            super::ready::source(file).unwrap_or_else(|| Source::read(file).map_err(mistake))
        };
        let first = match (&self.file, self.text) {
            (Some(file), None) => read(file)?,
            (None, Some(text)) => Source::new(None, text),
            _ => return Err(usage("give either a rules file or -e TEXT")),
        };
        if self.further.is_empty() {
            return Ok(first);
        }
        let further =
            self.further.iter().map(|file| Ok(read(file)?.texts())).collect::<Result<Vec<_>>>()?;
        Ok(Source::joined([first.texts(), further.concat()].concat()))
    }

    /// For a command that writes a file, which must not be the rules themselves.
    pub fn source_for(self, output: Option<&Path>) -> Result<Source> {
        let real = |path: Option<&Path>| path?.canonicalize().ok().filter(|path| path.is_file());
        if real(output).is_some_and(|output| Some(output) == real(self.file.as_deref())) {
            return Err(usage("the output would replace the rules file; give -o another name"));
        }
        self.source()
    }

    /// For a command that also takes data, which with `-e` starts at the first argument.
    pub fn before(mut self, args: &mut RunArgs) -> Result<Self> {
        let data = &mut args.data.data;
        if self.text.is_some() {
            data.splice(..0, self.file.take().map(PathBuf::into_os_string));
        }
        let is_file = |path: &Path| {
            path.extension().is_some_and(|end| end == "fo")
                && (path.is_file() || !path.is_dir() && !path.to_string_lossy().contains('='))
        };
        let is_rules = |it: &&OsString| {
            is_file(it.as_ref()) || super::ready::source(it.as_ref()).is_some_and(|it| it.is_ok())
        };
        let leading = data.iter().take_while(is_rules).count();
        self.further = data.drain(..leading).map(PathBuf::from).collect();
        match data.iter().find(is_rules) {
            Some(late) => Err(usage(format!(
                "{} has rules, which come before the data",
                printable_path(late.as_ref())
            ))),
            None => Ok(self),
        }
    }

    /// The plan for such a command.
    pub fn planned(mut self, args: &mut RunArgs, is_live: bool, watch: &Watch) -> Result<Planned> {
        self = self.before(args)?;
        let unusual = |file: &PathBuf| file.extension().is_some_and(|end| end != "fo");
        let may_be_data = self.file.as_ref().is_some_and(|file| unusual(file) || file.is_dir());
        self.source().and_then(|source| plan(source, args.plan, is_live, watch)).map_err(|error| {
            let note = "this file was read as the rules, which come before the data";
            if may_be_data { usage(format!("{error}\nnote: {note}")) } else { error }
        })
    }
}

/// The plan. It has definitions only if it `is_live`.
pub(super) fn quietly(source: Source, plan: Plan, is_live: bool) -> Result<Planned> {
    let (form, mut switches) =
        (if plan == Plan::Textbook { Form::Textbook } else { Form::Ranges }, switches()?);
    switches.no_definitions = !is_live;
    Planned::with(source, Expect::Anything, form, switches).map_err(mistake)
}

/// The same, once its warnings are printed.
pub fn plan(source: Source, plan: Plan, is_live: bool, watch: &Watch) -> Result<Planned> {
    watch.doing("planning".into());
    let planned = quietly(source, plan, is_live)?;
    watch.pause();
    planned.warnings.iter().for_each(|warning| warn(warning));
    Ok(planned)
}

/// `FOC_WITHOUT` names rewrites to switch off. It is for finding a fault in one.
fn switches() -> Result<Switches> {
    let names = std::env::var_os("FOC_WITHOUT").unwrap_or_default();
    let switches =
        Switches::without(names.to_string_lossy().split(',').filter(|it| !it.is_empty()));
    switches.map_err(|error| usage(format!("FOC_WITHOUT: {error}")))
}

pub fn mistake(error: fo_check_passes::Error) -> Error {
    usage(error.to_string())
}
