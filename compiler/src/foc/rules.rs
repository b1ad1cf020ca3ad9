//! Where a command's rules come from: files, or `-e TEXT`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use fo_check_runtime::cli::{RunArgs, Watch, usage, warn};
use fo_check_runtime::{Error, Plan, Result};
use fo_check_text::{composed, printable_path};

use fo_check_passes::Expect;
use fo_check_passes::Loader;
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
        let mut loader = Loader::default();
        loader.ready = Some(super::ready::find);
        loader = match (&self.file, self.text) {
            (Some(_), None) => loader,
            (None, Some(text)) => loader.text(text, Path::new("")).map_err(mistake)?,
            _ => return Err(usage("give either a rules file or -e TEXT")),
        };
        for file in self.file.iter().chain(&self.further) {
            super::ready::named(file).transpose()?;
            loader = loader.file(file, file).map_err(mistake)?;
        }
        Ok(loader.finish())
    }

    /// For a command that writes a file.
    pub fn source_for(self, output: Option<&Path>) -> Result<Source> {
        self.source().and_then(|source| spares(&source, output).map(|()| source))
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
            is_file(it.as_ref()) || super::ready::named(it.as_ref()).is_some_and(|it| it.is_ok())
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
        self.source()
            .and_then(|source| plan(source, (args.plan, &args.rules), is_live, watch))
            .map_err(|error| {
                let note = "this file was read as the rules, which come before the data";
                if may_be_data { usage(format!("{error}\nnote: {note}")) } else { error }
            })
    }
}

/// Fails if the output would replace a file of the rules.
pub fn spares(source: &Source, output: Option<&Path>) -> Result<()> {
    let real = output.and_then(|path| path.canonicalize().ok()).filter(|path| path.is_file());
    if real.is_some() && source.paths.iter().any(|path| path.canonicalize().ok() == real) {
        return Err(usage("the output would replace the rules file; give -o another name"));
    }
    Ok(())
}

/// The plan, for the `chosen` rules or else for all. It has definitions only if it `is_live`.
pub(super) fn quietly(
    source: Source,
    (plan, chosen): (Plan, &[String]),
    is_live: bool,
) -> Result<Planned> {
    let (form, mut switches) =
        (if plan == Plan::Textbook { Form::Textbook } else { Form::Ranges }, switches()?);
    (switches.no_definitions, switches.has_values) = (!is_live, true);
    switches.chosen = chosen.iter().filter(|_| !is_live).map(|it| composed(it).into()).collect();
    Planned::with(source, Expect::Anything, form, switches).map_err(mistake)
}

/// The same, once its warnings are printed.
pub fn plan(
    source: Source,
    plan: (Plan, &[String]),
    is_live: bool,
    watch: &Watch,
) -> Result<Planned> {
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
